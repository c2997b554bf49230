import csv
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.errors import Cancelled
from spectraview.formats.identifications import read_matches
from spectraview.formats.linking import NOT_LINKED, link
from spectraview.formats.runs import open_run, run_from_text
from spectraview.model.match import Match
from spectraview.progress import Progress
from tests.conftest import DATA
from tests.identification_files import block, hit, mz, mzid, mztab, pepxml, xtandem

EXPECTED = DATA / "formats/expected_links.tsv"
ROWS = (
    list(csv.DictReader(EXPECTED.read_text().splitlines(), delimiter="\t")) if DATA.is_dir() else []
)
A, B, C = 464.7347, 600.3, 750.4


@pytest.fixture
def linked(tmp_path):
    """Link the text of an identification file to runs given as name=MGF text."""

    def linked(text, **runs):
        (tmp_path / "ids").write_text(text)
        opened = [run_from_text(mgf, f"{name}.mgf") for name, mgf in runs.items()]
        return link(read_matches(tmp_path / "ids"), opened)

    return linked


def indices(result):
    assert all((m.index is None) == (NOT_LINKED in m.problem) for m in result.matches)
    return [match.index for match in result.matches]


def references(path, matches):
    """As the table counts them: each row of a table, and each spectrum entry of an XML file."""
    if not re.search(r"(mzid|xml)$", path.lower()):
        return matches
    by_charge = "xml" in path.lower()
    return list({(m.reference, by_charge and m.charge): m for m in reversed(matches)}.values())


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["id_file"])
def test_real_files_link_as_independent_readers_link_them(data, row):
    found = read_matches(data / "formats" / row["id_file"])
    with open_run(data / "formats" / row["spectrum_file"]) as run:
        matches, reports = link(found, [run])
    rule = row["best_link_rule"]
    assert all((match.index is None) == (rule == "none") for match in matches)
    if rule == "1-based position":  # this file has native ids too, which give the same spectra
        assert [m.index for m in matches] == [m.scan - 1 for m in found.matches]
    else:
        assert {report.rule for report in reports} == {rule}
    entries = references(row["id_file"], matches)
    agreeing = [
        m
        for m in entries
        if m.index is not None and abs(run.infos[m.index].precursor.mz - m.precursor_mz) <= 0.05
    ]
    # Queries that found no peptide are references in the table, and no matches here.
    empty = int(row["references"]) - len(entries)
    assert empty == 0 or row["id_file"].endswith("pep.xml")
    assert len(agreeing) + empty == int(row["precursor_mz_agrees_within_0.05"])


def test_without_its_native_ids_a_real_file_links_by_position(data, tmp_path):
    folder = data / "formats/pairs/sciex"
    text = (folder / "201208-378803-cm.pep.xml").read_text()
    (tmp_path / "ids").write_text(re.sub(r'spectrumNativeID="[^"]*"', "", text))
    with open_run(folder / "201208-378803.mzML") as run:
        (report,) = link(read_matches(tmp_path / "ids"), [run]).reports
    assert (report.rule, report.linked, report.agreeing) == ("1-based position", 843, 843)


@pytest.mark.parametrize(
    ("observed", "index", "rule"), [(A, 0, "scan number"), (B, 1, "1-based position")]
)
def test_the_precursor_tells_a_scan_number_from_a_position(linked, observed, index, rule):
    ids = pepxml((2, 2 * observed - 2.0146, hit("PEPTIDEK")))
    result = linked(ids, r1=block(A, scans=2) + block(B, scans=7))
    assert indices(result) == [index]
    assert f"by {rule}" in str(result.reports[0])


def test_unusable_spectra_still_count_as_positions(linked):
    run = block(A, charge="") + block(A, peaks="") + block(A)
    assert indices(linked(mztab(("PEPTIDEK", "null", "index=2", A)), r1=run)) == [2]


@pytest.mark.parametrize("second", [A, B])
def test_an_index_past_the_end_is_marked_and_shifts_nothing(linked, second):
    ids = mzid(("r1.mgf", "index=0", A), ("r1.mgf", "index=2", second))
    assert indices(linked(ids, r1=block(A) + block(second))) == [0, None]


