from dataclasses import replace
from itertools import pairwise

import pytest

from spectraview.annotation.matching import annotate
from spectraview.chem.proforma import parse_peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.inspection.charges import singly_charged
from spectraview.engine.inspection.ruler import complements, fits
from spectraview.engine.inspection.tags import Tag, look_up, tag_peptide
from spectraview.engine.search.proteins import Proteins
from spectraview.errors import InputError
from spectraview.formats.fasta import Protein
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.progress import Progress
from tests.simulated import simulate, spectrum_of

FINE = Tolerance(20)
SPECTRUM = simulate("AVSDMIGTFEYK/2")
QUERY = Query(SPECTRUM, FINE, SPECTRUM.info.precursors)
PROTEINS = Proteins.of([Protein("P1", "", "MKRAVSDMIGTFEYKLLR"), Protein("P2", "", "KWWFTGLWR")])


def labels(distance, tolerance=FINE, **options):
    return [str(fit) for fit in fits(500, 500 + distance, tolerance, **options)]


def y(sequence):
    return parse_peptide(sequence).mz


def tag_of(*sequences):
    mz = list(map(y, sequences))
    return Tag(mz[0], tuple(fits(a, b, FINE)[0] for a, b in pairwise(mz)))


def test_a_residue_comes_before_the_pair_and_modification_of_its_mass():
    assert labels(114.0429)[:3] == ["N", "G+G", "GG"]


def test_the_tolerance_decides_between_k_and_q():
    assert "Q" not in labels(128.095)
    assert {"K", "Q"} <= set(labels(128.095, Tolerance(0.5, "da")))


def test_higher_charges_divide_the_distance():
    assert labels(186.0793 / 3, max_charge=3)[0] == "W (3+)"
    assert "W (3+)" not in labels(186.0793 / 3, max_charge=2)


def test_modified_residues_losses_and_modifications_fit():
    found = [labels(distance)[0] for distance in (160.0306, 18.0106, 79.9663)]
    assert found == ["C[Carbamidomethyl]", "H₂O", "Phospho"]


def test_the_complement_of_a_y_ion_is_its_b_ion():
    best = complements(QUERY, y("FEYK"))[0]
    assert (
        annotate(SPECTRUM, [parse_peptide("AVSDMIGTFEYK")]).by_peak[best.peak][0].fragment.name
        == "b8"
    )


def test_a_complement_that_is_absent_still_has_its_place():
    (only,) = complements(QUERY, 500.0)
    assert only.peak is None
    assert only.mz == pytest.approx(2 * QUERY.precursors[0].mz - 500)


def test_a_tag_becomes_a_peptide_whose_ions_are_its_peaks():
    peptide = tag_peptide(tag_of("EYK", "FEYK", "TFEYK", "GTFEYK"), "y", QUERY)
    assert peptide.sequence == "XGTFX"
    assert peptide.mz == pytest.approx(QUERY.precursors[0].mz, abs=1e-3)
    assert annotate(SPECTRUM, [peptide]).bonds(1) == {1, 2, 3, 4}


def test_a_tag_without_a_precursor_keeps_its_peaks():
    peptide = tag_peptide(tag_of("EYK", "FEYK", "TFEYK"), "y", replace(QUERY, precursors=()))
    assert annotate(SPECTRUM, [peptide]).bonds(1) == {1, 2, 3}


def test_a_tag_is_found_in_either_direction_with_the_fitting_peptide_first():
    tag = tag_of("EYK", "FEYK", "TFEYK", "IGTFEYK")
    first, second = look_up(tag, QUERY, PROTEINS, EngineSettings(), Progress()).hits
    assert (str(first.peptide), first.series, first.start) == ("AVSDMIGTFEYK/2", "y", 3)
    assert first.difference == pytest.approx(0, abs=1e-6)
    assert (second.protein.identifier, second.series) == ("P2", "b")


def test_a_short_tag_is_not_looked_up():
    with pytest.raises(InputError, match="3 residues"):
        look_up(tag_of("EYK", "FEYK"), QUERY, PROTEINS, EngineSettings(), Progress())


def test_isotope_spacing_moves_a_peak_to_charge_one():
    peaks = singly_charged(spectrum_of([(300, 5), (400.5, 10), (401.0017, 4), (401.5034, 1)]), FINE)
    assert peaks.mz == pytest.approx([300, 799.9927], abs=1e-3)
    assert peaks.origin.tolist() == [0, 1]
