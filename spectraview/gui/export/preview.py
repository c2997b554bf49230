"""The page as it will be exported."""

from __future__ import annotations

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from spectraview.figure.layout import Layout
from spectraview.figure.painter import paint

_MARGIN = 10


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.page: Layout | None = None
        self.setAccessibleName("Preview")
        self.setMinimumSize(320, 220)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def set_page(self, page: Layout | None) -> None:
        self.page = page
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(780, 470)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().mid())
            if page := self.page:
                width, height = self.width() - 2 * _MARGIN, self.height() - 2 * _MARGIN
                scale = min(width / page.width, height / page.height)
                painter.translate(QRectF(self.rect()).center())
                painter.scale(scale, scale)
                painter.translate(-page.width / 2, -page.height / 2)
                painter.fillRect(QRectF(0, 0, page.width, page.height), QColor(page.paper))
                paint(painter, page.shapes)
