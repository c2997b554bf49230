import gzip
import sqlite3
from contextlib import closing

import pytest

from spectraview.errors import InputError
from spectraview.formats.detect import file_kind
from tests.spectrum_files import EVERY_FORMAT, saved


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        *((text, "spectra") for text in EVERY_FORMAT.values()),
        (">P1 a protein\nPEPTIDEK\n", "fasta"),
        ("scan,charge,peptide\n17,2,PEPTIDEK\n", "identifications"),
        ("Name: PEPTIDEK/2\nMW: 929.5\nNum peaks: 2\n147.1 10\n227.1 20\n", "library"),
    ],
)
def test_the_kind_comes_from_the_content(tmp_path, text, kind):
    assert file_kind(saved(tmp_path, gzip.compress(text.encode("utf-16")), "misnamed.mgf")) == kind


def test_sqlite_is_a_review_unless_an_instrument_wrote_it(tmp_path):
    with closing(sqlite3.connect(tmp_path / "a")) as database:
        database.execute("create table t (x)")
    assert file_kind(tmp_path / "a") == "review"
    with pytest.raises(InputError, match="Bruker"):
        file_kind((tmp_path / "a").rename(tmp_path / "analysis.tdf"))


@pytest.mark.parametrize(("text", "cause"), [("", "is empty"), ("a letter", "known format")])
def test_anything_else_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        file_kind(saved(tmp_path, text))


def test_real_samples_are_told_apart(data):
    folders = {
        "spectra": ["mgf", "ms2", "mzml", "mzxml"],
        "identifications": ["mzid", "mztab", "pepxml", "percolator", "tables", "xtandem"],
        "library": ["libraries"],
    }
    for kind, names in folders.items():
        paths = [path for name in names for path in (data / "formats" / name).iterdir()]
        assert {file_kind(path) for path in paths} == {kind}
