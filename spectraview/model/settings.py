"""What the user can choose about annotation and the engines."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, get_args

from spectraview.chem.modifications import ModRule
from spectraview.chem.tolerance import Tolerance
from spectraview.errors import InputError

Specificity = Literal["full", "semi", "none"]
LIMITS = {
    "missed_cleavages": (0, 10),
    "min_length": (2, 100),
    "max_length": (2, 100),
    "max_variable_mods": (0, 5),
}
MAX_ISOTOPE_ERROR = 4


@dataclass(frozen=True, slots=True, kw_only=True)
class AnnotationSettings:
    """Which ions are looked for."""

    tolerance: Tolerance | None = None  # None: chosen from the data
    series: tuple[str, ...] | None = None  # None: chosen from the activation
    max_charge: int | None = None  # None: the peptide's
    losses: bool = True
    isotopes: bool = True
    precursor: bool = True
    immonium: bool = True  # with the diagnostic ions of modifications
    internal: bool = False
    reporters: bool = True
    average: bool = False  # average masses instead of monoisotopic ones


@dataclass(frozen=True, slots=True, kw_only=True)
class EngineSettings:
    """What de novo sequencing and the searches look for."""

    fragment_tolerance: Tolerance | None = None  # None: chosen from the data
    precursor_tolerance: Tolerance = Tolerance(20, "ppm")
    isotope_errors: tuple[int, ...] = (0, 1)
    fixed_mods: tuple[ModRule, ...] = (ModRule.parse("Carbamidomethyl@C"),)
    variable_mods: tuple[ModRule, ...] = (ModRule.parse("Oxidation@M"),)
    max_variable_mods: int = 2
    enzyme: str = "trypsin"
    specificity: Specificity = "full"
    missed_cleavages: int = 2
    min_length: int = 7
    max_length: int = 40

    def __post_init__(self) -> None:
        for name, (least, most) in LIMITS.items():
            if not least <= getattr(self, name) <= most:
                raise InputError(f"{name.replace('_', ' ')} must be from {least} to {most}")
        if self.min_length > self.max_length:
            raise InputError("the least peptide length is above the greatest")
        if not self.isotope_errors or max(map(abs, self.isotope_errors)) > MAX_ISOTOPE_ERROR:
            raise InputError(f"isotope errors must be from 0 to {MAX_ISOTOPE_ERROR}")
        if self.specificity not in get_args(Specificity):
            raise InputError(f"the specificity is full, semi or none, not '{self.specificity}'")
