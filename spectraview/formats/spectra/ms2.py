"""The MS2 and MS1 text formats (McDonald et al., Rapid Commun Mass Spectrom 18:2162, 2004)."""

from __future__ import annotations

import re

from spectraview.chem.masses import PROTON
from spectraview.formats.spectra.instrument import (
    activation_of,
    analyzer_named,
    filter_activation,
)
from spectraview.formats.spectra.peak_lines import (
    count_peaks,
    ends_whole,
    parse_peaks,
    split_header,
)
from spectraview.formats.spectra.reader import (
    NOT_FOUND,
    BadRecord,
    Peaks,
    Reader,
    make_precursor,
    number,
    parse_charges,
    whole,
)
from spectraview.formats.text import decode, quoted
from spectraview.model.spectrum import Precursor, SpectrumInfo

SCAN_LINE = re.compile(
    r"^[^\S\n]*S[^\S\n]+\d+[^\S\n]+\d+(?:[^\S\n]+[\d.,eE+]+)*[^\S\n]*$", re.I | re.M
)
_START = re.compile(rb"(?:\xef\xbb\xbf)?[ \t]*[Ss][ \t]")
_NEXT_START = re.compile(rb"\n" + _START.pattern)
_LABELLED = re.compile(r"[HIZD]\s", re.I)
_WIDEST_CORRECTION = 4.0  # m/z between an S line and a monoisotopic mass found later


class Ms2Reader(Reader):
    format = "MS2"

    def locate(self, buffer: bytes, position: int) -> tuple[int, int]:
        first = _START.match(buffer, position) or _NEXT_START.search(buffer, position)
        if not first:
            return NOT_FOUND, NOT_FOUND
        following = _NEXT_START.search(buffer, first.end())
        start = first.start() + first[0].startswith(b"\n")
        return start, following.start() + 1 if following else NOT_FOUND

    def is_whole(self, last_record: bytes) -> bool:
        return ends_whole(last_record)

    def describe(self, record: bytes, index: int) -> SpectrumInfo:
        header, block = split_header(record)
        scan_line, *lines = filter(None, map(str.split, decode(header).upper().split("\n")))
        scan = whole(scan_line[1]) if len(scan_line) > 1 else None
        mz = number(scan_line[3]) if len(scan_line) > 3 else 0.0
        if scan is None or mz is None:
            raise BadRecord(f"{quoted(' '.join(scan_line))} is not two scan numbers and an m/z")
        notes = {line[1]: line[2:] for line in lines if line[0] == "I" and len(line) > 2}

        def note(*keys: str) -> str:
            return next((" ".join(notes[key]).lower() for key in keys if key in notes), "")

        minutes = number(note("RTIME", "RETTIME"))
        precursors = _precursors(scan_line[3] if mz else "", [z for z in lines if z[0] == "Z"])
        return SpectrumInfo(
            index,
            native_id=f"scan={scan}",
            scan=scan,
            ms_level=2 if precursors or len(scan_line) > 3 else 1,
            retention_time=None if minutes is None else minutes * 60,
            precursors=precursors,
            activation=filter_activation(note("FILTER").encode())
            or activation_of([note("ACTIVATIONTYPE")]),
            analyzer=analyzer_named(note("INSTRUMENTTYPE", "FILTER")),
            negative=any((precursor.charge or 0) < 0 for precursor in precursors),
            total_ion_current=number(note("TIC")),
            peak_count=count_peaks(block),
        )

    def peaks(self, record: bytes) -> Peaks:
        header, block = split_header(record)
        return parse_peaks(block, header.count(b"\n"), lambda line: bool(_LABELLED.match(line)))


def _precursors(selected: str, z_lines: list[list[str]]) -> tuple[Precursor, ...]:
    """Z lines that restate the S line's m/z are guesses at one ion's charge. Others are ions."""
    selected_mz = number(selected) or 0.0
    charges_at: dict[float, tuple[int, ...]] = {}
    for line in z_lines:
        for charge in parse_charges("".join(line[1:2])):
            mz = _ion_mz(selected, "".join(line[2:3]), charge)
            charges_at[mz] = tuple(dict.fromkeys((*charges_at.get(mz, ()), charge)))
    ions = charges_at or {selected_mz: ()}
    return tuple(make_precursor(mz, charges) for mz, charges in ions.items() if mz > 0)


def _ion_mz(selected: str, singly_protonated: str, charge: int) -> float:
    selected_mz, mass = number(selected) or 0.0, number(singly_protonated)
    if not mass:
        return selected_mz
    mz = (mass + (charge - 1) * PROTON) / abs(charge)
    distance = abs(mz - selected_mz)
    finer = _decimals(singly_protonated) > max(2, _decimals(selected))
    corrected = (0.001 if finer else 0.02) < distance < _WIDEST_CORRECTION
    return mz if corrected or not selected_mz else selected_mz


def _decimals(text: str) -> int:
    return len(text.replace(",", ".").partition(".")[2].rstrip("0"))
