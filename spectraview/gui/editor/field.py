"""A line of ProForma text that marks mistakes, completes modifications and locks residues."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import SequenceMatcher

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFontDatabase,
    QFontMetricsF,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QLineEdit

from spectraview.gui import theme
from spectraview.gui.editor.completion import ModificationCompleter

_LONGEST_LOCKED = 200  # residues


def residue_places(text: str) -> list[int]:
    """Where in the text each residue's letter is."""
    places, depth = [], 0
    for at, character in enumerate(text):
        depth += (character == "[") - (character == "]")
        if not depth and character.isalpha():
            places.append(at)
    return places


class SequenceField(QLineEdit):
    """Undo is left to whoever knows the whole history, picked candidates included."""

    typed = Signal()
    undo_wanted = Signal()
    redo_wanted = Signal()
    finished = Signal()  # Enter or Escape

    def __init__(self) -> None:
        super().__init__()
        self.mistake: tuple[int, int] | None = None
        self.locked: set[int] = set()  # residues, from 0
        self._residues = ""
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setPointSizeF(self.font().pointSizeF() + 1)
        self.setFont(font)
        self.setMinimumWidth(140)
        self.setAcceptDrops(False)  # a dropped file is for the window
        self.completion = ModificationCompleter(self)
        self.completion.completed.connect(self.typed)
        self.textChanged.connect(self._move_locks)
        self.textEdited.connect(self._edited)

    def mark(self, mistake: tuple[int, int] | None) -> None:
        self.mistake = mistake
        self.update()

    def lock(self, residues: Iterable[int]) -> None:
        self.locked = set(residues)
        self.update()

    def selected_residues(self) -> set[int]:
        span = range(self.selectionStart(), self.selectionEnd())
        return {n for n, at in enumerate(residue_places(self.text())) if at in span}

    def keyPressEvent(self, event: QKeyEvent) -> None:
        leaving = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape)
        if self.completion.offering and (leaving or event.key() == Qt.Key.Key_Tab):
            event.ignore()  # the completer acts on what the field leaves
        elif leaving:
            self.finished.emit()
        elif event.matches(QKeySequence.StandardKey.Undo):
            self.undo_wanted.emit()
        elif event.matches(QKeySequence.StandardKey.Redo):
            self.redo_wanted.emit()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = self.createStandardContextMenu()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for action in menu.actions()[:3]:  # Qt's own undo and redo, and a separator
            menu.removeAction(action)
        menu.addSeparator()
        menu.addActions(self.actions())
        menu.popup(event.globalPos())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not (self.mistake or self.locked):
            return
        with QPainter(self) as painter:
            painter.setClipRect(self.rect().adjusted(2, 2, -2, -2))
            places, colour = residue_places(self.text()), self.palette().link().color()
            marks = [(places[n], places[n] + 1, colour) for n in self.locked if n < len(places)]
            if self.mistake:
                marks.append((*self.mistake, theme.alarm()))
            for start, end, colour in marks:
                top, bottom = QPointF(self._x(start), 3), QPointF(self._x(end), self.height() - 3)
                box = QRectF(top, bottom)
                painter.fillRect(box, theme.faded(colour, 0.2))
                painter.fillRect(box.adjusted(0, box.height() - 2, 0, 0), colour)

    def _x(self, at: int) -> float:
        """Measured from the cursor, the one place whose position Qt tells after scrolling."""
        advance, text = QFontMetricsF(self.font()).horizontalAdvance, self.text() + " "
        cursor = QRectF(self.cursorRect()).center().x()
        return cursor + advance(text[:at]) - advance(text[: self.cursorPosition()])

    def _edited(self) -> None:
        self.typed.emit()
        self.completion.offer()

    def _move_locks(self, text: str) -> None:
        """A lock stays with its residue when others are typed or filled in around it."""
        old, self._residues = self._residues, "".join(text[at] for at in residue_places(text))
        if self.locked:
            new = self._residues.upper()[:_LONGEST_LOCKED]
            blocks = SequenceMatcher(None, old.upper(), new, autojunk=False).get_matching_blocks()
            self.lock(b + n for a, b, size in blocks for n in range(size) if a + n in self.locked)
