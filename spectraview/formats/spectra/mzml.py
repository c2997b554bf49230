"""mzML 1.0 and 1.1. Terms are known by accession, since writers misspell their names."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from spectraview.formats.spectra import numpress
from spectraview.formats.spectra.arrays import as_floats, unpack_array
from spectraview.formats.spectra.instrument import (
    activation_of,
    analyzer_named,
    filter_activation,
    filter_analyzer,
    is_hybrid,
)
from spectraview.formats.spectra.markup import XmlReader, attribute, elements, text_of, tidy
from spectraview.formats.spectra.reader import (
    BadRecord,
    Peaks,
    check_peak_count,
    make_precursor,
    number,
    scan_in,
    signed,
    whole,
)
from spectraview.model.spectrum import Activation, Analyzer, Floats, Precursor, SpectrumInfo

Terms = dict[bytes, bytes]  # accession -> the rest of its tag

_MS_LEVEL, _MS1, _TITLE = b"1000511", b"1000579", b"1000796"
_CENTROID, _PROFILE, _NEGATIVE = b"1000127", b"1000128", b"1000129"
_START_TIME, _ELUTION_TIME, _FILTER, _TOTAL_CURRENT = b"1000016", b"1000826", b"1000512", b"1000285"
_PEAK_LIST_SCANS = b"1000797"
_MOBILITIES = (b"1002815", b"1002476")  # inverse reduced mobility, drift time
_SELECTED_MZ, _OLD_MZ, _INTENSITY = b"1000744", b"1000040", b"1000042"
_CHARGE, _POSSIBLE_CHARGE = b"1000041", b"1000633"
_TARGET, _BELOW, _ABOVE = b"1000827", b"1000828", b"1000829"
_OLD_WIDTH = b"1000023"
_METHODS = {
    b"1000133": "cid",
    b"1000433": "cid",  # low-energy
    b"1002472": "cid",  # trap-type
    b"1002679": "cid",  # supplemental
    b"1000599": "pqd",
    b"1000422": "hcd",
    b"1002481": "hcd",  # higher energy beam-type
    b"1002678": "hcd",  # supplemental
    b"1000598": "etd",
    b"1000250": "ecd",
    b"1003294": "ecd",  # electron activated
    b"1002631": "ethcd",
    b"1003182": "etcid",
}
_ANALYZERS: dict[bytes, Analyzer] = {
    b"1000484": "orbitrap",
    b"1000079": "fticr",
    b"1000084": "tof",
    b"1000081": "quadrupole",
    **dict.fromkeys((b"1000264", b"1000082", b"1000291", b"1000083", b"1000078"), "ion trap"),
}
_MZ_ARRAY, _INTENSITY_ARRAY = b"1000514", b"1000515"
_TYPES = {b"1000523": "<f8", b"1000521": "<f4", b"1000519": "<i4", b"1000522": "<i8"}
_ZLIB = {b"1000574", b"1002746", b"1002747", b"1002748", b"1003088"}  # the last: truncated
_NUMPRESS: dict[bytes, Callable[[bytes], Floats]] = {
    **dict.fromkeys((b"1002312", b"1002746"), numpress.decode_linear),
    **dict.fromkeys((b"1002313", b"1002747"), numpress.decode_positive_integers),
    **dict.fromkeys((b"1002314", b"1002748"), numpress.decode_short_logs),
}
_NO_COMPRESSION = b"1000576"

_TERM = re.compile(rb' accession="MS:(\d{7})"([^<]*)')
_ACCESSION = re.compile(rb'accession="MS:(\d{7})"')
_GROUP_REFERENCE = re.compile(rb'<referenceableParamGroupRef ref="([^"]*)"')
# Attributes in another order, split over lines, or with spaces around = or in a closing tag.
_UNUSUAL = re.compile(
    rb'<cvParam(?! (?:cvRef="[^"]*" )?accession=")|[\t\n]\w+="|\s=\s*"|=\s+"|</\w++\s'
)
_MOST_GROUP_BYTES = 2**20


class MzmlReader(XmlReader):
    format = "mzML"

    def __init__(self, head: bytes) -> None:
        super().__init__(head, b"spectrum", b"run", inner=b"spectrum")
        first = max(0, self._find_opening(head, 0))
        sample = head[first : first + 2**16].rpartition(b"<")[0]  # whole tags only
        self._unusual = bool(self._prefix or _UNUSUAL.search(sample))
        header = self._header(head)
        self._groups = {
            found.get(b"id", b""): content
            for found, content in elements(header, b"referenceableParamGroup")
        }
        configurations = {
            found.get(b"id", b""): self._with_groups(content)
            for found, content in elements(header, b"instrumentConfiguration")
        }
        self._analyzers = {name: _last_analyzer(xml) for name, xml in configurations.items()}
        self._hides_trap = len(configurations) == 1 and is_hybrid(*configurations.values())
        default = attribute(header, b' defaultInstrumentConfigurationRef="')
        self._analyzer = self._analyzers.get(default, next(iter(self._analyzers.values()), ""))

    def describe(self, record: bytes, index: int) -> SpectrumInfo:
        arrays = record.find(b"binaryDataArrayList")
        header = self._plain(record if arrays < 0 else record[:arrays])
        tag = header[: header.find(b"<", 1)]
        before, _, rest = header.partition(b"<precursorList")
        selection, _, after = rest.partition(b"</precursorList")
        terms: Terms = dict(_TERM.findall(before + after))
        negative = _NEGATIVE in terms
        precursors, first = _precursors(selection, negative)
        if not self._unusual and (_lacks_value(terms) or _lacks_value(first)):
            self._unusual = True  # from here on another writer's spectra, as in a merged file
            return self.describe(record, index)
        native_id = text_of(attribute(tag, b' id="'))
        title = text_of(_value(terms, _TITLE))
        filter_string = _value(terms, _FILTER)
        level = whole(_value(terms, _MS_LEVEL)) or (2 if selection and _MS1 not in terms else 1)
        return SpectrumInfo(
            index,
            native_id,
            _scan(native_id, title, tag, terms),
            title,
            level,
            _seconds(terms),
            precursors,
            _isolation(first) if first else None,
            _activation(first, filter_string) if selection else "",
            filter_analyzer(filter_string, self._configured_analyzer(header, level)),
            True if _PROFILE in terms else False if _CENTROID in terms else None,
            negative,
            _mobility(terms, first),
            number(_value(terms, _TOTAL_CURRENT)),
            _declared_peaks(tag),
        )

    def peaks(self, record: bytes) -> Peaks:
        record = self._plain(record)
        arrays: dict[bytes, Floats] = {}
        for part in record.split(b"<binaryDataArray")[1:]:
            params, _, rest = part.partition(b"<binary")
            accessions = set(_ACCESSION.findall(params))
            for kind in accessions & ({_MZ_ARRAY, _INTENSITY_ARRAY} - arrays.keys()):
                arrays[kind] = _decode(_content(rest), accessions, params)
        nothing = np.empty(0)
        peaks = Peaks(arrays.get(_MZ_ARRAY, nothing), arrays.get(_INTENSITY_ARRAY, nothing))
        if _MZ_ARRAY not in arrays and b'accession="MS:1000617"' in record:
            return Peaks(nothing, nothing)  # a UV spectrum, which has wavelengths
        if not len(peaks.mz) and _declared_peaks(record[: record.find(b"<", 1)]):
            raise BadRecord("its m/z array is missing or empty")
        return peaks

    def _configured_analyzer(self, header: bytes, level: int) -> Analyzer:
        name = attribute(header, b' instrumentConfigurationRef="')
        analyzer = self._analyzers.get(name) or self._analyzer
        # A hybrid instrument that is described once only may have used its trap for fragments.
        return "" if self._hides_trap and level > 1 and analyzer != "ion trap" else analyzer

    def _plain(self, xml: bytes) -> bytes:
        if self._unusual or b"!" in xml or b"'" in xml:
            xml = tidy(xml)
        return self._with_groups(xml)

    def _with_groups(self, xml: bytes) -> bytes:
        """With each reference to a parameter group replaced by the group's terms."""
        if not self._groups or b"GroupRef" not in xml:
            return xml
        parts = _GROUP_REFERENCE.split(xml)
        parts[1::2] = groups = [self._groups.get(name, b"") for name in parts[1::2]]
        if sum(map(len, groups)) > _MOST_GROUP_BYTES:
            raise BadRecord("its parameter groups are over the limit of 1 MB")
        return b"".join(parts)


