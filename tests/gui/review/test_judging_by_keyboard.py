from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from spectraview.chem.proforma import parse_peptides
from spectraview.model.match import Match
from tests.gui.review.seeing import current_row, drawn, listed, panel, retype
from tests.review.making import write_run, write_table

PAIR = "KADVEEEFLALR/3+KISLEDIQAFEK/3"


def test_an_import_shows_its_first_match_and_says_how_it_was_linked(reviewer):
    assert (current_row(reviewer), drawn(reviewer)) == (0, "PEPTIDEK/2")
    assert "by scan number" in reviewer.messages[-1].text
    assert panel(reviewer).evidence.cells[0][0].text() == "7/7, run 7"
    assert reviewer.window.canvas.figure.proteins == (("PROT0",),)


def test_one_key_judges_and_moves_on_and_a_pair_takes_two(reviewer):
    reviewer.press("A", "U")
    assert drawn(reviewer) == PAIR
    reviewer.press("A")
    assert (current_row(reviewer), drawn(reviewer)) == (3, PAIR)
    reviewer.press("R")
    assert listed(reviewer) == ["✓", "?", "✓", "✗", ""]
    assert panel(reviewer).tally.text().startswith("1 of 5 left")
    assert reviewer.window.spectra.model.index(2, 4).data() == "✓ KADVEEEFLALR + ✗ KISLEDIQAFEK"


def test_keys_that_come_before_the_spectrum_is_read_judge_the_right_matches(reviewer):
    QTest.keyClicks(reviewer.focus(), "aruar")
    reviewer.settle()
    assert listed(reviewer) == ["✓", "✗", "?", "✓", "✗"]
    assert not any("✎" in text for text in listed(reviewer, "peptide"))


def test_shift_judges_the_whole_pair_as_one_step(reviewer):
    reviewer.press("J", "J", "Shift+A")
    assert (listed(reviewer), current_row(reviewer)) == (["", "", "✓", "✓", ""], 4)
    reviewer.press("Ctrl+Z")
    assert listed(reviewer) == [""] * 5


def test_the_list_goes_on_from_its_place_after_a_partner_further_down(reviewer):
    reviewer.window.review.matches.sort_by(2)
    assert listed(reviewer, "scan") == ["12", "14", "13", "13", "11"]
    reviewer.press("Ctrl+Home", "Down", "Down", "Down", "A")
    assert current_row(reviewer) == 2
    reviewer.press("A")
    assert current_row(reviewer) == 4


def test_undo_and_redo_return_to_the_match(reviewer):
    reviewer.press("A", "R", "Ctrl+Z", "Ctrl+Z")
    assert (listed(reviewer)[:2], drawn(reviewer)) == (["", ""], "PEPTIDEK/2")
    reviewer.press("Ctrl+Shift+Z", "Ctrl+Y")
    assert (listed(reviewer)[:2], current_row(reviewer)) == (["✓", "✗"], 1)


def test_a_note_takes_the_verdict_letters_and_stays_text(reviewer):
    reviewer.press("N")
    reviewer.type("<b>a rare one")
    reviewer.press("Return", "A")
    assert (listed(reviewer, "note")[:2], listed(reviewer)[0]) == (["<b>a rare one", ""], "✓")
    tip = reviewer.window.review.table.index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
    assert "&lt;b&gt;a rare one" in tip


def test_a_note_left_by_a_click_stays_with_its_match(reviewer):
    reviewer.press("N")
    reviewer.type("first")
    reviewer.select(scan=14)
    assert listed(reviewer, "note") == ["first", "", "", "", ""]
    assert (panel(reviewer).note.text(), drawn(reviewer)) == ("", "GLSDGEWQK/2")


def test_an_accepted_edit_is_kept_beside_the_original(reviewer):
    retype(reviewer, "PEPTLDEK")
    assert panel(reviewer).remark.text().startswith("Edited")
    reviewer.press("A", "K")
    assert (drawn(reviewer), listed(reviewer, "peptide")[0]) == ("PEPTLDEK/2", "✎ PEPTLDEK")
    assert panel(reviewer).remark.text() == "Corrected from PEPTIDEK/2"
    reviewer.press("Ctrl+Shift+K")
    assert (drawn(reviewer), listed(reviewer)[0]) == ("PEPTIDEK/2", "")
    retype(reviewer, "PEPTIDEQ")
    reviewer.press("Shift+K")
    assert (listed(reviewer, "peptide")[0], listed(reviewer)[0]) == ("✎ PEPTIDEQ", "")


def test_a_sequence_no_better_than_chance_is_marked(reviewer):
    ions = panel(reviewer).evidence.cells[0][1]
    assert ions.text() == "14"
    retype(reviewer, "TDPEEIPK")
    assert ions.text().endswith("⚠")


def test_spectra_without_identification_are_judged_down_the_spectrum_list(user, files):
    user.open(files[0])
    retype(user, "PEPTIDEK")
    user.press("A", "R")
    assert user.window.bench.selection.place.position == 2
    assert listed(user, "peptide") == ["PEPTIDEK", "(no peptide)"]
    user.press("Ctrl+Z")
    assert (listed(user), user.window.bench.selection.place.position) == (["✓"], 1)


