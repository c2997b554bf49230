"""A spectrum and what its file says about it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Activation = Literal["", "CID", "HCD", "ETD", "EThcD"]  # ECD counts as ETD
Analyzer = Literal["", "orbitrap", "fticr", "tof", "ion trap", "quadrupole"]


@dataclass(frozen=True, slots=True)
class Precursor:
    """An ion that was isolated for fragmentation."""

    mz: float
    charge: int | None = None  # negative for an anion
    intensity: float | None = None
    possible_charges: tuple[int, ...] = ()  # where the file names several


@dataclass(frozen=True, slots=True)
class SpectrumInfo:
    """Everything about a spectrum but its peaks. What the file does not say is None or empty."""

    index: int = 0  # position among all spectra of the file, from 0
    native_id: str = ""
    scan: int | None = None
    title: str = ""
    ms_level: int = 2
    retention_time: float | None = None  # seconds
    precursors: tuple[Precursor, ...] = ()
    isolation: tuple[float, float] | None = None  # lowest and highest m/z let through
    activation: Activation = ""
    analyzer: Analyzer = ""
    profile: bool | None = None
    negative: bool = False
    ion_mobility: float | None = None
    total_ion_current: float | None = None
    peak_count: int | None = None
    sequences: tuple[str, ...] = ()  # an MGF's SEQ lines: for display, never for an engine

    @property
    def precursor(self) -> Precursor | None:
        return self.precursors[0] if self.precursors else None

    @property
    def label(self) -> str:
        """What a person would call it."""
        return f"spectrum {self.index + 1}" if self.scan is None else f"scan {self.scan}"


@dataclass(frozen=True, slots=True, eq=False)
class Spectrum:
    """Peaks in rising m/z order, as two float64 arrays that nobody writes to."""

    info: SpectrumInfo
    mz: Floats
    intensity: Floats

    def __len__(self) -> int:
        return len(self.mz)
