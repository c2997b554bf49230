import shutil
from concurrent.futures import ThreadPoolExecutor, wait

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from spectraview.errors import InputError
from spectraview.formats.runs import open_run, run_from_text
from spectraview.progress import Progress
from spectraview.review import run_files
from spectraview.review.records import VERDICTS, Judgement, ReviewError
from spectraview.review.review import Review
from spectraview.review.run_files import ChangedRunError, fingerprint, locate
from spectraview.review.selection import open_recorded
from tests.review.making import accept, fill, match


def test_everything_is_there_after_reopening(review, run, tmp_path):
    record = review.attach(run)
    rich = match(charge=2, score=1.5, decoy=True, proteins=("A", "B"), extra={"xcorr": 2.5})
    fill(review, [rich, match(index=None, problem="no such scan")])
    judgement = Judgement("unsure", "=1+1 <b>\n'α'", "PEPTLDEK/2")
    review.judge({1: judgement}, "doubt")
    review.set_labels(record.id, 0, {"y3": {"colour": "#ff0000"}})
    review.save_as(tmp_path / "a.svreview")
    review.set_setting("annotation", {"losses": False})
    review.close()
    with Review.open(tmp_path / "a.svreview") as again:
        assert [entry.as_match() for entry in again.entries] == [
            rich,
            match(index=None, problem="no such scan"),
        ]
        assert again.judgement(1) == judgement
        assert again.labels(record.id, 0) == {"y3": {"colour": "#ff0000"}}
        assert again.setting("annotation") == {"losses": False}
        assert [again.undo().description, again.undo().description] == ["change a label", "doubt"]
        assert (again.labels(record.id, 0), again.judgement(1)) == ({}, Judgement())


JUDGEMENTS = st.builds(Judgement, st.sampled_from(VERDICTS), st.text(), st.just(""))
STEPS = st.one_of(
    st.sampled_from(["undo", "redo"]),
    st.dictionaries(st.integers(1, 3), JUDGEMENTS),
)


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(STEPS, max_size=20))
def test_undo_and_redo_walk_through_every_state(steps):
    with Review() as review:
        fill(review, [match(index=n) for n in range(3)])
        states, at = [dict.fromkeys((1, 2, 3), Judgement())], 0
        for step in steps:
            if step == "undo":
                assert bool(review.undo()) == (at > 0)
                at = max(at - 1, 0)
            elif step == "redo":
                assert bool(review.redo()) == (at < len(states) - 1)
                at = min(at + 1, len(states) - 1)
            else:
                review.judge(step)
                if states[at] | step != states[at]:
                    states[at + 1 :] = [states[at] | step]
                    at += 1
            with Review.open(review.path, read_only=True) as stored:
                for seen in (review, stored):
                    assert {id: seen.judgement(id) for id in (1, 2, 3)} == states[at]


def test_a_correction_must_be_a_peptide(review):
    fill(review, [match()])
    with pytest.raises(InputError, match="character"):
        accept(review, 1, correction="PEP[")
    assert review.judgement(1) == Judgement()


def test_a_pair_shares_source_spectrum_and_rank(review):
    first, second, rival, lower, elsewhere = fill(
        review,
        [match("AAK"), match("GGK", slot=2), match("AGK"), match("SSK", rank=2), match(index=1)],
    )
    (other_engine,) = fill(review, [match("TTK", slot=2)])
    assert review.group(first) == review.group(second) == [first, second]
    assert review.group(rival) == [rival, second]
    assert all(review.group(alone) == [alone] for alone in (lower, elsewhere, other_engine))


def test_unlinked_matches_never_form_a_pair(review):
    first, _ = fill(review, [match(index=None), match(index=None, slot=2)])
    assert review.group(first) == [first]


@pytest.fixture
def project(review, run):
    fill(review, [match()], review.attach(run).id)
    folder = run.path.parent
    (folder / "reviews").mkdir()
    review.save_as(folder / "reviews" / "a.svreview")
    review.close()
    run.close()
    return folder


def located(path):
    with Review.open(path) as review:
        (record,) = review.used_runs()
        return locate(record, review.path)


def test_runs_are_found_after_the_folder_moved(project):
    moved = project.rename(project.with_name("moved"))
    assert located(moved / "reviews" / "a.svreview") == moved / "run.mgf"


def test_runs_are_found_after_the_review_alone_moved(project, tmp_path):
    moved = shutil.move(project / "reviews" / "a.svreview", tmp_path)
    assert located(moved) == project / "run.mgf"


def test_runs_are_found_beside_a_review_that_was_sent_with_them(project):
    shutil.move(project / "run.mgf", project / "reviews")
    assert located(project / "reviews" / "a.svreview") == project / "reviews" / "run.mgf"


def test_a_copy_saved_after_a_move_still_finds_the_runs(project, tmp_path):
    moved = project.rename(project.with_name("moved"))
    with Review.open(moved / "reviews" / "a.svreview") as review:
        review.save_as(tmp_path / "copy.svreview")
    assert located(tmp_path / "copy.svreview") == moved / "run.mgf"


def test_one_changed_digit_in_a_run_is_noticed(project):
    path = project / "run.mgf"
    path.write_bytes(path.read_bytes().replace(b"SCANS=12", b"SCANS=19"))
    with pytest.raises(ChangedRunError, match=r"run\.mgf: has changed"):
        located(project / "reviews" / "a.svreview")


def test_a_renamed_run_is_missed_and_then_recognised_when_opened(project):
    renamed = (project / "run.mgf").rename(project / "other.mgf")
    path = project / "reviews" / "a.svreview"
    with pytest.raises(ReviewError, match=r"run\.mgf: was not found"):
        located(path)
    with Review.open(path) as review, open_run(renamed) as run:
        assert review.attach(run).id == review.entries[0].run
    assert located(path) == renamed


@pytest.mark.parametrize("place", [0, 500, 999])
def test_a_large_file_is_sampled_from_its_first_byte_to_its_last(tmp_path, monkeypatch, place):
    monkeypatch.setattr(run_files, "_BLOCK", 16)
    monkeypatch.setattr(run_files, "_BLOCKS", 5)
    path, content = tmp_path / "large", bytearray(1000)
    path.write_bytes(content)
    before = fingerprint(path)
    content[place] = 1
    path.write_bytes(content)
    assert fingerprint(path) != before


def test_pasted_peaks_are_kept_in_the_review(review):
    pasted = run_from_text("BEGIN IONS\nPEPMASS=464.7347\nCHARGE=2+\n147.1128 10\nEND IONS\n")
    record = review.attach(pasted)
    again = open_recorded(review, record)
    assert (again[0].mz.tolist(), again.infos[0].precursor.charge) == ([147.1128], 2)
    assert review.attach(again).id == record.id


def test_a_verdict_on_a_match_that_an_import_is_removing_is_refused(review, run, tmp_path):
    review.attach(run)
    fill(review, [match()])
    review.save_as(tmp_path / "a.svreview")
    verdicts = []

    class Meanwhile(Progress):
        def check(self):
            verdicts.append(pool.submit(review.judge, {1: Judgement("accepted")}))
            assert not wait(verdicts, timeout=0.2).done

    with ThreadPoolExecutor(1) as pool:
        review.put(1, review.sources[1], [], Meanwhile())
    with pytest.raises(ReviewError, match="no longer in the review"):
        verdicts[0].result()
    with Review.open(tmp_path / "a.svreview", read_only=True) as again:
        assert not again.entries
