"""Any engine's identifications as matches, with their peptides in ProForma."""

from spectraview.formats.identifications.checking import merge_repeats
from spectraview.formats.identifications.reading import is_identifications, read_matches
from spectraview.formats.identifications.rows import Identifications
from spectraview.formats.identifications.sequences import matches_in_run

__all__ = [
    "Identifications",
    "is_identifications",
    "matches_in_run",
    "merge_repeats",
    "read_matches",
]
