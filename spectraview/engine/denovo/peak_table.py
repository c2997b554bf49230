"""The peaks of a spectrum, with what the networks know about each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import ISOTOPE_STEP, PROTON, RESIDUE_MASS
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.denovo.arrays import Doubles, Ints, Singles
from spectraview.jit import bare_kernel, inner_kernel, kernel

# The columns of `traits`. Those for charge 2 follow those for charge 1.
PRESENT, HEIGHT, LOG_INTENSITY, ROOT, LOCAL_RANK, OVER_NOISE = range(6)
HAS_ISOTOPE, IS_ISOTOPE, LADDER_UP, LADDER_DOWN, DOUBLE_LADDER, RIVAL, CLAIMED = (
    6, 8, 10, 11, 12, 13, 14,
)  # fmt: skip
TRAITS = 15
MOST_MZ = 10_000.0
_MOST_PEAKS = 400  # for each peptide
_PPM_FLOOR = 0.002  # light ions are off by more ppm than heavy ones
_STEPS = np.array([RESIDUE_MASS[letter] for letter in "GASPVTLNDQEFY"])


class PeakTable(NamedTuple):
    """Peak -1 is no peak: `traits` has a last row of zeros, and `mz` a last value out of reach."""

    mz: Doubles
    traits: Singles
    starts: Ints  # the first peak at or above each whole m/z
    relative: float  # the tolerance is mz * relative + absolute
    absolute: float

    @property
    def size(self) -> int:
        return len(self.mz) - 1

    @property
    def coarse(self) -> bool:
        return self.width(500) > 0.1

    @property
    def accuracy(self) -> float:
        """The usual error of a distance between two peaks."""
        return 0.3 * self.width(500)

    def width(self, mz: float) -> float:
        return mz * self.relative + self.absolute

    def with_trait(self, column: int, values: Singles) -> PeakTable:
        traits = self.traits.copy()
        traits[:-1, column] = values[: self.size]
        return self._replace(traits=traits)

    def with_rival(self, mass: float, slack: float) -> PeakTable:
        """Mark the peaks that add up to another precursor's neutral mass."""
        partners = complements(self, mass + 2 * PROTON, slack)
        return self.with_trait(RIVAL, self.traits[partners, HEIGHT])


def peak_table(
    mz: Doubles, intensity: Doubles, tolerance: Tolerance, peptides: int = 1
) -> PeakTable:
    sound = np.isfinite(intensity) & (mz > 0) & (mz < MOST_MZ)
    usable = np.flatnonzero(sound & (intensity > 1e-12 * intensity[sound].max(initial=0)))
    order = np.argsort(-intensity[usable], kind="stable")[: _MOST_PEAKS * peptides]
    ranks = np.argsort(order)
    kept = usable[order[ranks]]
    mz, intensity = np.append(mz[kept], 1e9), intensity[kept]
    traits = np.zeros((len(mz), TRAITS), np.float32)
    if len(kept):
        falling = np.sort(intensity)[::-1]
        traits[:-1, PRESENT] = 1
        traits[:-1, HEIGHT] = 1 - np.log(ranks / peptides + 2) / 6.5
        traits[:-1, LOG_INTENSITY] = np.maximum(np.log(intensity / falling[:8].mean()) / 4, -2) + 1
        traits[:-1, ROOT] = np.sqrt(intensity / falling.sum()) * 3
        traits[:-1, OVER_NOISE] = np.log(intensity / falling[len(kept) * 9 // 10]).clip(-1, 8) / 3
    starts = np.searchsorted(mz, np.arange(int(mz[-2]) + 2 if len(kept) else 1))
    absolute = tolerance.absolute or _PPM_FLOOR
    peaks = PeakTable(mz, traits, starts.astype(np.int64), tolerance.relative, absolute)
    _relate(peaks, np.ascontiguousarray(intensity, np.float64))
    return peaks


@inner_kernel
def find_peak(mz: Doubles, traits: Singles, starts: Ints, target: float, width: float) -> int:
    """The peak that fits best by height and nearness, or -1."""
    low = target - width
    if low < 0 or low >= len(starts):
        return -1
    found, best = -1, -9.0
    peak = starts[int(low)]
    while mz[peak] <= target + width:
        if mz[peak] >= low:
            fit = traits[peak, HEIGHT] - 0.3 * abs(mz[peak] - target) / width
            if fit > best:
                found, best = peak, fit
        peak += 1
    return found


@kernel
def complements(peaks: PeakTable, total: float, slack: float) -> Ints:
    """For each peak, the one whose m/z adds up with it to `total`."""
    mz, traits, starts, relative, absolute = peaks
    found = np.zeros(len(mz) - 1, np.int64)
    width = 0.5 * total * relative + absolute + slack / 2
    for peak in range(len(found)):
        found[peak] = find_peak(mz, traits, starts, total - mz[peak], width)
    return found


@bare_kernel
def _relate(peaks: PeakTable, intensity: Doubles) -> None:
    mz, traits, starts, relative, absolute = peaks
    for peak in range(len(intensity)):
        higher, other = 0, starts[int(max(mz[peak] - 50, 0.0))]
        while mz[other] < mz[peak] + 50:
            higher += intensity[other] > intensity[peak]
            other += 1
        traits[peak, LOCAL_RANK] = (1.0 + higher) ** -0.5
        width = mz[peak] * relative + absolute
        for z in range(2):
            spacing = ISOTOPE_STEP / (z + 1)
            other = find_peak(mz, traits, starts, mz[peak] + spacing, min(width, 0.4 * spacing))
            if other >= 0:
                ratio = (intensity[other] / intensity[peak]) ** 0.5
                traits[peak, HAS_ISOTOPE + z] = min(ratio, 2.0)
                traits[other, IS_ISOTOPE + z] = min(1 / ratio, 3.0) / 2
            for step in _STEPS:
                other = find_peak(mz, traits, starts, mz[peak] + step / (z + 1), 0.6 * width)
                if other >= 0:
                    up, down = (DOUBLE_LADDER, DOUBLE_LADDER) if z else (LADDER_UP, LADDER_DOWN)
                    traits[peak, up] = max(traits[peak, up], traits[other, HEIGHT])
                    traits[other, down] = max(traits[other, down], traits[peak, HEIGHT])
