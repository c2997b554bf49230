"""What the tools' panels share: a status line, a worker, and a compact table."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QHeaderView,
    QPushButton,
    QSizePolicy,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from spectraview.errors import Cancelled, InputError
from spectraview.gui import theme
from spectraview.gui.jobs import Work
from spectraview.gui.widgets import Caption, named, plain_tip
from spectraview.gui.workbench import Workbench

T = TypeVar("T")
_LEAST_LINES = 7  # of text: a heading and four or five rows


class Page(QWidget):
    """A panel that works only while it can be seen."""

    used = Signal()  # from elsewhere in the window, so it should be brought up

    def __init__(self, bench: Workbench, name: str) -> None:
        super().__init__()
        self.bench = bench
        self.status = Caption()
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.worker = bench.jobs.worker(name)
        self.in_front = False
        self._stale = True

    def set_in_front(self, in_front: bool) -> None:
        """A dock behind another tab still counts as visible, so its owner has to tell."""
        self.in_front = in_front
        if in_front and self._stale:
            self.follow()

    def follow(self) -> None:
        """Something that the page shows has changed."""
        self.worker.cancel()
        self.forget()
        self._stale = not self.in_front
        if self.in_front:
            try:
                self.work_out()
            except InputError as error:
                self.status.say(str(error))

    def forget(self) -> None:
        """Drop the last answer."""

    def work_out(self) -> None:
        """Ask for the next. An `InputError` says in the status line what is missing."""

    def ask(self, work: Work[T], done: Callable[[T], None], label: str = "") -> None:
        self.status.say("Working…")
        self.worker.submit(work, done, label, self._failed)

    def button(self, text: str, tip: str, run: Callable[[], object]) -> QPushButton:
        """An `InputError` that `run` raises goes to the status line."""

        def clicked() -> None:
            try:
                run()
            except InputError as error:
                self._failed(error)

        made = named(QPushButton(text), text, tip)
        made.clicked.connect(clicked)
        return made

    def _failed(self, error: Exception) -> None:
        self.status.say("Stopped." if isinstance(error, Cancelled) else str(error), theme.caution)
        if not isinstance(error, InputError | Cancelled):
            raise error


class Table(QTreeWidget):
    """A heading that starts with > is over numbers. The `wide` columns share the spare room."""

    chosen = Signal(int)  # a row, by a click or the arrow keys

    def __init__(self, name: str, *headings: str, wide: Sequence[int] = (-1,)) -> None:
        super().__init__()
        self._numbers = [n for n, heading in enumerate(headings) if heading.startswith(">")]
        self.setAccessibleName(name)
        self.setHeaderLabels([heading.lstrip(">") for heading in headings])
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setAlternatingRowColors(True)
        self.setMinimumSize(120, _LEAST_LINES * self.fontMetrics().height())
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.header().setStretchLastSection(False)
        for n in wide:
            self.header().setSectionResizeMode(n % len(headings), QHeaderView.ResizeMode.Stretch)
        self.itemSelectionChanged.connect(self._selected)

    @property
    def rows(self) -> list[list[str]]:
        items = filter(None, map(self.topLevelItem, range(self.topLevelItemCount())))
        return [[item.text(n) for n in range(self.columnCount())] for item in items]

    def fill(self, rows: Iterable[Sequence[str]]) -> None:
        with QSignalBlocker(self):
            self.clear()
            for cells in rows:
                item = QTreeWidgetItem(self, list(cells))
                for n, text in enumerate(cells):
                    item.setToolTip(n, plain_tip(text))
                for n in self._numbers:
                    item.setTextAlignment(
                        n, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                    )

    def _selected(self) -> None:
        for item in self.selectedItems():
            self.chosen.emit(self.indexOfTopLevelItem(item))
