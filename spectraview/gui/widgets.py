"""Small parts that several panels are made of."""

from __future__ import annotations

import html
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QLayout, QToolButton, QVBoxLayout, QWidget

from spectraview.gui import theme

W = TypeVar("W", bound=QWidget)


class Caption(QLabel):
    """One line of plain text that is cut short, rather than widening the window."""

    def __init__(self, text: str = "", colour: Callable[[], QColor] = theme.muted) -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText)
        self._colour = colour

    def say(self, text: str, colour: Callable[[], QColor] = theme.muted, tip: str = "") -> None:
        self._colour = colour
        self.setText(text)
        self.setToolTip(plain_tip(tip or text))
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, self.contentsRect().width() + 1
        )
        with QPainter(self) as painter:
            painter.setPen(self._colour())
            painter.drawText(self.contentsRect(), self.alignment(), shown)


def named(widget: W, name: str, tip: str = "") -> W:
    """With a name for screen readers and a tooltip."""
    widget.setAccessibleName(name)
    widget.setToolTip(tip)
    return widget


def flat_button(text: str, name: str = "", tip: str = "") -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setText(text)
    return named(button, name or text.strip(), tip)


def plain_tip(text: str) -> str:
    """A tooltip in which a user's `<b>` stays text."""
    return text and f"<qt>{html.escape(text)}</qt>".replace("\n", "<br>")


def signed(value: float, decimals: int) -> str:
    return f"{round(value, decimals) + 0.0:+.{decimals}f}".replace("-", "−")


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def row(*items: QWidget | QLayout | None, margin: int = 0, spacing: int = 6) -> QHBoxLayout:
    """Side by side. None is a gap that takes up spare room."""
    layout = QHBoxLayout()
    _fill(layout, items, margin, spacing)
    return layout


def column(*items: QWidget | QLayout | None, margin: int = 0, spacing: int = 4) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, items, margin, spacing)
    return layout


def _fill(
    layout: QHBoxLayout | QVBoxLayout,
    items: tuple[QWidget | QLayout | None, ...],
    margin: int,
    spacing: int,
) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
