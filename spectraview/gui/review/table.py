"""The identifications that are listed, in the order in which they are judged."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from spectraview.gui import theme
from spectraview.gui.review import wording
from spectraview.gui.review.session import Session
from spectraview.gui.widgets import plain_tip
from spectraview.review.filters import Filter
from spectraview.review.records import Entry

Index = QModelIndex | QPersistentModelIndex
# Sort key, heading, tooltip, the format of a number, and a text that sets the width.
COLUMNS = (
    ("verdict", "✓", "Verdict", "", "✓"),
    ("scan", "Scan", "Scan number; ⚠ marks a match that is not linked to a spectrum", "d", "00000"),
    ("peptide", "Peptide", "+ marks a second peptide, ✎ a corrected one", "", "N" * 13),
    ("charge", "z", "Charge", "d", "0"),
    ("score", "Score", "The engine's score; higher is better", ".4g", "-0.000"),
    ("q_value", "q", "q-value", ".2g", "0.0000"),
    ("proteins", "Proteins", "Proteins", "", "N" * 16),
    ("note", "Note", "Your note", "", "N" * 12),
    ("precursor_mz", "m/z", "Precursor m/z", ".4f", "0000.0000"),
    ("rank", "Rank", "Rank among the engine's candidates", "d", "Rank"),
    ("run", "Run", "Spectrum file", "", "N" * 12),
    ("source", "Source", "Where the match came from", "", "N" * 12),
)
_Role = Qt.ItemDataRole
_DISPLAY, _ALIGNMENT, _FOREGROUND, _TIP = map(
    int, (_Role.DisplayRole, _Role.TextAlignmentRole, _Role.ForegroundRole, _Role.ToolTipRole)
)
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
_TOP = QModelIndex()


class MatchTable(QAbstractTableModel):
    """A judged row stays where it is until the list is filtered or sorted again."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.filter = Filter()
        self.listing = session.review.select()
        self._session = session
        self._order = ("", False)
        self._open: set[int | None] = set()

    def set_filter(self, wanted: Filter) -> None:
        self.filter = wanted
        self.reload()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        key = COLUMNS[column][0] if column >= 0 else ""
        self._order = (key, order == Qt.SortOrder.DescendingOrder)
        self.reload()

    def reload(self) -> None:
        review = self._session.review
        self.beginResetModel()
        self.listing = review.select(self.filter, *self._order)
        self._open = {review.id_of(run) for run in self._session.runs} - {None}
        self.endResetModel()

    def rowCount(self, parent: Index = _TOP) -> int:
        return len(self.listing)

    def columnCount(self, parent: Index = _TOP) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal or role not in (_DISPLAY, _TIP):
            return None
        return COLUMNS[section][2 if role == _TIP else 1]

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in (_DISPLAY, _ALIGNMENT, _FOREGROUND, _TIP):
            return None
        key, _, _, form, _ = COLUMNS[index.column()]
        if role == _ALIGNMENT:
            return _RIGHT if form else None
        entry = self.listing[index.row()]
        if role == _DISPLAY:
            return self._text(entry, key, form)
        if role == _FOREGROUND:
            return self._colour(entry, key)
        return plain_tip(wording.details(self._session.review, entry))

    def _text(self, entry: Entry, key: str, form: str) -> str:
        review = self._session.review
        if key == "scan" and entry.position is None:
            return "⚠" if entry.scan is None else f"⚠{entry.scan}"
        if key == "scan" and entry.scan is None and entry.position is not None:
            return str(entry.position + 1)
        if form:
            value = getattr(entry, key)
            return "" if value is None else _number(value, key, form)
        judgement = review.judgement(entry.id)
        if key == "peptide":
            marks = "+ " * (entry.slot > 1) + "✎ " * bool(judgement.correction)
            return marks + "decoy " * bool(entry.decoy) + wording.brief(review, entry)
        return {
            "verdict": wording.MARKS[judgement.verdict],
            "note": judgement.note,
            "proteins": entry.proteins,
            "run": review.file_of(entry),
            "source": review.sources[entry.source].name,
        }[key]

    def _colour(self, entry: Entry, key: str) -> QColor | None:
        if key == "verdict":
            return wording.COLOURS[self._session.review.judgement(entry.id).verdict]()
        if (key == "scan" and entry.run is None) or (key == "peptide" and entry.problem):
            return theme.caution()
        return None if entry.run in self._open else theme.muted()


def _number(value: float, key: str, form: str) -> str:
    """Short enough for its column; the tooltip has more digits."""
    if key == "score":
        value = round(value, 3)
    return f"{value:.0e}" if key == "q_value" and 0 < value < 0.001 else format(value, form)
