"""A fingerprint's tables: the ranked proteins, and their matched masses."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from spectraview.chem.masses import PROTON
from spectraview.engine.fingerprint.ranking import Fingerprint
from spectraview.formats.output import spreadsheet_text, text_output

_PROTEIN_COLUMNS = (
    "rank", "protein", "score", "significant", "threshold", "log10_mowse", "matches", "coverage",
    "mass", "description",
)  # fmt: skip
_MATCH_COLUMNS = (
    "rank", "protein", "mh", "error_ppm", "start", "end", "sequence", "modifications",
)  # fmt: skip


def write_proteins(result: Fingerprint, path: str | Path) -> None:
    rows = (
        (
            rank,
            spreadsheet_text(hit.protein.identifier),
            f"{hit.score:.1f}",
            str(hit.score > result.threshold).lower(),
            f"{result.threshold:.1f}",
            f"{hit.mowse:.2f}",
            len(hit.matches),
            f"{hit.coverage:.3f}",
            f"{hit.mass:.0f}",
            spreadsheet_text(hit.protein.description.replace("\t", " ")),
        )
        for rank, hit in enumerate(result.hits, 1)
    )
    _write(path, _PROTEIN_COLUMNS, rows)


def write_matches(result: Fingerprint, path: str | Path) -> None:
    rows = (
        (
            rank,
            spreadsheet_text(hit.protein.identifier),
            f"{match.mass + PROTON:.5f}",
            f"{match.error_ppm:.1f}",
            match.start + 1,
            match.end,
            match.sequence,
            spreadsheet_text(match.modifications),
        )
        for rank, hit in enumerate(result.hits, 1)
        for match in hit.matches
    )
    _write(path, _MATCH_COLUMNS, rows)


def _write(path: str | Path, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with text_output(path) as stream:
        table = csv.writer(stream, delimiter="\t", lineterminator="\n")
        table.writerow(columns)
        table.writerows(rows)
