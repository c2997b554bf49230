import gzip
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.chem.proforma import parse_peptides
from spectraview.errors import InputError
from spectraview.formats.libraries import (
    LibraryEntry,
    is_library,
    read_library,
    write_annotated_mgf,
    write_mzspeclib,
)
from spectraview.formats.runs import open_run
from spectraview.formats.text import read_head
from tests.simulated import simulate

MSP = 'Name: AMK/1\nComment: Mods=1/1,M,Oxidation Parent=365.185 Protein="P1 é"\nNum peaks: 2\n219.08\t5\t"b2"\n147.11\t9.5\n'  # noqa: E501
TEXT = "<mzSpecLib>\n<Spectrum=1>\n<Analyte=1>\nMS:1003270|ion=AMK/1\n<Peaks>\n147.11\t9\ty1\n"
JSON = (
    '{"analyte_attribute_sets": {}, "spectra": [{"attributes": [], "mzs": [147.1], "intensities":'
    ' [9], "analytes": {"1": {"attributes": [{"accession": "MS:1003270", "value": "AMK/1"}]}}}]}'
)


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "library").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return read_library(tmp_path / "library")

    return read


@pytest.mark.parametrize(
    ("name", "count", "example"),
    [
        ("HumanPlasma_2012-08_all.selected_head.sptxt", 3, "AAFIC[ICAT-C:13C(9)]PGSSR/2"),
        ("testlib.sptxt", 2, "FAIPAINVTSSSTAVAALEAAR/2"),
        ("chinese_hamster_hcd_selected_head.msp", 6, "AAAAC[Carbamidomethyl]ALTPGPLADLAAR/2"),
        ("myPrositLib.msp", 5, "M[Oxidation]C[Carbamidomethyl]SDSDGLAPPQHLIR/2"),
        ("test_ms2pip.msp", 7, "LNIISNLDC[Carbamidomethyl]VNEVIGIR/2"),
        ("yeast2fake_pdeep_lib.msp", 5, "VGIVPGEVIAPGM[Oxidation]R/3"),
        ("bad_peak_annotations.mzspeclib.txt", 2, "AAAAC[Carbamidomethyl]ALTPGPLADLAAR/2"),
        ("fetal_brain_tiny.mzSpecLib.txt", 21, "FAC[Carbamidomethyl]HSASLTVR/3"),
        ("human_serum.head.spectronaut.mzSpecLib.txt", 9, "AQIPILR/2"),
        ("phl004_canonical_sall_pv_plasma.head.diann.mzSpecLib.txt", 9, "AAAAAAAAAAAAAAAASAGGK/2"),
    ],
)
def test_real_libraries(data, name, count, example):
    entries = read_library(data / "formats/libraries" / name).entries
    assert len(entries) == count
    assert example in [entry.proforma for entry in entries]
    assert all(abs(e.peptides[0].mz - e.spectrum.info.precursor.mz) < 0.6 for e in entries)


def test_every_sample_is_recognised(data):
    assert all(is_library(read_head(path)) for path in (data / "formats/libraries").iterdir())


def test_one_library_in_three_formats_reads_the_same(data):
    paths = data.glob("formats/libraries/chinese_hamster_hcd_selected_head.*")
    first, *others = (read_library(path) for path in paths)
    assert len(others) == 2
    for other in others:
        assert "213 of its 402 peaks" in str(other.problems[0])
        for a, b in zip(first.entries, other.entries, strict=True):
            assert a.peptides == b.peptides
            assert np.array_equal(a.spectrum.intensity, b.spectrum.intensity)


@pytest.mark.parametrize(
    "content",
    [
        MSP,
        MSP.encode("utf-16"),
        MSP.replace("\n", "\r\n").encode("cp1252"),
        gzip.compress(MSP.encode()),
        MSP.replace("Name", "NAME").replace("9.5", "9,5"),
        MSP.replace('\t5\t"b2"\n', " 5; "),
        MSP.replace("1/1,M,Oxidation", "1(1,M,Oxidation)"),
    ],
)
def test_msp_however_it_was_saved(read, content):
    (entry,) = read(content).entries
    assert (entry.proforma, entry.proteins) == ("AM[Oxidation]K/1", (("P1",),))
    assert (entry.spectrum.mz.tolist(), entry.spectrum.intensity.tolist()) == (
        [147.11, 219.08],
        [9.5, 5],
    )


