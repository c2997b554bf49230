"""The MS1 scans around a fragment spectrum."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import islice
from weakref import WeakKeyDictionary

from spectraview.errors import InputError
from spectraview.model.run import Run
from spectraview.model.spectrum import Spectrum
from spectraview.peaks.centroid import centroided

_FARTHEST = 200  # spectra between two survey scans
_KEPT = 32
_positions: WeakKeyDictionary[Run, tuple[int, list[int]]] = WeakKeyDictionary()
_recent: WeakKeyDictionary[Run, dict[int, Spectrum]] = WeakKeyDictionary()


def survey_scan(run: Run, index: int) -> Spectrum | None:
    """The centroided MS1 scan that the precursor was picked from, or else the next one."""
    return next(survey_scans(run, index, -1), None) or next(survey_scans(run, index, 1), None)


def survey_scans(run: Run, index: int, direction: int, most: int = 1) -> Iterator[Spectrum]:
    """Up to `most` centroided MS1 scans before (-1) or after (1) a spectrum, nearest first."""
    for at in islice(_survey_positions(run, index, direction), most):
        # Neighbouring fragment spectra share their survey scans.
        recent = _recent.setdefault(run, {})
        if (scan := recent.get(at)) is None:
            try:
                scan = centroided(run[at])
            except InputError:  # reported when that scan itself is shown
                continue
            if len(recent) >= _KEPT:
                recent.clear()
            recent[at] = scan
        yield scan


def _survey_positions(run: Run, index: int, direction: int) -> Iterator[int]:
    listed, surveys = _positions.get(run, (0, []))
    if listed < (count := len(run)):  # the run may still be growing
        surveys = surveys + [info.index for info in run.infos[listed:count] if info.ms_level == 1]
        _positions[run] = count, surveys
    n = bisect_right(surveys, index) if direction > 0 else bisect_left(surveys, index) - 1
    while 0 <= n < len(surveys) and abs(surveys[n] - index) <= _FARTHEST:
        index = surveys[n]
        yield index
        n += direction


def survey_accuracy(scan: Spectrum) -> float | None:
    """How far, relatively, one ion's m/z may stray. None where isotopes cannot be told apart."""
    return {"ion trap": None, "quadrupole": None, "tof": 30e-6}.get(scan.info.analyzer, 12e-6)
