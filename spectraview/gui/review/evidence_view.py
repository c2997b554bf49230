"""The evidence for each peptide on screen, side by side."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from spectraview.annotation.evidence import weigh
from spectraview.gui import theme
from spectraview.gui.review import wording
from spectraview.gui.state.annotator import Annotator
from spectraview.gui.state.picture import Picture
from spectraview.gui.widgets import Caption

_COLUMNS = 2
_UNEXPLAINED = "The strongest peaks that no peptide explains: m/z, and height beside the tallest"


class EvidenceView(QWidget):
    """Of more than two peptides it shows the first and the one being judged."""

    def __init__(self, annotator: Annotator, picture: Picture) -> None:
        super().__init__(accessibleName="Evidence")
        self._annotator = annotator
        self._picture = picture
        self._second = 2
        self._headings = [Caption() for _ in range(len(wording.EVIDENCE_ROWS) + 1)]
        self.cells = [[Caption() for _ in wording.EVIDENCE_ROWS] for _ in range(_COLUMNS)]
        self.unexplained = [Caption(), Caption()]  # two peaks a line
        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(1)
        for line, heading in enumerate(self._headings):
            heading.setFixedWidth(self.fontMetrics().horizontalAdvance("Unexplained") + 2)
            grid.addWidget(heading, line, 0)
        for number, cells in enumerate(self.cells, 1):
            for line, cell in enumerate(cells):
                cell.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
                grid.addWidget(cell, line, number)
        for line, cell in enumerate(self.unexplained, len(wording.EVIDENCE_ROWS)):
            cell.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            grid.addWidget(cell, line, 1, 1, _COLUMNS)
        annotator.changed.connect(self.refresh)
        self.refresh()

    def attend_to(self, slot: int) -> None:
        if self._second != max(slot, 2):
            self._second = max(slot, 2)
            self.refresh()

    def refresh(self) -> None:
        annotation = self._annotator.current
        evidence = weigh(annotation) if annotation else None
        found = evidence.peptides if evidence else ()
        unit = "Da" if annotation and annotation.tolerance.unit == "da" else "ppm"
        rows = (*wording.EVIDENCE_ROWS, ("Unexplained", _UNEXPLAINED))
        for heading, (name, tip) in zip(self._headings, rows, strict=True):
            heading.say(f"{name}, {unit}" if name == "Error" else name, tip=tip)
        for number, (slot, cells) in enumerate(zip((1, self._second), self.cells, strict=True), 1):
            texts = ("",) * len(cells)
            if slot <= len(found):
                texts = wording.evidence_cells(found[slot - 1], unit, len(found) > 1)
            colour = partial(self._picture.slot_colour, slot) if len(found) > 1 else theme.ink
            for cell, text, (_, tip) in zip(cells, texts, rows, strict=False):
                cell.say(text, colour, text and f"{text}\n{tip}")
            self._grid.setColumnStretch(number, int(slot <= max(len(found), 1)))
        peaks = evidence.unexplained if evidence else ()
        for cell, part in zip(self.unexplained, (peaks[:2], peaks[2:4]), strict=True):
            cell.say(wording.unexplained(part), theme.ink, wording.unexplained(peaks, 4))
