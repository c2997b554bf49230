"""What the engines propose for the selected spectrum."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import partial
from statistics import fmean
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from spectraview.engine.denovo.tags import UNSURE
from spectraview.errors import InputError
from spectraview.gui.jobs import Jobs, Work
from spectraview.gui.state.peptides import Peptides
from spectraview.gui.state.selection import Selection
from spectraview.gui.state.warmup import Warmup
from spectraview.model.candidate import Candidate
from spectraview.model.query import Query
from spectraview.progress import Progress

# Called on the GUI thread, to gather plain values. Gives the engine thread's work, if there is any.
Source = Callable[[Query], Work[Sequence[Candidate]] | None]
_KEY_REPEAT = 0.12  # seconds; spectra that follow faster than this are only being passed


def is_weak(candidate: Candidate) -> bool:
    """A search's log odds are against it, or most de novo residues are guesses."""
    chances = [chance for hit in candidate.hits for chance in hit.confidence]
    return fmean(chances) < UNSURE if chances else candidate.score < 0


class Column(NamedTuple):
    """A further score, which the user can switch on. `score` runs on the engine thread."""

    title: str
    tip: str
    score: Callable[[Query, Sequence[Candidate], Progress], Sequence[float | None]]


class Candidates(QObject):
    """Asks each source in turn, on the engine thread, and suggests the top candidate."""

    changed = Signal()
    columns_changed = Signal()

    def __init__(
        self, jobs: Jobs, warmup: Warmup, selection: Selection, peptides: Peptides
    ) -> None:
        super().__init__()
        self.query: Query | None = None
        self.found: dict[str, Sequence[Candidate]] = {}  # by source, in the order shown
        self.waiting: list[str] = []  # the sources that have yet to answer
        self.problems: dict[str, str] = {}  # why a source could not answer
        self.columns: list[Column] = []
        self.shown_columns: list[Column] = []
        self.values: dict[tuple[str, str], Sequence[float | None]] = {}  # by source and column
        self._warmup = warmup
        self._selection = selection
        self._peptides = peptides
        self._sources: dict[str, Source] = {}
        self._slow: set[str] = set()
        self._worker = jobs.worker("engine")
        self._last_asked = 0.0
        self._pause = QTimer(self, singleShot=True, interval=int(_KEY_REPEAT * 1000))
        self._pause.timeout.connect(self._start)
        selection.moved.connect(self._stop)
        selection.query_changed.connect(self._follow_selection)
        warmup.changed.connect(self.refresh)

    @property
    def all(self) -> list[Candidate]:
        return [candidate for found in self.found.values() for candidate in found]

    @property
    def best(self) -> Candidate | None:
        """The first source's best, unless that is weak and a later source's is not."""
        leaders = [found[0] for found in self.found.values() if found]
        return min(leaders, key=is_weak, default=None)

    @property
    def busy(self) -> bool:
        return self._pause.isActive() or self._worker.busy

    def add_source(self, name: str, source: Source, slow: bool = False) -> None:
        """It is listed after the sources added before. A slow one is asked after all others."""
        self._sources[name] = source
        if slow:
            self._slow.add(name)

    def add_column(self, column: Column) -> None:
        self.columns.append(column)
        self.columns_changed.emit()

    def show_column(self, column: Column, shown: bool) -> None:
        kept = {*self.shown_columns, column} - (set() if shown else {column})
        self.shown_columns = [one for one in self.columns if one in kept]
        self.columns_changed.emit()
        for name in self.found:
            self._score(name)

    def scores(self, name: str, number: int) -> dict[str, float | None]:
        """The shown columns of one of a source's candidates, as far as they are known."""
        known = ((one.title, self.values.get((name, one.title))) for one in self.shown_columns)
        return {title: values[number] for title, values in known if values}

    def ask(self, query: Query | None) -> None:
        """Ask every source afresh, also about another query, such as a residual spectrum."""
        self._stop()
        self.query = query
        self.found, self.problems, self.values = {}, {}, {}
        if query and self._warmup.search_ready:
            last, self._last_asked = self._last_asked, time.monotonic()
            if self._last_asked - last < _KEY_REPEAT:
                self._pause.start()
            else:
                self._start()
        self.changed.emit()

    def refresh(self) -> None:
        self.ask(self.query)

    def request(self, name: str, work: Work[Sequence[Candidate]], take: bool = False) -> None:
        """One answer, for this spectrum only, listed first. `take` makes its best an edit."""
        if self.query:
            self.found = {name: (), **{k: v for k, v in self.found.items() if k != name}}
            self._submit(name, work, take)
            self.changed.emit()

    def _follow_selection(self) -> None:
        self.ask(self._selection.query)

    def _stop(self) -> None:
        self._pause.stop()
        self._worker.cancel()
        self.waiting = []

    def _start(self) -> None:
        query, sources = self.query, self._sources.items()
        works = {name: work for name, source in sources if query and (work := source(query))}
        self.found |= dict.fromkeys(works, ())
        for name in sorted(works, key=lambda name: name in self._slow):
            self._submit(name, works[name])
        self.changed.emit()

    def _submit(self, name: str, work: Work[Sequence[Candidate]], take: bool = False) -> None:
        self.waiting.append(name)
        arrived = partial(self._arrived, name, take)
        self._worker.append(work, arrived, failed=partial(self._failed, name))

    def _arrived(self, name: str, take: bool, found: Sequence[Candidate]) -> None:
        self.waiting.remove(name)
        self.found[name] = found
        self.values = {key: values for key, values in self.values.items() if key[0] != name}
        self._score(name)
        self.changed.emit()
        if take and found:
            self._peptides.edit(found[0].peptides)
        elif self.best and self.query is self._selection.query:
            self._peptides.suggest(self.best.peptides)

    def _failed(self, name: str, error: Exception) -> None:
        self.problems[name] = str(error)
        self._arrived(name, False, ())
        if not isinstance(error, InputError):
            raise error

    def _score(self, name: str) -> None:
        found = self.found[name]
        for column in self.shown_columns:
            if self.query and found and (key := (name, column.title)) not in self.values:
                work = partial(column.score, self.query, found)
                self._worker.append(work, partial(self._scored, key, found))

    def _scored(
        self, key: tuple[str, str], found: Sequence[Candidate], values: Sequence[float | None]
    ) -> None:
        if self.found.get(key[0]) is found:
            self.values[key] = values
            self.changed.emit()
