"""Labelled scans, and ways to make a clean one look like the harder ones of daily work."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import ISOTOPE_STEP
from spectraview.chem.peptide import Peptide
from spectraview.chem.tolerance import Tolerance

Random = np.random.Generator


class Scan(NamedTuple):
    source: str
    mz: np.ndarray
    intensity: np.ndarray
    peptide: Peptide

    def take(self, chosen: np.ndarray) -> Scan:
        return self._replace(mz=self.mz[chosen], intensity=self.intensity[chosen])


class Instrument(NamedTuple):
    """What two scans of one mixture have in common."""

    tolerance: Tolerance
    offset: float  # ppm on every fragment
    scatter: float  # ppm on a weak fragment
    blur: float  # daltons on a weak fragment
    merge: float  # peaks nearer than this become one
    precursor_error: float  # the standard deviation, in ppm
    precursor_slack: float  # the least precursor tolerance, in daltons
    deisotoped: bool = False


def orbitrap(rng: Random) -> Instrument:
    usual = rng.random() < 0.9
    tolerance = Tolerance(20) if usual else [Tolerance(12), Tolerance(0.02, "da")][rng.integers(2)]
    scatter, error = rng.choice([0, 0, 2, 4]), rng.choice([0.7, 1.5, 3, 5])
    return Instrument(
        tolerance, rng.normal(0, 2.5), scatter, 0, 0.005, error, 0, rng.random() < 0.1
    )


def time_of_flight(rng: Random) -> Instrument:
    blur, error = rng.uniform(0.003, 0.02), rng.choice([3, 8, 15])
    tolerance = Tolerance(0.05, "da")
    return Instrument(tolerance, rng.normal(0, 10), 8, blur, 0.03, error, 0.08, rng.random() < 0.3)


def weakened(scan: Scan, rng: Random, sparse: bool = False) -> Scan:
    """As if there had been fewer ions: heights waver, and the lowest peaks are lost."""
    tilt = np.exp(rng.normal(0, 0.5) * np.minimum(scan.mz, 1500) / 1000)
    intensity = scan.intensity * tilt * rng.lognormal(0, rng.uniform(0, 0.45), len(scan.mz))
    share = rng.uniform(0.15, 0.7) if sparse else min(rng.uniform(0.2, 1.25), 1)
    count = max(int(share * len(intensity)), 25)
    return scan._replace(intensity=intensity).take(np.sort(np.argsort(-intensity)[:count]))


def recorded(scan: Scan, instrument: Instrument, rng: Random) -> Scan:
    weakness = (np.median(scan.intensity) / scan.intensity).clip(0.02, 1.5) ** 0.3
    errors = rng.normal(size=(2, len(scan.mz))) * weakness
    mz = scan.mz * (1 + 1e-6 * (instrument.offset + instrument.scatter * errors[0]))
    mz += instrument.blur * errors[1]
    if instrument.deisotoped:
        kept = np.ones(len(mz), bool)
        for charge in (1, 2):
            lighter = scan.mz - ISOTOPE_STEP / charge
            below = np.searchsorted(scan.mz, lighter - 0.012)
            kept &= (scan.mz[below] > lighter + 0.012) | (scan.intensity[below] < scan.intensity)
        return scan._replace(mz=mz).take(kept)
    return scan._replace(mz=mz)


def merged(scans: list[Scan], weights: list[float], within: float) -> Scan:
    """The first scan with the others added, each scaled to its weight in total intensity."""
    mz = np.concatenate([scan.mz for scan in scans])
    intensity = np.concatenate(
        [s.intensity * (w / s.intensity.sum()) for s, w in zip(scans, weights, strict=True)]
    )
    order = np.argsort(mz)
    mz, intensity = mz[order], intensity[order]
    close = np.diff(mz, prepend=-1) < within
    close[2:] &= ~(close[1:-1] & (mz[2:] - mz[:-2] > 1.5 * within))  # no long chains
    group = np.cumsum(~close) - 1
    total = np.bincount(group, intensity)
    return scans[0]._replace(mz=np.bincount(group, mz * intensity) / total, intensity=total)
