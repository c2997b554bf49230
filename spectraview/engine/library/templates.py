"""A library spectrum made ready for matching, and the decoy that is made from it."""

from __future__ import annotations

import random
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.fragments import RADICAL_Z, series_offset
from spectraview.chem.masses import (
    AMMONIA,
    CARBON_MONOXIDE,
    ISOTOPE_STEP,
    PROTON,
    WATER,
    formula_mass,
)
from spectraview.chem.peptide import Peptide
from spectraview.chem.signatures import signatures
from spectraview.chem.tolerance import Tolerance
from spectraview.model.spectrum import Floats, Spectrum
from spectraview.peaks.resolution import COARSE, FINE, MEDIUM

Flags = NDArray[np.bool_]
MOST_PEAKS = 80
_SHUFFLES = 12
_ACCURATE_SHARE = 0.7
# (whether of the suffix, mass added, charge), the likeliest first: a peak is the first that fits.
_Kind = tuple[bool, float, int]
_PLAIN: list[_Kind] = [(True, WATER, 1), (False, 0.0, 1), (True, WATER, 2), (False, 0.0, 2)]
_FURTHER: list[_Kind] = [
    (suffix, added + change, charge)
    for change in (ISOTOPE_STEP, -WATER, -AMMONIA)
    for suffix, added, charge in _PLAIN
] + [(False, -CARBON_MONOXIDE, 1), (True, WATER, 3), (False, 0.0, 3)]
_ELECTRON: list[_Kind] = [
    (series != "c", series_offset(series), z) for z in (1, 2) for series in ("c", RADICAL_Z)
]


@dataclass(frozen=True, slots=True, eq=False)
class Template:
    peptide: Peptide
    mz: Floats
    share: Floats  # of the intensity; sums to 1 unless there are no peaks
    accuracy: Tolerance  # how well the library's m/z can be trusted
    recorded: tuple[float, float]  # the lowest and highest m/z of the library's spectrum
    family: str  # the target's letters with L for I, which its decoy and its near-copies share
    proteins: tuple[str, ...] = ()
    decoy: bool = False


def make_template(
    spectrum: Spectrum, peptide: Peptide, proteins: tuple[str, ...] = (), decoy: bool = False
) -> Template:
    """The tallest peaks, without what is left of the precursor, which any rival has too."""
    accuracy = accuracy_of(spectrum, peptide)
    kept = (spectrum.intensity > 0) & ~near_precursor(
        spectrum.mz, peptide.mz, peptide.charge or 1, accuracy
    )
    mz, intensity = spectrum.mz[kept], spectrum.intensity[kept]
    tallest = np.sort(np.argsort(-intensity, kind="stable")[:MOST_PEAKS])
    mz, intensity = mz[tallest], intensity[tallest]
    recorded = mz.min(initial=np.inf), mz.max(initial=0)
    if not accuracy.high_resolution:
        # At 0.5 Da the peaks of whatever else was isolated match other spectra by chance, and
        # more often than a decoy's do.
        own = _assign(peptide, mz, intensity, accuracy)[1].any(axis=1)
        mz, intensity = mz[own], intensity[own]
    share = intensity / (intensity.sum() or 1)
    family = peptide.sequence.replace("I", "L")
    return Template(peptide, mz, share, accuracy, recorded, family, proteins, decoy)


def near_precursor(mz: Floats, precursor: float, charge: int, tolerance: Tolerance) -> Flags:
    """The intact ion with its isotopes, and after the loss of one or two waters or ammonias."""
    below = (precursor - mz) * charge
    width = tolerance.width(precursor) * charge
    intact = (below > -2.1 - width) & (below < width)
    if not tolerance.high_resolution:
        return intact | ((below > 0) & (below < 2 * WATER + width))
    return intact | (np.abs(below - WATER) < width) | (np.abs(below - AMMONIA) < width)


def plain_ions(peptide: Peptide) -> Floats:
    """The m/z of its b and y ions, singly charged and, where it can spare one, doubly."""
    return _ions(peptide, _PLAIN[: 4 if (peptide.charge or 2) > 2 else 2])


def accuracy_of(spectrum: Spectrum, peptide: Peptide) -> Tolerance:
    """The narrowest usual tolerance that holds most of the intensity near b and y ions."""
    miss = distance(spectrum.mz, _ions(peptide, _PLAIN[:2]))
    near = spectrum.intensity[miss <= COARSE.value].sum()
    for tolerance in (FINE, MEDIUM):
        width = spectrum.mz * tolerance.relative + tolerance.absolute
        if spectrum.intensity[miss <= width].sum() >= _ACCURATE_SHARE * near:
            return tolerance
    return COARSE


