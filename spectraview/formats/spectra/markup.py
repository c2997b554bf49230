"""Finding things in XML as bytes, which is many times faster than building a tree.

The quick patterns expect XML as converters write it. `tidy` rewrites any other into that form.
"""

from __future__ import annotations

import re

from spectraview.formats.spectra.reader import NOT_FOUND, BadRecord, Reader
from spectraview.formats.text import decode

_ATTRIBUTE = re.compile(rb"""\s([\w:.-]++)\s*+=\s*+(?:"([^"<]*+)"|'([^'<]*+)')""")
_TAG = re.compile(rb"""<(/?)(?:[\w.-]++:)?([\w.-]++)((?:[^<>"']++|"[^"<]*+"|'[^'<]*+')*+)>""")
_IGNORED = re.compile(rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[|\]\]>", re.S)
_REFERENCE = re.compile(r"&(?:#(\d{1,7})|#x([0-9a-fA-F]{1,6})|(amp|lt|gt|quot|apos));")
_NAMED = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
_AFTER_NAME = b" \t\r\n>/"


def attributes(tag: bytes) -> dict[bytes, bytes]:
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(tag)}


def attribute(tag: bytes, opening: bytes) -> bytes:
    """One attribute of tidy XML, by how it opens: `b' id="'`. Empty if it is missing."""
    return tag.partition(opening)[2].partition(b'"')[0]


def text_of(raw: bytes) -> str:
    """An attribute as text. Only XML's own five entities and character numbers are replaced."""
    text = decode(raw)
    return _REFERENCE.sub(_character, text) if "&" in text else text


def _character(found: re.Match[str]) -> str:
    if found[3]:
        return _NAMED[found[3]]
    code = int(found[1]) if found[1] else int(found[2], 16)
    return chr(code) if 0 < code < 0xD800 or 0xE000 <= code <= 0x10FFFF else "\ufffd"


def tidy(xml: bytes) -> bytes:
    """Without comments and prefixes, and with attributes sorted, spaced and double-quoted."""
    return _TAG.sub(_tidy_tag, _IGNORED.sub(b"", xml))


def _tidy_tag(tag: re.Match[bytes]) -> bytes:
    pairs = sorted(attributes(tag[3]).items())
    listed = b"".join(b' %b="%b"' % (name, value.replace(b'"', b"&quot;")) for name, value in pairs)
    return b"<%b%b%b%b>" % (tag[1], tag[2], listed, b"/" if tag[3].endswith(b"/") else b"")


def elements(xml: bytes, name: bytes) -> list[tuple[dict[bytes, bytes], bytes]]:
    """The attributes and content of each such element of tidy XML. They must not nest."""
    found = []
    for part in re.split(b"<%b(?=[ >/])" % name, xml)[1:]:
        tag = _TAG.match(b"<x" + part[:4096])
        if tag:
            content = b"" if tag[3].endswith(b"/") else part[tag.end() - 2 :]
            found.append((attributes(tag[3]), content.partition(b"</%b>" % name)[0]))
    return found


class XmlReader(Reader):
    """Records are the elements of one name. A file's own index is never trusted, or needed."""

    has_lines = False
    may_be_empty = True  # a run of chromatograms only

    def __init__(self, head: bytes, record: bytes, container: bytes, inner: bytes) -> None:
        """`inner` is an element that never ends between two records."""
        prefixed = re.search(rb"<([\w.-]+:)%b[\s>]" % container, head)
        self._prefix = prefixed[1] if prefixed else b""
        self._opening = b"<" + self._prefix + record
        self._closing = b"</" + self._prefix + record + b">"
        self._last_tag = b"</" + self._prefix + container
        self._stray = b"</" + self._prefix + inner + b">"
        self._ended = False

    def _header(self, head: bytes) -> bytes:
        """What precedes the first record, tidied."""
        first, _ = self.locate(head, 0)
        return tidy(head if first == NOT_FOUND else head[:first])

    def locate(self, buffer: bytes, position: int) -> tuple[int, int]:
        start = self._find_opening(buffer, position)
        while (comment := buffer.find(b"<!--", position, None if start < 0 else start)) >= 0:
            position = buffer.find(b"-->", comment)
            if position < 0:
                return comment, NOT_FOUND
            if 0 <= start < position:
                start = self._find_opening(buffer, position)
        if start < 0:
            return NOT_FOUND, NOT_FOUND
        following = self._find_opening(buffer, start + 1)
        end = buffer.find(self._closing, start, None if following < 0 else following)
        if end < 0 and following < 0:  # no record follows, and the tag is `<x/>` or `</x >`
            return start, buffer.find(self._last_tag, start)
        return start, following if end < 0 else end + len(self._closing)

    def _find_opening(self, buffer: bytes, position: int) -> int:
        while (found := buffer.find(self._opening, position)) >= 0:
            position = found + len(self._opening)
            if position < len(buffer) and buffer[position] in _AFTER_NAME:
                break
        return found

    def check_gap(self, gap: bytes) -> None:
        self._ended = self._ended or self._last_tag in gap
        if self._stray in gap and self._stray in _IGNORED.sub(b"", gap):
            raise BadRecord("a spectrum whose opening tag is damaged is left out")

    def check_end(self) -> None:
        if not self._ended:
            raise BadRecord("the file is cut short, so spectra may be missing from its end")
