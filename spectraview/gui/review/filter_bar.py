"""The controls that choose which identifications are listed."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from spectraview.errors import InputError
from spectraview.gui.widgets import column, named, row
from spectraview.review.filters import Filter
from spectraview.review.records import Verdict
from spectraview.review.review import Review

_VERDICTS: dict[str, tuple[Verdict, ...]] = {
    "Any verdict": (),
    "Left to do": ("",),
    "Accepted": ("accepted",),
    "Rejected": ("rejected",),
    "Unsure": ("unsure",),
    "Judged": ("accepted", "rejected", "unsure"),
}


class FilterBar(QWidget):
    changed = Signal()
    finished = Signal()  # Enter was pressed

    def __init__(self) -> None:
        super().__init__()
        self._typing = QTimer(self, singleShot=True, interval=150)
        self._typing.timeout.connect(self.changed)
        self._scopes: dict[str, dict[str, Any]] = {}
        self.sequence = self._field("Sequence", "Part of a sequence; I and L are alike")
        self.protein = self._field("Protein", "Part of a protein's name")
        self.modification = self._field(
            "Modification", "Part of a name (phospho), a mass (+79.97), 'any' or 'none'"
        )
        self.verdict = self._choice("Verdict", "List matches by their verdict")
        self.verdict.addItems(list(_VERDICTS))
        self.score = self._field("Score ≥", "The lowest score that is listed")
        self.q_value = self._field("q ≤", "The highest q-value that is listed: 0.01 or 1%")
        self.scope = self._choice("Run or source", "List the matches of one run or one source")
        self.lower_ranks = self._switch("All ranks", "Also the engine's second and later choices")
        self.decoys = self._switch("Decoys", "Also matches to decoy proteins")
        rows = (
            row(self.sequence, self.protein, self.modification, spacing=4),
            row(self.verdict, self.score, self.q_value, spacing=4),
            row(self.scope, self.lower_ranks, self.decoys, spacing=4),
        )
        for place in range(3):
            rows[1].setStretch(place, 1)
        rows[2].setStretch(0, 1)
        self.setLayout(column(*rows))
        self.setFocusProxy(self.sequence)

    def wanted(self) -> Filter:
        """Raises `InputError` for a limit that is not a number."""
        wanted = Filter(
            verdicts=_VERDICTS[self.verdict.currentText()],
            min_score=_number(self.score.text()),
            max_q_value=_number(self.q_value.text()),
            protein=self.protein.text(),
            sequence=self.sequence.text(),
            modification=self.modification.text(),
            lower_ranks=self.lower_ranks.isChecked(),
            decoys=self.decoys.isChecked(),
        )
        return replace(wanted, **self._scopes.get(self.scope.currentText(), {}))

    def show_filter(self, wanted: Filter) -> None:
        """Says nothing: the caller applies it."""
        with QSignalBlocker(self):
            names = (name for name, verdicts in _VERDICTS.items() if verdicts == wanted.verdicts)
            self.verdict.setCurrentText(next(names, "Any verdict"))
            self.score.setText("" if wanted.min_score is None else f"{wanted.min_score:g}")
            self.q_value.setText("" if wanted.max_q_value is None else f"{wanted.max_q_value:g}")
            self.protein.setText(wanted.protein)
            self.sequence.setText(wanted.sequence)
            self.modification.setText(wanted.modification)
            self.lower_ranks.setChecked(wanted.lower_ranks)
            self.decoys.setChecked(wanted.decoys)
            fits = [
                all(getattr(wanted, name) == value for name, value in scope.items()) and bool(scope)
                for scope in self._scopes.values()
            ]
            self.scope.setCurrentIndex(fits.index(True) if any(fits) else 0)
        self._typing.stop()

    def offer_scopes(self, review: Review) -> None:
        scopes: dict[str, dict[str, Any]] = {
            "Everything": {},
            "Linked to a spectrum": {"linked": True},
            "Not linked": {"linked": False},
        }
        parts = [(f"In {run.name}", {"run": run.id}) for run in review.used_runs()]
        parts += [(f"From {s.name}", {"source": id}) for id, s in review.used_sources().items()]
        for name, scope in parts:
            scopes[f"{name} ({len(scopes)})" if name in scopes else name] = scope
        if scopes != self._scopes:
            self._scopes, chosen = scopes, self.scope.currentText()
            with QSignalBlocker(self.scope):
                self.scope.clear()
                self.scope.addItems(list(scopes))
                self.scope.setCurrentText(chosen)

    def _field(self, name: str, tip: str) -> QLineEdit:
        field = named(QLineEdit(placeholderText=name), name, tip)
        field.textChanged.connect(lambda: self._typing.start())
        field.returnPressed.connect(self._finish)
        return field

    def _choice(self, name: str, tip: str) -> QComboBox:
        box = named(QComboBox(minimumContentsLength=8), name, tip)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.currentIndexChanged.connect(self.changed)
        return box

    def _switch(self, name: str, tip: str) -> QCheckBox:
        switch = named(QCheckBox(name), name, tip)
        switch.toggled.connect(self.changed)
        return switch

    def _finish(self) -> None:
        self._typing.stop()
        self.changed.emit()
        self.finished.emit()


def _number(text: str) -> float | None:
    if not (typed := text.strip().replace(",", ".").replace("−", "-")):
        return None
    with suppress(ValueError):
        value = float(typed[:-1]) / 100 if typed.endswith("%") else float(typed)
        if math.isfinite(value):
            return value
    raise InputError(f"'{text}' is not a number")
