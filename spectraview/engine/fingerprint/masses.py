"""From a spectrum or a mass list to the peptide masses that are searched."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.masses import PROTON
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.inspection.charges import Peaks, singly_charged
from spectraview.errors import InputError
from spectraview.formats.masslist import MassList
from spectraview.model.spectrum import Floats, Spectrum, SpectrumInfo
from spectraview.peaks.centroid import centroided

MOST_MASSES = 200
LIGHTEST = 500.0  # below it lie matrix ions, and peptides that every protein has
_ISOTOPE_TOLERANCE = Tolerance(30, "ppm")


class Masses(NamedTuple):
    spectrum: Spectrum  # centroided
    neutral: Floats  # rising
    peaks: NDArray[np.intp]  # each one's position in the spectrum
    note: str


def list_spectrum(masses: MassList) -> Spectrum:
    """A mass list as a spectrum of MH+ ions."""
    charge = masses.charge
    singly = masses.mz * (abs(charge) or 1) - (charge - 1) * PROTON
    info = SpectrumInfo(ms_level=1, profile=masses.profile)
    return centroided(Spectrum(info, masses.mz if charge == 1 else singly, masses.intensity))


def peptide_masses(spectrum: Spectrum) -> Masses:
    """Peaks count as 1+ unless their isotope peaks say otherwise."""
    spectrum = centroided(spectrum)
    if spectrum.info.negative:
        raise InputError("negative-ion spectra cannot be searched", place=spectrum.info.label)
    peaks = Peaks(spectrum.mz, spectrum.intensity, np.arange(len(spectrum)))
    if len(np.unique(spectrum.intensity)) > 1:  # a bare list has been deisotoped already
        peaks = singly_charged(spectrum, _ISOTOPE_TOLERANCE)
    heavy = peaks.mz - PROTON >= LIGHTEST
    peaks = Peaks(peaks.mz[heavy], peaks.intensity[heavy], peaks.origin[heavy])
    if not len(peaks.mz):
        raise InputError(f"there is no mass of {LIGHTEST:g} Da or more to search")
    used = peaks.strongest(MOST_MASSES)
    note = f"the {MOST_MASSES} strongest of {len(peaks.mz):,} masses are used"
    return Masses(spectrum, used.mz - PROTON, used.origin, note * (len(peaks.mz) > MOST_MASSES))
