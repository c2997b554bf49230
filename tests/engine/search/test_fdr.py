import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.engine.search.discriminant import folds_of, rescore
from spectraview.engine.search.fdr import group_q_values, q_values, shortfall


@given(st.lists(st.tuples(st.integers(0, 12), st.booleans()), max_size=40))
def test_a_q_value_is_the_lowest_rate_of_any_threshold_that_admits_the_match(matches):
    scores = np.array([score for score, _ in matches], float)
    decoy = np.array([flag for _, flag in matches], bool)

    def rate(threshold):
        passed = scores >= threshold
        return min(1, ((passed & decoy).sum() + 1) / max((passed & ~decoy).sum(), 1))

    expected = [min(rate(t) for t in scores if t <= score) for score in scores]
    assert q_values(scores, decoy) == pytest.approx(expected)


def test_a_peptide_counts_once_however_often_it_is_matched():
    scores, decoy = np.array([9.0, 8, 7, 1, 6]), np.zeros(5, bool)
    assert group_q_values(scores, decoy, np.array([0, 0, 0, 0, 1])) == pytest.approx([0.5] * 5)


def test_too_few_matches_for_a_rate_are_explained():
    decoy = np.zeros(20, bool)
    q = q_values(np.arange(20.0), decoy)
    assert "at least 100: the lowest q-value is 0.05" in shortfall(q, decoy, 0.01)
    assert shortfall(q, decoy, 0.05) == ""


def simulated_matches(useful, right=600, wrong=1200):
    rng = np.random.default_rng(2)
    true = np.arange(right + wrong) < right
    decoy = ~true & (rng.random(len(true)) < 0.5)
    features = rng.normal(size=(len(true), 30))
    features[:, 0] += useful * true
    start = rng.normal(size=len(true)) + 2.5 * true
    return start, features, decoy, folds_of(map(str, range(len(true)))), true


def test_the_discriminant_learns_a_useful_feature():
    start, features, decoy, folds, true = simulated_matches(useful=3)
    before, after = (
        (true & (q_values(scores, decoy) <= 0.01)).sum()
        for scores in (start, rescore(start, features, decoy, folds))
    )
    assert after > 1.25 * before


def test_the_discriminant_cannot_tell_wrong_targets_from_decoys():
    start, features, decoy, folds, true = simulated_matches(useful=0)
    scores = rescore(start, features, decoy, folds)
    assert abs(scores[~true & ~decoy].mean() - scores[decoy].mean()) < 0.15 * scores[decoy].std()


def test_the_discriminant_bears_unknown_and_constant_features():
    start, features, decoy, folds, _ = simulated_matches(useful=3)
    features[::2, 1], features[:, 2], features[:, 3] = np.nan, np.nan, 7
    assert np.isfinite(rescore(start, features, decoy, folds)).all()


def test_the_discriminant_declines_a_handful_of_matches():
    assert rescore(*simulated_matches(useful=3, right=15, wrong=20)[:4]) is None
