"""mzXML 2 and 3, with scans side by side or nested."""

from __future__ import annotations

import re

import numpy as np

from spectraview.formats.spectra.arrays import as_floats, unpack_array
from spectraview.formats.spectra.instrument import (
    activation_of,
    analyzer_named,
    filter_activation,
    filter_analyzer,
)
from spectraview.formats.spectra.markup import XmlReader, attribute, elements, text_of, tidy
from spectraview.formats.spectra.reader import (
    BadRecord,
    Peaks,
    check_peak_count,
    make_precursor,
    number,
    signed,
    whole,
)
from spectraview.model.spectrum import Analyzer, Floats, Precursor, SpectrumInfo

Attributes = dict[bytes, bytes]

_DURATION = re.compile(rb"P(?:([\d.]+)D)?T?(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.eE+-]+)S)?")
_PEAKS_TAG = re.compile(rb"peaks[\s>/]")
_PROFILE = {b"0": True, b"false": True, b"1": False, b"true": False}  # from `centroided`


class MzxmlReader(XmlReader):
    format = "mzXML"

    def __init__(self, head: bytes) -> None:
        super().__init__(head, b"scan", b"msRun", inner=b"peaks")
        header = self._header(head)
        self._analyzers = {
            found.get(b"msInstrumentID") or found.get(b"id"): analyzer_named(
                text_of(attribute(content.partition(b"<msMassAnalyzer")[2], b' value="'))
            )
            for found, content in elements(header, b"msInstrument")
        }
        self._analyzer: Analyzer = next(iter(self._analyzers.values()), "")
        self._centroided = attribute(header, b' centroided="')

    def is_whole(self, last_record: bytes) -> bool:
        return b"peaks>" in last_record.partition(b"peaks ")[2]  # cut off before a nested scan

    def describe(self, record: bytes, index: int) -> SpectrumInfo:
        peaks = _PEAKS_TAG.search(record)
        header = tidy(record[: peaks.start()] if peaks else record)
        scan = next((found for found, _ in elements(header, b"scan")), None)
        if scan is None:
            raise BadRecord("its <scan> tag is damaged")
        negative = scan.get(b"polarity") == b"-"
        selected = elements(header, b"precursorMz")
        precursors = tuple(filter(None, (_precursor(*ion, negative) for ion in selected)))
        first = selected[0][0] if selected else {}
        width = number(first.get(b"windowWideness"))
        centre = precursors[0].mz if precursors else None
        filter_string = scan.get(b"filterLine", b"")
        method = text_of(first.get(b"activationMethod", b"")).lower()
        scan_number, count = whole(scan.get(b"num")), whole(scan.get(b"peaksCount"))
        return SpectrumInfo(
            index,
            native_id="" if scan_number is None else f"scan={scan_number}",
            scan=scan_number,
            ms_level=whole(scan.get(b"msLevel")) or (2 if selected else 1),
            retention_time=_seconds(scan.get(b"retentionTime", b"")),
            precursors=precursors,
            isolation=(centre - width / 2, centre + width / 2) if centre and width else None,
            activation=filter_activation(filter_string) or activation_of([method]),
            analyzer=filter_analyzer(
                filter_string, self._analyzers.get(scan.get(b"msInstrumentID"), self._analyzer)
            ),
            profile=_PROFILE.get(scan.get(b"centroided", self._centroided)),
            negative=negative,
            total_ion_current=number(scan.get(b"totIonCurrent")),
            peak_count=None if count is None or count < 0 else check_peak_count(count),
        )

    def peaks(self, record: bytes) -> Peaks:
        record = tidy(record)
        declared = whole(attribute(record, b' peaksCount="'))
        if declared == 0:  # some writers store one pair of zeros all the same
            return Peaks(np.empty(0), np.empty(0))
        arrays = {
            found.get(b"contentType") or found.get(b"pairOrder", b"m/z-int"): (found, content)
            for found, content in elements(record, b"peaks")
        }
        if b"m/z" in arrays and b"intensity" in arrays:
            return Peaks(_decode(*arrays[b"m/z"]), _decode(*arrays[b"intensity"]))
        if b"m/z-int" not in arrays:
            raise BadRecord("has no m/z and intensity pairs")
        pairs = _decode(*arrays[b"m/z-int"])
        if declared and not len(pairs):
            raise BadRecord("its peaks are missing")
        return Peaks(pairs[0::2].copy(), pairs[1::2].copy())


def _decode(found: Attributes, text: bytes) -> Floats:
    size = 8 if found.get(b"precision") == b"64" else 4
    data = unpack_array(text, found.get(b"compressionType") == b"zlib", bytes_per_peak=2 * size)
    return as_floats(data, f"{'<' if found.get(b'byteOrder') == b'little' else '>'}f{size}")


def _precursor(found: Attributes, text: bytes, negative: bool) -> Precursor | None:
    mz = number(text)
    if not mz or mz < 0:
        return None
    listed = found.get(b"possibleCharges", b"").split(b",")
    charges = signed([whole(found.get(b"precursorCharge"))], negative)
    charges = charges or signed([whole(charge) for charge in listed], negative)
    return make_precursor(mz, charges, number(found.get(b"precursorIntensity")))


def _seconds(duration: bytes) -> float | None:
    found = _DURATION.fullmatch(duration.strip())
    if not found:
        return number(duration)
    units = zip(found.groups(), (86400, 3600, 60, 1), strict=True)
    return sum((number(part) or 0.0) * seconds for part, seconds in units)
