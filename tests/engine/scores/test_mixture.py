import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.chem.proforma import parse_peptides
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.fragmentation.intensities import load_model, predict_peaks
from spectraview.engine.scores.mixture import fit_mixture, mixture_coefficient, pair_cosine
from tests.simulated import spectrum_of

PEPTIDES = parse_peptides("GLILVGGYGTR/2+GPPGVFEFEK/2+DNEIDYSAAH/2")


def mixed(*weights):
    peaks = []
    for peptide, weight in zip(PEPTIDES, weights, strict=False):
        mz, intensity = predict_peaks(peptide, load_model("hcd"))
        peaks += zip(mz, intensity * weight, strict=True)
    return spectrum_of(peaks)


@given(st.integers(0, 1000), st.floats(0.01, 5))
def test_the_coefficient_that_built_a_mixture_is_recovered(seed, alpha):
    a, b = (v / np.linalg.norm(v) for v in np.random.default_rng(seed).random((2, 30)) ** 4)
    m = (a + alpha * b) / np.linalg.norm(a + alpha * b)
    assert mixture_coefficient(m @ a, m @ b, a @ b) == pytest.approx(alpha)
    assert pair_cosine(m @ a, m @ b, a @ b, alpha) == pytest.approx(1)


@pytest.mark.parametrize("alpha", [0.3, 1.0, 2.0])
def test_alpha_is_the_ratio_of_total_intensities(alpha):
    fit = fit_mixture(mixed(1, alpha), PEPTIDES[:2], Tolerance(5))
    assert fit.alpha == pytest.approx(alpha, rel=0.05)
    assert fit.cosine > 0.98


def test_an_absent_peptide_gets_no_weight():
    fit = fit_mixture(mixed(1, 0, 0.5), PEPTIDES, Tolerance(5))
    assert fit.weights == pytest.approx((2 / 3, 0, 1 / 3), abs=0.02)


def test_an_empty_spectrum_fits_nothing():
    assert fit_mixture(spectrum_of([]), PEPTIDES[:2], Tolerance(5)) == (None, 0, (0, 0))
