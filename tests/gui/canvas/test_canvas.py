import json
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QPalette
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QColorDialog, QMenu

from spectraview.figure.content import Mirror, View
from spectraview.figure.export import render
from spectraview.figure.layout import whole_view
from spectraview.figure.style import Style
from spectraview.gui.canvas.overlay import card_rows
from spectraview.gui.canvas.tool import CanvasTool
from tests.figure.drawing import PAIR, figure, labels, lay_out
from tests.gui.canvas.mouse import LEFT, NO_KEY, drag, middle, move, on_peak, wheel

Y1, B2, Y4 = 147.1128, 227.1026, 504.2664


def selected_mz(canvas):
    return canvas.figure.annotation.spectrum.mz[canvas.selected_peak]


def choose(canvas, at, text):
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, at)
    QApplication.sendEvent(canvas.viewport(), event)
    menu = next(menu for menu in canvas.findChildren(QMenu) if menu.isVisible())
    action = next(action for action in menu.actions() if action.text().replace("&", "") == text)
    QTest.mouseClick(menu, LEFT, NO_KEY, menu.actionGeometry(action).center())


def test_the_wheel_zooms_about_the_pointer_and_back_to_the_whole(canvas):
    at = on_peak(canvas, Y4)
    wheel(canvas, at, 5)
    assert canvas.view.high - canvas.view.low < 250
    assert abs(on_peak(canvas, Y4).x() - at.x()) <= 2
    wheel(canvas, at, -30)
    assert canvas.view is None


def test_a_flat_drag_zooms_to_its_range_and_a_double_click_resets(canvas):
    start, end = (canvas.to_pixel(mz, 900).toPoint() for mz in (290, 200))
    drag(canvas, start - QPoint(0, 50), end - QPoint(0, 45))
    assert canvas.view == pytest.approx((200, 290, 1), abs=1)
    QTest.mouseDClick(canvas.viewport(), LEFT, NO_KEY, start)
    assert canvas.view is None


def test_a_double_click_on_a_peak_does_not_select_it(canvas):
    at = on_peak(canvas, 504.2664)
    QTest.mouseClick(canvas.viewport(), LEFT, NO_KEY, at)  # a real double click begins as one
    assert canvas.selected_peak is not None
    QTest.mouseDClick(canvas.viewport(), LEFT, NO_KEY, at)
    assert canvas.selected_peak is None


def test_a_tall_box_also_sets_the_top_of_the_intensity_axis(canvas):
    drag(canvas, canvas.to_pixel(440, 500).toPoint(), canvas.to_pixel(560, 10).toPoint())
    assert canvas.view.gain == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize(
    ("button", "modifier"), [(Qt.MiddleButton, NO_KEY), (LEFT, Qt.ShiftModifier)]
)
def test_a_pan_follows_the_pointer_and_stops_at_the_edge(canvas, button, modifier):
    canvas.set_view(View(400, 600))
    start = on_peak(canvas, Y4)
    drag(canvas, start, start + QPoint(100, 0), button, modifier)
    assert on_peak(canvas, Y4).x() == start.x() + 100
    canvas.pan(-50)
    assert canvas.view[:2] == pytest.approx([whole_view(canvas.figure).low + n for n in (0, 200)])


def test_keys_zoom_pan_magnify_and_reset(canvas):
    QTest.keyClicks(canvas, "+++-")
    zoomed = canvas.view
    QTest.keyClick(canvas, Qt.Key_Right)
    QTest.keyClick(canvas, Qt.Key_Up, Qt.ShiftModifier)
    assert canvas.view.low > zoomed.low and canvas.view.gain > 1
    QTest.keyClick(canvas, Qt.Key_Home)
    assert canvas.view is None


def test_zoom_has_a_limit(canvas):
    wheel(canvas, on_peak(canvas, Y4), 200)
    assert canvas.view.high - canvas.view.low == pytest.approx(0.02)
    assert canvas.view.low == pytest.approx(Y4, abs=1)


def test_a_zoomed_frame_equals_a_fresh_one(canvas):
    canvas.magnify(30)
    canvas.grab()
    canvas.set_view(View(300, 500))
    zoomed = canvas.grab().toImage()
    canvas.set_figure(canvas.figure)
    assert canvas.grab().toImage() == zoomed


def test_hover_gives_mz_intensity_and_every_explanation(canvas):
    before = canvas.grab().toImage()
    move(canvas, on_peak(canvas, Y1))
    peak, first, second = (
        p.plain for p, _ in card_rows(canvas.figure_layout, canvas.target, Style())
    )
    assert peak == "m/z 147.1128, intensity 1,600 (100%)"
    assert first.startswith("y1") and first.endswith("ppm, PEPTIDEK") and second.endswith("SAMPLEK")
    assert canvas.grab().toImage() != before


