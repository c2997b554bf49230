"""The peptides being judged, their evidence, the three verdicts and a note."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QAction, QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit, QPushButton, QSizePolicy, QWidget

from spectraview.chem.proforma import format_peptides
from spectraview.gui import theme
from spectraview.gui.review import wording
from spectraview.gui.review.cursor import Cursor
from spectraview.gui.review.evidence_view import EvidenceView
from spectraview.gui.review.judge import Judge
from spectraview.gui.review.session import Session
from spectraview.gui.review.table import MatchTable
from spectraview.gui.widgets import Caption, column, named, row
from spectraview.gui.workbench import Workbench
from spectraview.review.judging import Subject
from spectraview.review.records import Verdict

_MOST_LINES = 4
_LEAVING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape)


class SubjectLine(Caption):
    """A peptide with its verdict. The one that a key would judge is shaded."""

    clicked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.active = False
        self.setFixedHeight(self.fontMetrics().height() + 4)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.active:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), theme.faded(self.palette().highlight().color(), 0.18))
        super().paintEvent(event)


class VerdictButton(QPushButton):
    """Is down while the active peptide has its verdict."""

    def __init__(self, action: QAction) -> None:
        super().__init__(f"{action.iconText()} ({action.shortcut().toString()})")
        self.setCheckable(True)
        self.setToolTip(action.toolTip())
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keys stay with the list
        self.clicked.connect(action.trigger)

    def nextCheckState(self) -> None:
        """A click alone changes nothing: the verdict may fail to be saved."""


class NoteField(QLineEdit):
    finished = Signal()

    def event(self, event: QEvent) -> bool:
        leaves = isinstance(event, QKeyEvent) and event.key() in _LEAVING_KEYS
        if leaves and event.type() == QEvent.Type.ShortcutOverride:
            event.accept()
            return True
        if leaves and event.type() == QEvent.Type.KeyPress:
            self.finished.emit()
            return True
        return super().event(event)


class VerdictPanel(QWidget):
    def __init__(
        self,
        bench: Workbench,
        session: Session,
        table: MatchTable,
        cursor: Cursor,
        judge: Judge,
        actions: Mapping[Verdict, QAction],
    ) -> None:
        super().__init__()
        self._picture = bench.picture
        self._session = session
        self._table = table
        self._cursor = cursor
        self.lines = [SubjectLine() for _ in range(_MOST_LINES)]
        self.remark = Caption()
        self.evidence = EvidenceView(bench.annotator, bench.picture)
        self.buttons = {verdict: VerdictButton(action) for verdict, action in actions.items()}
        self.note = named(
            NoteField(placeholderText="Note (N)"), "Note", "Enter goes back to the list"
        )
        self.tally = Caption()
        self.tally.setAccessibleName("Matches left")
        layout = column(
            column(*self.lines, spacing=0),
            self.remark,
            self.evidence,
            row(*self.buttons.values(), spacing=4),
            self.note,
            self.tally,
            margin=4,
            spacing=3,
        )
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setFocusProxy(self.note)
        for number, line in enumerate(self.lines):
            line.clicked.connect(partial(cursor.activate, number))
        self.note.textEdited.connect(judge.draft_note)
        self.note.editingFinished.connect(judge.save_note)
        cursor.changed.connect(self._show)
        table.modelReset.connect(self._count)
        self._show()

    def _show(self) -> None:
        cursor, subject = self._cursor, self._cursor.subject
        for number, line in enumerate(self.lines):
            line.setVisible(number < max(2, len(cursor.subjects)))  # a pair moves no button
            self._describe(line, cursor.subjects[number] if cursor.subjects[number:] else None)
        if subject and subject.entry and len(cursor.subjects) == 1:
            self.lines[1].say(wording.proteins(subject.entry))
        self.remark.say(*self._remark(subject))
        self.evidence.attend_to(subject.slot if subject else 0)
        for verdict, button in self.buttons.items():
            button.setEnabled(subject is not None)
            button.setChecked(subject is not None and subject.judgement.verdict == verdict)
        self.note.setReadOnly(subject is None or self._session.review.read_only)
        if self.note.text() != (note := subject.judgement.note if subject else ""):
            self.note.setText(note)
        self._count()

    def _count(self) -> None:
        self.tally.say(wording.tally(self._table.listing.counts()), theme.ink)

    def _describe(self, line: SubjectLine, subject: Subject | None) -> None:
        line.active = subject is not None and subject is self._cursor.subject
        if subject is None:
            line.say("")
            return
        entry, judgement = subject.entry, subject.judgement
        stored = judgement.correction or (entry.proforma if entry else "")
        text = format_peptides(subject.shown) if subject.edited or not entry else stored
        pair = subject.slot and len(self._cursor.subjects) > 1
        line.say(
            f" {wording.MARKS[judgement.verdict] or '○'}  {text or wording.NO_PEPTIDE}",
            partial(self._picture.slot_colour, subject.slot) if pair else theme.ink,
            wording.details(self._session.review, entry) if entry else text,
        )

    def _remark(self, subject: Subject | None) -> tuple[str, Callable[[], QColor]]:
        """The most pressing thing to know about the active peptide."""
        review = self._session.review
        if subject is None:
            return "Select a spectrum or an identification." * (not self._cursor.place), theme.muted
        if (entry := subject.entry) is None:
            return "Not in the review yet: a verdict adds it.", theme.muted
        original = entry.proforma or wording.NO_PEPTIDE
        if subject.edited:
            return f"Edited; accepting keeps it beside {original}", theme.caution
        if entry.run is not None and self._cursor.place is None:
            return f"{review.file_of(entry)} is not open, or has changed.", theme.caution
        if subject.judgement.correction:
            return f"Corrected from {original}", theme.ink
        if entry.problem:
            return entry.problem[:1].upper() + entry.problem[1:], theme.caution
        return wording.origin(review, entry), theme.caution if entry.decoy else theme.muted
