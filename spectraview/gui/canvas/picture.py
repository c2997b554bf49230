"""The laid-out figure as pixels, kept so that a hover repaints nothing but its overlay."""

from __future__ import annotations

import math

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter

from spectraview.figure.content import Figure, View
from spectraview.figure.fonts import typesetter
from spectraview.figure.layout import SMALLEST, Composer, Layout
from spectraview.figure.painter import paint
from spectraview.figure.style import Style

_PLAIN_FONT = Style().font_size  # at this size a layout unit is one pixel
_OVERHANG = 4.5  # how far markers and tick labels reach above the plots
_LOW_CANVAS = 520  # layout units; under this, the spectrum needs the room more than the ladders


class Picture:
    """One figure in one style at one size. Only the view can change; all work waits until asked."""

    def __init__(self, figure: Figure, style: Style, size: QSize, view: View | None) -> None:
        width, height = max(size.width(), 1), max(size.height(), 1)
        # Pixels to a layout unit. A canvas that is too small for the font shrinks the font.
        self.scale = min(style.font_size / _PLAIN_FONT, width / SMALLEST[0], height / SMALLEST[1])
        self._figure, self._style, self._view = figure, style, view
        self._size = width, height
        self._composer: Composer | None = None
        self._layout: Layout | None = None
        self._image: QImage | None = None
        self._painted: Layout | None = None

    def look_at(self, view: View | None) -> None:
        self._view, self._layout = view, None

    @property
    def layout(self) -> Layout:
        if self._layout is None:
            width, height = (length / self.scale for length in self._size)
            self._composer = self._composer or Composer(
                self._figure, self._style, typesetter(), low_ladders=height < _LOW_CANVAS
            )
            self._layout = self._composer.lay_out(width, height, self._view)
        return self._layout

    def to_units(self, position: QPointF) -> tuple[float, float]:
        return position.x() / self.scale, position.y() / self.scale

    def along(self, position: QPointF) -> float:
        """How far along the m/z axis a position is, from 0 to 1, whatever the view."""
        body = (self._painted or self.layout).body
        return (position.x() / self.scale - body.left) / body.width

    def image(self, pixel_ratio: float) -> QImage:
        layout = self.layout
        if self._image is None or self._image.devicePixelRatio() != pixel_ratio:
            width, height = (math.ceil(length * pixel_ratio) for length in self._size)
            self._image = QImage(width, height, QImage.Format.Format_RGB32)
            self._image.setDevicePixelRatio(pixel_ratio)
            self._image.fill(QColor(layout.paper))
            self._painted = None
        if self._painted is not layout:
            with QPainter(self._image) as painter:
                painter.scale(self.scale, self.scale)
                if self._painted:  # the ladders stay as they are
                    top = layout.body.top - _OVERHANG
                    band = QRectF(0, top, layout.width, layout.body.bottom - top)
                    painter.fillRect(band, QColor(layout.paper))
                shapes = layout.plots if self._painted else layout.shapes
                paint(painter, shapes, 1 / (self.scale * pixel_ratio))
            self._painted = layout
        return self._image
