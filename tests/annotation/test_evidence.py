import random

import numpy as np
import pytest

from spectraview.annotation.evidence import weigh
from spectraview.annotation.matching import annotate
from spectraview.chem.fragments import backbone_ions
from spectraview.chem.proforma import parse_peptide, parse_peptides
from spectraview.chem.tolerance import Tolerance
from spectraview.formats.runs import open_run
from spectraview.model.settings import AnnotationSettings
from tests.simulated import simulate, spectrum_of

FINE, COARSE = Tolerance(20), Tolerance(0.5, "da")
Y = {ion.number: ion.mz for ion in backbone_ions(parse_peptide("PEPTIDEK"), "y", 1, losses=False)}


def evidence(spectrum, text, tolerance=FINE):
    peptides = parse_peptides(text) if text else ()
    return weigh(annotate(spectrum, peptides, AnnotationSettings(tolerance=tolerance)))


def test_bonds_and_their_longest_run_are_counted():
    (found,) = evidence(spectrum_of((Y[n], 10) for n in (1, 3, 4, 5)), "PEPTIDEK/1").peptides
    assert (found.bonds, found.bonds_covered, found.longest_run, found.matched) == (7, 4, 3, 4)


@pytest.mark.parametrize(
    ("tolerance", "move", "median", "spread"),
    [
        (FINE, lambda mz, n: mz * (1 + 2e-6 * n), 4, 2),
        (COARSE, lambda mz, n: mz + n / 10, 0.2, 0.1),
    ],
)
def test_errors_are_in_the_unit_of_the_tolerance(tolerance, move, median, spread):
    spectrum = spectrum_of((move(Y[n], n), 10) for n in (1, 2, 3))
    (found,) = evidence(spectrum, "PEPTIDEK/1", tolerance).peptides
    assert (found.median_error, found.error_spread) == pytest.approx((median, spread))


def test_the_strongest_unexplained_peaks_come_first_without_their_isotopes():
    peaks = [(Y[2], 100), (600.0, 50), (601.0034, 30), (333.3, 20)]
    found = evidence(spectrum_of(peaks), "PEPTIDEK/2")
    assert found.unexplained == ((600.0, 0.5), (333.3, 0.2))
    assert found.explained_intensity == 0.5


def test_a_shared_peak_is_nobodys_own():
    found = evidence(simulate("PEPTIDEK+GASVLNWK"), "PEPTIDEK/2+GASVLNWK/2")
    assert all(0 < one.own_intensity < one.explained_intensity for one in found.peptides)


def test_an_empty_spectrum_and_no_peptide_give_no_evidence():
    (found,) = evidence(spectrum_of([]), "PEPTIDEK/2").peptides
    assert (found.matched, found.by_chance, found.median_error) == (0, 0, None)
    assert evidence(simulate("PEPTIDEK"), "K").peptides[0].bonds == 0
    assert evidence(simulate("PEPTIDEK"), "").peptides == ()


@pytest.mark.parametrize("tolerance", [FINE, COARSE])
def test_chance_predicts_what_wrong_peptides_get_in_a_real_spectrum(data, tolerance):
    with open_run(data / "runs/human/hek293_a.mzML") as run:
        spectrum = run.scan(193)
    (right,) = evidence(spectrum, "KISLEDIQAFEK/3", tolerance).peptides
    chance = random.Random(0)
    wrong = ["".join(chance.sample("KISLEDIQAFE", 11)) + "K/3" for _ in range(80)]
    matched = np.array([evidence(spectrum, text, tolerance).peptides[0].matched for text in wrong])
    assert right.by_chance == pytest.approx(matched.mean(), rel=0.15)
    assert np.mean(matched > right.chance_limit) < 0.05
    assert right.matched > right.chance_limit
