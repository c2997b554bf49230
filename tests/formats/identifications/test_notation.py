from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.chem.proforma import format_peptides, parse_peptide, parse_peptides
from spectraview.errors import InputError
from spectraview.formats.identifications.listed import read_listed, with_listed
from spectraview.formats.identifications.notation import read_sequence


@pytest.mark.parametrize(
    "text",
    [
        "AM[Oxidation]K", "AM[+15.9949]K", "AM[15.9949]K", "AM[15,9949]K", "AM[147]K", "AM[16]K",
        "AM[147.0354]K", "AM[+16]K", "AM+15.995K", "AM(+15.99)K", "AM(ox)K", "_AM(Oxidation (M))K_",
        "_AM[Oxidation (M)]K_", "AM(UniMod:35)K", "AM[UNIMOD:35]K", "AM[MOD:00719]K", "AoxMK",
        "NH2-AM<ox>K-COOH", "K.AM[15.9949]K.R", "-.AM*K.-", "[K].AM[+15.995]K.[R]", "AM{+15.995}K",
        ".AM(Oxidation)K.", "AM[Common Variable:Oxidation on M]K", "am[oxidation]k", " AM(ox)K ",
    ],
)  # fmt: skip
def test_every_notation_of_oxidation_gives_the_same_peptide(text):
    (peptide,) = read_sequence(text)
    assert str(peptide) == "AM[Oxidation]K"
    assert peptide.mass == pytest.approx(364.1780, abs=1e-4)


@pytest.mark.parametrize(
    ("text", "proforma"),
    [
        ("n[43]SNK", "[Acetyl]-SNK"),
        ("n[42.0106]SNK", "[Acetyl]-SNK"),
        ("n[43.0058]SNK", "[Carbamyl]-SNK"),
        ("n[230]SNK[357]", "[TMT6plex]-SNK[TMT6plex]"),
        ("K.[UNIMOD:737]SNK.R", "[TMT6plex]-SNK"),
        ("_(Acetyl (Protein N-term))SNK_", "[Acetyl]-SNK"),
        ("_(ac)SN(de)K_", "[Acetyl]-SN[Deamidated]K"),
        ("_(gl)QNK_", "Q[Gln->pyro-Glu]NK"),
        ("_ApSK(GlyGly (K))R_", "AS[Phospho]K[GG]R"),
        ("ace-SNK-COOH", "[Acetyl]-SNK"),
        ("SNKc[16]", "SNK-[Amidated]"),
        ("SNK.(Amidated)", "SNK-[Amidated]"),
        ("SNK-[-0.984]", "SNK-[Amidated]"),
        ("E[-18.0106]K", "E[Glu->pyro-Glu]K"),
        ("AE[-18.0106]K", "AE[-18.0106]K"),
        ("Q[111]C[160]S[167]K[170]", "Q[Gln->pyro-Glu]C[Carbamidomethyl]S[Phospho]K[Acetyl]"),
        ("AY[+79.9568]K[+42.047]", "AY[+79.9568]K[+42.047]"),
        ("AK(Label:13C(6)15N(2))", "AK[Label:13C(6)15N(2)]"),
        ("AN(sub D)K", "ANK"),
        ("AM(ox)K/2", "AM[Oxidation]K/2"),
        ("AMK/2+SNK/3", "AMK/2+SNK/3"),
        ("<[Carbamidomethyl]@C>ACK", "AC[Carbamidomethyl]K"),
    ],
)
def test_sites_and_names(text, proforma):
    assert format_peptides(read_sequence(text)) == proforma


def test_an_engine_that_never_rounds_keeps_its_whole_number():
    assert str(read_sequence("[+42]-MK", exact=True)[0]) == "[+42]-MK"


@pytest.mark.parametrize(
    "text",
    [
        "+43.006-17.027PEPTIDEK",
        "[+43.006][-17.027]-PEPTIDEK",
        "[Carbamyl][Ammonia-loss]-PEPTIDEK",
        "P+43.006-17.027EPTIDEK",
    ],
)
def test_stacked_shifts_all_count(text):
    assert read_sequence(text)[0].mass == pytest.approx(953.434, abs=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        "[+43.006]-[-17.027]-PEPTIDEK", "PEP[+1TIDEK", "PEPBIDEK", "PEPXIDEK", "PEPM(nonsense)K",
        "PEPK*", "PEPmK", "PEP-TIDEK", "G[-500]K", "A" * 1001, "PEP[+1e99]K", "",
    ],
)  # fmt: skip
def test_what_is_not_understood_is_refused_rather_than_dropped(text):
    with pytest.raises(InputError):
        read_sequence(text)


