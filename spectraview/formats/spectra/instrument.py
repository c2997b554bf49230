"""The analyser and the activation, from the ways in which files name them."""

from __future__ import annotations

import re
from collections.abc import Collection

from spectraview.model.spectrum import Activation, Analyzer

# In order, since a "quadrupole ion trap" is a trap and a "quadrupole time-of-flight" is a TOF.
_ANALYZER_WORDS: tuple[tuple[Analyzer, re.Pattern[str]], ...] = (
    ("tof", re.compile(r"tof|flight|astral|asymmetric track|astms")),
    ("orbitrap", re.compile(r"orbitrap|ftms|exactive|exploris")),
    ("fticr", re.compile(r"cyclotron|ft-?_?icr")),
    ("ion trap", re.compile(r"trap|itms")),
    ("quadrupole", re.compile(r"quad|[ts]qms")),
)
_FILTER_ANALYZERS: dict[bytes, Analyzer] = {
    b"FTMS": "orbitrap",
    b"ITMS": "ion trap",
    b"ASTM": "tof",
    b"TOFM": "tof",
    b"TQMS": "quadrupole",
    b"SQMS": "quadrupole",
}
_HYBRID = re.compile(rb"LTQ[ -](?:Orbitrap|FT)|Orbitrap (?:Elite|Fusion|Eclipse|Ascend|I[DQ]-X)")
_FILTER_METHOD = re.compile(rb"@([a-z]+)")


def analyzer_named(name: str) -> Analyzer:
    name = name.lower()
    return next((analyzer for analyzer, words in _ANALYZER_WORDS if words.search(name)), "")


def is_hybrid(description: bytes) -> bool:
    """Whether it names an instrument that can record with an ion trap as well."""
    return bool(_HYBRID.search(description))


def activation_of(methods: Collection[str]) -> Activation:
    """From the lower-case abbreviations of all the methods used on one precursor."""
    beam, trap = "hcd" in methods, "cid" in methods or "pqd" in methods
    if "ethcd" in methods or "etcid" in methods or "etd+sa" in methods:
        return "EThcD"
    if "etd" in methods or "ecd" in methods:
        return "EThcD" if beam or trap else "ETD"
    return "HCD" if beam else "CID" if trap else ""


def filter_analyzer(filter_string: bytes, configured: Analyzer) -> Analyzer:
    """Thermo's filter is per scan, so it outranks a configuration. Its FTMS has two meanings."""
    named = _FILTER_ANALYZERS.get(filter_string[:4], configured)
    return configured if (named, configured) == ("orbitrap", "fticr") else named


def filter_activation(filter_string: bytes) -> Activation:
    """Of the last stage in `FTMS + c NSI Full ms2 445.12@etd50.00@hcd25.00 [110-905]`."""
    before, at, after = filter_string.rpartition(b"@")
    stage = before.rpartition(b" ")[2] + at + after if at else b""
    return activation_of([method.decode() for method in _FILTER_METHOD.findall(stage)])