def test_positions_that_all_count_from_one_are_recognised(linked):
    ids = mzid(*(("r1.mgf", f"index={n}", observed) for n, observed in enumerate((A, B, C), 1)))
    assert indices(linked(ids, r1=block(A) + block(B) + block(C))) == [0, 1, 2]


@pytest.mark.parametrize(
    "cited", ["c1, +MS2(464.7)", "c1,  MS2(464.7)", "c1%2C%20%2BMS2%28464.7%29", "C1, +ms2(464.7) "]
)
def test_a_title_that_was_changed_on_the_way_links(linked, cited):
    run = block(B, "c2, +MS2(600.3)") + block(A, "c1, +MS2(464.7)")
    assert indices(linked(mzid(("r1.mgf", "query=9", A, cited)), r1=run)) == [1]


def test_a_loose_title_links_only_if_it_is_unique(linked):
    run = block(A, "c1, +MS2(464.7)") + block(A, "c1,+ MS2(464.7)")
    titles = "c1, +MS2(464.7)", "c1,  MS2(464.7)"
    ids = mzid(*(("r1.mgf", f"query={n}", A, title) for n, title in enumerate(titles)))
    assert indices(linked(ids, r1=run)) == [0, None]


def test_real_titles_link_with_their_plus_signs_lost(data):
    with open_run(data / "formats/mgf/bruker_plus_in_title.mgf") as run:
        matches = [
            Match(
                "",
                None,
                None,
                "AK",
                precursor_mz=i.precursor.mz,
                reference=i.title.replace("+", " "),
            )
            for i in run.infos
        ]
        assert indices(link(matches, [run])) == list(range(len(run)))


def test_a_retention_time_appended_to_the_title_is_ignored(linked):
    ids = xtandem("a RTINSECONDS=12.5", number=77)
    assert indices(linked(ids, r1=block(A, "b") + block(A, "a"))) == [1]


def test_a_repeated_scan_number_goes_by_precursor_or_not_at_all(linked):
    run = block(B, scans=5) + block(A, scans=5) + block(C, scans=6) * 2
    assert indices(linked(f"scan,peptide,m/z\n5,PEPTIDEK,{A}\n6,AK,{C}\n", r1=run)) == [1, None]


def test_a_vendor_file_is_found_by_its_stem_and_a_missing_run_is_reported(linked):
    result = linked(mzid(("R1.raw", "index=0", A), ("r2.raw", "index=0", A)), r1=block(A))
    assert [(m.file, m.index) for m in result.matches] == [("r1.mgf", 0), ("r2.raw", None)]
    assert "r2.raw is not open" in str(result.reports[1])


@pytest.mark.parametrize("cited", [["r2.raw"], ["r10.raw"], ["one.raw", "other.raw"]])
def test_another_run_is_not_taken_for_the_open_one(linked, cited):
    ids = mzid(*((name, "index=0", A) for name in cited))
    assert set(indices(linked(ids, r1=block(A)))) == {None}


@pytest.mark.parametrize(("observed", "index"), [(A, 0), (B, None)])
def test_a_renamed_run_is_accepted_on_its_precursors(linked, observed, index):
    assert indices(linked(mzid(("sample.raw", "index=0", observed)), upload=block(A))) == [index]


def test_a_table_that_names_no_run_goes_to_the_one_that_fits(linked):
    table = "scan,peptide\n5,PEPTIDEK\n"
    (match,) = linked(table, r1=block(B, scans=5), r2=block(A, scans=5)).matches
    assert (match.file, match.charge, match.precursor_mz) == ("r2.mgf", 2, A)
    assert indices(linked(table, r1=block(A, scans=5), r2=block(A, scans=5))) == [None]
    assert indices(linked(table, r1=block(B, scans=5))) == [None]


