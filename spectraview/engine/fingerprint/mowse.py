"""The MOWSE score, and the chance of reaching it with the wrong protein."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from spectraview.model.spectrum import Floats

_PEPTIDE_STEP = 100.0
_PROTEIN_STEP = 10_000.0
_LAST_COLUMN = 30  # the few heavier proteins share it
_WEIGHT_STEP = 0.05


class FactorMatrix:
    """How common each peptide mass is among proteins of each size, from 1 downwards."""

    def __init__(self, peptide_mass: Floats, protein_mass: Floats) -> None:
        """One pair of masses for each peptide of the database."""
        rows, columns = _row(peptide_mass), _column(protein_mass)
        shape = int(rows.max(initial=0)) + 1, _LAST_COLUMN + 1
        counts = np.bincount(rows * shape[1] + columns, minlength=shape[0] * shape[1])
        filled = np.maximum(counts.reshape(shape), 1)
        self._factors = filled / filled.max(axis=0)

    def weight(self, peptide_mass: Floats, protein_mass: Floats) -> Floats:
        """-log10 of the factor: a match of a rare mass weighs more."""
        rows = np.minimum(_row(peptide_mass), len(self._factors) - 1)
        return -np.log10(self._factors[rows, _column(protein_mass)])


def log_mowse(weights: float, protein_mass: float) -> float:
    """log10 of 50,000 / (protein mass × the product of the matches' factors)."""
    return float(np.log10(50_000 / protein_mass)) + weights


def chance_of(matched: Floats, weights: Floats, chances: Floats) -> Floats:
    """How likely each protein is to gather as much weight as it did, by chance alone.

    All three are [protein, mass]: whether it matched, what that weighs and how likely that is.
    Weights are rounded, and at least one step, so that the distribution can be built exactly.
    """
    steps = np.maximum(np.rint(weights / _WEIGHT_STEP).astype(int), 1)
    needed = (steps * matched).sum(axis=1).astype(int)
    # reach[p, s]: the chance that the masses so far give protein p at least s steps.
    reach = np.zeros((len(steps), int(needed.max(initial=0)) + 1))
    reach[:, 0] = 1.0
    sums = np.arange(reach.shape[1])
    for step, chance in zip(steps.T, chances.T, strict=True):
        with_it = np.take_along_axis(reach, np.maximum(sums - step[:, None], 0), axis=1)
        reach += chance[:, None] * (with_it - reach)
    return reach[np.arange(len(steps)), needed]


def _row(mass: Floats) -> NDArray[np.intp]:
    return (mass / _PEPTIDE_STEP).astype(np.intp)


def _column(mass: Floats) -> NDArray[np.intp]:
    return np.minimum(mass / _PROTEIN_STEP, _LAST_COLUMN).astype(np.intp)
