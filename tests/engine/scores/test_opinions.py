import math
from itertools import combinations

import numpy as np
import pytest

from spectraview.chem.proforma import parse_peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.scores import scope
from spectraview.engine.scores.opinions import SCORES, score_peptides, with_opinions
from spectraview.engine.scores.sequest import Sp, XCorr, delta_cn, ladders
from spectraview.errors import InputError
from spectraview.model.candidate import Candidate, Hit
from spectraview.model.query import Query
from tests.simulated import simulate, spectrum_of

RIGHT, WRONG = parse_peptide("PEPTIDEK/2"), parse_peptide("EDITPEPK/2")
COARSE = Tolerance(0.5, "da")


@pytest.mark.parametrize("tolerance", [Tolerance(20), COARSE])
@pytest.mark.parametrize("name", SCORES)
def test_every_score_prefers_the_right_peptide(name, tolerance):
    right, wrong = score_peptides(
        name, Query(simulate("PEPTIDEK/2"), tolerance, ()), [RIGHT, WRONG]
    )
    assert right > max(wrong, 0)


@pytest.mark.parametrize("name", SCORES)
def test_no_peaks_and_single_residues_score_nothing(name):
    assert score_peptides(name, Query(spectrum_of([]), COARSE, ()), [RIGHT])[0] <= 0
    assert score_peptides(name, Query(simulate("PEK"), COARSE, ()), [parse_peptide("K")]) == [0]


def test_an_unknown_score_is_refused():
    with pytest.raises(InputError, match="choose from sp, xcorr"):
        score_peptides("mascot", Query(spectrum_of([]), COARSE, ()), [])


def test_sp_follows_its_formula():
    """y1 and y2 of AFK are consecutive, and 120.08 is the immonium ion of F."""
    spectrum = spectrum_of([(147.113, 100), (294.181, 25), (120.081, 4)])
    expected = (100 + 50) * 2 * 1.075 * 1.15 / 4
    assert Sp(spectrum, Tolerance(20))(parse_peptide("AFK/2")) == pytest.approx(expected)


def test_xcorr_is_the_correlation_less_its_mean_at_other_offsets():
    random = np.random.default_rng(0)
    mz = np.r_[ladders(RIGHT).ravel()[::2], random.uniform(100, 900, 120)]
    spectrum = spectrum_of(zip(mz, random.exponential(size=len(mz)) ** 2, strict=True))
    seen, ions = np.zeros((2, 1200))
    bins = (spectrum.mz / 1.0005 + 0.6).astype(int)
    np.maximum.at(seen, bins, np.sqrt(spectrum.intensity))
    seen[seen <= 0.05 * seen.max()] = 0
    size = bins.max() // 10 + 1
    for start in range(0, 10 * size, size):
        seen[start : start + size] *= 50 / (seen[start : start + size].max() or 1)
    ions[(ladders(RIGHT).ravel() / 1.0005 + 0.6).astype(int)] = 50
    others = np.mean([np.roll(seen, shift) @ ions for shift in range(-75, 76) if shift])
    assert XCorr(spectrum, COARSE)(RIGHT) == pytest.approx((seen @ ions - others) / 1e4)


def test_delta_cn_is_the_lead_over_the_best_rival():
    assert delta_cn([3.0, 4.0, 1.0]) == [-0.25, 0.25, -0.75]
    assert delta_cn([2.0]) == [1.0]
    assert delta_cn([2.0, 2.0]) == [0.0, 0.0]


def test_the_same_peptide_from_two_engines_is_not_its_own_rival():
    twin = parse_peptide("PEPTLDEK/2")
    candidates = [Candidate((Hit(p, 0, scores={"own": 1}),), "x", 0) for p in (RIGHT, twin, WRONG)]
    found = with_opinions(Query(simulate("PEPTIDEK/2"), COARSE, ()), candidates)
    first, second, third = (one.hits[0].scores for one in found)
    assert set(first) == {"own", *SCORES}
    assert first["delta-cn"] == second["delta-cn"] == -third["delta-cn"] > 0.3


@pytest.mark.parametrize("seed", range(8))
def test_the_scope_recurrence_equals_the_explicit_sum(seed):
    random = np.random.default_rng(seed)
    peaks, noise = sorted(random.uniform(100, 102, 4).tolist()), random.uniform(0.1, 1, 4).tolist()
    fragments = [scope.Source(random.uniform(100, 102), 0.3, random.random()) for _ in range(5)]
    space = sorted(
        [(one.mz, one) for one in fragments] + [(mz, None) for mz in peaks], key=lambda f: f[0]
    )
    total = 0.0
    for pattern in combinations(space, len(peaks)):  # peak n comes from the pattern's nth fragment
        present = [one for _, one in pattern]
        term = math.prod(one.chance if one in present else 1 - one.chance for one in fragments)
        for n, (mz, one) in enumerate(pattern):
            if one is None:
                term *= noise[n] * (mz == peaks[n])
            elif abs(peaks[n] - mz) > scope.REACH * one.sigma:
                term = 0.0
            else:
                previous = peaks[n - 1] if n else -math.inf
                term *= scope.measurement_density(peaks[n], previous, mz, one.sigma)
        total += term
    expected = math.log(total / math.prod(noise))
    assert scope.log_odds(peaks, fragments, noise) == pytest.approx(expected)


def test_the_truncated_measurement_density_sums_to_one():
    grid = np.arange(100.1005, 103, 0.001)
    area = sum(scope.measurement_density(mz, 100.1, 100.0, 0.3) for mz in grid) * 0.001
    assert area == pytest.approx(1, abs=1e-4)
