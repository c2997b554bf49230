"""The options that say how a figure looks."""

from __future__ import annotations

import argparse
import re
from dataclasses import replace

from spectraview.cli.options import checked, whole_number
from spectraview.errors import InputError
from spectraview.figure.style import LIMITS, PAGE_SIZES, TITLE_FIELDS, Style

_PARTS = ("ladders", "proteins", "facts", "errors")
_LABEL_FIELDS = ("ion", "charge", "mz", "error", "losses", "isotopes", "unexplained")
_MM = {"": 1.0, "mm": 1.0, "cm": 10.0, "in": 25.4}


def add_figure_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("figure").add_argument
    columns = ", ".join(f"{name} ({width:g} mm)" for name, (width, _) in PAGE_SIZES.items())
    add(
        "--size",
        type=checked(_page_size),
        help=f"as in 120x80 (mm) or 7x4in, or journal columns: {columns}; default: double",
    )
    add("--dpi", type=whole_number(*map(int, LIMITS["dpi"])), metavar="N", help="default: 300")
    add("--font-size", type=float, metavar="POINTS", help="of the labels (default: 7)")
    add("--title", metavar="TEXT", help=f"may hold {{{'}, {'.join(TITLE_FIELDS)}}}")
    add(
        "--labels",
        type=checked(lambda text: _chosen(text, _LABEL_FIELDS)),
        metavar="FIELDS",
        help=f"from {', '.join(_LABEL_FIELDS)}, or none (default: ion,charge,losses,unexplained)",
    )
    add(
        "--hide",
        type=checked(lambda text: _chosen(text, _PARTS)),
        metavar="PARTS",
        help=f"from {', '.join(_PARTS)}",
    )
    for flag, what in (
        ("--colour-by-series", "colour a pair by ion series instead of by peptide"),
        ("--absolute-intensity", "intensities as recorded instead of in percent"),
    ):
        add(flag, action="store_const", const=True, help=what)


def figure_style(args: argparse.Namespace, base: Style | None = None) -> Style:
    """`base`, changed by the options that were given."""
    names = ("dpi", "font_size", "title", "colour_by_series", "absolute_intensity")
    given = {name: getattr(args, name) for name in names if getattr(args, name) is not None}
    if args.size:
        given["width_mm"], given["height_mm"] = args.size
    if args.labels is not None:
        given |= {f"label_{name}": name in args.labels for name in _LABEL_FIELDS}
    if args.hide is not None:
        given |= {f"show_{name}": name not in args.hide for name in _PARTS}
    return replace(base or Style(), **given)


def _page_size(text: str) -> tuple[float, float]:
    text = text.strip().lower().replace(",", ".")
    if text in PAGE_SIZES:
        return PAGE_SIZES[text]
    if not (found := re.fullmatch(r"(\d+\.?\d*) *[x×] *(\d+\.?\d*) *(mm|cm|in|)", text)):
        raise InputError(f"'{text}' is not a size: write 120x80, 7x4in, {', '.join(PAGE_SIZES)}")
    return float(found[1]) * _MM[found[3]], float(found[2]) * _MM[found[3]]


def _chosen(text: str, choices: tuple[str, ...]) -> set[str]:
    names = set(text.lower().replace("m/z", "mz").replace(",", " ").split()) - {"none"}
    if unknown := names - set(choices):
        raise InputError(f"'{min(unknown)}' is not one of {', '.join(choices)}")
    return names
