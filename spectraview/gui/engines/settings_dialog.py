"""The dialog for what the engines look for."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGroupBox,
    QLabel,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QSpinBox,
    QToolButton,
    QWidget,
)

from spectraview.chem.enzymes import ENZYMES
from spectraview.chem.modifications import ModRule
from spectraview.chem.tolerance import Tolerance
from spectraview.errors import InputError
from spectraview.gui import theme
from spectraview.gui.state.settings import Settings
from spectraview.gui.widgets import column, flat_button, named, row
from spectraview.model.settings import LIMITS, MAX_ISOTOPE_ERROR, EngineSettings

T = TypeVar("T")
_Button = QDialogButtonBox.StandardButton
_SPECIFICITIES = {"full": "Both ends cut", "semi": "One end cut", "none": "Unspecific"}
_USUAL_RULES = (
    "Carbamidomethyl@C", "Oxidation@M", "Acetyl@Protein N-term", "Deamidated@NQ", "Phospho@STY",
    "Gln->pyro-Glu@N-term:Q", "GG@K", "TMT6plex@K", "TMT6plex@N-term", "TMTpro@K",
    "TMTpro@N-term", "iTRAQ4plex@K", "iTRAQ4plex@N-term",
)  # fmt: skip


class EngineSettingsDialog(QDialog):
    def __init__(self, parent: QWidget, settings: Settings) -> None:
        super().__init__(parent)
        self.setWindowTitle("Engine settings")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._settings = settings
        self.precursor = named(QLineEdit(), "", "Such as 20 ppm or 2.5 Da")
        self.isotopes = named(
            QSpinBox(maximum=MAX_ISOTOPE_ERROR),
            "",
            "How many isotope peaks too high a recorded precursor may be",
        )
        self.enzyme, self.specificity = QComboBox(), QComboBox()
        self.enzyme.addItems(list(ENZYMES))
        for value, text in _SPECIFICITIES.items():
            self.specificity.addItem(text, value)
        self.missed = _limited("missed_cleavages")
        self.shortest = _limited("min_length")
        self.longest = _limited("max_length")
        self.fixed, self.variable = _RuleBox("Fixed"), _RuleBox("Variable")
        self.most_mods = named(_limited("max_variable_mods"), "Most variable modifications")
        self.problem = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.problem.setStyleSheet(f"color: {theme.alarm().name()}")
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel | _Button.RestoreDefaults)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        restore = self.buttons.button(_Button.RestoreDefaults)
        restore.clicked.connect(lambda: self._write(EngineSettings()))
        self._lay_out()
        self._write(settings.engine)

    def accept(self) -> None:
        try:
            self._settings.set_engine(self._read())
        except InputError as error:
            self.problem.setText(str(error))
        else:
            super().accept()

    def _lay_out(self) -> None:
        masses = _group(
            "Precursor", {"&Tolerance": self.precursor, "&Isotope errors": self.isotopes}
        )
        digestion = _group(
            "Digestion",
            {
                "&Enzyme": self.enzyme,
                "S&pecificity": self.specificity,
                "&Missed cleavages": self.missed,
                "&Shortest peptide": self.shortest,
                "&Longest peptide": self.longest,
            },
        )
        limit = QLabel("&Variable ones in a peptide, at most")
        limit.setBuddy(self.most_mods)
        mods = QGroupBox("Modifications")
        mods.setLayout(column(self.fixed, self.variable, row(limit, self.most_mods), margin=8))
        groups = row(column(masses, digestion, spacing=8), mods, spacing=10)
        self.setLayout(column(groups, self.problem, self.buttons, margin=12, spacing=8))

    def _write(self, settings: EngineSettings) -> None:
        self.precursor.setText(str(settings.precursor_tolerance))
        self.isotopes.setValue(max(settings.isotope_errors, default=0))
        self.enzyme.setCurrentText(settings.enzyme)
        self.specificity.setCurrentIndex(self.specificity.findData(settings.specificity))
        self.missed.setValue(settings.missed_cleavages)
        self.shortest.setValue(settings.min_length)
        self.longest.setValue(settings.max_length)
        self.fixed.text.setPlainText("\n".join(map(str, settings.fixed_mods)))
        self.variable.text.setPlainText("\n".join(map(str, settings.variable_mods)))
        self.most_mods.setValue(settings.max_variable_mods)

    def _read(self) -> EngineSettings:
        if self.shortest.value() > self.longest.value():
            self.shortest.setFocus()
            raise InputError("The shortest peptide is longer than the longest.")
        return replace(
            self._settings.engine,
            precursor_tolerance=_from(self.precursor, Tolerance.parse, self.precursor.text()),
            isotope_errors=tuple(range(self.isotopes.value() + 1)),
            enzyme=self.enzyme.currentText(),
            specificity=self.specificity.currentData(),
            missed_cleavages=self.missed.value(),
            min_length=self.shortest.value(),
            max_length=self.longest.value(),
            fixed_mods=self.fixed.rules(),
            variable_mods=self.variable.rules(),
            max_variable_mods=self.most_mods.value(),
        )


class _RuleBox(QWidget):
    """One rule a line, typed or taken from a menu."""

    def __init__(self, kind: str) -> None:
        super().__init__()
        self.text = named(
            QPlainTextEdit(tabChangesFocus=True, placeholderText="One a line, such as Phospho@STY"),
            f"{kind} modifications",
            "A Unimod name or a mass, then @ and residues, N-term or Protein N-term",
        )
        self.text.setFixedHeight(5 * self.fontMetrics().height())
        add = flat_button("Add ", f"Add a {kind.lower()} modification")
        add.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        add.setMenu(menu := QMenu(add))
        for rule in _USUAL_RULES:
            menu.addAction(rule)
        menu.triggered.connect(lambda action: self.text.appendPlainText(action.text()))
        self.setLayout(column(row(QLabel(kind), None, add), self.text))

    def rules(self) -> tuple[ModRule, ...]:
        lines = filter(str.strip, re.split(r"[\n;]", self.text.toPlainText()))
        return tuple(dict.fromkeys(_from(self.text, ModRule.parse, line) for line in lines))


def _from(widget: QWidget, parse: Callable[[str], T], text: str) -> T:
    """Puts the cursor where the mistake is."""
    try:
        return parse(text)
    except InputError:
        widget.setFocus()
        raise


def _limited(setting: str) -> QSpinBox:
    least, most = LIMITS[setting]
    return QSpinBox(minimum=least, maximum=most)


def _group(title: str, fields: dict[str, QWidget]) -> QGroupBox:
    box = QGroupBox(title)
    form = QFormLayout(box)
    for label, field in fields.items():
        field.setAccessibleName(label.replace("&", ""))
        form.addRow(label, field)
    return box
