"""Find each label a place that is clear of peaks, leaders and other labels.

The plot is cut into narrow columns, and what is taken in a column is kept as the bits of one
integer: bit n stands for the unit of height n above the baseline. A label's columns are joined by
`or`, and a few shifts find the lowest gap that is tall enough.

    height  0 1 2 3 4 5 6 7 8 9
    taken   1 1 1 0 0 1 1 0 0 0     a peak, then a label: the lowest gap of 3 starts at 7
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from spectraview.figure.shapes import Point
from spectraview.model.spectrum import Floats

_COLUMN = 2.0
_SIDE_GAP = 1.5
_NEAR = 7.0  # a label lifted further than this needs a leader
_FARTHEST = 85.0  # sideways; a longer leader is hard to follow
_STUBBORN = 60.0  # a label that may stray this far is worth a second search
_CROSSING = 28.0  # the cost, as a distance, of a leader that cuts a peak; two count at most
_PERCHING = 20.0  # and of a label that seems to stand on a peak that is not its own
# Sideways moves to try, in label widths. Half a width sets the label's edge beside the peak.
# Each has a cost, also in widths, and a least lift, which leaves room for a leader to show.
_SHIFTS = [
    (shift, abs(shift) * 0.5, 0) if abs(shift) < 0.5 else (shift, abs(shift) * 0.8, 8)
    for shift in (0.0, 0.25, -0.25, 0.5, -0.5, 0.8, -0.8, 1.3, -1.3, 2.0, -2.0)
]


class Spot(NamedTuple):
    """Where a label went. Heights are measured from the baseline."""

    left: float
    foot: float
    leader: tuple[Point, Point] | None


class Placer:
    """First come, first served: ask in order of priority."""

    def __init__(self, width: float, height: float, xs: Floats, heights: Floats) -> None:
        self._width, self._height = width, int(height)
        skyline = np.zeros(int(width / _COLUMN) + 2)
        np.maximum.at(skyline, (xs / _COLUMN).astype(int), heights)
        self._skyline: list[int] = np.ceil(skyline).astype(int).tolist()
        self._taken = [(2 << top) - 1 for top in self._skyline]
        self._written = [0] * len(skyline)  # labels alone, which a leader may not cross

    def block(self, left: float, foot: float, width: float, height: float) -> None:
        """Keep labels off a marker or a caption."""
        bits = _bits(foot, foot + height)
        for column in self._columns(left, left + width):
            self._taken[column] |= bits

    def pin(self, tip: Point, offset: Point, width: float, height: float) -> Spot | None:
        """Where the user put it, kept inside the plot, unless another label is there."""
        left = self._inside(tip[0] + offset[0] - width / 2, width)
        foot = max(0.0, min(tip[1] + offset[1], self._height - height))
        bits = _bits(foot, foot + height)
        if any(self._written[column] & bits for column in self._columns(left, left + width)):
            return None
        return self._take(Spot(left, foot, _leader(tip, left, foot, width, height)), width, height)

    def place(self, tip: Point, width: float, height: float, reach: float) -> Spot | None:
        """The nearest clear place within `reach` of the tip, or None to drop the label."""
        if width + 2 * _SIDE_GAP > self._width:
            return None
        if tip[1] + height + 2 > self._height:  # no room above: name it from the side
            tip, reach = (tip[0], self._height - height - 11), max(reach, width + 10)
        floor = max(math.ceil(tip[1]), 0) + 1
        spot = self._search(tip, width, height, reach, floor, _SHIFTS)
        if not spot and reach >= _STUBBORN and floor > 2 * height:
            # A neighbour's label is in the way of any leader upwards: go out from under it.
            spot = self._search(tip, width, height, reach, floor - int(height) - 10, _SHIFTS[5:])
        return spot and self._take(spot, width, height)

    def _search(
        self,
        tip: Point,
        width: float,
        height: float,
        reach: float,
        floor: int,
        shifts: list[tuple[float, float, int]],
    ) -> Spot | None:
        best, least, size = None, reach, math.ceil(height) + 1
        for shift, penalty, lift in shifts:
            if (aside := penalty * width) >= least or abs(shift) * width > _FARTHEST:
                break
            if aside + lift >= least:
                continue
            left = self._inside(tip[0] + (shift - 0.5) * width, width)
            first, last = (left - _SIDE_GAP) / _COLUMN, (left + width + _SIDE_GAP) / _COLUMN
            taken = reduce(or_, self._taken[int(first) : int(last) + 1])
            foot = _lowest_gap(taken, floor + lift, size)
            if foot + height > self._height or (cost := aside + foot - floor) >= least:
                continue
            leader = _leader(tip, left, foot, width, height)
            spot = Spot(left, foot, leader)
            cost += self._confusion(spot, width)
            if cost < least and not (leader and self._crosses_a_label(*leader)):
                best, least = spot, cost
        return best

    def _confusion(self, spot: Spot, width: float) -> float:
        """What it costs that a reader may give the label to the wrong peak."""
        if not spot.leader:
            return 0.0
        (x0, y0), (x1, y1) = spot.leader
        own, end = int(x0 / _COLUMN), min(int(x1 / _COLUMN), len(self._skyline) - 1)
        passed = range(own + 2, end + 1) if end > own else range(end, own - 1)
        cut = sum(self._skyline[c] > y0 + (y1 - y0) * (c - own) / (end - own) for c in passed)
        below = self._columns(spot.left + 0.15 * width, spot.left + 0.85 * width)
        perches = max(self._skyline[below.start : below.stop]) > max(spot.foot - _NEAR, _NEAR)
        return _CROSSING * min(cut, 2) + _PERCHING * perches

    def _crosses_a_label(self, start: Point, end: Point) -> bool:
        # Most leaders have no label anywhere in the box around them.
        span = self._columns(*sorted((start[0], end[0])))
        near = reduce(or_, self._written[span.start : span.stop], 0)
        if not near & _bits(*sorted((start[1], end[1]))):
            return False
        return any(self._written[column] & bits for column, bits in self._cells(start, end))

    def _take(self, spot: Spot, width: float, height: float) -> Spot:
        bits = _bits(spot.foot, spot.foot + height)
        for column in self._columns(spot.left, spot.left + width):
            self._taken[column] |= bits
            self._written[column] |= bits
        for column, bits in self._cells(*spot.leader) if spot.leader else ():
            self._taken[column] |= bits
        return spot

    def _inside(self, left: float, width: float) -> float:
        return max(2 * _SIDE_GAP, min(left, self._width - width))

    def _columns(self, left: float, right: float) -> range:
        return range(max(0, int(left / _COLUMN)), min(len(self._taken), int(right / _COLUMN) + 1))

    def _cells(self, start: Point, end: Point) -> Iterator[tuple[int, int]]:
        """The bits that a line covers, column by column."""
        (x0, y0), (x1, y1) = sorted((start, end))
        columns = self._columns(x0, x1)
        step = (y1 - y0) / max(len(columns), 1)
        low, tall = y0 + min(step, 0), abs(step)
        bits = (2 << math.ceil(tall)) - 1
        return ((c, bits << max(int(low + n * step), 0)) for n, c in enumerate(columns))


def _bits(low: float, high: float) -> int:
    start = max(0, int(low))
    return ((1 << max(math.ceil(high) - start, 1)) - 1) << start


def _lowest_gap(taken: int, start: int, size: int) -> int:
    # Smear each taken bit downwards by `size`; the lowest bit still clear starts a gap.
    blocked, smeared = taken >> start, 1
    while 2 * smeared < size:
        blocked |= blocked >> smeared
        smeared *= 2
    blocked |= blocked >> (size - smeared)
    return start + (~blocked & (blocked + 1)).bit_length() - 1


def _leader(
    tip: Point, left: float, foot: float, width: float, height: float
) -> tuple[Point, Point] | None:
    """From the tip to the label, unless it is plain which peak the label belongs to."""
    x, y = tip
    if left + 0.15 * width <= x <= left + 0.85 * width and -height < foot - y <= _NEAR:
        return None
    if foot > y:
        return (x, y + 1.5), (min(max(x, left + 0.3 * width), left + 0.7 * width), foot)
    return tip, (left - 1 if x < left else left + width + 1, min(y, foot + height / 2))
