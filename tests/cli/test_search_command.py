import csv
import shutil

import pytest

from spectraview.cli.main import main
from spectraview.formats.example import example_files

RUN, FASTA = example_files()


@pytest.fixture
def run(capsys):
    def call(*words):
        status = main(list(map(str, words)))
        out, err = capsys.readouterr()
        return status, list(csv.DictReader(out.splitlines(), delimiter="\t")), err

    return call


def peptides(rows, scan):
    return {row["peptide"] for row in rows if row["scan"] == str(scan) and row["rank"] == "1"}


def test_the_real_pair_is_found_with_no_setting(run, data):
    hek = data / "runs/human/hek293_a.mzML"
    status, rows, _ = run("search", hek, "--fasta", data / "fasta/human.fasta.gz")
    assert status == 0
    assert peptides(rows, 193) == {"KADVEEEFLALR", "KISLEDIQAFEK"}


def test_an_ion_trap_run_yields_albumin_with_no_setting(run, data):
    _, rows, err = run("search", data / "runs/bsa_cid.mzML", "--fasta", data / "fasta/ecoli.fasta")
    good = [row for row in rows if float(row["q_value"]) <= 0.05 and row["decoy"] == "false"]
    assert len({row["peptide"] for row in good if "ALBU_BOVIN" in row["proteins"]}) >= 15
    assert "0.5 Da" in err


def test_the_example_gives_its_seven_pairs_unless_single(run):
    _, rows, _ = run("search", RUN, "--fasta", FASTA)
    assert sum(row["slot"] == "2" for row in rows) == 7
    assert peptides(rows, 4) == {"GLILVGGYGTR", "GPPGVFEFEK"}
    assert {row["slot"] for row in run("search", RUN, "--fasta", FASTA, "--single")[1]} == {"1"}


def test_a_variable_modification_can_be_asked_for(run):
    _, rows, _ = run("search", RUN, "--fasta", FASTA, "--var-mod", "Phospho@STY")
    assert peptides(rows, 64) == {"EAGS[Phospho]PVLDTYAK"}


def test_mztab_and_percolator_files_are_written_beside_the_table(run, tmp_path):
    mztab, pin = tmp_path / "out.mzTab", tmp_path / "out.pin"
    run("search", RUN, "--fasta", FASTA, "--mztab", mztab, "--pin", pin)
    for path in (mztab, pin):
        assert "GPPGVFEFEK" in peptides(run("ids", path, "--spectra", RUN)[1], 4)


def test_a_bad_file_among_good_ones_gives_the_table_and_status_2(run):
    status, rows, err = run("search", "missing.mzML", RUN, "--fasta", FASTA)
    assert (status, bool(rows)) == (2, True)
    assert err.splitlines()[-1].startswith("spectraview: missing.mzML")


def test_an_input_is_never_overwritten(run, tmp_path):
    fasta = shutil.copy(FASTA, tmp_path)
    assert run("search", RUN, "--fasta", fasta, "-o", fasta)[0] == 2
    assert (tmp_path / FASTA.name).read_bytes() == FASTA.read_bytes()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["search", RUN], "--fasta"),
        (["search", RUN, "--fasta", "missing.fasta"], "missing.fasta"),
        (["search", RUN, "--fasta", FASTA, "--fragment-tol", "20"], "not a tolerance"),
        (["search", RUN, "--fasta", FASTA, "--var-mod", "Nonsense@M"], "not in Unimod"),
        (["search", RUN, "--fasta", FASTA, "--min-length", "50"], "length"),
        (["denovo", RUN, "--method", "graph", "--pairs"], "one peptide"),
        (["denovo", RUN, "--scan", "999", "--method", "graph"], "no such scan"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, words, cause):
    status, rows, err = run(*words)
    assert (status, rows, len(err.splitlines())) == (2, [], 1)
    assert cause in err


@pytest.mark.parametrize("method", ["learned", "sandwich"])
def test_denovo_reads_a_simulated_peptide(run, method):
    _, rows, _ = run("denovo", RUN, "--scan", 52, "--method", method, "--top", 3)
    assert [row["rank"] for row in rows] == ["1", "2", "3"]
    assert rows[0]["peptide"].endswith("FAEDLGR")


def test_denovo_reads_a_simulated_pair(run):
    _, rows, _ = run("denovo", RUN, "--scan", 22, "--pairs")
    assert peptides(rows, 22) == {"GYSTGYTGHTR", "DAGTLAGLNVLR"}
