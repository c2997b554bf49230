"""Each format's own ways, on small made-up files."""

import re

import pytest

from spectraview.chem.fragments import backbone_ions
from spectraview.chem.proforma import parse_peptide
from spectraview.errors import InputError
from spectraview.formats.identifications import matches_in_run
from spectraview.formats.runs import run_from_text
from tests.identification_files import block, hit, mz, mzid, mztab, pepxml, xtandem

MAXQUANT = "Raw file\tScan number\tModified sequence\tCharge\tm/z\tMass\tScore\n"


def peptides(found):
    return [match.peptide for match in found.matches]


def modified(*masses, **termini):
    ends = " ".join(f'mod_{end}_mass="{mass}"' for end, mass in termini.items())
    inside = "".join(f'<mod_aminoacid_mass position="{at}" mass="{mass}"/>' for at, mass in masses)
    return f"<modification_info {ends}>{inside}</modification_info>"


def test_pepxml_counts_from_one_and_gives_whole_masses(read):
    (text,) = peptides(read(pepxml((1, 364.178, hit("AMK", modified((2, 147.0354)))))))
    peptide = parse_peptide(text)
    assert peptide.mass == pytest.approx(364.1780, abs=1e-4)
    assert list(backbone_ions(peptide, "b", 1, False))[1].mz == pytest.approx(219.0798, abs=1e-4)


@pytest.mark.parametrize(
    ("termini", "expected"),
    [
        ({"nterm": 43.0184}, "[Acetyl]-AMK"),
        ({"cterm": 16.0187}, "AMK-[Amidated]"),
        ({"nterm": 1.0079, "cterm": 17.0031}, "AMK"),
    ],
)
def test_pepxml_termini_include_their_hydrogen_or_hydroxyl(read, termini, expected):
    assert peptides(read(pepxml((1, 0, hit("AMK", modified(**termini)))))) == [expected]


def test_a_fixed_modification_that_pepxml_only_declares_is_applied_once(read):
    summary = '<aminoacid_modification aminoacid="C" massdiff="57.0215" variable="N"/>'
    hits = hit("ACK") + hit("CAK", modified((1, 160.0307)), hit_rank=2)
    found = read(pepxml((1, 0, hits), summary=summary))
    assert peptides(found) == ["AC[Carbamidomethyl]K", "C[Carbamidomethyl]AK"]


def test_a_position_outside_the_peptide_spoils_only_its_own_match(read):
    found = read(pepxml((1, 0, hit("AMK", modified((9, 147.0354)))), (2, 0, hit("AMK"))))
    assert [(m.peptide, bool(m.problem)) for m in found.matches] == [
        ("AMK[?]", True),
        ("AMK", False),
    ]
    assert "line 1" in str(found.problems[0])


@pytest.mark.parametrize(
    ("written", "assigned", "expected"),
    [
        ("AM[147]K", "2M(15.9949)", "AM[Oxidation]K"),
        ("AM[147]K", "", "AM[Oxidation]K"),
        ("n[230]AMK", "3K(229.1629), N-term(229.1629)", "[TMT6plex]-AMK[TMT6plex]"),
        ("AM[254]K", "2M(123.4567)", "AM[+123.4567]K"),
    ],
)
def test_fragpipe_takes_exact_masses_over_rounded_ones(read, written, assigned, expected):
    header = "Spectrum\tPeptide\tModified Peptide\tAssigned Modifications\n"
    (match,) = read(f"{header}a.b.00007.00007.2\tAMK\t{written}\t{assigned}\n").matches
    assert (match.peptide, match.file, match.scan, match.charge) == (expected, "a.b", 7, 2)


@pytest.mark.parametrize(
    ("sequence", "mods"),
    [
        ("AM[Oxidation]K", "null"), ("AM+15.995K", "null"), ("AM[Oxidation]K", "2-UNIMOD:35"),
        ("AM+15.995K", "2-UNIMOD:35"), ("AMK", "2-UNIMOD:35"), ("AMK", "2-CHEMMOD:+15.9949"),
        ("AMK", "2-CHEMMOD:15.9949"), ("AMK", "2-MOD:00425"), ("AMK", "2-Oxidation (M):UNIMOD:35"),
        ("AMK", "2[MS, MS:1001876, modification probability, 0.8]-UNIMOD:35"),
        ("AMK", "2-UNIMOD:35,[MS, MS:1001524, fragment neutral loss, 63.998]"),
    ],
)  # fmt: skip
def test_mztab_modifications_come_from_either_column_and_count_once(read, sequence, mods):
    assert peptides(read(mztab((sequence, mods, "index=0", 183.0963)))) == ["AM[Oxidation]K"]


