"""The search for disulfide-linked pairs, in one spectrum or a whole run."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache, partial

from spectraview.engine.disulfide import search
from spectraview.engine.disulfide.chains import Chains, require_small
from spectraview.engine.search.proteins import Proteins
from spectraview.errors import InputError
from spectraview.gui.tools.reference import fragment_query, open_proteins
from spectraview.gui.widgets import counted
from spectraview.gui.workbench import Workbench
from spectraview.model.candidate import Candidate
from spectraview.model.match import Match
from spectraview.model.query import Query
from spectraview.model.run import Run
from spectraview.model.settings import EngineSettings
from spectraview.progress import Progress

_TOP = 5


class Linking:
    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self._searched: Run | None = None
        self._worker = bench.jobs.worker("disulfide search")
        bench.runs.removed.connect(self._forget)

    def search_spectrum(self) -> None:
        bench = self._bench
        work = partial(_pairs, fragment_query(bench), self._proteins(), bench.settings.engine)
        bench.candidates.request("disulfide-linked", work, take=True)

    def search_run(self) -> None:
        bench, place = self._bench, self._bench.selection.place
        if not place or not bench.runs.is_listed(place.run):
            raise InputError("Open a run first, and let it be read to its end.")
        work = partial(_rows, place.run, self._proteins(), bench.settings.engine)
        self._searched = place.run
        self._worker.submit(work, self._found, f"Searching {place.run.name} for linked pairs")

    def _proteins(self) -> Proteins:
        """A proteome is refused here, where the reason is shown in full."""
        proteins = open_proteins(self._bench)
        require_small(proteins)
        return proteins

    def _found(self, rows: list[Match]) -> None:
        targets = [row for row in rows if not row.decoy]
        self._bench.run_search.found.emit(targets, "Disulfide-linked pairs")
        self._bench.messages.info(
            f"{counted(len(targets), 'linked pair')}; "
            f"a decoy did better in {counted(len(rows) - len(targets), 'spectrum', 'spectra')}"
        )

    def _forget(self, run: Run) -> None:
        if run is self._searched:
            self._worker.cancel()


@lru_cache(maxsize=1)
def _chains(proteins: Proteins, settings: EngineSettings) -> Chains:
    return Chains.of(proteins, settings)


def _pairs(
    query: Query, proteins: Proteins, settings: EngineSettings, progress: Progress
) -> list[Candidate]:
    """Decoys are not listed, but a pair that one of them beats says so."""
    found = search.search_spectrum(
        query, _chains(proteins, settings), settings, top=10 * _TOP, progress=progress
    )
    decoy = max((one.score for one in found if one.hits[0].decoy), default=-float("inf"))
    return [
        replace(one, note=f"a decoy scores higher; {one.note}") if decoy > one.score else one
        for one in found
        if not one.hits[0].decoy
    ][:_TOP]


def _rows(
    run: Run, proteins: Proteins, settings: EngineSettings, progress: Progress
) -> list[Match]:
    rows = search.search_run(run, _chains(proteins, settings), settings, progress=progress)
    return search.with_q_values(rows)
