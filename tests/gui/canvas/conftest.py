import pytest

from spectraview.gui.canvas.canvas import SpectrumCanvas
from tests.figure.drawing import PAIR, figure


@pytest.fixture
def canvas(qtbot):
    canvas = SpectrumCanvas()
    qtbot.addWidget(canvas)
    canvas.resize(900, 480)
    canvas.set_figure(figure(PAIR))
    canvas.show()
    qtbot.waitExposed(canvas)
    return canvas
