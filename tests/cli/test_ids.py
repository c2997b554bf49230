import csv

from spectraview.cli.main import main
from tests.identification_files import block


def table(text):
    return list(csv.DictReader(text.splitlines(), delimiter="\t"))


def test_matches_are_linked_and_the_rule_is_said(data, capsys):
    folder = data / "formats/pairs/maxquant"
    assert main(["ids", f"{folder}/msms.txt", "--spectra", f"{folder}/BSA_min_23.mzXML"]) == 0
    out, err = capsys.readouterr()
    pair = [(r["index"], r["slot"], r["peptide"]) for r in table(out) if r["scan"] == "96"]
    assert pair == [("95", "1", "DSFDIIK"), ("95", "2", "QLELEKQLEK")]
    assert "by scan number" in err
    assert "Carbamidomethyl" in err


def test_without_spectra_the_index_is_empty_and_repeats_can_be_merged(data, capsys):
    path = str(data / "formats/pairs/maxquant/mzTab.mzTab")
    for options, count in (([], 10), (["--merge-repeats"], 6)):
        assert main(["ids", path, *options]) == 0
        assert [row["index"] for row in table(capsys.readouterr().out)] == [""] * count


def test_its_own_outputs_read_back_to_the_same_table(data, tmp_path, capsys):
    path = str(data / "formats/tables/sage_decoys.tsv")
    main(["ids", path])
    expected = capsys.readouterr().out
    for name in ("out.tsv", "out.csv", "out.mzTab"):
        main(["ids", path, "-o", str(tmp_path / name)])
        main(["ids", str(tmp_path / name)])
        assert capsys.readouterr().out == expected
    assert (tmp_path / "out.mzTab").read_text().startswith("MTD")


def test_an_mgf_with_seq_lines_is_an_identification_file(tmp_path, capsys):
    (tmp_path / "a.mgf").write_text(block(300) + block("464.7347\nSEQ=PEPTIDEK"))
    assert main(["ids", str(tmp_path / "a.mgf")]) == 0
    assert [(r["index"], r["peptide"]) for r in table(capsys.readouterr().out)] == [
        ("1", "PEPTIDEK")
    ]


def test_another_kind_of_file_gets_one_line_and_no_output(tmp_path, capsys):
    (tmp_path / "a.mgf").write_text(block(300))
    assert main(["ids", str(tmp_path / "a.mgf"), "-o", str(tmp_path / "out")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "a.mgf: is not an identification file" in line
    assert not (tmp_path / "out").exists()


def test_a_run_that_is_named_twice_is_one_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "r.mgf").write_text(block(464.7347, scans="7"))
    (tmp_path / "ids.csv").write_text("scan,peptide\n7,PEPTIDEK\n")
    assert main(["ids", "ids.csv", "--spectra", "r.mgf", "./r.mgf"]) == 0
    assert "r.mgf\t0\t7" in capsys.readouterr().out
