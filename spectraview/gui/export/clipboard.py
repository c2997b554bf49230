"""A figure on the clipboard."""

from __future__ import annotations

import atexit

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication
from shiboken6 import isValid

from spectraview.figure.content import Figure, View
from spectraview.figure.export import page_image, page_layout, render
from spectraview.figure.style import Style


def copy_figure(figure: Figure, style: Style, view: View | None = None) -> None:
    """As an image, and as SVG for the programs that can take a drawing."""
    content = QMimeData()
    content.setImageData(page_image(page_layout(figure, style, view), style))
    content.setData("image/svg+xml", render(figure, "svg", style, view))
    QGuiApplication.clipboard().setMimeData(content)
    atexit.unregister(_hand_over)
    atexit.register(_hand_over, content)


def _hand_over(content: QMimeData) -> None:
    """Qt would free our object after Python has ended, and crash. Give it a plain image instead."""
    if isValid(content) and QGuiApplication.instance():  # invalid once anything else was copied
        QGuiApplication.clipboard().setImage(content.imageData())
