"""Offer the unnamed reviews that were left behind."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QListWidget, QWidget

from spectraview.errors import InputError
from spectraview.gui import theme
from spectraview.gui.widgets import Caption, column, counted, named
from spectraview.review import recovery
from spectraview.review.recovery import Leftover

_Role = QDialogButtonBox.ButtonRole


class RecoveryDialog(QDialog):
    chosen = Signal(object)  # Path

    def __init__(self, leftovers: Sequence[Leftover], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Recover a review")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._leftovers = list(leftovers)
        self._warned: Leftover | None = None
        self.list = named(QListWidget(), "Unnamed reviews")
        self.list.addItems([_describe(leftover) for leftover in leftovers])
        self.list.setCurrentRow(0)
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.remark = Caption("Review ▸ Recover offers them again at any time.")
        buttons = QDialogButtonBox()
        self.go_on = buttons.addButton("&Continue it", _Role.AcceptRole)
        self.delete = buttons.addButton("&Delete it", _Role.DestructiveRole)
        buttons.addButton("&Not now", _Role.RejectRole)
        heading = QLabel("This work was saved as it was done, but never given a name.")
        self.setLayout(column(heading, self.list, self.remark, buttons, margin=12, spacing=8))
        self.go_on.setDefault(True)
        self.resize(560, 260)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.list.itemDoubleClicked.connect(self.accept)
        self.delete.clicked.connect(self._delete)

    def accept(self) -> None:
        self.chosen.emit(self._leftovers[self.list.currentRow()].path)
        super().accept()

    def _delete(self) -> None:
        row = self.list.currentRow()
        leftover = self._leftovers[row]
        if leftover.judged and self._warned != leftover:
            self._warned = leftover
            self.remark.say("Press Delete it again to lose these verdicts for good.", theme.alarm)
            return
        try:
            recovery.discard(leftover.path)
        except InputError as error:
            self.remark.say(f"It {error.cause}.", theme.alarm)
            return
        del self._leftovers[row]
        self.list.takeItem(row)
        self.remark.say("Deleted.")
        if not self._leftovers:
            self.reject()


def _describe(leftover: Leftover) -> str:
    work = "search results or moved labels"
    if leftover.judged:
        work = f"{counted(leftover.judged, 'match', 'matches')} judged"
    runs = ", ".join(leftover.runs[:3]) + (", …" if leftover.runs[3:] else "")
    return " · ".join(filter(None, (f"{leftover.changed:%Y-%m-%d %H:%M}", work, runs)))
