"""The peaks of many spectra as flat arrays, and how unlikely each is to be matched by chance."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.masses import ISOTOPE_STEP
from spectraview.engine.search.fdr import Flags, Ints
from spectraview.jit import bare_kernel
from spectraview.model.query import Query
from spectraview.model.spectrum import Floats

_MOST_PEAKS = 500
_HIGHEST = 20_000.0  # m/z
_NEIGHBOURHOOD = 60.0  # m/z on each side
_PRECURSOR_REACH = 1.6
GUIDED = 2047  # m/z


class Peaks(NamedTuple):
    offsets: Ints  # where each spectrum starts, and the end
    mz: Floats  # recalibrated
    width: Floats  # the tolerance there
    height: Floats  # as a share of the spectrum's total
    level: Floats  # its logarithm
    charge: Ints  # 0 where no isotope peak tells it
    spent: Flags  # isotope peaks and unfragmented precursors, which are evidence for nothing
    floor: Floats  # for each spectrum, the level under which peaks are not recorded
    guide: NDArray[np.int32]  # [spectrum, whole m/z]: the first peak whose tolerance reaches that


def flatten(queries: Sequence[Query], shift: float) -> Peaks:
    """The queries share one tolerance, in which `shift` is measured."""
    tolerance = queries[0].tolerance
    lists = [_strongest(query) for query in queries]
    offsets = np.cumsum([0, *(len(mz) for mz, _ in lists)], dtype=np.int64)
    mz, height = (np.concatenate(column, dtype=np.float64) for column in zip(*lists, strict=True))
    width = mz * tolerance.relative + tolerance.absolute
    level, charge = np.log(height), np.zeros(len(mz), np.int64)
    selected = [query.precursors[0].mz if query.precursors else 0.0 for query in queries]
    spent = np.abs(mz - np.repeat(selected, np.diff(offsets))) < _PRECURSOR_REACH
    floor = np.zeros(len(queries))
    filled = np.diff(offsets) > 0
    floor[filled] = np.minimum.reduceat(level, offsets[:-1][filled])
    mz = mz - shift * width
    peaks = Peaks(
        offsets, mz, width, height, level, charge, spent, floor, _guide(offsets, mz + width)
    )
    if tolerance.high_resolution:
        _mark_isotopes(peaks)
    return peaks


def _guide(offsets: Ints, reach: Floats) -> NDArray[np.int32]:
    spectra = len(offsets) - 1
    cells = np.repeat(np.arange(spectra) * (GUIDED + 1), np.diff(offsets))
    cells += np.clip(reach, 0, GUIDED).astype(np.int64)
    steps = np.diff(cells, prepend=-1, append=spectra * (GUIDED + 1) - 1)
    return np.repeat(np.arange(len(steps), dtype=np.int32), steps).reshape(spectra, -1)


def _strongest(query: Query) -> tuple[Floats, Floats]:
    mz, height = query.spectrum.mz, query.spectrum.intensity
    if len(mz) and not (height.min() > 0 and mz[0] > 0 and mz[-1] < _HIGHEST):
        usable = (height > 0) & (mz > 0) & (mz < _HIGHEST)
        mz, height = mz[usable], height[usable]
    total = height.sum()
    if len(mz) > _MOST_PEAKS:
        keep = np.sort(np.argsort(height, kind="stable")[-_MOST_PEAKS:])
        mz, height = mz[keep], height[keep]
    return mz, np.maximum(height / total, 1e-12)


@bare_kernel
def _mark_isotopes(peaks: Peaks) -> None:
    mz, height = peaks.mz, peaks.height
    for spectrum in range(len(peaks.floor)):
        for peak in range(peaks.offsets[spectrum], peaks.offsets[spectrum + 1]):
            for heavier in range(peak + 1, peaks.offsets[spectrum + 1]):
                gap = mz[heavier] - mz[peak]
                if gap > 1.1:
                    break
                charge = int(1 / max(gap, 0.1) + 0.5)
                # Twice what an average peptide has: the isolation window distorts the pattern.
                most = height[peak] * (0.15 + mz[peak] * charge / 900)
                if (
                    charge <= 4
                    and abs(gap - ISOTOPE_STEP / charge) <= 0.75 * peaks.width[heavier]
                    and height[heavier] <= most
                    and (not peaks.charge[peak] or peaks.charge[peak] == charge)
                ):
                    peaks.charge[peak] = peaks.charge[heavier] = charge
                    peaks.spent[heavier] = True


def rarities(peaks: Peaks, taken: Flags, spectra: Ints) -> tuple[Floats, Floats]:
    """For each free peak, -log of how many as tall there are per m/z around it.

    With each spectrum's free height. Taking one peptide's peaks makes the next one's stand out.
    """
    rarity, free = np.zeros(len(peaks.mz)), np.zeros(len(peaks.floor))
    _count_rivals(peaks, np.where(taken, 0, peaks.height), spectra, rarity, free)
    return rarity, free


@bare_kernel
def _count_rivals(
    peaks: Peaks, heights: Floats, spectra: Ints, rarity: Floats, free: Floats
) -> None:
    for spectrum in spectra:
        first, end = peaks.offsets[spectrum], peaks.offsets[spectrum + 1]
        low = high = first
        for peak in range(first, end):
            while peaks.mz[low] < peaks.mz[peak] - _NEIGHBOURHOOD:
                low += 1
            while high < end and peaks.mz[high] <= peaks.mz[peak] + _NEIGHBOURHOOD:
                high += 1
            if heights[peak]:
                free[spectrum] += heights[peak]
                rivals = 0
                for other in range(np.uint64(low), np.uint64(high)):
                    rivals += heights[other] >= heights[peak]
                rarity[peak] = np.log(2 * _NEIGHBOURHOOD / (rivals + 0.5))
