import pytest

from spectraview.chem.proforma import parse_peptides
from spectraview.errors import InputError
from spectraview.formats.runs import run_from_text
from spectraview.formats.usi import Usi, find_usi, make_usi, parse_usi
from tests.spectrum_files import MGF, mzml, spectrum

THERMO = run_from_text(mzml(spectrum(7), spectrum(9)), "a:b.mzML.gz")
SCIEX = run_from_text(
    mzml(spectrum(7), spectrum(9)).replace("scan=", "sample=1 period=1 cycle=30 experiment="),
    "s.mzML",
)
REPEATED = run_from_text(MGF.replace("TITLE=a", "SCANS=0") * 2, "m.mgf")


@pytest.mark.parametrize(
    ("run", "usi"),
    [
        (THERMO, "mzspec:USI000000:a:b:scan:9"),
        (SCIEX, "mzspec:USI000000:s:nativeId:1,1,30,9"),
        (REPEATED, "mzspec:USI000000:m:index:1"),
    ],
)
def test_a_usi_leads_back_to_its_spectrum(run, usi):
    assert make_usi(run, 1) == usi
    assert find_usi(parse_usi(usi), [REPEATED, SCIEX, THERMO]) == (run, 1)


def test_peptides_are_written_with_charges():
    usi = make_usi(THERMO, 0, parse_peptides("PEPTIDEK+AMK/1"), "PXD000001")
    assert usi == "mzspec:PXD000001:a:b:scan:7:PEPTIDEK/2+AMK/1"


@pytest.mark.parametrize(
    ("written", "proforma"),
    [
        ("AM[UNIMOD:35]K/2", "AM[UNIMOD:35]K/2"),
        ("AM[UNIMOD:35]K/2:PR-G47", "AM[UNIMOD:35]K/2"),
        ("AM+15.995K/2", "AM[+15.995]K/2"),
        ("[UNIMOD:214]AMK[+144.1]/2", "[UNIMOD:214]-AMK[+144.1]/2"),
    ],
)
def test_the_interpretation_becomes_proforma(written, proforma):
    assert parse_usi(f" mzspec:PXD1:run:scan:5:{written}\n") == Usi(
        "PXD1", "run", "scan", (5,), proforma
    )


def test_a_link_is_unwrapped():
    assert parse_usi("https://example.org/?usi=mzspec%3APXD1%3Arun%3Ascan%3A5&x=1").key == (5,)


def test_the_run_is_found_whatever_its_suffix_case_or_folder():
    assert find_usi(parse_usi("mzspec:PXD1:[day1]M.RAW:index:0"), [THERMO, REPEATED]) == (
        REPEATED,
        0,
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("scan 7", "not a USI"),
        ("mzspec:PXD1:m:scan:seven", "not a number"),
        ("mzspec:PXD1:m:trace:1", "chromatogram"),
        ("mzspec:PXD1:other:scan:7", "'other', is not open"),
        ("mzspec:PXD1:m:scan:7", "scan 7: no such spectrum"),
        ("mzspec:PXD1:m:index:2", "index 2: no such spectrum"),
    ],
)
def test_a_usi_that_leads_nowhere_says_why(text, cause):
    with pytest.raises(InputError, match=cause):
        find_usi(parse_usi(text), [THERMO, REPEATED])


def test_the_examples_of_the_standard_are_understood(data):
    folder = data / "formats" / "usi"
    usis = [parse_usi(line) for path in folder.glob("*.txt") for line in path.read_text().split()]
    peptides = [parse_peptides(usi.interpretation) for usi in usis if usi.interpretation]
    assert (len(usis), len(peptides)) == (22, 17)
