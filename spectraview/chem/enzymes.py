"""Where proteases cut."""

from __future__ import annotations

from dataclasses import dataclass

from spectraview.errors import InputError


@dataclass(frozen=True, slots=True)
class Enzyme:
    """Cuts behind a residue of `after` unless one of `unless` follows, and ahead of `before`."""

    name: str
    after: str = ""
    before: str = ""
    unless: str = ""

    def cuts(self, left: str, right: str) -> bool:
        return (left in self.after and right not in self.unless) or right in self.before


ENZYMES = {
    enzyme.name: enzyme
    for enzyme in (
        Enzyme("trypsin", after="KR", unless="P"),
        Enzyme("trypsin/p", after="KR"),
        Enzyme("lys-c", after="K"),
        Enzyme("lys-n", before="K"),
        Enzyme("arg-c", after="R", unless="P"),
        Enzyme("asp-n", before="D"),
        Enzyme("glu-c", after="DE", unless="P"),
        Enzyme("chymotrypsin", after="FWYL", unless="P"),
        Enzyme("pepsin", after="FL"),
        Enzyme("elastase", after="ALIV", unless="P"),
        Enzyme("cnbr", after="M"),
    )
}


def find_enzyme(name: str) -> Enzyme:
    """By name, in any letter case and with or without the hyphen."""
    for enzyme in ENZYMES.values():
        if enzyme.name.replace("-", "") == name.strip().lower().replace("-", ""):
            return enzyme
    raise InputError(f"'{name}' is not a known enzyme: choose from {', '.join(ENZYMES)}")
