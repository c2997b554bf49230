import pytest

from spectraview.formats.identifications import read_matches
from spectraview.formats.pin_writer import write_pin
from spectraview.model.match import Match

PAIR = [
    Match("my run.mzML", 4, 7, "[Acetyl]-AM[Oxidation]K", charge=2, precursor_mz=204.1016,
          score=9.5, proteins=("a", "b"), extra={"lead": 2.0}),
    Match("my run.mzML", 4, 7, "PEPTIDEK", slot=2, charge=2, precursor_mz=464.7347, score=-1.0,
          decoy=True, proteins=("DECOY_c",)),
]  # fmt: skip


def written(matches, tmp_path):
    write_pin(matches, tmp_path / "out.pin", ["lead"])
    return [line.split("\t") for line in (tmp_path / "out.pin").read_text().splitlines()]


def test_the_columns_are_percolators(tmp_path):
    header, first, second = written(PAIR, tmp_path)
    assert header[:5] == ["SpecId", "Label", "ScanNr", "ExpMass", "CalcMass"]
    assert header[5:] == ["score", "slot", "lead", "Peptide", "Proteins"]
    assert first[:3] == ["my_run_7_2_1", "1", "7"]
    assert first[5:] == ["9.5", "1", "2", "-.n[42.0106]AM[15.9949]K.-", "a", "b"]
    assert second[1] == "-1"


def test_the_peptides_of_a_mixture_have_their_own_ids_and_masses(tmp_path):
    _, first, second = written(PAIR, tmp_path)
    assert first[0] != second[0]
    assert [float(first[3]), float(second[3])] == pytest.approx([406.1886, 927.4549], abs=1e-3)


def test_several_runs_are_told_apart(tmp_path):
    header, _, other = written([PAIR[0], Match("b.mgf", 0, None, "PEPTIDEK")], tmp_path)
    assert (header[3], other[2], other[3]) == ("filename", "1", "b.mgf")


def test_our_own_reader_reads_it_back(tmp_path):
    written(PAIR, tmp_path)
    matches = read_matches(tmp_path / "out.pin").matches
    assert [(m.scan, m.charge, m.decoy) for m in matches] == [(7, 2, False), (7, 2, True)]
    assert matches[1].peptide == "PEPTIDEK"
