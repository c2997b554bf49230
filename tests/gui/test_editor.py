import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from spectraview.chem.tolerance import Tolerance


@pytest.fixture
def line(example):
    example.press("E")
    return example.window.editor.lines[0]


def test_typing_annotates_at_the_likely_charge_with_a_live_precursor_error(example, line):
    example.type("glilvggygt")
    assert line.error.text().endswith(" Da")
    example.type("r")
    assert example.annotated == ["GLILVGGYGTR/2"]
    assert line.charge.text() == "(2+)"
    assert abs(float(line.error.text().removesuffix(" ppm").replace("−", "-"))) < 5
    assert line.field.text() == "glilvggygtr"


def test_a_pair_shows_own_and_shared_peaks_alpha_and_cosine(example, line):
    example.type("GLILVGGYGTR+GPPGVFEFEK/2")
    example.press("Return")
    editor, bench = example.window.editor, example.window.bench
    assert [one.field.text() for one in editor.lines[:2]] == ["GLILVGGYGTR", "GPPGVFEFEK"]
    assert (
        editor.lines[1].peaks.text().startswith(f"{len(bench.annotator.current.own_peaks(2))} own")
    )
    fit = bench.annotator.fit
    assert f"α {fit.alpha:.2f} · cosine {fit.cosine:.2f}" in editor.summary.text()
    assert "shared peak" in editor.summary.text()
    assert example.window.canvas.figure.alpha == fit.alpha
    example.press("Ctrl+T")
    assert example.annotated == ["GPPGVFEFEK/2", "GLILVGGYGTR/2"]
    QTest.mouseClick(line.remove, Qt.MouseButton.LeftButton)
    assert example.annotated == ["GLILVGGYGTR/2"]


def test_a_mistake_is_marked_in_place_and_the_last_good_annotation_stays(example, line):
    example.type("GLIL!VGG")
    assert line.field.mistake == (4, 5)
    assert "not '!'" in example.window.editor.summary.text()
    assert example.annotated[0].startswith("GLIL/")
    example.press("Ctrl+Z")
    assert (line.field.text(), line.field.mistake) == ("GLIL", None)


@pytest.mark.parametrize(
    ("typed", "completed"),
    [("AM[ox", "AM[Oxidation]"), ("[acet", "[Acetyl]-"), ("AK[succin", "AK[Succinyl]")],
)
def test_a_modification_is_completed(example, line, typed, completed):
    example.type(typed)
    example.press("Return")
    example.type("K")
    assert line.field.text() == completed + "K"
    assert example.annotated[0].startswith(completed + "K/")


def test_undo_and_redo(example, line):
    example.type("PEPK")
    example.press("Ctrl+Z", "Ctrl+Z")
    assert line.field.text() == "PE"
    example.press("Return", "Alt+Shift+Z")
    assert line.field.text() == "PEP"


def test_the_charge_box_sets_the_charge(example, line):
    example.type("GLILVGGYGTR")
    example.press("Tab", "Up", "Up", "Up")
    assert example.annotated == ["GLILVGGYGTR/3"]


def test_what_was_typed_stays_with_its_spectrum(example, line):
    example.type("GLILVGGYGTR")
    example.press("Return", "Down")
    assert (example.annotated, line.field.text()) == ([], "")
    example.press("Up")
    assert example.annotated == ["GLILVGGYGTR/2"]
    assert example.window.spectra.model.index(0, 4).data() == "GLILVGGYGTR"


def test_linked_chains_share_a_line(example, line):
    line.field.setText("AC[Disulfide#XL1]K//GC[#XL1]R/")
    example.type("2")
    example.press("Return")
    assert len(example.annotated) == 2
    assert "//" in line.field.text()
    assert not example.window.editor.lines[1].field.text()


def test_a_very_long_peptide_is_annotated_in_the_background(example, line):
    line.field.setText("PEPTIDE" * 20 + "/")
    QTest.keyClick(line.field, "3")
    assert example.annotated == []
    example.settle()
    assert example.annotated == ["PEPTIDE" * 20 + "/3"]


def test_a_lock_stays_on_its_residue_as_others_are_typed(example, line):
    example.type("PEPTIDE")
    example.press("Shift+Left", "Shift+Left", "Ctrl+L", "Home")
    example.type("AA")
    assert line.field.locked == {7, 8}


def test_an_mgfs_own_sequence_is_shown(user, peaks_file):
    peaks_file.write_text(peaks_file.read_text().replace("SCANS=7", "SCANS=7\nSEQ=PEPTIDEK"))
    user.open(peaks_file)
    assert user.annotated == ["PEPTIDEK/2"]
    assert user.window.editor.summary.text().startswith("Identification")


def test_the_tolerance_is_shown_and_can_be_typed_over(example):
    box, bench = example.window.tolerance, example.window.bench
    assert (box.currentText(), box.reason.text()) == ("20 ppm", "from the peaks")
    for typed, in_force in (("0,3da", "0.3 Da"), ("wide", "0.3 Da"), ("auto", "20 ppm")):
        example.press("O")
        example.type(typed)
        example.press("Return")
        assert box.currentText() == in_force
        assert bench.annotator.current.tolerance == Tolerance.parse(in_force)
        assert bench.selection.query.tolerance == Tolerance.parse(in_force)
    assert len(example.complaints) == 1


def test_ion_switches(example, line):
    example.type("GLILVGGYGTR")
    annotator = example.window.bench.annotator
    example.press("F3", "F4", "Shift+F2")
    assert annotator.current.series == ("a", "c", "x", "y")
    assert not any(fragment.loss for fragment in annotator.current.fragments[0])
    example.press("F9")
    assert example.window.ions.series["b"].isChecked()
