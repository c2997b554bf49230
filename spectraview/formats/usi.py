"""Universal Spectrum Identifiers: `mzspec:collection:run:scan:17:PEPTIDEK/2`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from urllib.parse import unquote

from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import format_peptides
from spectraview.errors import InputError
from spectraview.formats.text import quoted
from spectraview.model.run import Run
from spectraview.model.spectrum import SpectrumInfo

UNPUBLISHED = "USI000000"  # the standard's collection for data that has no accession yet

_USI = re.compile(
    r"mzspec:(?P<collection>[^:\s]+):(?P<run>.+?)"
    r"(?::(?P<kind>scan|index|nativeId|trace):(?P<key>[^:]*)(?::(?P<rest>.*))?)?",
    re.I,
)
_KINDS = {"scan": "scan", "index": "index", "nativeid": "nativeId"}
_SUFFIX = re.compile(r"(\.(mzml|mzxml|mgf|ms2|dta|pkl|raw|wiff2?|d|txt|csv|tsv))?(\.gz)?$", re.I)
_PROVENANCE = re.compile(r":[^:\[\]]*$")
_TAG_OR_BARE_SHIFT = re.compile(r"\[[^\]]*\]|([+-]\d+\.\d+)")


class Usi(NamedTuple):
    collection: str
    run: str
    kind: str  # "scan", "index" or "nativeId"; empty if it names a whole run
    key: tuple[int, ...]
    interpretation: str  # ProForma, or empty


def make_usi(
    run: Run, index: int, peptides: Sequence[Peptide] = (), collection: str = UNPUBLISHED
) -> str:
    """By scan number or native id where that leads back to this spectrum, else by position."""
    info = run.infos[index]
    keys = {"scan": () if info.scan is None else (info.scan,), "nativeId": _native_numbers(info)}
    if len(keys["nativeId"]) < 2:
        del keys["nativeId"]
    unique = (item for item in keys.items() if item[1] and _matching(run, *item) == [index])
    kind, key = next(unique, ("index", (index,)))
    parts = ["mzspec", collection, _stem(run.name), kind, ",".join(map(str, key))]
    if peptides:
        charge = info.precursor.charge if info.precursor else None
        parts.append(format_peptides([p.with_charge(p.charge or charge) for p in peptides]))
    return ":".join(parts)


def parse_usi(text: str) -> Usi:
    """Also takes a web link that ends in a USI."""
    plain = text.strip().strip("\"'")
    if link := re.search(r"[?&]usi=([^&]+)", plain, re.I):
        plain = unquote(link[1])
    found = _USI.fullmatch(plain)
    if not found:
        raise InputError(f"{quoted(text)} is not a USI such as mzspec:PXD000561:run:scan:17555")
    kind, key = (found["kind"] or "").lower(), (found["key"] or "").strip()
    if kind == "trace":
        raise InputError("this USI names a chromatogram, not a spectrum")
    if kind and not re.fullmatch(r"\d{1,15}(,\d{1,15})*", key):
        raise InputError(f"the USI's {_KINDS[kind]}, {quoted(key)}, is not a number")
    numbers = tuple(map(int, key.split(","))) if kind else ()
    proforma = _as_proforma(_PROVENANCE.sub("", found["rest"] or ""))
    return Usi(found["collection"], found["run"], _KINDS.get(kind, ""), numbers, proforma)


def find_usi(usi: Usi, runs: Iterable[Run]) -> tuple[Run, int]:
    """The open run and the position in it. Of several scans, the first is meant."""
    name = re.sub(r"^\[[^\]]*\](?=.)", "", usi.run)  # a subfolder of the collection
    named = [
        run
        for run in runs
        if _stem(run.name).lower() in (_stem(usi.run).lower(), _stem(name).lower())
    ]
    if not named:
        raise InputError(f"the USI's run, {quoted(name, 100)}, is not open")
    named.sort(key=lambda run: run.name.lower() != name.lower())
    kind, key = (usi.kind, usi.key) if usi.kind else ("index", (0,))
    for run in named:
        if found := _matching(run, kind, key):
            return run, found[0]
    raise InputError("no such spectrum", named[0].path, f"{kind} {','.join(map(str, key))}")


def _matching(run: Run, kind: str, key: tuple[int, ...]) -> list[int]:
    if kind == "index":
        return [key[0]] if key[0] < len(run) else []
    if kind == "scan":
        return [info.index for info in run.infos if info.scan == key[0]]
    return [info.index for info in run.infos if _native_numbers(info) == key]


def _native_numbers(info: SpectrumInfo) -> tuple[int, ...]:
    """`sample=1 period=1 cycle=2740 experiment=10` gives 1, 1, 2740, 10."""
    values = [pair.partition("=")[2] for pair in info.native_id.split()]
    return tuple(map(int, values)) if all(v.isdecimal() and len(v) < 16 for v in values) else ()


def _stem(name: str) -> str:
    return _SUFFIX.sub("", name, count=1) or name


def _as_proforma(interpretation: str) -> str:
    """Early USIs have `M+15.995`, and no hyphen after an N-terminal modification."""
    text = _TAG_OR_BARE_SHIFT.sub(lambda m: f"[{m[1]}]" if m[1] else m[0], interpretation.strip())
    return re.sub(r"^((?:\[[^\]]*\])+)(?=[A-Z])", r"\1-", text)
