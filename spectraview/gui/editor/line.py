"""One peptide's line in the editor: sequence, charge, precursor error and peaks."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSpinBox, QWidget

from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import MAX_CHARGE, ProFormaError, format_peptides, parse_peptides
from spectraview.gui import theme
from spectraview.gui.editor.facts import Fact
from spectraview.gui.editor.field import SequenceField
from spectraview.gui.widgets import Caption, flat_button, named, row

_HINTS = ("Type a peptide: PEPTM[Oxidation]IDEK", "A second peptide, fragmented with it")
_BADGE = 18


class PeptideLine(QWidget):
    """Two cross-linked chains share a line, as they share a charge."""

    def __init__(self, number: int, slot_colour: Callable[[int], QColor]) -> None:
        super().__init__()
        self._slot_colour = slot_colour
        self._number = number
        self._slot = 0
        self.field = SequenceField()
        self.field.setAccessibleName(f"Peptide {number}")
        self.field.setPlaceholderText(_HINTS[min(number, len(_HINTS)) - 1])
        self.charge = named(
            QSpinBox(maximum=MAX_CHARGE, suffix="+"),
            f"Charge of peptide {number}",
            "Charge. Auto takes the one that puts the peptide into the isolation window.",
        )
        self.error, self.peaks = Caption(), Caption()
        for caption, name, widest in (
            (self.error, "Precursor error", "−00.0 ppm +0i"),
            (self.peaks, "Matched peaks", "000 own · 00%"),
        ):
            caption.setAccessibleName(f"{name} of peptide {number}")
            caption.setFixedWidth(self.fontMetrics().horizontalAdvance(widest))
            caption.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        remove = f"Remove peptide {number}"
        self.remove = flat_button("✕", remove, tip=remove)
        self.remove.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = row(self.field, self.charge, self.error, self.peaks, self.remove)
        layout.setContentsMargins(_BADGE + 6, 0, 0, 0)
        self.setLayout(layout)

    def read(self) -> list[Peptide]:
        """Marks a mistake and raises it. A charge in the text counts before the box's."""
        self.field.mark(None)
        if not self.field.text().strip():
            return []
        try:
            peptides = parse_peptides(self.field.text())
        except ProFormaError as error:
            self.field.mark((error.start, error.end))
            raise
        return [p.with_charge(p.charge or self.charge.value() or None) for p in peptides]

    def write(self, chains: Sequence[Peptide]) -> None:
        shared = len({chain.charge for chain in chains}) == 1  # so that the box can hold it
        text = format_peptides(chains, charge=not shared)
        if text != self.field.text():
            self.field.setText(text)
        self.field.mark(None)
        with QSignalBlocker(self.charge):
            self.charge.setValue((chains[0].charge or 0) if shared else 0)

    def describe(self, slot: int, charge: int | None, error: Fact, peaks: Fact) -> None:
        self._slot = slot
        self.charge.setSpecialValueText(f"({charge}+)" if charge else "auto")
        self.error.say(error.text, theme.caution if error.doubtful else theme.ink, error.tip)
        self.peaks.say(peaks.text, theme.ink, peaks.tip)
        self.remove.setEnabled(bool(self.field.text()))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """The badge has the colour that the peptide has everywhere."""
        box = self.rect().adjusted(0, (self.height() - _BADGE) // 2, 0, 0)
        box.setWidth(_BADGE)
        box.setHeight(_BADGE)
        colour = self._slot_colour(self._slot) if self._slot else theme.faded(theme.muted(), 0.4)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            painter.drawEllipse(box)
            painter.setPen(self.palette().base().color())
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, str(self._slot or self._number))
