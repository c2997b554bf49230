"""Options that several commands share."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable
from typing import TypeVar

from spectraview.chem.enzymes import ENZYMES, find_enzyme
from spectraview.chem.fragments import parse_series
from spectraview.chem.modifications import ModRule
from spectraview.chem.tolerance import Tolerance
from spectraview.errors import InputError
from spectraview.model.settings import LIMITS, MAX_ISOTOPE_ERROR, AnnotationSettings, EngineSettings

T = TypeVar("T")
_DEFAULT = EngineSettings()
_ION_SWITCHES = {
    "losses": "water, ammonia and modification losses",
    "isotopes": "isotope peaks",
    "precursor": "precursor ions",
    "immonium": "immonium and diagnostic ions",
    "internal": "internal ions",
    "reporters": "TMT and iTRAQ reporter ions",
}


def checked(parse: Callable[[str], T]) -> Callable[[str], T]:
    """An argparse type that keeps our own explanation of a mistake."""

    def convert(text: str) -> T:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def whole_number(least: int, most: int = 1_000_000) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not (text.strip().isdecimal() and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(
                f"'{text}' is not a whole number from {least} to {most}"
            )
        return int(text)

    return convert


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", default="-", metavar="TABLE", help="a path, or - for standard output"
    )


def add_shared(parser: argparse.ArgumentParser) -> None:
    """Every command that matches peaks takes these, so that one set of flags serves them all."""
    add = parser.add_argument_group("shared options").add_argument
    tolerance = checked(Tolerance.parse)
    add(
        "--fragment-tol",
        type=tolerance,
        metavar="TOL",
        help="20ppm, 0.5da (default: from the data)",
    )
    add("--precursor-tol", type=tolerance, metavar="TOL", help="default: 20ppm")
    for flag, default in (("--fixed-mod", "Carbamidomethyl@C"), ("--var-mod", "Oxidation@M")):
        add(
            flag,
            type=checked(lambda text: None if text.lower() == "none" else ModRule.parse(text)),
            action="append",
            metavar="NAME@SITE",
            help=f"for the engines; repeat it, or say none (replaces the default, {default})",
        )
    add(
        "--ions",
        type=checked(parse_series),
        metavar="SERIES",
        help="series to annotate, from abcxyz (default: abxy, or from the activation)",
    )
    add("--threads", type=whole_number(1, 1024), default=os.cpu_count() or 1, metavar="N")


def add_digestion(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("peptides").add_argument
    add(
        "--enzyme",
        type=checked(lambda text: find_enzyme(text).name),
        metavar="NAME",
        help=f"{', '.join(ENZYMES)} (default: trypsin)",
    )
    add("--specificity", choices=["full", "semi", "none"], help="how many ends the enzyme made")
    for name, (least, most) in LIMITS.items():
        flag, default = "--" + name.replace("_", "-"), getattr(_DEFAULT, name)
        add(flag, type=whole_number(least, most), metavar="N", help=f"default: {default}")
    isotopes = whole_number(0, MAX_ISOTOPE_ERROR)
    add("--isotope-errors", type=isotopes, metavar="N", help="try 0 to N (default: 1)")


def add_ion_switches(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("ions").add_argument
    for name, what in _ION_SWITCHES.items():
        default = getattr(AnnotationSettings(), name)
        state = f"{what} ({'on' if default else 'off'} by default)"
        add(f"--{name}", action=argparse.BooleanOptionalAction, default=default, help=state)
    add("--max-charge", type=whole_number(1, 99), metavar="N", help="default: the peptide's")
    add("--average", action="store_true", help="average instead of monoisotopic masses")


def engine_settings(args: argparse.Namespace) -> EngineSettings:
    """From `add_shared` and, if the command has them, `add_digestion`."""
    same = ("enzyme", "specificity", "missed_cleavages", "min_length", "max_length")
    given = {name: getattr(args, name, None) for name in (*same, "max_variable_mods")}
    given |= {"fragment_tolerance": args.fragment_tol, "precursor_tolerance": args.precursor_tol}
    for name, rules in (("fixed_mods", args.fixed_mod), ("variable_mods", args.var_mod)):
        given[name] = rules and tuple(filter(None, rules))
    if getattr(args, "isotope_errors", None) is not None:
        given["isotope_errors"] = tuple(range(args.isotope_errors + 1))
    return EngineSettings(**{name: value for name, value in given.items() if value is not None})


def annotation_settings(args: argparse.Namespace) -> AnnotationSettings:
    """From `add_shared` and `add_ion_switches`."""
    chosen = {name: getattr(args, name) for name in (*_ION_SWITCHES, "max_charge", "average")}
    return AnnotationSettings(tolerance=args.fragment_tol, series=args.ions, **chosen)
