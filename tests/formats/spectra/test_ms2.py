import pytest

from spectraview.formats.runs import run_from_text
from spectraview.model.spectrum import Precursor
from tests.spectrum_files import MS2, opened


def info_of(header):
    return run_from_text(f"{header}\n147.1128 10\n").infos[0]


def test_z_lines_for_one_mz_are_possible_charges():
    info = info_of("S 2 2 576.54\nZ 2 1152.07\nZ 3 1727.60")
    assert info.precursors == (Precursor(576.54, None, None, (2, 3)),)


def test_z_lines_with_accurate_masses_are_separate_precursors():
    info = info_of("S 2 2 474.24\nZ 3 1419.7478\nZ 3 1420.7681")
    assert [p.mz for p in info.precursors] == pytest.approx([473.9208, 474.2609], abs=1e-4)


def test_without_a_z_line_the_charge_is_unknown():
    assert info_of("S 2 2 576.54").precursors == (Precursor(576.54),)


def test_i_lines_give_the_time_and_the_instrument():
    info = info_of("S 2 2 445.12\nI RetTime 1.5\nI ActivationType HCD\nI InstrumentType FTMS")
    assert (info.retention_time, info.activation, info.analyzer) == (90, "HCD", "orbitrap")


def test_a_scan_without_an_mz_is_ms1():
    assert info_of("S\t000002\t000002").ms_level == 1


def test_a_last_spectrum_that_ends_inside_a_line_is_left_out(tmp_path):
    run = opened(tmp_path, MS2 + MS2[:-6])
    assert len(run) == 1
    assert "cut short" in run.problems[0].cause
