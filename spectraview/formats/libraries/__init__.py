"""Spectral libraries: MSP, sptxt and mzSpecLib in; mzSpecLib and annotated MGF out."""

from spectraview.formats.libraries.entries import LibraryEntry, LibraryFile
from spectraview.formats.libraries.reading import is_library, read_library
from spectraview.formats.libraries.writing import write_annotated_mgf, write_mzspeclib

__all__ = [
    "LibraryEntry",
    "LibraryFile",
    "is_library",
    "read_library",
    "write_annotated_mgf",
    "write_mzspeclib",
]
