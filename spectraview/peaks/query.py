"""Make a spectrum ready for the engines."""

from __future__ import annotations

from collections.abc import Sequence

from spectraview.chem.masses import ppm
from spectraview.model.query import Envelope, Query
from spectraview.model.run import Run
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Precursor, Spectrum
from spectraview.peaks.centroid import centroided
from spectraview.peaks.envelopes import find_envelopes
from spectraview.peaks.resolution import choose_tolerance

_SAME_PEAK_PPM = 20.0
_CLEAR_FIT = 0.9


def prepare(run: Run, index: int, settings: EngineSettings | None = None) -> Query:
    """Centroid it, choose its tolerance, and look up its precursors in MS1."""
    return query_for(run[index], settings, run)


def query_for(
    spectrum: Spectrum, settings: EngineSettings | None = None, run: Run | None = None
) -> Query:
    """As `prepare`, for a spectrum that is already read. Without its run there is no MS1."""
    spectrum = centroided(spectrum)
    chosen = settings.fragment_tolerance if settings else None
    tolerance = chosen or choose_tolerance(spectrum, run).tolerance
    envelopes = () if run is None else find_envelopes(run, spectrum.info.index)
    precursors = dict.fromkeys(corrected(one, envelopes) for one in spectrum.info.precursors)
    return Query(spectrum, tolerance, tuple(precursors), envelopes)


def corrected(recorded: Precursor, envelopes: Sequence[Envelope]) -> Precursor:
    """The monoisotopic peak and charge of the clear envelope that the recorded m/z belongs to."""
    for envelope in envelopes:
        isotope = round((recorded.mz - envelope.mz) * envelope.charge)
        if (
            envelope.fit >= _CLEAR_FIT
            and recorded.charge in (None, envelope.charge)
            and 0 <= isotope < len(envelope.intensities)
            and envelope.intensities[isotope] >= 0.3 * max(envelope.intensities)
            and abs(ppm(recorded.mz, envelope.isotope_mz(isotope))) <= _SAME_PEAK_PPM
        ):
            return envelope.precursor
    return recorded
