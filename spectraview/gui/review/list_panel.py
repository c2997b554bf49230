"""The list of identifications."""

from __future__ import annotations

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt
from PySide6.QtWidgets import QLabel, QTableView, QWidget

from spectraview.errors import InputError
from spectraview.gui import theme
from spectraview.gui.list_view import list_view
from spectraview.gui.review.cursor import Cursor
from spectraview.gui.review.filter_bar import FilterBar
from spectraview.gui.review.session import Session
from spectraview.gui.review.table import COLUMNS, MatchTable
from spectraview.gui.widgets import Caption, column, counted, row
from spectraview.review.records import Entry

_Flag = QItemSelectionModel.SelectionFlag
_EMPTY = (
    "No identifications yet.\n\nOpen or drop the results of any search engine, search the run, "
    "or judge the peptide on screen with A, R or U."
)


class MatchList(QWidget):
    """Its current row is the match that a key would judge."""

    def __init__(self, session: Session, table: MatchTable, cursor: Cursor) -> None:
        super().__init__()
        self.table = table
        self._session = session
        self._cursor = cursor
        self._following = False
        self.filters = FilterBar()
        self.view = list_view(table, "Identifications", [one.widest for one in COLUMNS])
        self.view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.view.horizontalHeader().setSectionsMovable(True)
        self.empty = QLabel(_EMPTY, wordWrap=True, alignment=Qt.AlignmentFlag.AlignCenter)
        self.view.viewport().setLayout(column(self.empty, margin=16))
        self.count = Caption()
        self.file = Caption()
        self.setLayout(column(self.filters, self.view, row(self.count, None, self.file), margin=4))
        self.setFocusProxy(self.view)
        self.filters.changed.connect(self.apply_filter)
        self.filters.finished.connect(self.enter)
        self.view.selectionModel().currentRowChanged.connect(self._row_chosen)
        table.modelReset.connect(self._reloaded)
        cursor.changed.connect(self._highlight)
        session.file_changed.connect(self._name_file)
        self.reload()

    def reload(self) -> None:
        """Call when matches have come or gone."""
        self.filters.offer_scopes(self._session.review)
        self.apply_filter()

    def apply_filter(self) -> None:
        try:
            self.table.set_filter(self.filters.wanted())
        except InputError as error:
            self.table.reload()
            self.count.say(str(error), theme.alarm)

    def enter(self) -> None:
        """Give the list the keys, on a listed match: the first without a verdict, if need be."""
        listing, here = self.table.listing, self.view.currentIndex().row()
        if listing and (here < 0 or not self._cursor.from_list):
            undecided = here >= 0 and not self._session.review.judgement(listing[here].id).verdict
            self._cursor.go(listing[here if undecided else listing.next_undecided(-1) or 0])
        self.view.setFocus()

    def sort_by(self, section: int) -> None:
        """As a click on the heading does; -1 is the order of the spectra."""
        header = self.view.horizontalHeader()
        rising = header.sortIndicatorOrder() == Qt.SortOrder.AscendingOrder
        again = header.sortIndicatorSection() == section
        falling = rising if again else section >= 0 and COLUMNS[section].key == "score"
        order = Qt.SortOrder.DescendingOrder if falling else Qt.SortOrder.AscendingOrder
        self.view.sortByColumn(section, order)

    def selected(self) -> list[Entry]:
        ranges = self.view.selectionModel().selection()
        rows = {n for part in ranges.toList() for n in range(part.top(), part.bottom() + 1)}
        return [self.table.listing[n] for n in sorted(rows)]

    def _row_chosen(self, index: QModelIndex) -> None:
        if index.isValid() and not self._following:
            self._following = True
            try:
                self._cursor.go(self.table.listing[index.row()])
            finally:
                self._following = False

    def _reloaded(self) -> None:
        listing = self.table.listing
        self.empty.setVisible(not listing.total)
        self.filters.setEnabled(bool(listing.total))
        part = f"{len(listing):,} of " if len(listing) < listing.total else ""
        self.count.say(f"{part}{counted(listing.total, 'match', 'matches')}")
        self._name_file()
        self._highlight()

    def _highlight(self) -> None:
        subject = self._cursor.subject
        entry = (subject and subject.entry) or self._cursor.entry
        found = self.table.listing.find(entry.id) if entry else None
        if self._following or found == self.view.currentIndex().row():
            return
        self._following = True
        if found is None:
            self.view.selectionModel().clear()
        else:
            index = self.table.index(found, max(self.view.columnAt(0), 0))
            self.view.selectionModel().setCurrentIndex(index, _Flag.ClearAndSelect | _Flag.Rows)
            self.view.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)
        self._following = False

    def _name_file(self) -> None:
        review = self._session.review
        if review.path is None:
            self.file.say("")
        elif review.read_only:
            self.file.say(f"Read-only: {review.path.name}", theme.caution, str(review.path))
        elif review.named:
            self.file.say(f"Saved in {review.path.name}", tip=str(review.path))
        else:
            self.file.say("Saved, without a name", tip="Ctrl+S gives the review a name")
