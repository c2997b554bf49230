"""How far an observed m/z may lie from a calculated one."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal

from spectraview.errors import InputError

_LARGEST = {"ppm": 5000.0, "da": 500.0}


@dataclass(frozen=True, slots=True)
class Tolerance:
    """A half-width, relative (`ppm`) or absolute (`da`)."""

    value: float
    unit: Literal["ppm", "da"] = "ppm"

    def __post_init__(self) -> None:
        if self.unit not in _LARGEST:
            raise InputError(f"a tolerance is in 'ppm' or 'da', not '{self.unit}'")
        if not 0 < self.value <= _LARGEST[self.unit]:
            limit = f"{_LARGEST[self.unit]:g} {self.unit}"
            raise InputError(f"a tolerance must be above 0 and at most {limit}, not {self.value:g}")

    @classmethod
    def parse(cls, text: str) -> Tolerance:
        """Read `20ppm`, `0.5 Da` or `0,5 Th`."""
        found = re.fullmatch(r"±?\s*(\d+[.,]?\d*|[.,]\d+)\s*(ppm|da|th|m/z)", text.strip().lower())
        if not found:
            raise InputError(f"'{text}' is not a tolerance: write it like 20ppm or 0.5da")
        return cls(float(found[1].replace(",", ".")), "ppm" if found[2] == "ppm" else "da")

    @property
    def relative(self) -> float:
        """With `absolute`, the form for arrays and kernels: `mz * relative + absolute`."""
        return self.value * 1e-6 if self.unit == "ppm" else 0.0

    @property
    def absolute(self) -> float:
        return float(self.value) if self.unit == "da" else 0.0

    @property
    def high_resolution(self) -> bool:
        """Whether it is narrow enough to tell a fragment's charge from its isotope spacing."""
        return self.width(500) <= 0.1

    def width(self, mz: float) -> float:
        return mz * self.relative + self.absolute

    def __str__(self) -> str:
        return f"{self.value:g} {'ppm' if self.unit == 'ppm' else 'Da'}"
