"""What MS1 shows around one spectrum's isolation window. No Qt."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import ppm
from spectraview.chem.peptide import Peptide
from spectraview.model.query import Envelope, Query
from spectraview.model.run import Run
from spectraview.model.spectrum import Floats, Precursor, SpectrumInfo
from spectraview.peaks.elution import elution_profile
from spectraview.peaks.survey import survey_scan
from spectraview.peaks.window import isolation_window
from spectraview.progress import Progress

_MARGIN = 1.0  # m/z shown beside the window
_MOST_ENVELOPES = 6
_SAME_PPM = 25.0


class Survey(NamedTuple):
    info: SpectrumInfo  # of the fragment spectrum
    scan: SpectrumInfo  # of the survey scan
    window: tuple[float, float]
    shown: tuple[float, float]
    mz: Floats
    intensity: Floats
    envelopes: tuple[Envelope, ...]
    profiles: list[tuple[Floats, Floats]]  # times and intensities, for each envelope


def survey_of(run: Run, query: Query, progress: Progress) -> Survey | None:
    """None if there is no MS1 scan or no precursor."""
    info = query.spectrum.info
    window, scan = isolation_window(info), survey_scan(run, info.index)
    if window is None or scan is None or info.ms_level != 2:
        return None
    envelopes, profiles = query.envelopes[:_MOST_ENVELOPES], []
    for envelope in envelopes:
        progress.check()
        profiles.append(elution_profile(run, info.index, envelope))
    shown = window[0] - _MARGIN, window[1] + _MARGIN
    part = slice(*np.searchsorted(scan.mz, shown))
    mz, intensity = scan.mz[part], scan.intensity[part]
    return Survey(info, scan.info, window, shown, mz, intensity, envelopes, profiles)


def is_ion(envelope: Envelope, mz: float, charge: int | None) -> bool:
    return charge in (None, envelope.charge) and abs(ppm(mz, envelope.mz)) <= _SAME_PPM


def slot_of(envelope: Envelope, peptides: Sequence[Peptide]) -> int:
    """Which peptide it is, from 1, or 0 for none."""
    return next((n for n, p in enumerate(peptides, 1) if is_ion(envelope, p.mz, p.charge)), 0)


def sticks(survey: Survey, envelope: Envelope) -> tuple[Floats, Floats]:
    """Its peaks in the scan that is drawn. Of a peak that it shares, only its own part."""
    mz, height = [], []
    for isotope, own in enumerate(envelope.intensities):
        wanted = envelope.isotope_mz(isotope)
        near = np.flatnonzero(np.abs(survey.mz - wanted) <= wanted * _SAME_PPM * 1e-6)
        if own and len(near):
            peak = near[survey.intensity[near].argmax()]
            rivals = sum(
                other.intensities[n]
                for other in survey.envelopes
                for n in range(len(other.intensities))
                if abs(ppm(other.isotope_mz(n), wanted)) <= _SAME_PPM
            )
            mz.append(survey.mz[peak])
            height.append(survey.intensity[peak] * own / rivals)
    return np.array(mz), np.array(height)


def envelope_at(survey: Survey, mz: float, reach: float) -> Envelope | None:
    """The one with a peak nearest to `mz`; of two that share it, the one that has more of it."""
    peaks = [
        (round(abs(at - mz), 4), -height, n)
        for n, envelope in enumerate(survey.envelopes)
        for at, height in zip(*sticks(survey, envelope), strict=True)
        if abs(at - mz) <= reach
    ]
    return survey.envelopes[min(peaks)[2]] if peaks else None


def with_second(
    envelope: Envelope, query: Query, given: Sequence[Precursor], peptides: Sequence[Peptide]
) -> tuple[Precursor, ...]:
    """The precursors to give when the user picks an envelope. Picking it again takes them back.

    The first is the ion of the first peptide, since the recorded m/z is often no ion at all.
    """
    if any(is_ion(envelope, precursor.mz, precursor.charge) for precursor in given):
        return ()
    annotated = [e.precursor for p in peptides for e in query.envelopes if slot_of(e, [p])]
    firsts = [*given[:1], *annotated, *query.precursors]
    others = [first for first in firsts if not is_ion(envelope, first.mz, first.charge)]
    return (*others[:1], envelope.precursor)
