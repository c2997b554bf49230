"""What a format has to know so that its files can be listed and read one spectrum at a time."""

from __future__ import annotations

import math
import re
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from spectraview.formats.text import decode, parse_number, quoted
from spectraview.model.spectrum import Floats, Precursor, SpectrumInfo

MAX_PEAKS = 5_000_000
MAX_CHARGE = 999
NOT_FOUND = -1

_CHARGE = re.compile(r"([+-]?)(\d{1,3})(?:[.,]0*)?([+-]?)")
_SCAN = re.compile(
    r"(?:\bscan(?:id|s| ?number)?[=:] ?|^spectrum=|\bscan #?|^(?=\d+$))(\d{1,15})(?!\d)", re.I
)
_DTA_NAME = re.compile(r"\.(\d{1,15})\.\d+\.\d{0,3}(?:\.dta)?(?:\s|$)", re.I)


class BadRecord(ValueError):
    """One spectrum cannot be read. `line` counts from 0 within its record, if it is known."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


class Peaks(NamedTuple):
    mz: Floats
    intensity: Floats


class Reader(ABC):
    """Works on records: the bytes of one spectrum each."""

    format: str
    has_lines = True  # whether a line number helps a person find a fault
    may_be_empty = False

    @abstractmethod
    def locate(self, buffer: bytes, position: int) -> tuple[int, int]:
        """The start and end of the next record, each `NOT_FOUND` if the buffer lacks it."""

    @abstractmethod
    def describe(self, record: bytes, index: int) -> SpectrumInfo:
        """Everything but the peaks, quickly. May raise `BadRecord`."""

    @abstractmethod
    def peaks(self, record: bytes) -> Peaks:
        """The peaks as stored. May raise `BadRecord`. Called from any thread."""

    def is_whole(self, last_record: bytes) -> bool:
        """Whether a record that runs to the end of the file is complete."""
        return False

    def check_gap(self, gap: bytes) -> None:
        """Raise `BadRecord` if the text between records holds what should have been in one."""
        return

    def check_end(self) -> None:
        """Raise `BadRecord` if the gaps lacked what ends a complete file."""
        return


def check_peak_count(count: int) -> int:
    if count > MAX_PEAKS:
        raise BadRecord(f"has more peaks than the limit of {MAX_PEAKS:,} a spectrum")
    return count


def tidy_peaks(peaks: Peaks) -> tuple[Peaks, int]:
    """Read-only peaks in rising m/z order, and how many impossible points were dropped."""
    mz, intensity = peaks
    count = check_peak_count(len(mz))
    if count != len(intensity):
        raise BadRecord(f"has {count} m/z values but {len(intensity)} intensities")
    # NaN fails every comparison, so these few passes clear an ordinary spectrum.
    if count and not (
        (mz[1:] >= mz[:-1]).all()
        and 0 <= mz[0] <= mz[-1] < math.inf
        and 0 <= intensity.min() <= intensity.max() < math.inf
    ):
        real = np.flatnonzero(np.isfinite(mz) & np.isfinite(intensity) & (mz >= 0))
        order = real[np.argsort(mz[real], kind="stable")]
        mz, intensity = mz[order], np.maximum(intensity[order], 0.0)  # as after baseline removal
    mz.flags.writeable = intensity.flags.writeable = False
    return Peaks(mz, intensity), count - len(mz)


def number(text: bytes | str | None) -> float | None:
    """A finite number, or None: for what a spectrum can do without."""
    if not text:
        return None
    try:
        value = float(text)
    except ValueError:
        try:
            value = parse_number(text if isinstance(text, str) else decode(text))
        except ValueError:
            return None
    return value if math.isfinite(value) else None


def whole(text: bytes | str | None) -> int | None:
    value = number(text)
    return int(value) if value is not None and value.is_integer() and abs(value) < 2**53 else None


def parse_charges(text: str) -> tuple[int, ...]:
    """`2`, `2+`, `+2`, `3-`, `2+ and 3+` or `1,2,3`. Blank and zero say nothing."""
    charges = []
    closed_up = re.sub(r"(?<=\d) (?=[+-](?!\d))", "", text.lower())  # 2 +
    for word in re.split(r"(?:[\s,;/]|and|or)+|(?<=\d\+)(?=\d+\+)", closed_up):
        if found := _CHARGE.fullmatch(word.replace("−", "-")):
            charges.append(-int(found[2]) if "-" in found[1] + found[3] else int(found[2]))
        elif any(character.isdigit() for character in word):
            raise BadRecord(f"{quoted(text)} is not a charge")
    return tuple(dict.fromkeys(filter(None, charges)))


def make_precursor(
    mz: float, charges: tuple[int, ...], intensity: float | None = None
) -> Precursor:
    if len(charges) == 1:
        return Precursor(mz, charges[0], intensity or None)
    return Precursor(mz, None, intensity or None, charges)


def signed(charges: list[int | None], negative: bool) -> tuple[int, ...]:
    """XML formats give a charge's size and the scan's polarity apart."""
    known = [charge for charge in charges if charge and abs(charge) <= MAX_CHARGE]
    return tuple(dict.fromkeys(-abs(charge) if negative else charge for charge in known))


def scan_in(name: str) -> int | None:
    """The scan number in a native id or a title: `... scan=17`, or `run.17.17.2`."""
    found = _SCAN.search(name) or _DTA_NAME.search(name)
    return int(found[1]) if found else None
