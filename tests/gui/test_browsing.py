import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from spectraview.errors import InputError
from spectraview.gui.browse.filtering import parse_filter
from spectraview.model.spectrum import Precursor, SpectrumInfo

INFO = SpectrumInfo(scan=193, retention_time=90, precursors=(Precursor(474.2353, 3),), title="Abc")


def listed(user):
    model = user.window.spectra.model
    return [int(model.index(row, 0).data()) for row in range(model.rowCount())]


def test_clicks_and_arrow_keys_select_spectra(example):
    example.press("Down", "Down", "Up")
    assert example.scan == 10
    example.click(example.window.spectra.view, 4)
    assert example.window.canvas.figure.annotation.spectrum.info.scan == 28


def test_a_heading_sorts_and_the_selection_stays(example):
    view = example.window.spectra.view
    header = view.horizontalHeader()
    at = QPoint(header.sectionViewportPosition(2) + 20, 8)
    orders = []
    for _ in range(3):
        QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=at)
        orders.append(listed(example))
        assert orders[-1][view.currentIndex().row()] == example.scan == 4
    assert orders[0][:3] == [10, 28, 16]
    assert orders[1] == orders[0][::-1]
    assert orders[2] == sorted(orders[0])


def test_the_filter_narrows_the_list_and_enter_goes_to_its_first_row(example):
    example.press("Ctrl+F")
    example.type("mz=580-601")
    example.press("Return")
    assert listed(example) == [22, 58]
    assert example.scan == 22
    assert example.window.spectra.count.text() == "2 of 66 spectra"


@pytest.mark.parametrize(
    ("text", "passes"),
    [
        ("474.24", True), ("474,2", True), ("474.25", False), ("M/Z = 470-480 z>2", True),
        ("z>3", False), ("z>=3", True), ("rt<1.5", False), ("rt<=1.5", True), ("aBC", True),
        ("19", True), ("peptide", True), ("abc xyz", False), ("peaks>0", False),
    ],
)  # fmt: skip
def test_filter_words(text, passes):
    assert all(test(INFO) for test in parse_filter(text, lambda _: "PEPTIDEK")) == passes


@given(st.text("zrtm/<>=-.,0123456789 ٣", max_size=12))
def test_any_filter_is_understood_or_refused(text):
    try:
        tests = parse_filter(text, lambda _: "")
    except InputError as error:
        assert "needs a number" in str(error)
    else:
        assert {test(INFO) for test in tests} <= {True, False}


def test_go_to_a_scan_even_one_that_is_not_listed(example):
    for scan in (40, 41):
        example.press("Ctrl+G")
        example.type(str(scan))
        example.press("Return")
        assert example.scan == scan
    example.press("Down")
    assert example.scan == 46


def test_a_missing_scan_names_the_nearest(example):
    example.press("Ctrl+G")
    example.type("900")
    example.press("Return")
    assert "the nearest is 66" in example.complaints[0]
    assert example.scan == 4


def test_a_copied_usi_leads_back_to_its_spectrum_and_peptide(example):
    example.press("Down", "E")
    example.type("ASIASSFR")
    example.press("Return", "Ctrl+U", "Ctrl+Del", "Down")
    assert QApplication.clipboard().text() == "mzspec:USI000000:simulated_run:scan:10:ASIASSFR/2"
    example.press("Ctrl+V")
    assert (example.scan, example.annotated) == (10, ["ASIASSFR/2"])


def test_a_click_on_the_chromatogram_goes_to_that_time(example):
    plot = example.window.chromatogram
    at = plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(634 / 60, 0.5)))
    QTest.mouseClick(plot.viewport(), Qt.MouseButton.LeftButton, pos=at)
    example.settle()
    assert example.scan == 22
    assert plot.marker.value() == pytest.approx(634.5 / 60)
    assert listed(example)[example.window.spectra.view.currentIndex().row()] == 22


def test_a_title_stays_text_in_its_tooltip(user, peaks_file):
    user.open(peaks_file)
    tip = user.window.spectra.model.index(0, 4).data(Qt.ItemDataRole.ToolTipRole)
    assert "&lt;b&gt;7" in tip
