"""MaxQuant's msms.txt."""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar

from spectraview.chem.masses import to_mass
from spectraview.formats.identifications.any_table import AnyTable
from spectraview.formats.identifications.rows import Row, number, truth

_LEAST_LABEL = 3.5  # Da


class MaxQuant(AnyTable):
    format = "MaxQuant"
    signature = frozenset({"rawfile", "scannumber", "modifiedsequence"})
    names: ClassVar[Mapping[str, str]] = {"mass": "mass", "mods": "", "pep": "pep"}

    def amend(self, row: Row, values: dict[str, str], cells: list[str]) -> None:
        if "decoy" in self.columns:
            row.decoy = bool(truth(values["decoy"]))
        if (error_probability := number(values["pep"])) is not None:
            row.extra["pep"] = error_probability
        # Isotope labels count in the m/z, but show neither in the mass nor in the sequence.
        if row.mz and row.charge and row.mass:
            labelled = to_mass(row.mz, row.charge)
            row.mass = labelled if labelled - row.mass > _LEAST_LABEL else row.mass
