"""Where a spectrum and its labels were drawn."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spectraview.annotation.result import Annotation
from spectraview.figure.axes import Scale
from spectraview.figure.shapes import Point, Rect, Segment
from spectraview.model.spectrum import Spectrum


class PlacedLabel(NamedTuple):
    key: str
    peak: int
    rect: Rect
    text: str
    leader: Segment | None
    offset: Point  # as a `LabelEdit` would have it


@dataclass(frozen=True, eq=False)
class Panel:
    annotation: Annotation
    area: Rect
    mz: Scale
    intensity: Scale  # starts at the baseline; ends at the tallest visible peak, or the plot's edge
    base_peak: float  # the intensity of the tallest peak, visible or not
    labels: list[PlacedLabel]

    @property
    def mirrored(self) -> bool:
        return self.intensity.end > self.intensity.start

    def tip(self, peak: int) -> Point:
        spectrum = self.annotation.spectrum
        y = self.intensity.place(float(spectrum.intensity[peak]))
        return self.mz.place(float(spectrum.mz[peak])), min(max(y, self.area.top), self.area.bottom)

    def peak_near(self, x: float, y: float, reach: float) -> int | None:
        """The peak whose stick is nearest, so that a tall one wins over the grass at its foot."""
        spectrum = self.annotation.spectrum
        low, high = max(x - reach, self.area.left), min(x + reach, self.area.right)
        near = between(spectrum, self.mz.value(low), self.mz.value(high))
        if near.start >= near.stop:
            return None
        heights = np.abs(self.intensity.place(spectrum.intensity[near]) - self.intensity.start)
        short = np.maximum(abs(y - self.intensity.start) - heights, 0)
        distance = np.abs(self.mz.place(spectrum.mz[near]) - x) + 0.3 * short - 0.02 * heights
        return near.start + int(distance.argmin())


def between(spectrum: Spectrum, low: float, high: float) -> slice:
    mz = spectrum.mz
    return slice(int(mz.searchsorted(low)), int(mz.searchsorted(high, side="right")))