def test_an_open_site_in_mztab_takes_the_first_and_says_so(read):
    (match,) = read(mztab(("ASTK", "2|3-UNIMOD:21", "index=0", "null"))).matches
    assert match.peptide == "AS[Phospho]TK"
    assert "2|3" in match.extra["note"]


def test_a_peptide_that_cannot_be_read_stays_as_a_marked_row(read):
    odd = "[+43.006]-[-17.027]-PEPTIDEK"
    found = read(mztab((odd, "null", "index=0", 477.7), ("PEPTIDEK", "null", "index=1", 464.7)))
    assert peptides(found) == [odd, "PEPTIDEK"]
    assert "cannot be read" in found.matches[0].problem
    assert "line 4" in str(found.problems[0])


@pytest.mark.parametrize("first", [0, 1])
def test_a_terminal_and_a_residue_modification_on_one_site_both_apply(read, first):
    peptide = (
        '<Peptide id="t"><PeptideSequence>TK</PeptideSequence>'
        f'<Modification location="{first}"><cvParam accession="UNIMOD:1"/></Modification>'
        '<Modification location="1" monoisotopicMassDelta="27.994915"/></Peptide>'
    )
    results = ("r", "index=0", 0, "", "t"), ("r", "index=1", 0, "", "absent"), ("r", "index=2", 0)
    both, absent, plain = read(mzid(*results, peptides=peptide)).matches
    shift = parse_peptide(both.peptide).mass - parse_peptide("TK").mass
    assert shift == pytest.approx(70.0055, abs=1e-4)
    assert absent.problem
    assert plain.peptide == "PEPTIDEK"


def test_a_stated_mass_outweighs_a_term_that_contradicts_it(read):
    peptide = (
        '<Peptide id="t"><PeptideSequence>AMK</PeptideSequence><Modification location="2" '
        'monoisotopicMassDelta="31.9898"><cvParam accession="UNIMOD:35"/></Modification></Peptide>'
    )
    assert peptides(read(mzid(("r", "index=0", 0, "", "t"), peptides=peptide))) == ["AM[+31.9898]K"]


def test_xtandem_counts_positions_in_the_protein(read):
    changes = '<aa type="A" at="11" modified="42.01057"/><aa type="M" at="12" modified="15.9949"/>'
    assert peptides(read(xtandem("a", "AMK", changes, 407.1959))) == ["[Acetyl]-AM[Oxidation]K"]


@pytest.mark.parametrize(
    ("written", "whole"),
    [
        ("_ACDCK_", "AC[Carbamidomethyl]DC[Carbamidomethyl]K"),
        ("_ACDCK_", "ACDCK"),
        ("_ACDK_", "AC[+45.987721]DK"),
        ("_ACDK_", "[TMT6plex]-AC[Carbamidomethyl]DK[TMT6plex]"),
        ("_(ac)ADK_", "[Acetyl]-ADK[TMT6plex]"),
        ("_ADKR_", "ADK[+8.014199]R[+10.008269]"),
    ],
)
def test_the_mass_shows_which_fixed_modification_maxquant_left_out(read, written, whole):
    peptide = parse_peptide(f"{whole}/2")
    (match,) = read(f"{MAXQUANT}r\t1\t{written}\t2\t{peptide.mz}\t{peptide.mass}\t9\n").matches
    assert (match.peptide, match.problem) == (whole, "")


def test_a_mass_that_nothing_explains_is_remarked_on(read):
    (match,) = read(f"{MAXQUANT}r\t1\t_PEPTIDEK_\t2\t471.2347\t940.4549\t9\n").matches
    assert match.peptide == "PEPTIDEK"
    assert "+13.000 Da" in match.problem


def test_ion_trap_precursors_are_enough_to_find_a_fixed_modification(read):
    rows = {"ACDEK": "AC[+57.02]DEK/2", "LCDEK": "LC[+57.02]DEK/2", "LADEK": "LADEK/2"}
    body = "".join(f"{n},{text},2,{mz(ion) + 0.3}\n" for n, (text, ion) in enumerate(rows.items()))
    found = read("scan,peptide,z,m/z\n" + body)
    assert peptides(found) == ["AC[Carbamidomethyl]DEK", "LC[Carbamidomethyl]DEK", "LADEK"]


