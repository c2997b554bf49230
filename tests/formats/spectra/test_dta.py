import pytest

from spectraview.errors import InputError
from spectraview.formats.runs import run_from_text
from spectraview.model.spectrum import Precursor
from tests.spectrum_files import DTA, opened

MORE_PEAKS = "324.1554 3\n425.2031 7\n"


def test_the_first_line_is_the_protonated_mass_and_the_name_gives_the_scan(tmp_path):
    info = opened(tmp_path, DTA, "run.17.17.2.dta").infos[0]
    assert (info.scan, info.precursor.charge, info.peak_count) == (17, 2, 2)
    assert info.precursor.mz == pytest.approx(464.7347, abs=1e-4)


def test_dta_is_recognised_without_its_suffix():
    assert run_from_text(DTA + MORE_PEAKS).format == "DTA"


def test_a_peak_list_that_starts_with_a_weak_peak_is_not_dta():
    assert run_from_text("100.5 2\n147.1128 10\n227.1026 20\n" + MORE_PEAKS).format == "peak list"


def test_blank_lines_part_spectra(tmp_path):
    assert [len(s) for s in opened(tmp_path, f"{DTA}\n{DTA}{MORE_PEAKS}", "a.dta")] == [2, 4]


def test_a_stray_blank_line_does_not_start_a_spectrum(tmp_path):
    run = opened(tmp_path, (DTA + MORE_PEAKS).replace("\n", "\n\n"), "a.dta")
    assert [len(spectrum) for spectrum in run] == [4]


def test_pkl_starts_with_mz_intensity_and_charge(tmp_path):
    run = opened(tmp_path, "464.7347 900 2\n147.1 10\n\n500.2 80 3\n227.1 20\n", "a.pkl")
    assert [i.precursor for i in run.infos] == [
        Precursor(464.7347, 2, 900),
        Precursor(500.2, 3, 80),
    ]


def test_a_dta_file_without_its_first_line_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"line 1: '147.1 10.5' is not a mass and a charge"):
        opened(tmp_path, "147.1 10.5\n227.1 20.5\n", "a.dta")
