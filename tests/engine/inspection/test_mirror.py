import numpy as np
import pytest

from spectraview.annotation.matching import annotate
from spectraview.chem.proforma import parse_peptides
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.classic import METHODS
from spectraview.engine.inspection.mirror import predicted_mirror, spectral_angle, spectrum_mirror
from spectraview.engine.inspection.residual import residual_query, residual_spectrum
from spectraview.errors import InputError
from spectraview.formats.runs import open_run
from spectraview.model.query import Query
from spectraview.model.settings import AnnotationSettings, EngineSettings
from spectraview.peaks.query import prepare
from tests.simulated import simulate, spectrum_of

FINE = Tolerance(20)
PAIR = "SEPLVDFK/2+WHTYMAEK/2"


def annotated(spectrum, text):
    return annotate(spectrum, parse_peptides(text), AnnotationSettings(tolerance=FINE))


@pytest.fixture(scope="module")
def mixture(data):
    with open_run(data / "runs/human/hek293_a.mzML") as run:
        return prepare(run, run.scan(193).info.index)


def test_the_angle_is_one_for_equal_spectra_and_zero_for_disjoint_ones():
    one = spectrum_of([(100, 4), (200, 9)])
    assert spectral_angle(one, spectrum_of([(100, 8), (200, 18)]), FINE) == pytest.approx(1)
    assert spectral_angle(one, spectrum_of([(150, 8)]), FINE) == 0
    assert (
        spectral_angle(one, spectrum_of([]), FINE)
        == spectral_angle(spectrum_of([]), one, FINE)
        == 0
    )


def test_half_the_intensity_in_common_is_half_way():
    both, one = spectrum_of([(100, 1), (200, 1)]), spectrum_of([(100, 1)])
    assert spectral_angle(both, one, FINE) == pytest.approx(0.5)
    assert spectral_angle(both, one, FINE, all_peaks=False) == pytest.approx(1)


def test_each_half_of_a_mirror_has_its_own_peaks():
    other = simulate("WHTYMAER/2")
    mirror = spectrum_mirror(annotated(simulate("SEPLVDFK/2"), "SEPLVDFK"), other, "scan 2")
    assert np.array_equal(mirror.annotation.spectrum.mz, other.mz)
    assert mirror.angle == 0


def test_a_prediction_needs_a_peptide():
    with pytest.raises(InputError, match="needs a peptide"):
        predicted_mirror(annotate(simulate(PAIR), []))


def test_a_real_pair_is_predicted_as_a_plus_alpha_b(mixture):
    shown = annotated(mixture.spectrum, "KADVEEEFLALR/3+KISLEDIQAFEK/3")
    mirror = predicted_mirror(shown)
    assert "A + " in mirror.title
    assert mirror.annotation.own_peaks(1) and mirror.annotation.own_peaks(2)
    assert mirror.angle > predicted_mirror(shown, parse_peptides("LALFEEEVDAKR/3")).angle + 0.2


def test_the_residual_keeps_the_peaks_that_another_peptide_shares():
    shown = annotated(simulate(PAIR), PAIR)
    assert residual_spectrum(shown, [1]).mz == pytest.approx(simulate("WHTYMAEK/2").mz)
    assert not len(residual_spectrum(shown))


def test_the_residual_of_a_simulated_pair_gives_the_other_peptide():
    spectrum = simulate(PAIR)
    query = Query(spectrum, FINE, spectrum.info.precursors)
    left = residual_query(query, annotated(spectrum, "SEPLVDFK/2"))
    assert left.precursors == query.precursors[1:]
    assert METHODS["sandwich"](left, EngineSettings())[0].peptides[0].sequence.startswith("WHTYMA")


def test_the_residual_takes_its_precursor_from_ms1(mixture):
    first = next(e for e in mixture.envelopes if abs(e.mz - 473.9208) < 0.01)
    left = residual_query(mixture, annotated(mixture.spectrum, "KADVEEEFLALR/3"))
    assert left.envelopes == tuple(e for e in mixture.envelopes if e is not first)
    assert [one.mz for one in left.precursors] == pytest.approx([474.2609], abs=0.005)