@pytest.mark.parametrize("mass", [928.4622, 927.4549, 464.7347])
def test_percolator_masses_may_be_protonated_neutral_or_over_charge(read, mass):
    header = "SpecId\tLabel\tScanNr\tExpMass\tCalcMass\tCharge2\tPeptide\tProteins\t\n"
    (match,) = read(f"{header}x\t-1\t7\t{mass}\t{mass}\t1\tK.PEPTIDEK.A\tP1\tP2\n").matches
    assert match.precursor_mz == pytest.approx(464.7347, abs=1e-3)
    assert (match.scan, match.charge, match.decoy, match.proteins) == (7, 2, True, ("P1", "P2"))


@pytest.mark.parametrize(
    ("name", "file"),
    [("target_0_7_3_2", ""), ("/a/r_1_7_3_2", "r_1"), ("r.7.7.3_2", "r"), ("r_SII_5_2_7_3_2", "r")],
)
def test_a_percolator_id_gives_run_scan_charge_and_rank(read, name, file):
    header = "PSMId\tscore\tq-value\tposterior_error_prob\tpeptide\tproteinIds\n"
    (match,) = read(f"{header}{name}\t1.5\t0.01\t0.1\tK.PEPTIDEK.A\tP1\n").matches
    assert (match.file, match.scan, match.charge, match.rank) == (file, 7, 3, 2)
    assert (match.score, match.q_value) == (1.5, 0.01)


def test_a_file_that_is_cut_short_keeps_its_whole_matches_and_says_so(read):
    text = mzid(("r", "index=0", 464.7), ("r", "index=1", 464.7))
    found = read(text[: text.index("index=1")])
    assert len(found.matches) == 1
    assert "cut short" in str(found.problems[0])


def test_xml_entities_are_refused(read):
    with pytest.raises(InputError, match="entities"):
        read('<!DOCTYPE x [<!ENTITY a "PEPTIDEK">]>' + mzid(("r", "index=0", 464.7)))


def test_seq_lines_are_linked_identifications():
    pair = block("464.7347 0 2+\nPEPMASS=349.19 0 1+\nSEQ=AMK\nSEQ=PEPTIDEK", charge="")
    found = matches_in_run(run_from_text(block(300) + pair + block("300\nSEQ=P?K")))
    rows = [(m.index, m.slot, m.peptide, m.charge, bool(m.problem)) for m in found.matches]
    assert rows == [
        (1, 1, "AMK", 1, False),
        (1, 2, "PEPTIDEK", 2, False),
        (2, 1, "P?K", None, True),
    ]


def test_a_wrong_precursor_does_not_invent_a_label(read):
    # Two heavy dimethyl labels would come within 1.5 Da of it.
    (match,) = read(mzid(("r", "index=0", 500.1))).matches
    assert match.peptide == "PEPTIDEK"
    assert "lighter" in match.problem


def test_one_lucky_de_novo_read_does_not_alkylate_the_others(read):
    gaps = (71.037, 20, -33, 9, 90, -14, 30, 41)
    texts = [f"AC{letter}K" for letter in "ADEFGHLS"]
    psms = [
        (text, "null", f"index={n}", mz(f"{text}/2") + gap / 2)
        for n, (text, gap) in enumerate(zip(texts * 2, gaps + gaps[:0:-1], strict=False))
    ]
    assert set(peptides(read(mztab(*psms)))) == set(texts)


def test_ranks_that_count_from_zero_are_rivals_and_no_pair(read):
    items = "".join(
        f'<SpectrumIdentificationItem rank="{rank}" peptide_ref="{name}"/>'
        for rank, name in enumerate("pq")
    )
    other = '<Peptide id="q"><PeptideSequence>AMK</PeptideSequence></Peptide>'
    text = re.sub("<SpectrumIdentificationItem.*?/>", items, mzid(("r", "a", 0), peptides=other))
    assert [(m.rank, m.slot) for m in read(text).matches] == [(1, 1), (2, 1)]


def test_casanovos_guesses_for_one_spectrum_are_ranked_and_no_mixture(read):
    text = (
        "MTD\tsoftware[1]\t[MS, MS:1003281, Casanovo, 4.2.1]\n"
        "PSH\tsequence\tsearch_engine_score[1]\tspectra_ref\n"
        "PSM\tPEPTIDEK\t0.5\tms_run[1]:index=0\nPSM\tEPPTIDEK\t0.9\tms_run[1]:index=0\n"
    )
    assert [(m.rank, m.slot) for m in read(text).matches] == [(2, 1), (1, 1)]


def test_a_bruker_run_is_named_by_its_folder(read):
    results = [(f"{run}.d/analysis.tdf", "index=0", 0) for run in "ab"]
    assert [match.file for match in read(mzid(*results)).matches] == ["a.d", "b.d"]
