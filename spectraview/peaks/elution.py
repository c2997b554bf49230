"""A precursor's intensity over the survey scans around a spectrum."""

from __future__ import annotations

import numpy as np

from spectraview.model.query import Envelope
from spectraview.model.run import Run
from spectraview.model.spectrum import Floats, Spectrum
from spectraview.peaks.survey import survey_accuracy, survey_scans

_SCANS_EACH_SIDE = 12


def elution_profile(run: Run, index: int, envelope: Envelope) -> tuple[Floats, Floats]:
    """Retention times in seconds, and the sum of the first three isotopes at each."""
    before = list(survey_scans(run, index, -1, _SCANS_EACH_SIDE))
    scans = [*reversed(before), *survey_scans(run, index, 1, _SCANS_EACH_SIDE)]
    timed = [scan for scan in scans if scan.info.retention_time is not None]
    return (
        np.array([scan.info.retention_time for scan in timed], float),
        np.array([_signal(scan, envelope) for scan in timed], float),
    )


def _signal(scan: Spectrum, envelope: Envelope) -> float:
    accuracy, total = survey_accuracy(scan) or 0.0, 0.0
    for mz in map(envelope.isotope_mz, range(3)):
        first, last = np.searchsorted(scan.mz, (mz * (1 - accuracy), mz * (1 + accuracy)))
        total += scan.intensity[first:last].max(initial=0.0)
    return total
