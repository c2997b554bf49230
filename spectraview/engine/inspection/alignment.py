"""Spectral alignment: the best match after up to k shifts that keep the order of the peaks.

Each row is a peak or cleavage site of the reference, and each column an offset. A path takes one
offset for each row and changes it at most k times:

              offset  0    +16   +96
    row 0             o
    row 1             o
    row 2                   o            +16 from row 2 on
    row 3                         o      and +80 more from row 3 on
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spectraview.chem.tolerance import Tolerance
from spectraview.engine.inspection.charges import singly_charged
from spectraview.engine.inspection.convolution import shared_peak_count
from spectraview.engine.inspection.readings import modifications_near
from spectraview.model.query import Query
from spectraview.model.spectrum import Floats, Spectrum
from spectraview.progress import Progress

MAX_SHIFTS = 4
_MOST_PEAKS = 60
_NAMES = 3
_LEAST_GAIN = 2  # any shift can bring one more pair of peaks together


class Step(NamedTuple):
    row: int  # the first that is moved
    mass: float


class Table:
    """`best[k, row, column]`: the most that a path with up to k shifts gains up to that cell."""

    def __init__(
        self, gains: Floats, offsets: Floats, room: Floats, shifts: int, progress: Progress
    ) -> None:
        """`offsets` rise and hold 0. A shift at a row may take away less than its `room`."""
        self._offsets, self._room = offsets, room
        self._start = np.where(offsets == 0, 0.0, -np.inf)
        self.best = np.empty((shifts + 1, *gains.shape))
        before = np.tile(self._start, (shifts + 1, 1))
        for row, gain in enumerate(gains):
            progress.check()
            reach = np.searchsorted(offsets, offsets + room[row]) - 1
            moved = np.maximum.accumulate(before[:-1], axis=1)[:, reach]
            self.best[:, row] = before
            self.best[1:, row] = np.maximum(before[1:], moved)
            self.best[:, row] += gain
            before = self.best[:, row]

    def steps(self, shifts: int, row: int, column: int) -> list[Step]:
        """The shifts of the best path to a cell."""
        found = []
        for at in range(row, -1, -1):
            if not shifts:
                break
            stay, fewer = self.best[[shifts, shifts - 1], at - 1] if at else (self._start,) * 2
            end = np.searchsorted(self._offsets, self._offsets[column] + self._room[at])
            source = int(fewer[:end].argmax())
            if fewer[source] > stay[column]:
                found.append(Step(at, float(self._offsets[column] - self._offsets[source])))
                shifts, column = shifts - 1, source
        return found[::-1]


class PeakShift(NamedTuple):
    mz: float  # of the reference's first peak that moves
    mass: float
    name: str = ""  # the Unimod entries of this mass


class PeakAlignment(NamedTuple):
    shared: int  # peaks in common after the shifts
    shifts: tuple[PeakShift, ...]


def align_peaks(
    reference: Floats, peaks: Floats, tolerance: Tolerance, shifts: int, progress: Progress
) -> list[PeakAlignment]:
    """The k-similarity D(k) and its shifts, for k = 0 to `shifts`. Both lists rise."""
    if not len(reference) or not len(peaks):
        return [PeakAlignment(0, ())] * (shifts + 1)
    offsets = np.unique(np.r_[0.0, np.subtract.outer(peaks, reference).ravel()])
    moved = np.add.outer(reference, offsets)
    width = moved * tolerance.relative + tolerance.absolute
    nearest = peaks[np.minimum(np.searchsorted(peaks, moved - width), len(peaks) - 1)]
    miss = np.abs(nearest - moved) / width
    # The small cost of an error centres an offset among the pairs that it brings together.
    gains = np.where(miss <= 1, 1 - 1e-3 * miss**2, 0.0)
    # Two peaks may not be pushed onto one.
    room = np.maximum(np.diff(reference, prepend=0.0) - 2 * tolerance.width(peaks[-1]), 1e-9)
    table = Table(gains, offsets, room, shifts, progress)
    found = []
    for k, last in enumerate(table.best[:, -1]):
        steps = table.steps(k, len(reference) - 1, int(last.argmax()))
        starts = _first_matches(steps, gains, offsets)
        placed = tuple(
            PeakShift(float(reference[at]), step.mass)
            for at, step in zip(starts, steps, strict=True)
        )
        found.append(PeakAlignment(round(last.max()), placed))
    return found


def align_spectra(
    query: Query, other: Spectrum, shifts: int = 2, progress: Progress | None = None
) -> list[PeakAlignment]:
    """What turns `other` into the query: no shift first, then each further one that pays."""
    reference, peaks = (
        singly_charged(one, query.tolerance).strongest(_MOST_PEAKS).mz
        for one in (other, query.spectrum)
    )
    found = [PeakAlignment(shared_peak_count(reference, peaks, query.tolerance), ())]
    count = min(shifts, MAX_SHIFTS)
    for one in align_peaks(reference, peaks, query.tolerance, count, progress or Progress())[1:]:
        if one.shared >= found[-1].shared + _LEAST_GAIN:
            named = tuple(_named(shift, query.tolerance) for shift in one.shifts)
            found.append(one._replace(shifts=named))
    return found


def _named(shift: PeakShift, tolerance: Tolerance) -> PeakShift:
    known = modifications_near(shift.mass, tolerance.width(shift.mz))[:_NAMES]
    return shift._replace(name=" or ".join(entry.name for entry in known))


def _first_matches(steps: list[Step], gains: Floats, offsets: Floats) -> list[int]:
    """A shift may begin anywhere among unmatched peaks; name the first peak that shows it."""
    columns = [
        int(np.abs(offsets - offset).argmin()) for offset in np.cumsum([s.mass for s in steps])
    ]
    return [
        step.row + int((gains[step.row :, column] > 0).argmax())
        for step, column in zip(steps, columns, strict=True)
    ]
