import pytest

from spectraview.chem.proforma import parse_peptide
from spectraview.engine.denovo.tags import confident_tags, uncertain_text
from spectraview.model.candidate import Hit

PEPTIDE = parse_peptide("[Acetyl]-GAPM[Oxidation]TLDEVK")
HIT = Hit(PEPTIDE, 0, confidence=(0.3, 0.3, 0.9, 0.9, 0.9, 0.6, 0.9, 1, 1, 1))


def test_tags_are_the_sure_runs_longest_first():
    assert [(tag.sequence, tag.start) for tag in confident_tags(HIT)] == [("DEVK", 6), ("PMT", 2)]


def test_a_tag_knows_the_masses_on_either_side():
    tag = confident_tags(HIT)[1]
    assert (tag.before, tag.after) == pytest.approx((170.0691, 584.3170), abs=1e-4)


def test_short_runs_are_no_tags():
    assert confident_tags(HIT, min_length=5) == []


def test_an_unsure_stretch_is_written_as_its_mass():
    assert uncertain_text(HIT) == "X[+170.0691]PM[Oxidation]TLDEVK"
    assert parse_peptide(uncertain_text(HIT)).mass == pytest.approx(PEPTIDE.mass, abs=1e-4)


def test_a_hit_without_confidence_is_written_as_it_is():
    assert uncertain_text(Hit(PEPTIDE, 0)) == str(PEPTIDE)
