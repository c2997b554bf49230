"""Text as people save it: any byte-order mark, code page, line end or decimal sign."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path

from spectraview.errors import InputError
from spectraview.formats.unpack import CHUNK_BYTES, CutShort, Unpacker
from spectraview.progress import Progress

MAX_TEXT_CHARACTERS = 2**31  # of a file that is held in memory whole
MAX_LINE_CHARACTERS = 2**26
HEAD_BYTES = 2**16

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]{1,40})["']""")
# Writers declare these whatever they hold, and UTF-8 with a Windows fallback reads them all.
_WESTERN = ("utf", "ascii", "iso8859-1", "cp1252")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FALLBACK = "spectraview-windows"
_WINDOWS = [bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)]
_TYPOGRAPHY = str.maketrans({"−": "-", "\u00a0": None, "\u202f": None, "\u2009": None, "'": None})
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. ])\d{3}(?:\1\d{3})*(?:(?!\1)[,.]\d*)?")


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return "".join(_WINDOWS[byte] for byte in error.object[error.start : error.end]), error.end


codecs.register_error(_FALLBACK, _as_windows)


def decode(raw: bytes) -> str:
    """UTF-8, with the bytes that are not valid in it read as Windows-1252."""
    return raw.decode("utf-8", _FALLBACK)


def find_encoding(head: bytes) -> str:
    """From a byte-order mark, the zero bytes of UTF-16, or an XML declaration; else UTF-8."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2], head[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.8 * len(high) and 0 not in low:
            return encoding
    if declared := _DECLARED.match(head):
        try:
            name = codecs.lookup(declared[1].decode()).name
            if b"<?xml".decode(name) == "<?xml" and not name.startswith(_WESTERN):
                return name
        except (LookupError, UnicodeError):
            pass
    return "utf-8"


def read_pieces(
    path: str | Path, progress: Progress | None = None, size: int = CHUNK_BYTES
) -> Generator[str, None, None]:
    """The file's text in pieces from `size` bytes each, with every line ended by a line feed."""
    with Unpacker(path) as file:
        raw = file.read(size)
        encoding = find_encoding(raw)
        characters = codecs.getincrementaldecoder(encoding)(
            _FALLBACK if encoding == "utf-8" else "replace"
        )
        decoder = io.IncrementalNewlineDecoder(characters, translate=True)
        first = decoder.decode(raw)
        if is_binary(first):
            raise InputError(f"is not a text file{_binary_hint(raw)}", path)
        yield first.replace("\ufeff", "")
        while raw := file.read(size):
            if progress:
                progress.update(file.fraction, f"Reading {Path(path).name}")
            yield decoder.decode(raw).replace("\ufeff", "")  # joined files keep their marks
        yield decoder.decode(b"", final=True)


def is_binary(head: str) -> bool:
    sample = head[:4096].rstrip("\0") or head[:4096]  # a crash can leave zeros after good text
    return len(_CONTROLS.findall(sample)) > 0.02 * len(sample)


def _binary_hint(head: bytes) -> str:
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return ": unpack it if it is a zip archive, or save it as CSV if it is a spreadsheet"
    if head.startswith((b"BZh", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd", b"\x1f\x8b")):
        return ": it is an archive, so unpack it first"
    return ""


def read_head(path: str | Path, size: int = HEAD_BYTES) -> str:
    """The start of the text, to recognise a format by. Its last line may be incomplete."""
    with closing(read_pieces(path, size=size)) as pieces:
        return next(pieces)


def read_text(path: str | Path, progress: Progress | None = None) -> str:
    pieces, length = [], 0
    for piece in read_pieces(path, progress):
        pieces.append(piece)
        length += len(piece)
        if length > MAX_TEXT_CHARACTERS:
            raise InputError(
                f"holds over the limit of {MAX_TEXT_CHARACTERS >> 30} GB of text", path
            )
    return "".join(pieces).rstrip("\x1a")  # the end-of-file mark of DOS


def read_lines(path: str | Path, progress: Progress | None = None) -> Iterator[str]:
    """Each line without its end. A gzip file that is cut short raises after its whole lines."""
    rest, count = "", 0
    try:
        for piece in read_pieces(path, progress):
            *lines, rest = (rest + piece).split("\n")
            count += len(lines)
            yield from lines
            if len(rest) > MAX_LINE_CHARACTERS:
                cause = f"is longer than the limit of {MAX_LINE_CHARACTERS >> 20} MB a line"
                raise InputError(cause, path, f"line {count + 1}")
    except CutShort as error:
        raise CutShort(error.cause, path, f"line {count + 1}") from error
    if rest := rest.rstrip("\x1a"):
        yield rest


def parse_number(text: str) -> float:
    """Read `1234.5`, `1234,5`, `1.234,5` or `1,234.5`. A lone comma is a decimal sign.

    Raises `ValueError` for anything else.
    """
    if "_" in text:  # float() would take it for a digit separator
        raise ValueError(f"'{text}' is not a number")
    try:
        return float(text)
    except ValueError:
        plain = text.strip().translate(_TYPOGRAPHY)
    grouped = _GROUPED.fullmatch(plain)
    if grouped and (grouped[1] == " " or plain.count(",") + plain.count(".") > 1):
        plain = plain.replace(grouped[1], "")
    try:
        return float(plain.replace(",", "."))
    except ValueError:
        raise ValueError(f"'{text}' is not a number") from None


def quoted(text: str, most: int = 40) -> str:
    """A user's text, short and printable enough for a message."""
    text = text.strip()
    shown = "".join(c if c.isprintable() else " " for c in text[:most])
    return f"'{shown}…'" if len(text) > most else f"'{shown}'"
