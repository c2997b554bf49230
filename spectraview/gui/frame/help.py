"""The shortcut sheet and the About box."""

from __future__ import annotations

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QMenu,
    QMessageBox,
    QTreeWidget,
    QTreeWidgetItem,
)

from spectraview.gui.shell import Shell
from spectraview.gui.widgets import column, named
from spectraview.version import __version__

# What no menu lists.
_GESTURES = {
    "Spectrum list": (
        ("Previous or next spectrum", "↑  ↓"),
        ("Sort; a third click restores the file's order", "Click a heading"),
    ),
    "Sequence editor": (
        ("Complete a modification's name", "["),
        ("Undo or redo", "Ctrl+Z, Ctrl+Shift+Z"),
        ("Back to the list", "Enter, Esc"),
    ),
    "Spectrum": (
        ("Zoom", "Wheel, drag a box, +  −"),
        ("Pan", "Shift+drag, ←  →"),
        ("Magnify small peaks", "Ctrl+wheel, Shift+↑  ↓"),
        ("Reset the zoom", "Double-click, Home"),
        ("Previous or next peak", ",  ."),
        ("Move a label", "Drag it"),
    ),
    "Candidates": (("Select a second candidate, to join the two", "Ctrl+click"),),
    "MS1": (("Make an envelope the second precursor, or stop it being that", "Click"),),
}


def shortcuts(shell: Shell) -> dict[str, list[tuple[str, str]]]:
    """What can be done and with which key, by menu."""
    found = {name: list(_keys(menu)) for name, menu in shell.menus.items()}
    return {name: keys for name, keys in found.items() if keys} | {
        name: list(gestures) for name, gestures in _GESTURES.items()
    }


def _keys(menu: QMenu, prefix: str = "") -> Iterator[tuple[str, str]]:
    inner = {child.menuAction(): child for child in menu.findChildren(QMenu)}
    for action in menu.actions():
        if action in inner:
            yield from _keys(inner[action], f"{action.iconText()}: ")
        elif key := action.shortcut().toString(QKeySequence.SequenceFormat.NativeText):
            yield prefix + action.iconText(), key


class ShortcutSheet(QDialog):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.setWindowTitle("Keyboard shortcuts")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.search = named(QLineEdit(placeholderText="Find"), "Find a shortcut")
        self.tree = QTreeWidget(columnCount=2)
        self.tree.setHeaderHidden(True)
        self.tree.setAlternatingRowColors(True)
        self.tree.setAccessibleName("Shortcuts")
        self.tree.setColumnWidth(0, 430)
        self._shortcuts = shortcuts(shell)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(self.search, self.tree, buttons, margin=12, spacing=8))
        self.resize(660, 600)
        self.search.textChanged.connect(self._fill)
        self._fill("")

    def _fill(self, wanted: str) -> None:
        self.tree.clear()
        bold = self.font()
        bold.setBold(True)
        for name, keys in self._shortcuts.items():
            if found := [one for one in keys if wanted.lower() in " ".join((name, *one)).lower()]:
                group = QTreeWidgetItem(self.tree, [name])
                group.setFont(0, bold)
                group.addChildren([QTreeWidgetItem(list(one)) for one in found])
        self.tree.expandAll()


def add_help(shell: Shell) -> None:
    shell.add_action("Help", "&Keyboard shortcuts", "F1", lambda: ShortcutSheet(shell).show())
    shell.add_action("Help", "&About SpectraView", "Shift+F1", lambda: _about(shell))


def _about(shell: Shell) -> None:
    box = QMessageBox(shell)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("About SpectraView")
    box.setIconPixmap(shell.windowIcon().pixmap(64, 64))
    box.setText(f"<b>SpectraView {__version__}</b>")
    box.setInformativeText(
        "View, identify and validate tandem mass spectra, co-fragmented peptides included.\n\n"
        "MIT licence. Built on Qt, pyqtgraph, NumPy, Numba, Pyteomics and Unimod."
    )
    box.open()
