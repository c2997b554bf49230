"""Protein sequences in FASTA format."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from string import ascii_lowercase, ascii_uppercase
from typing import NamedTuple

from spectraview.errors import InputError
from spectraview.formats.text import quoted, read_head, read_text
from spectraview.progress import Progress

MAX_PROTEIN_LENGTH = 1_000_000  # titin has 36,000 residues

_UPPER = bytes.maketrans(ascii_lowercase.encode(), ascii_uppercase.encode())
_LAYOUT = b" \t\n\v\f0123456789-."  # spacing, position numbers and alignment gaps
_HEADER = re.compile(r"^[^\S\n]*>", re.M)
_COMMENT = re.compile(r"^[^\S\n]*[;#].*", re.M)
_SEQUENCE_LINE = re.compile(r"^[^\S\n]*[A-Za-z*]{20,}[^\S\n]*$", re.M)
_LEAST_NUCLEOTIDES = 100  # a short peptide can be spelled from A, C, G and T


class Protein(NamedTuple):
    identifier: str  # the first word of the header
    description: str  # the rest of it
    sequence: str  # A to Z, and * for a stop codon that is not at an end


class Fasta(NamedTuple):
    proteins: list[Protein]
    problems: list[InputError]  # the entries that were left out


def is_fasta(head: str) -> bool:
    """Whether a header comes first, after at most a few lines of title or comment."""
    header = _HEADER.search(head)
    if not header:
        return False
    before = _COMMENT.sub("", head[: header.start()])
    return "<" not in before and sum(bool(line.strip()) for line in before.split("\n")) <= 5


def read_fasta(path: str | Path, progress: Progress | None = None) -> Fasta:
    head = read_head(path)
    if not is_fasta(head):
        cause = "is not a FASTA file: it does not start with a '>' header line"
        raise InputError(cause if head.strip() else "is empty", path)
    progress = progress or Progress()
    preamble, *entries = _split(read_text(path, progress))
    fasta = Fasta([], [])
    if _SEQUENCE_LINE.search(preamble):
        fasta.problems.append(InputError("a sequence without a header is left out", path, "line 1"))
    for number, (line, entry) in enumerate(_with_lines(preamble, entries), 1):
        if number % 4096 == 0:
            progress.check()
        try:
            fasta.proteins.append(_protein(entry, number))
        except ValueError as error:
            fasta.problems.append(InputError(str(error), path, f"line {line}"))
    if not fasta.proteins:
        raise fasta.problems[-1]
    if _is_nucleic_acid(fasta.proteins):
        raise InputError("holds nucleotide sequences; translate them to proteins first", path)
    return fasta


def _split(text: str) -> list[str]:
    """What precedes the first header, then each entry without its `>`."""
    return re.split(r"\n[^\S\n]*>", "\n" + text)


def _with_lines(preamble: str, entries: list[str]) -> Iterator[tuple[int, str]]:
    line = preamble.count("\n") + 1
    for entry in entries:
        yield line, entry
        line += entry.count("\n") + 1


def _protein(entry: str, number: int) -> Protein:
    header, _, body = entry.partition("\n")
    identifier, *description = header.split(maxsplit=1) or [f"protein_{number}"]
    letters = body.encode().translate(_UPPER, _LAYOUT).strip(b"*")
    if not letters.isalpha():
        plain = "".join(_COMMENT.sub("", body).replace("\u200b", "").split())
        letters = plain.encode().translate(_UPPER, _LAYOUT).strip(b"*")
        if odd := re.search(r"[^A-Z*]", letters.decode()):
            raise ValueError(f"{quoted(identifier)} has {odd[0]!r} in its sequence")
    if not letters:
        raise ValueError(f"{quoted(identifier)} has no sequence")
    if len(letters) > MAX_PROTEIN_LENGTH:
        raise ValueError(
            f"{quoted(identifier)} is over the limit of {MAX_PROTEIN_LENGTH:,} residues"
        )
    return Protein(identifier, "".join(description).strip(), letters.decode())


def _is_nucleic_acid(proteins: list[Protein]) -> bool:
    sample = "".join(protein.sequence[:1000] for protein in proteins[:100])
    return len(sample) >= _LEAST_NUCLEOTIDES and set("ACG") <= set(sample) <= set("ACGTUN")
