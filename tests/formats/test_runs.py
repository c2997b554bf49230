import csv
import gzip
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spectraview.errors import Cancelled, InputError
from spectraview.formats import unpack
from spectraview.formats.runs import open_run, readable_spectra, run_from_text, start_run
from spectraview.formats.spectra import file_run
from spectraview.formats.summary import summarise
from spectraview.progress import Progress
from tests.spectrum_files import (
    DTA,
    EVERY_FORMAT,
    INTENSITY,
    MGF,
    MS2,
    MZ,
    mzml,
    opened,
    peaks,
    saved,
    spectrum,
)

SAVED_AS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows line ends": lambda text: text.replace("\n", "\r\n").encode(),
    "old mac line ends": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "blank lines first": lambda text: f"\n\n{text}".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip of utf-16": lambda text: gzip.compress(text.encode("utf-16")),
}
THREE_SPECTRA = {
    "run.mzML": mzml(spectrum(1), spectrum(2), spectrum(3)),
    "run.mgf": MGF * 3,
    "run.ms2": MS2 * 3,
    "run.dta": f"{DTA}\n" * 3,
}


def test_every_sample_has_the_counts_of_an_independent_reader(data):
    with open(data / "formats" / "expected_spectra.tsv", newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert rows
    for row in rows:
        counts = {name: int(row[name]) for name in ("spectra", "msn", "peaks")}
        for check in (True, False):
            summary = summarise(open_run(data / "formats" / row["file"]), check)
            assert {name: summary[name] for name in counts} == counts, row["file"]
            assert summary["problems"] == []


def test_real_mzml_agrees_with_pyteomics(data):
    from psims.controlled_vocabulary.controlled_vocabulary import OBOCache
    from pyteomics.mzml import MzML

    path = data / "formats" / "mzml" / "profile_three_scans.mzML"
    bundled = OBOCache(enabled=False, use_remote=False)
    vocabulary = bundled.load("http://purl.obolibrary.org/obo/ms/psi-ms.obo")
    with MzML(str(path), use_index=False, cv=vocabulary) as reader:
        for ours, theirs in zip(open_run(path), reader, strict=True):
            minutes = theirs["scanList"]["scan"][0]["scan start time"]
            assert ours.info.retention_time == pytest.approx(60 * minutes)
            assert (ours.info.native_id, ours.info.ms_level) == (theirs["id"], theirs["ms level"])
            np.testing.assert_array_equal(ours.mz, theirs["m/z array"])
            np.testing.assert_array_equal(ours.intensity, theirs["intensity array"])


@pytest.mark.parametrize("way", SAVED_AS)
@pytest.mark.parametrize("name", EVERY_FORMAT)
def test_every_format_reads_the_same_however_it_was_saved(tmp_path, name, way):
    clean = opened(tmp_path, EVERY_FORMAT[name], name).infos
    run = opened(tmp_path, SAVED_AS[way](EVERY_FORMAT[name]), name)
    assert (run.infos, run.problems) == (clean, [])
    assert peaks(run[0]) == (MZ, INTENSITY)


def test_a_windows_code_page_is_understood(tmp_path):
    assert (
        opened(tmp_path, MGF.replace("=a", "=5 µg – é").encode("cp1252")).infos[0].title
        == "5 µg – é"
    )


def test_content_outranks_the_name(tmp_path):
    assert opened(tmp_path, MGF, "run.raw").format == "MGF"
    assert opened(tmp_path, MS2, "run.mzML.gz").format == "MS2"


@pytest.mark.parametrize("name", THREE_SPECTRA)
def test_where_a_read_ends_makes_no_difference(monkeypatch, name):
    expected = run_from_text(THREE_SPECTRA[name], name).infos
    for size in range(1, 90):
        monkeypatch.setattr(file_run, "CHUNK_BYTES", size)
        run = run_from_text(THREE_SPECTRA[name], name)
        assert (run.infos, run.problems) == (expected, []), size
        assert [peaks(spectrum) for spectrum in run] == [(MZ, INTENSITY)] * 3


@pytest.mark.parametrize(("name", "end"), [("run.mzML", "</spectrum>"), ("run.mgf", "END IONS")])
def test_a_truncated_file_gives_its_whole_spectra_and_says_so(tmp_path, name, end):
    text = THREE_SPECTRA[name]
    for length in range(text.index(end) + len(end), text.rindex(end) + len(end), 7):
        run = opened(tmp_path, text[:length], name)
        assert [len(spectrum) for spectrum in run] == [2] * text[:length].count(end)
        if not text[:length].rstrip().endswith("END IONS"):
            assert "cut short" in run.problems[0].cause, length


def test_a_truncated_gzip_file_gives_its_whole_spectra_and_says_so(tmp_path):
    text = "".join(MGF.replace("=a", f"={n * 7919}") for n in range(300))
    packed = gzip.compress(text.encode())
    run = opened(tmp_path, packed[: len(packed) // 2])
    assert 50 < len(run) < 300
    assert peaks(run[len(run) - 1]) == (MZ, INTENSITY)
    assert "cut short" in run.problems[0].cause


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b" \n\n", "is empty"),
        (gzip.compress(b""), "is empty"),
        (b"\x1f\x8b noise", "gzip file is"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a text file"),
        (b"PK\x03\x04\x14\x00\x00\x00\x08\x00abc", "zip archive"),
        (b"Dear colleague,\nthe spectra follow.\n", "holds no spectra"),
        (b"<html><body>404</body></html>", "holds no spectra"),
        (b">P1\nPEPTIDEK\n", "protein sequences"),
        (b"<MzIdentML/>", "identifications"),
        (b"BEGIN IONS and more\n", "holds no spectrum"),
        (mzml(spectrum())[:200].encode(), "cut short"),
        (b'<!DOCTYPE mzML [<!ENTITY a "b">]><mzML>&a;</mzML>', "entities"),
    ],
)
def test_an_empty_or_wrong_file_is_refused_by_name(tmp_path, content, cause):
    with pytest.raises(InputError, match=rf"run\.dat.*{cause}"):
        opened(tmp_path, content)


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        open_run(tmp_path / "absent.raw")
    with pytest.raises(InputError, match="is a folder"):
        open_run(tmp_path)


@pytest.mark.parametrize(
    ("name", "content", "maker"),
    [
        ("a.bin", b"\x01\xa1" + "Finnigan".encode("utf-16-le") + bytes(99), "ThermoRawFileParser"),
        ("a.RAW", b"unknown", "Thermo"),
        ("a.wiff", b"\xd0\xcf\x11\xe0" + bytes(99), "Sciex"),
        ("a.d/analysis.tdf", b"", "Bruker"),
        ("a.raw/_FUNC001.DAT", b"", "Waters"),
    ],
)
def test_vendor_data_gets_directions(tmp_path, name, content, maker):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    saved(tmp_path, content, name)
    with pytest.raises(InputError, match=f"{maker}.*msconvert"):
        open_run(tmp_path / name.split("/")[0])


def test_a_gzip_bomb_is_refused_before_much_of_it_is_parsed(tmp_path):
    member = gzip.compress(b"BEGIN IONS\n" + b" " * 2**20 + b"\nEND IONS\n")
    path = saved(tmp_path, member * (4 * unpack.ANY_RATIO_BYTES >> 20))
    listed = []
    with pytest.raises(InputError, match="200 times its size"), start_run(path) as run:
        listed = run.infos  # from Python 3.12, gzip reads ahead, which hides the ratio for a moment
        run.list_spectra()
    assert len(listed) < 10


def test_a_small_file_may_be_packed_however_tightly(tmp_path):
    assert len(opened(tmp_path, gzip.compress((MGF + "\n" * 2**22 + MGF).encode()))) == 2


def test_an_endless_spectrum_is_refused(monkeypatch):
    monkeypatch.setattr(file_run, "MAX_RECORD_BYTES", 1000)
    with pytest.raises(InputError, match="MB a spectrum"):
        run_from_text("BEGIN IONS\n" + "1 1\n" * 1000)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_run_that_is_changed_or_deleted_says_so(tmp_path, pack):
    run = opened(tmp_path, pack(MGF.encode()))
    saved(tmp_path, MGF * 2)
    with pytest.raises(InputError, match="changed after it was opened"):
        list(readable_spectra(run))
    run.path.unlink()
    with pytest.raises(InputError, match="deleted or moved"):
        run[0]


def test_spectra_can_be_read_while_listing_and_a_cancelled_listing_resumes(tmp_path, monkeypatch):
    monkeypatch.setattr(file_run, "CHUNK_BYTES", 200)
    run = start_run(saved(tmp_path, MGF * 50))
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        run.list_spectra(progress)
    assert 0 < len(run) < 50
    assert peaks(run[0]) == (MZ, INTENSITY)
    run.list_spectra()
    assert [info.index for info in run.infos] == list(range(50))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_many_threads_can_read_at_once(tmp_path, pack):
    text = "".join(MGF.replace(" 10", f" {n}") for n in range(200))
    with opened(tmp_path, pack(text.encode())) as run, ThreadPoolExecutor(4) as pool:
        assert [s.intensity[0] for s in pool.map(run.__getitem__, range(200))] == list(range(200))


def test_reading_imports_no_heavy_library(tmp_path):
    code = (
        "import sys, spectraview.formats.runs as r; r.open_run(sys.argv[1])[0]; print(*sys.modules)"
    )
    command = [sys.executable, "-c", code, saved(tmp_path, mzml(spectrum()))]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert not {"numba", "pyteomics", "PySide6"} & set(modules)


EDITS = st.tuples(
    st.floats(0, 1),
    st.integers(0, 12),
    st.binary(max_size=3)
    | st.sampled_from([*(bytes([c]) for c in b"\n\r\t ,;.=<>\"'-0"), b"nan", b"1e999", b"9" * 30]),
)


@pytest.mark.parametrize("name", EVERY_FORMAT)
@settings(max_examples=120)
@given(edits=st.lists(EDITS, min_size=1, max_size=4))
def test_a_mangled_file_gives_sound_spectra_or_a_message(tmp_path_factory, name, edits):
    content = bytearray(EVERY_FORMAT[name].encode())
    for where, removed, inserted in edits:
        start = int(where * len(content))
        content[start : start + removed] = inserted
    with suppress(InputError):
        for found in readable_spectra(opened(tmp_path_factory.getbasetemp(), bytes(content), name)):
            assert len(found.mz) == len(found.intensity)
            assert np.all(np.diff(found.mz) >= 0)
            assert np.isfinite(found.intensity).all()
            assert all(0 < ion.mz < np.inf for ion in found.info.precursors)
