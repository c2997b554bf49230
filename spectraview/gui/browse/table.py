"""One run's spectra as rows, filtered and sorted."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from spectraview.gui import theme
from spectraview.gui.browse.filtering import FIELDS, Test
from spectraview.gui.widgets import plain_tip
from spectraview.model.run import Run
from spectraview.model.spectrum import SpectrumInfo

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
# Heading, tooltip, and the field with its format.
_COLUMNS = (
    ("Scan", "Scan number, or the position in a file that has none", "scan", "d"),
    ("RT", "Retention time in minutes", "rt", ".2f"),
    ("m/z", "Precursor m/z, as recorded", "mz", ".4f"),
    ("z", "Precursor charge, as recorded", "z", "d"),
    ("Peptide", "What has been identified or typed, or else the title", "", ""),
)
_TOP = QModelIndex()


class SpectrumTable(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.run: Run | None = None
        self.describers: list[Callable[[Run, int], str]] = []
        self._rows: list[int] = []
        self._seen = 0
        self._tests: Sequence[Test] = ()
        self._order = (-1, False)  # column, descending; -1 is the file's order

    def set_run(self, run: Run | None) -> None:
        self.run = run
        self._rebuild()

    def set_tests(self, tests: Sequence[Test]) -> None:
        self._tests = tests
        self._rebuild()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order == Qt.SortOrder.DescendingOrder)
        self._rebuild()

    def grow(self, complete: bool) -> None:
        """New rows go to the end, so that none moves under the pointer until the list is whole."""
        if complete and self._order[0] >= 0:
            self._rebuild()
        elif new := [info.index for info in self._unseen()]:
            self.beginInsertRows(_TOP, len(self._rows), len(self._rows) + len(new) - 1)
            self._rows += new
            self.endInsertRows()

    def position(self, row: int) -> int:
        return self._rows[row]

    def row_near(self, position: int) -> int:
        """The spectrum's row or, if it has none, that of the last one before it in the file."""
        if self._order[0] < 0:
            return max(bisect_right(self._rows, position) - 1, 0)
        with suppress(ValueError):
            return self._rows.index(position)
        return 0

    def describe(self, info: SpectrumInfo) -> str:
        for describer in self.describers:
            if self.run is not None and (text := describer(self.run, info.index)):
                return text
        return " + ".join(info.sequences) or info.title

    def rowCount(self, parent: Index = _TOP) -> int:
        return len(self._rows)

    def columnCount(self, parent: Index = _TOP) -> int:
        return len(_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal or role not in (0, _Role.ToolTipRole):
            return None
        return _COLUMNS[section][role == _Role.ToolTipRole]

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in _ANSWERED or self.run is None:
            return None
        info = self.run.infos[self._rows[index.row()]]
        _, _, field, form = _COLUMNS[index.column()]
        if role == _DISPLAY:
            if not field:
                return self.describe(info)
            if field == "mz" and info.ms_level == 1:
                return "MS1"
            value = FIELDS[field](info)
            return "" if value is None else format(value, form)
        if role == _ALIGNMENT:
            return _RIGHT if field else None
        if role == _FOREGROUND:
            only_title = not field and self.describe(info) == info.title
            return theme.muted() if info.ms_level == 1 or only_title else None
        kind = f"MS{info.ms_level} {info.activation} {info.analyzer}"
        lines = (self.describe(info), info.title, info.native_id, kind)
        return plain_tip("\n".join(dict.fromkeys(filter(None, lines))))

    def _unseen(self) -> list[SpectrumInfo]:
        infos = [] if self.run is None else self.run.infos[self._seen :]
        self._seen += len(infos)
        for test in self._tests:
            infos = list(filter(test, infos))
        return infos

    def _rebuild(self) -> None:
        self.beginResetModel()
        self._seen = 0
        infos = self._unseen()
        self._rows = [info.index for info in infos]
        column, descending = self._order
        if column >= 0:  # rows with no value come last either way
            field = _COLUMNS[column][2]
            key: Callable[[SpectrumInfo], Any] = FIELDS[field] if field else self.describe
            values = {info.index: key(info) for info in infos}
            known = [row for row in self._rows if values[row] not in (None, "")]
            unknown = [row for row in self._rows if values[row] in (None, "")]
            self._rows = sorted(known, key=values.__getitem__, reverse=descending) + unknown
        self.endResetModel()


# A view asks for seven roles of every cell that it draws: plain numbers compare fastest.
_DISPLAY, _ALIGNMENT, _FOREGROUND = map(
    int, (_Role.DisplayRole, _Role.TextAlignmentRole, _Role.ForegroundRole)
)
_ANSWERED = {_DISPLAY, _ALIGNMENT, _FOREGROUND, int(_Role.ToolTipRole)}
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
