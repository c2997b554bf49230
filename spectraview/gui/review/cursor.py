"""Which match is being looked at, kept in step with the spectrum on screen."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from spectraview.chem.peptide import Peptide
from spectraview.gui.review.session import Session
from spectraview.gui.state.peptides import Peptides
from spectraview.gui.state.selection import Place, Selection
from spectraview.model.run import Run
from spectraview.review import judging
from spectraview.review.judging import Subject
from spectraview.review.records import Entry


class Cursor(QObject):
    """`subjects` can be judged now, and a key judges `subjects[active]`."""

    leaving = Signal()  # `subjects` are about to change
    changed = Signal()

    def __init__(self, session: Session, selection: Selection, peptides: Peptides) -> None:
        super().__init__()
        self.entry: Entry | None = None
        self.place: Place | None = None  # None for a match whose spectrum cannot be shown
        self.subjects: list[Subject] = []
        self.active = 0
        self.from_list = False  # whether the match was chosen, rather than its spectrum
        self._session = session
        self._selection = selection
        self._peptides = peptides
        self._moving = False
        peptides.add_supplier(self._identified)
        peptides.changed.connect(self.update)
        selection.moved.connect(self._follow)
        selection.changed.connect(self.show_stored)

    @property
    def subject(self) -> Subject | None:
        return self.subjects[self.active] if self.subjects else None

    @property
    def on_screen(self) -> bool:
        """False for the moment in which the spectrum is being read."""
        selected = self._selection.current
        return selected is not None and selected.place == self.place

    def go(self, entry: Entry) -> None:
        """Show a match on its spectrum, with its partners."""
        self.leaving.emit()
        run = self._session.run_of(entry.run)
        self.entry, self.from_list, self.subjects = entry, True, []
        self.place = None if run is None or entry.position is None else Place(run, entry.position)
        self._moving = True
        try:
            if self.on_screen and self._selection.place == self.place:
                self._peptides.identify(self._stored())
            elif self.place:
                self._selection.select(*self.place, self._stored())
            else:
                self._selection.clear()
        finally:
            self._moving = False
        self.update()

    def activate(self, number: int) -> None:
        """Turn to another peptide of the pair."""
        self.leaving.emit()
        if self.subjects:
            self.active = number % len(self.subjects)
            self.entry = self.subjects[self.active].entry or self.entry
            self.changed.emit()

    def update(self) -> None:
        """Call when the judgements have changed."""
        self.leaving.emit()
        review, before = self._session.review, self.subject
        shown = self._peptides.current if self.on_screen else ()
        if self.entry and self.entry.manual and not any(review.judgement(self.entry.id)):
            self.entry = self._leading()  # it is gone with its judgement
        self.subjects = []
        if self.entry or self.on_screen:
            self.subjects = judging.subjects(review, self._group(), shown)
        entries = [subject.entry for subject in self.subjects]
        if self.entry and not (before and before.entry is None and self.active < len(entries)):
            self.active = entries.index(self.entry)
        elif self.active >= len(entries):
            self.active = 0
        self.changed.emit()

    def refresh(self) -> None:
        """Call when matches have come, gone or been linked."""
        self.leaving.emit()
        old = self.entry
        self.entry = old and self._session.review.entry(old.id)
        if self.entry and self.from_list and not self._is_here(self.entry):
            self.go(self.entry)
            return
        if not (self.entry and self._is_here(self.entry)):
            self.entry, self.subjects = self._leading(), []
        if self.entry != old and self._peptides.origin != "user" and self.on_screen:
            self._peptides.identify(self._stored() or self._peptides.current)
        self.update()

    def forget(self) -> None:
        """Call when the ids of matches have lost their meaning."""
        self.entry, self.from_list, self.subjects = None, False, []
        self.update()

    def show_stored(self) -> None:
        """No engine's suggestion may pass for a match, not even for one without a peptide."""
        if self.entry and self.on_screen and self._peptides.origin != "user":
            stored = self._stored()
            if self._peptides.origin == "engine" or stored != self._peptides.current:
                self._peptides.identify(stored)

    def _is_here(self, entry: Entry) -> bool:
        run = self._session.run_of(entry.run)
        return self.place == (None if run is None else (run, entry.position))

    def _group(self) -> list[Entry]:
        return self._session.review.group(self.entry) if self.entry else []

    def _stored(self) -> tuple[Peptide, ...]:
        return judging.peptides_of(self._session.review, self._group())

    def _leading(self) -> Entry | None:
        review = self._session.review
        if self.place and (id := review.id_of(self.place.run)):
            return judging.leading(review, id, self.place.position)
        return None

    def _identified(self, run: Run, position: int) -> Sequence[Peptide]:
        return self._stored() if self.place == (run, position) else ()

    def _follow(self) -> None:
        if not self._moving:
            self.leaving.emit()
            self.place = self._selection.place
            self.entry, self.from_list, self.subjects, self.active = self._leading(), False, [], 0
            self.update()
