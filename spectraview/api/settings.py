"""The command line's options as one plain value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from spectraview.chem.enzymes import find_enzyme
from spectraview.chem.fragments import parse_series
from spectraview.chem.modifications import ModRule
from spectraview.chem.tolerance import Tolerance
from spectraview.model.settings import AnnotationSettings, EngineSettings, Specificity


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Written as on the command line, with the same defaults. Mistakes raise `InputError`."""

    fragment_tol: str | None = None  # "20ppm" or "0.5da"; None: from the data
    precursor_tol: str | None = None  # None: 20 ppm, or 50 ppm for a fingerprint
    isotope_errors: int = 1
    fixed_mods: Sequence[str] = ("Carbamidomethyl@C",)
    var_mods: Sequence[str] = ("Oxidation@M",)
    max_variable_mods: int = 2
    enzyme: str = "trypsin"
    specificity: Specificity = "full"
    missed_cleavages: int | None = None  # None: 2, or 1 for a fingerprint
    min_length: int = 7
    max_length: int = 40
    ions: str | None = None  # None: "abxy", or from the activation
    max_charge: int | None = None
    losses: bool = True
    isotopes: bool = True
    precursor: bool = True
    immonium: bool = True
    internal: bool = False
    reporters: bool = True
    average: bool = False

    def __post_init__(self) -> None:
        for_engine(self)
        for_annotation(self)


def for_engine(given: Settings | None) -> EngineSettings:
    if given is None:
        return EngineSettings()
    optional: dict[str, Any] = {
        "fragment_tolerance": _tolerance(given.fragment_tol),
        "precursor_tolerance": _tolerance(given.precursor_tol),
        "missed_cleavages": given.missed_cleavages,
    }
    return EngineSettings(
        isotope_errors=tuple(range(given.isotope_errors + 1)),
        fixed_mods=_rules(given.fixed_mods),
        variable_mods=_rules(given.var_mods),
        max_variable_mods=given.max_variable_mods,
        enzyme=find_enzyme(given.enzyme).name,
        specificity=given.specificity,
        min_length=given.min_length,
        max_length=given.max_length,
        **{name: value for name, value in optional.items() if value is not None},
    )


def for_annotation(given: Settings | None) -> AnnotationSettings:
    if given is None:
        return AnnotationSettings()
    same = ("max_charge", "losses", "isotopes", "precursor", "immonium", "internal", "reporters")
    return AnnotationSettings(
        tolerance=_tolerance(given.fragment_tol),
        series=None if given.ions is None else parse_series(given.ions),
        **{name: getattr(given, name) for name in (*same, "average")},
    )


def _tolerance(text: str | None) -> Tolerance | None:
    return None if text is None else Tolerance.parse(str(text))


def _rules(texts: Sequence[str]) -> tuple[ModRule, ...]:
    return tuple(map(ModRule.parse, [texts] if isinstance(texts, str) else texts))
