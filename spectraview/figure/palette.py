"""Which colour and marker each thing gets."""

from __future__ import annotations

from functools import lru_cache

from spectraview.chem.fragments import SERIES
from spectraview.figure.shapes import Symbol
from spectraview.figure.style import Style

SHARED_SYMBOL: Symbol = "diamond"
_SYMBOLS: tuple[Symbol, ...] = ("circle", "triangle", "square")
_WHITE, _BLACK = "#FFFFFF", "#000000"
# Within one peptide's colour: below 0 darker, above 0 paler.
_SHADES = {"y": 0.0, "b": -0.36, "c": -0.2, "z": 0.14}
_MINOR_SHADE = 0.26


@lru_cache(maxsize=1024)
def mix(colour: str, other: str, share: float) -> str:
    """`colour`, moved by `share` towards `other`."""
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(a + (b - a) * share) for a, b in pairs).hex().upper()


def symbol_of(slot: int) -> Symbol:
    return _SYMBOLS[(slot - 1) % len(_SYMBOLS)]


class Palette:
    """The colours of a style, for a figure with so many peptides."""

    def __init__(self, style: Style, peptides: int = 1) -> None:
        self._colours, self._dark = style.colours, style.dark
        self._ions: dict[tuple[int, str], str] = {}
        self.by_peptide = peptides > 1 and not style.colour_by_series
        self.paper = "#1C1E21" if style.dark else _WHITE
        self.ink = "#E6E6E6" if style.dark else "#1A1A1A"
        self.muted = mix(self.ink, self.paper, 0.33)
        self.rule = mix(self.ink, self.paper, 0.8)
        self.modified = "#66521A" if style.dark else "#FFE49A"
        self.glow = "#4A4310" if style.dark else "#FFF0A0"
        self.shared = self.adapt(style.colours.shared)
        self.unmatched = mix(style.colours.unmatched, self.paper, 0.5 * style.dark)

    def adapt(self, colour: str) -> str:
        """A colour that was chosen for white paper, made legible on this paper."""
        if not self._dark:
            return colour
        red, green, blue = bytes.fromhex(colour[1:])
        lightness = (0.3 * red + 0.59 * green + 0.11 * blue) / 255
        return mix(colour, _WHITE, max(0.0, 1 - 0.4 / max(1 - lightness, 0.01)))

    def peptide(self, slot: int) -> str:
        if not self.by_peptide:
            return self.ink
        own = self._colours
        return self.adapt((own.first, own.second, own.third, own.x, own.z, own.c)[(slot - 1) % 6])

    def ion(self, slot: int, kind: str) -> str:
        if (slot, kind) not in self._ions:
            self._ions[slot, kind] = self._ion(slot, kind)
        return self._ions[slot, kind]

    def _ion(self, slot: int, kind: str) -> str:
        series = kind[0] if kind in SERIES else "precursor" if kind == "precursor" else "other"
        if not self.by_peptide:
            return self.adapt(getattr(self._colours, series))
        shade = _SHADES.get(series, _MINOR_SHADE)
        strong = _WHITE if self._dark else _BLACK
        return mix(self.peptide(slot), strong if shade < 0 else self.paper, abs(shade))
