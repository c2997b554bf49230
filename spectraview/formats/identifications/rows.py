"""What every format's reader fills in, before masses are checked and slots are given."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from spectraview.chem.modifications import ModRule
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import MAX_CHARGE
from spectraview.errors import InputError
from spectraview.formats.text import parse_number
from spectraview.model.match import Match

_DECOY = re.compile(
    r"(decoy|rev|reversed?|xxx|random|shuffled?)[_:-]|rev\d|##|.*_(reversed|decoy)\b", re.I
)
_THOUSANDS = re.compile(r"(?!\d+\.000$)[1-9]\d{0,2}([,.' \u00a0\u202f]\d{3}){1,3}")
UNKNOWN = frozenset({"", "null", "nan", "na", "n/a", "#n/a", "none", "-"})
UNREADABLE = "cannot be read"


@dataclass(slots=True)
class Identifications:
    """The matches of one file, in its order."""

    matches: list[Match]
    problems: list[InputError] = field(default_factory=list)  # records that are faulty
    format: str = ""
    score_name: str = ""  # which of the engine's scores is in `Match.score`
    notes: list[str] = field(default_factory=list)  # what was assumed, for the user


class Written(NamedTuple):
    """A peptide as read: its chains (two if cross-linked), or else why it cannot be read."""

    text: str
    chains: tuple[Peptide, ...] = ()
    problem: str = ""


@dataclass(slots=True)
class Row:
    peptide: Written
    line: int = 0
    file: str = ""
    scan: int | None = None
    reference: str = ""
    title: str = ""  # where the file gives a title besides the reference
    rank: int = 1
    charge: int | None = None
    mz: float | None = None  # observed
    mass: float | None = None  # neutral, as the engine calculated it
    score: float | None = None
    q_value: float | None = None
    decoy: bool | None = None  # None: tell from the proteins
    proteins: tuple[str, ...] = ()
    contest: int | None = None  # rows of one spectrum that share this are rivals, never a pair
    search: int = 0  # so are the rows of different searches that were merged into one file
    extra: dict[str, float | str] = field(default_factory=dict)


@dataclass(slots=True)
class Draft:
    """A reader's answer."""

    path: Path
    format: str
    rows: list[Row] = field(default_factory=list)
    problems: list[InputError] = field(default_factory=list)
    fixed: list[ModRule] = field(default_factory=list)  # as the file declares them
    score_name: str = ""
    notes: list[str] = field(default_factory=list)
    unranked: bool = False  # the rows of a spectrum are rivals, and only their scores order them


def attempt(text: str, read: Callable[..., Iterable[Peptide]], *arguments: object) -> Written:
    try:
        return Written(text, tuple(read(*arguments)))
    except InputError as error:
        return Written(text, problem=f"{UNREADABLE}: {error.cause}")


def line_of(element: object) -> int:
    """Where an XML element starts, or 0."""
    return getattr(element, "sourceline", None) or 0


def looks_decoy(proteins: tuple[str, ...]) -> bool:
    return bool(proteins) and all(map(_DECOY.match, proteins))


def number(text: str | None) -> float | None:
    """None for anything that is not a finite number."""
    if not text:
        return None
    try:
        value = parse_number(text) if "," in text or not text.isascii() else float(text)
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def positive(text: str | None) -> float | None:
    """For masses, where writers put 0 or -1 for unknown."""
    value = number(text)
    return value if value and value > 0 else None


def whole(text: str | None) -> int | None:
    if not text:
        return None
    if text.isdecimal() and len(text) < 15:
        return int(text)
    if "=" in text:  # a native id, as is common in a scan column
        return None
    if _THOUSANDS.fullmatch(text):  # as a spreadsheet may show a scan number
        return int(re.sub(r"\D", "", text))
    value = number(text)
    return int(value) if value is not None and value.is_integer() and abs(value) < 1e15 else None


@lru_cache(256)
def rank_of(text: str | None) -> int:
    """0 is kept, since it shows a file that counts from there."""
    rank = whole(text)
    return 1 if rank is None or rank < 0 else rank


@lru_cache(256)
def charge_of(text: str | None) -> int | None:
    """Read `2`, `2+`, `+2` or `2.0`."""
    value = whole((text or "").strip().rstrip("+"))
    return value if value and 0 < value <= MAX_CHARGE else None


@lru_cache(256)
def truth(text: str | None) -> bool | None:
    word = (text or "").strip().lower()
    if word in ("true", "1", "+", "yes", "y", "decoy", "d", "wahr", "vrai"):
        return True
    return False if word in ("false", "0", "no", "n", "target", "t", "falsch", "faux") else None
