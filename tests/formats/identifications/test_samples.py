"""Files that real engines wrote."""

import csv

import pytest

from spectraview.chem.masses import to_mass
from spectraview.chem.proforma import parse_peptide, parse_peptides
from spectraview.formats.identifications import is_identifications, merge_repeats, read_matches
from spectraview.formats.text import read_head
from tests.conftest import DATA

EXPECTED = DATA / "formats/expected_matches.tsv"
ROWS = (
    list(csv.DictReader(EXPECTED.read_text().splitlines(), delimiter="\t")) if DATA.is_dir() else []
)
FORMATS = {
    "mzid": {"mzIdentML"}, "mztab": {"mzTab"}, "percolator": {"Percolator"}, "pepxml": {"pepXML"},
    "msms": {"MaxQuant"}, "sage_tsv": {"Sage"}, "fragpipe": {"FragPipe", "MSFragger"},
    "xtandem": {"X!Tandem"},
}  # fmt: skip


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_one_match_for_each_that_an_independent_reader_counts(data, row):
    found = read_matches(data / "formats" / row["file"])
    assert found.format in FORMATS[row["format"]]
    assert len(found.matches) == int(row["matches_in_file"])
    unreadable = [match for match in found.matches if "cannot be read" in match.problem]
    assert len(unreadable) == len(found.problems) <= 2
    for text in {match.peptide for match in found.matches[:500] if match not in unreadable}:
        assert parse_peptides(text)


@pytest.mark.parametrize(
    "name",
    [
        "pairs/maxquant/msms.txt", "pairs/maxquant/mzTab.mzTab", "pairs/yeast/psm.tsv",
        "pairs/yeast/SmallCalibratible_Yeast.mzID", "pepxml/comet_head.pepXML.gz",
        "pepxml/xtandem_tpp.pepXML", "pepxml/ptmprophet.pep.xml", "tables/fragpipe.psm.tsv",
        "tables/maxquant_mzcore_msms.txt", "tables/sage_decoys.tsv", "percolator/openms.psms",
        "percolator/galaxy_msgf.pin", "mzid/v1.2_xtandem_mzidlib.mzid.gz",
        "mzid/Mascot_N15_example.mzid.gz", "xtandem/psm_utils.t.xml",
    ],
)  # fmt: skip
def test_each_peptide_weighs_what_its_precursor_does(data, name):
    for match in read_matches(data / "formats" / name).matches:
        gap = to_mass(match.precursor_mz, match.charge) - parse_peptide(match.peptide).mass
        assert min(abs(gap - 1.00335 * isotope) for isotope in range(-1, 4)) < 0.15, match
        assert not match.problem


def test_two_peptides_in_one_scan_are_slots_one_and_two(data):
    for name in ("msms.txt", "mzTab.mzTab"):
        matches = read_matches(data / "formats/pairs/maxquant" / name).matches
        pair = [(m.slot, m.rank, m.peptide, m.charge) for m in matches if m.scan == 96]
        assert pair == [(1, 1, "DSFDIIK", 2), (2, 1, "QLELEKQLEK", 3)]


@pytest.mark.parametrize(
    "name",
    ["xtandem/psm_utils.t.xml", "pairs/crux/make-pin_txt.pin", "pepxml/openms_test.pepxml",
     "pairs/crux/results1.tide-search.pep.xml", "mzid/MPC_example_Multiple_search_engines.mzid"],
)  # fmt: skip
def test_ties_other_charges_and_other_engines_are_no_second_peptide(data, name):
    assert {match.slot for match in read_matches(data / "formats" / name).matches} == {1}


def test_rows_repeated_for_each_protein_can_be_merged(data):
    (match,) = merge_repeats(read_matches(data / "formats/xtandem/pyteomics.t.xml").matches)
    assert match.peptide == "YLYVDK"
    assert len(match.proteins) == 5


def test_an_e_value_is_turned_so_that_the_best_rank_scores_highest(data):
    (path,) = data.glob("formats/pairs/sciex/*.mzid")
    found = read_matches(path)
    assert found.score_name == "-log10(MS-GF:SpecEValue)"
    best = {m.reference: m.score for m in found.matches if m.rank == 1}
    lower = [m for m in found.matches if m.rank > 1]
    assert lower
    assert all(m.score <= best[m.reference] for m in lower)


def test_cross_linked_items_are_written_as_one_ion(data):
    match = read_matches(data / "formats/mzid/multiple_spectra_per_id_1_3_0_draft.mzid").matches[0]
    assert match.peptide == "PEPK[Xlink:DSSO#XL1]//T[#XL1]IDEK"


def test_positions_counted_from_zero_are_corrected_by_their_residue(data):
    matches = read_matches(data / "formats/mzid/Sequest_example_ver1.1.mzid.gz").matches
    modified = [parse_peptide(match.peptide) for match in matches if "VC[" in match.peptide]
    assert modified
    assert {p.sequence[site - 1] for p in modified for site, _ in p.mods} <= {"C", "M"}


def test_no_spectrum_file_or_library_passes_for_identifications(data):
    folders = ("mgf", "ms2", "mzxml", "libraries", "mzpaf", "usi", "proforma")
    paths = [path for name in folders for path in (data / "formats" / name).iterdir()]
    assert [path.name for path in paths if is_identifications(read_head(path))] == []
