"""The canvas's context menu."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog, QMenu

from spectraview.figure.content import LabelEdit

if TYPE_CHECKING:
    from spectraview.gui.canvas.canvas import SpectrumCanvas


def context_menu(canvas: SpectrumCanvas, key: str | None) -> QMenu:
    """`key` names the label that was clicked. The canvas's own actions come last."""
    menu = QMenu(canvas)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    edits = canvas.figure.edits if canvas.figure else {}
    if key:
        menu.addAction("Label &colour…", lambda: _ask_colour(canvas, key))
        menu.addAction("&Hide label", lambda: canvas.edit_label(key, {"hidden": True}))
        menu.addAction("&Reset label", lambda: canvas.edit_label(key, None)).setEnabled(
            key in edits
        )
        menu.addSeparator()
    menu.addAction("Reset &all labels", canvas.reset_labels).setEnabled(bool(edits))
    menu.addSeparator()
    menu.addActions(canvas.actions())
    return menu


def _ask_colour(canvas: SpectrumCanvas, key: str) -> None:
    edit = LabelEdit.read(canvas.figure and canvas.figure.edits.get(key))
    dialog = QColorDialog(QColor(edit.colour or canvas.figure_style.colours.first), canvas)
    dialog.setWindowTitle("Label colour")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.colorSelected.connect(lambda colour: canvas.edit_label(key, {"colour": colour.name()}))
    dialog.open()
