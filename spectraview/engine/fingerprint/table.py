"""A fingerprint's tables: the ranked proteins, and their matched masses."""

from __future__ import annotations

from spectraview.chem.masses import PROTON
from spectraview.engine.fingerprint.ranking import Fingerprint
from spectraview.formats.row_table import RowTable

_PROTEIN_COLUMNS = (
    "rank", "protein", "score", "significant", "threshold", "log10_mowse", "matches", "coverage",
    "mass", "description",
)  # fmt: skip
_MATCH_COLUMNS = (
    "rank", "protein", "mh", "error_ppm", "start", "end", "sequence", "modifications",
)  # fmt: skip


def protein_table(result: Fingerprint) -> RowTable:
    rows = [
        (
            rank,
            hit.protein.identifier,
            round(hit.score, 1),
            hit.score > result.threshold,
            round(result.threshold, 1),
            round(hit.mowse, 2),
            len(hit.matches),
            round(hit.coverage, 3),
            round(hit.mass),
            hit.protein.description,
        )
        for rank, hit in enumerate(result.hits, 1)
    ]
    return RowTable(_PROTEIN_COLUMNS, rows)


def match_table(result: Fingerprint) -> RowTable:
    rows = [
        (
            rank,
            hit.protein.identifier,
            round(match.mass + PROTON, 5),
            round(match.error_ppm, 1),
            match.start + 1,
            match.end,
            match.sequence,
            match.modifications,
        )
        for rank, hit in enumerate(result.hits, 1)
        for match in hit.matches
    ]
    return RowTable(_MATCH_COLUMNS, rows)
