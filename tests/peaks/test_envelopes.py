import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.formats.example import example_files
from spectraview.formats.runs import open_run
from spectraview.model.spectrum import Precursor
from spectraview.peaks.elution import elution_profile
from spectraview.peaks.envelopes import envelopes_in, isotope_pattern
from spectraview.peaks.query import corrected, prepare
from tests.simulated import spectrum_of


def survey(*ions, floor=0.02, skip_first=False):
    """A simulated MS1 scan of (m/z, charge, height) ions."""
    peaks = {}
    for mz, charge, height in ions:
        for n, share in enumerate(isotope_pattern(np.array(mz * charge))):
            if share > floor and not (skip_first and n == 0):
                at = round(mz + n * 1.003 / charge, 4)
                peaks[at] = peaks.get(at, 0) + share * height
    return [spectrum_of(peaks.items(), ms_level=1)]


def ions(envelopes):
    return [(round(envelope.mz, 2), envelope.charge) for envelope in envelopes]


@given(st.integers(400, 1200), st.integers(1, 5))
def test_one_ion_gives_one_envelope(mz, charge):
    found = envelopes_in(survey((mz, charge, 100)), (mz - 2, mz + 2))
    assert ions(found) == [(mz, charge)]
    assert found[0].share == pytest.approx(1)


def test_interleaved_envelopes_share_the_signal():
    found = envelopes_in(survey((600.3, 2, 300), (600.45, 3, 100)), (599, 604))
    assert ions(found) == [(600.3, 2), (600.45, 3)]
    assert found[0].share == pytest.approx(0.73, abs=0.03)


def test_an_envelope_whose_isotopes_lie_under_another_is_found():
    found = envelopes_in(survey((600.0, 2, 40), (600.5015, 2, 200)), (599, 602))
    assert ions(found) == [(600.5, 2), (600.0, 2)]


def test_a_missing_first_isotope_is_inferred():
    found = envelopes_in(survey((1000.0, 4, 100), skip_first=True), (999, 1002))
    assert ions(found) == [(1000.0, 4)]
    assert found[0].intensities[0] == 0


def test_a_recorded_second_isotope_is_corrected():
    found = envelopes_in(survey((800.0, 3, 100)), (799, 802))
    fixed = corrected(Precursor(800.3343), found)
    assert (fixed.mz, fixed.charge) == (pytest.approx(800, abs=1e-3), 3)
    assert corrected(Precursor(800.2, 2), found) == Precursor(800.2, 2)


def test_both_precursors_of_a_real_mixture_are_found(data):
    with open_run(data / "runs/human/hek293_a.mzML") as run:
        query = prepare(run, run.scan(193).info.index)
    assert sorted(ions(query.envelopes[:2])) == [(473.92, 3), (474.26, 3)]


def test_the_elution_profile_peaks_near_the_fragment_spectrum():
    with open_run(example_files()[0]) as run:
        info = [info for info in run.infos if info.ms_level == 2][3]
        times, heights = elution_profile(run, info.index, prepare(run, info.index).envelopes[0])
    assert times[heights.argmax()] == pytest.approx(info.retention_time, abs=2.5)
    assert heights[0] == 0
