"""The shared peak count, and the spectral convolution that extends it to every shift."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import PROTON, WATER
from spectraview.chem.peptide import Peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.inspection.charges import singly_charged
from spectraview.model.query import Query
from spectraview.model.spectrum import Floats, Spectrum

MOST_PEAKS = 100
_MOST_SHIFTS = 400


class Multiplicity(NamedTuple):
    shift: float
    pairs: int  # of peaks that lie this far apart


class Convolution(NamedTuple):
    shifts: list[Multiplicity]  # those of two pairs or more, commonest first
    shared: int | None  # the shared peak count; None for a spectrum against itself
    width: float  # how far a pair may be from its shift
    note: str


def shared_peak_count(first: Floats, second: Floats, tolerance: Tolerance) -> int:
    """The most pairs of matching peaks that use no peak twice. Both lists rise."""
    count = at = 0
    for mz in first.tolist():
        while at < len(second) and second[at] < mz - tolerance.width(mz):
            at += 1
        if at < len(second) and second[at] <= mz + tolerance.width(mz):
            count, at = count + 1, at + 1
    return count


def convolution(first: Floats, second: Floats, width: float) -> list[Multiplicity]:
    """How often each difference `first - second` occurs, give or take `width`."""
    return _clusters(np.subtract.outer(first, second).ravel(), width)


def ladder(peptide: Peptide) -> Floats:
    """Its singly charged b and y ions, in rising order."""
    masses = peptide.residue_masses()
    return np.sort(np.r_[np.cumsum(masses[:-1]), np.cumsum(masses[:0:-1]) + WATER]) + PROTON


def convolve(query: Query, other: Peptide | Spectrum | None = None) -> Convolution:
    """Against a peptide's ions, another spectrum or, with neither, its own peaks."""
    tolerance = query.tolerance
    peaks = singly_charged(query.spectrum, tolerance)
    mz = peaks.strongest(MOST_PEAKS).mz
    note = f"from the {MOST_PEAKS} strongest peaks" if len(peaks.mz) > MOST_PEAKS else ""
    width = tolerance.width(float(np.median(mz)) if len(mz) else 0) / 2
    if other is None:
        gaps = np.subtract.outer(mz, mz).ravel()
        return Convolution(_clusters(gaps[gaps > width], width), None, width, note)
    if isinstance(other, Peptide):
        reference = ladder(other)
    else:
        reference = singly_charged(other, tolerance).strongest(MOST_PEAKS).mz
    shared = shared_peak_count(reference, mz, tolerance)
    return Convolution(convolution(mz, reference, width), shared, width, note)


def _clusters(differences: Floats, width: float) -> list[Multiplicity]:
    """Take the fullest window, then the fullest that does not touch it, and so on."""
    values = np.sort(differences)
    ends = np.searchsorted(values, values + 2 * width, side="right")
    counts = ends - np.arange(len(values))
    taken = np.zeros(len(values), bool)
    found: list[Multiplicity] = []
    for start in np.lexsort((values[ends - 1] - values, -counts)).tolist():
        if counts[start] < 2 or len(found) == _MOST_SHIFTS:
            break
        if not taken[start : ends[start]].any():
            taken[start : ends[start]] = True
            found.append(
                Multiplicity(float(values[start : ends[start]].mean()), int(counts[start]))
            )
    return found
