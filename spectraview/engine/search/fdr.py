"""Error rates from the competition of targets and decoys."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from spectraview.model.spectrum import Floats

Flags = NDArray[np.bool_]
Ints = NDArray[np.int64]


def q_values(scores: Floats, decoy: Flags) -> Floats:
    """The lowest (decoys + 1) / targets of any threshold that lets each match through.

    Give the winner of each spectrum only. Higher scores are better, and equal ones share a value.
    """
    _, level = np.unique(-scores, return_inverse=True)
    decoys = np.cumsum(np.bincount(level, decoy))
    targets = np.cumsum(np.bincount(level, ~decoy))
    rate = np.minimum((decoys + 1) / np.maximum(targets, 1), 1.0)
    return np.minimum.accumulate(rate[::-1])[::-1][level]


def group_q_values(scores: Floats, decoy: Flags, groups: Ints) -> Floats:
    """For each match, the q-value of its group (its peptide, say), judged by the group's best."""
    order = np.argsort(-scores, kind="stable")
    _, first, member = np.unique(groups[order], return_index=True, return_inverse=True)
    values = np.empty(len(scores))
    values[order] = q_values(scores[order[first]], decoy[order[first]])[member]
    return values


def shortfall(q: Floats, decoy: Flags, rate: float, what: str = "matches") -> str:
    """Why nothing reaches `rate`, in a sentence. Empty if something does, or there is nothing."""
    if decoy.all() or (lowest := float(q[~decoy].min())) <= rate:
        return ""
    return (
        f"Too few good {what} for q ≤ {rate:g}, which takes at least {math.ceil(1 / rate)}: "
        f"the lowest q-value is {lowest:.2g}. Search more spectra together, or allow a higher rate."
    )
