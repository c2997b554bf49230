"""Whether a match follows its run's trends over time: in hydrophobicity, and in mass error.

The trends are drawn through the matches that are sure by the fixed score, target or decoy.
"""

from __future__ import annotations

import numpy as np

from spectraview.engine.search.fdr import Flags
from spectraview.engine.search.hydrophobicity import hydrophobicity
from spectraview.engine.search.result import RunResult
from spectraview.model.spectrum import Floats

TRENDS = ("retention_odds", "drift_odds")
_SURE = 10.0
_FEWEST = 20
_PER_KNOT = 25
_MOST_KNOTS = 40
_LEAST_PPM = 0.5


def trend_odds(result: RunResult) -> Floats:
    """Log odds for each row and each of TRENDS. 0 where the run has too little to go by."""
    rows = result.rows
    odds = np.zeros((len(rows), len(TRENDS)))
    time, error = rows["retention_time"], rows["error_ppm"]
    timed = np.isfinite(time)
    sure = timed & (rows["rank"] == 1) & (result.features[:, 0] > _SURE)
    if sure.sum() >= _FEWEST:
        index = hydrophobicity(result.sequences, result.peptides)
        # Wrong matches have no trend. They scatter as much as the model's training peptides: by 1.
        anywhere = _log_density(index - np.median(index[~sure] if (~sure).any() else index), 1.0)
        odds[timed, 0] = _against(_on_trend(time, index, sure, 0.15), anywhere)[timed]
    sure, timed = sure & np.isfinite(error), timed & np.isfinite(error)
    if sure.sum() >= 4 * _PER_KNOT:
        # The fixed score has counted the error already, as if it did not drift.
        off = error - np.median(error[sure])
        steady = _log_density(off, _spread(off[sure], _LEAST_PPM))
        odds[timed, 1] = _against(_on_trend(time, error, sure, _LEAST_PPM), steady)[timed]
    return odds


def _on_trend(time: Floats, values: Floats, sure: Flags, least_spread: float) -> Floats:
    """The log density of each value around a line through running medians."""
    order = np.flatnonzero(sure)[np.argsort(time[sure], kind="stable")]
    parts = np.array_split(order, np.clip(len(order) // _PER_KNOT, 1, _MOST_KNOTS))
    knots = np.array([(np.median(time[part]), np.median(values[part])) for part in parts])
    off = values - np.interp(time, knots[:, 0], knots[:, 1])
    return _log_density(off, _spread(off[sure], least_spread))


def _spread(off: Floats, least: float) -> float:
    return max(1.4 * float(np.median(np.abs(off))), least)


def _log_density(off: Floats, spread: float) -> Floats:
    """Student's t with 4 degrees, less a constant."""
    return -np.log(spread) - 2.5 * np.log1p((off / spread) ** 2 / 4)


def _against(trend: Floats, none: Floats) -> Floats:
    """Some right matches do not follow the trend, so it can never rule one out."""
    return np.minimum(np.log(0.97 * np.exp(np.minimum(trend - none, 9)) + 0.03), 2.5)
