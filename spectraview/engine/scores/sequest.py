"""SEQUEST's scores: the preliminary Sp, the cross-correlation XCorr, and delta Cn."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from spectraview.chem.masses import CARBON_MONOXIDE, PROTON, RESIDUE_MASS, WATER
from spectraview.chem.peptide import Peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.model.spectrum import Floats, Spectrum

_HIGHEST_FRAGMENT_CHARGE = 3
_SP_PEAKS = 200
_CONSECUTIVE_REWARD = 0.075
_IMMONIUM_REWARD = 0.15
_IMMONIUM_RESIDUES = "FHMWY"
_WINDOWS = 10
_HEIGHT = 50.0  # of each window's top peak, and of a theoretical ion
_FLOOR = 0.05  # of the base peak, after the square root
_OFFSETS = 75  # bins on each side that give the background


def ladders(peptide: Peptide) -> Floats:
    """One row of m/z for each of b and y at each charge below the precursor's."""
    masses = peptide.residue_masses()
    neutral = np.array([np.cumsum(masses[:-1]), np.cumsum(masses[:0:-1]) + WATER])
    top = min(max((peptide.charge or 2) - 1, 1), _HIGHEST_FRAGMENT_CHARGE)
    return np.concatenate([neutral / charge + PROTON for charge in range(1, top + 1)])


class Sp:
    """(sum of matched heights) · matches · (1 + β) · (1 + ρ) / ions."""

    def __init__(self, spectrum: Spectrum, tolerance: Tolerance) -> None:
        top = np.sort(np.argsort(-spectrum.intensity)[:_SP_PEAKS])
        height = np.sqrt(spectrum.intensity[top])
        self._mz, self._height = spectrum.mz[top], 100 * height / (height.max(initial=0) or 1)
        self._tolerance = tolerance

    def __call__(self, peptide: Peptide) -> float:
        heights = self._matched(ladders(peptide))
        if not (found := heights > 0).any():
            return 0.0
        beta = _CONSECUTIVE_REWARD * np.count_nonzero(found[:, 1:] & found[:, :-1])
        own = np.array([RESIDUE_MASS[r] for r in _IMMONIUM_RESIDUES if r in peptide.sequence])
        rho = _IMMONIUM_REWARD * np.count_nonzero(self._matched(own - CARBON_MONOXIDE + PROTON))
        return float(heights.sum() * found.sum() * (1 + beta) * (1 + rho) / found.size)

    def _matched(self, ions: Floats) -> Floats:
        width = ions * self._tolerance.relative + self._tolerance.absolute
        near = np.abs(ions[..., None] - self._mz) <= width[..., None]
        return (near * self._height).max(axis=-1, initial=0.0)


class XCorr:
    """The correlation with the b and y ions at no offset, less its mean at 150 other offsets.

    Bins are 1.0005 wide at low resolution. At high resolution they are 0.02 wide, and an ion
    also gets half of each neighbouring bin.
    """

    def __init__(self, spectrum: Spectrum, tolerance: Tolerance) -> None:
        self._spectrum = spectrum
        self._fine = tolerance.high_resolution
        self._by_mass: dict[int, tuple[Floats, Floats]] = {}

    def __call__(self, peptide: Peptide) -> float:
        limit = int(peptide.mass) + 50  # no fragment lies above the precursor
        if limit not in self._by_mass:
            self._by_mass[limit] = self._prepare(limit)
        bins, sums = self._by_mass[limit]

        def within(centre: Floats, reach: int) -> Floats:
            end = np.searchsorted(bins, centre + reach, side="right")
            return sums[end] - sums[np.searchsorted(bins, centre - reach)]

        ions, score = np.unique(self._bin(ladders(peptide))), 0.0
        for step, weight in ((0, 1.0), (-1, 0.5), (1, 0.5)) if self._fine else ((0, 1.0),):
            own = within(ions + step, 0)
            background = (within(ions + step, _OFFSETS) - own) / (2 * _OFFSETS)
            score += weight * float((own - background).sum())
        return score * _HEIGHT / 1e4

    def _bin(self, mz: Floats) -> Floats:
        return np.floor(mz / 0.02 + 1.0) if self._fine else np.floor(mz / 1.0005 + 0.6)

    def _prepare(self, limit: float) -> tuple[Floats, Floats]:
        """The occupied bins, and the running sum of their normalised heights."""
        keep = self._spectrum.mz < limit
        bins, position = np.unique(self._bin(self._spectrum.mz[keep]), return_inverse=True)
        height, tops = np.zeros(len(bins)), np.zeros(_WINDOWS)
        np.maximum.at(height, position, np.sqrt(self._spectrum.intensity[keep]))
        window = (bins // (bins.max(initial=0) // _WINDOWS + 1)).astype(int)
        np.maximum.at(tops, window, height)
        strong = height > _FLOOR * tops.max()
        return bins[strong], np.r_[0.0, np.cumsum(_HEIGHT * height[strong] / tops[window[strong]])]


def delta_cn(xcorrs: Sequence[float]) -> list[float]:
    """Each XCorr's lead over the best of the others, as a share of the very best.

    The winner gets the usual delta Cn; the rest get their shortfall, as a negative number.
    """
    best, second, *_ = [*sorted(xcorrs, reverse=True), 0.0, 0.0]
    if best <= 0:
        return [0.0] * len(xcorrs)
    return [(value - (max(second, 0.0) if value == best else best)) / best for value in xcorrs]
