import shutil
from dataclasses import replace

import pytest

from spectraview.errors import Cancelled
from spectraview.formats.runs import open_run
from spectraview.progress import Progress
from spectraview.review import importing
from spectraview.review.importing import import_file, import_search
from tests.review.making import SEQUENCES, accept, match, write_run, write_table

PLACES = [0, 1, 2, 2, 3]


@pytest.fixture
def table(tmp_path):
    return write_table(tmp_path / "ids.tsv")


def places(review):
    return [entry.position for entry in review.entries]


def accepted(review):
    return [e.peptide for e in review.entries if review.judgement(e.id).verdict == "accepted"]


def test_an_import_links_says_how_and_keeps_a_pair_together(review, run, table):
    result = import_file(review, table, [run])
    assert (result.added, result.reports[0].rule, places(review)) == (5, "scan number", PLACES)
    assert [e.peptide for e in review.group(review.entry(4))] == ["KADVEEEFLALR", "KISLEDIQAFEK"]


@pytest.mark.parametrize("run_is_open", [True, False])
def test_importing_a_copy_neither_doubles_nor_unlinks(review, run, table, run_is_open):
    import_file(review, table, [run])
    accept(review, 2)
    copy = shutil.copy(table, table.with_name("copy.txt"))
    result = import_file(review, copy, [run] * run_is_open)
    assert (result.added, result.known, places(review)) == (0, 5, PLACES)
    assert accepted(review) == ["AM[Oxidation]SLEEK"]


def test_a_file_searched_again_updates_scores_and_keeps_what_was_judged(review, run, table):
    import_file(review, table, [run])
    accept(review, 1, 3)
    import_file(review, write_table(table, SEQUENCES[:2], best=90), [run])
    assert [entry.score for entry in review.entries] == [90, 88, 46]
    assert accepted(review) == ["PEPTIDEK", "KADVEEEFLALR"]


def test_a_file_overwritten_with_another_runs_results_adds_to_the_review(review, run, table):
    import_file(review, table, [run])
    import_file(review, write_table(table, ["LGEYGFQNALIVR/2"], file="other.mgf"), [run])
    assert places(review) == [*PLACES, None]


def test_matches_are_linked_when_their_run_is_opened_later(review, run, table):
    import_file(review, table, [])
    accept(review, 2)
    assert places(review) == [None] * 5
    (report,) = importing.link_waiting(review, [run])
    assert (report.linked, places(review)) == (5, PLACES)
    assert not any(entry.problem for entry in review.entries)
    assert accepted(review) == ["AM[Oxidation]SLEEK"]
    assert len(review.group(review.entry(3))) == 2


def test_a_waiting_match_is_not_put_on_the_run_of_its_neighbours(review, run, table, tmp_path):
    other = write_table(tmp_path / "other.tsv", file="second sample.mgf").read_text()
    table.write_text(table.read_text() + other.split("\n", 1)[1])
    import_file(review, table, [run])
    assert importing.link_waiting(review, [run]) == []
    assert places(review) == PLACES + [None] * 5


def test_runs_of_one_name_keep_their_own_matches(review, run, table, tmp_path):
    with open_run(write_run(tmp_path / "b" / "run.mgf", SEQUENCES[::-1])) as namesake:
        import_file(review, table, [namesake, run])
        assert {entry.run for entry in review.entries} == {review.id_of(run)}


def test_a_changed_run_gets_its_matches_only_where_the_precursors_agree(review, run, table):
    import_file(review, table, [run])
    accept(review, 1, 2)
    run.close()
    with open_run(write_run(run.path, SEQUENCES[1:], first_scan=12)) as changed:
        assert len(importing.earlier_versions(review, changed)) == 1
        assert review.on_spectrum(review.id_of(changed), 0) == []
        importing.link_changed(review, changed)
        assert places(review) == [None, 0, 1, 1, 2]
        assert accepted(review) == ["PEPTIDEK", "AM[Oxidation]SLEEK"]
        assert importing.earlier_versions(review, changed) == []


def test_a_namesake_beside_the_review_is_no_changed_run(review, run, table, tmp_path):
    import_file(review, table, [run])
    review.save_as(tmp_path / "a.svreview")
    run.close()
    run.path.unlink()
    with open_run(write_run(tmp_path / "run.mgf", SEQUENCES[::-1])) as namesake:
        assert importing.earlier_versions(review, namesake) == []


def test_a_cancelled_import_leaves_nothing(review, run, table):
    progress = Progress(lambda _, stage: stage == "Saving" and progress.cancel())
    with pytest.raises(Cancelled):
        import_file(review, table, [run], progress)
    assert import_file(review, table, [run]).added == len(review.entries) == 5


def test_a_new_search_replaces_only_unjudged_results_of_the_same_run(review, run, tmp_path):
    with open_run(write_run(tmp_path / "b.mgf", SEQUENCES[:1])) as other:
        elsewhere = replace(match("WWK"), file="b.mgf")
        import_search(review, "Search", [match("AAK"), match("GGK", 1), elsewhere], [run, other])
        accept(review, 1)
        import_search(review, "Search", [match("SSK", 1)], [run, other])
    assert [entry.peptide for entry in review.entries] == ["AAK", "WWK", "SSK"]


def test_seq_lines_are_imported_once_even_after_removal(review, tmp_path):
    with open_run(write_run(tmp_path / "seq.mgf", seq_lines=True)) as run:
        assert importing.import_sequences(review, run).added == 5
        accept(review, 1)
        review.undo()
        assert importing.remove_source(review, 1) == 4
        assert importing.import_sequences(review, run).added == 0
    review.redo()
    assert accepted(review) == ["PEPTIDEK"]


def test_each_of_two_peptides_in_one_real_scan_has_its_own_verdict(review, data):
    folder = data / "formats/pairs/maxquant"
    with open_run(folder / "BSA_min_23.mzXML") as run:
        import_file(review, folder / "msms.txt", [run])
    first, second = (entry for entry in review.select() if entry.scan == 96)
    accept(review, second.id)
    assert review.group(first) == [first, second]
    assert [review.judgement(e.id).verdict for e in (first, second)] == ["", "accepted"]