def _value(terms: Terms, accession: bytes) -> bytes:
    rest = terms.get(accession)
    return rest.partition(b' value="')[2].partition(b'"')[0] if rest else b""


def _lacks_value(terms: Terms) -> bool:
    """Whether a term that must have one has none, as where it stands before the accession."""
    for accession in (_MS_LEVEL, _START_TIME, _SELECTED_MZ):
        if accession in terms and b' value="' not in terms[accession]:
            return True
    return False


def _declared_peaks(tag: bytes) -> int | None:
    count = whole(attribute(tag, b' defaultArrayLength="'))
    return None if count is None or count < 0 else check_peak_count(count)


def _scan(native_id: str, title: str, tag: bytes, terms: Terms) -> int | None:
    scan = scan_in(native_id)
    if scan is None:  # mzML 1.0 has a nativeID beside the id; a converted MGF keeps its SCANS
        scan = scan_in(text_of(attribute(tag, b' nativeID="') or _value(terms, _PEAK_LIST_SCANS)))
    return scan_in(title) if scan is None else scan


def _seconds(terms: Terms) -> float | None:
    accession = _START_TIME if _START_TIME in terms else _ELUTION_TIME
    time = number(_value(terms, accession))
    if time is None:
        return None
    unit = terms[accession]
    if b"UO:0000031" in unit or b'"minute' in unit or b"MS:1000038" in unit:
        return time * 60
    return time / 1000 if b"UO:0000028" in unit else time * 3600 if b"UO:0000032" in unit else time


