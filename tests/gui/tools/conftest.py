import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest


class Hands:
    """What the tools' tests do with the mouse and the editor."""

    def __init__(self, user):
        self.user = user
        self.canvas = user.window.canvas

    def write(self, text):
        self.user.press("E", "Ctrl+A")
        self.user.focus().insert(text[:-1])  # as if pasted: every key would draw the figure again
        self.user.type(text[-1])
        self.user.press("Return")

    def tip(self, mz):
        spectrum = self.canvas.figure.annotation.spectrum
        peak = np.abs(spectrum.mz - mz).argmin()
        return self.canvas.to_pixel(spectrum.mz[peak], 0.97 * spectrum.intensity[peak]).toPoint()

    def drag(self, start, end, modifier=Qt.KeyboardModifier.NoModifier):
        view, left = self.canvas.viewport(), Qt.MouseButton.LeftButton
        QTest.mousePress(view, left, modifier, self.tip(start))
        QTest.mouseMove(view, self.tip(end))
        self.user.settle()
        self.live = self.user.window.tools.ruler.tool.live
        QTest.mouseRelease(view, left, modifier, self.tip(end))
        self.user.settle()

    def click_peak(self, mz):
        QTest.mouseClick(self.canvas.viewport(), Qt.MouseButton.LeftButton, pos=self.tip(mz))
        self.user.settle()

    def push(self, button):
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)
        self.user.settle()

    @property
    def peptides(self):
        return [str(peptide) for peptide in self.user.window.bench.peptides.current]


@pytest.fixture
def hands(user):
    return Hands(user)


@pytest.fixture
def tools(window):
    return window.tools


@pytest.fixture
def mixture(user, data):
    """KADVEEEFLALR/3 and KISLEDIQAFEK/3, fragmented together."""
    user.open(data / "runs/human/hek293_a.mzML")
    user.select(scan=193)
