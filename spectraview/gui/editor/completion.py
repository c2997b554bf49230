"""Completes the name of a modification inside [ ]."""

from __future__ import annotations

import re

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCompleter, QLineEdit

from spectraview.chem import unimod
from spectraview.chem.modifications import COMMON
from spectraview.gui.widgets import signed

_MOST = 40
_GAP = "   "


def suggestions(start: str, residue: str) -> list[tuple[str, float]]:
    """Names and masses: common ones first, then Unimod's for this residue, then the rest."""
    start = start.lower()
    found = {mod.name: mod.mass for mod in COMMON if mod.name.lower().startswith(start)}
    if len(start) >= 2:  # the catalogue is only read for those who need it
        entries = [entry for entry in unimod.entries() if start in entry.name.lower()]
        entries.sort(
            key=lambda entry: (
                not entry.name.lower().startswith(start),
                all(site.residue != residue for site in entry.sites),
                len(entry.name),
            )
        )
        found |= {entry.name: entry.mass for entry in entries}
    return list(found.items())[:_MOST]


class ModificationCompleter(QCompleter):
    completed = Signal()

    def __init__(self, field: QLineEdit) -> None:
        super().__init__(field)
        self._field = field
        self._names = QStringListModel(self)
        self.setModel(self._names)
        self.setWidget(field)
        self.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.activated[QModelIndex].connect(self._insert)  # type: ignore[index]

    @property
    def offering(self) -> bool:
        return bool((popup := self.popup()) and popup.isVisible())

    def offer(self) -> None:
        popup, found = self.popup(), self._open_bracket()
        names = suggestions(found[2], found[1].upper()) if found else []
        if popup is None or not names:
            if popup:
                popup.hide()
            return
        self._names.setStringList([f"{name}{_GAP}{signed(mass, 4)}" for name, mass in names])
        place = self._field.inputMethodQuery(Qt.InputMethodQuery.ImCursorRectangle)
        place.setWidth(popup.sizeHintForColumn(0) + 30)
        self.complete(place.adjusted(0, 0, 0, 4))
        popup.setCurrentIndex(self.completionModel().index(0, 0))

    def _open_bracket(self) -> re.Match[str] | None:
        before = self._field.text()[: self._field.cursorPosition()]
        return re.search(r"([A-Za-z]?)\[((?![+-])[^\[\]]*)$", before)

    def _insert(self, chosen: QModelIndex) -> None:
        if found := self._open_bracket():
            text = self._field.text()
            rest = re.sub(r"^[^\[\]]*\]", "", text[found.end() :])
            start = f"{text[: found.start(2)]}{chosen.data().partition(_GAP)[0]}]"
            if not text[: found.start(2) - 1].strip() and not rest.startswith(("-", "[")):
                start += "-"  # an N-terminal modification
            self._field.setText(start + rest)
            self._field.setCursorPosition(len(start))
            self.completed.emit()
