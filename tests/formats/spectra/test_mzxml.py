import pytest

from spectraview.formats.runs import open_run, run_from_text
from spectraview.model.spectrum import Precursor
from tests.spectrum_files import mzxml


def test_a_scan_is_described_by_its_attributes():
    scan = 'num="7" msLevel="2" polarity="-" centroided="0" filterLine="ITMS - p ESI"'
    selected = 'precursorCharge="2" windowWideness="2" activationMethod="ETD"'
    info = run_from_text(mzxml(scan, selected)).infos[0]
    assert (info.scan, info.profile, info.analyzer, info.activation) == (7, True, "ion trap", "ETD")
    assert info.precursor == Precursor(464.7347, -2)
    assert info.isolation == pytest.approx((463.7347, 465.7347))


@pytest.mark.parametrize("duration", ["PT90S", "PT1.5M", "PT1M30S", "P0DT0H1M30.0S", "90"])
def test_retention_time_may_use_any_units(duration):
    assert run_from_text(mzxml(f'retentionTime="{duration}"')).infos[0].retention_time == 90


def test_a_blank_ms_level_follows_from_the_precursor():
    assert run_from_text(mzxml('num="1" msLevel=""')).infos[0].ms_level == 2


def test_possible_charges_are_kept():
    info = run_from_text(mzxml(selected='possibleCharges="2,3"')).infos[0]
    assert info.precursor.possible_charges == (2, 3)


def test_nested_scans_are_listed_in_file_order(data):
    run = open_run(data / "formats" / "mzxml" / "openms_nested.mzXML")
    assert [(i.scan, len(i.precursors)) for i in run.infos] == [(10, 0), (11, 0), (12, 0), (13, 3)]
