"""How strongly the free peaks of a spectrum speak for a peptide.

The score is a log likelihood ratio. If the peptide is there, each ion is about as tall as
predicted, or is missing because it fell below the noise. If it is not, ions meet peaks by chance,
and tall peaks more rarely than low ones. How much of the signal is the peptide's is unknown, so
the ratio is averaged over that. A peak that an earlier peptide took counts neither way.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spectraview.engine.search.fdr import Flags, Ints
from spectraview.engine.search.ions import Ions
from spectraview.engine.search.likelihood import COMMON_BELOW, Channels, Instrument, Odds
from spectraview.engine.search.peaklist import Peaks
from spectraview.engine.search.sites import LONGEST
from spectraview.jit import bare_kernel, inner_kernel
from spectraview.model.spectrum import Floats

_FINENESS = 8  # cells of the tables to one unit of log intensity
_MIDDLE = 32 * _FINENESS
_AMOUNTS = 10  # shares of the free signal that are tried, from all of it downwards
_AMOUNT_STEP = 4  # cells


class Evidence(NamedTuple):
    """One value for each peptide."""

    log_odds: Floats
    own_peaks: Floats  # free peaks on ions that are not losses
    own_bonds: Floats  # bonds that have such a peak
    longest_run: Floats  # of those bonds
    explained: Floats  # share of the free intensity
    absent: Floats  # share of the predicted intensity that meets no peak
    similarity: Floats  # cosine over the peptide's ions alone, taken peaks left out
    error: Floats  # mean, in tolerances
    squared_error: Floats
    dot: Floats  # with the whole spectrum: Liu's x or y
    overlap_first: Floats  # with the first peptide's prediction: Liu's z
    overlap_second: Floats


class Remainder(NamedTuple):
    """What earlier peptides have left of the spectra."""

    taken: Flags
    rarity: Floats
    free: Floats
    vectors: Floats  # [2, peaks]: the unit vectors of the first and second peptides' predictions


def weigh(
    ions: Ions,
    which: Ints,
    spectra: Ints,
    peaks: Peaks,
    left: Remainder,
    instrument: Instrument,
    spread: float,
) -> Evidence:
    """For the peptides `which`, of these `spectra`. `spread` is that of the fragment errors."""
    odds = instrument.odds
    below = 0.5 + 0.5 * np.tanh(np.arange(-_MIDDLE, _MIDDLE) / _FINENESS / odds.scatter / 2)
    missing = np.log(odds.lost + (1 - odds.lost) * below)
    present = np.log((1 - odds.lost) * below * (1 - below) / odds.scatter + 1e-9)
    values = np.zeros((len(Evidence._fields), len(which)))
    tables = np.array([missing, present])
    room, channels = (np.zeros(_AMOUNTS), np.zeros(LONGEST, bool)), instrument.channels
    _weigh(ions, which, spectra, peaks, left, channels, odds, spread, tables, room, values)
    return Evidence(*values)


@inner_kernel
def _cell(difference: float) -> int:
    cell = int(difference * _FINENESS + _MIDDLE + 0.5)
    return min(max(cell, 0), 2 * _MIDDLE - _AMOUNTS * _AMOUNT_STEP)


@bare_kernel
def _weigh(
    ions: Ions,
    which: Ints,
    spectra: Ints,
    peaks: Peaks,
    left: Remainder,
    channels: Channels,
    odds: Odds,
    spread: float,
    tables: Floats,
    room: tuple[Floats, Flags],
    values: Floats,
) -> None:
    sums, seen = room
    for n in range(len(which)):
        free = left.free[spectra[n]] + 1e-12
        floor = peaks.floor[spectra[n]] + odds.above_floor
        own = explained = absent = agreement = unshared = error = squared = 0.0
        dot = first = second = 0.0
        for ion in range(ions.offsets[which[n]], ions.offsets[which[n] + 1]):
            peak, share, plain = ions.peak[ion], ions.share[ion], channels.plain[ions.channel[ion]]
            if peak >= 0:
                dot += np.sqrt(share * peaks.height[peak])
                first += np.sqrt(share) * left.vectors[0, peak]
                second += np.sqrt(share) * left.vectors[1, peak]
                if left.taken[peak]:
                    continue
            unshared += share
            expected = np.log(share * free)
            miss = hit = _cell(floor - expected)
            surprise = -99.0
            if peak < 0:
                absent += share
            else:
                hit, off = _cell(peaks.level[peak] - expected), ions.error[ion]
                surprise = left.rarity[peak] + odds.chance
                charge = channels.charge[ions.channel[ion]]
                surprise += odds.charge_gain * (charge > 1)
                if peaks.mz[peak] * charge < COMMON_BELOW:
                    surprise += odds.chance_slope * np.log(peaks.mz[peak] * charge / COMMON_BELOW)
                surprise += np.log(0.75 / spread) - 2.5 * np.log(1 + (off / spread) ** 2 / 4)
                explained += peaks.height[peak]
                agreement += np.sqrt(share * peaks.height[peak])
                if plain:
                    own, error, squared = own + 1, error + off, squared + off * off
                    seen[ions.bond[ion]] = True
            weight = 1.0 if plain else odds.loss_weight
            for amount in range(_AMOUNTS):
                step = amount * _AMOUNT_STEP
                sums[amount] += weight * max(
                    tables[0, miss + step], tables[1, hit + step] + surprise
                )

        best, mean = -np.inf, 0.0
        for amount in range(_AMOUNTS):
            best = max(best, sums[amount])
        for amount in range(_AMOUNTS):
            mean += np.exp(sums[amount] - best) / _AMOUNTS
            sums[amount] = 0
        bonds = run = longest = 0
        for bond in range(len(seen)):
            run = run + 1 if seen[bond] else 0
            bonds, longest, seen[bond] = bonds + seen[bond], max(longest, run), False
        values[0, n], values[1, n] = odds.trust * (best + np.log(mean)) - odds.caution, own
        values[2, n], values[3, n] = bonds, longest
        values[4, n], values[5, n] = explained / free, absent
        values[6, n] = agreement / np.sqrt(explained * unshared + 1e-30)
        values[7, n], values[8, n] = error / max(own, 1), (squared + 0.1) / (own + 0.5)
        values[9, n], values[10, n], values[11, n] = dot, first, second
