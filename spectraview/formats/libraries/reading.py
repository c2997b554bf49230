"""Recognise a spectral library by its content, and read it."""

from __future__ import annotations

import re
from pathlib import Path

from spectraview.errors import InputError
from spectraview.formats.libraries import msp, mzspeclib
from spectraview.formats.libraries.entries import LibraryFile
from spectraview.formats.libraries.mgf import read_labelled_mgf
from spectraview.formats.text import read_head, read_lines, read_text
from spectraview.formats.unpack import CutShort
from spectraview.progress import Progress


def is_library(head: str) -> bool:
    """Whether a file that starts with this text is MSP, sptxt or mzSpecLib."""
    return (
        mzspeclib.recognises_text(head) or mzspeclib.recognises_json(head) or msp.recognises(head)
    )


def read_library(path: str | Path, progress: Progress | None = None) -> LibraryFile:
    """The entries that are peptides' spectra. An MGF file with SEQ lines is taken too."""
    path, progress = Path(path), progress or Progress()
    head = read_head(path)
    found = LibraryFile(format="mzSpecLib")
    try:
        if mzspeclib.recognises_text(head):
            mzspeclib.read_text_form(path, read_lines(path, progress), found)
        elif mzspeclib.recognises_json(head):
            mzspeclib.read_json_form(path, read_text(path, progress), found)
        elif msp.recognises(head):
            found.format = "sptxt" if "LibID:" in head else "MSP"
            msp.read_msp(path, read_lines(path, progress), found)
        elif re.search(r"^\s*BEGIN IONS", head, re.IGNORECASE | re.MULTILINE):
            found.format = "MGF"
            read_labelled_mgf(path, found, progress)
        else:
            expected = "MSP, sptxt, mzSpecLib, or MGF with SEQ lines"
            raise InputError(f"is not a spectral library: expected {expected}", path)
    except CutShort as error:
        found.problems.append(error)
    return found
