"""The spectrum that the user is looking at."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from spectraview.chem.peptide import Peptide
from spectraview.gui.jobs import Jobs
from spectraview.gui.state.runs import Runs
from spectraview.gui.state.settings import Settings
from spectraview.model.query import Query
from spectraview.model.run import Run
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Precursor, Spectrum
from spectraview.peaks.centroid import centroided
from spectraview.peaks.query import query_for
from spectraview.peaks.resolution import ChosenTolerance, choose_tolerance
from spectraview.progress import Progress


class Place(NamedTuple):
    run: Run
    position: int  # in the run, from 0


@dataclass(frozen=True, slots=True, eq=False)
class Selected:
    """A spectrum that has been read."""

    place: Place
    stored: Spectrum  # as in the file: perhaps a profile
    spectrum: Spectrum  # centroided
    chosen: ChosenTolerance  # from the data, whatever the user has set
    peptides: tuple[Peptide, ...]  # that it was selected with

    @property
    def run(self) -> Run:
        return self.place.run


class Selection(QObject):
    """`place` moves at once; `current` follows when the peaks are read, and `query` after it.

    `query` is None until it is ready, and for a survey scan.
    """

    moved = Signal()
    changed = Signal()
    query_changed = Signal()

    def __init__(self, jobs: Jobs, runs: Runs, settings: Settings) -> None:
        super().__init__()
        self.place: Place | None = None
        self.current: Selected | None = None
        self.query: Query | None = None
        self._runs = runs
        self._settings = settings
        self._prepared: Query | None = None
        self._given: dict[Place, tuple[Precursor, ...]] = {}
        self._reader = jobs.worker("reading")
        self._preparer = jobs.worker("preparing")
        runs.removed.connect(self._forget)
        settings.engine_changed.connect(self._prepare)

    @property
    def given_precursors(self) -> tuple[Precursor, ...]:
        return self._given.get(self.current.place, ()) if self.current else ()

    def select(self, run: Run, index: int, peptides: Sequence[Peptide] = ()) -> None:
        """Show a spectrum, annotated with `peptides` if there are any."""
        self.place = Place(run, index)
        self._preparer.cancel()
        self._reader.submit(
            partial(_read, self.place, tuple(peptides)), self._show, failed=self._unreadable
        )
        self.moved.emit()

    def clear(self) -> None:
        self.place = None
        self._reader.cancel()
        self.moved.emit()
        self._show(None)

    def give_precursors(self, precursors: Sequence[Precursor]) -> None:
        """Have the engines explain these. With none, they go back to the file's and MS1's."""
        if self.current:
            self._given[self.current.place] = tuple(precursors)
            self._set_query(self._prepared)

    def _show(self, selected: Selected | None) -> None:
        self.current = selected
        self._prepared = self.query = None
        self.changed.emit()
        self.query_changed.emit()
        self._prepare()
        if selected:
            self._runs.tell_problems(selected.run)

    def _unreadable(self, error: Exception) -> None:
        self._show(None)
        raise error

    def _prepare(self) -> None:
        self._preparer.cancel()
        if self.current and self.current.spectrum.info.ms_level > 1:
            work = partial(_query, self.current, self._settings.engine)
            self._preparer.submit(work, self._set_query)

    def _set_query(self, prepared: Query | None) -> None:
        self._prepared = self.query = prepared
        if prepared and self.given_precursors:
            self.query = replace(prepared, precursors=self.given_precursors)
        self.query_changed.emit()

    def _forget(self, run: Run) -> None:
        self._given = {place: kept for place, kept in self._given.items() if place.run is not run}
        if self.place and self.place.run is run:
            self.clear()
        elif self.current and self.current.run is run:
            self._show(None)


def _read(place: Place, peptides: tuple[Peptide, ...], _: Progress) -> Selected:
    stored = place.run[place.position]
    spectrum = centroided(stored)
    return Selected(place, stored, spectrum, choose_tolerance(spectrum, place.run), peptides)


def _query(selected: Selected, settings: EngineSettings, _: Progress) -> Query:
    return query_for(selected.spectrum, settings, selected.run)
