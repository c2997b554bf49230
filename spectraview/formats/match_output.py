"""Write matches in the format that the file's name asks for."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from spectraview.formats.mztab_writer import write_mztab
from spectraview.formats.results_table import write_results
from spectraview.model.match import Match


def write_matches(matches: Sequence[Match], path: str | Path, **about: Any) -> None:
    """mzTab, with `about` as its metadata, for *.mzTab; CSV for *.csv; else the results table."""
    suffix = Path(str(path).lower().removesuffix(".gz")).suffix
    if suffix == ".mztab":
        write_mztab(matches, path, **about)
    else:
        write_results(matches, path, "," if suffix == ".csv" else "\t")