def test_a_fixed_modification_that_only_the_precursor_shows_is_added(read):
    (entry,) = read("Name: ACK/1\nPrecursorMZ: 378.1806\nNumPeaks: 1\n147.11 1\n").entries
    assert entry.proforma == "AC[Carbamidomethyl]K/1"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("365.185", "400", "precursor"),
        ("9.5", "x", "not a number"),
        ("AMK/1", "Caffeine", "not a peptide"),
        ("Oxidation", "Unheard", "Unimod"),
        ("9.5", "-1", "negative"),
        ("peaks: 2", "peaks: 3", "2 of its 3"),
    ],
)
def test_a_faulty_entry_is_reported_and_hides_no_other(read, old, new, cause):
    found = read(MSP.replace(old, new) + "\n" + MSP)
    assert len(found.entries) == 1
    assert found.problems[0].place == "line 1"
    assert cause in found.problems[0].cause


def test_another_kind_of_file_is_refused(read):
    with pytest.raises(InputError, match="not a spectral library"):
        read(">protein\nPEPTIDEK\n")


def entries():
    """Simulated."""
    made = []
    for text in (
        "PEPTC[Carbamidomethyl]K/2",
        "AMSNK/2+GLSNVDR/3",
        "C[Xlink:Disulfide#XL1]K//AC[#XL1]R/2",
    ):
        spectrum = simulate(text, scan=7, title="two\nlines", activation="HCD", retention_time=1.5)
        notes = ["y1/0.1ppm,b2^2/1.0ppm"] + [""] * (len(spectrum) - 1)
        peptides = parse_peptides(text)
        proteins = (("P1", "P2"), ("P3",)) if "+" in text else (("P1",),) * len(peptides)
        made.append(LibraryEntry(spectrum, peptides, notes, proteins, source="r.mzML", note="a\nb"))
    return made


@pytest.mark.parametrize("write", [write_mzspeclib, write_annotated_mgf])
def test_written_entries_are_read_back(tmp_path, write):
    assert write(iter(entries()), tmp_path / "out") == 3
    found = read_library(tmp_path / "out")
    assert not found.problems
    for before, after in zip(entries(), found.entries, strict=True):
        assert after.proforma == before.proforma
        assert after.spectrum.mz == pytest.approx(before.spectrum.mz)


def test_mzspeclib_keeps_annotations_proteins_and_decoys(tmp_path):
    written = [replace(entry, decoy=not n) for n, entry in enumerate(entries())]
    write_mzspeclib(written, tmp_path / "out")
    for a, b in zip(written, read_library(tmp_path / "out").entries, strict=True):
        assert (a.annotations, a.proteins, a.decoy, a.source) == (
            b.annotations,
            b.proteins,
            b.decoy,
            b.source,
        )


def test_a_pair_in_mgf_has_two_precursors(tmp_path):
    write_annotated_mgf(entries(), tmp_path / "out.mgf")
    with open_run(tmp_path / "out.mgf") as run:
        assert [[p.charge for p in info.precursors] for info in run.infos] == [[2], [2, 3], [2]]
        assert run.infos[0].title == "two lines"


@pytest.mark.parametrize("valid", [MSP, TEXT, JSON], ids=["msp", "text", "json"])
@given(
    edits=st.lists(
        st.tuples(
            st.floats(0, 1),
            st.integers(0, 5),
            st.sampled_from(["", "0", "-", "1e999", "\n", "[]", "/", "null", "<Peaks>\n"]),
        ),
        max_size=3,
    )
)
def test_a_damaged_library_is_read_or_refused_but_never_crashes(tmp_path_factory, valid, edits):
    for share, length, text in edits:
        at = int(share * len(valid))
        valid = valid[:at] + text + valid[at + length :]
    path = tmp_path_factory.getbasetemp() / "damaged.library"
    path.write_bytes(valid.encode())
    with suppress(InputError):
        for entry in read_library(path).entries:
            assert all(peptide.charge for peptide in entry.peptides)
            assert np.isfinite(entry.spectrum.mz).all()


@pytest.mark.parametrize("isotopes", [0, 2])
def test_a_label_that_is_listed_only_for_lysine_is_found_at_any_isotope(read, isotopes):
    (whole,) = parse_peptides("[TMT6plex]-M[Oxidation]AK[TMT6plex]/2")
    comment = f"Parent={whole.mz + isotopes * 0.48} Mods=2/0,5,Oxidation/2,K,TMT"
    (entry,) = read(f"Name: MAK/2\nComment: {comment}\nNum peaks: 1\n376.27 9\n").entries
    assert entry.peptides == (whole,)