def test_hover_on_the_lower_half_reads_the_lower_spectrum(canvas):
    canvas.set_figure(replace(canvas.figure, mirror=Mirror(figure("AAGGR/2").annotation)))
    move(canvas, middle(labels(canvas.figure_layout, 1)["y1"].rect))
    assert "175.1190" in card_rows(canvas.figure_layout, canvas.target, Style())[0][0].plain
    assert canvas.highlighted == ()


def test_a_click_selects_a_peak_and_keys_step_from_it(canvas, qtbot):
    with qtbot.waitSignal(canvas.peak_selected):
        QTest.mouseClick(canvas.viewport(), LEFT, NO_KEY, on_peak(canvas, B2))
    assert selected_mz(canvas) == pytest.approx(B2, abs=1e-3)
    first = canvas.selected_peak
    QTest.keyClicks(canvas, "..,")
    assert canvas.selected_peak == first + 1
    QTest.keyClick(canvas, Qt.Key_Escape)
    assert canvas.selected_peak is None


def test_another_sequence_keeps_zoom_and_selection_and_another_spectrum_does_not(canvas):
    canvas.set_view(View(200, 300))
    canvas.step_peak(1)
    mz = selected_mz(canvas)
    canvas.set_figure(replace(canvas.figure, caption="again"))
    assert (canvas.view, selected_mz(canvas)) == (View(200, 300), mz)
    canvas.set_figure(figure(PAIR, info={"index": 1}))
    assert (canvas.view, canvas.selected_peak) == (None, None)


def test_a_moved_and_recoloured_label_survives_another_spectrum_and_is_exported(canvas):
    stored = {}
    canvas.label_edited.connect(lambda key, edit: stored.update({key: json.dumps(edit)}))
    canvas.set_figure(figure())
    start = middle(labels(canvas.figure_layout)["b2"].rect)
    drag(canvas, start, start + QPoint(30, -70))
    moved = labels(canvas.figure_layout)["b2"]
    assert (middle(moved.rect) - start - QPoint(30, -70)).manhattanLength() <= 1
    choose(canvas, middle(moved.rect), "Label colour…")
    dialog = canvas.findChild(QColorDialog)
    dialog.setCurrentColor(QColor("#123456"))
    dialog.accept()

    canvas.set_figure(figure("SAMPLER/2", info={"index": 1}))
    canvas.set_figure(figure(edits={key: json.loads(edit) for key, edit in stored.items()}))
    assert labels(canvas.figure_layout)["b2"].rect == moved.rect
    assert labels(lay_out(canvas.figure))["b2"].offset == pytest.approx(moved.offset)
    assert b"#123456" in render(canvas.figure, "svg", Style())


def test_a_hidden_label_comes_back_on_reset(canvas):
    at = middle(labels(canvas.figure_layout)["y7"].rect)
    choose(canvas, at, "Hide label")
    assert "y7" not in labels(canvas.figure_layout)
    choose(canvas, at, "Reset all labels")
    assert "y7" in labels(canvas.figure_layout)


def test_a_tool_takes_the_drag_and_draws_over_the_figure(canvas):
    class Tool(CanvasTool):
        def press(self, point):
            self.ends = [point.peak]
            return True

        def release(self, point):
            self.ends.append(point.peak)

        def paint(self, painter, canvas):
            painter.fillRect(canvas.plot_rect(), QColor("#ff00ff"))

    canvas.add_tool(tool := Tool())
    drag(canvas, on_peak(canvas, Y1), on_peak(canvas, Y4))
    assert canvas.figure.annotation.spectrum.mz[tool.ends] == pytest.approx([Y1, Y4], abs=1e-3)
    assert canvas.view is None
    assert canvas.grab().toImage().pixelColor(on_peak(canvas, Y4)).name() == "#ff00ff"


def test_a_dark_palette_gives_a_dark_figure(canvas):
    canvas.setPalette(QPalette(QColor("#222222"), QColor("#222222")))
    assert canvas.grab().toImage().pixelColor(2, 2).lightness() < 60


def test_with_no_figure_it_shows_a_message_and_ignores_input(canvas):
    canvas.set_figure(None)
    blank = canvas.grab().toImage()
    canvas.set_message("Choose a spectrum")
    drag(canvas, QPoint(100, 100), QPoint(300, 200))
    wheel(canvas, QPoint(100, 100), 1)
    QTest.keyClicks(canvas, "+.")
    assert (canvas.view, canvas.selected_peak) == (None, None)
    assert canvas.grab().toImage() != blank
