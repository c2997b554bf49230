"""A small tab-separated table of named values."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from spectraview.formats.output import spreadsheet_text, text_output


class RowTable(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]
    notes: Sequence[str] = ()  # what the user should be told besides

    def as_dicts(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def write(self, path: str | Path) -> None:
        """`-` is standard output."""
        with text_output(path) as stream:
            table = csv.writer(stream, delimiter="\t", lineterminator="\n")
            table.writerow(self.columns)
            table.writerows(map(_cell, row) for row in self.rows)


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return spreadsheet_text(" ".join(value.split())) if isinstance(value, str) else value
