import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest


@pytest.fixture
def phospho(user, hands, data):
    """TFTSHIS[Phospho]QGIR, with the modification left out."""
    user.open(data / "labelled/dev/phospho.mgf")
    user.select(index=18)
    hands.write("TFTSHISQGIR")


def test_one_click_applies_the_shift_and_the_list_stays(phospho, user, tools, hands):
    user.press("W")
    rows = tools.shifts.table.rows
    assert rows[0][0] == "S7: Phospho"
    assert tools.shifts.status.text().startswith("Precursor +79.9")
    user.click(tools.shifts.table, 0)
    assert hands.peptides == ["TFTSHIS[Phospho]QGIR/2"]
    assert tools.shifts.table.rows == rows


def test_the_list_follows_the_editor(phospho, user, tools, hands):
    user.press("W")
    hands.write("TFTSHIS[Phospho]QGIK")
    assert tools.shifts.table.rows[0][0] == "K11: K→R"


def test_a_panel_behind_another_does_no_work(phospho, user, tools, hands):
    user.press("W", "Ctrl+4")
    hands.write("TFTSHISQGIK")
    assert tools.shifts.table.rows == []
    user.press("W")
    assert tools.shifts.table.rows[0][0] == "S7: Phospho, K11: K→R"
    QTest.keyClick(tools.shifts.count, Qt.Key.Key_Down)
    user.settle()
    assert not any(", " in row[0] for row in tools.shifts.table.rows)


def test_a_shift_in_one_peptide_of_a_pair_leaves_the_other(mixture, user, tools, hands):
    hands.write("KADVEEEFLAIK/3+KISLEDIQAFEK/3")
    user.press("W")
    user.click(tools.shifts.table, 0)
    assert hands.peptides == ["KADVEEEFLAIR/3", "KISLEDIQAFEK/3"]


def test_without_a_peptide_it_says_what_it_needs(mixture, user, tools):
    user.press("W")
    assert "Type or pick a peptide" in tools.shifts.status.text()


def test_a_pinned_spectrum_can_be_aligned(phospho, user, tools):
    user.press("Shift+M", "W")
    QTest.keyClick(tools.shifts.subject, Qt.Key.Key_End)
    user.settle()
    assert tools.shifts.subject.currentText().startswith("Peaks of")
    assert "No shift brings more together" in tools.shifts.status.text()
    user.select(index=1)
    assert tools.shifts.table.rows[0][2].startswith("from m/z")


def test_the_convolution_names_the_shift(phospho, user, tools):
    user.press("Shift+W")
    names = [row[2] for row in tools.convolution.table.rows[:5]]
    assert "no shift" in names and any(name.startswith("Phospho") for name in names)
    assert tools.convolution.status.text().startswith("Shared peak count")
    QTest.keyClick(tools.convolution.subject, Qt.Key.Key_End)
    user.settle()
    assert tools.convolution.found.shared is None
