import pytest

from spectraview.annotation.matching import annotate
from spectraview.annotation.precursor_fit import fit_precursor, with_likely_charge
from spectraview.annotation.table import COLUMNS, fragment_rows
from spectraview.chem.proforma import parse_peptide, parse_peptides
from spectraview.chem.tolerance import Tolerance
from spectraview.errors import InputError
from spectraview.formats.runs import open_run
from spectraview.model.settings import AnnotationSettings
from spectraview.model.spectrum import Precursor, SpectrumInfo
from tests.simulated import spectrum_of

FINE = AnnotationSettings(tolerance=Tolerance(20))


def names(annotation):
    return [[one.fragment.name for one in found] for found in annotation.by_peak.values()]


def test_a_real_mixture_gives_each_peptide_its_ions(data):
    with open_run(data / "runs/human/hek293_a.mzML") as run:
        annotation = annotate(run.scan(193), parse_peptides("KADVEEEFLALR/3+KISLEDIQAFEK/3"))
    rows = [dict(zip(COLUMNS, row, strict=True)) for row in fragment_rows(annotation)]
    for slot, b_ions in (("1", (1, 3, 4, 5, 6, 7, 8)), ("2", range(1, 8))):
        ions = {r["ion"] for r in rows if r["slot"] == slot and r["charge"] == "1"}
        plain = {ion for ion in ions if ion[0] in "by" and ion[1:].isdigit()}
        assert plain == {f"b{n}" for n in b_ions} | {f"y{n}" for n in range(1, 8)}
    assert {r["slot"] for r in rows if r["mz"].startswith("129.102") and r["shared"] == "true"} == {
        "1",
        "2",
    }


def test_the_likeliest_explanation_comes_first():
    annotation = annotate(spectrum_of([(129.1022, 5)]), parse_peptides("KAAK/2"), FINE)
    assert names(annotation) == [["b1", "y1-H2O"]]


def test_an_isotope_needs_a_monoisotopic_peak_that_can_have_made_it():
    def explained(*peaks):
        return names(annotate(spectrum_of(peaks), parse_peptides("PEPTIDEK/2"), FINE))

    assert explained((276.1554, 100), (277.1588, 12)) == [["y2"], ["y2+i"]]
    assert explained((277.1588, 12)) == []
    assert explained((276.1554, 100), (277.1588, 900)) == [["y2"]]


def test_a_loss_of_one_peptide_is_not_the_others_own_peak():
    annotation = annotate(spectrum_of([(129.1022, 5)]), parse_peptides("AAK/2+KAR/2"), FINE)
    assert annotation.own_peaks(2) == []
    assert annotation.shared_peaks() == [0]


def test_etd_spectra_get_c_and_radical_z_ions():
    spectrum = spectrum_of([(244.1292, 1), (260.1367, 1)], activation="ETD")
    assert names(annotate(spectrum, parse_peptides("PEPTIDEK/2"), FINE)) == [["c2"], ["z•2"]]


def test_close_reporter_channels_each_get_their_own_peak():
    spectrum = spectrum_of([(127.1248, 1), (127.1311, 9)])
    wide = AnnotationSettings(tolerance=Tolerance(0.02, "da"))
    assert names(annotate(spectrum, parse_peptides("[TMT6plex]-AR/2"), wide)) == [
        ["TMT127N"],
        ["TMT127C"],
    ]


def test_explained_intensity_and_bonds():
    spectrum = spectrum_of([(147.1128, 10), (227.1026, 20), (300.0, 70)])
    annotation = annotate(spectrum, parse_peptides("PEPTIDEK/2"), FINE)
    assert annotation.explained_intensity() == pytest.approx(0.3)
    assert annotation.bonds(1) == {2, 7}


def test_an_empty_spectrum_explains_nothing():
    annotation = annotate(spectrum_of([]), parse_peptides("PEPTIDEK"))
    assert annotation.explained_intensity() == 0


def test_negative_ions_are_refused():
    with pytest.raises(InputError, match="negative-ion"):
        annotate(spectrum_of([(100, 1)], negative=True), parse_peptides("PEPTIDEK"))


def test_a_peptide_without_charge_takes_the_one_that_fits_the_window():
    info = SpectrumInfo(precursors=(Precursor(310.5, 2),))
    assert with_likely_charge(parse_peptide("PEPTIDEK"), info).charge == 3
    assert with_likely_charge(parse_peptide("PEPK"), info).charge == 2


def test_the_precursor_error_allows_for_a_heavier_isotope():
    fit = fit_precursor(
        parse_peptide("PEPTIDEK/2"), SpectrumInfo(precursors=(Precursor(465.2364),))
    )
    assert (fit.isotope, fit.in_window) == (1, True)
    assert abs(fit.error_ppm) < 1


def test_an_isotope_peak_shows_no_bond_of_the_other_peptide():
    spectrum = spectrum_of([(622.3195, 100), (623.3222, 28)])
    annotation = annotate(spectrum, parse_peptides("KADVEEEFLALR/3+KISLEDIQAFEK/3"), FINE)
    assert names(annotation)[1] == ["y5+i", "b11"]
    assert annotation.bonds(1) == set()
