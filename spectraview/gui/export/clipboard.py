"""A figure on the clipboard."""

from __future__ import annotations

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from spectraview.figure.content import Figure, View
from spectraview.figure.export import page_image, page_layout, render
from spectraview.figure.style import Style


def copy_figure(figure: Figure, style: Style, view: View | None = None) -> None:
    """As an image, and as SVG for the programs that can take a drawing."""
    content = QMimeData()
    content.setImageData(page_image(page_layout(figure, style, view), style))
    content.setData("image/svg+xml", render(figure, "svg", style, view))
    QGuiApplication.clipboard().setMimeData(content)
