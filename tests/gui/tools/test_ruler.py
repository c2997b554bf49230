from itertools import pairwise

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from spectraview.chem.masses import WATER
from spectraview.chem.proforma import parse_peptide

Y = [parse_peptide(text).mz for text in ("LR", "ALR", "LALR", "FLALR")]
pytestmark = pytest.mark.usefixtures("mixture")


@pytest.fixture
def tag(user, hands, mixture):
    user.press("D")
    for step in pairwise(Y):
        hands.drag(*step)


def test_no_tool_shows_until_it_is_asked_for(window):
    names = ("ruler", "shifts", "convolution", "fingerprint")
    assert not any(window.shell.docks[name].isVisible() for name in names)


def test_drags_chain_into_a_tag(tag, tools, hands):
    assert hands.live.label.startswith("147.06") and ": F" in hands.live.label
    assert [span.label for span in tools.ruler.tool.spans] == ["A", "L", "F"]
    assert tools.ruler.status.text() == "Tag A L F"


def test_a_plain_drag_zooms_and_one_with_ctrl_measures(window, tools, hands):
    hands.drag(Y[1], Y[0], Qt.KeyboardModifier.ControlModifier)
    assert [span.label for span in tools.ruler.tool.spans] == ["A"]
    assert window.canvas.view is None and window.shell.docks["ruler"].isVisible()
    hands.drag(Y[0], Y[3])
    assert window.canvas.view is not None


def test_a_drag_elsewhere_starts_again(user, tools, hands):
    user.press("D")
    hands.drag(Y[0], Y[1])
    hands.drag(Y[2], Y[3])
    assert [span.label for span in tools.ruler.tool.spans] == ["F"]


def test_the_tag_goes_to_the_editor(tag, window, tools, hands):
    hands.push(tools.ruler.as_y)
    assert window.bench.peptides.current[0].sequence == "XFLAX"
    assert window.bench.annotator.current.bonds(1) == {1, 2, 3, 4}


def test_a_step_can_be_read_another_way(tag, user, tools):
    box = tools.ruler.steps.indexWidget(tools.ruler.steps.model().index(2, 2))
    QTest.keyClick(box, Qt.Key.Key_Down)
    assert tools.ruler.tool.spans[2].label == box.currentText().split("   ")[0] != "F"


def test_the_tag_finds_its_peptide_in_the_fasta(tag, user, tools, hands, tmp_path):
    user.press("H")
    assert user.complaints == ["Open a FASTA first (Ctrl+B)."]
    (tmp_path / "p.fasta").write_text(">one\nMGGRKADVEEEFLALRSTK\n>two\nMKWWALFGGHHR\n")
    user.open(tmp_path / "p.fasta")
    hands.push(tools.ruler.find_button)
    assert [row[3] for row in tools.ruler.hits.rows] == ["one 5–16", "two 3–12"]
    user.click(tools.ruler.hits, 0)
    assert hands.peptides == ["KADVEEEFLALR/3"]


def test_the_keyboard_measures_between_selected_peaks(user, tools, hands):
    for mz in Y[:3]:
        hands.click_peak(mz)
        user.press("Shift+D")
    assert tools.ruler.status.text() == "Tag A L"


def test_a_selected_peak_shows_its_complement(user, window, tools, hands):
    hands.click_peak(Y[3])
    b7 = parse_peptide("KADVEEE").mz - WATER
    assert tools.ruler.tool.complement.mz == pytest.approx(b7, abs=0.02)
    user.press("Esc")
    assert tools.ruler.tool.complement is None


def test_another_spectrum_clears_the_ruler(tag, user, tools):
    user.select(scan=194)
    assert not tools.ruler.tool.spans and not tools.ruler.as_y.isEnabled()
