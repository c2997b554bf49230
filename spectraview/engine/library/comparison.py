"""Lay library spectra over an observed one, and weigh what they share."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from spectraview.chem.masses import ISOTOPE_STEP
from spectraview.engine.library.templates import (
    Flags,
    Template,
    distance,
    near_precursor,
    plain_ions,
)
from spectraview.engine.scores.mixture import MixtureFit, fit_vectors
from spectraview.model.query import Query
from spectraview.model.spectrum import Floats

FEATURES = ("surprise", "similarity", "library_share")
# Log odds from FEATURES and a constant, for coarse and for fine m/z: python -m training.library
WEIGHTS = np.array([[1.27, 9.16, 5.72, -9.26], [1.59, 9.21, -1.04, -8.63]])
_MOST_PEAKS = 250
_FRAGMENT_BAND = 0.15  # m/z: of each unit, fragments of any peptide crowd into about this much
# Most spectra share their immonium, y1, b2 and y2 ions: the least chance of a match, by m/z.
_COMMON_MZ, _COMMON_CHANCE = (150, 180, 300, 400), (0.5, 0.2, 0.02, 1e-4)


class Comparison:
    """As in `engine.scores.mixture`, spectra are unit vectors of square roots of intensities.

    `overlay` has a row for each template: the part of its vector that falls on each peak.
    """

    def __init__(self, query: Query, templates: Sequence[Template], as_given: bool = False) -> None:
        """A coarse library spectrum widens the tolerance, unless that must stay `as_given`."""
        self.templates = templates
        self.mz, self.intensity = _peaks(query)
        own = query.tolerance
        wider = (
            t.accuracy if not as_given and t.accuracy.width(500) > 1.5 * own.width(500) else own
            for t in templates
        )
        self._relative, self._absolute, self.fine = np.array(
            [(one.relative, one.absolute, one.high_resolution) for one in wider]
        ).T[:, :, None]
        self.overlay, self._in_range = self._lay_over()

    def features(self, claimed: Flags | None = None) -> Floats:
        """FEATURES of each template, on the peaks that no other peptide has `claimed`."""
        free = np.ones(len(self.mz), bool) if claimed is None else ~claimed
        if not free.any():
            return np.zeros((len(self.templates), len(FEATURES)))
        mz, intensity, overlay = self.mz[free], self.intensity[free], self.overlay[:, free]
        # A library peak that meets a claimed one speaks neither for its peptide nor against it.
        left = np.maximum(self._in_range - (self.overlay[:, ~free] ** 2).sum(axis=1), 0.3)
        overlay = overlay / np.sqrt(left)[:, None]
        # How likely a peak this tall is to lie within reach by chance.
        rank = np.argsort(np.argsort(-intensity, kind="stable")) + 1
        reach = 2 * (mz * self._relative + self._absolute)
        density = np.minimum(reach / _FRAGMENT_BAND, np.maximum(reach, 1)) / max(
            np.ptp(self.mz), 500
        )
        chance = np.maximum(-np.expm1(-rank * density), np.interp(mz, _COMMON_MZ, _COMMON_CHANCE))
        surprise = (overlay * (-np.log(chance) - 1).clip(0)).sum(axis=1)
        similarity = overlay @ np.sqrt(intensity / intensity.sum())
        return np.column_stack([surprise, similarity, (overlay**2).sum(axis=1)])

    def log_odds(self, features: Floats) -> Floats:
        """How much likelier the peaks are if the peptide is there than if it is not."""
        weights = WEIGHTS[self.fine.ravel().astype(int)]
        return (features * weights[:, :-1]).sum(axis=1) + weights[:, -1]

    def claimed_by(self, row: int) -> Flags:
        """Its library peaks, its b and y ions, and their next isotopes."""
        width = self.mz * self._relative[row] + self._absolute[row]
        ions = plain_ions(self.templates[row].peptide)
        claimed = (self.overlay[row] > 0) | (distance(self.mz, ions) <= width)
        steps = (1, 0.5) if self.fine[row] else (1,)
        heavier = np.concatenate([self.mz[claimed] + ISOTOPE_STEP * step for step in steps])
        return claimed | (distance(self.mz, heavier) <= width)

    def fit(self, rows: Sequence[int]) -> MixtureFit:
        """The mixture of these templates that is nearest to the spectrum."""
        vectors = self.overlay[list(rows)] / np.sqrt(self._in_range[list(rows)])[:, None]
        gram = vectors @ vectors.T
        np.fill_diagonal(gram, 1.0)  # library peaks that meet none count towards the length too
        return fit_vectors(vectors @ np.sqrt(self.intensity / (self.intensity.sum() or 1)), gram)

    def _lay_over(self) -> tuple[Floats, Floats]:
        """The overlay, and the share of each template that the instrument could have recorded."""
        count, peaks = len(self.templates), len(self.mz)
        owner = np.repeat(np.arange(count), [len(template.mz) for template in self.templates])
        mz = np.concatenate([template.mz for template in self.templates])
        share = np.concatenate([template.share for template in self.templates])
        width = mz * self._relative[owner, 0] + self._absolute[owner, 0]
        first = np.searchsorted(self.mz, mz - width)
        last = np.searchsorted(self.mz, mz + width, side="right")
        tallest = first.copy()
        for step in range(1, int((last - first).max(initial=0))):
            more = np.flatnonzero(first + step < last)
            taller = more[self.intensity[first[more] + step] > self.intensity[tallest[more]]]
            tallest[taller] = first[taller] + step
        met = last > first
        overlay = np.bincount(owner[met] * peaks + tallest[met], share[met], count * peaks)
        recordable = mz + width >= min(self.mz.min(initial=300), 300)
        in_range = np.bincount(owner, share * recordable, count).clip(0.3)
        return np.sqrt(overlay).reshape(count, peaks), in_range


def _peaks(query: Query) -> tuple[Floats, Floats]:
    mz, intensity = query.spectrum.mz, query.spectrum.intensity
    kept = intensity > 0
    for precursor in query.precursors:
        kept &= ~near_precursor(mz, precursor.mz, precursor.charge or 2, query.tolerance)
    tallest = np.sort(np.argsort(-intensity[kept], kind="stable")[:_MOST_PEAKS])
    return mz[kept][tallest], intensity[kept][tallest]
