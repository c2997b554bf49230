"""The ions that a peptide can break into."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from spectraview.chem.masses import PROTON, formula_mass
from spectraview.chem.peptide import Peptide
from spectraview.chem.signatures import signatures
from spectraview.errors import InputError

RADICAL_Z = "z•"
# What each series adds to the sum of its residues.
_SERIES_FORMULAS = {
    "a": "C-1O-1", "b": "H0", "c": "NH3", "x": "CO2", "y": "H2O", "z": "ON-1H-1", RADICAL_Z: "ON-1",
}  # fmt: skip
SERIES = tuple(_SERIES_FORMULAS)
PREFIX_SERIES = ("a", "b", "c")
_MAX_INTERNAL = 8  # longer internal ions are rare and mostly match by chance
_mass = cache(formula_mass)


class Fragment(NamedTuple):
    """One ion.

    `kind` is one of SERIES, "precursor", "immonium", "internal", "reporter" or "diagnostic".
    `number` counts residues. `detail` holds an immonium or internal ion's residues, a reporter's
    channel or a diagnostic ion's formula, and `start` an internal ion's first residue, from 1.
    """

    kind: str
    number: int
    charge: int
    mz: float
    loss: str = ""
    isotope: int = 0
    detail: str = ""
    start: int = 0

    @property
    def is_plain(self) -> bool:
        """Whether it is a monoisotopic backbone ion that has lost nothing."""
        return self.kind in _SERIES_FORMULAS and not self.loss and not self.isotope

    @property
    def name(self) -> str:
        """Without the charge: `b3`, `y7-H2O`, `y4+i`, `p-NH3`, `IY`, `m3:5`, `TMT126`."""
        if self.kind in _SERIES_FORMULAS:
            return f"{self.kind}{self.number}{self._changes()}"
        stem = {
            "precursor": "p",
            "immonium": f"I{self.detail}",
            "internal": f"m{self.start}:{self.start + self.number - 1}",
        }.get(self.kind, self.detail)
        return stem + self._changes()

    @property
    def mzpaf(self) -> str:
        """In HUPO-PSI mzPAF, whose z ion is the radical."""
        text = {
            RADICAL_Z: f"z{self.number}{self._changes()}",
            "z": f"z{self.number}-H{self._changes()}",
            "reporter": f"r[{self.detail}]",
            "diagnostic": f"f{{{self.detail}}}",
        }.get(self.kind, self.name)
        return text + (f"^{self.charge}" if self.charge > 1 else "")

    def bond(self, length: int) -> int | None:
        """How many residues lie before the broken bond, in a peptide of `length` residues."""
        if self.kind not in _SERIES_FORMULAS:
            return None
        return self.number if self.kind in PREFIX_SERIES else length - self.number

    def _changes(self) -> str:
        isotope = f"+{self.isotope if self.isotope > 1 else ''}i" if self.isotope else ""
        return (self.loss and f"-{self.loss}") + isotope


def series_offset(series: str, average: bool = False) -> float:
    """What a neutral fragment of the series weighs beyond its residues."""
    return _mass(_SERIES_FORMULAS[series], average)


def parse_series(text: str) -> tuple[str, ...]:
    """Read `abxy` or `c,z.`. A plain `z` means both z ions, and `z.` the radical alone."""
    chosen: set[str] = set()
    for token in re.findall(r"z[.•]|[^\s,]", text.lower()):
        if token[0] not in SERIES:
            raise InputError(f"'{token}' is not an ion series: choose from a, b, c, x, y, z and z.")
        chosen |= {token, RADICAL_Z} if token == "z" else {RADICAL_Z if token[1:] else token}
    if not chosen:
        raise InputError("name at least one ion series, as in abxy")
    return tuple(series for series in SERIES if series in chosen)


def backbone_ions(
    peptide: Peptide,
    series: Iterable[str],
    max_charge: int,
    losses: bool = True,
    average: bool = False,
) -> Iterator[Fragment]:
    """Each series at each bond. An ion takes at most one charge a residue."""
    masses = peptide.residue_masses(average)
    lost = _losses_by_residue(peptide)
    linked = {peptide.residue_of(site) for site, mod in peptide.mods if mod.link}
    for kind in series:
        last = len(peptide) - 1
        order = range(last) if kind in PREFIX_SERIES else range(last, 0, -1)
        mass = series_offset(kind, average)
        # The C-terminal acid lets every y ion lose water.
        options = dict.fromkeys(["", "H2O"] if losses and kind == "y" else [""])
        room = 0
        for number, residue in enumerate(order, 1):
            mass += masses[residue]
            room += max_charge if residue in linked else 1
            for loss in lost[residue] if losses else ():
                if kind in ("a", "b", "y") or loss not in ("H2O", "NH3"):
                    options[loss] = None
            for loss in options:
                left = mass - _mass(loss, average) if loss else mass
                for charge in range(1, min(max_charge, room) + 1):
                    yield Fragment(kind, number, charge, left / charge + PROTON, loss)


def precursor_ions(
    peptide: Peptide, charges: Iterable[int], losses: bool = True, average: bool = False
) -> Iterator[Fragment]:
    mass = sum(peptide.residue_masses(average)) + series_offset("y", average)
    options = [""]
    if losses:
        own = [loss for found in _losses_by_residue(peptide) for loss in found]
        options += dict.fromkeys(["H2O", "NH3", *own])
    for charge in charges:
        for loss in options:
            left = mass - _mass(loss, average) if loss else mass
            yield Fragment("precursor", len(peptide), charge, left / charge + PROTON, loss)
    if losses:
        yield from broken_disulfide_ions(peptide, average)


def broken_disulfide_ions(peptide: Peptide, average: bool = False) -> Iterator[Fragment]:
    """A linked chain on its own, with a thiol, thioaldehyde, persulfide or dehydroalanine."""
    links = [peptide.sequence[peptide.residue_of(at)] for at, mod in peptide.mods if mod.link]
    if links != ["C"]:
        return
    free = Peptide(peptide.sequence, tuple(placed for placed in peptide.mods if not placed[1].link))
    mass = sum(free.residue_masses(average)) + series_offset("y", average)
    for change, formula in (("", "H0"), ("-H2", "H-2"), ("+S", "S"), ("-H2S", "H-2S-1")):
        for charge in range(1, max(min((peptide.charge or 2) - 1, len(peptide)), 1) + 1):
            mz = (mass + _mass(formula, average)) / charge + PROTON
            yield Fragment("precursor", len(peptide), charge, mz, f"[partner]{change}")


def immonium_ions(peptide: Peptide) -> Iterator[Fragment]:
    """Immonium ions, and the diagnostic ions of modifications."""
    found: dict[Fragment, None] = {}
    for site, residue in enumerate(peptide.sequence, 1):
        mods = peptide.mods_at(site)
        if residue == "X" or any(mod.link for mod in mods):
            continue
        single = Peptide(residue, tuple((1, mod) for mod in mods))
        mz = single.residue_masses()[0] + series_offset("a") + PROTON
        found[Fragment("immonium", 1, 1, mz, detail=str(single))] = None
        # Lysine's immonium ion cyclises; for acetyl-lysine that gives the marker at 126.091.
        if residue == "K":
            found[Fragment("immonium", 1, 1, mz - _mass("NH3"), "NH3", detail=str(single))] = None
    for _, signature in signatures(peptide):
        for formula in signature.diagnostic:
            mz = _mass(formula) - _mass("H") + PROTON
            found[Fragment("diagnostic", 0, 1, mz, detail=formula)] = None
    return iter(found)


def internal_ions(peptide: Peptide, average: bool = False) -> Iterator[Fragment]:
    """Singly charged b-type pieces that hold neither terminus, and their loss of CO."""
    sums = list(accumulate(peptide.residue_masses(average), initial=0.0))
    for start in range(1, len(peptide) - 2):
        for end in range(start + 2, min(start + _MAX_INTERNAL, len(peptide) - 1) + 1):
            mz, residues = sums[end] - sums[start] + PROTON, peptide.sequence[start:end]
            for loss, lost in (("", 0.0), ("CO", _mass("CO", average))):
                yield Fragment("internal", end - start, 1, mz - lost, loss, 0, residues, start + 1)


def reporter_ions(peptide: Peptide) -> Iterator[Fragment]:
    """The channels of whichever isobaric label the peptide carries, and the whole TMT tag."""
    channels = dict(channel for _, found in signatures(peptide) for channel in found.reporters)
    return (Fragment("reporter", 0, 1, mz, detail=name) for name, mz in channels.items())


def _losses_by_residue(peptide: Peptide) -> list[list[str]]:
    lost = [["H2O"] if r in "STED" else ["NH3"] if r in "RKNQ" else [] for r in peptide.sequence]
    for residue, signature in signatures(peptide):
        lost[residue] += signature.losses
    return lost
