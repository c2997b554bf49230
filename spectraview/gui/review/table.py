"""The identifications that are listed, in the order in which they are judged."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from spectraview.gui import theme
from spectraview.gui.review import wording
from spectraview.gui.review.session import Session
from spectraview.gui.widgets import plain_tip
from spectraview.review.filters import Filter
from spectraview.review.records import Entry

Index = QModelIndex | QPersistentModelIndex


class Column(NamedTuple):
    key: str  # that it sorts by
    heading: str
    name: str
    widest: str  # sets the width
    form: Callable[[Any], str] | None = None  # of a number
    tip: str = ""


COLUMNS = (
    Column("verdict", "✓", "Verdict", "✓"),
    Column("scan", "Scan", "Scan", "000000", str, "or the position in a file that has none"),
    Column("peptide", "Peptide", "Peptide", "N" * 14, None, "⚠ not linked, + second, ✎ corrected"),
    Column("charge", "z", "Charge", "0", str),
    Column("score", "Score", "Score", "-0.000", wording.score, "the engine's; higher is better"),
    Column("q_value", "q", "q-value", "0.000", wording.q_value),
    Column("proteins", "Proteins", "Proteins", "N" * 16),
    Column("note", "Note", "Note", "N" * 12),
    Column("precursor_mz", "m/z", "Precursor m/z", "0000.0000", "{:.4f}".format),
    Column("rank", "Rank", "Rank", "Rank", str, "among the engine's candidates"),
    Column("run", "Run", "Run", "N" * 12),
    Column("source", "Source", "Source", "N" * 12, None, "where the match came from"),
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
        key = COLUMNS[column].key if column >= 0 else ""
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
        column = COLUMNS[section]
        tip = ": ".join(filter(None, (column.name, column.tip)))
        return tip if role == _TIP else column.heading

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in (_DISPLAY, _ALIGNMENT, _FOREGROUND, _TIP):
            return None
        key, form = COLUMNS[index.column()].key, COLUMNS[index.column()].form
        if role == _ALIGNMENT:
            return _RIGHT if form else None
        entry = self.listing[index.row()]
        if role == _DISPLAY:
            return self._text(entry, key, form)
        if role == _FOREGROUND:
            return self._colour(entry, key)
        return plain_tip(wording.details(self._session.review, entry))

    def _text(self, entry: Entry, key: str, form: Callable[[Any], str] | None) -> str:
        review = self._session.review
        if key == "scan" and entry.scan is None and entry.position is not None:
            return str(entry.position + 1)
        if form:
            value = getattr(entry, key)
            return "" if value is None else form(value)
        judgement = review.judgement(entry.id)
        if key == "peptide":
            marks = {
                "⚠": entry.run is None,
                "+": entry.slot > 1,
                "✎": judgement.correction,
                "decoy": entry.decoy,
            }
            shown = [mark for mark, applies in marks.items() if applies]
            return " ".join([*shown, wording.brief(review, entry)])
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
        if key == "peptide" and entry.problem:
            return theme.caution()
        return None if entry.run in self._open else theme.muted()
