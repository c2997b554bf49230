"""SCOPE (Bafna and Edwards 2001): the density of a spectrum given a peptide.

Each fragment appears by its own chance and is measured with a normal error. Each peak has a noise
fragment of its own. The density sums over all assignments of peaks to fragments that do not cross.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import PROTON
from spectraview.chem.peptide import Peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.scores.ion_chances import ion_types, noise_chance, strong_peaks
from spectraview.model.spectrum import Spectrum

REACH = 3.0  # standard deviations beyond which a fragment cannot have made a peak
_SIGMAS_IN_TOLERANCE = 2.5


class Source(NamedTuple):
    """A fragment that may have made a peak."""

    mz: float
    sigma: float
    chance: float


def log_odds(peaks: Sequence[float], fragments: Iterable[Source], noise: Sequence[float]) -> float:
    """The log of the spectrum's density over its density if every peak were noise.

    `noise` is the density of noise at each peak. `phi[i]` is the recurrence's Φ(i, j) for the
    fragments so far, in logs and divided by the chance that none of them appears, so that a
    fragment only touches the peaks within its reach.
    """
    phi = [0.0] + [-math.inf] * len(peaks)
    none_appear = 0.0
    events = [(one.mz, -1, one) for one in fragments]
    events += [(mz, n, Source(mz, 0.0, 0.0)) for n, mz in enumerate(peaks)]
    for mz, own_peak, (_, sigma, chance) in sorted(events):
        if own_peak >= 0:
            phi[own_peak + 1] = _add(phi[own_peak + 1], phi[own_peak])
            continue
        none_appear += math.log1p(-chance)
        first, end = bisect_left(peaks, mz - REACH * sigma), bisect_right(peaks, mz + REACH * sigma)
        for n in reversed(range(first, end)):
            density = measurement_density(peaks[n], peaks[n - 1] if n else -math.inf, mz, sigma)
            odds = chance / (1 - chance) * density / noise[n]
            phi[n + 1] = _add(phi[n + 1], phi[n] + math.log(odds))
    return phi[-1] + none_appear


def measurement_density(peak: float, previous: float, mz: float, sigma: float) -> float:
    """Normal about `mz`, cut off below the previous peak and scaled back to one."""
    density = math.exp(-0.5 * ((peak - mz) / sigma) ** 2) / (sigma * math.sqrt(2 * math.pi))
    return density / (0.5 * math.erfc((previous - mz) / (sigma * math.sqrt(2))))


class Scope:
    """The log10 odds of the strong peaks, given the peptide against given noise alone."""

    def __init__(self, spectrum: Spectrum, tolerance: Tolerance) -> None:
        self._spectrum = spectrum
        self._tolerance = tolerance

    def __call__(self, peptide: Peptide) -> float:
        width = self._tolerance.width
        peaks = np.unique(self._spectrum.mz[strong_peaks(self._spectrum.intensity, peptide.mass)])
        prefixes = np.cumsum(peptide.residue_masses()[:-1])
        neutral = {"b": prefixes, "y": peptide.mass - prefixes}
        chances: dict[float, float] = {}  # fragments of one m/z make one peak at most
        for series, loss, charge, chance in ion_types(self._tolerance, peptide.charge or 2):
            for mz in ((neutral[series] - loss) / charge + PROTON).round(5).tolist():
                chances[mz] = 1 - (1 - chances.get(mz, 0.0)) * (1 - chance)
        fragments = [
            Source(mz, width(mz) / _SIGMAS_IN_TOLERANCE, chance)
            for mz, chance in chances.items()
            if mz > 0
        ]
        noise = [noise_chance(self._tolerance) / (2 * width(mz)) for mz in peaks.tolist()]
        return log_odds(peaks.tolist(), fragments, noise) / math.log(10)


def _add(first: float, second: float) -> float:
    high, low = max(first, second), min(first, second)
    return high if low == -math.inf else high + math.log1p(math.exp(low - high))
