import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.chem import unimod
from spectraview.chem.modifications import COMMON, ModRule
from spectraview.chem.proforma import ProFormaError, format_peptides, parse_peptide, parse_peptides
from spectraview.errors import InputError
from tests.strategies import peptides


@pytest.mark.parametrize(
    "text",
    [
        "AM[Oxidation]K",
        "am[oxidation]k",
        "AM[U:Oxidation]K",
        "AM[UNIMOD:35]K",
        "AM[+15.994915]K",
        "AM[Obs:+15.994915]K",
        "AM[Formula:O]K",
        "AM[MOD:00719|Oxidation|INFO:seen twice]K",
        "<[Oxidation]@M>AMK",
        "<[Oxidation]@M>AM[Oxidation]K",
        " AM[Oxidation]K\n",
    ],
)
def test_every_spelling_of_a_modification_gives_one_mass(text):
    assert parse_peptide(text).mass == pytest.approx(364.1780, abs=1e-4)


def test_stacked_shifts_all_count():
    assert parse_peptide("[+43.006][-17.027]-PEPTIDEK").mass == pytest.approx(953.434, abs=1e-3)
    both = parse_peptide("[Acetyl]-T[Formyl]K").mass - parse_peptide("TK").mass
    assert both == pytest.approx(70.0055, abs=1e-4)


def test_a_pair_keeps_each_charge():
    first, second = parse_peptides("KADVEEEFLALR/3+KISLEDIQAFEK/2")
    assert (first.charge, second.charge) == (3, 2)
    assert first.mz == pytest.approx(473.9208, abs=1e-4)


def test_linked_chains_each_weigh_as_much_as_the_whole():
    text = "C[Xlink:Disulfide#XL1]ELAAAMK//GC[#XL1]R/2"
    chains = parse_peptides(text)
    whole = parse_peptide("CELAAAMK").mass + parse_peptide("GCR").mass - 2.01565
    assert [chain.mass for chain in chains] == pytest.approx([whole, whole])
    assert format_peptides(chains) == text


@pytest.mark.parametrize(
    ("text", "feature"),
    [
        ("{Glycan:Hex}PEPTIDE", "labile"),
        ("[Phospho]?PEPTIDE", "unknown position"),
        ("PEP(TID)[+19]E", "range"),
        ("(?DQ)NGTK", "unknown order"),
        ("<13C>PEPTIDE", "isotope labels"),
        ("PEPT[Phospho#g1]IS[#g1]E", "possible sites"),
        ("PEM[MOD:00719]K", "PSI-MOD"),
        ("PEPTIDE/-2", "negative"),
        ("PEPTIDE/[Na:z+1]", "charge carriers"),
        ("AC[Disulfide#XL1]AC[#XL1]K", "cross-links"),
        ("PEBTIDE", "ambiguous residue B"),
        ("PEXTIDE", "unknown residue X"),
    ],
)
def test_what_is_valid_but_unsupported_is_refused_by_name(text, feature):
    with pytest.raises(ProFormaError, match=f"{feature}.*not supported"):
        parse_peptides(text)


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("PEPM[Oxydation]K", "[Oxydation]"),
        ("PEPM[15.99]K", "[15.99]"),
        ("PEPM[Oxid", "[Oxid"),
        ("PEP1K", "1"),
        ("PEPK/0", "/0"),
        ("[+43.006]-[-17.027]-PEPTIDEK", "["),
    ],
)
def test_a_mistake_is_marked_where_it_is(text, marked):
    with pytest.raises(ProFormaError) as caught:
        parse_peptides(text)
    assert text[caught.value.start : caught.value.end] == marked


def test_the_standards_examples_are_read_or_refused_by_name(data):
    folder = data / "formats/proforma"
    for text in (folder / "invalid.txt").read_text().splitlines():
        with pytest.raises(ProFormaError):
            parse_peptides(text)
    for text in (folder / "valid.txt").read_text().splitlines():
        try:
            read = parse_peptides(text)
        except ProFormaError as error:
            assert "not supported" in error.cause, text
        else:
            assert parse_peptides(format_peptides(read)) == read


@given(st.lists(peptides(), min_size=1, max_size=3))
def test_writing_then_reading_changes_nothing(written):
    assert list(parse_peptides(format_peptides(written))) == written


@given(st.text("PEK[]+-/1.#XL<>@{}(?|:^²", max_size=20))
def test_any_text_is_read_or_marked(text):
    try:
        assert all(peptide.mass > 0 for peptide in parse_peptides(text))
    except ProFormaError as error:
        assert 0 <= error.start <= len(text)


def test_the_common_modifications_agree_with_unimod():
    for mod in COMMON:
        entry = unimod.find(mod.accession)
        assert (entry.name, entry.mass) == (mod.name, mod.mass)


def test_every_unimod_name_can_be_typed():
    for entry in unimod.entries():
        ((_, mod),) = parse_peptide(f"WWWW[{entry.name}]").mods
        assert mod.mass == pytest.approx(entry.mass), entry.name


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("oxidation@m", "Oxidation@M"),
        ("79.9663@S,T,Y", "+79.9663@STY"),
        ("Acetyl@protein n-term", "Acetyl@Protein N-term"),
        ("Gln->pyro-Glu@N-term:Q", "Gln->pyro-Glu@N-term:Q"),
    ],
)
def test_modification_rules_are_read(text, written):
    assert str(ModRule.parse(text)) == written


@pytest.mark.parametrize("text", ["Oxidation", "@M", "Oxidation@", "Oxidation@1", "Oxidation@Z"])
def test_a_bad_rule_is_refused(text):
    with pytest.raises(InputError):
        ModRule.parse(text)
