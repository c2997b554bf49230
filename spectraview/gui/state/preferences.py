"""What is remembered between launches: one small JSON file."""

from __future__ import annotations

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from spectraview.errors import InputError
from spectraview.formats.output import text_output

T = TypeVar("T", bool, int, float, str, list[Any], dict[str, Any])
VERSION = 1


class Preferences:
    """A key keeps its meaning for good, and keys that this release does not know are kept.

    So every release can read what any other wrote. A damaged file or value gives the defaults.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._values = self._read()

    def get(self, key: str, default: T) -> T:
        value = self._values.get(key)
        return value if isinstance(value, type(default)) else default

    def set(self, key: str, value: object) -> None:
        """Written at once, on top of what another window may have written meanwhile."""
        if self._values.get(key) == value:
            return
        self._values[key] = value
        with suppress(OSError, InputError):  # a read-only home only costs the memory of settings
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with text_output(self._path) as stream:
                json.dump({"version": VERSION, **self._read(), key: value}, stream, indent=1)

    def _read(self) -> dict[str, Any]:
        try:
            values = json.loads(self._path.read_bytes())
        except (OSError, ValueError, RecursionError):
            return {}
        return values if isinstance(values, dict) else {}
