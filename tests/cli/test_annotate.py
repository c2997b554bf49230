import csv

import pytest
from lxml import etree
from pypdf import PdfReader

from spectraview.cli.main import main

PAIR = "KADVEEEFLALR/3+KISLEDIQAFEK/3"
BLOCK = "BEGIN IONS\nSCANS={}\nPEPMASS=464.7347\nCHARGE=2+\n147.1128 10\n{} 20\nEND IONS\n"


@pytest.fixture
def mgf(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.mgf").write_text(BLOCK.format(5, 227.1026) + BLOCK.format(9, 391.1823))
    return tmp_path / "a.mgf"


def annotate(line):
    return main(["annotate", "a.mgf", *line.split()])


def svg_text(path="a.svg"):
    return "".join("".join(etree.parse(path).getroot().itertext()).split())


def test_with_no_output_named_the_table_is_printed_and_the_tolerance_said(mgf, capsys):
    assert annotate("--scan 5 --peptide PEPTIDEK --fragment-tol 10ppm") == 0
    out, err = capsys.readouterr()
    assert [row["ion"] for row in csv.DictReader(out.splitlines(), delimiter="\t")] == ["y1", "b2"]
    assert "fragment tolerance 10 ppm" in err


def test_a_real_pair_gives_a_pdf_a_table_and_its_alpha(data, tmp_path, capsys):
    run, pdf, table = data / "runs/human/hek293_a.mzML", tmp_path / "a.pdf", tmp_path / "a.tsv"
    options = ["--scan", "193", "--peptide", PAIR, "-o", str(pdf), "--table", str(table)]
    assert main(["annotate", str(run), *options]) == 0
    out, err = capsys.readouterr()
    assert out == "" and "20 ppm" in err and "alpha" in err and "warning" not in err
    text = "".join(PdfReader(pdf).pages[0].extract_text().split())
    assert all(part in text for part in ("KADVEEEFLALR", "KISLEDIQAFEK", "cosine"))
    rows = csv.DictReader(table.read_text().splitlines(), delimiter="\t")
    assert {r["slot"] for r in rows if r["mz"].startswith("129.102") and r["shared"] == "true"} == {
        "1",
        "2",
    }


def test_figure_options_reach_the_figure(mgf):
    style = (
        "--size 4x3in --title {protein}! --protein ALBU --labels mz --hide errors --range 200-300"
    )
    assert annotate(f"--index 0 --peptide PEPTIDEK -o a.svg {style}") == 0
    assert etree.parse("a.svg").getroot().get("width") == "101.6mm"
    text = svg_text()
    assert "ALBU!" in text and "227.1026" in text and "147.11" not in text and "Error" not in text


@pytest.mark.parametrize(
    ("option", "caption"), [("--mirror", "Predicted"), ("--mirror-scan 9", "Scan9")]
)
def test_a_mirror_plot_has_its_caption_and_angle(mgf, option, caption):
    assert annotate(f"--scan 5 --peptide PEPTIDEK -o a.svg {option}") == 0
    assert caption in svg_text() and "spectralangle" in svg_text()


def test_the_residual_lacks_the_peaks_of_the_peptide_taken_out(mgf, capsys):
    assert annotate("--scan 5 --peptide PEPTIDEK+SAMPLEK --residual 1 -o a.svg --table -") == 0
    assert [row.split()[0] for row in capsys.readouterr().out.splitlines()] == ["mz", "147.112800"]
    assert "WithoutPEPTIDEK" in svg_text()


def test_a_peptide_of_the_wrong_mass_gets_a_warning(mgf, capsys):
    assert annotate("--scan 5 --peptide ELVISK/2") == 0
    assert "far from the precursor's" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--scan 6 --peptide PEPTIDEK", "a.mgf, scan 6: no such scan"),
        ("--index 2 --peptide PEPTIDEK", "a.mgf, index 2: no such spectrum"),
        ("--peptide PEPTIDEK", "give either a scan or an index"),
        ("--scan 5", "give --peptide"),
        ("--scan 5 --peptide PEP[Nothing", "character 4"),
        ("--scan 5 --peptide PEPTIDEK -o a.jpg", "a.jpg: a figure's name must end in"),
        ("--scan 5 --peptide PEPTIDEK -o no/a.svg", "folder does not exist"),
        ("--scan 5 --peptide PEPTIDEK -o a.svg --table no/a.tsv", "folder does not exist"),
        ("--scan 5 --peptide PEPTIDEK --table a.mgf", "also uses it"),
        ("--scan 5 --peptide PEPTIDEK -o a.svg --size 5x5", "width in mm is from 50"),
        ("--scan 5 --peptide PEPTIDEK -o a.svg --range 9-1", "not an m/z range"),
        ("--scan 5 --peptide PEPTIDEK --residual 2", "needs 2 peptides"),
        ("--scan 5 --peptide PEPTIDEK --mirror", "give -o"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(mgf, capsys, line, cause):
    assert annotate(line) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message
    assert list(mgf.parent.iterdir()) == [mgf]


@pytest.mark.parametrize("command", ["annotate", "inspect"])
def test_a_peak_that_was_left_out_is_reported(mgf, capsys, command):
    mgf.write_text(BLOCK.format(5, "nan"))
    assert main([command, "a.mgf", "--scan", "5", "--peptide", "PEPTIDEK"]) == 0
    assert "warning: a.mgf, scan 5: left out 1 of its peaks" in capsys.readouterr().err


def test_the_figure_gives_the_ion_mobility(mgf):
    mgf.write_text(BLOCK.format("5\nION_MOBILITY=0.95", 227.1026))
    assert annotate("--scan 5 --peptide PEPTIDEK -o a.svg") == 0
    assert "ionmobility0.95" in svg_text()