def distance(mz: Floats, ions: Floats) -> Floats:
    """From each m/z to the nearest of the ions."""
    ions = np.concatenate([[-np.inf], np.sort(ions), [np.inf]])
    after = np.searchsorted(ions, mz)
    return np.minimum(ions[after] - mz, mz - ions[after - 1])


def make_decoy(target: Template) -> Template | None:
    """Shuffle the residues, and move each fragment's peak to where it now belongs.

    Peaks that are no known fragment stay, so that the decoy is as noisy as its target. None if the
    residues have no other order.
    """
    peptide = _shuffled(target.peptide)
    if peptide is None:
        return None
    kinds, fits = _assign(target.peptide, target.mz, target.share, target.accuracy)
    moves = _ions(peptide, kinds) - _ions(target.peptide, kinds)
    mz = target.mz + np.where(fits.any(axis=1), moves[fits.argmax(axis=1)], 0)
    # A peak where no spectrum can have one would make decoys lose more often than wrong targets.
    lost = near_precursor(mz, peptide.mz, peptide.charge or 1, target.accuracy)
    lost |= (mz < target.recorded[0]) | (mz > target.recorded[1])
    mz[lost] = target.mz[lost]
    proteins = tuple(f"DECOY_{protein}" for protein in target.proteins)
    return replace(target, peptide=peptide, mz=mz, proteins=proteins, decoy=True)


def _assign(
    peptide: Peptide, mz: Floats, share: Floats, accuracy: Tolerance
) -> tuple[list[_Kind], Flags]:
    """The kinds of fragment, and for each peak which of their ions it can be."""
    width = mz * accuracy.relative + accuracy.absolute

    def explained(kinds: list[_Kind]) -> float:
        return float(share[distance(mz, _ions(peptide, kinds)) <= width].sum())

    # Libraries seldom say how a spectrum was made.
    electron = accuracy.high_resolution or explained(_ELECTRON) > 0.5 * explained(_PLAIN)
    kinds = _kinds(peptide, electron)
    ions = _ions(peptide, kinds).reshape(len(kinds), len(peptide) - 1)
    fits = np.abs(mz[:, None, None] - ions) <= width[:, None, None]
    for n, kind in enumerate(kinds):
        if kind in _FURTHER:  # these count only beside their b or y ion, or any peak would be one
            suffix, _, charge = kind
            if (parent := (suffix, WATER if suffix else 0.0, charge)) in _PLAIN:
                fits[:, n] &= fits[:, kinds.index(parent)].any(axis=0)
    return kinds, fits.reshape(len(mz), ions.size)


def _kinds(peptide: Peptide, electron: bool) -> list[_Kind]:
    losses = {loss for _, signature in signatures(peptide) for loss in signature.losses}
    lost = [(s, added - formula_mass(loss), z) for loss in sorted(losses) for s, added, z in _PLAIN]
    kinds = _PLAIN + (_ELECTRON if electron else []) + lost + _FURTHER
    return [kind for kind in kinds if kind[2] <= (peptide.charge or 2)]


def _ions(peptide: Peptide, kinds: list[_Kind]) -> Floats:
    sums = np.cumsum(peptide.residue_masses())
    suffix, added, charge = np.array(kinds).T[:, :, None]
    residues = np.where(suffix, sums[-1] - sums[:-1], sums[:-1])
    return ((residues + added) / charge + PROTON).ravel()


def _shuffled(peptide: Peptide) -> Peptide | None:
    """The first random order that changes most fragments. The last residue, the enzyme's, stays.

    Picking the most unlike of several orders would give decoys that no real spectrum resembles.
    """
    sequence, masses = peptide.sequence, np.array(peptide.residue_masses())
    bonds, chance = len(sequence) - 1, random.Random(sequence)
    for _ in range(_SHUFFLES if bonds else 0):
        order = [*chance.sample(range(bonds), bonds), bonds]
        shared = distance(np.cumsum(masses[order])[:-1], np.cumsum(masses)) < 0.1
        if 2 * shared.sum() <= bonds:
            moved = {origin + 1: place + 1 for place, origin in enumerate(order)}
            mods = [(moved.get(site, site), mod) for site, mod in peptide.mods]
            mods.sort(key=lambda placed: placed[0])
            return Peptide("".join(sequence[n] for n in order), tuple(mods), peptide.charge)
    return None
