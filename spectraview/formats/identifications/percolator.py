"""Percolator's input (pin) and output (pout, psms), and mokapot's."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar

from spectraview.chem.masses import PROTON, to_mass, to_mz
from spectraview.formats.identifications.any_table import AnyTable, split_proteins
from spectraview.formats.identifications.fixed import usual_shifts
from spectraview.formats.identifications.references import file_name
from spectraview.formats.identifications.rows import Draft, Row, charge_of, number, positive, whole
from spectraview.formats.identifications.table import Header

_SCAN, _CHARGE, _RANK = r"(?P<scan>\d{1,12})", r"(?P<charge>\d\d?)", r"(?P<rank>\d{1,4})"
# Each engine packs the spectrum into the id in its own way.
_IDS = tuple(
    re.compile(pattern)
    for pattern in (
        rf"(?:target|decoy)_(?P<file>\d+)_{_SCAN}_{_CHARGE}_{_RANK}",  # Crux
        rf"(?P<run>.*)_SII_\d+_\d+_{_SCAN}_{_CHARGE}_{_RANK}",  # MS-GF+
        rf"(?P<run>.+)\.{_SCAN}\.\d+\.{_CHARGE}_{_RANK}",  # MSFragger
        rf"(?P<run>.+)_{_SCAN}_{_CHARGE}_{_RANK}",  # Comet
        rf"query:\d+;rank:{_RANK};spectrum:(?P<title>.*);rt:[^;]*;mz:(?P<mz>[^;]*);charge:{_CHARGE}",
    )
)
_CHARGE_FLAG = re.compile(r"(?:charge|z)(\d\d?)")
# Engines disagree on what ExpMass and CalcMass hold. Each reading gives the neutral mass.
_READINGS = (lambda mass, _: mass - PROTON, lambda mass, _: mass, to_mass)


class Percolator(AnyTable):
    format = "Percolator"
    names: ClassVar[Mapping[str, str]] = {
        "id": "specid psmid", "reference": "", "label": "label", "mz": "", "mods": "",
        "observed": "", "mass": "", "expmass": "expmass", "calcmass": "calcmass",
    }  # fmt: skip

    @classmethod
    def recognises(cls, keys: set[str]) -> bool:
        return {"psmid", "peptide", "proteinids"} <= keys or {"label", "scannr", "peptide"} <= keys

    def __init__(self, path: Path, header: Header) -> None:
        super().__init__(path, header)
        self.exact = "calcmass" in self.columns
        if "score" not in self.columns and "lnhyperscore" in self.keys:
            self.columns["score"] = self.keys.index("lnhyperscore")
        flags = enumerate(map(_CHARGE_FLAG.fullmatch, self.keys))
        self._charge_flags = [(at, int(flag[1])) for at, flag in flags if flag]
        self._masses: list[tuple[float | None, float | None]] = []
        self.draft.unranked = "rank" not in self.columns

    def add(self, line: int, cells: list[str]) -> None:
        if cells[0].lower() != "defaultdirection":
            super().add(line, cells)

    def amend(self, row: Row, values: dict[str, str], cells: list[str]) -> None:
        row.contest = 0  # the rows of one spectrum are candidates, of which Percolator keeps one
        if label := number(values["label"]):
            row.decoy = label < 0
        if self.ends_in_proteins:
            row.proteins = split_proteins(";".join(cells[self.columns["proteins"] :]))
        flagged = (charge for at, charge in self._charge_flags if number(cells[at]))
        row.charge = row.charge or next(flagged, None)
        self._masses.append((positive(values["expmass"]), positive(values["calcmass"])))
        parts = next(filter(None, (form.fullmatch(values["id"]) for form in _IDS)), None)
        if parts:
            self._unpack(row, parts.groupdict())
        elif row.scan is None and not row.reference:
            self._point(row, self.blank | {"reference": values["id"]})

    def _unpack(self, row: Row, parts: dict[str, str]) -> None:
        scan = whole(parts.get("scan"))
        if row.scan is not None and scan != row.scan:
            return  # an id that only looks like one of these
        row.scan, row.reference = scan, parts.get("title", "")
        row.file = row.file or file_name(parts.get("run", ""))
        if not row.file and parts.get("file", "0") != "0":
            row.file = f"file {parts['file']}"
        row.charge = row.charge or charge_of(parts["charge"])
        row.mz = positive(parts.get("mz"))
        if "slot" in self.keys:  # our own file: the id ends in the slot, and all rows lead
            row.rank, row.contest, self.draft.unranked = 1, None, False
        elif "rank" not in self.columns:
            row.rank, self.draft.unranked = int(parts["rank"]), False

    def conclude(self) -> Draft:
        rows = self.draft.rows
        neutral = _READINGS[self._reading()]
        for row, (observed, calculated) in zip(rows, self._masses, strict=True):
            if row.charge:
                row.mz = to_mz(neutral(observed, row.charge), row.charge) if observed else row.mz
                row.mass = neutral(calculated, row.charge) if calculated else None
        return self.draft

    def _reading(self) -> int:
        """The one under which most masses are those of their peptides."""
        votes: Counter[int] = Counter({0: 0})
        step = len(self._masses) // 200 + 1
        for row, (observed, calculated) in zip(
            self.draft.rows[::step], self._masses[::step], strict=True
        ):
            stated = calculated or observed
            if stated and row.charge and row.peptide.chains:
                peptide = row.peptide.chains[0]
                gaps = [read(stated, row.charge) - peptide.mass for read in _READINGS]
                shifts = usual_shifts(peptide)
                # A fixed modification is less likely than none, and 58.005 is 57.021 and a proton.
                for reach in (shifts[:2], shifts):
                    votes.update(
                        n for n, gap in enumerate(gaps) if any(abs(gap - s) < 0.05 for s in reach)
                    )
        return votes.most_common(1)[0][0]
