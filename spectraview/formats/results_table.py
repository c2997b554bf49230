"""Write our own results table."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from pathlib import Path

from spectraview.formats.output import spreadsheet_text, text_output
from spectraview.model.match import Match

COLUMNS = (
    "file", "index", "scan", "slot", "rank", "peptide", "charge", "precursor_mz", "score",
    "q_value", "decoy", "proteins", "alpha", "cosine",
)  # fmt: skip


def write_results(matches: Sequence[Match], path: str | Path, delimiter: str = "\t") -> None:
    """The fixed columns, then any others that a match has a value for. `-` is standard output."""
    own = [*COLUMNS]
    own += [name for name in ("reference", "problem") if any(getattr(m, name) for m in matches)]
    extra = list({name: None for match in matches for name in match.extra if name not in own})
    with text_output(path) as stream:
        table = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
        table.writerow(map(spreadsheet_text, own + extra))
        for match in matches:
            values = [getattr(match, name) for name in own] + [match.extra.get(n) for n in extra]
            table.writerow(map(_cell, values))


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.9g}"
    if isinstance(value, int):
        return str(value)
    text = ";".join(value) if isinstance(value, tuple) else str(value)
    return spreadsheet_text(text.replace("\t", " ").replace("\r", " ").replace("\n", " "))
