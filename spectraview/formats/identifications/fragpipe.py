"""FragPipe's psm.tsv, and the table that MSFragger writes for one run."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import ClassVar

from spectraview.formats.identifications.any_table import AnyTable, split_proteins
from spectraview.formats.identifications.references import clues
from spectraview.formats.identifications.rows import Row, Written


class FragPipe(AnyTable):
    format = "FragPipe"
    signature = frozenset({"spectrum", "peptide", "assignedmodifications"})
    # "Spectrum File" is a pepXML file; the run's name is the start of "Spectrum".
    names: ClassVar[Mapping[str, str]] = {
        "file": "", "proteins": "protein", "mapped": "mappedproteins",
    }  # fmt: skip
    exact = True

    def peptides(self, values: dict[str, str]) -> tuple[Written, ...]:
        # "Modified Peptide" rounds its masses and leaves fixed modifications out.
        return super().peptides(values | {"modified": ""} if values["mods"] else values)

    def amend(self, row: Row, values: dict[str, str], cells: list[str]) -> None:
        row.proteins += split_proteins(values["mapped"])
        row.file = row.file or clues(row.reference).run


class MSFragger(AnyTable):
    format = "MSFragger"
    signature = frozenset({"scannum", "peptide", "modificationinfo"})
    names: ClassVar[Mapping[str, str]] = {
        "mods": "modificationinfo", "mapped": "alternativeproteins",
    }  # fmt: skip
    exact = True

    def amend(self, row: Row, values: dict[str, str], cells: list[str]) -> None:
        headers = re.split(";|@@", f"{values['proteins']};{values['mapped']}")
        row.proteins = tuple(header.split()[0] for header in headers if header.strip())
