"""Which spectrum format a text is in."""

from __future__ import annotations

from pathlib import Path, PurePath

from spectraview.errors import InputError
from spectraview.formats.fasta import is_fasta
from spectraview.formats.spectra.dta import DtaReader, recognise_dta
from spectraview.formats.spectra.mgf import BEGIN, MgfReader
from spectraview.formats.spectra.ms2 import SCAN_LINE, Ms2Reader
from spectraview.formats.spectra.mzml import MzmlReader
from spectraview.formats.spectra.mzxml import MzxmlReader
from spectraview.formats.spectra.peak_list import PeakListReader
from spectraview.formats.spectra.peak_table import is_peak_table
from spectraview.formats.spectra.reader import Reader
from spectraview.formats.spectra.source import Source
from spectraview.formats.text import decode
from spectraview.formats.xml import refuse_entities, root_name

HEAD_BYTES = 2**20  # an MGF may list many loose masses before its first spectrum
PEAK_LIST = PeakListReader.format
_MOST_XML_HEADER_BYTES = 2**25
_XML_ROOTS = {"mzML": "mzML", "indexedmzML": "mzML", "mzXML": "mzXML", "msRun": "mzXML"}
_IDENTIFICATION_ROOTS = ("mzidentml", "msms_pipeline_analysis", "bioml")


def spectrum_format(head: str, name: str) -> str:
    """The format's name, or "". The file name only tells a DTA or PKL file from a peak list."""
    if root := root_name(head):
        return _XML_ROOTS.get(root, "")
    if BEGIN.search(head):
        return MgfReader.format
    if SCAN_LINE.search(head):
        return Ms2Reader.format
    if is_fasta(head):
        return ""
    suffix = PurePath(name.lower().removesuffix(".gz")).suffix
    return recognise_dta(head, suffix) or (PEAK_LIST if is_peak_table(head) else "")


def reader_for(source: Source) -> Reader:
    raw = source.read(0, HEAD_BYTES)
    head, name = decode(raw).lstrip("\ufeff"), source.path.name
    if head.lstrip().startswith("<"):
        refuse_entities(head, source.path)
    match spectrum_format(head, name):
        case "mzML":
            return MzmlReader(_xml_header(source, b"spectrumList"))
        case "mzXML":
            return MzxmlReader(_xml_header(source, b"peaksCount"))
        case "MGF":
            return MgfReader(raw)
        case "MS2":
            return Ms2Reader()
        case "DTA" | "PKL" as format:
            return DtaReader(format, name)
        case "peak list":
            return PeakListReader(name)
    raise source.damage or not_spectra(head, source.path)


def not_spectra(head: str, path: Path) -> InputError:
    if not head.strip() and len(head) < HEAD_BYTES:
        return InputError("is empty", path)
    if root_name(head).lower() in _IDENTIFICATION_ROOTS:
        return InputError("holds identifications, not spectra", path)
    if is_fasta(head):
        return InputError("holds protein sequences, not spectra", path)
    return InputError("holds no spectra in mzML, mzXML, MGF, MS2, DTA or a peak list", path)


def _xml_header(source: Source, marker: bytes) -> bytes:
    """The start of the file, to well past the marker."""
    size = HEAD_BYTES // 4
    while True:
        head = source.read(0, size)
        if len(head) < size or size >= _MOST_XML_HEADER_BYTES or marker in head[: size // 2]:
            return head
        size *= 2
