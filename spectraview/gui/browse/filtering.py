"""The words of the spectrum list's filter."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

from spectraview.errors import InputError
from spectraview.model.spectrum import SpectrumInfo

Test = Callable[[SpectrumInfo], bool]
HELP = """\
All words must hold:
474.26 — a precursor m/z, to the digits given
z=3, rt>20, scan<500, mz=400-450 — also ms and peaks; rt is in minutes
anything else — part of the peptide, title, scan number or activation"""

FIELDS: dict[str, Callable[[SpectrumInfo], float | None]] = {
    "scan": lambda info: info.index + 1 if info.scan is None else info.scan,
    "rt": lambda info: None if info.retention_time is None else info.retention_time / 60,
    "mz": lambda info: info.precursors[0].mz if info.precursors else None,
    "z": lambda info: info.precursors[0].charge if info.precursors else None,
    "ms": lambda info: info.ms_level,
    "peaks": lambda info: info.peak_count,
}
_NUMBER = r"-?\d{1,12}(?:\.\d{0,9})?"


def parse_filter(text: str, describe: Callable[[SpectrumInfo], str]) -> list[Test]:
    """`describe` gives what a spectrum's Peptide column shows."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", text.lower().replace("m/z", "mz"))
    words = re.sub(r"\s*([<>]=?|=)\s*", r"\1", text).split()
    return [_test(word, describe) for word in words]


def _test(word: str, describe: Callable[[SpectrumInfo], str]) -> Test:
    if re.fullmatch(r"\d+\.\d*", word):
        word = f"mz={word}"
    found = re.fullmatch(r"([a-z]+)([<>]=?|=)(.*)", word)
    if not found or found[1] not in FIELDS:
        return lambda i: word in f"{i.scan or ''} {i.title} {i.activation} {describe(i)}".lower()
    read, (low, high) = FIELDS[found[1]], _range(found[2], found[3], word)
    return lambda info: (value := read(info)) is not None and low <= value <= high


def _range(sign: str, text: str, word: str) -> tuple[float, float]:
    if sign == "=" and (ends := re.fullmatch(rf"({_NUMBER})[-–]({_NUMBER})", text)):
        low, high = sorted(map(float, ends.groups()))
        return low, high
    if not re.fullmatch(_NUMBER, text):
        raise InputError(f"'{word}' needs a number, as in z=3, rt>20 or mz=400-450")
    value = float(text)
    half_digit = 0.5 * 10.0 ** -len(text.partition(".")[2])
    return {
        "=": (value - half_digit, value + half_digit),
        "<": (-math.inf, math.nextafter(value, -math.inf)),
        "<=": (-math.inf, value),
        ">": (math.nextafter(value, math.inf), math.inf),
        ">=": (value, math.inf),
    }[sign]
