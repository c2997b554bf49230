import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from spectraview.figure.palette import Palette
from spectraview.figure.style import Style
from spectraview.gui.canvas.fragment_grid import grid_rows
from spectraview.gui.canvas.fragment_table import FragmentTable
from tests.figure.drawing import figure, labels
from tests.gui.canvas.mouse import LEFT, NO_KEY, middle, move, on_peak

Y4 = 504.2664


@pytest.fixture
def table(canvas, qtbot):
    table = FragmentTable()
    qtbot.addWidget(table)
    table.follow(canvas)
    table.resize(900, 300)
    table.show()
    qtbot.waitExposed(table)
    return table


def y4(canvas):
    return next(
        one for one in canvas.figure.annotation.explanations(1) if one.fragment.name == "y4"
    )


def tick(canvas):
    return next(tick for tick in canvas.figure_layout.ticks if y4(canvas) in tick.explanations)


def glowing(canvas, table):
    """Whether y4's tick, peak and cell are lit, judged by their pixels."""
    cell = table.visualRect(table.grid.find(y4(canvas)))
    picture, grid = canvas.picture, table.viewport().grab().toImage()
    image, corner = canvas.grab().toImage(), tick(canvas).rect
    assert picture.scale == 1
    pixels = (
        image.pixelColor(round(corner.left) + 3, round(corner.top) + 10),
        image.pixelColor(on_peak(canvas, Y4).x() - 2, round(canvas.to_pixel(Y4, 800).y())),
        grid.pixelColor(cell.left() + 2, cell.top() + 2),
    )
    return [pixel.name().upper() == Palette(Style()).glow for pixel in pixels]


@pytest.mark.parametrize("where", ["tick", "peak", "cell"])
def test_pointing_at_one_of_tick_peak_and_cell_lights_all_three(canvas, table, where):
    assert glowing(canvas, table) == [False] * 3
    if where == "cell":
        move(table, table.visualRect(table.grid.find(y4(canvas))).center())
    else:
        move(canvas, middle(tick(canvas).rect) if where == "tick" else on_peak(canvas, Y4))
    assert glowing(canvas, table) == [True] * 3


def test_a_click_or_a_key_in_the_table_selects_the_peak(canvas, table):
    cell = table.visualRect(table.grid.find(y4(canvas))).center()
    QTest.mouseClick(table.viewport(), LEFT, NO_KEY, cell)
    assert canvas.selected_peak == y4(canvas).peak
    QTest.keyClick(table, Qt.Key_Right)
    assert canvas.figure.annotation.by_peak[canvas.selected_peak][0].fragment.name == "y3"


def test_losses_have_the_same_mz_in_table_and_plot(canvas, table, qtbot):
    canvas.set_figure(figure("PEPTIDEK/3", [(187.0895, 5), (209.0921, 5), (373.1718, 5)]))
    qtbot.waitUntil(lambda: table.grid.annotation is canvas.figure.annotation)
    for name, mz in (("b2−H2O", "209.0921"), ("y3−H2O", "373.1718"), ("y32+−H2O", "187.0895")):
        explanation = canvas.figure.annotation.by_peak[labels(canvas.figure_layout)[name].peak][0]
        assert table.grid.find(explanation).data() == mz


def test_every_explanation_has_a_cell():
    peaks = [
        (126.1277, 9),
        (70.0651, 5),
        (147.1128, 9),
        (148.1161, 1),
        (579.3162, 5),
        (129.1022, 5),
    ]
    annotation = figure("[TMT6plex]-PEPTIDEK/2+SAMPLEK/2", peaks).annotation
    cells = [cell for row in grid_rows(annotation) for cell in row.cells.values()]
    assert sorted(one for cell in cells for one in cell.found) == sorted(annotation.explanations())
    assert {one.fragment.kind for one in annotation.explanations()} >= {
        "reporter",
        "precursor",
        "y",
    }


def test_a_table_that_was_hidden_catches_up(canvas, table, qtbot):
    table.hide()
    canvas.set_figure(figure("ELVISK/2"))
    table.show()
    assert table.model().columnCount() == 6
    canvas.set_figure(None)
    qtbot.waitUntil(lambda: table.model().rowCount() == 0)


def test_a_cell_of_the_last_spectrum_selects_no_peak_of_the_next(canvas, table):
    index = table.grid.find(y4(canvas))
    canvas.set_figure(figure("ELVISLIVESK/2", info={"index": 1}))
    table.setCurrentIndex(index)
    assert (canvas.selected_peak, canvas.highlighted) == (None, ())


def test_a_column_is_just_as_wide_as_its_cells_need(canvas, table, qtbot):
    canvas.set_figure(figure("PEPT[Phospho][Formula:C12H20O2]IDEK/2"))
    qtbot.waitUntil(lambda: table.grid.annotation is canvas.figure.annotation)
    measure = table.fontMetrics().horizontalAdvance
    assert table.columnWidth(3) > measure(table.grid.index(0, 3).data()) > table.columnWidth(0)
