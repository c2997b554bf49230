"""Which engines are asked about a spectrum, and how."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QObject, Signal

from spectraview.engine.classic import METHODS
from spectraview.errors import InputError
from spectraview.gui.jobs import Work
from spectraview.gui.workbench import Workbench
from spectraview.model.candidate import Candidate
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.progress import Progress

LEARNED = "learned"
OFF = "off"
DE_NOVO = {
    LEARNED: "a learned fragmentation model, with a confidence for each residue",
    **{name: method.summary for name, method in METHODS.items()},
    OFF: "no de novo sequencing",
}
_TOP = 5
_Work = Work[list[Candidate]] | None


class Sources(QObject):
    changed = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        method = bench.preferences.get("de_novo", LEARNED)
        self.method = method if method in DE_NOVO else LEARNED
        self.pairs = bench.preferences.get("pairs", True)
        bench.candidates.add_source("search", self._search)
        bench.candidates.add_source("library", self._library)
        # A pair is only listed where it is the better account, so it goes ahead of one peptide.
        bench.candidates.add_source("de novo pair", self._de_novo_pair, slow=True)
        bench.candidates.add_source("de novo", self._de_novo)
        for signal in (self.changed, bench.proteins.changed, bench.library.changed):
            signal.connect(bench.candidates.refresh)

    def set_method(self, method: str) -> None:
        self.method = method
        self._bench.preferences.set("de_novo", method)
        self.changed.emit()

    def set_pairs(self, pairs: bool) -> None:
        self.pairs = pairs
        self._bench.preferences.set("pairs", pairs)
        self.changed.emit()

    def _wants_pairs(self, query: Query) -> bool:
        return self.pairs or len(query.precursors) > 1

    def _search(self, query: Query) -> _Work:
        database, single = self._bench.proteins.database, not self._wants_pairs(query)
        if database is None:
            return None

        def search(progress: Progress) -> list[Candidate]:
            from spectraview.engine.search.spectrum import search_spectrum

            return search_spectrum(query, database, top=_TOP, single=single, progress=progress)

        return search

    def _library(self, query: Query) -> _Work:
        library, single = self._bench.library.database, not self._wants_pairs(query)
        if library is None:
            return None

        def search(progress: Progress) -> list[Candidate]:
            from spectraview.engine.library.spectrum import search_spectrum

            return search_spectrum(query, library, top=_TOP, single=single, progress=progress)

        return search

    def _de_novo(self, query: Query) -> _Work:
        settings, method = self._bench.settings.engine, METHODS.get(self.method)
        average = self._bench.settings.annotation.average
        if self._bench.warmup.running:
            return None
        if method:
            return lambda stop: method(query, settings, top=_TOP, progress=stop, average=average)
        # Two known precursors ask for the pair alone.
        wanted = self.method == LEARNED and len(query.precursors) < 2
        return partial(_sequence, query, settings, False) if wanted else None

    def _de_novo_pair(self, query: Query) -> _Work:
        if self._bench.warmup.running or self.method != LEARNED or not self._wants_pairs(query):
            return None
        return partial(_sequence, query, self._bench.settings.engine, True)


def _sequence(
    query: Query, settings: EngineSettings, pairs: bool, progress: Progress
) -> list[Candidate]:
    from spectraview.engine.denovo.sequencer import sequence

    found = sequence(query, settings, top=_TOP, pairs=pairs, progress=progress)
    if pairs and found and len(found[0].hits) == 1 and len(query.precursors) < 2:
        raise InputError("one peptide fits better")  # and is listed already
    return found
