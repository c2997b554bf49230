"""Find the isotope envelopes in an isolation window (Liu 2015, section 5.2).

The survey scans on both sides are summed. Every peak is tried as the start of an envelope at every
charge. The one whose pattern takes most out of the signal is kept and subtracted, and so on, which
lets two envelopes share a peak.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.masses import HEAVY_PER_DALTON, PROTON
from spectraview.model.query import Envelope
from spectraview.model.run import Run
from spectraview.model.spectrum import Floats, Spectrum
from spectraview.peaks.survey import survey_accuracy, survey_scans
from spectraview.peaks.window import isolation_window

_CHARGES = np.arange(1, 7)
_ISOTOPES = np.arange(7)
_FACTORIALS = np.cumprod(np.maximum(_ISOTOPES, 1))
_STEP = 1.003  # between a peptide's isotopes: carbon 13 with a little nitrogen and sulphur
_LEEWAY = np.minimum(1 + 0.25 * _ISOTOPES, 1.5)  # neighbours pull an isotope's centroid aside
_REACH = 3.2  # m/z beyond the window in which an envelope may start or end
_LIGHTEST_WITHOUT_FIRST = 1800.0  # below this mass the first isotope is the tallest
_LEAST_FIT = 0.8
_MOST_PEAKS = 250
_MOST_ROUNDS = 24


def isotope_pattern(mass: Floats) -> Floats:
    """Unit vectors of isotope heights for average peptides of these masses, by Poisson's law."""
    heights = (mass[..., None] * HEAVY_PER_DALTON) ** _ISOTOPES / _FACTORIALS
    return heights / np.linalg.norm(heights, axis=-1, keepdims=True)


def find_envelopes(run: Run, index: int) -> tuple[Envelope, ...]:
    """For an MS2 spectrum, largest share first. Empty if the run has no usable MS1."""
    info = run.infos[index]
    window = isolation_window(info)
    if info.ms_level != 2 or window is None:
        return ()
    return envelopes_in([*survey_scans(run, index, -1), *survey_scans(run, index, 1)], window)


def envelopes_in(scans: Sequence[Spectrum], window: tuple[float, float]) -> tuple[Envelope, ...]:
    """The envelopes with an isotope inside `window`, in the mean of centroided scans."""
    accuracy = survey_accuracy(scans[0]) if scans else None
    if accuracy is None:
        return ()
    mz, height = _merged(scans, window[0] - _REACH, window[1] + _REACH, accuracy)
    inside = (mz >= window[0]) & (mz <= window[1])
    if len(mz) < 2 or not inside.any():
        return ()
    mono, charge, peaks = _hypotheses(mz, accuracy, window[1])
    # Position -1, for an isotope with no peak, reads the zero added at the end.
    mz, height, inside = np.append(mz, 0.0), np.append(height, 0.0), np.append(inside, False)
    chosen = list(_pursue(height, peaks, isotope_pattern((mono - PROTON) * charge)))
    claimed = np.full(len(height), 1e-30)
    for n, taken, _ in chosen:
        claimed[peaks[n]] += taken
    found = []
    for n, taken, fit in chosen:
        at = peaks[n]
        if inside[at].any():
            part = taken * np.minimum(1, height[at] / claimed[at])  # a shared peak is divided
            # A peak that is shared, or a heavier isotope, is a blend and says less about the m/z.
            weights = part * (taken / claimed[at]) ** 4 * 0.3**_ISOTOPES
            start = (mz[at] - _ISOTOPES * _STEP / charge[n]) @ weights / weights.sum()
            heights = tuple(part[: np.flatnonzero(part)[-1] + 1].tolist())
            share = min(1.0, float(part[inside[at]].sum() / height[inside].sum()))
            found.append(Envelope(float(start), int(charge[n]), heights, share, fit))
    return tuple(sorted(found, key=lambda envelope: -envelope.share))


