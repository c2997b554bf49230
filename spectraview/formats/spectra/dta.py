"""SEQUEST's DTA and Micromass' PKL: a precursor line, then peaks. Blank lines part spectra."""

from __future__ import annotations

import re

from spectraview.chem.masses import PROTON
from spectraview.formats.spectra.peak_lines import count_peaks, ends_whole, parse_peaks
from spectraview.formats.spectra.reader import (
    NOT_FOUND,
    BadRecord,
    Peaks,
    Reader,
    make_precursor,
    number,
    scan_in,
    whole,
)
from spectraview.formats.text import decode, quoted
from spectraview.model.spectrum import SpectrumInfo

_NUMBER = rb"\d++(?:[.,]\d++)?(?:[eE][-+]?\d+)?"
_GAP = rb"(?:[ \t;]++|,)"
_CHARGE = rb"\+?(\d{1,2})(?:[.,]0+)?\+?[ \t\r;]*+(?=\n|\Z)"
# DTA has the singly protonated mass and the charge; PKL has m/z, intensity and charge.
_PRECURSOR_LINE = {
    "DTA": re.compile(rb"[ \t]*(%b)()%b%b" % (_NUMBER, _GAP, _CHARGE)),
    "PKL": re.compile(rb"[ \t]*(%b)%b(%b)%b%b" % (_NUMBER, _GAP, _NUMBER, _GAP, _CHARGE)),
}
_FIRST_NUMBER = re.compile(rb"^(?:\xef\xbb\xbf)?+([ \t]*(%b))" % _NUMBER, re.M)
_AFTER_BLANK = re.compile(rb"\n[ \t\r]*\n(?=[ \t]*\d)")
_LEAST_RISING_PEAKS = 4


def recognise_dta(head: str, suffix: str) -> str:
    """ "DTA", "PKL" or "". Without the suffix, the first line must not pass for a peak."""
    text = head.encode()
    numbers = [found for found, _ in zip(_FIRST_NUMBER.finditer(text), range(8), strict=False)]
    if not numbers:
        return ""
    if suffix in (".dta", ".pkl"):
        return suffix[1:].upper()
    start = numbers[0].start(1)
    mass, *peaks = (number(found[2]) or 0.0 for found in numbers)
    if len(peaks) < _LEAST_RISING_PEAKS or peaks != sorted(peaks) or mass <= peaks[0]:
        return ""
    if _PRECURSOR_LINE["DTA"].match(text, start):
        return "DTA"
    columns = len(text[numbers[1].start() : numbers[2].start()].split())
    return "PKL" if columns == 2 and _PRECURSOR_LINE["PKL"].match(text, start) else ""


class DtaReader(Reader):
    def __init__(self, format: str, file_name: str) -> None:
        self.format = format
        self._name = file_name.removesuffix(".gz")
        self._precursor = _PRECURSOR_LINE[format]

    def locate(self, buffer: bytes, position: int) -> tuple[int, int]:
        first = _FIRST_NUMBER.search(buffer, position)
        if not first:
            return NOT_FOUND, NOT_FOUND
        for blank in _AFTER_BLANK.finditer(buffer, first.end()):
            if self._starts_spectrum(buffer, blank.end()):
                return first.start(1), blank.end()
        return first.start(1), NOT_FOUND

    def _starts_spectrum(self, buffer: bytes, position: int) -> bool:
        """A weak peak after a stray blank line looks the same, but the next peak lies above it."""
        line = self._precursor.match(buffer, position)
        if not line or line.end() == len(buffer):
            return False
        peak = _FIRST_NUMBER.search(buffer, line.end())
        if self.format == "PKL" or not peak:
            return self.format == "PKL"
        return peak.end() < len(buffer) - 1 and (number(peak[2]) or 0) < (number(line[1]) or 0)

    def is_whole(self, last_record: bytes) -> bool:
        return ends_whole(last_record)

    def describe(self, record: bytes, index: int) -> SpectrumInfo:
        line = self._precursor.match(record)
        if not line:
            wanted = "a mass and a charge" if self.format == "DTA" else "m/z, intensity and charge"
            text = quoted(decode(record.partition(b"\n")[0]))
            raise BadRecord(f"{text} is not {wanted}, which a {self.format} spectrum starts with")
        mz, charge = number(line[1]) or 0.0, whole(line[3]) or 0
        if self.format == "DTA" and charge:
            mz = (mz + (charge - 1) * PROTON) / charge
        precursor = make_precursor(mz, (charge,) if charge else (), number(line[2]))
        return SpectrumInfo(
            index,
            native_id=f"index={index}",
            scan=None if index else scan_in(self._name),
            title="" if index else self._name,
            precursors=(precursor,) if mz > 0 else (),
            peak_count=count_peaks(record[line.end() :]),
        )

    def peaks(self, record: bytes) -> Peaks:
        # Merged files name each part on a line of its own: ==== "run.7.7.2.dta" ====
        return parse_peaks(record.partition(b"\n")[2], 1, lambda line: line.startswith("="))
