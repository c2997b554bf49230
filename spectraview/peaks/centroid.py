"""Profile spectra to peaks. Plain numpy, so that a first click never waits for compilation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from spectraview.model.spectrum import Spectrum

_FEWEST_PROFILE_POINTS = 50


def is_profile(spectrum: Spectrum) -> bool:
    """What the file says or, if it is silent, whether the strong points sit on sampled curves."""
    if spectrum.info.profile is not None:
        return spectrum.info.profile
    if len(spectrum) < _FEWEST_PROFILE_POINTS:
        return False
    top = np.argsort(spectrum.intensity[1:-1])[-20:] + 1
    left, right = spectrum.mz[top] - spectrum.mz[top - 1], spectrum.mz[top + 1] - spectrum.mz[top]
    even = (np.abs(left - right) <= 0.2 * left) & (left < 0.15)
    return bool(even.mean() >= 0.8)


def centroided(spectrum: Spectrum) -> Spectrum:
    """One peak for each local maximum of a profile; a centroided spectrum only loses its zeros."""
    info = (
        spectrum.info if spectrum.info.profile is False else replace(spectrum.info, profile=False)
    )
    if len(spectrum) < 3 or not is_profile(spectrum):
        keep = spectrum.intensity > 0
        if info is spectrum.info and keep.all():
            return spectrum
        return Spectrum(info, spectrum.mz[keep], spectrum.intensity[keep])

    mz, height = spectrum.mz, spectrum.intensity
    step = np.diff(mz)
    # Writers leave out runs of zeros, so two points are neighbours only if no step nearby is much
    # shorter than theirs.
    around = np.minimum(np.r_[step[1:], np.inf], np.r_[np.inf, step[:-1]])
    joined = (step <= 3 * around) & (step > 0) & (step < 0.4)
    before = np.r_[0.0, np.where(joined, height[:-1], 0.0)]
    after = np.r_[np.where(joined, height[1:], 0.0), 0.0]
    apex = np.flatnonzero((height > before) & (height >= after) & (height > 0))
    x, y, y0, y2 = mz[apex], height[apex], before[apex], after[apex]
    d0, d2 = -np.r_[0.0, step][apex], np.r_[step, 0.0][apex]

    centre = (d0 * y0 + d2 * y2) / (y0 + y + y2)
    # With both neighbours, the vertex of the parabola through the logarithms: exact for a Gaussian.
    fit = (y0 > 0) & (y2 > 0)
    slope0, slope2 = np.log(y0[fit] / y[fit]) / d0[fit], np.log(y2[fit] / y[fit]) / d2[fit]
    curvature = (slope2 - slope0) / (d2[fit] - d0[fit])
    centre[fit] = (d0[fit] - slope0 / curvature) / 2
    return Spectrum(info, x + centre, y)
