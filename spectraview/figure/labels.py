"""What each peak is called, how it is drawn, and which labels matter most."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from spectraview.annotation.matching import fragment_cost
from spectraview.annotation.result import Annotation, Explanation
from spectraview.chem.fragments import Fragment
from spectraview.figure.palette import SHARED_SYMBOL, Palette, symbol_of
from spectraview.figure.shapes import EM, Marks, Phrase, Shape, Span, Symbol, Text
from spectraview.figure.style import Style
from spectraview.figure.typesetting import SMALL, Typesetter, ion_spans, signed

_MAJOR_COST = 1.6  # up to a triply charged b ion; losses and a ions cost more
_MINOR_SIZE = 10
_SMALL_KINDS = ("reporter", "diagnostic")
_MARK_ROOM = 7.0
_LONGEST_TEXT = 150.0


class Row(NamedTuple):
    """One line of a label."""

    phrase: Phrase
    colour: str
    height: float
    drop: float  # from the baseline to the line's foot
    symbol: Symbol | None = None  # whose ion it is, where a label names several

    @property
    def width(self) -> float:
        return self.phrase.width + _MARK_ROOM * bool(self.symbol)


class Label(NamedTuple):
    rows: tuple[Row, ...]
    width: float
    height: float

    @classmethod
    def of(cls, rows: list[Row]) -> Label:
        widest = max((row.width for row in rows), default=0.0)
        return cls(tuple(rows), widest, sum(row.height for row in rows))

    @property
    def plain(self) -> str:
        return " ".join(row.phrase.plain for row in self.rows)

    def shapes(self, left: float, top: float, colour: str = "") -> list[Shape]:
        """`colour` replaces the rows' own."""
        shapes: list[Shape] = []
        for row in self.rows:
            top += row.height
            x, y = left + (self.width - row.width) / 2, top - row.drop
            if row.symbol:
                shapes.append(Marks([(x + 2.5, y - 3)], row.symbol, colour or row.colour, 2.1))
                x += _MARK_ROOM
            shapes.append(Text(x, y, row.phrase, colour or row.colour))
        return shapes


class PeakLook(NamedTuple):
    """How an explained peak is drawn."""

    shown: tuple[Explanation, ...]  # each peptide's likeliest explanation
    colour: str
    symbol: Symbol | None
    major: bool
    isotope: bool = False


class Labeller:
    """Decides the looks of one spectrum's peaks at once, and sets their labels on demand."""

    def __init__(
        self,
        annotation: Annotation,
        texts: Mapping[int, str],
        style: Style,
        setter: Typesetter,
    ) -> None:
        self._annotation, self._texts = annotation, texts
        self._style, self._setter = style, setter
        self._labels: dict[int, Label] = {}
        self.palette = Palette(style, len(annotation.peptides))
        self.looks = {peak: self._look(found) for peak, found in annotation.by_peak.items()}
        named = PeakLook((), self.palette.adapt(style.colours.first), None, True)
        for peak in texts:
            self.looks[peak] = self.looks.get(peak, named)._replace(major=True, isotope=False)

    def label(self, peak: int) -> Label:
        """It has no rows if the style leaves nothing to say."""
        if peak not in self._labels:
            self._labels[peak] = Label.of(self._rows(peak))
        return self._labels[peak]

    def _look(self, found: tuple[Explanation, ...]) -> PeakLook:
        best = found[0]
        shown = {one.slot: one for one in reversed(found)}
        major = fragment_cost(best.fragment) <= _MAJOR_COST and not best.fragment.isotope
        major = major and best.fragment.kind != "immonium"
        isotope = all(one.fragment.isotope for one in shown.values())
        symbol: Symbol | None = None
        if len(shown) > 1:
            colour, symbol = self.palette.shared, SHARED_SYMBOL
        else:
            colour = self.palette.ion(best.slot, best.fragment.kind)
            symbol = symbol_of(best.slot) if len(self._annotation.peptides) > 1 else None
        ordered = tuple(shown[slot] for slot in sorted(shown))
        return PeakLook(ordered, colour, None if isotope else symbol, major, isotope)

    def _rows(self, peak: int) -> list[Row]:
        style, look = self._style, self.looks.get(peak)
        mz = float(self._annotation.spectrum.mz[peak])
        decimals = 4 if self._annotation.tolerance.high_resolution else 2
        if look is None:
            return [self._note(f"{mz:.{min(decimals, 3)}f}", self.palette.muted)]
        shown = [
            one
            for one in look.shown
            if (style.label_losses or not one.fragment.loss)
            and (style.label_isotopes or not look.isotope)
        ]
        if peak in self._texts:
            text = self._setter.fitted(self._texts[peak], _LONGEST_TEXT, _MINOR_SIZE)
            rows = [Row(text, look.colour, 12.0, 2.5)]
        elif shown:
            rows = self._ion_rows(shown, look) if style.label_ion else []
        else:
            return []
        if style.label_mz:
            rows.append(self._note(f"{mz:.{decimals}f}", look.colour))
        if style.label_error:
            rows += [self._note(error_text(self._annotation, one), look.colour) for one in shown]
        return rows

    def _ion_rows(self, shown: list[Explanation], look: PeakLook) -> list[Row]:
        # Both chains of a cross-linked pair have the same precursor: once is enough.
        if self._annotation.peptides[0].link and shown[0].fragment.kind == "precursor":
            return [self._ion_row(shown[0], look)._replace(symbol=None, colour=look.colour)]
        return [self._ion_row(one, look) for one in shown]

    def _ion_row(self, one: Explanation, look: PeakLook) -> Row:
        large = look.major and not one.fragment.isotope and one.fragment.kind not in _SMALL_KINDS
        size = EM if large else _MINOR_SIZE
        name = _ion_name(self._setter, one.fragment._replace(mz=0), size, self._style.label_charge)
        raised = any(span.rise > 0 for _, span in name.spans)
        return Row(
            name,
            self.palette.ion(one.slot, one.fragment.kind),
            16.0 if raised else size + 2.5,
            4.0,
            symbol_of(one.slot) if len(look.shown) > 1 else None,
        )

    def _note(self, text: str, colour: str) -> Row:
        return Row(self._setter.phrase(Span(text, SMALL)), colour, 10.5, 2.0)


@lru_cache(maxsize=4096)
def _ion_name(setter: Typesetter, fragment: Fragment, size: int, charge: bool) -> Phrase:
    return setter.phrase(*ion_spans(fragment, size, charge))


def error_text(annotation: Annotation, one: Explanation) -> str:
    """In the unit of the tolerance."""
    if annotation.tolerance.unit == "ppm":
        return f"{signed(one.error_ppm, 1)} ppm"
    return f"{signed(float(annotation.spectrum.mz[one.peak]) - one.fragment.mz, 3)} Da"
