import csv
import gzip

import pytest

from spectraview.errors import InputError
from spectraview.formats.output import text_output
from spectraview.formats.results_table import write_results
from spectraview.model.match import Match


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "out.tsv"
    path.write_text("old")
    with pytest.raises(RuntimeError), text_output(path) as stream:
        stream.write("half")
        raise RuntimeError
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("out.tsv", "old")]


def test_a_missing_folder_is_named_as_the_cause(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        write_results([], tmp_path / "nowhere" / "out.tsv")


def test_unknown_values_are_empty_and_text_is_never_a_formula(tmp_path):
    match = Match("a.mgf", None, 3, "PEPK", score=-1.5, proteins=("=1+1", "B"), extra={"n": 2.0})
    write_results([match], tmp_path / "out.tsv")
    (row,) = csv.DictReader((tmp_path / "out.tsv").read_text().splitlines(), delimiter="\t")
    found = [row[name] for name in ("index", "score", "decoy", "proteins", "n")]
    assert found == ["", "-1.5", "false", "'=1+1;B", "2"]


def test_a_name_that_ends_in_gz_is_gzipped(tmp_path):
    with text_output(tmp_path / "a.tsv.gz") as stream:
        stream.write("é\n")
    assert gzip.decompress((tmp_path / "a.tsv.gz").read_bytes()).decode() == "é\n"


def test_a_file_name_that_is_not_unicode_can_be_written_in_a_table(tmp_path):
    with text_output(tmp_path / "a.tsv") as stream:
        stream.write("caf\udce9.mgf")
    assert (tmp_path / "a.tsv").read_text() == "caf?.mgf"
