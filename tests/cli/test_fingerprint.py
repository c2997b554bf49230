import csv

import pytest

import spectraview
from spectraview.chem.proforma import parse_peptide
from spectraview.cli.main import main

PEPTIDES = ("AVSDMIGTFEYK", "SEPLVDFR", "WHTYMAEK")


@pytest.fixture
def files(tmp_path):
    (tmp_path / "p.fasta").write_text(f">one\nGGGGGGK\n>two the second\n{''.join(PEPTIDES)}\n")
    (tmp_path / "m.txt").write_text("".join(f"{parse_peptide(p).mz:.4f}\n" for p in PEPTIDES))
    return [str(tmp_path / "m.txt"), "--fasta", str(tmp_path / "p.fasta")]


def rows(text):
    return list(csv.DictReader(text.splitlines(), delimiter="\t"))


def test_a_plain_list_gives_its_protein_and_matches(files, tmp_path, capsys):
    assert main(["fingerprint", *files, "--matches", str(tmp_path / "matches.tsv")]) == 0
    (row,) = rows(capsys.readouterr().out)
    assert (row["rank"], row["protein"], row["coverage"]) == ("1", "two", "1.0")
    assert tuple(r["sequence"] for r in rows((tmp_path / "matches.tsv").read_text())) == PEPTIDES


def test_python_gives_the_same_rows(files):
    (row,) = spectraview.fingerprint(files[0], files[2])
    assert (row["protein"], row["significant"], row["matches"]) == ("two", True, 3)


def test_the_output_may_not_replace_the_list(files, capsys):
    assert main(["fingerprint", *files, "-o", files[0]]) == 2


def test_the_enzyme_matters(files, capsys):
    assert main(["fingerprint", *files, "--enzyme", "asp-n"]) == 0
    assert rows(capsys.readouterr().out) == []


def test_a_list_of_matrix_ions_is_refused_with_its_file(files, tmp_path, capsys):
    (tmp_path / "m.txt").write_text("190.05\n379.09\n")
    assert main(["fingerprint", *files]) == 2
    assert "m.txt: there is no mass of 500 Da or more" in capsys.readouterr().err


def test_bsa_comes_first(data, capsys):
    peaks, fasta = data / "special/bsa_fingerprint.mgf", data / "fasta/ecoli.fasta"
    assert main(["fingerprint", str(peaks), "--fasta", str(fasta)]) == 0
    first = rows(capsys.readouterr().out)[0]
    assert (first["protein"], first["significant"]) == ("sp|ALBU_BOVIN|", "true")
