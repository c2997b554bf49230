"""The peptides that a batch settled on, as plain values."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import ISOTOPE_STEP, PROTON, ppm
from spectraview.chem.peptide import Peptide
from spectraview.engine.search import sites
from spectraview.engine.search.pairs import Slot
from spectraview.engine.search.pool import Pool, best_of_groups, mod_counts
from spectraview.engine.search.windows import WHOLE
from spectraview.model.spectrum import Floats

FEATURES = (
    "log_odds", "fragment_odds", "lead", "own_peaks", "bond_coverage", "longest_run", "explained",
    "absent", "similarity", "cosine_gain", "fragment_error", "precursor_odds", "window_only",
    "stated_precursor", "isotope_error", "ms1_share", "ms1_fit", "length", "charge_2",
    "charge_over_3", "missed_cleavages", "ragged", "variable_mods",
)  # fmt: skip
_NO_RIVAL = -12.0
_LARGEST_LEAD = 15.0


class Finding(NamedTuple):
    peptide: Peptide  # with its charge
    proteins: tuple[str, ...]
    decoy: bool
    score: float
    convincing: bool  # by the fixed rule, which needs no other spectrum
    precursor_mz: float  # monoisotopic; calculated, if no precursor ion was seen
    error_ppm: float | None
    amounts: tuple[float, ...]  # fitted intensities of the account's peptides, up to this one
    cosine: float  # of that fit
    site_probability: float | None  # of this placement, where there are others
    features: Floats

    @property
    def alpha(self) -> float:
        """The second peptide's intensity over the first's. NaN for one peptide alone."""
        return self.amounts[1] / self.amounts[0] if len(self.amounts) > 1 else math.nan


Account = tuple[Finding, ...]  # the last finding of a spectrum's best may be one that falls short


def accounts_of(pool: Pool, slots: list[Slot], top: int) -> dict[int, list[Account]]:
    """For each spectrum, the winners together, then up to `top` - 1 other accounts."""
    readers = [_SlotReader(pool, slot) for slot in slots]
    best: dict[int, Account] = defaultdict(tuple)
    for reader in readers:
        for position in reader.slot.winners.tolist():
            best[int(reader.slot.spectra[position])] += (reader.finding(position),)
    accounts = {spectrum: [account] for spectrum, account in best.items()}
    for spectrum, account in best.items() if top > 1 else ():
        others = sorted(_others(readers, spectrum, account, top), key=total_score, reverse=True)
        distinct = {_identity(account): account}
        for other in others:
            distinct.setdefault(_identity(other), other)
        accounts[spectrum] = list(distinct.values())[:top]
    return {spectrum: list(map(_by_abundance, own)) for spectrum, own in accounts.items()}


def convincing_part(account: Account) -> Account:
    return account[:1] + tuple(finding for finding in account[1:] if finding.convincing)


def total_score(account: Account) -> float:
    return sum(finding.score for finding in convincing_part(account))


def _by_abundance(account: Account) -> Account:
    """They were found in the order of their evidence, which favours long peptides."""
    sure = convincing_part(account)
    if len(sure) == 1:
        return account
    whole = sure[-1]
    order = sorted(range(len(sure)), key=lambda n: -whole.amounts[n])
    amounts = tuple(whole.amounts[n] for n in order)
    ordered = [sure[n]._replace(amounts=amounts, cosine=whole.cosine) for n in order]
    for doubtful in account[len(sure) :]:
        amounts = (*(doubtful.amounts[n] for n in order), doubtful.amounts[-1])
        ordered.append(doubtful._replace(amounts=amounts))
    return tuple(ordered)


def _identity(account: Account) -> frozenset[Peptide]:
    return frozenset(finding.peptide for finding in convincing_part(account))


def _others(
    readers: list[_SlotReader], spectrum: int, best: Account, top: int
) -> Iterator[Account]:
    """Single peptides, and the winners of the earlier slots with another that convinces."""
    for number, reader in enumerate(readers):
        slot = reader.slot
        here = np.flatnonzero(
            (slot.spectra == spectrum) & (slot.convincing if number else slot.usable)
        )
        for position in here[np.argsort(-slot.score[here], kind="stable")][: top + 1].tolist():
            yield (*best[:number], reader.finding(position))


class _SlotReader:
    def __init__(self, pool: Pool, slot: Slot) -> None:
        self.pool, self.slot = pool, slot
        self._picks = pool.picks.only(slot.peptides)
        self._windows = pool.windows[self._picks.window]
        self._decoy = pool.database.are_decoys(self._picks.row, self._picks.mirrored)
        charges = self._windows["charge"]
        self._calculated = pool.database.masses(self._picks.row) / charges + PROTON
        self._observed = self._windows["mz"] - self._windows["isotope"] * ISOTOPE_STEP / charges
        self._placements = self._placement_groups()
        self._features = self._tabulate()

    def finding(self, position: int) -> Finding:
        slot, picks = self.slot, self._picks
        calculated, observed = float(self._calculated[position]), float(self._observed[position])
        unseen = math.isnan(observed)
        return Finding(
            self.pool.peptide(slot.peptides[position]),
            self.pool.database.proteins_of(int(picks.row[position]), picks.mirrored[position]),
            bool(self._decoy[position]),
            float(slot.score[position]),
            bool(slot.convincing[position]),
            calculated if unseen else observed,
            None if unseen else ppm(observed, calculated),
            tuple(slot.amounts[position].tolist()),
            float(slot.cosine[position]),
            self._site_probability(position),
            self._features[position].copy(),
        )

    def _placement_groups(self) -> Floats:
        """One number for the contenders that differ only in where their modifications sit."""
        table, picks = self.pool.database.table, self._picks
        parts = (picks.window, picks.mirrored, table.starts[picks.row], table.keys[picks.row] >> 32)
        order = np.lexsort(parts)
        groups = np.empty(len(order))
        groups[order] = np.cumsum(np.diff(np.array(parts)[:, order], prepend=-1).any(axis=0))
        return groups

    def _site_probability(self, position: int) -> float | None:
        if not self.pool.database.table.mods[self._picks.row[position]]:
            return None
        odds = self.slot.log_odds[self._placements == self._placements[position]]
        if len(odds) == 1:
            return None
        return float(np.exp(self.slot.log_odds[position] - np.logaddexp.reduce(odds)))

    def _lead(self) -> Floats:
        """Over the best other peptide of the same window."""
        odds, window = self.slot.log_odds, self._picks.window
        best = np.zeros(len(self.pool.windows), np.int64)
        leaders = best_of_groups(odds, window, np.ones(len(odds), bool))
        best[window[leaders]] = leaders
        leading = self._placements == self._placements[best[window]]
        runner_up = np.full(len(best), _NO_RIVAL)
        np.maximum.at(runner_up, window[~leading], odds[~leading])
        rival = np.where(leading, runner_up[window], odds[best[window]])
        return np.clip(odds - rival, -_LARGEST_LEAD, _LARGEST_LEAD)

    def _tabulate(self) -> Floats:
        pool, slot, windows, seen = self.pool, self.slot, self._windows, self.slot.evidence
        table, rows = pool.database.table, self._picks.row
        precursor = pool.calibration.precursor.log_odds(pool.precursor_errors(self._picks))
        columns = {
            "log_odds": slot.log_odds,
            "fragment_odds": seen.log_odds,
            "lead": self._lead(),
            "own_peaks": np.log1p(seen.own_peaks),
            "bond_coverage": seen.own_bonds / (table.lengths[rows] - 1),
            "longest_run": np.log1p(seen.longest_run),
            "explained": np.sqrt(seen.explained),
            "absent": seen.absent,
            "similarity": seen.similarity,
            "cosine_gain": np.sqrt(np.maximum(slot.gain, 0)),
            "fragment_error": np.sqrt(seen.squared_error),
            "precursor_odds": np.nan_to_num(precursor),
            "window_only": windows["ion"] == WHOLE,
            "stated_precursor": windows["stated"],
            "isotope_error": windows["isotope"] != 0,
            "ms1_share": np.sqrt(windows["share"]),
            "ms1_fit": np.maximum(windows["fit"] - 0.8, 0) * 5,
            "length": np.log(table.lengths[rows].astype(np.float64)),
            "charge_2": windows["charge"] == 2,
            "charge_over_3": windows["charge"] > 3,
            "missed_cleavages": table.traits[rows] // sites.MISSED,
            "ragged": table.traits[rows] & sites.RAGGED > 0,
            "variable_mods": mod_counts(table.mods[rows]),
        }
        return np.column_stack([columns[name] for name in FEATURES])
