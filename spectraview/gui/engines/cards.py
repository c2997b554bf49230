"""How a candidate is drawn in the list.

KADVEEEFLALR 3+       +1.2 ppm     a line for each peptide, de novo ones over confidence bars
KISLEDIQAFEK 3+       -0.4 ppm
score 41.2 · α 0.82 · cos 0.77     then lines of small print
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QFontMetricsF, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from spectraview.engine.denovo.tags import SURE, UNSURE
from spectraview.gui import theme
from spectraview.gui.widgets import signed
from spectraview.model.candidate import Candidate, Hit

CARD = Qt.ItemDataRole.UserRole
_PAD = 4
_GUTTER = 18
_BAR = 4
_SCROLL_BAR = 16
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_WRAP = _LEFT | Qt.TextFlag.TextWordWrap
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True, slots=True, eq=False)
class Card:
    candidate: Candidate
    small_print: tuple[str, ...]
    number: int = 0  # its key, from 1
    annotated: bool = False


class Piece(NamedTuple):
    text: str
    confidence: float | None
    residue: bool = True


def pieces(hit: Hit) -> Iterator[Piece]:
    """The residues with their modifications cut short. Uncertain stretches are in brackets."""
    peptide = hit.peptide
    chances = hit.confidence if len(hit.confidence) == len(peptide) else (None,) * len(peptide)
    unsure = [chance is not None and chance < UNSURE for chance in chances] + [False]
    for n, (residue, chance) in enumerate(zip(peptide.sequence, chances, strict=True)):
        if unsure[n] and not unsure[n - 1]:
            yield Piece("(", chance, residue=False)
        yield Piece(residue, chance)
        for site, mod in peptide.mods:
            if peptide.residue_of(site) == n:
                text = "link" if mod.link else signed(mod.mass, 0)
                yield Piece(f"[{text}]", chance, residue=False)
        if unsure[n] and not unsure[n + 1]:
            yield Piece(")", chance, residue=False)


def row_height(font: QFont, card: Card | None) -> int:
    """Of a card, or with None of a heading."""
    line = QFontMetrics(font).height()
    if card is None:
        return line + 2 * _PAD
    hits = sum(line + 1 + _BAR * bool(hit.confidence) for hit in card.candidate.hits)
    return hits + QFontMetrics(_small(font)).height() * len(card.small_print) + 2 * _PAD


class CardDelegate(QStyledItemDelegate):
    def __init__(self, parent: QWidget, slot_colour: Callable[[int], QColor]) -> None:
        super().__init__(parent)
        self._slot_colour = slot_colour

    def sizeHint(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> QSize:
        if card := index.data(CARD):
            return QSize(0, row_height(option.font, card))
        # A heading wraps, as it may hold the reason why its source has no answer.
        room = QRect(0, 0, option.widget.width() - 2 * _PAD - _SCROLL_BAR, 0)
        return QSize(
            0, option.fontMetrics.boundingRect(room, _WRAP, index.data()).height() + 2 * _PAD
        )

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        card: Card | None = index.data(CARD)
        painter.save()
        painter.setClipRect(option.rect)
        if card is None:
            painter.fillRect(option.rect, option.palette.window())
            painter.setPen(theme.ink())
            painter.drawText(option.rect.adjusted(_PAD, 0, -_PAD, 0), _WRAP, index.data())
        else:
            self._paint_card(painter, option, card)
        painter.restore()

    def _paint_card(self, painter: QPainter, option: QStyleOptionViewItem, card: Card) -> None:
        box, accent = QRectF(option.rect), option.palette.highlight().color()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, theme.faded(accent, 0.16))
        if card.annotated:
            painter.fillRect(QRectF(box.left(), box.top(), 3, box.height()), accent)
        painter.fillRect(box.adjusted(0, box.height() - 1, 0, 0), theme.faded(theme.muted(), 0.2))
        line = QRectF(box.left() + _GUTTER, box.top() + _PAD, 0, option.fontMetrics.height())
        line.setRight(box.right() - _PAD)
        small = _small(option.font)
        painter.setFont(small)
        painter.setPen(theme.muted())
        if card.number < 10:
            painter.drawText(line.adjusted(-_GUTTER + 6, 0, 0, 0), _LEFT, str(card.number))
        several = len(card.candidate.hits) > 1
        for slot, hit in enumerate(card.candidate.hits, 1):
            colour = self._slot_colour(slot) if several else theme.ink()
            _paint_hit(painter, option.font, line, hit, colour)
            line.translate(0, line.height() + 1 + _BAR * bool(hit.confidence))
        painter.setFont(small)
        painter.setPen(theme.muted())
        metrics = QFontMetrics(small)
        line.setHeight(metrics.height())
        for text in card.small_print:
            shown = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(line.width()))
            painter.drawText(line, _LEFT, shown)
            line.translate(0, line.height())


def _paint_hit(painter: QPainter, font: QFont, line: QRectF, hit: Hit, colour: QColor) -> None:
    error = "" if hit.error_ppm is None else f"  {signed(hit.error_ppm, 1)} ppm"
    facts = f"{hit.peptide.charge or '?'}+{error}"
    painter.setFont(_small(font))
    painter.setPen(theme.muted())
    painter.drawText(line, _RIGHT, facts)
    room = line.width() - painter.fontMetrics().horizontalAdvance(facts) - 6
    parts, fitted = list(pieces(hit)), QFont(font)
    needed = sum(QFontMetricsF(font).horizontalAdvance(part.text) + 0.5 for part in parts)
    if needed > room:
        fitted.setPointSizeF(font.pointSizeF() * max(0.75, room / needed - 0.03))
    painter.setFont(fitted)
    advance, x = QFontMetricsF(fitted).horizontalAdvance, line.left()
    for text, chance, residue in parts:
        box = QRectF(x, line.top(), advance(text) + 0.5, line.height())
        if box.right() > line.left() + room:
            painter.drawText(box.adjusted(0, 0, 20, 0), _LEFT, "…")
            break
        painter.setPen(theme.muted() if chance is not None and chance < UNSURE else colour)
        painter.drawText(box, _LEFT | Qt.TextFlag.TextDontClip, text)
        if chance is not None and residue:
            height = 3 if chance >= SURE else 2 if chance >= UNSURE else 1
            bar = QRectF(box.left(), box.bottom(), box.width() - 1, height)
            painter.fillRect(bar, (theme.muted(), theme.caution(), theme.good())[height - 1])
        x = box.right()


def _small(font: QFont) -> QFont:
    small = QFont(font)
    small.setPointSizeF(font.pointSizeF() * 0.88)
    return small
