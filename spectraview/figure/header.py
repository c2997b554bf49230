"""Arrange the ladders of an annotation: side by side, one under another, or linked."""

from __future__ import annotations

from spectraview.annotation.result import Annotation
from spectraview.figure.content import Figure
from spectraview.figure.facts import ladder_notes
from spectraview.figure.ladder import WIDEST_PITCH, Drawn, Ladder, modification_tag
from spectraview.figure.palette import Palette, symbol_of
from spectraview.figure.shapes import Lines, Marks, Phrase, Rect, Text
from spectraview.figure.style import Style
from spectraview.figure.typesetting import SMALL, Typesetter

_MARK_ROOM = 14.0
_NOTE_GAP = 10.0
_NOTE_ROW = 12.0
_BETWEEN = 20.0
_LINK_GAP = 9.0
_SNUG_PITCH = 18.0
_DISULFIDE = -2.01565


class Ladders:
    """All ladders of one annotation, each with its marker and notes."""

    def __init__(
        self, figure: Figure, annotation: Annotation, style: Style, setter: Typesetter
    ) -> None:
        self._setter = setter
        self._peptides = peptides = annotation.peptides
        self._palette = Palette(style, len(peptides))
        confidence = (
            dict(enumerate(figure.confidence, 1)) if annotation is figure.annotation else {}
        )
        slots = range(1, len(peptides) + 1)
        self._ladders = [
            Ladder(annotation, slot, confidence.get(slot, ()), self._palette, setter)
            for slot in slots
        ]
        self._notes = [ladder_notes(figure, annotation, slot, style, setter) for slot in slots]
        self._indent = _MARK_ROOM * (len(peptides) > 1)

    def draw(self, area: Rect, low: bool = False) -> Drawn:
        """To stay `low`, ladders may stand side by side with as many notes as fit under them."""
        drawn = Drawn(bottom=area.top)
        if not self._ladders:
            return drawn
        linked = len(self._peptides) == 2 and all(peptide.link for peptide in self._peptides)
        if linked:
            done = self._draw_linked(drawn, area)
        else:
            done = self._draw_abreast(drawn, area) or (low and self._draw_columns(drawn, area))
        if not done:
            self._draw_stacked(drawn, area)
        return drawn

    def _draw_abreast(self, drawn: Drawn, area: Rect) -> bool:
        """On one line, which leaves the spectrum most room. False if they do not fit."""
        fixed = [
            self._indent + ladder.width(0) + _width(notes) + _BETWEEN
            for ladder, notes in zip(self._ladders, self._notes, strict=True)
        ]
        residues = sum(map(len, self._peptides))
        pitch = min((area.width + _BETWEEN - sum(fixed)) / residues, WIDEST_PITCH)
        if pitch < _SNUG_PITCH:
            return False
        left, tallest = area.left, max(ladder.head_room(pitch) for ladder in self._ladders)
        for n, ladder in enumerate(self._ladders):
            top = area.top + tallest - ladder.head_room(pitch)
            self._add(drawn, n, area._replace(left=left, top=top), pitch)
            left += fixed[n] + pitch * len(ladder.peptide)
        return True

    def _draw_columns(self, drawn: Drawn, area: Rect) -> bool:
        """In equal columns. False if they do not fit."""
        width = (area.width + _BETWEEN) / len(self._ladders) - _BETWEEN
        pitch = min(ladder.pitch_within(width - self._indent) for ladder in self._ladders)
        widest = max(ladder.width(pitch) for ladder in self._ladders)
        if len(self._ladders) < 2 or pitch < _SNUG_PITCH or widest > width - self._indent + 0.01:
            return False
        tallest = max(ladder.head_room(pitch) for ladder in self._ladders)
        for n, ladder in enumerate(self._ladders):
            left, top = area.left + n * (width + _BETWEEN), area.top + tallest
            self._add(
                drawn,
                n,
                Rect(left, top - ladder.head_room(pitch), left + width, area.bottom),
                pitch,
            )
        return True

    def _draw_stacked(self, drawn: Drawn, area: Rect) -> None:
        room = area.width - self._indent
        beside = room - max(map(_width, self._notes))
        pitch = min(ladder.pitch_within(beside) for ladder in self._ladders)
        if any(ladder.width(pitch) > beside + 0.01 for ladder in self._ladders):
            pitch = min(ladder.pitch_within(room) for ladder in self._ladders)
        share = area.height / len(self._ladders)
        for n in range(len(self._ladders)):
            self._add(drawn, n, area._replace(top=drawn.bottom, bottom=drawn.bottom + share), pitch)

    def _draw_linked(self, drawn: Drawn, area: Rect) -> bool:
        """With the linked residues one above the other. False if that is too wide."""
        ends = [next((p.residue_of(s), m) for s, m in p.mods if m.link) for p in self._peptides]
        for pitch in (WIDEST_PITCH, _SNUG_PITCH):
            middles = [self._ladders[n].middle_of(ends[n][0], pitch) for n in (0, 1)]
            lefts = [area.left + max(middles) - middle for middle in middles]
            right = max(lefts[n] + self._ladders[n].width(pitch) for n in (0, 1)) + self._indent
            if right <= area.right:
                break
        else:
            return False
        letters = []
        for n in (0, 1):
            top = drawn.bottom + _LINK_GAP * n
            place = Rect(lefts[n], top, area.right, top + area.height / 2)
            letters.append(self._add(drawn, n, place, pitch, right).letters[ends[n][0]])
            if n == 0:
                gap = drawn.bottom
        x, ink = (letters[0].left + letters[0].right) / 2, self._palette.ink
        name = self._setter.fitted(self._linker_name(), area.right - x - 5, SMALL, "bold")
        drawn.shapes.append(Lines([(x, letters[0].bottom, x, letters[1].top)], ink, 1.2))
        drawn.shapes.append(Text(x + 5, gap + 7, name, ink))
        return True

    def _linker_name(self) -> str:
        ends = [next(mod for _, mod in p.mods if mod.link) for p in self._peptides]
        # Each end weighs the linker and the other chain, and each chain the whole.
        mass = ends[0].mass + ends[1].mass - self._peptides[0].mass
        if abs(mass - _DISULFIDE) < 0.01:
            return "S–S"
        return ends[0].name or ends[1].name or modification_tag(ends[0])

    def _add(
        self, drawn: Drawn, n: int, area: Rect, pitch: float, linked_right: float | None = None
    ) -> Drawn:
        """Draw one ladder into `drawn`. Linked chains have their notes at a common edge."""
        ladder, notes, linked = self._ladders[n], self._notes[n], linked_right is not None
        inner = area._replace(left=area.left + self._indent)
        one = ladder.draw(inner, pitch, linked)
        first = one.letters[0]
        y = (first.top + first.bottom) / 2
        if self._indent:
            colour = self._palette.peptide(n + 1)
            one.shapes.append(Marks([(area.left + 4, y)], symbol_of(n + 1), colour, 3.8))
        x = linked_right or inner.left + ladder.width(pitch)
        if x + _width(notes) <= area.right + 0.01:
            top = y + 3.5 - _NOTE_ROW * (len(notes) - 1) / 2
            places = [(x + _NOTE_GAP, top + row * _NOTE_ROW) for row in range(len(notes))]
        else:
            places = [] if linked else _run_on(notes, inner.left, area.right, one.bottom + 9)
            one.bottom += _NOTE_ROW * bool(places)
        for place, note in zip(places, notes, strict=False):
            one.shapes.append(Text(*place, note, self._palette.muted))
        drawn.shapes += one.shapes
        drawn.ticks += one.ticks
        drawn.bottom = max(drawn.bottom, one.bottom)
        return one


def _width(notes: list[Phrase]) -> float:
    return _NOTE_GAP + max(note.width for note in notes)


def _run_on(notes: list[Phrase], x: float, right: float, y: float) -> list[tuple[float, float]]:
    """Places for as many notes as fit on one line."""
    places = []
    for note in notes:
        if x + note.width > right:
            break
        places.append((x, y))
        x += note.width + _NOTE_GAP
    return places
