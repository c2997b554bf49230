"""Peak lists as the textbook methods expect them: singly charged, and not too long."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.masses import ISOTOPE_STEP, PROTON
from spectraview.chem.tolerance import Tolerance
from spectraview.errors import InputError
from spectraview.model.spectrum import Floats, Spectrum

_HIGHEST_CHARGE = 4
_WIDEST = 2.0


class Peaks(NamedTuple):
    mz: Floats  # rising, at charge 1
    intensity: Floats
    origin: NDArray[np.intp]  # each one's position in the spectrum

    def strongest(self, count: int) -> Peaks:
        keep = np.sort(np.argsort(-self.intensity, kind="stable")[:count])
        return Peaks(self.mz[keep], self.intensity[keep], self.origin[keep])


def require_narrow(tolerance: Tolerance) -> None:
    """With a wider tolerance everything fits everywhere, and the work explodes."""
    if tolerance.width(1000) > _WIDEST:
        raise InputError(f"this needs a fragment tolerance of at most {_WIDEST:g} Da")


def singly_charged(
    spectrum: Spectrum, tolerance: Tolerance, max_charge: int = _HIGHEST_CHARGE
) -> Peaks:
    """Where isotope spacing shows a peak's charge, move it to 1+ and drop its isotope peaks."""
    mz, height = spectrum.mz, spectrum.intensity
    if not tolerance.high_resolution or len(mz) < 2:
        return Peaks(mz, height, np.arange(len(mz)))
    charges, isotope = np.ones(len(mz)), np.zeros(len(mz), bool)
    for charge in range(1, min(max_charge, _HIGHEST_CHARGE) + 1):
        heavier = strongest_near(spectrum, mz + ISOTOPE_STEP / charge, tolerance)
        plausible = height[heavier] <= height * (0.3 + mz * charge / 1200)
        paired = (heavier > np.arange(len(mz))) & plausible
        charges[paired] = charge
        isotope[heavier[paired]] = True
    moved = (mz - PROTON) * charges + PROTON
    kept = np.flatnonzero(~isotope)
    kept = kept[np.argsort(moved[kept], kind="stable")]
    return Peaks(np.where(charges > 1, moved, mz)[kept], height[kept], kept)


def strongest_near(spectrum: Spectrum, wanted: Floats, tolerance: Tolerance) -> NDArray[np.intp]:
    """The position of the strongest peak within the tolerance of each m/z, or -1."""
    width = wanted * tolerance.relative + tolerance.absolute
    first = np.searchsorted(spectrum.mz, wanted - width)
    count = np.searchsorted(spectrum.mz, wanted + width, side="right") - first
    best = np.where(count > 0, first, -1)
    for step in range(1, int(count.max(initial=0))):
        more = count > step
        other, height = first[more] + step, spectrum.intensity
        best[more] = np.where(height[other] > height[best[more]], other, best[more])
    return best
