"""What a chosen peptide takes out of a spectrum, and which peptides are only copies of it."""

from __future__ import annotations

import numpy as np

from spectraview.chem.masses import (
    AMMONIA,
    CARBON_MONOXIDE,
    ISOTOPE_STEP,
    PROTON,
    RESIDUE_MASS,
    WATER,
    formula_mass,
)
from spectraview.engine.search.fdr import Flags, Ints
from spectraview.engine.search.ions import Ions, Ladders, first_within
from spectraview.engine.search.likelihood import Channels
from spectraview.engine.search.peaklist import Peaks
from spectraview.jit import bare_kernel, inner_kernel
from spectraview.model.spectrum import Floats

_OXIDISED_M = RESIDUE_MASS["M"] + formula_mass("O")
_PHOSPHO_S, _PHOSPHO_T = (RESIDUE_MASS[residue] + formula_mass("HPO3") for residue in "ST")
_SULFENIC_ACID, _PHOSPHORIC_ACID = formula_mass("CH4OS"), formula_mass("H3PO4")
_LONGEST_INTERNAL = 8
_SAME_MASS = 0.05


@bare_kernel
def claim(
    ladders: Ladders,
    ions: Ions,
    chosen: Ints,
    peaks: Peaks,
    channels: Channels,
    fine: bool,
    taken: Flags,
    vector: Floats,
) -> None:
    """Mark as taken the ions of each of `chosen` (rows of peptide, spectrum, charge).

    With them go their isotopes and losses, the precursor and, where the resolution keeps that
    from covering everything, internal and immonium ions. `vector` gets the prediction.
    """
    for row in range(len(chosen)):
        peptide, spectrum, charge = chosen[row, 0], chosen[row, 1], chosen[row, 2]
        start, end = ladders.offsets[peptide], ladders.offsets[peptide + 1]
        labile = WATER
        for mass in ladders.masses[start:end]:
            if min(abs(mass - _PHOSPHO_S), abs(mass - _PHOSPHO_T)) < 0.01:
                labile = _PHOSPHORIC_ACID
            elif abs(mass - _OXIDISED_M) < 0.01 and labile == WATER:
                labile = _SULFENIC_ACID

        for ion in range(ions.offsets[peptide], ions.offsets[peptide + 1]):
            peak, channel = ions.peak[ion], ions.channel[ion]
            if peak >= 0:
                taken[peak], vector[peak] = True, np.sqrt(ions.share[ion])
                mz = peaks.mz[peak] - ions.error[ion] * peaks.width[peak]
                step, height = 1 / channels.charge[channel], peaks.height[peak]
                _take_isotopes(peaks, spectrum, mz, step, height, taken)
                if channels.plain[channel]:
                    carbonyl = WATER if channels.suffix[channel] else CARBON_MONOXIDE
                    for loss in (WATER, AMMONIA, carbonyl, labile):
                        _take(peaks, spectrum, mz - loss * step, 1.0, taken)

        whole = ladders.prefixes[end - 1] + WATER
        for loss in (0.0, WATER, AMMONIA, 2 * WATER, WATER + AMMONIA, labile):
            mz = (whole - loss) / charge + PROTON
            _take(peaks, spectrum, mz, 1.0, taken)
            _take_isotopes(peaks, spectrum, mz, 1 / charge, 1.0, taken)
        for first in range(start, end if fine else start):
            mz = PROTON
            for residue in range(first, min(first + _LONGEST_INTERNAL, end)):
                mz += ladders.masses[residue]
                for loss in (0.0, WATER, AMMONIA, CARBON_MONOXIDE):
                    _take(peaks, spectrum, mz - loss, 1.0, taken)
        # The ions that were too faint in the prediction to be matched.
        for bond in range(start, end - 1 if fine else start):
            for channel in range(len(channels.charge)):
                mass = ladders.prefixes[bond]
                if channels.suffix[channel]:
                    mass = ladders.prefixes[end - 1] - mass
                if channels.charge[channel] <= charge:
                    mz = (mass + channels.offset[channel]) / channels.charge[channel] + PROTON
                    _take(peaks, spectrum, mz, 1.0, taken)


@inner_kernel
def _take(peaks: Peaks, spectrum: int, mz: float, most: float, taken: Flags) -> None:
    peak = first_within(peaks, spectrum, mz)
    while peak < peaks.offsets[spectrum + 1] and peaks.mz[peak] - peaks.width[peak] <= mz:
        taken[peak] |= peaks.height[peak] <= most
        peak += 1


@inner_kernel
def _take_isotopes(
    peaks: Peaks, spectrum: int, mz: float, step: float, height: float, taken: Flags
) -> None:
    """A peak that towers over the ion is none of its isotopes."""
    heavy = mz / step / 1000
    _take(peaks, spectrum, mz + ISOTOPE_STEP * step, height * (1 + heavy), taken)
    _take(peaks, spectrum, mz + 2 * ISOTOPE_STEP * step, height * 0.6 * heavy, taken)


def are_copies(ladders: Ladders, these: Ints, those: Ints) -> Flags:
    """Whether most bonds of the shorter peptide have a prefix or suffix that the other has too.

    That holds for another charge, a moved or missing modification, a substitution, swapped
    residues and a missed cleavage.
    """
    copies = np.zeros(len(these), bool)
    _compare(ladders.offsets, ladders.prefixes, these, those, copies)
    return copies


@bare_kernel
def _compare(offsets: Ints, prefixes: Floats, these: Ints, those: Ints, copies: Flags) -> None:
    for n in range(len(these)):
        one, one_last = offsets[these[n]], offsets[these[n] + 1] - 1
        other, other_last = offsets[those[n]], offsets[those[n] + 1] - 1
        fewest = min(one_last - one, other_last - other)
        difference = prefixes[one_last] - prefixes[other_last]
        common, behind = 0, other
        for bond in range(one, one_last):
            prefix = prefixes[bond]
            while other < other_last - 1 and prefixes[other] < prefix - _SAME_MASS:
                other += 1
            while behind < other_last - 1 and prefixes[behind] + difference < prefix - _SAME_MASS:
                behind += 1
            apart = min(abs(prefixes[other] - prefix), abs(prefixes[behind] + difference - prefix))
            common += apart <= _SAME_MASS
        copies[n] = 2 * common > fewest + 1
