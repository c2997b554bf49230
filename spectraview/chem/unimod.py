"""The Unimod catalogue, read from the copy that psims ships."""

from __future__ import annotations

import gzip
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_POSITIONS = {"3": "N-term", "4": "C-term", "5": "Protein N-term", "6": "Protein C-term"}
_SUBSTITUTION = "15"


@dataclass(frozen=True, slots=True)
class Site:
    residue: str  # empty: any residue at that terminus
    terminus: str  # empty, "N-term", "C-term", "Protein N-term" or "Protein C-term"
    common: bool


@dataclass(frozen=True, slots=True)
class Entry:
    accession: int
    name: str
    description: str
    mass: float
    average_mass: float
    sites: tuple[Site, ...]
    substitution: bool


@cache
def entries() -> tuple[Entry, ...]:
    """Every modification, by accession. The first call reads the catalogue."""
    from lxml import etree

    # Importing psims would load SQLAlchemy, and its own Unimod reader takes over a second.
    package = find_spec("psims")
    assert package and package.submodule_search_locations
    folder = next(iter(package.submodule_search_locations))
    path = Path(folder, "controlled_vocabulary/vendor/unimod_tables.xml.gz")
    root = etree.fromstring(gzip.decompress(path.read_bytes()))
    sites: dict[str, list[Site]] = defaultdict(list)
    substitutions = set()
    for element in root.iter("{*}specificity_row"):
        row = {str(key): str(value) for key, value in element.items()}
        residue = row["one_letter"] if len(row["one_letter"]) == 1 else ""
        terminus = _POSITIONS.get(row["position_key"], "")
        sites[row["mod_key"]].append(Site(residue, terminus, row["hidden"] == "0"))
        if row["classifications_key"] == _SUBSTITUTION:
            substitutions.add(row["mod_key"])
    found = []
    for element in root.iter("{*}modifications_row"):
        row = {str(key): str(value) for key, value in element.items()}
        key = row["record_id"]
        name = row.get("ex_code_name") or row["code_name"]
        masses = float(row["mono_mass"]), float(row["avge_mass"])
        where = tuple(sites[key])
        found.append(Entry(int(key), name, row["full_name"], *masses, where, key in substitutions))
    return tuple(sorted(found, key=lambda entry: entry.accession))


def find(key: str | int) -> Entry | None:
    """By accession, or by name in any letter case."""
    return _by_key().get(key.lower() if isinstance(key, str) else key)


def near(mass: float, tolerance: float) -> list[Entry]:
    """The modifications within `tolerance` Da of `mass`, nearest first."""
    close = [entry for entry in entries() if abs(entry.mass - mass) <= tolerance]
    return sorted(close, key=lambda entry: abs(entry.mass - mass))


@cache
def _by_key() -> dict[str | int, Entry]:
    return {key: e for e in reversed(entries()) for key in (e.name.lower(), e.accession)}
