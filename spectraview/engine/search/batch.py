"""Search spectra that share a tolerance and an activation, all in the same few kernel calls.

First the precursor ions are searched. What convinces takes its peaks, and the whole isolation
window is searched against the rest, until a round adds no peptide.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from spectraview.engine.scores.opinions import SCORES, score_peptides
from spectraview.engine.search.calibration import Calibration
from spectraview.engine.search.database import Database
from spectraview.engine.search.evidence import Remainder
from spectraview.engine.search.fdr import Flags, Ints
from spectraview.engine.search.findings import Account, accounts_of
from spectraview.engine.search.likelihood import instrument_for
from spectraview.engine.search.pairs import MOST_PEPTIDES, Choice, choose, untouched
from spectraview.engine.search.peaklist import flatten
from spectraview.engine.search.pool import Pool
from spectraview.engine.search.shortlist import Picks, shortlist
from spectraview.engine.search.windows import WHOLE, windows_for
from spectraview.errors import InputError
from spectraview.model.query import Query
from spectraview.model.spectrum import Floats, Spectrum
from spectraview.progress import Progress

FILTERS = ("fragments", "denovo")
RANKING_SCORES = tuple(name for name in SCORES if name != "delta-cn")
_SHORTLIST = 12
_MARGIN = 12.0  # in quick score, behind a spectrum's best
_SURE = 10.0  # log odds of a match that may calibrate


@dataclass(frozen=True, slots=True)
class Options:
    top: int = 1
    single: bool = False
    filter: str = "fragments"
    score: str | None = None  # one of RANKING_SCORES, to rank by instead of our own
    decoys: bool = True

    def __post_init__(self) -> None:
        if self.filter not in FILTERS:
            raise InputError(f"'{self.filter}' is not a filter: choose from {', '.join(FILTERS)}")
        if self.score not in (None, *RANKING_SCORES):
            names = ", ".join(RANKING_SCORES)
            raise InputError(f"'{self.score}' is not a score to rank by: choose from {names}")
        if self.top < 1:
            raise InputError("the number of candidates must be at least 1")


class Batch:
    """What it finds for a spectrum does not depend on the other spectra."""

    def __init__(
        self,
        queries: Sequence[Query],
        database: Database,
        options: Options,
        calibration: Calibration,
        progress: Progress,
    ) -> None:
        self._queries, self._options, self._progress = queries, options, progress
        instrument = instrument_for(queries[0].tolerance, queries[0].spectrum.info.activation)
        windows = windows_for(queries, database.settings, calibration.precursor)
        peaks = flatten(queries, calibration.fragment.shift)
        self.pool = Pool(database, windows, peaks, instrument, calibration)
        self._all = np.arange(len(queries))
        self._start = untouched(peaks, self._all)
        self._narrow = windows["ion"] != WHOLE

    def search(self) -> list[list[Account]]:
        """For each query, its accounts, best first."""
        most = 1 if self._options.single else MOST_PEPTIDES
        if self._options.filter == "denovo":
            self._filter_by_sequencing()
        else:
            self._shortlist(self._narrow, self._start)
            self._search_remainders(most)
        choice = self._choose(self._all, most, last=True)
        accounts = accounts_of(self.pool, choice.slots, self._options.top)
        if len(again := self._add_isomers(choice)):
            choice = self._choose(again, most, last=True)
            accounts |= accounts_of(self.pool, choice.slots, self._options.top)
        return [accounts.get(spectrum, []) for spectrum in range(len(self._all))]

    def errors(self) -> tuple[Floats, Floats]:
        """Precursor and fragment errors, in tolerances, of sure matches to stated precursors."""
        pool = self.pool
        self._shortlist(pool.windows["stated"] & (pool.windows["isotope"] == 0), self._start)
        (slot,) = self._choose(self._all, 1, last=True).slots
        sure = slot.peptides[slot.winners[slot.log_odds[slot.winners] > _SURE]]
        ions = pool.ions
        counted = np.repeat(np.isin(np.arange(len(pool.prior)), sure), np.diff(ions.offsets))
        counted &= (ions.peak >= 0) & pool.instrument.channels.plain[ions.channel]
        fragments = ions.error[counted & (ions.share > 0.005)].astype(np.float64)
        return pool.precursor_errors(pool.picks.only(sure)), fragments

    def _search_remainders(self, most: int) -> None:
        spectrum = self.pool.windows["spectrum"]
        active, known = self._all, np.full(len(self._all), -1)
        while len(active):
            choice = self._choose(active, max(most - 1, 1), last=False)
            grew = active[(choice.found > known)[active] & (choice.found[active] < most)]
            known, found = np.maximum(known, choice.found), choice.found[spectrum]
            # The precursor ions have been tried on whole spectra. A third peptide needs one.
            wanted = np.where(self._narrow, (found > 0) & ~self._explained(choice), found < 2)
            self._shortlist(wanted & np.isin(spectrum, grew), choice.left)
            active = grew[known[grew] < most - 1]

    def _explained(self, choice: Choice) -> Flags:
        """For each window, whether its precursor ion has a peptide already."""
        windows = self.pool.windows
        ions = windows["spectrum"] << 16 | windows["ion"] + 1
        winners = [s.peptides[s.winners[s.convincing[s.winners]]] for s in choice.slots]
        return np.isin(ions, ions[self.pool.picks.window[np.concatenate(winners)]])

    def _filter_by_sequencing(self) -> None:
        from spectraview.engine.search.filtration import denovo_shortlist  # loads the sequencer

        pairs, decoys = not self._options.single, self._options.decoys
        parts = [
            picks
            for number, query in enumerate(self._queries)
            for picks in denovo_shortlist(
                self.pool, number, query, pairs=pairs, decoys=decoys, progress=self._progress
            )
        ]
        if parts:
            picks = Picks.joined(parts)
            self.pool.add(picks, len(picks.row))

    def _choose(self, spectra: Ints, most: int, *, last: bool) -> Choice:
        self._progress.check()
        ranking = self._rank if self._options.score else None
        return choose(self.pool, self._start, spectra, most, ranking, last=last)

    def _shortlist(self, wanted: Flags, left: Remainder) -> None:
        if not wanted.any():
            return
        pool, options = self.pool, self._options
        roomy = options.top > 1 or options.score
        size = max(3 * _SHORTLIST, 2 * options.top) if roomy else _SHORTLIST
        picks = shortlist(
            pool.database,
            pool.windows,
            np.flatnonzero(wanted),
            pool.peaks,
            left.rarity,
            pool.instrument,
            size=size,
            decoys=options.decoys,
            progress=self._progress,
        )
        pool.add(picks, size, np.inf if roomy else _MARGIN)

    def _add_isomers(self, choice: Choice) -> Ints:
        """Let every placement of a winner's modifications compete. Returns where any is new."""
        pool = self.pool
        winners = np.concatenate([slot.peptides[slot.winners] for slot in choice.slots])
        winners = winners[pool.database.table.mods[pool.picks.row[winners]] > 0]
        rows = [pool.isomers(winner) for winner in winners]
        if all(len(isomers) == 1 for isomers in rows):
            return winners[:0]
        picks = pool.picks.only(np.repeat(winners, list(map(len, rows))))
        before = len(pool.prior)
        pool.add(picks._replace(row=np.concatenate(rows)), len(picks.row))
        return np.unique(pool.spectra[before:])

    def _rank(self, pool: Pool, peptides: Ints, taken: Flags) -> Floats:
        """By another score, on the spectrum less what earlier peptides took."""
        scores, spectra = np.zeros(len(peptides)), pool.spectra[peptides]
        for spectrum in np.unique(spectra):
            self._progress.check()
            query = self._queries[spectrum]
            part = slice(*pool.peaks.offsets[spectrum : spectrum + 2])
            if taken[part].any():
                free = ~taken[part]
                mz, height = pool.peaks.mz[part][free], pool.peaks.height[part][free]
                query = replace(query, spectrum=Spectrum(query.spectrum.info, mz, height))
            these = [pool.peptide(peptide) for peptide in peptides[spectra == spectrum]]
            scores[spectra == spectrum] = score_peptides(self._options.score or "", query, these)
        return scores