def _mobility(terms: Terms, precursor: Terms) -> float | None:
    for accession in _MOBILITIES:
        if accession in terms or accession in precursor:
            return number(_value(terms, accession) or _value(precursor, accession))
    return None


def _precursors(selection: bytes, negative: bool) -> tuple[tuple[Precursor, ...], Terms]:
    """Every selected ion, and the terms of the first precursor."""
    found: list[Precursor] = []
    first: Terms = {}
    for xml in selection.split(b"</precursor>")[:-1]:
        terms: Terms = dict(_TERM.findall(xml))
        first = first or terms
        ions = xml.split(b"</selectedIon>")[:-1]
        for ion in ions if len(ions) > 1 else [xml]:
            own = dict(_TERM.findall(ion)) if len(ions) > 1 else terms
            selected = number(_value(own, _SELECTED_MZ) or _value(own, _OLD_MZ))
            mz = selected if selected and selected > 0 else number(_value(terms, _TARGET))
            if mz and mz > 0:
                charges = _charges(own, ion, negative)
                found.append(make_precursor(mz, charges, number(_value(own, _INTENSITY))))
    return tuple(found), first


def _charges(terms: Terms, ion: bytes, negative: bool) -> tuple[int, ...]:
    charges = signed([whole(_value(terms, _CHARGE))], negative)
    if charges or _POSSIBLE_CHARGE not in terms:
        return charges
    listed = (rest for accession, rest in _TERM.findall(ion) if accession == _POSSIBLE_CHARGE)
    return signed([whole(attribute(rest, b' value="')) for rest in listed], negative)


def _isolation(terms: Terms) -> tuple[float, float] | None:
    centre = number(_value(terms, _TARGET)) or number(_value(terms, _SELECTED_MZ))
    below, above = number(_value(terms, _BELOW)), number(_value(terms, _ABOVE))
    if below is None or above is None:
        below = above = (number(_value(terms, _OLD_WIDTH)) or 0.0) / 2
    if not centre or not (below or above):
        return None
    return centre - abs(below), centre + abs(above)


def _activation(terms: Terms, filter_string: bytes) -> Activation:
    stated = activation_of([_METHODS[accession] for accession in terms.keys() & _METHODS.keys()])
    if stated in ("HCD", "EThcD"):
        return stated
    return filter_activation(filter_string) or stated  # old converters call HCD just CID


def _last_analyzer(configuration: bytes) -> Analyzer:
    """The one that measures: a quadrupole or a trap in front of it only selects."""
    listed = elements(configuration, b"analyzer")
    named: list[Analyzer] = [
        _ANALYZERS.get(accession) or analyzer_named(text_of(attribute(rest, b' name="')))
        for _, content in sorted(listed, key=lambda item: whole(item[0].get(b"order")) or 0)
        for accession, rest in _TERM.findall(content)
    ]
    measuring = [name for name in named if name and name != "quadrupole"]
    return measuring[-1] if measuring else "quadrupole" if "quadrupole" in named else ""


def _content(binary: bytes) -> bytes:
    """The text of an element, given what follows its name."""
    start = binary.find(b">") + 1
    return b"" if binary[start - 2 : start] == b"/>" else binary[start : binary.find(b"<", start)]


def _decode(text: bytes, accessions: set[bytes], params: bytes) -> Floats:
    compressed = not accessions.isdisjoint(_ZLIB)
    for accession in sorted(accessions & _NUMPRESS.keys()):
        return _NUMPRESS[accession](unpack_array(text, compressed, bytes_per_peak=5))
    if not text.strip():
        return np.empty(0)
    unknown = re.search(rb'name="([^"]*(?:compression|zstd)[^"]*)"', params)
    if unknown and not compressed and _NO_COMPRESSION not in accessions:
        raise BadRecord(f"{text_of(unknown[1])} is not supported; convert the file with zlib")
    dtype = next((_TYPES[accession] for accession in _TYPES if accession in accessions), None)
    if dtype is None:
        raise BadRecord("does not say how many bits its numbers have")
    return as_floats(unpack_array(text, compressed, int(dtype[-1])), dtype)
