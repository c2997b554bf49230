"""The peptides that the selected spectrum is annotated with."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Literal

from PySide6.QtCore import QObject, Signal

from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import format_peptides, parse_peptides
from spectraview.errors import InputError
from spectraview.gui.state.runs import Runs
from spectraview.gui.state.selection import Place, Selected, Selection
from spectraview.model.run import Run

Origin = Literal["engine", "identification", "user"]
Supplier = Callable[[Run, int], Sequence[Peptide]]


class Peptides(QObject):
    """A new spectrum takes the first of: what it was selected with, what the user left on it, what
    a supplier knows, its own SEQ lines. With none of these, the engine's suggestions are taken.
    """

    changed = Signal()
    edited = Signal()  # after `changed`, if the user typed, picked a candidate or undid

    def __init__(self, runs: Runs, selection: Selection) -> None:
        super().__init__()
        self.current: tuple[Peptide, ...] = ()
        self.origin: Origin = "engine"
        self.mistake = ""  # in what is being typed; `current` is then older than the editor's text
        self._selection = selection
        self._suppliers: list[Supplier] = []
        self._left: dict[Place, tuple[Peptide, ...]] = {}
        self._undo: list[tuple[Peptide, ...]] = []
        self._redo: list[tuple[Peptide, ...]] = []
        selection.changed.connect(self._start)
        runs.removed.connect(self._forget)

    def add_supplier(self, supplier: Supplier) -> None:
        """`supplier(run, index)` gives the peptides identified in a spectrum, or none."""
        self._suppliers.append(supplier)

    def describe(self, run: Run, index: int) -> str:
        """What the user left on a spectrum, as ProForma."""
        return format_peptides(self._left.get(Place(run, index), ()), charge=False)

    def edit(self, peptides: Sequence[Peptide]) -> None:
        """The user's choice, which can be undone and which no engine replaces."""
        _check_links(peptides)
        if tuple(peptides) != self.current:
            self._undo.append(self.current)
            self._redo.clear()
        self._keep(tuple(peptides))

    def identify(self, peptides: Sequence[Peptide]) -> None:
        """Show an identification of the current spectrum, in place of any edit."""
        if selected := self._selection.current:
            self._left.pop(selected.place, None)
        self._set(tuple(peptides), "identification")

    def suggest(self, peptides: Sequence[Peptide]) -> None:
        if self.origin == "engine" and tuple(peptides) != self.current:
            self._set(tuple(peptides), "engine")

    def undo(self) -> None:
        self._step(self._undo, self._redo)

    def redo(self) -> None:
        self._step(self._redo, self._undo)

    def _step(self, back: list[tuple[Peptide, ...]], forth: list[tuple[Peptide, ...]]) -> None:
        if back:
            forth.append(self.current)
            self._keep(back.pop())

    def _keep(self, peptides: tuple[Peptide, ...]) -> None:
        if selected := self._selection.current:
            self._left[selected.place] = peptides
        self._set(peptides, "user")
        self.edited.emit()

    def _set(self, peptides: tuple[Peptide, ...], origin: Origin) -> None:
        self.current, self.origin = peptides, origin
        self.changed.emit()

    def _start(self) -> None:
        self._undo.clear()
        self._redo.clear()
        selected = self._selection.current
        if selected and not selected.peptides and (left := self._left.get(selected.place)):
            self._set(left, "user")
        elif selected and (known := self._identified(selected)):
            self._set(tuple(known), "identification")
        else:
            self._set((), "engine")

    def _identified(self, selected: Selected) -> Sequence[Peptide]:
        if selected.peptides:
            return selected.peptides
        for supplier in self._suppliers:
            if known := supplier(*selected.place):
                return known
        with suppress(InputError):  # SEQ may hold a sequence tag or another notation
            return [p for text in selected.spectrum.info.sequences for p in parse_peptides(text)]
        return ()

    def _forget(self, run: Run) -> None:
        self._left = {place: kept for place, kept in self._left.items() if place.run is not run}


def _check_links(peptides: Sequence[Peptide]) -> None:
    """A linked chain weighs as much as both, so it only makes sense with its partner beside it."""
    rest = iter(peptides)
    for peptide in rest:
        if peptide.link and getattr(next(rest, None), "link", "") != peptide.link:
            raise InputError("Two cross-linked chains cannot be parted. Edit them as text instead.")
