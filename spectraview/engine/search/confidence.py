"""Rescore the results of one or more runs together, and estimate their error rates."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectraview.engine.search.discriminant import folds_of, rescore
from spectraview.engine.search.fdr import group_q_values, q_values, shortfall
from spectraview.engine.search.findings import FEATURES
from spectraview.engine.search.result import RunResult
from spectraview.engine.search.trends import TRENDS, trend_odds
from spectraview.model.match import Match
from spectraview.model.spectrum import Floats

FEATURE_NAMES = (*FEATURES, *TRENDS)
_SHOWN_RATE = 0.05  # a later peptide that the fixed rule refused is still shown at this q-value
_TOO_FEW = "Too few matches or decoys to learn a discriminant from: the fixed score ranks them."


class Assessed(NamedTuple):
    matches: list[Match]  # decoys too
    notes: list[str]  # for the user; those of each run are in its own result


def assign_confidence(results: Sequence[RunResult], rate: float = 0.01) -> Assessed:
    """Matches of rank 1 get a q-value, and in `extra` that of their peptide.

    First peptides are one population and later ones another, each with its own decoys: good first
    matches would otherwise cover for many wrong second ones. `rate` only decides the notes.
    """
    pooled = RunResult.joined("", results)
    rows = pooled.rows
    best, decoy = rows["rank"] == 1, rows["decoy"]
    names = [sequence.replace("I", "L") for sequence in pooled.sequences]
    scores, notes = _rescored(results, pooled, names)

    q, peptide_q = np.full((2, len(rows)), np.nan)
    for group, what in ((rows["slot"] == 1, "matches"), (rows["slot"] > 1, "second peptides")):
        group &= best
        q[group] = q_values(scores[group], decoy[group])
        if (rows["convincing"] & group).any() or what == "matches":
            notes += filter(None, [shortfall(q[group], decoy[group], rate, what)])
    peptides = 2 * np.unique(names, return_inverse=True)[1] + decoy
    peptide_q[best] = group_q_values(scores[best], decoy[best], peptides[best])
    shown = (rows["slot"] == 1) | rows["convincing"] | (q <= _SHOWN_RATE)

    matches, start = [], 0
    for result in results:
        part = slice(start, start := start + len(result.rows))
        extra = {"peptide_q_value": peptide_q[part], "log_odds": result.features[:, 0]}
        matches += result.matches(shown[part], scores=scores[part], q_values=q[part], extra=extra)
    return Assessed(matches, notes)


def with_features(results: Sequence[RunResult]) -> list[Match]:
    """Every match of rank 1, doubtful ones too, with what the discriminant sees in `extra`."""
    matches = []
    for result in results:
        table = np.column_stack([result.features, trend_odds(result)])
        extra = dict(zip(FEATURE_NAMES, table.T, strict=True))
        matches += result.matches(result.rows["rank"] == 1, extra=extra)
    return matches


def _rescored(
    results: Sequence[RunResult], pooled: RunResult, names: Sequence[str]
) -> tuple[Floats, list[str]]:
    rows = pooled.rows
    if not len(rows) or any(result.ranked_by for result in results):
        return rows["score"], []
    best = rows["rank"] == 1
    trends = np.concatenate([trend_odds(result) for result in results])
    start = rows["score"] + trends.sum(axis=1)
    features = np.column_stack([pooled.features[:, 1:], trends, rows["slot"] > 1])
    learnt = rescore(start[best], features[best], rows["decoy"][best], folds_of(names)[best])
    scores = rows["score"].copy()
    scores[best] = start[best] if learnt is None else learnt
    # Lower ranks keep their distance from the first peptide of rank 1.
    leads = best & (rows["slot"] == 1)
    leader = np.flatnonzero(leads)[np.cumsum(leads) - 1]
    scores[~best] += (scores - rows["score"])[leader[~best]]
    return scores, [_TOO_FEW] if learnt is None else []
