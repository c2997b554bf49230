import numpy as np
import pytest

from spectraview.engine.search.calibration import Accuracy
from spectraview.engine.search.hydrophobicity import hydrophobicity
from spectraview.engine.search.result import RunResult
from spectraview.engine.search.trends import trend_odds


def test_oily_peptides_elute_later_and_oxidised_ones_earlier():
    peptides = ["GSHEDSKR", "AVEM[Oxidation]DTLK", "AVEMDTLK", "LLFWIVDLFK"]
    sequences = [peptide.replace("[Oxidation]", "") for peptide in peptides]
    assert (np.diff(hydrophobicity(sequences, peptides)) > 0).all()


def simulated_result(sequences, times, errors):
    rows = np.zeros(len(sequences), RunResult.of("", []).rows.dtype)
    rows["rank"], rows["retention_time"], rows["error_ppm"] = 1, times, errors
    features = np.full((len(rows), 1), 30.0)
    return RunResult("", rows, features, sequences, sequences, [()] * len(rows), len(rows))


def test_a_match_off_the_runs_trends_loses_odds(database):
    sequences = [database.peptide(row).sequence for row in range(0, 9000, 30)]
    times = hydrophobicity(sequences, sequences)
    errors = 4 * times
    late = int(np.argsort(times)[-40])
    times[late] = np.sort(times)[40]
    odds = trend_odds(simulated_result(sequences, times, errors))
    assert (odds[late] < -2).all() and (np.median(odds, axis=0) > 1).all()


def test_a_run_without_times_has_no_trends():
    assert not trend_odds(simulated_result(["PEPTIDEK"] * 200, np.nan, 1.0)).any()


def test_calibration_ignores_outliers_and_declines_a_handful():
    errors = np.r_[np.random.default_rng(0).normal(0.3, 0.1, 500), np.full(20, -0.9), np.nan]
    assert Accuracy().refined(errors) == pytest.approx((0.3, 0.1), abs=0.02)
    assert Accuracy().refined(errors[:5]) == Accuracy()
