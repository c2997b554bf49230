"""The ruler on the canvas: the drag, the measured steps, and a selected peak's complement."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QApplication

from spectraview.engine.inspection.ruler import Complement
from spectraview.gui import theme
from spectraview.gui.canvas.canvas import SpectrumCanvas
from spectraview.gui.canvas.tool import CanvasPoint, CanvasTool

_LINES_DOWN = 2.6  # where the ruler runs, in lines of text below the top of the plot


class Mark(NamedTuple):
    mz: float
    intensity: float


class Span(NamedTuple):
    low: Mark
    high: Mark
    label: str


class RulerTool(CanvasTool):
    """Takes a drag that starts on a peak, while it is `active` or with Ctrl held."""

    def __init__(
        self,
        canvas: SpectrumCanvas,
        dragged: Callable[[Mark, Mark], None],
        measured: Callable[[Mark, Mark], None],
    ) -> None:
        self.active = False
        self.spans: list[Span] = []
        self.live: Span | None = None
        self.complement: Complement | None = None
        self._canvas, self._dragged, self._measured = canvas, dragged, measured
        self._start: Mark | None = None
        self._start_peak: int | None = None

    def mark(self, peak: int | None) -> Mark | None:
        if peak is None or not (figure := self._canvas.figure):
            return None
        spectrum = figure.annotation.spectrum
        return Mark(float(spectrum.mz[peak]), float(spectrum.intensity[peak]))

    def press(self, point: CanvasPoint) -> bool:
        wanted = self.active or point.modifiers & Qt.KeyboardModifier.ControlModifier
        pans = point.modifiers & Qt.KeyboardModifier.ShiftModifier
        self._start = self.mark(point.peak) if wanted and not pans else None
        self._start_peak = point.peak
        return self._start is not None

    def drag(self, point: CanvasPoint) -> None:
        if self._start:
            low, high = sorted((self._start, self.mark(point.peak) or Mark(point.mz, 0.0)))
            if not self.live or self.live[:2] != (low, high):
                self.live = Span(low, high, f"{high.mz - low.mz:.3f}")
                if point.peak is not None:
                    self._dragged(low, high)

    def release(self, point: CanvasPoint) -> None:
        start, end, self.live = self._start, self.mark(point.peak), None
        if point.peak == self._start_peak:
            self._canvas.select_peak(point.peak)
        elif start and end:
            self._measured(start, end)

    def paint(self, painter: QPainter, canvas: SpectrumCanvas) -> None:
        area, line = canvas.plot_rect(), painter.fontMetrics().height()
        painter.setClipRect(area)
        level = area.top() + _LINES_DOWN * line
        for span in self.spans:
            self._paint_span(painter, span, level)
        if self.live:
            self._paint_span(painter, self.live, level + 1.6 * line)
        if self.complement:
            self._paint_complement(painter, self.complement, area.top() + 0.7 * line)

    def _paint_span(self, painter: QPainter, span: Span, level: float) -> None:
        left, right = (self._canvas.to_pixel(*mark) for mark in span[:2])
        area = self._canvas.plot_rect()
        if right.x() < area.left() or left.x() > area.right():
            return
        painter.setPen(QPen(theme.ink(), 1, Qt.PenStyle.DotLine))
        for tip in (left, right):
            clear = tip.y() - 1.5 * painter.fontMetrics().height()  # of the peak's own label
            painter.drawLine(QPointF(tip.x(), max(clear, level)), QPointF(tip.x(), level))
        painter.setPen(QPen(theme.ink(), 1.3))
        painter.drawLine(QPointF(left.x(), level), QPointF(right.x(), level))
        for tip in (left, right):
            painter.drawLine(QPointF(tip.x(), level - 4), QPointF(tip.x(), level + 4))
        room = 400.0 if span is self.live else right.x() - left.x()
        text = painter.fontMetrics().elidedText(span.label, Qt.TextElideMode.ElideRight, int(room))
        above = level - 0.7 * painter.fontMetrics().height()
        self._write(painter, text, QPointF((left.x() + right.x()) / 2, above), theme.ink())

    def _paint_complement(self, painter: QPainter, one: Complement, level: float) -> None:
        area, x = self._canvas.plot_rect(), self._canvas.to_pixel(one.mz, 0).x()
        colour = theme.muted() if one.peak is None else theme.ink()
        foot = self._canvas.to_pixel(*(self.mark(one.peak) or Mark(one.mz, 0.0))).y()
        painter.setPen(QPen(colour, 1, Qt.PenStyle.DashLine))
        painter.drawLine(QPointF(x, level), QPointF(x, foot))
        text = f"complement {one.mz:.3f}" + f" ({one.charge}+)" * (one.charge > 1)
        text += f" for precursor {one.precursor_mz:.3f}" + ", no peak" * (one.peak is None)
        text = f"← {text}" if x < area.left() else f"{text} →" if x > area.right() else text
        self._write(painter, text, QPointF(x, level), colour)

    def _write(self, painter: QPainter, text: str, at: QPointF, colour: QColor) -> None:
        """Centred on a point, but moved into the plot, on a patch that hides what lies behind."""
        area, metrics = self._canvas.plot_rect(), painter.fontMetrics()
        box = QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.height())
        box.moveCenter(at)
        box.moveLeft(max(area.left() + 2, min(box.left(), area.right() - box.width())))
        painter.fillRect(box, theme.faded(QApplication.palette().base().color(), 0.85))
        painter.setPen(colour)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
