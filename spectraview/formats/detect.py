"""What kind of file this is, by its content."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

from spectraview.errors import InputError
from spectraview.formats.fasta import is_fasta
from spectraview.formats.identifications import is_identifications
from spectraview.formats.libraries import is_library
from spectraview.formats.runs import read_spectra_head
from spectraview.formats.spectra.recognise import spectrum_format
from spectraview.formats.spectra.vendor import refuse_vendor_data

Kind = Literal["spectra", "identifications", "fasta", "library", "review"]

_SQLITE = b"SQLite format 3\0"


def file_kind(path: str | Path) -> Kind:
    """Raises `InputError` for a file that is none of these, or cannot be read."""
    path = Path(path)
    if _is_sqlite(path):
        refuse_vendor_data(path)  # Bruker's analysis.tdf is SQLite too
        return "review"
    head = read_spectra_head(path)
    format = spectrum_format(head, path.name)
    if format in ("mzML", "mzXML", "MGF", "MS2"):
        return "spectra"
    # Libraries and result tables have rows of numbers too, so the loosest formats come last.
    if is_library(head):
        return "library"
    if is_fasta(head):
        return "fasta"
    if is_identifications(head):
        return "identifications"
    if format:
        return "spectra"
    cause = "holds no spectra, identifications, proteins, library or review in a known format"
    raise InputError(cause if head.strip() else "is empty", path)


def _is_sqlite(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(len(_SQLITE)) == _SQLITE
    except OSError:
        return False  # reading it as text says why
