"""The seam through which anything takes a drag on the canvas and draws over it."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

if TYPE_CHECKING:
    from spectraview.gui.canvas.canvas import SpectrumCanvas


class CanvasPoint(NamedTuple):
    """Where the pointer is, in the terms of the upper spectrum."""

    mz: float
    intensity: float
    peak: int | None  # the nearest one, if any is within a few pixels
    position: QPointF  # in the canvas's pixels
    modifiers: Qt.KeyboardModifier


class CanvasTool:
    """Override what is needed. The canvas repaints after each of the first three."""

    def press(self, point: CanvasPoint) -> bool:
        """The left button went down on the plot. True takes the drag from the canvas."""
        return False

    def drag(self, point: CanvasPoint) -> None:
        """The pointer moved during a drag that this tool took."""

    def release(self, point: CanvasPoint) -> None:
        """The drag ended."""

    def paint(self, painter: QPainter, canvas: SpectrumCanvas) -> None:
        """Draw over the figure, in the canvas's pixels. It is not part of an export."""
