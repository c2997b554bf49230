"""Draw no more points than can be seen, and lose none that can."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from spectraview.figure.panel import Panel, between
from spectraview.figure.shapes import Segment
from spectraview.model.spectrum import Floats, Spectrum


def tallest_sticks(xs: Floats, heights: Floats, width: float) -> tuple[Floats, Floats]:
    """Where sticks crowd, only the tallest in each unit of width."""
    if len(xs) <= 2 * width:
        return xs, heights
    starts = _column_starts(xs)
    return xs[starts], np.maximum.reduceat(heights, starts)


def _column_starts(xs: Floats) -> NDArray[np.intp]:
    """Where each whole unit begins among rising `xs`."""
    return np.unique(xs.searchsorted(np.arange(np.floor(xs[0]), np.floor(xs[-1]) + 0.5)))


def trace_segments(trace: Spectrum, panel: Panel, room: float) -> tuple[list[Segment], bool]:
    """The curve itself or, where points crowd, each column's lowest and highest value."""
    inside = between(trace, panel.mz.low, panel.mz.high)
    around = slice(max(inside.start - 1, 0), inside.stop + 1)
    mz, intensity = trace.mz[around], trace.intensity[around]
    edges = panel.mz.low, panel.mz.high
    ends = np.interp(edges, mz, intensity)
    mz = np.clip(mz, *edges)
    if crowded := len(mz) > 2 * panel.area.width:
        starts = _column_starts(panel.mz.place(mz))
        low, high = np.minimum.reduceat(intensity, starts), np.maximum.reduceat(intensity, starts)
        before = intensity[np.maximum(starts - 1, 0)]  # joins each column to the last
        x0 = x1 = mz[starts]
        y0, y1 = np.minimum(low, before), np.maximum(high, before)
    else:
        intensity = np.where(mz == edges[0], ends[0], np.where(mz == edges[1], ends[1], intensity))
        x0, y0, x1, y1 = mz[:-1], intensity[:-1], mz[1:], intensity[1:]
    base = panel.intensity.start
    y0, y1 = (np.clip(panel.intensity.place(y), base - room, base) for y in (y0, y1))
    segments = np.column_stack((panel.mz.place(x0), y0, panel.mz.place(x1), y1))
    return segments.tolist(), not crowded