@pytest.mark.parametrize(
    "listed",
    ["N-term(42.0106), 2M(15.9949)", "N-Term(Acetyl); M2(Oxidation)", "0-UNIMOD:1,2-UNIMOD:35",
     "Acetyl@N-term;Oxidation@M2"],
)  # fmt: skip
@pytest.mark.parametrize("sequence", ["AMK", "AM[147]K", "A[+42.011]M[+15.995]K"])
def test_a_column_of_modifications_applies_each_once(sequence, listed):
    peptide = with_listed(read_sequence(sequence)[0], read_listed("AMK", listed))
    assert str(peptide) == "[Acetyl]-AM[Oxidation]K"


@given(st.text("ACKMQXnc[]()<>+-._/#*|:0179 é", max_size=16))
def test_any_text_is_refused_or_gives_proforma_of_the_same_mass(text):
    with suppress(InputError):
        peptides = read_sequence(text)
        try:
            again = parse_peptides(format_peptides(peptides))
        except InputError as error:
            raise AssertionError(text) from error
        assert [p.mass for p in again] == pytest.approx([p.mass for p in peptides])


@given(st.lists(st.tuples(st.sampled_from("ACKMQS"), st.integers(-40_000, 400_000)), min_size=1))
def test_a_signed_shift_changes_by_no_more_than_its_rounding(residues):
    text = "".join(f"{residue}[{shift / 1000:+.3f}]" for residue, shift in residues)
    expected = parse_peptide(text).residue_masses()
    assert read_sequence(text, True)[0].residue_masses() == pytest.approx(expected, abs=0.0052)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("[]-AM[UNIMOD:35]K-[]", "AM[Oxidation]K"),
        ("AM(O)K", "AM[Oxidation]K"),
        ("k.n[42.0106]am[15.9949]k.r", "[Acetyl]-AM[Oxidation]K"),
        ("_am(oxidation (m))k_", "AM[Oxidation]K"),
        ("Ac-AMK-NH2", "[Acetyl]-AMK-[Amidated]"),
        ("H-AMK-OH", "AMK"),
        ("[Acetyl]-OH", "[Acetyl]-OH"),
        ("TMT-AMK<TMT>-COOH", "[TMT6plex]-AMK[TMT6plex]"),
        ("AS[UniProt:Phosphoserine on S]D[Metal:Sodium on D]K", "AS[Phospho]D[Cation:Na]K"),
    ],
)
def test_ends_and_letter_case_as_other_programs_write_them(written, expected):
    assert str(read_sequence(written)[0]) == expected


@pytest.mark.parametrize(
    "listed",
    [
        "1_V_42.010565_N,2_V_15.9949,3_V_15.9949",
        "n(42.0106), 2M(15.9949), 3M(15.9949)",
        "1xAcetyl [N-Term]; 2xOxidation [M2; M3]",
        "0|Acetyl|2|Oxidation|3|Oxidation",
        "0,Acetyl[ProteinN-term];2,Oxidation[M];3,Oxidation[M];",
        "Acetyl (Protein N-term); 2 Oxidation (M)",
    ],
)
def test_each_engines_list_of_modifications(listed):
    peptide = with_listed(read_sequence("AMMK")[0], read_listed("AMMK", listed))
    assert str(peptide) == "[Acetyl]-AM[Oxidation]M[Oxidation]K"


def test_a_listed_modification_is_not_placed_where_there_is_a_choice():
    with pytest.raises(InputError, match="where it sits"):
        read_listed("AMMK", "Oxidation (M)")


@given(st.lists(st.sampled_from([*"012|;,_()[]@-xMVSnc ", "N-term", "Oxidation", "15.99"])))
def test_any_list_of_modifications_is_read_or_refused(pieces):
    with suppress(InputError):
        peptide = with_listed(read_sequence("AMK")[0], read_listed("AMK", "".join(pieces)))
        assert all(0 <= site <= 4 for site, _ in peptide.mods)
