"""What a reviewer weighs before accepting a peptide."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from spectraview.annotation.result import Annotation, Explanation
from spectraview.chem.fragments import PREFIX_SERIES, Fragment
from spectraview.chem.masses import ISOTOPE_STEP
from spectraview.chem.peptide import Peptide
from spectraview.model.spectrum import Floats

_UNEXPLAINED = 5
_MINOR_SERIES = ("a", "x", "z")
_SHUFFLES = 300


class PeptideEvidence(NamedTuple):
    """About one peptide. Its ions are the plain ones of the main series, such as b and y."""

    bonds: int
    bonds_covered: int  # by any series, as on the ladder
    longest_run: int  # of covered bonds in a row
    explained_intensity: float  # by any of its fragments, from 0 to 1
    own_intensity: float  # of peaks that no other peptide explains
    matched: int
    by_chance: float  # the mean of `matched` for the same residues in other orders
    chance_limit: int  # which 99% of those orders do not exceed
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
    bonds = annotation.bonds(slot)
    ions = [f for f in annotation.fragments[slot - 1] if f.is_plain and f.kind in series]
    lucky = _matches(annotation, _shuffled(annotation.peptides[slot - 1], ions))
    errors = [_error(annotation, one) for one in found]
    own, total = spectrum.intensity[annotation.own_peaks(slot)].sum(), spectrum.intensity.sum()
    return PeptideEvidence(
        bonds=length - 1,
        bonds_covered=len(bonds),
        longest_run=_longest_run(bond in bonds for bond in range(1, length)),
        explained_intensity=annotation.explained_intensity(slot),
        own_intensity=float(own / total) if total else 0.0,
        matched=len(found),
        by_chance=float(lucky.mean()),
        chance_limit=int(np.sort(lucky)[int(0.99 * _SHUFFLES)]),
        median_error=float(np.median(errors)) if errors else None,
        error_spread=float(np.std(errors, ddof=1)) if len(errors) > 1 else None,
    )


def _error(annotation: Annotation, one: Explanation) -> float:
    if annotation.tolerance.unit == "ppm":
        return one.error_ppm
    return float(annotation.spectrum.mz[one.peak]) - one.fragment.mz


def _shuffled(peptide: Peptide, ions: Sequence[Fragment]) -> Floats:
    """The m/z of the ions, in a row for each random order of the residues.

    A wrong peptide has the right mass, real residues and often the right last one, so its short
    ions match far more often than arbitrary m/z values would. Shuffling keeps all that.
    """
    masses = np.array(peptide.residue_masses())
    masses[0] -= sum(mod.mass for mod in peptide.mods_at(0))  # stays at the terminus
    orders = np.random.default_rng(0).permuted(np.tile(masses[:-1], (_SHUFFLES, 1)), axis=1)
    gains = np.cumsum(orders - masses[:-1], axis=1)  # of the part before each bond
    bonds = [(ion.bond(len(peptide)) or 0) - 1 for ion in ions]
    factors = [(1 if ion.kind in PREFIX_SERIES else -1) / ion.charge for ion in ions]
    return np.array([ion.mz for ion in ions]) + gains[:, bonds] * factors


def _matches(annotation: Annotation, mz: Floats) -> Floats:
    peaks, tolerance = annotation.spectrum.mz, annotation.tolerance
    width = mz * tolerance.relative + tolerance.absolute
    found = np.searchsorted(peaks, mz + width, "right") > np.searchsorted(peaks, mz - width)
    return found.sum(axis=1, dtype=float)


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
