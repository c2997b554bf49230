import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.formats.runs import open_run
from spectraview.peaks.centroid import centroided, is_profile
from spectraview.peaks.resolution import COARSE, FINE, MEDIUM, choose_tolerance
from tests.simulated import simulate, spectrum_of


@given(st.floats(0, 1), st.booleans())
def test_a_sampled_gaussian_gives_its_centre(offset, zeros_kept):
    centres = np.array([400.1, 400.6]) + offset * 0.002
    mz = np.arange(400, 401, 0.002)
    height = np.exp(-(((mz[:, None] - centres) / 0.005) ** 2)).sum(axis=1)
    height[height < 1e-3] = 0
    points = [(x, y) for x, y in zip(mz, height, strict=True) if y or zeros_kept]
    assert centroided(spectrum_of(points, profile=True)).mz == pytest.approx(centres, abs=1e-6)


def test_a_profile_is_recognised_when_the_file_is_silent(data):
    with open_run(data / "formats/mzml/ms2_profile.mzML") as run:
        points = list(zip(run[0].mz, run[0].intensity, strict=True))
    assert is_profile(spectrum_of(points))
    peaks = centroided(spectrum_of(points))
    assert not is_profile(spectrum_of(zip(peaks.mz, peaks.intensity, strict=True)))


def test_centroids_only_lose_their_zeros():
    assert centroided(spectrum_of([(1, 0), (2, 5), (2.01, 4)])).mz.tolist() == [2, 2.01]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("runs/yeast_hcd.mzML", FINE),
        ("runs/bsa_cid.mzML", COARSE),  # names its Orbitrap, though the ion trap recorded MS2
        ("labelled/train/hcd_massivekb.mgf.gz", FINE),
        ("labelled/train/tof_heavy_skyline.mgf.gz", MEDIUM),
        ("labelled/train/cid_nist_bsa.mgf.gz", COARSE),
    ],
)
def test_the_tolerance_suits_the_instrument(data, name, expected):
    with open_run(data / name) as run:
        first = next(info for info in run.infos if info.ms_level == 2)
        assert choose_tolerance(run[first.index], run).tolerance == expected


def test_the_reason_for_a_tolerance_is_given():
    assert choose_tolerance(simulate("GLILVGGYGTR")) == (FINE, "from the peaks")
    assert choose_tolerance(spectrum_of([], analyzer="ion trap")).tolerance == COARSE
    assert "too few peaks" in choose_tolerance(spectrum_of([])).reason


def test_a_choice_made_while_a_run_is_listed_does_not_stick(data):
    with open_run(data / "labelled/train/hcd_hela_blib.mgf.gz") as run:
        later = run.infos[1:]
        del run.infos[1:]
        assert choose_tolerance(run[0], run).tolerance == COARSE  # from 14 noisy peaks
        run.infos += later
        assert choose_tolerance(run[0], run).tolerance == FINE
