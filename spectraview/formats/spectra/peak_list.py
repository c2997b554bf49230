"""One spectrum as a table of peaks, with whatever the lines above it say of its precursor."""

from __future__ import annotations

import re
from functools import lru_cache

from spectraview.formats.spectra.peak_table import PeakTable, read_peak_table
from spectraview.formats.spectra.reader import (
    NOT_FOUND,
    Peaks,
    Reader,
    make_precursor,
    number,
    parse_charges,
)
from spectraview.formats.text import decode
from spectraview.model.spectrum import SpectrumInfo

_AFTER_NAME = r'[\s:=;,"]+'
_PRECURSOR = re.compile(
    rf"(?:pepmass|(?:precursor|parent)[ _]?(?:m/?z)?){_AFTER_NAME}(\d+(?:[.,]\d+)?)", re.I
)
_CHARGE = re.compile(rf"(?:charge|(?<![/\w])z){_AFTER_NAME}([-+]?\d{{1,2}}[-+]?)(?![\d.])", re.I)


class PeakListReader(Reader):
    format = "peak list"

    def __init__(self, title: str) -> None:
        self._title = title
        self._table = lru_cache(maxsize=1)(_read_table)  # the window reads a spectrum many times

    def locate(self, buffer: bytes, position: int) -> tuple[int, int]:
        return position, NOT_FOUND  # the whole text is the one record

    def is_whole(self, last_record: bytes) -> bool:
        return True

    def describe(self, record: bytes, index: int) -> SpectrumInfo:
        table = self._table(record)
        above = " / ".join(table.titles)
        mz = number(found[1]) if (found := _PRECURSOR.search(above)) else None
        charges = parse_charges(found[1]) if (found := _CHARGE.search(above)) else ()
        return SpectrumInfo(
            index,
            native_id=f"index={index}",
            title=self._title,
            precursors=(make_precursor(mz, charges),) if mz else (),
            negative=min(charges, default=0) < 0,
            peak_count=len(table.peaks.mz),
        )

    def peaks(self, record: bytes) -> Peaks:
        return self._table(record).peaks


def _read_table(record: bytes) -> PeakTable:
    table = read_peak_table(decode(record))
    if table.faults:  # a spectrum that silently lacks a peak is worse than none
        raise table.faults[0]
    return table
