"""Mascot generic format, in the dialects that converters and engines write."""

from __future__ import annotations

import re
from collections import defaultdict
from functools import lru_cache

from spectraview.formats.spectra.instrument import activation_of, analyzer_named
from spectraview.formats.spectra.peak_lines import count_peaks, parse_peaks, split_header
from spectraview.formats.spectra.reader import (
    NOT_FOUND,
    BadRecord,
    Peaks,
    Reader,
    make_precursor,
    number,
    parse_charges,
    scan_in,
    whole,
)
from spectraview.formats.text import decode, quoted
from spectraview.model.spectrum import Precursor, SpectrumInfo

Fields = dict[str, list[str]]

BEGIN = re.compile(r"^[^\S\n]*BEGIN[^\S\n]+IONS\b", re.I | re.M)
_MARKER = re.compile(
    rb"(?:\s|\xef\xbb\xbf|\xc2\xa0)*(?:(BEGIN)|END)(?:\s|\xc2\xa0)+IONS[\s;,\x1a]*(?:#.*)?"
)
_END = re.compile(rb"^[ \t]*END[ \t]+IONS", re.I | re.M)
_FIELD = re.compile(r"^[^\S\n]*(\w[\w ./\[\]-]*+)[^\S\n]*=(.*)", re.M)
_FIRST_OF_RANGE = re.compile(r"\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?")
# These hold for every spectrum if they stand before the first.
_INHERITED = ("CHARGE", "IONMODE", "ACTIVATION", "ANALYZER")
_SYNONYMS = {
    "SCAN": "SCANS",
    "SEQUENCE": "SEQ",
    "FRAGMENTATION": "ACTIVATION",
    "1/K0": "ION_MOBILITY",
}
_cached_charges = lru_cache(maxsize=256)(parse_charges)


class MgfReader(Reader):
    format = "MGF"

    def __init__(self, head: bytes) -> None:
        header = _fields(BEGIN.split(decode(head).lstrip("\ufeff"), maxsplit=1)[0])
        self._defaults = {key: header[key] for key in _INHERITED if key in header}
        self._buffer = self._upper = b""

    def locate(self, buffer: bytes, position: int) -> tuple[int, int]:
        if buffer is not self._buffer:
            self._buffer, self._upper = buffer, buffer.upper()
        start = NOT_FOUND
        while (found := self._upper.find(b"IONS", position)) >= 0:
            line_start = max(position, buffer.rfind(b"\n", position, found) + 1)
            position = buffer.find(b"\n", found)
            if position < 0:
                break
            marker = _MARKER.fullmatch(self._upper, line_start, position)
            if marker and start != NOT_FOUND:
                return start, line_start if marker[1] else position
            if marker and marker[1]:
                start = line_start
        return start, NOT_FOUND

    def is_whole(self, last_record: bytes) -> bool:
        return _without_end(last_record) != last_record

    def check_gap(self, gap: bytes) -> None:
        if len(gap) > 4 and (stray := _END.search(gap)):
            cause = "END IONS has no BEGIN IONS, so the lines before it are left out"
            raise BadRecord(cause, gap.count(b"\n", 0, stray.end()))
        if gap and b"BEGIN IONS".startswith(gap.strip().upper() or b"-"):
            raise BadRecord("the file is cut short at the start of a spectrum")

    def describe(self, record: bytes, index: int) -> SpectrumInfo:
        header, block = split_header(_without_end(record))
        fields = self._defaults | _fields(decode(record if b"=" in block else header))
        first = defaultdict(str, {key: values[0] for key, values in fields.items()})
        title = first["TITLE"]
        charges = _cached_charges(first["CHARGE"])
        lines = fields.get("PEPMASS") or fields.get("PRECURSOR_MZ", [])
        precursors = tuple(filter(None, (_precursor(line, charges) for line in lines)))
        signs = [p.charge for p in precursors if p.charge] or charges
        return SpectrumInfo(
            index,
            native_id=f"index={index}",
            scan=_scan(first["SCANS"], title),
            title=title,
            ms_level=max(1, whole(first["MSLEVEL"]) or 2),
            retention_time=_seconds(first["RTINSECONDS"], first["RTINMINUTES"]),
            precursors=precursors,
            activation=activation_of([name.lower()]) if (name := first["ACTIVATION"]) else "",
            analyzer=analyzer_named(name) if (name := first["ANALYZER"]) else "",
            negative=min(signs, default=0) < 0 or first["IONMODE"].lower().startswith("neg"),
            ion_mobility=number(first["ION_MOBILITY"].rpartition(" ")[2]),
            peak_count=count_peaks(block),
            sequences=tuple(filter(None, fields.get("SEQ", []))),
        )

    def peaks(self, record: bytes) -> Peaks:
        header, block = split_header(_without_end(record))
        return parse_peaks(block, header.count(b"\n"), lambda line: bool(_FIELD.match(line)))


def _without_end(record: bytes) -> bytes:
    last_line = record.rstrip(b"\x1a \t\r\n").rfind(b"\n")
    marker = _MARKER.fullmatch(record[last_line + 1 :].upper())
    return record[:last_line] if last_line >= 0 and marker and not marker[1] else record


def _fields(text: str) -> Fields:
    fields: Fields = {}
    for key, value in _FIELD.findall(text):
        name = key.strip().upper()
        fields.setdefault(_SYNONYMS.get(name, name), []).append(value.strip())
    return fields


def _precursor(pepmass: str, charges: tuple[int, ...]) -> Precursor | None:
    """`m/z [intensity [charge]]`. A charge given here outranks the CHARGE line."""
    words = pepmass.replace(";", " ").split()
    if ("." in pepmass and number(words[0]) is None) or (words and words[0].endswith(",")):
        words = pepmass.replace(",", " ").split()
    if not words or words[0].lower() in ("nan", "na", "null", "none"):  # from a data frame
        return None
    mz = number(words[0])
    if mz is None:
        raise BadRecord(f"PEPMASS {quoted(pepmass)} is not an m/z")
    if len(words) == 2 and words[1].endswith(("+", "-")):
        words.insert(1, "")
    intensity = number(words[1]) if len(words) > 1 else None
    own = _cached_charges(" ".join(words[2:]))
    return make_precursor(mz, own or charges, intensity) if mz > 0 else None


def _scan(scans: str, title: str) -> int | None:
    """SCANS may be a range, a list, or `F1:2478` with a fraction in front."""
    if scans and (found := re.match(r"\d{1,15}(?!\d)", scans.rpartition(":")[2].strip())):
        return int(found[0])
    return None if title.isdigit() else scan_in(title)


def _seconds(seconds: str, minutes: str) -> float | None:
    found = _FIRST_OF_RANGE.match(seconds or minutes)
    time = number(found[0]) if found else None
    return time if seconds or time is None else time * 60
