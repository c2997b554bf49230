import csv

import pytest

from spectraview.errors import Cancelled, InputError
from spectraview.formats.identifications import read_matches
from spectraview.formats.libraries import read_library
from spectraview.formats.runs import open_run
from spectraview.progress import Progress
from spectraview.review import exports
from spectraview.review.importing import import_file
from spectraview.review.records import Judgement
from spectraview.review.selection import reviewed_spectra
from tests.review.making import accept, fill, match, write_table

VERDICTS = ["accepted", "unsure", "rejected", "accepted", ""]


@pytest.fixture
def judged(review, run, tmp_path):
    import_file(review, write_table(tmp_path / "ids.tsv"), [run])
    review.judge(
        {
            1: Judgement("accepted", "=1+1", "PEPTLDEK/2"),
            2: Judgement("unsure", 'a, "b"\t<b>\nc'),
            3: Judgement("rejected"),
            4: Judgement("accepted"),
        }
    )
    return review


def rows(path, delimiter="\t"):
    with path.open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter=delimiter))


@pytest.mark.parametrize(("name", "delimiter"), [("v.tsv", "\t"), ("v.CSV", ",")])
def test_a_table_has_verdicts_corrections_and_notes_as_text(judged, tmp_path, name, delimiter):
    assert exports.write_verdicts(judged, tmp_path / name) == 5
    table = rows(tmp_path / name, delimiter)
    assert [row["verdict"] for row in table] == VERDICTS
    assert (table[0]["peptide"], table[0]["original_peptide"]) == ("PEPTLDEK", "PEPTIDEK/2")
    assert [row["note"] for row in table[:2]] == ["'=1+1", 'a, "b" <b> c']


def test_mztab_reads_back_with_its_verdicts(judged, run, tmp_path):
    exports.write_verdicts(judged, tmp_path / "v.mzTab", [run])
    read = read_matches(tmp_path / "v.mzTab")
    assert (read.format, read.matches[0].peptide) == ("mzTab", "PEPTLDEK")
    assert [match.extra.get("verdict", "") for match in read.matches] == VERDICTS


def test_an_imported_note_does_not_pass_for_the_reviewers(review, tmp_path):
    fill(review, [match(extra={"note": "the engine's"})])
    exports.write_verdicts(review, tmp_path / "v.tsv")
    (row,) = rows(tmp_path / "v.tsv")
    assert (row["note"], row["imported_note"]) == ("", "the engine's")


def test_a_library_holds_only_accepted_peptides_with_mzpaf_peaks(judged, tmp_path):
    assert exports.write_accepted(judged, tmp_path / "a.mzSpecLib.txt", pytest.fail) == 2
    first, second = read_library(tmp_path / "a.mzSpecLib.txt").entries
    assert (first.proforma, second.proforma) == ("PEPTLDEK/2", "KISLEDIQAFEK/3")
    assert "y1/0.0ppm" in (tmp_path / "a.mzSpecLib.txt").read_text()
    assert second.proteins == (("PROT2",),)


def test_an_accepted_pair_is_one_mgf_block(judged, tmp_path):
    accept(judged, 3)
    exports.write_accepted(judged, tmp_path / "a.mgf", pytest.fail)
    with open_run(tmp_path / "a.mgf") as written:
        assert [i.sequences for i in written.infos] == [
            ("PEPTLDEK",),
            ("KADVEEEFLALR", "KISLEDIQAFEK"),
        ]
    assert "2@y2/" in (tmp_path / "a.mgf").read_text()


def test_two_engines_that_agree_give_one_spectrum(judged, run, tmp_path):
    import_file(judged, write_table(tmp_path / "other.tsv", best=9), [run])
    accept(judged, 9)
    assert exports.write_accepted(judged, tmp_path / "a.mgf", pytest.fail) == 2


def test_fragment_tables_follow_the_reviews_settings(judged, tmp_path):
    judged.set_setting("annotation", {"series": ["y"], "losses": False, "immonium": False})
    chosen = [judged.entry(3), judged.entry(1)]
    assert exports.write_fragment_tables(judged, chosen, tmp_path / "f.tsv", pytest.fail) == 2
    table = rows(tmp_path / "f.tsv")
    assert {(row["scan"], row["slot"], row["peptide"]) for row in table} == {
        ("13", "1", "KADVEEEFLALR/3"),
        ("13", "2", "KISLEDIQAFEK/3"),
        ("11", "1", "PEPTLDEK/2"),
    }
    assert {row["ion"][0] for row in table} == {"y"}


def test_what_cannot_be_read_is_reported_and_hides_nothing(review, run):
    entries = fill(
        review, [match("PEP[?"), match(index=None), match(index=1)], review.attach(run).id
    )
    problems = []
    assert [
        one.spectrum.info.scan for one in reviewed_spectra(review, entries, problems.append)
    ] == [12]
    assert "not being linked" in str(problems[0])
    assert str(problems[1]).startswith("run.mgf, scan 11: ")


def test_a_failed_or_cancelled_export_spares_the_old_file(judged, run, tmp_path):
    path = tmp_path / "a.mgf"
    path.write_text("old")
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        exports.write_accepted(judged, path, pytest.fail, progress=progress)
    run.close()
    run.path.unlink()
    with pytest.raises(InputError, match=r"was not written: .*run\.mgf: was not found"):
        exports.write_accepted(judged, path, [].append)
    assert path.read_text() == "old"
