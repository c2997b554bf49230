"""Draw shapes with a QPainter, be it on the screen, an image, a PDF or an SVG."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import starmap

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath, QPen, QPolygonF

from spectraview.figure.fonts import font
from spectraview.figure.shapes import Face, Lines, Marks, Patch, Rect, Shape, Text

# Corners for a radius of 1, sized so that all symbols look equally heavy.
_CORNERS = {
    "triangle": ((0, -1.3), (1.2, 0.85), (-1.2, 0.85)),
    "square": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    "diamond": ((0, -1.35), (1.1, 0), (0, 1.35), (-1.1, 0)),
}
_SMOOTH = QPainter.RenderHint.Antialiasing


def to_qrect(rect: Rect) -> QRectF:
    return QRectF(rect.left, rect.top, rect.width, rect.height)


def paint(painter: QPainter, shapes: Iterable[Shape], pixel: float | None = None) -> None:
    """`pixel` is a device pixel's size in layout units; give it to keep upright lines crisp."""
    painter.save()
    painter.setRenderHints(_SMOOTH | QPainter.RenderHint.TextAntialiasing)
    hand = _Hand(painter, pixel)
    for shape in shapes:
        if isinstance(shape, Text):
            hand.text(shape)
        elif isinstance(shape, Lines):
            hand.lines(shape)
        elif isinstance(shape, Marks):
            hand.marks(shape)
        else:
            hand.patch(shape)
    painter.restore()


class _Hand:
    """Changes pen and font only when it must: each change costs time, and a group in an SVG."""

    def __init__(self, painter: QPainter, pixel: float | None) -> None:
        self._painter, self._pixel = painter, pixel
        self._fonts: dict[tuple[int, Face], QFont] = {}
        self._font: tuple[int, Face] | None = None
        self._ink = ""

    def text(self, text: Text) -> None:
        painter, x, y = self._painter, text.x, text.y
        if text.colour != self._ink:
            painter.setPen(QColor(text.colour))
            self._ink = text.colour
        if text.upright:
            level = painter.transform()
            painter.translate(x, y)
            painter.rotate(-90)
            x = y = 0.0
        for offset, (words, size, face, rise) in text.phrase.spans:
            if (size, face) != self._font:
                self._font = size, face
                if self._font not in self._fonts:
                    self._fonts[self._font] = font(size, face)
                painter.setFont(self._fonts[self._font])
            if words:
                painter.drawText(QPointF(x + offset, y - rise), words)
        if text.upright:
            painter.setTransform(level)

    def lines(self, lines: Lines) -> None:
        if not lines.segments:
            return
        painter, pixel, width = self._painter, self._pixel, lines.width
        if pixel and not lines.slanted:
            width = max(1, round(width / pixel)) * pixel
        pen = QPen(QColor(lines.colour), width, c=Qt.PenCapStyle.FlatCap)
        if lines.dotted:
            pen.setDashPattern([2.0, 2.0])
        painter.setPen(pen)
        self._ink = ""
        if pixel:  # Qt rasterises separate lines some thirty times faster than one path of them
            painter.setRenderHint(_SMOOTH, lines.slanted)
            painter.drawLines(list(starmap(QLineF, lines.segments)))
            painter.setRenderHint(_SMOOTH)
            return
        path = QPainterPath()
        for x0, y0, x1, y1 in lines.segments:
            path.moveTo(x0, y0)
            path.lineTo(x1, y1)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPath(path)

    def marks(self, marks: Marks) -> None:
        self._fill(marks.colour)
        radius = marks.radius
        if marks.symbol == "circle":
            for x, y in marks.points:
                self._painter.drawEllipse(QPointF(x, y), radius, radius)
            return
        outline = QPolygonF([QPointF(x * radius, y * radius) for x, y in _CORNERS[marks.symbol]])
        for x, y in marks.points:
            self._painter.drawPolygon(outline.translated(x, y))

    def patch(self, patch: Patch) -> None:
        self._fill(patch.colour)
        self._painter.drawRoundedRect(to_qrect(patch.rect), patch.radius, patch.radius)

    def _fill(self, colour: str) -> None:
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(QColor(colour))
        self._ink = ""