def _pursue(
    height: Floats, peaks: NDArray[np.int64], pattern: Floats
) -> Iterator[tuple[int, Floats, float]]:
    """Pick hypotheses greedily. Gives each one's position, the heights it takes, and its fit."""
    left, whole = height.copy(), height[peaks]
    # One peak of its own will do for an envelope whose next two lie under another one.
    may_hide = (whole[:, 2] > 0) & (whole[:, 0] > 0.05 * whole[:, 1])
    open_ = np.ones(len(peaks), bool)
    for _ in range(_MOST_ROUNDS):
        own = left[peaks]
        open_ &= (own[:, 0] > 0) | (whole[:, 0] == 0)
        open_ &= np.count_nonzero(own, axis=1) >= np.where(may_hide, 1, 2)
        # Where another envelope took a peak, this one is assumed to lie under it as far as it can.
        amount = (own * pattern).sum(axis=1)
        scale = amount / ((pattern**2 * (own >= whole)).sum(axis=1) + 1e-9)
        scale = np.where(own[:, 0] < whole[:, 0], amount, scale)
        seen = np.maximum(own, np.minimum(whole, scale[:, None] * pattern))
        explained = (seen * pattern).sum(axis=1)
        fit = explained / (np.sqrt((seen**2).sum(axis=1)) + 1e-30)
        gain = explained * fit**2 * (open_ & (fit >= _LEAST_FIT))
        if not gain.any():
            return
        best = int(gain.argmax())
        open_[best] = False
        at, taken = peaks[best], _taken(seen[best], pattern[best])
        left[at] = np.where(left[at] - taken > 0.25 * height[at], left[at] - taken, 0.0)
        yield best, taken, float(fit[best])


def _taken(seen: Floats, pattern: Floats) -> Floats:
    """An envelope owns its peaks, except what towers over its pattern."""
    strong = (seen > 0) & (pattern > 0.3)
    scale = (seen[strong] / pattern[strong]).min() if strong.any() else float(seen @ pattern)
    expected = scale * pattern
    return np.where(seen > 1.7 * expected + 0.04 * scale, expected, seen)


def _merged(
    scans: Sequence[Spectrum], low: float, high: float, accuracy: float
) -> tuple[Floats, Floats]:
    parts = [slice(*np.searchsorted(scan.mz, (low, high))) for scan in scans]
    mz = np.concatenate([scan.mz[part] for scan, part in zip(scans, parts, strict=True)])
    height = np.concatenate([scan.intensity[part] for scan, part in zip(scans, parts, strict=True)])
    order = np.argsort(mz)
    mz, height = mz[order], height[order]
    group = np.cumsum(np.diff(mz, prepend=mz[:1]) > 0.7 * accuracy * mz)
    sums = np.bincount(group, height)
    tallest = np.sort(np.argsort(sums)[-_MOST_PEAKS:])
    return np.bincount(group, mz * height)[tallest] / sums[tallest], sums[tallest] / len(scans)


def _hypotheses(
    mz: Floats, accuracy: float, highest: float
) -> tuple[Floats, NDArray[np.int64], NDArray[np.int64]]:
    """Monoisotopic m/z, charge, and the peak at each isotope (or -1), for two peaks or more."""
    first, charge = np.repeat(mz, len(_CHARGES)), np.tile(_CHARGES, len(mz))
    heavy = first * charge > _LIGHTEST_WITHOUT_FIRST
    mono = np.concatenate([first, first[heavy] - _STEP / charge[heavy]])
    charge = np.concatenate([charge, charge[heavy]])
    wanted = mono[:, None] + _ISOTOPES * _STEP / charge[:, None]
    nearest = np.searchsorted((mz[1:] + mz[:-1]) / 2, wanted)
    present = np.abs(mz[nearest] - wanted) <= accuracy * _LEEWAY * wanted
    # An envelope ends at its first gap.
    present[:, 1:] = np.logical_and.accumulate(present[:, 1:], axis=1)
    lacks_first = np.arange(len(mono)) >= len(first)
    keep = np.where(lacks_first, ~present[:, 0] & present[:, 2], present[:, 1]) & (mono <= highest)
    return mono[keep], charge[keep], np.where(present, nearest, -1)[keep]
