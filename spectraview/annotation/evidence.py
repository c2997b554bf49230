"""What a reviewer weighs before accepting a peptide."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from spectraview.annotation.result import Annotation, Explanation
from spectraview.chem.masses import ISOTOPE_STEP
from spectraview.model.spectrum import Floats

_UNEXPLAINED = 5
_MINOR_SERIES = ("a", "x", "z")
# The ions are moved by these distances to see how often they match by luck. Whole multiples of the
# spacing of peptide masses keep them where peaks are likely; isotopes and losses are stepped over.
_SHIFTS = 1.000495 * np.array([n for n in range(-25, 26) if abs(n) > 3 and abs(n) not in (17, 18)])


class PeptideEvidence(NamedTuple):
    """About one peptide. Its ions are the plain ones of the main series, such as b and y."""

    bonds: int
    bonds_covered: int
    longest_run: int  # of covered bonds in a row
    explained_intensity: float  # by any of its fragments, from 0 to 1
    own_intensity: float  # of peaks that no other peptide explains
    ions: int  # within the spectrum's m/z range
    matched: int
    by_chance: float  # matches that as many wrong ions would get in this spectrum
    p_value: float  # the chance of at least `matched` such matches
    median_error: float | None  # in the tolerance's unit
    error_spread: float | None  # standard deviation, likewise


class UnexplainedPeak(NamedTuple):
    mz: float
    height: float  # as a share of the tallest peak


class Evidence(NamedTuple):
    peptides: tuple[PeptideEvidence, ...]
    explained_intensity: float
    unexplained: tuple[UnexplainedPeak, ...]  # strongest first


def weigh(annotation: Annotation) -> Evidence:
    slots = range(1, len(annotation.peptides) + 1)
    return Evidence(
        tuple(_weigh_peptide(annotation, slot) for slot in slots),
        annotation.explained_intensity(),
        _unexplained(annotation),
    )


def _weigh_peptide(annotation: Annotation, slot: int) -> PeptideEvidence:
    spectrum, length = annotation.spectrum, len(annotation.peptides[slot - 1])
    series = [s for s in annotation.series if s not in _MINOR_SERIES] or annotation.series
    found = [
        one
        for one in annotation.explanations(slot)
        if one.fragment.is_plain and one.fragment.kind in series
    ]
    bonds = {one.fragment.bond(length) for one in found}
    wanted = np.array(
        [f.mz for f in annotation.fragments[slot - 1] if f.is_plain and f.kind in series]
    )
    ions = _within_range(annotation, wanted)
    rate = _chance_rate(annotation, ions)
    errors = [_error(annotation, one) for one in found]
    own, total = spectrum.intensity[annotation.own_peaks(slot)].sum(), spectrum.intensity.sum()
    return PeptideEvidence(
        bonds=length - 1,
        bonds_covered=len(bonds),
        longest_run=_longest_run(bond in bonds for bond in range(1, length)),
        explained_intensity=annotation.explained_intensity(slot),
        own_intensity=float(own / total) if total else 0.0,
        ions=len(ions),
        matched=len(found),
        by_chance=rate * len(ions),
        p_value=_binomial_tail(len(found), len(ions), rate),
        median_error=float(np.median(errors)) if errors else None,
        error_spread=float(np.std(errors, ddof=1)) if len(errors) > 1 else None,
    )


def _error(annotation: Annotation, one: Explanation) -> float:
    if annotation.tolerance.unit == "ppm":
        return one.error_ppm
    return float(annotation.spectrum.mz[one.peak]) - one.fragment.mz


def _widths(annotation: Annotation, mz: Floats) -> Floats:
    return mz * annotation.tolerance.relative + annotation.tolerance.absolute


def _within_range(annotation: Annotation, mz: Floats) -> Floats:
    peaks, width = annotation.spectrum.mz, _widths(annotation, mz)
    return mz[(mz + width >= peaks[0]) & (mz - width <= peaks[-1])] if len(peaks) else mz[:0]


def _chance_rate(annotation: Annotation, ions: Floats) -> float:
    moved = _within_range(annotation, (ions[:, None] + _SHIFTS).ravel())
    peaks, width = annotation.spectrum.mz, _widths(annotation, moved)
    hits = np.searchsorted(peaks, moved + width, "right") > np.searchsorted(peaks, moved - width)
    return (int(hits.sum()) + 0.5) / (len(moved) + 1)  # never quite 0 or 1


def _binomial_tail(successes: int, trials: int, rate: float) -> float:
    terms = (
        math.lgamma(trials + 1)
        - math.lgamma(n + 1)
        - math.lgamma(trials - n + 1)
        + n * math.log(rate)
        + (trials - n) * math.log1p(-rate)
        for n in range(successes, trials + 1)
    )
    return min(1.0, sum(map(math.exp, terms)))


def _longest_run(covered: Iterable[bool]) -> int:
    best = run = 0
    for present in covered:
        run = run + 1 if present else 0
        best = max(best, run)
    return best


def _unexplained(annotation: Annotation) -> tuple[UnexplainedPeak, ...]:
    """The isotope peak of one that is already named says nothing new."""
    mz, intensity = annotation.spectrum.mz, annotation.spectrum.intensity
    found: list[UnexplainedPeak] = []
    for peak in np.argsort(-intensity, kind="stable").tolist():
        if len(found) == _UNEXPLAINED or intensity[peak] <= 0:
            break
        width = annotation.tolerance.width(mz[peak])
        isotope = any(
            abs(mz[peak] - other.mz - ISOTOPE_STEP / charge) <= width
            for other in found
            for charge in (1, 2)
        )
        if peak not in annotation.by_peak and not isotope:
            found.append(UnexplainedPeak(float(mz[peak]), float(intensity[peak] / intensity.max())))
    return tuple(found)
