"""Search every fragment spectrum of a run."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from spectraview.chem.tolerance import Tolerance
from spectraview.engine.search.batch import Batch, Options
from spectraview.engine.search.calibration import Calibration
from spectraview.engine.search.database import Database
from spectraview.engine.search.findings import Account
from spectraview.engine.search.result import RunResult
from spectraview.engine.search.spectrum import why_unsearchable
from spectraview.errors import InputError
from spectraview.model.match import Match
from spectraview.model.query import Query
from spectraview.model.run import Run
from spectraview.model.spectrum import SpectrumInfo
from spectraview.peaks.query import prepare
from spectraview.progress import Progress

Kind = tuple[Tolerance, str]  # with the activation
_BATCH = 192
_SMALLEST_BATCH = 16
_SAMPLE = 500  # spectra that the calibration looks at


def search_run(
    run: Run,
    database: Database,
    *,
    top: int = 1,
    single: bool = False,
    threads: int = 1,
    filter: str = "fragments",
    score: str | None = None,
    progress: Progress | None = None,
    provisional: Callable[[list[Match]], None] | None = None,
) -> RunResult:
    """Recalibrate on a sample, then search. The result is the same on any number of threads.

    `provisional` is called on this thread, batch by batch, with the targets that convince by the
    fixed rule. They have no q-values: `assign_confidence` gives those.
    """
    options = Options(top, single, filter, score)
    progress = progress or Progress()
    search = _Search(run, database, options, progress)
    indices = [info.index for info in run.infos if info.ms_level == 2]
    progress.update(0, "Recalibrating masses")
    search.calibrate(indices[:: max(1, round(len(indices) / _SAMPLE))])

    slow = score or filter == "denovo"
    size = _SMALLEST_BATCH if slow else min(max(len(indices) // 4 + 1, _SMALLEST_BATCH), _BATCH)
    batches = [indices[at : at + size] for at in range(0, len(indices), size)]
    parts = []
    workers = ThreadPoolExecutor(max(threads, 1), "search")
    try:
        for part in workers.map(search.batch, batches):
            parts.append(part)
            if provisional:
                rows = part.rows
                matches = part.matches((rows["rank"] == 1) & rows["convincing"])
                provisional([match for match in matches if not match.decoy])
            progress.update(len(parts) / len(batches), "Searching")
    finally:
        workers.shutdown(cancel_futures=True)
    result = RunResult.joined(run.name, parts)
    return replace(result, ranked_by=score or "", notes=tuple(search.notes(len(indices))))


class _Search:
    def __init__(self, run: Run, database: Database, options: Options, progress: Progress) -> None:
        self._run, self._database, self._options, self._progress = run, database, options, progress
        self._calibrations: dict[Kind, Calibration] = {}
        self._sampled: dict[int, Query] = {}
        self._unreadable: dict[int, InputError] = {}
        self._unsearchable: dict[int, str] = {}

    def calibrate(self, indices: Sequence[int]) -> None:
        queries = self._queries(indices)
        self._sampled = {query.spectrum.info.index: query for query in queries}
        for kind, alike in _by_kind(queries).items():
            known = Calibration()
            # A large shift hides the errors beyond it, so it takes a second look.
            for _ in range(2):
                batch = Batch(alike, self._database, Options(), known, self._progress)
                before, (precursors, fragments) = known, batch.errors()
                known = Calibration(
                    known.precursor.refined(precursors), known.fragment.refined(fragments)
                )
                if all(abs(a.shift - b.shift) < 0.25 for a, b in zip(known, before, strict=True)):
                    break
            self._calibrations[kind] = known

    def batch(self, indices: Sequence[int]) -> RunResult:
        found: list[tuple[SpectrumInfo, list[Account]]] = []
        for kind, alike in _by_kind(self._queries(indices)).items():
            calibration = self._calibrations.get(kind, Calibration())
            batch = Batch(alike, self._database, self._options, calibration, self._progress)
            found += zip((query.spectrum.info for query in alike), batch.search(), strict=True)
        return RunResult.of(self._run.name, sorted(found, key=lambda one: one[0].index))

    def notes(self, spectra: int) -> Iterable[str]:
        name = self._run.name
        if not spectra:
            yield f"{name} has no MS2 spectra"
        if self._unreadable:
            count, first = len(self._unreadable), self._unreadable[min(self._unreadable)]
            yield f"{count} of {spectra} spectra could not be read. The first: {first}"
        for reason, count in sorted(Counter(self._unsearchable.values()).items()):
            yield f"{name}: {count} of {spectra} spectra were not searched: {reason}"
        precursor = self._database.settings.precursor_tolerance
        for (tolerance, activation), known in self._calibrations.items():
            shifts = [
                f"{what} by {-accuracy.shift * unit.value:+.2g} {str(unit).split()[1]}"
                for what, accuracy, unit in zip(
                    ("precursors", "fragments"), known, (precursor, tolerance), strict=True
                )
                if not np.isclose(accuracy.shift, 0, atol=0.005)
            ]
            done = f"; recalibrated {' and '.join(shifts)}" if shifts else ""
            yield f"{name}: {f'{activation} fragments'.strip()} within {tolerance}{done}"

    def _queries(self, indices: Sequence[int]) -> list[Query]:
        queries = []
        for index in indices:
            self._progress.check()
            try:
                query = self._sampled.get(index) or prepare(
                    self._run, index, self._database.settings
                )
            except InputError as error:
                self._unreadable[index] = error
                continue
            if reason := why_unsearchable(query):
                self._unsearchable[index] = reason
            else:
                queries.append(query)
        return queries


def _by_kind(queries: Iterable[Query]) -> dict[Kind, list[Query]]:
    kinds = defaultdict(list)
    for query in queries:
        kinds[query.tolerance, query.spectrum.info.activation].append(query)
    return {(tolerance, activation): alike for (tolerance, activation), alike in kinds.items()}
