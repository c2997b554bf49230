"""Recognise an identification file by its content, and read it."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from spectraview.errors import InputError
from spectraview.formats.collector import collector_paused
from spectraview.formats.identifications import mzidentml, mztab, pepxml, results, xtandem
from spectraview.formats.identifications.any_table import AnyTable
from spectraview.formats.identifications.checking import finish
from spectraview.formats.identifications.fragpipe import FragPipe, MSFragger
from spectraview.formats.identifications.maxquant import MaxQuant
from spectraview.formats.identifications.percolator import Percolator
from spectraview.formats.identifications.rows import Draft, Identifications
from spectraview.formats.identifications.sage import Sage
from spectraview.formats.identifications.table import Header, find_header, records
from spectraview.formats.text import read_head, read_lines
from spectraview.formats.unpack import CutShort
from spectraview.formats.xml import root_name
from spectraview.progress import Progress

_XML = {
    root: (name, read)
    for name, roots, read in (
        ("mzIdentML", mzidentml.ROOTS, mzidentml.read_mzidentml),
        ("pepXML", pepxml.ROOTS, pepxml.read_pepxml),
        ("X!Tandem", xtandem.ROOTS, xtandem.read_xtandem),
    )
    for root in roots
}
_DIALECTS = (MaxQuant, FragPipe, MSFragger, Sage, Percolator, AnyTable)
_UNKNOWN = (
    "is not an identification file: expected mzIdentML, pepXML, mzTab, X!Tandem, or a table whose "
    "header names a peptide column and a scan, title or spectrum column"
)


def is_identifications(head: str) -> bool:
    """Whether a file that starts with this text is one that `read_matches` takes."""
    if root := root_name(head):
        return root in _XML
    return mztab.recognises(head) or _header(head) is not None


def read_matches(path: str | Path, progress: Progress | None = None) -> Identifications:
    """Every match of a file, not yet linked. A faulty record is reported and hides no other."""
    path, progress = Path(path), progress or Progress()
    head = read_head(path)
    if not head.strip():
        raise InputError("is empty", path)
    if not is_identifications(head):
        raise InputError(_UNKNOWN, path)
    with collector_paused():
        return _read(path, head, progress)


def _read(path: Path, head: str, progress: Progress) -> Identifications:
    cut: list[InputError] = []
    reading = progress.part(0, 0.7)
    if root := root_name(head):
        found: Draft | Identifications = _read_xml(path, root, reading, cut)
    elif mztab.recognises(head):
        found = mztab.read_mztab(path, head, _lines(path, reading, cut))
    else:
        found = _read_table(path, head, _lines(path, reading, cut))
    result = finish(found, progress.part(0.7, 1)) if isinstance(found, Draft) else found
    if cut and not result.matches:
        raise cut[0]
    result.problems[:0] = cut
    return result


def _header(head: str) -> Header | None:
    return find_header(head.split("\n"), lambda keys: any(d.recognises(keys) for d in _DIALECTS))


def _lines(path: Path, progress: Progress, cut: list[InputError]) -> Iterator[str]:
    try:
        yield from read_lines(path, progress)
    except CutShort as error:
        cut.append(error)


def _read_xml(path: Path, root: str, progress: Progress, cut: list[InputError]) -> Draft:
    name, read = _XML[root]
    draft = Draft(path, name)
    try:
        read(draft, path, progress)
    except CutShort as error:
        cut.append(error)
    return draft


def _read_table(path: Path, head: str, lines: Iterator[str]) -> Draft | Identifications:
    header = _header(head)
    assert header
    for _ in range(header.line):
        next(lines, None)
    keys = set(header.keys)
    if results.recognises(keys):
        return results.read_results(path, header, records(lines, header))
    reader = next(dialect for dialect in _DIALECTS if dialect.recognises(keys))(path, header)
    for line, cells in records(lines, header):
        reader.add(line, cells)
    return reader.conclude()
