"""Writing a file so that it appears whole or not at all."""

from __future__ import annotations

import gzip
import os
import sys
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import TextIO

from spectraview.errors import InputError

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@contextmanager
def whole_file(path: str | Path) -> Iterator[Path]:
    """Give a scratch path to write to, which replaces `path` if the block ends well."""
    with _scratch_beside(path) as scratch:
        yield scratch
        scratch.replace(os.path.realpath(path))


@contextmanager
def _scratch_beside(path: str | Path) -> Iterator[Path]:
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise InputError("cannot be written: it is a folder", path)
    scratch = target.with_name(f".{uuid.uuid4().hex[:12]}{target.suffix}")
    try:
        scratch.touch()
        yield scratch
    except OSError as error:
        cause = "its folder does not exist" if not target.parent.is_dir() else error.strerror
        raise InputError(f"cannot be written: {cause or error}", path) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


@contextmanager
def text_output(path: str | Path) -> Iterator[TextIO]:
    """A UTF-8 stream to a file that appears whole, gzipped for *.gz; `-` is standard output."""
    if str(path) == "-":
        yield sys.stdout
        return
    opener = gzip.open if Path(path).suffix.lower() == ".gz" else open
    # A device or a pipe cannot be replaced, and a file's name need not be valid Unicode.
    with (
        nullcontext(path) if _is_stream(path) else whole_file(path) as target,
        opener(target, "wt", encoding="utf-8", errors="replace", newline="") as stream,
    ):
        yield stream


def check_output(path: str | Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse before long work what could not be written after it, or would replace an input."""
    if str(path) == "-" or _is_stream(path):
        return
    target = Path(os.path.realpath(path))
    if target in (Path(os.path.realpath(one)) for one in inputs):
        raise InputError("cannot be written: this command also uses it for something else", path)
    with _scratch_beside(path):
        pass


def _is_stream(path: str | Path) -> bool:
    return Path(path).is_char_device() or Path(path).is_fifo()


def spreadsheet_text(text: str) -> str:
    """Keep a spreadsheet from running a user's text, such as `=1+1`, as a formula."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text
