"""The sequence editor: a line for each peptide, annotated as it is typed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import ProFormaError
from spectraview.gui import theme
from spectraview.gui.editor.facts import Fact, peaks_fact, precursor_fact, summary
from spectraview.gui.editor.line import PeptideLine
from spectraview.gui.state.candidates import is_weak
from spectraview.gui.widgets import Caption, column, row
from spectraview.gui.workbench import Workbench

_MOST_LINES = 4
_NOTHING = Fact("", "")
_ORIGINS = {"engine": "Top candidate", "identification": "Identification", "user": "Your choice"}


class SequenceEditor(QWidget):
    """While a line holds a mistake, the last good peptides stay in force."""

    finished = Signal()  # the user is done typing

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.setAccessibleName("Sequence editor")
        self._settings = bench.settings
        self._candidates = bench.candidates
        self._selection = selection = bench.selection
        self._peptides = peptides = bench.peptides
        self._annotator = annotator = bench.annotator
        self._typing = False
        self.lines = [PeptideLine(n, bench.picture.slot_colour) for n in range(1, _MOST_LINES + 1)]
        self._held: list[list[Peptide]] = [[] for _ in self.lines]  # each line's last good ones
        self.active = self.lines[0]
        self.summary = Caption()
        self.summary.setAccessibleName("Summary of the annotation")
        self.footer = row(self.summary)
        self.footer.setStretch(0, 1)
        layout = column(*self.lines, self.footer, spacing=2)
        layout.setContentsMargins(6, 4, 4, 0)
        self.setLayout(layout)
        for line in self.lines:
            self._connect(line)
        peptides.changed.connect(self._write)
        selection.changed.connect(self._unlock)
        selection.query_changed.connect(self._describe)
        annotator.changed.connect(self._describe)
        annotator.fitted.connect(self._describe)
        bench.picture.style_changed.connect(self._describe)
        self._write()

    def focus_line(self, number: int) -> None:
        self.active = self.lines[number]
        self.active.show()
        self.active.field.setFocus()

    def held(self, line: PeptideLine) -> list[Peptide]:
        return self._held[self.lines.index(line)]

    def _connect(self, line: PeptideLine) -> None:
        line.field.typed.connect(self._read)
        line.charge.valueChanged.connect(self._read)
        line.remove.clicked.connect(partial(self._remove, line))
        line.field.undo_wanted.connect(self._undo)
        line.field.redo_wanted.connect(self._peptides.redo)
        line.field.finished.connect(self._finish)
        line.field.selectionChanged.connect(partial(self._activate, line))
        line.field.cursorPositionChanged.connect(partial(self._activate, line))

    def _activate(self, line: PeptideLine, *_: int) -> None:
        if line.field.hasFocus():
            self.active = line

    def _read(self) -> None:
        held, mistakes = [], []
        for line in self.lines:
            try:
                held.append(line.read())
            except ProFormaError as error:
                mistakes.append(error.cause)
        self._peptides.mistake = mistakes[0] if mistakes else ""
        self._typing = True  # the text stays as it was typed
        try:
            if not mistakes:
                self._held = held
            # Even a mistake is the user's: no late candidate may overwrite it.
            self._peptides.edit([peptide for chains in self._held for peptide in chains])
        finally:
            self._typing = False

    def _write(self) -> None:
        if self._typing:
            return
        self._held, self._peptides.mistake = _by_line(self._peptides.current), ""
        for number, (line, chains) in enumerate(zip(self.lines, self._held, strict=True)):
            line.write(chains)
            line.setVisible(number < 2 or bool(chains))
        self.setEnabled(self._selection.current is not None)
        self._describe()

    def _undo(self) -> None:
        if self._peptides.mistake:
            self._write()
        else:
            self._peptides.undo()

    def _finish(self) -> None:
        if not self._peptides.mistake:
            self._write()
        self.finished.emit()

    def _remove(self, line: PeptideLine, _checked: bool = False) -> None:
        self._peptides.edit(
            [p for other in self.lines if other is not line for p in self.held(other)]
        )

    def _unlock(self) -> None:
        for line in self.lines:
            line.field.lock(())

    def _describe(self) -> None:
        annotation = self._annotator.current
        shown = annotation.peptides if annotation else ()
        tolerance, slot = self._settings.engine.precursor_tolerance, 1
        for line, chains in zip(self.lines, self._held, strict=True):
            if annotation and chains and slot <= len(shown):
                error = precursor_fact(annotation, slot, self._selection.query, tolerance)
                line.describe(slot, shown[slot - 1].charge, error, peaks_fact(annotation, slot))
            else:
                line.describe(0, None, _NOTHING, _NOTHING)
            slot += len(chains)
        if mistake := self._peptides.mistake:
            self.summary.say(mistake[:1].upper() + mistake[1:], theme.alarm)
        elif annotation and shown:
            text, tip, _ = summary(annotation, self._annotator.fit)
            origin, best = self._peptides.origin, self._candidates.best
            weak = origin == "engine" and best is not None and is_weak(best)
            text = f"{'Weak candidate, perhaps wrong' if weak else _ORIGINS[origin]}: {text}"
            self.summary.say(text, theme.caution if weak else theme.ink, f"{text}\n{tip}".strip())
        else:
            self.summary.say("Type a peptide, or pick a candidate." if annotation else "")


def _by_line(peptides: Sequence[Peptide]) -> list[list[Peptide]]:
    """Each peptide alone, but two linked chains together. The last line takes all the rest."""
    lines: list[list[Peptide]] = [[] for _ in range(_MOST_LINES)]
    number = 0
    for peptide in peptides:
        partner = peptide.link and [chain.link for chain in lines[number]] == [peptide.link]
        if lines[number] and not partner:
            number = min(number + 1, _MOST_LINES - 1)
        lines[number].append(peptide)
    return lines
