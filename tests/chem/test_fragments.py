import pytest
from hypothesis import given
from pyteomics import mass

from spectraview.chem import fragments
from spectraview.chem.enzymes import find_enzyme
from spectraview.chem.fragments import RADICAL_Z, SERIES, backbone_ions, parse_series
from spectraview.chem.proforma import parse_peptide, parse_peptides
from spectraview.chem.tolerance import Tolerance
from spectraview.errors import InputError
from tests.strategies import peptides


def by_name(ions):
    return {(ion.name, ion.charge): ion.mz for ion in ions}


@given(peptides())
def test_masses_agree_with_pyteomics(peptide):
    for ion in backbone_ions(peptide, SERIES, peptide.charge):
        if ion.kind in "abc":
            piece, sites = peptide.sequence[: ion.number], range(ion.number + 1)
        else:
            piece = peptide.sequence[-ion.number :]
            sites = range(len(peptide) + 1 - ion.number, len(peptide) + 2)
        shift = sum(mod.mass for site, mod in peptide.mods if site in sites)
        shift -= mass.calculate_mass(formula=ion.loss) if ion.loss else 0
        kind = "z-dot" if ion.kind == RADICAL_Z else ion.kind
        expected = mass.fast_mass(piece, ion_type=kind, charge=ion.charge) + shift / ion.charge
        assert ion.mz == pytest.approx(expected, abs=1e-5)


def test_average_masses_match_the_textbook_example():
    ions = by_name(backbone_ions(parse_peptide("SAG"), "by", 1, losses=False, average=True))
    expected = {("y1", 1): 76.05, ("y2", 1): 147.13, ("b1", 1): 88.08, ("b2", 1): 159.16}
    assert ions == pytest.approx(expected, abs=0.03)  # the textbook rounds its offsets to 1 and 19


def test_water_losses_keep_every_residue():
    ions = by_name(backbone_ions(parse_peptide("PEPTIDEK"), "by", 3))
    found = [ions["b2-H2O", 1], ions["y3-H2O", 1], ions["y3-H2O", 2]]
    assert found == pytest.approx([209.0921, 373.1718, 187.0895], abs=1e-4)


@pytest.mark.parametrize("text", ["SPAM[Oxidation]", "SPAM[+15.995]", "SPAM[+16]"])
def test_a_modifications_loss_does_not_depend_on_its_spelling(text):
    ions = by_name(backbone_ions(parse_peptide(text), "by", 1))
    assert ions["y2-CH4OS", 1] == pytest.approx(173.0921, abs=0.006)
    assert ("b3-CH4OS", 1) not in ions


def test_both_z_ions_are_offered_and_named_in_mzpaf():
    ions = backbone_ions(parse_peptide("PEPTIDEK"), parse_series("z"), 1)
    second = {ion.mzpaf: ion.mz for ion in ions if ion.number == 2}
    assert second == pytest.approx({"z2": 260.1367, "z2-H": 259.1288}, abs=1e-4)


@pytest.mark.parametrize(
    ("text", "mz"),
    [
        ("AK[Acetyl]R", 126.0913),
        ("AK[+42.011]R", 126.0913),
        ("AY[Phospho]R", 216.0420),
        ("AS[HexNAc]R", 204.0866),
        ("AN[Glycan:HexNAc2Hex5]R", 138.0550),
    ],
)
def test_modifications_have_their_diagnostic_ions(text, mz):
    assert pytest.approx(mz, abs=5e-4) in [
        i.mz for i in fragments.immonium_ions(parse_peptide(text))
    ]


def test_reporters_follow_the_label():
    def reporters(text):
        return {ion.name: ion.mz for ion in fragments.reporter_ions(parse_peptide(text))}

    tmt = reporters("[+229.163]-AK[TMT6plex]")
    assert tmt.pop("TMT6plex") == pytest.approx(230.1702, abs=1e-4)
    assert len(tmt) == 11
    assert [tmt["TMT127N"], tmt["TMT131C"]] == pytest.approx([127.124761, 131.1445], abs=1e-5)
    assert len(reporters("[TMTpro]-AK").keys() - {"TMTpro"}) == 18
    assert len(reporters("[iTRAQ8plex]-AK")) == 8
    assert not reporters("AK")


def test_internal_ions_hold_neither_terminus():
    ions = by_name(fragments.internal_ions(parse_peptide("APEGK")))
    assert {name for name, _ in ions if "-" not in name} == {"m2:3", "m2:4", "m3:4"}
    assert ions["m2:3", 1] == pytest.approx(227.1026, abs=1e-4)


def test_fragments_past_a_link_carry_the_partner():
    chain, _ = parse_peptides("AC[Disulfide#XL1]K//GC[#XL1]R")
    linked, free = (by_name(backbone_ions(p, "b", 1)) for p in (chain, parse_peptide("ACK")))
    assert linked["b1", 1] == free["b1", 1]
    assert linked["b2", 1] - free["b2", 1] == pytest.approx(parse_peptide("GCR").mass - 2.01565)


@pytest.mark.parametrize(("text", "width"), [("20ppm", 0.02), ("0.5 Da", 0.5), ("0,5th", 0.5)])
def test_tolerances_are_read(text, width):
    assert Tolerance.parse(text).width(1000) == pytest.approx(width)


@pytest.mark.parametrize("text", ["20", "0ppm", "-1da", "nanppm", "99999ppm"])
def test_a_bad_tolerance_is_refused(text):
    with pytest.raises(InputError):
        Tolerance.parse(text)


def test_trypsin_does_not_cut_before_proline():
    trypsin = find_enzyme("Trypsin")
    assert trypsin.cuts("K", "A")
    assert not trypsin.cuts("K", "P")
    assert find_enzyme("AspN").cuts("A", "D")
