"""What an engine is asked about."""

from __future__ import annotations

from dataclasses import dataclass

from spectraview.chem.masses import ISOTOPE_STEP
from spectraview.chem.tolerance import Tolerance
from spectraview.model.spectrum import Precursor, Spectrum


@dataclass(frozen=True, slots=True)
class Envelope:
    """The isotope peaks of one ion in the survey scans around an isolation window."""

    mz: float  # monoisotopic
    charge: int
    intensities: tuple[float, ...]  # of isotope 0, 1, ...; 0 where none was seen
    share: float  # of the signal inside the isolation window, 0 to 1
    fit: float  # cosine to the isotope pattern of an average peptide

    @property
    def precursor(self) -> Precursor:
        return Precursor(self.mz, self.charge, sum(self.intensities))

    def isotope_mz(self, isotope: int) -> float:
        return self.mz + isotope * ISOTOPE_STEP / self.charge


@dataclass(frozen=True, slots=True)
class Query:
    """A centroided spectrum, ready for an engine.

    `precursors` are the ones to explain: the file's, corrected from MS1 where that is clear, or the
    user's. `envelopes` is everything that MS1 shows in the window, largest share first.
    """

    spectrum: Spectrum
    tolerance: Tolerance
    precursors: tuple[Precursor, ...]
    envelopes: tuple[Envelope, ...] = ()