def test_one_contradicting_precursor_among_good_ones_is_not_linked(linked):
    ids = mzid(*(("r1.mgf", f"index={n}", A) for n in range(6)))
    assert indices(linked(ids, r1=block(A) * 5 + block(B))) == [0, 1, 2, 3, 4, None]


def test_a_peptide_of_the_wrong_mass_is_linked_and_remarked_on(linked):
    table = "file,scan,peptide\nr1,1,PEPTIDEK\nr1,2,PEPTIDEWK\n"
    result = linked(table, r1=block(A, scans=1) + block(A, scans=2))
    assert indices(result) == [0, 1]
    assert "heavier than its precursor" in result.matches[1].problem


@pytest.mark.parametrize(
    "whole", ["ACDEK", "AC[Carbamidomethyl]DEK", "[TMT6plex]-AC[Carbamidomethyl]DEK[TMT6plex]"]
)
def test_the_spectrum_shows_a_fixed_modification_where_the_table_has_no_mass(linked, whole):
    result = linked("scan,peptide\n1,ACDEK\n", r1=block(mz(f"{whole}/2"), scans=1))
    assert [(m.index, m.peptide, m.problem) for m in result.matches] == [(0, whole, "")]


def test_a_survey_scan_never_gets_a_peptide(data):
    with open_run(data / "formats/pairs/maxquant/BSA_min_23.mzXML") as run:
        survey = next(info for info in run.infos if info.ms_level == 1)
        matches = [Match(run.name, None, scan, "DSFDIIK") for scan in (96, survey.scan)]
        assert indices(link(matches, [run])) == [95, None]


def test_an_unlinked_match_links_once_its_run_is_open():
    match = Match("r1.mgf", 1, None, "PEPTIDEK", precursor_mz=A, problem="doubtful")
    (waiting,) = link([match], []).matches
    assert waiting.index is None
    (placed,) = link([waiting], [run_from_text(block(B) + block(A), "r1.mgf")]).matches
    assert (placed.index, placed.problem) == (1, "doubtful")


def test_linking_can_be_cancelled():
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        link([Match("r", None, 1, "AK")], [], progress)


@given(
    st.lists(st.integers(1, 30), min_size=1, max_size=12, unique=True).map(sorted),
    st.sampled_from(["scan", 0, 1]),
    st.data(),
)
def test_whatever_the_numbering_each_match_finds_its_own_spectrum(scans, numbering, data):
    run = run_from_text("".join(block(400 + 10 * n, scans=s) for n, s in enumerate(scans)), "r.mgf")
    chosen = data.draw(st.lists(st.integers(0, len(scans) - 1), min_size=1, unique=True))
    numbers = [scans[n] if numbering == "scan" else n + numbering for n in chosen]
    matches = [
        Match("r", None, number, "AK", precursor_mz=400 + 10 * n)
        for n, number in zip(chosen, numbers, strict=True)
    ]
    assert indices(link(matches, [run])) == chosen


@pytest.mark.parametrize(
    ("precursors", "cited", "expected"),
    [
        ((464.7347, 464.7347), (2,), [None]),
        ((464.7347, 464.7347), (1, 2), [1, None]),
        ((464.7347, 464.7347, 464.7347, 600.0), (1, 2), [1, 2]),
        ((464.7347, 464.7347, 600.0, 464.7347), (1, 4), [1, None]),
    ],
)
def test_equal_precursors_are_no_reason_to_shift_stated_positions(precursors, cited, expected):
    run = run_from_text("".join(map(block, precursors)), "r1.mgf")
    matches = [
        Match("r1.mgf", None, None, "PEPTIDEK", precursor_mz=464.7347, reference=f"index={n}")
        for n in cited
    ]
    assert [match.index for match in link(matches, [run]).matches] == expected


def test_a_missing_scan_is_not_taken_for_a_position_if_all_precursors_are_equal():
    run = run_from_text(block(464.7347, scans="2") + block(464.7347, scans="7"), "r1.mgf")
    assert link([Match("r1.mgf", None, 1, "PEPTIDEK")], [run]).matches[0].index is None
