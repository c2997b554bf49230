"""Learn from a search's own results how to tell its right matches from its decoys."""

from __future__ import annotations

import zlib
from collections.abc import Iterable

import numpy as np

from spectraview.engine.search.fdr import Flags, Ints, q_values
from spectraview.model.spectrum import Floats

_FOLDS = 5
_ROUNDS = 3
_TRAINING_RATE = 0.05
_FEWEST = 25  # good targets, and decoys, to learn from
_SHRINKAGE = 4.0


def folds_of(names: Iterable[str]) -> Ints:
    """Matches of one name (one peptide) share a fold, so that none vouches for itself."""
    return np.array([zlib.crc32(name.encode()) % _FOLDS for name in names], np.int64)


def rescore(start: Floats, features: Floats, decoy: Flags, folds: Ints) -> Floats | None:
    """Scores from logistic regressions, each applied only to the fold that it did not see.

    `start` is a score that works already; `features` has a row for each match, with NaN for what
    is unknown. Returns None if there are too few matches to learn from.
    """
    good = ~decoy & (q_values(start, decoy) <= _TRAINING_RATE)
    if min(good.sum(), decoy.sum()) < _FEWEST:
        return None
    table = _standardised(np.column_stack([start, features]))
    scores = np.empty(len(start))
    for fold in np.unique(folds):
        held_out = folds == fold
        weights = _train(table[~held_out], decoy[~held_out])
        if weights is None:
            return None
        scores[held_out] = table[held_out] @ weights
    return scores


def _standardised(features: Floats) -> Floats:
    """Columns of mean 0 and spread 1, then a column of ones."""
    known = np.isfinite(features)
    mean = np.where(known, features, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
    centred = np.where(known, features, mean) - mean
    return np.column_stack([centred / (centred.std(axis=0) + 1e-9), np.ones(len(features))])


def _train(table: Floats, decoy: Flags) -> Floats | None:
    """Take the targets that pass as right, fit, and ask again which pass."""
    weights, scores = None, table[:, 0]
    for _ in range(_ROUNDS):
        good = ~decoy & (q_values(scores, decoy) <= _TRAINING_RATE)
        if not good.any() or not decoy.any():
            break
        weights = _logistic(table[good | decoy], good[good | decoy])
        scores = table @ weights
    return weights


def _logistic(table: Floats, good: Flags) -> Floats:
    """Newton's method. The starting score is shrunk least, so that little data changes little."""
    penalty = np.full(table.shape[1], _SHRINKAGE)
    penalty[[0, -1]] = 0.03
    weights = np.zeros(table.shape[1])
    for _ in range(30):
        chance = 0.5 + 0.5 * np.tanh(table @ weights / 2)
        slope = table.T @ (good - chance) - penalty * weights
        curvature = (table.T * (chance * (1 - chance))) @ table + np.diag(penalty)
        step = np.linalg.solve(curvature, slope)
        weights += step
        if np.abs(step).max() < 1e-4:
            break
    return weights
