import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QColorDialog, QDialogButtonBox, QMessageBox

from spectraview.figure.content import View
from spectraview.figure.style import Style
from spectraview.gui.export.batch_dialog import BatchDialog
from spectraview.gui.export.export_dialog import ExportDialog
from spectraview.gui.export.style_dialog import StyleDialog
from tests.figure.drawing import figure, words

Button = QDialogButtonBox.StandardButton


@pytest.fixture
def show(qtbot):
    def show(dialog):
        qtbot.addWidget(dialog)
        dialog.show()
        qtbot.waitExposed(dialog)
        return dialog

    return show


@pytest.fixture
def dialog(show, tmp_path):
    one = figure(file="run.mzML", proteins=(("ALBU_BOVIN",),))
    return show(ExportDialog(one, Style(dpi=100), View(200, 500), tmp_path))


def press(dialog, button):
    QTest.mouseClick(dialog.buttons.button(button), Qt.LeftButton)


def tick(box):
    QTest.keyClick(box, Qt.Key_Space)


def retype(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)


def test_saving_at_once_writes_a_well_named_pdf(dialog, tmp_path):
    press(dialog, Button.Save)
    assert dialog.path == tmp_path / "run_spectrum1_PEPTIDEK.pdf"
    assert len(PdfReader(dialog.path).pages) == 1


def test_a_typed_ending_and_a_column_width_decide_the_file(dialog, tmp_path):
    retype(dialog.destination, "small.png")
    QTest.keyClick(dialog.form.columns, Qt.Key_Home)
    assert dialog.message.text() == "350 × 315 pixels"
    press(dialog, Button.Save)
    assert QImage(str(tmp_path / "small.png")).width() == 350
    assert dialog.figure_style.width_mm == 89


def test_the_preview_follows_title_range_and_style(dialog):
    QTest.keyClicks(dialog.form.title.lineEdit(), "Fig. 1 {protein}")
    assert words(dialog.preview.page.heading)[0] == "Fig. 1 ALBU_BOVIN"
    assert dialog.preview.page.panels[0].mz.high == 500
    tick(dialog.zoomed)
    assert dialog.preview.page.panels[0].mz.high > 800
    QTest.mouseClick(dialog.style_button, Qt.LeftButton)
    tick(dialog.findChild(StyleDialog).switches["show_errors"])
    assert dialog.preview.page.dots == []


def test_a_failure_is_explained_and_the_dialog_stays(dialog):
    retype(dialog.destination, "missing/a.svg")
    press(dialog, Button.Save)
    assert dialog.isVisible() and dialog.path is None
    assert "folder does not exist" in dialog.message.text()


def test_a_font_too_large_for_the_page_cannot_be_saved(dialog):
    QTest.keyClick(dialog.form.columns, Qt.Key_Home)
    for _ in range(3):
        QTest.keyClick(dialog.form.font_size, Qt.Key_PageUp)
    assert not dialog.buttons.button(Button.Save).isEnabled()
    assert "no room" in dialog.message.text()


@pytest.mark.parametrize("answer", [QMessageBox.No, QMessageBox.Yes])
def test_a_file_is_replaced_only_after_asking(dialog, tmp_path, answer):
    (tmp_path / "a.svg").write_text("mine")
    retype(dialog.destination, "a.svg")
    QTimer.singleShot(0, lambda: dialog.findChild(QMessageBox).button(answer).click())
    press(dialog, Button.Save)
    assert ((tmp_path / "a.svg").read_text("utf-8") == "mine") == (answer == QMessageBox.No)


def test_copy_puts_an_image_and_a_drawing_on_the_clipboard(dialog):
    QTest.mouseClick(dialog.copy_button, Qt.LeftButton)
    clipboard = QApplication.clipboard()
    assert clipboard.image().width() == 720
    assert b"<svg" in clipboard.mimeData().data("image/svg+xml").data()


def test_the_style_dialog_reports_each_edit_and_cancel_takes_them_back(show):
    dialog, seen = show(StyleDialog(Style(width_mm=89))), []
    dialog.changed.connect(seen.append)
    tick(dialog.switches["label_mz"])
    QTest.mouseClick(dialog.swatches["second"], Qt.LeftButton)
    colours = dialog.findChild(QColorDialog)
    colours.setCurrentColor(QColor("#aa0000"))
    colours.accept()
    assert (seen[-1].label_mz, seen[-1].colours.second) == (True, "#AA0000")
    press(dialog, Button.Cancel)
    assert seen[-1] == dialog.figure_style == Style(width_mm=89)


def test_restoring_defaults_keeps_the_page(show):
    dialog = show(StyleDialog(Style(width_mm=89, font_size=12, show_facts=False)))
    press(dialog, Button.RestoreDefaults)
    assert dialog.figure_style == Style(width_mm=89)
    assert dialog.switches["show_facts"].isChecked()


@pytest.mark.parametrize(
    ("key", "expected"),
    [(Qt.Key_Down, ("figures", "svg", False)), (Qt.Key_End, ("figures.pdf", "pdf", True))],
)
def test_a_batch_goes_to_a_folder_or_one_pdf(show, tmp_path, key, expected):
    dialog = show(BatchDialog(12, Style(), tmp_path))
    QTest.keyClick(dialog.form.format, key)
    press(dialog, Button.Save)
    assert dialog.result()
    assert (str(dialog.target.relative_to(tmp_path)), dialog.format, dialog.one_file) == expected
