"""Tables as people make and save them."""

import gzip
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.errors import InputError
from spectraview.formats.identifications import read_matches
from spectraview.formats.results_table import write_results
from spectraview.model.match import Match
from tests.identification_files import hit, mzid, mztab, pepxml, xtandem

CLEAN = "file,scan,peptide,charge,score\nrün,1234,AM[+15.995]K,2,1.5\nrün,8,PEPTIDEK,3,-2\n"
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace("1.5", "1,5"),
    "title and blank rows": "Scan and peptide list\n\n,,,,\n" + CLEAN.replace("\nr", "\n\n,,,,\nr"),
    "other names": CLEAN.replace("file,scan,peptide,charge", "Raw File,Scan #,SEQUENCE,z"),
    "quoted and padded": CLEAN.replace(",", " , ").replace("rün ", '"rün"'),
    "typed with spaces": CLEAN.replace(",", "   "),
    "spreadsheet numbers": CLEAN.replace("1234", '"1,234"')
    .replace(",8,", ",8.0,")
    .replace(",3,", ",3+,"),
    "joined": CLEAN.replace("\nrün,8", "\nfile,scan,peptide,charge,score\nrün,8"),
    "gzip": gzip.compress(CLEAN.encode()),
}


def test_a_plain_table(read):
    rows = [(m.file, m.scan, m.peptide, m.charge, m.score) for m in read(CLEAN).matches]
    assert rows == [("rün", 1234, "AM[Oxidation]K", 2, 1.5), ("rün", 8, "PEPTIDEK", 3, -2)]


@pytest.mark.parametrize("form", SAVED)
def test_however_it_was_saved_it_reads_the_same(read, form):
    found = read(SAVED[form])
    assert found.matches == read(CLEAN).matches
    assert not found.problems


def test_a_pair_in_one_cell_gives_two_slots(read):
    matches = read("scan,peptide\n5,AMK/2+SNK/3\n").matches
    assert [(m.slot, m.peptide, m.charge) for m in matches] == [(1, "AMK", 2), (2, "SNK", 3)]


def test_a_line_break_in_a_cell_and_a_stray_quotation_mark_lose_no_row(read):
    found = read('scan,peptide,remark\n1,AMK,"two\nlines"\n2,SNK,"open\n3,TNK,\n4,GNK,shut"\n')
    assert [match.scan for match in found.matches] == [1, 2, 3, 4]


def test_faulty_cells_are_reported_with_their_line(read):
    found = read("scan,peptide,score\n1,AMK,high\n2,,3\n3,SNK,4\n")
    assert [(m.scan, m.score) for m in found.matches] == [(1, None), (3, 4)]
    assert [problem.place for problem in found.problems] == ["line 2", "line 3"]
    assert "'high' in the column 'score'" in str(found.problems[0])


@pytest.mark.parametrize(("name", "value"), [("E-value", 3), ("PEP", 3), ("XCorr", 0.001)])
def test_scores_are_higher_is_better(read, name, value):
    assert read(f"scan,peptide,{name}\n1,AMK,0.001\n").matches[0].score == pytest.approx(value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("scan,score\n1,2\n", "a peptide column"),
        ("<a/>", "pepXML"),
        ("Each scan has one peptide\nor two, as it may be\n", "not an identification"),
        ("| scan | peptide |\n| 1 | its sequence |\n", "not an identification"),
    ],
)
def test_another_kind_of_file_is_refused_with_the_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize("delimiter", "\t,")
def test_our_own_table_round_trips(tmp_path, delimiter):
    extra = {"note": '=1+1, "so"', "code": "007", "error_ppm": -1.25}
    matches = [
        Match(
            "=r.mgf", 4, 9, "AC[+57.0215]K", 2, 3, 2, 189.6, -1.5, 0.01, True, ("a", "b"), 0.3, 0.9
        ),
        Match(
            "r.mgf", None, None, "C[Xlink:Disulfide#XL1]K//AC[#XL1]R", reference="-t", extra=extra
        ),
        Match("r.mgf", 0, 1, "+?K", problem="cannot be read: it is odd"),
    ]
    write_results(matches, tmp_path / "t", delimiter)
    assert read_matches(tmp_path / "t").matches == matches


VALID = [
    CLEAN,
    mzid(("r", "index=0", 464.7, "a")),
    pepxml((1, 927.4, hit("AMK", '<modification_info mod_nterm_mass="43"/>'))),
    mztab(("AMK", "2-UNIMOD:35", "scan=1", 183.1)),
    xtandem("a", changes='<aa at="12" modified="1"/>'),
    "SpecId\tLabel\tScanNr\tExpMass\tz=2\tPeptide\tProteins\nr_1_2_1\t1\t1\t500\t1\tK.AMK.A\tP\n",
    "file\tindex\tscan\tslot\trank\tpeptide\nr\t0\t1\t1\t1\tAM[+16]K\n",
]
DAMAGE = st.sampled_from(
    ["", "0", "-1", "1e999", "nan", "9" * 30, '"', "\t", "\n", "[", "X", "\0", "²"]
)


@pytest.mark.parametrize("valid", VALID, ids=range(len(VALID)))
@given(edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 6), DAMAGE), max_size=4))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path_factory, valid, edits):
    for share, length, text in edits:
        at = int(share * len(valid))
        valid = valid[:at] + text + valid[at + length :]
    path = tmp_path_factory.getbasetemp() / "damaged.ids"
    path.write_bytes(valid.encode())
    with suppress(InputError):
        assert all(m.slot >= 1 and m.rank >= 1 for m in read_matches(path).matches)


@pytest.mark.parametrize("gap", ["\t", " "])
def test_the_row_names_that_r_writes_do_not_shift_the_columns(read, gap):
    (match,) = read('"scan" "peptide"\n"1" 7 "AMK"\n'.replace(" ", gap)).matches
    assert (match.scan, match.peptide) == (7, "AMK")


def test_a_row_that_decimal_commas_made_too_long_is_reported(read):
    (problem,) = read("peptide,score,scan\nAMK,1,5,7\n").problems
    assert "line 2: has more cells" in str(problem)


@pytest.mark.parametrize(
    "cell", ["XXX_A(pre=K,post=R);XXX_B(pre=-,post=R)", "['XXX_A', 'XXX_B']", "XXX_A, XXX_B"]
)
def test_what_surrounds_protein_names_hides_no_decoy(read, cell):
    (match,) = read(f"scan\tpeptide\tprotein\n1\tAMK\t{cell}\n").matches
    assert (match.proteins, match.decoy) == (("XXX_A", "XXX_B"), True)


def test_mascots_column_of_modifications_is_not_overlooked(read):
    found = read("pep_seq,pep_var_mod,pep_scan_title\nAMK,Oxidation (M),a\nMMK,Oxidation (M),b\n")
    assert [match.peptide for match in found.matches] == ["AM[Oxidation]K", "MMK[?]"]
