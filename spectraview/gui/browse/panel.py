"""The spectrum list."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QComboBox, QHeaderView, QLineEdit, QTableView, QWidget

from spectraview.errors import InputError
from spectraview.gui import theme
from spectraview.gui.browse.filtering import HELP, Test, parse_filter
from spectraview.gui.browse.table import SpectrumTable
from spectraview.gui.list_view import list_view
from spectraview.gui.state.runs import Runs
from spectraview.gui.state.selection import Selection
from spectraview.gui.widgets import Caption, column, counted, named, plain_tip, row
from spectraview.model.run import Run

_LEVELS: dict[str, list[Test]] = {
    "MS/MS": [lambda info: info.ms_level > 1],
    "MS1": [lambda info: info.ms_level == 1],
    "All": [],
}
_WIDEST = ("000000", "000.00", "0000.0000", "00")


class SpectrumList(QWidget):
    """Shows the run of the selected spectrum, and follows a selection made anywhere else."""

    def __init__(self, runs: Runs, selection: Selection) -> None:
        super().__init__()
        self._runs = runs
        self._selection = selection
        self._following = False
        self._last: dict[Run, int] = {}
        self.model = SpectrumTable()
        self.run_box = named(QComboBox(), "Run", "The open runs")
        self.run_box.hide()
        self.run_box.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.filter = named(
            QLineEdit(placeholderText="Filter: z=3 rt>20", clearButtonEnabled=True),
            "Filter",
            plain_tip(HELP),
        )
        self.level = named(QComboBox(), "MS level", "Which spectra are listed")
        self.level.addItems(list(_LEVELS))
        self.go_to = named(
            QLineEdit(placeholderText="Go to scan"),
            "Go to scan",
            "Type a scan number or paste a USI, then press Enter (Ctrl+G)",
        )
        self.go_to.setFixedWidth(self.fontMetrics().horizontalAdvance("Go to scan") + 18)
        self.view = list_view(self.model, "Spectra", _WIDEST)
        self.view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        header = self.view.horizontalHeader()
        header.setSectionResizeMode(len(_WIDEST), QHeaderView.ResizeMode.Stretch)
        self.count = Caption()
        controls = row(self.filter, self.level, self.go_to, spacing=4)
        self.setLayout(column(self.run_box, controls, self.view, self.count, margin=4))
        self.setFocusProxy(self.view)
        self._typing = QTimer(self, singleShot=True, interval=150)
        self._connect()
        self._apply_filter()

    def describe(self, describer: Callable[[Run, int], str]) -> None:
        """Have `describer(run, index)` fill the Peptide column, ahead of earlier describers."""
        self.model.describers.insert(0, describer)

    def refresh(self) -> None:
        self.view.viewport().update()

    def step(self, rows: int) -> None:
        if count := self.model.rowCount():
            current = self.view.currentIndex().row()
            self.view.selectRow(min(max(current + rows, 0), count - 1) if current >= 0 else 0)

    def step_run(self) -> None:
        if self._runs.all:
            self._choose_run((self.run_box.currentIndex() + 1) % len(self._runs.all))

    def _connect(self) -> None:
        self._typing.timeout.connect(self._apply_filter)
        self.filter.textChanged.connect(lambda: self._typing.start())
        self.filter.returnPressed.connect(self._leave_filter)
        self.level.currentIndexChanged.connect(self._apply_filter)
        self.run_box.activated.connect(self._choose_run)
        self.view.selectionModel().selectionChanged.connect(self._row_chosen)
        self.model.modelReset.connect(self._highlight)
        self._runs.added.connect(self._added)
        self._runs.asked_again.connect(self._go_to_run)
        self._runs.grew.connect(self._grew)
        self._runs.listed.connect(self._grew)
        self._runs.removed.connect(self._removed)
        self._selection.moved.connect(self._follow)

    def _apply_filter(self) -> None:
        self._typing.stop()
        try:
            tests = parse_filter(self.filter.text(), self.model.describe)
        except InputError as error:
            self.count.say(str(error), theme.alarm)
        else:
            self.model.set_tests(_LEVELS[self.level.currentText()] + tests)

    def _leave_filter(self) -> None:
        self._apply_filter()
        self.step(0)
        self.view.setFocus()

    def _row_chosen(self, rows: QItemSelection) -> None:
        if not (rows.isEmpty() or self.model.run is None or self._following):
            self._selection.select(self.model.run, self.model.position(rows.first().top()))

    def _choose_run(self, number: int) -> None:
        self._go_to_run(self._runs.all[number])

    def _go_to_run(self, run: Run) -> None:
        first = next((info.index for info in run.infos if info.ms_level > 1), 0)
        self._selection.select(run, self._last.get(run, first))

    def _list_runs(self) -> None:
        self.run_box.clear()
        for number, run in enumerate(self._runs.all):
            self.run_box.addItem(run.name)
            self.run_box.setItemData(number, plain_tip(str(run.path)), Qt.ItemDataRole.ToolTipRole)
        self.run_box.setVisible(len(self._runs.all) > 1)

    def _added(self, run: Run) -> None:
        self._list_runs()
        self._go_to_run(run)

    def _removed(self, run: Run) -> None:
        self._last.pop(run, None)
        self._list_runs()
        if run is self.model.run:
            self.model.set_run(None)
        if self._runs.all and self._selection.place is None:
            self._go_to_run(self._runs.all[-1])
        self._follow()

    def _grew(self, run: Run) -> None:
        if run is self.model.run:
            self.model.grow(self._runs.is_listed(run))
            self._fit_level()
            self._count()

    def _follow(self) -> None:
        if place := self._selection.place:
            self._last[place.run] = place.position
            self.run_box.setCurrentIndex(self._runs.all.index(place.run))
            if place.run is not self.model.run:
                self.model.set_run(place.run)
                self._fit_level()
        self._highlight()

    def _fit_level(self) -> None:
        """A run of survey scans alone would look empty."""
        run = self.model.run
        if run is None or self.model.rowCount() or not self._runs.is_listed(run):
            return
        if not self.filter.text():
            with QSignalBlocker(self.level):
                self.level.setCurrentText("All")
            self._apply_filter()

    def _highlight(self) -> None:
        place = self._selection.place
        self._following = True
        if place and place.run is self.model.run and self.model.rowCount():
            self._show_row(place.position)
        else:
            self.view.selectionModel().clear()
        self._following = False
        self._count()

    def _show_row(self, position: int) -> None:
        """For a spectrum that is not listed, the arrow keys go on from the one before it."""
        chosen, flag = self.view.selectionModel(), QItemSelectionModel.SelectionFlag
        current = chosen.currentIndex()
        if chosen.isSelected(current) and self.model.position(current.row()) == position:
            return
        index = self.model.index(self.model.row_near(position), 0)
        listed = self.model.position(index.row()) == position
        chosen.setCurrentIndex(index, flag.ClearAndSelect | flag.Rows if listed else flag.Clear)
        self.view.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)

    def _count(self) -> None:
        run, shown = self.model.run, self.model.rowCount()
        if run is None:
            self.count.say("")
            return
        part = f"{shown:,} of " if shown < len(run) else ""
        more = "" if self._runs.is_listed(run) else " so far"
        self.count.say(f"{part}{counted(len(run), 'spectrum', 'spectra')}{more}")
