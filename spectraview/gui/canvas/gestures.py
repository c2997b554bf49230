"""What a drag does when no tool takes it: zoom to a box, pan, or move a label."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtGui import QPainter

from spectraview.figure.content import View
from spectraview.figure.painter import paint
from spectraview.figure.shapes import Rect
from spectraview.gui.canvas.overlay import zoom_box
from spectraview.gui.canvas.picture import Picture
from spectraview.gui.canvas.pointing import Target
from spectraview.gui.canvas.tool import CanvasPoint, CanvasTool

if TYPE_CHECKING:
    from spectraview.gui.canvas.canvas import SpectrumCanvas

_NARROWEST_BOX = 4.0
_FLATTEST_BOX = 30.0  # a flatter drag chooses only an m/z range


class Gesture(CanvasTool):
    """Begins once the pointer has moved; a press and release on one spot is a click instead."""

    def __init__(self, canvas: SpectrumCanvas, picture: Picture, start: CanvasPoint) -> None:
        self._canvas, self._picture = canvas, picture
        self._layout = picture.layout
        self._start = picture.to_units(start.position)


class Pan(Gesture):
    def drag(self, point: CanvasPoint) -> None:
        scale, view = self._layout.panels[0].mz, self._canvas.view
        shift = scale.value(self._start[0]) - scale.value(self._picture.to_units(point.position)[0])
        self._canvas.set_view(View(scale.low + shift, scale.high + shift, view.gain if view else 1))


class BoxZoom(Gesture):
    """The box stands on the baseline. Its top, if one was drawn, becomes the top of the plot."""

    _box: Rect | None = None

    def drag(self, point: CanvasPoint) -> None:
        (x0, y0), (x1, y1) = self._start, self._picture.to_units(point.position)
        upper, lower = self._layout.panels[0].area, self._layout.panels[-1].area
        left, right = (min(max(x, upper.left), upper.right) for x in sorted((x0, x1)))
        tall = abs(y1 - y0) >= _FLATTEST_BOX and min(y0, y1) < upper.bottom - 2
        top = max(min(y0, y1), upper.top) if tall else upper.top
        self._box = Rect(left, top, right, lower.bottom)

    def release(self, point: CanvasPoint) -> None:
        box, panel = self._box, self._layout.panels[0]
        if not box or box.width < _NARROWEST_BOX:
            return
        low, high = panel.mz.value(box.left), panel.mz.value(box.right)
        spectrum = panel.annotation.spectrum
        tallest = spectrum.intensity[(spectrum.mz >= low) & (spectrum.mz <= high)].max(initial=0)
        gain = float(tallest) / panel.intensity.value(box.top) if box.top > panel.area.top else 1
        self._canvas.set_view(View(low, high, gain))

    def paint(self, painter: QPainter, canvas: SpectrumCanvas) -> None:
        if self._box:
            painter.scale(self._picture.scale, self._picture.scale)
            paint(painter, zoom_box(self._box, canvas.figure_style))


class LabelDrag(Gesture):
    """The other labels make way as it moves."""

    def __init__(
        self, canvas: SpectrumCanvas, picture: Picture, start: CanvasPoint, target: Target
    ) -> None:
        super().__init__(canvas, picture, start)
        assert target.label
        self._label, self._outwards = target.label, 1 if target.half else -1

    def drag(self, point: CanvasPoint) -> None:
        self._move(point, final=False)

    def release(self, point: CanvasPoint) -> None:
        self._move(point, final=True)

    def _move(self, point: CanvasPoint, final: bool) -> None:
        (x0, y0), (x1, y1) = self._start, self._picture.to_units(point.position)
        dx, dy = self._label.offset
        moved = {"dx": round(dx + x1 - x0, 1), "dy": round(dy + self._outwards * (y1 - y0), 1)}
        self._canvas.edit_label(self._label.key, moved, final)
