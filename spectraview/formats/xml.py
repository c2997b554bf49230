"""Streaming XML that never expands an entity and never fetches anything."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import chain
from pathlib import Path

from lxml import etree

from spectraview.errors import InputError
from spectraview.formats.text import HEAD_BYTES, read_pieces
from spectraview.formats.unpack import CutShort
from spectraview.progress import Progress

Element = etree._Element

_ROOT = re.compile(
    r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*+<(?:[\w.-]+:)?([\w.-]+)", re.S
)


def root_name(head: str) -> str:
    """The name of the outermost element without its prefix, or "" if this is not XML."""
    found = _ROOT.match(head)
    return found[1] if found else ""


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def refuse_entities(head: str, path: str | Path) -> None:
    """No format that is read here uses entities, so a file that declares one is refused whole."""
    root = _ROOT.match(head)
    if "<!ENTITY" in (head[: root.end()] if root else head):
        cause = "declares XML entities, which are never expanded or fetched; remove its DOCTYPE"
        raise InputError(cause, path)


def iter_elements(
    path: str | Path, names: Collection[str], progress: Progress | None = None
) -> Iterator[Element]:
    """Each element with one of these local names, once it is complete, in any namespace.

    It may be thrown away once the next is asked for, unless it lies inside another that is wanted.
    Malformed XML raises `CutShort` after the elements that came before the fault.
    """
    tags = [f"{{*}}{name}" for name in names]
    parser = etree.XMLPullParser(
        events=("end",),
        tag=tags,
        encoding="utf-8",  # the text is decoded already, whatever it declares
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=True,
        collect_ids=False,
    )
    pieces = read_pieces(path, progress, size=4 * HEAD_BYTES)
    head = next(pieces).lstrip()
    refuse_entities(head, path)
    if not root_name(head):
        raise InputError("is not an XML file" if head else "is empty", path)
    for piece in chain([head], pieces, [None]):
        fault = _feed(parser, piece, path)
        last = None
        for _, element in parser.read_events():
            assert isinstance(element, Element)
            yield (last := element)
        if last is not None:  # keep all of the outermost wanted element, which may be unfinished
            _free_before([last, *last.iterancestors(*tags)][-1])
        if fault:
            raise fault


def _feed(parser: etree.XMLPullParser, piece: str | None, path: str | Path) -> CutShort | None:
    try:
        if piece is None:
            parser.close()
        else:
            parser.feed(piece.encode())
    except etree.XMLSyntaxError as error:
        detail = re.sub(r", line \d+, column \d+.*", "", error.msg or "", flags=re.S).strip()
        cause = "the file is cut short" if piece is None else f"the XML is damaged ({detail})"
        return CutShort(cause, path, f"line {error.lineno}" if error.lineno else "")
    return None


def _free_before(element: Element) -> None:
    while (parent := element.getparent()) is not None:
        del parent[: parent.index(element)]
        element = parent
