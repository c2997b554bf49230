import gzip
import re
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.errors import InputError
from spectraview.formats.fasta import MAX_PROTEIN_LENGTH, Protein, read_fasta
from tests.spectrum_files import MGF, saved

CLEAN = ">sp|P1|A first one\nPEPTIDEK\nAXUK\n>P2\nMMR\n"
PROTEINS = [Protein("sp|P1|A", "first one", "PEPTIDEKAXUK"), Protein("P2", "", "MMR")]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        gzip.compress(CLEAN.encode()),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\n\n  "),
        CLEAN.replace("AXUK", "axuk*").replace("MMR", "mmr\n*"),
        CLEAN.replace("PEPTIDEK", "1 PEPT-IDEK 8"),
        CLEAN.replace("AXUK", "; a comment\nAX\u00a0UK"),
        CLEAN.replace(">P2", "\ufeff> P2"),
        "My proteins\n# made by hand\n" + CLEAN,
    ],
)
def test_files_as_people_save_them(tmp_path, content):
    assert read_fasta(saved(tmp_path, content)) == (PROTEINS, [])


def test_a_stop_inside_a_sequence_is_kept_so_that_no_peptide_spans_it(tmp_path):
    assert read_fasta(saved(tmp_path, ">a\nPEP*TIDEK*")).proteins[0].sequence == "PEP*TIDEK"


@pytest.mark.parametrize(
    ("sequence", "cause"),
    [("", "no sequence"), ("PEP(ox)K", "'('"), ("K" * (MAX_PROTEIN_LENGTH + 1), "limit")],
    ids=["empty", "odd", "long"],
)
def test_a_bad_entry_is_reported_and_hides_no_other(tmp_path, sequence, cause):
    proteins, (problem,) = read_fasta(saved(tmp_path, f"{CLEAN}>bad\n{sequence}\n{CLEAN}"))
    assert proteins == PROTEINS * 2
    assert problem.place == "line 6"
    assert cause in problem.cause


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (MGF, "not a FASTA"),
        (">a\n", "no sequence"),
        (">a\n" + "ACGT" * 30, "nucleotide"),
    ],
)
def test_a_file_without_proteins_is_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read_fasta(saved(tmp_path, content))


@given(st.text(">\n\r ;*-1aKé\0", max_size=40))
def test_any_text_gives_clean_proteins_or_a_message(tmp_path_factory, text):
    with suppress(InputError):
        for protein in read_fasta(saved(tmp_path_factory.getbasetemp(), ">a\n" + text)).proteins:
            assert protein.identifier
            assert re.fullmatch(r"[A-Z]([A-Z*]*[A-Z])?", protein.sequence)


def test_a_real_proteome_agrees_with_pyteomics(data):
    from pyteomics import fasta

    path = data / "fasta" / "ecoli.fasta"
    with fasta.read(str(path)) as entries:
        expected = [(header.split()[0], sequence) for header, sequence in entries]
    assert [(p.identifier, p.sequence) for p in read_fasta(path).proteins] == expected
