"""The pyqtgraph view under the canvas: it holds a figure, a style and the visible range."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from dataclasses import replace

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QResizeEvent
from PySide6.QtWidgets import QWidget

from spectraview.figure.content import Figure, View
from spectraview.figure.layout import Layout, opening_view, whole_view
from spectraview.figure.painter import to_qrect
from spectraview.figure.style import Style
from spectraview.gui.canvas.picture import Picture

_NARROWEST = 0.02  # m/z
_MOST_GAIN = 1000.0


class _Sheet(pg.GraphicsWidget):
    """One item for the whole figure: an item for each label would cost a frame's time."""

    def __init__(self, draw: Callable[[QPainter], None]) -> None:
        super().__init__()
        self._draw = draw

    def paint(self, painter: QPainter, *_: object) -> None:
        try:
            self._draw(painter)
        except Exception:  # one that gets through to Qt here can end the process
            sys.excepthook(*sys.exc_info())


class Surface(pg.GraphicsView):
    """Shows a figure at any zoom. It takes no input; `SpectrumCanvas` adds that."""

    view_changed = Signal()
    style_changed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        # pyqtgraph's constructor already sends events, which read these.
        self._figure: Figure | None = None
        self._picture: Picture | None = None
        self._style = Style()
        self._view: View | None = None
        self._message = ""
        super().__init__(parent, background=None)
        self.setCentralItem(_Sheet(self._draw))
        self._range = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0)
        self._range.disableAutoRange()
        self._range.hide()
        self.addItem(self._range)
        self.setMinimumSize(260, 170)

    @property
    def figure(self) -> Figure | None:
        return self._figure

    @property
    def figure_style(self) -> Style:
        """Dark if the widget's palette is."""
        dark = self.palette().base().color().lightness() < 128
        if dark != self._style.dark:
            self._style = replace(self._style, dark=dark)
        return self._style

    @property
    def view(self) -> View | None:
        """None until the user zooms, and after a reset."""
        return self._view

    @property
    def picture(self) -> Picture | None:
        if self._picture is None and self._figure:
            self._picture = Picture(self._figure, self.figure_style, self.size(), self._view)
        return self._picture

    @property
    def figure_layout(self) -> Layout | None:
        return self.picture.layout if self.picture else None

    def set_style(self, style: Style) -> None:
        self._style = style
        self._start_over()
        self.style_changed.emit()

    def set_message(self, text: str) -> None:
        """What to say while there is no figure."""
        self._message = text
        self.refresh()

    def set_view(self, view: View | None) -> None:
        """The view is kept within the spectrum, at its width where possible."""
        if view and self._figure:
            whole = whole_view(self._figure)
            self._range.setLimits(xMin=whole.low, xMax=whole.high, minXRange=_NARROWEST)
            self._range.setXRange(view.low, view.high)
            low, high = map(float, self._range.viewRange()[0])
            view = View(low, high, min(max(view.gain, 1.0), _MOST_GAIN))
            if all(map(math.isclose, view, opening_view(self._figure))):
                view = None
        if view != self._view:
            self._view = view if self._figure else None
            if self._picture:
                self._picture.look_at(self._view)
            self.refresh()
            self.view_changed.emit()

    def reset_view(self) -> None:
        self.set_view(None)

    def zoom(self, factor: float, centre: float | None = None) -> None:
        """Above 1 zooms in. The m/z at `centre` stays where it is."""
        low, high, gain = self._visible()
        centre = (low + high) / 2 if centre is None else min(max(centre, low), high)
        factor = min(factor, (high - low) / _NARROWEST)
        self.set_view(
            View(centre - (centre - low) / factor, centre + (high - centre) / factor, gain)
        )

    def pan(self, fraction: float) -> None:
        """By this share of the visible range; above 0 towards higher m/z."""
        low, high, gain = self._visible()
        self.set_view(View(low + fraction * (high - low), high + fraction * (high - low), gain))

    def magnify(self, factor: float) -> None:
        """Stretch the intensity axis, to see small peaks beside a tall one."""
        view = self._visible()
        self.set_view(view._replace(gain=view.gain * factor))

    def to_pixel(self, mz: float, intensity: float) -> QPointF:
        """In the upper spectrum. The point may lie outside `plot_rect`."""
        if not (picture := self.picture):
            return QPointF()
        panel = picture.layout.panels[0]
        point = QPointF(panel.mz.place(float(mz)), panel.intensity.place(float(intensity)))
        return point * picture.scale

    def plot_rect(self) -> QRectF:
        """The upper spectrum's panel, in pixels."""
        if not (picture := self.picture):
            return QRectF()
        area = to_qrect(picture.layout.panels[0].area)
        return QRectF(area.topLeft() * picture.scale, area.size() * picture.scale)

    def refresh(self) -> None:
        self.viewport().update()

    def sizeHint(self) -> QSize:
        return QSize(800, 480)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._picture = None
        super().resizeEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.set_style(self._style)
        super().changeEvent(event)

    def _show(self, figure: Figure | None) -> None:
        self._figure = figure
        self._start_over()

    def _start_over(self) -> None:
        self._picture = None
        self.refresh()

    def _visible(self) -> View:
        return self._view or (opening_view(self._figure) if self._figure else View(0, 1))

    def _draw(self, painter: QPainter) -> None:
        if picture := self.picture:
            painter.drawImage(0, 0, picture.image(self.devicePixelRatioF()))
            self._draw_over(painter, picture)
        else:
            painter.fillRect(self.rect(), self.palette().base())
            painter.setPen(self.palette().placeholderText().color())
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.rect().adjusted(24, 0, -24, 0), flags, self._message)

    def _draw_over(self, painter: QPainter, picture: Picture) -> None:
        """For what changes more often than the figure."""
