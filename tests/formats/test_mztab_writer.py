from dataclasses import replace

import pytest

from spectraview.chem.modifications import ModRule
from spectraview.chem.proforma import parse_peptide
from spectraview.formats.identifications import merge_repeats, read_matches
from spectraview.formats.linking import link
from spectraview.formats.mztab_writer import write_mztab
from spectraview.formats.runs import open_run
from spectraview.model.match import Match

MATCHES = [
    Match(
        "r 1.mgf",
        4,
        9,
        "[Acetyl]-AC[Carbamidomethyl]K[+1.5]",
        1,
        1,
        2,
        211.35,
        7.5,
        0.01,
        False,
        ("a", "b"),
        0.3,
        0.9,
        extra={"verdict": "accepted", "note": "=1+1 <b>", "error_ppm": -1.5},
    ),
    Match("r 1.mgf", 4, 9, "SNK-[Amidated]", 2, 1, 1, 347.2, -2.0, decoy=True),
    Match("r2.mzML", None, 3, "P?K", reference="a title", problem="cannot be read: it is odd"),
    Match("r2.mzML", 7, 8, "C[Xlink:Disulfide#XL1]K//AC[#XL1]R", charge=2),
]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "out.mztab"


def test_matches_round_trip(path):
    write_mztab(MATCHES, path)
    assert read_matches(path).matches == MATCHES


def test_pyteomics_reads_it(path):
    from pyteomics.mztab import MzTab

    write_mztab(MATCHES, path, fixed_mods=[ModRule.parse("Carbamidomethyl@C")])
    file = MzTab(str(path), table_format="dict")
    first, repeated, second, *_ = file.spectrum_match_table["rows"]
    assert (file.version, file.mode, file.type) == ("1.0.0", "Summary", "Identification")
    assert file.metadata["fixed_mod[1]-site"] == "C"
    assert first["modifications"] == "0-UNIMOD:1,2-UNIMOD:4,3-CHEMMOD:+1.5"
    assert (first["spectra_ref"], first["opt_global_verdict"]) == ("ms_run[1]:index=4", "accepted")
    assert (repeated["PSM_ID"], repeated["accession"]) == (first["PSM_ID"], "b")
    assert second["modifications"] == "4-UNIMOD:2"


def test_no_cell_is_empty_or_breaks_its_row(path):
    write_mztab([replace(MATCHES[0], extra={"my note": "a\tb\nc", "slot": 3.0, "blank": ""})], path)
    header, *rows = [line.split("\t") for line in path.read_text().splitlines() if line[:2] == "PS"]
    assert header[-3:] == ["opt_global_my_note", "opt_global__slot", "opt_global_blank"]
    assert all(len(row) == len(header) and all(row) for row in rows)


def test_no_matches_still_make_a_file_with_the_required_metadata(path):
    write_mztab([], path)
    required = ("description", "ms_run[1]-location", "fixed_mod[1]", "variable_mod[1]")
    assert all(f"MTD\t{name}\t" in path.read_text() for name in required)
    assert read_matches(path).matches == []


def test_the_standard_columns_alone_give_the_same_peptides_on_the_same_spectra(data, path):
    folder = data / "formats/pairs/yeast"
    with open_run(folder / "searchgui_smallCalibratible_Yeast.mzML") as run:
        matches = link(read_matches(folder / "SmallCalibratible_Yeast.mzID"), [run]).matches
        write_mztab(matches, path, runs=[run])
        lines = path.read_text().splitlines()
        path.write_text("\n".join("\t".join(line.split("\t")[:19]) for line in lines))
        again, (report,) = link(merge_repeats(read_matches(path).matches), [run])
    assert report.rule == "native id"
    assert [(m.index, m.proteins) for m in again] == [(m.index, m.proteins) for m in matches]
    for before, after in zip(matches, again, strict=True):
        assert parse_peptide(after.peptide) == parse_peptide(before.peptide)
