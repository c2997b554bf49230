"""File names that every system takes, made from any text."""

from __future__ import annotations

import re
from pathlib import Path

from spectraview.figure.content import Figure

_LONGEST = 120  # bytes, which leaves room for a folder within Windows' limit on a path
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def default_name(figure: Figure) -> str:
    """As in `hek293_a_scan193_KADVEEEFLALR`, without an ending."""
    annotation = figure.annotation
    run = Path(figure.file.removesuffix(".gz")).stem[:50]
    where = annotation.spectrum.info.label.replace(" ", "")
    return safe_name("_".join([run, where, *(p.sequence for p in annotation.peptides)]))


def safe_name(text: str) -> str:
    """It names no folder, device or hidden file, and a shell takes it without quotes."""
    name = re.sub(r"[^\w.+-]+", "_", text).encode()[:_LONGEST].decode(errors="ignore")
    name = re.sub(r"[_.]{2,}", "_", name).strip("_.-") or "figure"
    return f"_{name}" if _DEVICE.match(name) else name


class UniqueNames:
    """Numbers the repeats. Letter case makes no difference, as on Windows and macOS."""

    def __init__(self, taken: list[str]) -> None:
        self._taken = {name.casefold() for name in taken}
        self._counts: dict[str, int] = {}

    def claim(self, text: str, ending: str) -> str:
        stem = safe_name(text)
        name, number = f"{stem}.{ending}", self._counts.get(stem, 1)
        while name.casefold() in self._taken:
            number += 1
            name = f"{stem}_{number}.{ending}"
        self._counts[stem] = number
        self._taken.add(name.casefold())
        return name
