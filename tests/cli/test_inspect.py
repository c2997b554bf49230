import csv

import pytest

import spectraview
from spectraview.cli.main import main
from tests.simulated import simulate

PLAIN = "AVSDMLGTFEYK"


@pytest.fixture
def file(tmp_path):
    """Simulated y ions: scan 1 of the oxidised peptide, scan 2 of the plain one."""
    lines = []
    for scan, text in enumerate(("AVSDM[Oxidation]LGTFEYK", PLAIN), 1):
        spectrum = simulate(text, "y")
        lines += ["BEGIN IONS", f"SCANS={scan}", f"PEPMASS={spectrum.info.precursor.mz}"]
        lines += ["CHARGE=2+", *(f"{mz} 1" for mz in spectrum.mz), "END IONS"]
    (tmp_path / "two.mgf").write_text("\n".join(lines))
    return str(tmp_path / "two.mgf")


@pytest.fixture
def inspect(file, capsys):
    def run(*words):
        assert main(["inspect", file, "--scan", "1", "--fragment-tol", "20ppm", *words]) == 0
        return list(csv.DictReader(capsys.readouterr().out.splitlines(), delimiter="\t"))

    return run


def test_a_peptide_gets_its_site_mass_and_name(inspect):
    first = inspect("--peptide", PLAIN)[0]
    assert first["peptide"] == "AVSDM[Oxidation]LGTFEYK"
    assert (first["site"], first["mass"], first["name"]) == ("5", "15.9949", "Oxidation")


def test_another_scan_is_aligned(inspect):
    (row,) = inspect("--other-scan", "2")
    assert (row["mass"], row["gain"], row["shared_peaks"]) == ("15.9949", "4", "11")


def test_the_convolution_starts_with_the_shared_peak_count(inspect):
    first, second, *_ = inspect("--other-index", "1", "--convolution")
    assert (first["shift"], first["pairs"], second["shift"]) == ("0.0", "7", "15.9949")


def test_the_ruler_measures_each_step(inspect):
    rows = inspect("--ruler", "147.1128", "310.1761", "439.2187")
    assert [row["name"] for row in rows if row["kind"] == "residue"] == ["Y", "E"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [((), "need a peptide or another spectrum"), (("--ruler", "nan", "5"), "two or more m/z")],
)
def test_an_incomplete_request_is_refused(file, capsys, words, cause):
    assert main(["inspect", file, "--scan", "1", *words]) == 2
    assert cause in capsys.readouterr().err


def test_python_gives_the_same_rows(file):
    asked = {"scan": 1, "settings": spectraview.Settings(fragment_tol="20ppm")}
    assert spectraview.explain_shift(file, PLAIN, **asked)[0]["site"] == 5
    assert spectraview.convolve(file, PLAIN, **asked)[0]["pairs"] == 7
    assert spectraview.measure(file, [147.1128, 310.1761], **asked)[0]["name"] == "Y"
    with pytest.warns(UserWarning, match="at most 4 shifts"):
        spectraview.explain_shift(file, other_scan=2, shifts=9, **asked)
