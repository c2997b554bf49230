"""Sage's results.sage.tsv."""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar

from spectraview.formats.identifications.any_table import AnyTable
from spectraview.formats.identifications.rows import Row, number


class Sage(AnyTable):
    format = "Sage"
    signature = frozenset({"peptide", "scannr", "filename", "hyperscore"})
    names: ClassVar[Mapping[str, str]] = {
        "observed": "expmass", "mass": "calcmass", "label": "label",
    }  # fmt: skip
    exact = True

    def amend(self, row: Row, values: dict[str, str], cells: list[str]) -> None:
        if label := number(values["label"]):
            row.decoy = label < 0
