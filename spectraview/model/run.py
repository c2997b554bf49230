"""The spectra of one file."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import Self

from spectraview.errors import InputError
from spectraview.model.spectrum import Spectrum, SpectrumInfo


class Run(ABC):
    """Lists every spectrum in `infos` and reads peaks on demand. Any thread may read from it.

    `infos` only ever grows, so the window can show a run that is still being listed. `problems`
    holds the records that could not be read; they keep their position in `infos`.
    """

    def __init__(self, path: Path, format: str) -> None:
        self.path = path
        self.format = format
        self.infos: list[SpectrumInfo] = []
        self.problems: list[InputError] = []

    @property
    def name(self) -> str:
        return self.path.name

    @abstractmethod
    def __getitem__(self, index: int) -> Spectrum:
        """The spectrum at a position from 0, with its peaks as stored. May raise `InputError`."""

    @abstractmethod
    def close(self) -> None:
        """Let go of the file."""

    def __len__(self) -> int:
        return len(self.infos)

    def __iter__(self) -> Iterator[Spectrum]:
        return (self[index] for index in range(len(self)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def scan(self, number: int) -> Spectrum:
        """The first spectrum with this scan number."""
        for info in self.infos:
            if info.scan == number:
                return self[info.index]
        scans = [info.scan for info in self.infos if info.scan is not None]
        known = (
            f"its scans go from {min(scans)} to {max(scans)}" if scans else "it numbers no scans"
        )
        raise InputError(f"no such scan: {known}", self.path, f"scan {number}")

    def pick(self, scan: int | None, index: int | None) -> Spectrum:
        """By scan number or by position from 0. A file of one spectrum needs neither."""
        if scan is not None and index is None:
            return self.scan(scan)
        if scan is not None or (index is None and len(self) != 1):
            cause = f"holds {len(self):,} spectra: give either a scan or an index"
            raise InputError(cause, self.path)
        if not 0 <= (index or 0) < len(self):
            cause = f"no such spectrum: the file holds {len(self):,}, counted from 0"
            raise InputError(cause, self.path, f"index {index}")
        return self[index or 0]
