"""How a figure looks: a frozen value of plain fields, which can be stored as JSON."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, fields
from pathlib import Path

from spectraview.errors import InputError

FORMATS = ("svg", "pdf", "png")
# Width and height in millimetres.
PAGE_SIZES = {"single": (89.0, 80.0), "one-and-a-half": (136.0, 90.0), "double": (183.0, 105.0)}
LIMITS = {
    "width_mm": (50.0, 600.0),
    "height_mm": (40.0, 600.0),
    "dpi": (50, 1200),
    "font_size": (4.0, 24.0),
}
TITLE_FIELDS = ("protein", "peptide", "file", "scan", "title")


def format_of(path: str | Path) -> str:
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in FORMATS:
        raise InputError("a figure's name must end in .svg, .pdf or .png", path)
    return format


def is_colour(text: object) -> bool:
    return isinstance(text, str) and re.fullmatch("#[0-9a-fA-F]{6}", text) is not None


@dataclass(frozen=True, slots=True, kw_only=True)
class Colours:
    """For a white page; a dark screen gets lighter tints of the same."""

    first: str = "#0072B2"
    second: str = "#D55E00"
    third: str = "#8E4FB0"
    shared: str = "#009E73"
    a: str = "#8E4FB0"
    b: str = "#0072B2"
    c: str = "#0B98A8"
    x: str = "#A67C00"
    y: str = "#D55E00"
    z: str = "#C23B86"
    precursor: str = "#3D3D3D"
    other: str = "#5E7F1E"  # immonium, diagnostic, internal and reporter ions
    unmatched: str = "#B8B8B8"

    def __post_init__(self) -> None:
        for name in (one.name for one in fields(self)):
            if not is_colour(value := getattr(self, name)):
                raise InputError(f"'{value}' is not a colour for {name}: write it like #0072B2")


@dataclass(frozen=True, slots=True, kw_only=True)
class Style:
    """The screen uses all but the page's size; an export uses all but `dark`."""

    width_mm: float = PAGE_SIZES["double"][0]
    height_mm: float = PAGE_SIZES["double"][1]
    dpi: int = 300
    font_size: float = 7.0  # of a peak's label on paper, in points; all else scales with it
    title: str = ""  # may hold TITLE_FIELDS in braces, as in "{protein}, scan {scan}"
    show_ladders: bool = True
    show_proteins: bool = True
    show_facts: bool = True
    show_errors: bool = True
    absolute_intensity: bool = False
    label_ion: bool = True
    label_charge: bool = True
    label_mz: bool = False
    label_error: bool = False
    label_losses: bool = True
    label_isotopes: bool = False
    label_unexplained: bool = True  # the strongest, with their m/z
    colour_by_series: bool = False  # a single peptide always is
    colours: Colours = field(default_factory=Colours)
    dark: bool = False

    def __post_init__(self) -> None:
        for name, (least, most) in LIMITS.items():
            if not least <= (value := getattr(self, name)) <= most:
                what = name.replace("_mm", " in mm").replace("_", " ")
                raise InputError(f"a figure's {what} is from {least:g} to {most:g}, not {value:g}")
