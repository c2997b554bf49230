"""Search whole runs, in the background."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from spectraview.chem.peptide import Peptide
from spectraview.errors import InputError
from spectraview.gui.jobs import Jobs
from spectraview.gui.state.databases import Indexed
from spectraview.gui.state.messages import Messages
from spectraview.gui.state.runs import Runs
from spectraview.gui.state.selection import Place
from spectraview.gui.widgets import counted
from spectraview.model.match import Match
from spectraview.model.run import Run
from spectraview.progress import Progress

if TYPE_CHECKING:
    from spectraview.engine.library.library import Library
    from spectraview.engine.search.database import Database

_RATE = 0.01
_FIRST_DELIVERY_MS = 3000


class Outcome(NamedTuple):
    matches: list[Match]  # the targets, with q-values
    notes: list[str]  # on how it went
    warnings: list[str]  # on how far the q-values can be trusted


class RunSearch(QObject):
    found = Signal(object, str)  # list[Match], linked by file name and index; a title for them
    found_so_far = Signal(object, str)  # the same during a long search, with no q-values yet

    def __init__(
        self,
        jobs: Jobs,
        messages: Messages,
        runs: Runs,
        proteins: Indexed[Database],
        library: Indexed[Library],
    ) -> None:
        super().__init__()
        self._messages = messages
        self._runs = runs
        self._proteins = proteins
        self._library = library
        self._worker = jobs.worker("run search")
        self._searched: Sequence[Run] = ()
        self._q_values: dict[tuple[str, str, int | None, str], float | None] = {}
        self._early: list[Match] = []  # the worker adds to it
        self._title = ""
        self._delivery = QTimer(self, singleShot=True)
        self._delivery.timeout.connect(self._deliver_early)
        runs.removed.connect(self._forget)

    def q_value(self, place: Place, source: str, peptide: Peptide) -> float | None:
        key = (source, place.run.name, place.position, peptide.proforma(charge=False))
        return self._q_values.get(key)

    def start(self, runs: Sequence[Run], pairs: bool, library: bool = False) -> None:
        """Against the proteins or, if asked or if there are none, the library. Pools q-values."""
        library = library or not self._proteins.paths
        source, index = ("library", self._library) if library else ("search", self._proteins)
        if not index.paths:
            wanted = (
                "a spectral library" if self._proteins.paths else "a FASTA or a spectral library"
            )
            raise InputError(f"To search a run, open {wanted} first.")
        if index.database is None or not all(map(self._runs.is_listed, runs)):
            raise InputError("The files are not ready yet. Search when they have been read.")
        self._searched = runs = tuple(runs)
        self._title, self._early = f"Search of {', '.join(p.name for p in index.paths)}", []
        self._delivery.start(_FIRST_DELIVERY_MS)
        self._worker.submit(
            partial(_search, source, runs, index.database, not pairs, self._early.extend),
            partial(self._done, source),
            f"Search of {counted(len(runs), 'run') if runs[1:] else runs[0].name}",
        )

    def _deliver_early(self) -> None:
        """Ever more rarely, because each delivery lists all the matches again."""
        if self._worker.busy:
            self._delivery.start(self._delivery.interval() * 3 // 2)
            if self._early:
                self.found_so_far.emit(self._early[:], self._title)

    def _done(self, source: str, outcome: Outcome) -> None:
        self._searched = ()
        for match in outcome.matches:
            self._q_values[source, match.file, match.index, match.peptide] = match.q_value
        self.found.emit(outcome.matches, self._title)
        summary = _summary(outcome.matches)
        if outcome.warnings:
            self._messages.warn(" ".join((summary, *outcome.warnings)), outcome.notes)
        else:
            self._messages.info(f"{summary} {'. '.join(outcome.notes)}")

    def _forget(self, run: Run) -> None:
        if run in self._searched:
            self._searched = ()
            self._worker.cancel()
        self._q_values = {key: q for key, q in self._q_values.items() if key[1] != run.name}


def _summary(matches: Sequence[Match]) -> str:
    good = [match for match in matches if match.q_value is not None and match.q_value <= _RATE]
    text = f"{counted(len(matches), 'match', 'matches')}, {len(good):,} of them at q ≤ {_RATE}"
    later = sum(match.slot > 1 for match in good)
    return f"{text} ({later:,} co-fragmented with another)." if later else f"{text}."


def _search(
    source: str,
    runs: Sequence[Run],
    database: Database | Library,
    single: bool,
    early: Callable[[list[Match]], None],
    progress: Progress,
) -> Outcome:
    """The two engines, `engine.search` and `engine.library`, are called alike."""
    search_run = import_module(f"spectraview.engine.{source}.run").search_run
    assign_confidence = import_module(f"spectraview.engine.{source}.confidence").assign_confidence
    threads = max(1, (os.cpu_count() or 1) - 1)  # one is left to the window
    results = []
    for number, run in enumerate(runs):
        part = progress.part(number / len(runs), (number + 1) / len(runs))
        results.append(
            search_run(
                run, database, single=single, threads=threads, progress=part, provisional=early
            )
        )
    matches, warnings = assign_confidence(results, _RATE)
    notes = [note for result in results for note in result.notes]
    return Outcome([match for match in matches if not match.decoy], notes, warnings)
