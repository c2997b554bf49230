import pytest

from spectraview.review.exports import write_verdicts
from spectraview.review.importing import import_file, import_search
from spectraview.review.judging import enter
from spectraview.review.records import Judgement
from spectraview.review.review import Review
from tests.review.making import match, write_table

SAID = {
    1: Judgement("accepted", "=1+1", "PEPTLDEK/3"),
    2: Judgement("unsure", 'a, "b" <b> é'),
    3: Judgement("rejected", "12"),
    4: Judgement("", "007"),
}


@pytest.fixture
def judged(review, run, tmp_path):
    import_file(review, write_table(tmp_path / "ids.tsv"), [run])
    review.judge(SAID)
    bare = enter(review, review.attach(run).id, run.infos[3], (), ())
    review.judge({bare.id: Judgement("rejected", "noise")})
    return review


@pytest.fixture
def other():
    with Review() as new:
        yield new


def content(review):
    return [(e.position, e.slot, e.proforma, review.judgement(e.id)) for e in review.entries]


@pytest.mark.parametrize("name", ["v.tsv", "v.csv", "v.mzTab"])
def test_an_exported_table_brings_everything_back(judged, other, run, tmp_path, name):
    count = write_verdicts(judged, tmp_path / name)  # mzTab has no row for the bare spectrum
    imported = import_file(other, tmp_path / name, [run])
    assert content(other) == content(judged)[:count]
    assert not imported.problems
    assert import_file(other, tmp_path / name, [run]).added == 0


def test_verdicts_go_to_the_same_matches_and_never_replace_one(judged, other, run, tmp_path):
    write_verdicts(judged, tmp_path / "v.tsv")
    import_file(other, tmp_path / "ids.tsv", [run])
    other.judge({2: Judgement("rejected")})
    imported = import_file(other, tmp_path / "v.tsv", [run])
    assert (imported.added, imported.known) == (1, 5)
    assert {id: other.judgement(id) for id in SAID} == SAID | {2: Judgement("rejected")}
    assert "differs for 1 " in imported.notes[-1]
    other.undo()
    assert [any(other.judgement(id)) for id in SAID] == [False, True, False, False]


def test_a_searchs_own_note_does_not_become_the_reviewers(review, other, run, tmp_path):
    import_search(review, "search", [match(extra={"note": "weak"})], [run])
    write_verdicts(review, tmp_path / "v.tsv")
    import_file(other, tmp_path / "v.tsv", [run])
    (entry,) = other.entries
    assert (other.judgement(entry.id), entry.as_match().extra["note"]) == (Judgement(), "weak")


def test_verdicts_typed_in_a_spreadsheet_count_or_are_kept_as_notes(judged, other, run, tmp_path):
    path = tmp_path / "v.tsv"
    write_verdicts(judged, path)
    path.write_bytes(path.read_bytes().replace(b"unsure", b"Unsure").replace(b"rejected", b"hm"))
    import_file(other, path, [run])
    assert [other.judgement(2), other.judgement(3)] == [SAID[2], Judgement("", "verdict: hm; 12")]
