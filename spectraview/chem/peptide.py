"""A peptide: residues, modifications and perhaps a charge."""

from __future__ import annotations

from dataclasses import dataclass, replace

from spectraview.chem.masses import AVERAGE_RESIDUE_MASS, RESIDUE_MASS, WATER, to_mz
from spectraview.chem.modifications import Modification


@dataclass(frozen=True, slots=True)
class Peptide:
    """`mods` pairs each modification with its site, in site order.

    site   0       1 2 ... n    n + 1
           N-term  residues     C-term
    """

    sequence: str
    mods: tuple[tuple[int, Modification], ...] = ()
    charge: int | None = None

    def __len__(self) -> int:
        return len(self.sequence)

    @property
    def mass(self) -> float:
        """Neutral and monoisotopic."""
        shifts = sum(mod.mass for _, mod in self.mods)
        return sum(map(RESIDUE_MASS.__getitem__, self.sequence)) + shifts + WATER

    @property
    def mz(self) -> float:
        """At its charge, or singly charged if it has none."""
        return to_mz(self.mass, self.charge or 1)

    @property
    def link(self) -> str:
        """The label of the cross-link to another chain, if it has one."""
        return next((mod.link for _, mod in self.mods if mod.link), "")

    def residue_masses(self, average: bool = False) -> list[float]:
        """One mass a residue, with terminal modifications folded into the end residues."""
        table = AVERAGE_RESIDUE_MASS if average else RESIDUE_MASS
        masses = [table[residue] for residue in self.sequence]
        for site, mod in self.mods:
            masses[self.residue_of(site)] += mod.average_mass if average else mod.mass
        return masses

    def residue_of(self, site: int) -> int:
        """The 0-based residue that carries what sits on `site`."""
        return min(max(site, 1), len(self)) - 1

    def mods_at(self, site: int) -> tuple[Modification, ...]:
        return tuple(mod for at, mod in self.mods if at == site)

    def with_charge(self, charge: int | None) -> Peptide:
        return replace(self, charge=charge)

    def with_mod(self, site: int, modification: Modification) -> Peptide:
        """A copy with one more modification, stacked on any that the site has."""
        mods = sorted((*self.mods, (site, modification)), key=lambda placed: placed[0])
        return replace(self, mods=tuple(mods))

    def proforma(self, charge: bool = True) -> str:
        suffix = f"/{self.charge}" if charge and self.charge else ""
        if not self.mods:
            return self.sequence + suffix
        parts = ["", *self.sequence, ""]
        for site, mod in self.mods:
            parts[site] += f"[{mod}]"
        start = parts[0] and f"{parts[0]}-"
        end = parts[-1] and f"-{parts[-1]}"
        return start + "".join(parts[1:-1]) + end + suffix

    def __str__(self) -> str:
        return self.proforma()
