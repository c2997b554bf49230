"""Set text on a line, and write ions as a journal does."""

from __future__ import annotations

import re
from collections.abc import Callable

from spectraview.chem.fragments import RADICAL_Z, SERIES, Fragment
from spectraview.figure.shapes import EM, Face, Phrase, Span

SMALL = 9
MINUS = "−"
_LONGEST = 400  # characters; no line has room for more
# Control characters are not allowed in SVG, and the others would reorder or break the line.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\ud800-\udfff\ufffe\uffff]")


class Typesetter:
    """Measures with `advance(character, face)`, a width in ems, and remembers the answers."""

    def __init__(self, advance: Callable[[str, Face], float]) -> None:
        self._advance = advance
        self._known: dict[Face, dict[str, float]] = {"regular": {}, "italic": {}, "bold": {}}

    def width(self, span: Span) -> float:
        known = self._known[span.face]
        try:
            return span.size * sum(map(known.__getitem__, span.text))
        except KeyError:
            known.update({letter: self._advance(letter, span.face) for letter in span.text})
            return self.width(span)

    def phrase(self, *spans: Span) -> Phrase:
        placed, x = [], 0.0
        for span in spans:
            if span.text:
                placed.append((x, span))
                x += self.width(span)
        return Phrase(tuple(placed), x)

    def text(self, text: str, size: int = EM, face: Face = "regular") -> Phrase:
        span = Span(text, size, face)
        return Phrase(((0.0, span),), self.width(span))

    def fitted(self, text: str, room: float, size: int = EM, face: Face = "regular") -> Phrase:
        """A user's text on one line, cut short with an ellipsis if it is wider than `room`."""
        text = printable(text)[:_LONGEST]
        phrase = self.text(text, size, face)
        while text and phrase.width > room:
            text = text[: min(len(text) - 1, int(len(text) * max(room, 0) / phrase.width))]
            phrase = self.text(text.rstrip() + "…", size, face)
        return phrase


def printable(text: str) -> str:
    return " ".join(_UNPRINTABLE.sub(" ", text).split())


def signed(value: float, decimals: int) -> str:
    return f"{round(value, decimals) + 0.0:+.{decimals}f}".replace("-", MINUS)


def ion_spans(fragment: Fragment, size: int = EM, charge: bool = True) -> list[Span]:
    """As in y₇²⁺−H₂O. A single charge is not written."""

    small = min(SMALL, size - 2)

    def low(text: str) -> Span:
        return Span(text, small, rise=-2.5)

    def formula(text: str) -> list[Span]:
        parts = re.findall(r"\d+|\D+", text)
        return [low(part) if part.isdigit() else Span(part, size) for part in parts]

    kind = fragment.kind
    if kind in SERIES:
        spans = [Span(kind[0], size), low(str(fragment.number))]
    elif kind == "immonium":
        spans = [Span("I", size), low(fragment.detail[0] + "*" * (len(fragment.detail) > 1))]
    elif kind == "diagnostic":
        spans = formula(fragment.detail)
    elif kind == "reporter":
        spans = [Span(re.sub(r"^\D+(?=\d{3})", "", fragment.detail), size)]
    else:
        spans = [Span("M" if kind == "precursor" else fragment.detail, size)]
    above = f"{fragment.charge}+" if charge and fragment.charge > 1 else ""
    spans.append(Span(above + "•" * (kind == RADICAL_Z), small, rise=4.0))
    if fragment.loss:
        spans += formula(MINUS + fragment.loss)
    if fragment.isotope:
        spans.append(Span(f"+{fragment.isotope if fragment.isotope > 1 else ''}i", size))
    return spans
