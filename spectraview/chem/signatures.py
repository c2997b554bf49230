"""What a modification leaves in a spectrum: neutral losses, diagnostic ions and reporters.

Modifications are recognised by mass, so `M[Oxidation]` and `M[+15.995]` behave alike.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from spectraview.chem.masses import ISOTOPE_STEP
from spectraview.chem.peptide import Peptide

_NITROGEN_STEP = 0.9970348934
_ROUNDING = 0.05  # how far a typed shift such as +80 may be from the true one


class Signature(NamedTuple):
    mass: float
    residues: str = ""  # empty: any
    losses: tuple[str, ...] = ()
    diagnostic: tuple[str, ...] = ()  # formulas of singly charged cations
    reporters: tuple[tuple[str, float], ...] = ()


def _tmt(last: str) -> tuple[tuple[str, float], ...]:
    """Channel nC has n - 126 heavy carbons; nN swaps one of them for a heavy nitrogen."""
    first = 126.127726
    channels = [("TMT126", first)]
    for n in range(127, 136):
        channels.append((f"TMT{n}N", first + (n - 127) * ISOTOPE_STEP + _NITROGEN_STEP))
        channels.append((f"TMT{n}C", first + (n - 126) * ISOTOPE_STEP))
    return tuple(channels[: [name for name, _ in channels].index(last) + 1])


_ITRAQ = tuple(
    (f"iTRAQ{int(mz)}", mz)
    for mz in (113.1073, 114.1107, 115.1077, 116.1111, 117.1144, 118.1115, 119.1148, 121.1215)
)
_HEXNAC = ("C8H14NO5", "C8H12NO4", "C8H10NO3", "C7H8NO2", "C6H8NO2")
_SIALIC_ACID = ("C11H18NO8", "C11H16NO7")
_KNOWN = (
    Signature(15.994915, "M", losses=("CH4OS",)),
    Signature(79.966331, "ST", losses=("H3PO4",)),
    Signature(79.966331, "YH", losses=("HPO3",)),
    Signature(79.956815, "STY", losses=("SO3",)),
    Signature(0.984016, "R", losses=("HNCO",)),
    Signature(43.005814, losses=("HNCO",)),
    Signature(42.04695, "K", losses=("C3H9N",)),
    Signature(42.010565, "K"),  # acetyl, so that it is not taken for trimethyl
    Signature(162.052824, losses=("C6H10O5",)),
    Signature(203.079373, losses=("C8H13NO5",), diagnostic=_HEXNAC),
    Signature(229.162932, reporters=(*_tmt("TMT131C"), ("TMT6plex", 230.170208))),
    Signature(225.155833, reporters=_tmt("TMT127C")),
    Signature(304.207146, reporters=(*_tmt("TMT135N"), ("TMTpro", 305.214422))),
    Signature(144.102063, reporters=_ITRAQ[1:5]),
    Signature(304.20536, reporters=_ITRAQ),
)


def signatures(peptide: Peptide) -> Iterator[tuple[int, Signature]]:
    """The signature of each modification that has one, with its 0-based residue."""
    for site, mod in peptide.mods:
        at = peptide.residue_of(site)
        reach = 0.001 if mod.name else _ROUNDING
        fitting = [
            known
            for known in _KNOWN
            if abs(known.mass - mod.mass) <= reach
            and (not known.residues or peptide.sequence[at] in known.residues)
        ]
        if fitting:
            yield at, min(fitting, key=lambda known: abs(known.mass - mod.mass))
        elif "hexnac" in mod.name.lower():
            sialic = _SIALIC_ACID if "neuac" in mod.name.lower() else ()
            yield at, Signature(mod.mass, diagnostic=_HEXNAC + sialic)
