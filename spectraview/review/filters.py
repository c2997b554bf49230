"""Which matches to list, and what the text of a filter means."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from spectraview.chem.modifications import COMMON, find_modification
from spectraview.errors import InputError
from spectraview.review.records import Verdict

# A formula in a tag may hold one more pair of brackets.
_TAG = re.compile(r"\[([^\[\]]*+(?:\[[^\]]*+\][^\[\]]*+)*+)\]")
_MASS = re.compile(r"[+-]?\d{1,6}(?:\.(\d{0,9}))?")
_SAME_MASS = 0.002


@dataclass(frozen=True, slots=True, kw_only=True)
class Filter:
    """A match is listed if it meets every condition. One that lacks a value fails its limit."""

    verdicts: tuple[Verdict, ...] = ()  # empty: any
    min_score: float | None = None
    max_q_value: float | None = None
    protein: str = ""  # part of a name
    sequence: str = ""  # part of the original or the correction; I and L are alike
    modification: str = ""  # part of a name, a mass, "any" or "none"
    source: int | None = None
    run: int | None = None
    linked: bool | None = None
    # Lower ranks and decoys are listed on request, or once they have been judged.
    lower_ranks: bool = False
    decoys: bool = False


EVERYTHING = Filter(lower_ranks=True, decoys=True)


def residues(proforma: str) -> str:
    """The bare sequence, with L for I."""
    return (_TAG.sub("", proforma) if "[" in proforma else proforma).upper().replace("I", "L")


def tags(proforma: str) -> tuple[str, ...]:
    return tuple(_TAG.findall(proforma)) if "[" in proforma else ()


def modification_test(text: str) -> Callable[[tuple[str, ...]], bool]:
    """Tells whether a peptide's tags hold the modification, be it written as a name or a mass."""
    text = text.strip().lower().replace("−", "-").replace(",", ".")
    if text in ("any", "none"):
        return lambda found: bool(found) == (text == "any")
    if number := _MASS.fullmatch(text):
        name, masses = None, [float(text)]
        width = max(0.5 * 10.0 ** -len(number[1] or ""), _SAME_MASS)
    else:
        name, width = text, _SAME_MASS
        masses = [mod.mass for mod in COMMON if text in mod.name.lower()] or [_mass(text)]

    @cache
    def fits(tag: str) -> bool:
        if name and name in tag.lower():
            return True
        return any(abs(_mass(tag) - mass) <= width for mass in masses)

    return lambda found: any(map(fits, found))


def _mass(tag: str) -> float:
    try:
        return find_modification(tag).mass
    except InputError:
        return float("nan")