def test_an_engines_pair_is_judged_peptide_by_peptide_and_then_stays(user, files):
    user.open(files[0])
    user.select(scan=13)
    peptides = user.window.bench.peptides
    peptides.suggest(parse_peptides(PAIR))
    user.press("Shift+N", "R")
    peptides.suggest(parse_peptides("AAAK/2"))
    user.press("A")
    assert dict(zip(listed(user, "peptide"), listed(user), strict=True)) == {
        "KISLEDIQAFEK": "✗",
        "+ KADVEEEFLALR": "✓",
    }


def test_a_typed_partner_gets_a_verdict_of_its_own(reviewer):
    retype(reviewer, "GASVLNWK", "Shift+E")
    reviewer.press("A", "U")
    assert listed(reviewer, "peptide")[:2] == ["PEPTIDEK", "+ GASVLNWK"]
    assert (listed(reviewer)[:2], current_row(reviewer)) == (["✓", "?"], 2)


def test_a_click_on_a_heading_sorts_and_keeps_the_match(reviewer):
    header = reviewer.window.review.matches.view.horizontalHeader()
    score = QPoint(header.sectionViewportPosition(4) + 15, 5)
    QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=score)
    assert listed(reviewer, "score") == ["44.00", "45.00", "46.00", "48.00", "50.00"]
    assert (current_row(reviewer), drawn(reviewer)) == (4, "PEPTIDEK/2")


def test_filters_narrow_the_list_and_the_count(reviewer):
    reviewer.press("Ctrl+Shift+F")
    reviewer.type("sle")
    reviewer.press("Return")
    assert (listed(reviewer, "scan"), drawn(reviewer)) == (["12", "13"], "AM[Oxidation]SLEEK/2")
    reviewer.press("A", "A")
    assert panel(reviewer).tally.text().startswith("All 2 judged")
    assert "Every listed match" in reviewer.messages[-1].text


def test_a_limit_that_is_no_number_is_named_and_changes_nothing(reviewer):
    matches = reviewer.window.review.matches
    matches.filters.q_value.setFocus()
    reviewer.type("1,5%\r")
    assert listed(reviewer, "scan") == ["11", "12"]
    matches.filters.score.setFocus()
    reviewer.type("high\r")
    assert (matches.count.text(), len(listed(reviewer))) == ("'high' is not a number", 2)


def test_selected_rows_are_judged_together(reviewer):
    reviewer.press("Shift+Down", "Shift+Down", "R")
    assert listed(reviewer) == ["✗", "✗", "✗", "", ""]
    reviewer.press("Ctrl+Z")
    assert listed(reviewer) == [""] * 5


def test_the_buttons_judge_too(reviewer):
    QTest.mouseClick(panel(reviewer).buttons["unsure"], Qt.MouseButton.LeftButton)
    reviewer.settle()
    assert (listed(reviewer)[0], panel(reviewer).buttons["unsure"].isChecked()) == ("?", False)
    reviewer.press("K")
    assert panel(reviewer).buttons["unsure"].isChecked()
    reviewer.press("Backspace")
    assert (listed(reviewer)[0], current_row(reviewer)) == ("", 0)


def test_unlinked_matches_are_marked_until_their_run_is_opened(user, files):
    user.open(files[1])
    assert (listed(user, "peptide")[0], drawn(user)) == ("⚠ PEPTIDEK", None)
    assert "not linked" in user.complaints[0]
    user.press("U")
    user.open(files[0])
    assert (listed(user, "peptide")[0], listed(user)[0]) == ("PEPTIDEK", "?")
    assert drawn(user) == "AM[Oxidation]SLEEK/2"


def test_the_warning_about_a_missing_run_goes_when_it_is_opened(user, files):
    user.open(files[1])
    assert user.window.stage.banner.isVisible()
    user.open(files[0])
    assert not user.window.stage.banner.isVisible()


def test_a_mistyped_sequence_can_be_rejected_but_not_accepted_or_kept(reviewer):
    retype(reviewer, "PEPT1DEK")
    reviewer.press("A", "U", "Shift+K")
    assert (listed(reviewer)[0], listed(reviewer, "peptide")[0]) == ("", "PEPTIDEK")
    assert "mistake" in reviewer.messages[-1].text
    reviewer.press("R", "A")
    assert listed(reviewer)[:2] == ["✗", "✓"]


def test_the_list_leads_through_several_runs(reviewer, tmp_path):
    other = ["LGEYGFQNALIVR/2"]
    ids = write_table(tmp_path / "more.tsv", other, file="other.mgf")
    reviewer.open(write_run(tmp_path / "other.mgf", other), ids)
    reviewer.press("Ctrl+2", "Ctrl+End")
    assert (reviewer.window.canvas.figure.file, drawn(reviewer)) == ("other.mgf", other[0])
    reviewer.press("Ctrl+W", "Ctrl+End")
    assert drawn(reviewer) is None
    assert "other.mgf is not open" in panel(reviewer).remark.text()


def test_search_results_and_seq_lines_arrive_in_the_list(user, tmp_path):
    user.open(write_run(tmp_path / "run.mgf", seq_lines=True))
    assert set(listed(user, "source")) == {"SEQ lines of run.mgf"}
    found = [Match("run.mgf", 0, 11, "PEPTLDEK", charge=2)]
    user.window.bench.run_search.found.emit(found, "Search of a.fasta")
    user.settle()
    assert listed(user, "source")[:2] == ["SEQ lines of run.mgf", "Search of a.fasta"]
    user.window.review.files.removal.actions()[0].trigger()
    user.settle()
    assert (listed(user, "peptide"), drawn(user)) == (["PEPTLDEK"], "PEPTLDEK/2")
