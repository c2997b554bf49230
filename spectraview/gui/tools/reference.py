"""What a spectrum is compared with: its peptides, a pinned spectrum, or the open proteins."""

from __future__ import annotations

from typing import NamedTuple

from PySide6.QtCore import QObject, QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox

from spectraview.chem.peptide import Peptide
from spectraview.engine.search.proteins import Proteins
from spectraview.errors import InputError
from spectraview.gui.workbench import Workbench
from spectraview.model.query import Query
from spectraview.model.spectrum import Spectrum


class Pinned(NamedTuple):
    spectrum: Spectrum
    peptides: tuple[Peptide, ...]
    file: str


class Pin(QObject):
    """Holds the peaks themselves, so the spectrum outlasts its run."""

    changed = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.current: Pinned | None = None
        self._bench = bench

    def take(self) -> None:
        if not (selected := self._bench.selection.current):
            raise InputError("Select a spectrum first.")
        self.current = Pinned(selected.spectrum, self._bench.peptides.current, selected.run.name)
        self.changed.emit()


class Subject(NamedTuple):
    label: str
    other: Peptide | Spectrum | None  # None: the spectrum itself
    slot: int = 0  # from 1, if it is one of the annotated peptides


class SubjectBox(QComboBox):
    """Keeps to the user's choice for as long as that is on offer."""

    def __init__(self, bench: Workbench, pin: Pin, itself: bool = False) -> None:
        super().__init__()
        self.setAccessibleName("Compare with")
        self.setToolTip("What the spectrum is compared with. Shift+M pins another spectrum.")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._bench, self._pin, self._itself = bench, pin, itself
        self._wanted = ""
        self.activated.connect(self._want)

    def subject(self) -> Subject:
        """Brings the choices up to date."""
        peptides, subjects = self._bench.peptides.current, []
        for slot, peptide in enumerate(peptides, 1):
            subjects.append(
                Subject(f"Peptide {slot}" if peptides[1:] else "Peptide", peptide, slot)
            )
        if pinned := self._pin.current:
            label = pinned.spectrum.info.label
            subjects += [Subject(f"Peptide of {label}", one) for one in pinned.peptides[:1]]
            subjects.append(Subject(f"Peaks of {label}", pinned.spectrum))
        if self._itself:
            subjects.append(Subject("Its own peaks", None))
        with QSignalBlocker(self):
            self.clear()
            self.addItems([one.label for one in subjects])
            self.setCurrentText(self._wanted)
        if not subjects:
            raise InputError("Type or pick a peptide, or pin another spectrum with Shift+M.")
        return subjects[self.currentIndex()]

    def _want(self, _: int) -> None:
        self._wanted = self.currentText()


def fragment_query(bench: Workbench) -> Query:
    if bench.selection.query is None:
        raise InputError("Select an MS/MS spectrum first.")
    return bench.selection.query


def open_proteins(bench: Workbench) -> Proteins:
    if bench.proteins.database is None:
        waiting = "The proteins are still being read."
        raise InputError(waiting if bench.proteins.paths else "Open a FASTA first (Ctrl+B).")
    return bench.proteins.database.proteins
