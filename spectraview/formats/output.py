"""Writing a file so that it appears whole or not at all."""

from __future__ import annotations

import os
import sys
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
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
    """A UTF-8 stream to a file that appears whole, or to standard output for `-`."""
    if str(path) == "-":
        yield sys.stdout
    elif _is_stream(path):  # these cannot be replaced
        with open(path, "w", encoding="utf-8", newline="") as stream:
            yield stream
    else:
        with whole_file(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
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
