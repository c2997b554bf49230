"""How a peptide agrees with the ions that were isolated."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from spectraview.chem.masses import ISOTOPE_STEP, ppm, to_mz
from spectraview.chem.peptide import Peptide
from spectraview.model.spectrum import Precursor, SpectrumInfo
from spectraview.peaks.window import isolation_window

_ISOTOPE_FIT_PPM = 30.0


class PrecursorFit(NamedTuple):
    precursor: Precursor  # the nearest one
    error_ppm: float  # observed less calculated, after `isotope` steps
    error_da: float  # the same as a neutral mass
    isotope: int  # above 0 if the recorded m/z is one of the peptide's heavier isotopes
    in_window: bool  # whether the peptide could have been isolated at all


def with_likely_charge(peptide: Peptide, info: SpectrumInfo) -> Peptide:
    """Keep a given charge. Otherwise take the one that puts the peptide into the window."""
    if peptide.charge:
        return peptide
    recorded = info.precursor.charge if info.precursor else None
    if window := isolation_window(info):
        charge = max(1, round(peptide.mass / max(sum(window) / 2 - 1, 1)))
        if charge < 100 and (not recorded or _reaches(peptide.with_charge(charge), window)):
            return peptide.with_charge(charge)
    return peptide.with_charge(recorded or 2)


def fit_precursor(
    peptide: Peptide, info: SpectrumInfo, others: Iterable[Precursor] = ()
) -> PrecursorFit | None:
    """Compare with the recorded precursors and `others`, such as those that MS1 shows."""
    peptide = with_likely_charge(peptide, info)
    charge = peptide.charge or 1
    window = isolation_window(info)
    in_window = window is None or _reaches(peptide, window)
    fits = []
    for precursor in (*others, *info.precursors):
        for isotope in range(4):
            expected = to_mz(peptide.mass + isotope * ISOTOPE_STEP, charge)
            error = ppm(precursor.mz, expected)
            if not isotope or (
                abs(error) < _ISOTOPE_FIT_PPM and precursor.charge in (None, charge)
            ):
                miss = (precursor.mz - expected) * charge
                fits.append(PrecursorFit(precursor, error, miss, isotope, in_window))
    return min(fits, key=lambda fit: abs(fit.error_ppm) + 10 * fit.isotope, default=None)


def _reaches(peptide: Peptide, window: tuple[float, float]) -> bool:
    """Whether one of its first three isotopes lies in the window."""
    return window[0] - 2 * ISOTOPE_STEP / (peptide.charge or 1) <= peptide.mz <= window[1]
