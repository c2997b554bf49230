"""What a figure shows, what its labels say, and its colours."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QColorDialog,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QGroupBox,
    QPushButton,
    QWidget,
)

from spectraview.figure.style import Style
from spectraview.gui.export.page_form import font_box, title_box
from spectraview.gui.widgets import column, row

_Button = QDialogButtonBox.StandardButton
_SWITCHES = {
    "Show": {
        "show_ladders": "Sequence ladders",
        "show_proteins": "Proteins beside them",
        "show_facts": "Line of facts",
        "show_errors": "Mass errors",
        "absolute_intensity": "Absolute intensity",
        "colour_by_series": "Colour a pair by ion series",
    },
    "Labels": {
        "label_ion": "Ion name",
        "label_charge": "Charge",
        "label_mz": "m/z",
        "label_error": "Mass error",
        "label_losses": "On neutral losses",
        "label_isotopes": "On isotope peaks",
        "label_unexplained": "On strong unexplained peaks",
    },
}
_COLOURS = {
    "first": "First peptide", "second": "Second peptide", "third": "Third peptide",
    "shared": "Shared peaks", "a": "a ions", "b": "b ions", "c": "c ions", "precursor": "Precursor",
    "x": "x ions", "y": "y ions", "z": "z ions", "other": "Other ions", "unmatched": "Unexplained",
}  # fmt: skip


class StyleDialog(QDialog):
    """`changed` follows every edit, and gives the first style back on Cancel."""

    changed = Signal(object)

    def __init__(self, style: Style, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Figure style")
        self.figure_style = self._first = style
        self.switches: dict[str, QCheckBox] = {}
        self.swatches: dict[str, QPushButton] = {}
        self.title, self.font_size = title_box(), font_box()
        form = QFormLayout()
        form.addRow("&Title", self.title)
        form.addRow("&Font size", self.font_size)
        groups = row(*(self._switch_group(*group) for group in _SWITCHES.items()))
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel | _Button.RestoreDefaults)
        self.setLayout(
            column(form, groups, self._colour_group(), self.buttons, margin=12, spacing=8)
        )
        self._show()
        self.title.currentTextChanged.connect(partial(self._set, "title"))
        self.font_size.valueChanged.connect(partial(self._set, "font_size"))
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.buttons.button(_Button.RestoreDefaults).clicked.connect(self._restore)

    def reject(self) -> None:
        self._use(self._first)
        super().reject()

    def _switch_group(self, heading: str, switches: dict[str, str]) -> QGroupBox:
        for field, text in switches.items():
            self.switches[field] = QCheckBox(text)
            self.switches[field].toggled.connect(partial(self._set, field))
        group = QGroupBox(heading)
        group.setLayout(column(*map(self.switches.get, switches), None, margin=8))
        return group

    def _colour_group(self) -> QGroupBox:
        group = QGroupBox("Colours")
        grid = QGridLayout(group)
        for n, (field, text) in enumerate(_COLOURS.items()):
            self.swatches[field] = button = QPushButton(text, autoDefault=False, flat=True)
            button.setStyleSheet("text-align: left; padding: 3px")
            button.setAccessibleName(f"Colour of {text.lower()}")
            button.clicked.connect(partial(self._ask_colour, field))
            grid.addWidget(button, *divmod(n, 4))
        return group

    def _ask_colour(self, field: str, *_: object) -> None:
        dialog = QColorDialog(QColor(getattr(self.figure_style.colours, field)), self)
        dialog.setWindowTitle(_COLOURS[field])
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.colorSelected.connect(partial(self._set_colour, field))
        dialog.open()

    def _set_colour(self, field: str, colour: QColor) -> None:
        self._set("colours", replace(self.figure_style.colours, **{field: colour.name().upper()}))

    def _set(self, field: str, value: Any) -> None:
        self._use(replace(self.figure_style, **{field: value}))

    def _restore(self) -> None:
        """The page is not this dialog's to change."""
        now = self.figure_style
        self._use(Style(width_mm=now.width_mm, height_mm=now.height_mm, dpi=now.dpi, dark=now.dark))

    def _use(self, style: Style) -> None:
        if style != self.figure_style:
            self.figure_style = style
            self._show()
            self.changed.emit(style)

    def _show(self) -> None:
        style = self.figure_style
        for field, switch in self.switches.items():
            with QSignalBlocker(switch):
                switch.setChecked(getattr(style, field))
        for field, button in self.swatches.items():
            swatch = QPixmap(16, 16)
            swatch.fill(QColor(getattr(style.colours, field)))
            button.setIcon(swatch)
        with QSignalBlocker(self.title), QSignalBlocker(self.font_size):
            self.font_size.setValue(style.font_size)
            if self.title.currentText() != style.title:  # or the cursor would jump while typing
                self.title.setCurrentText(style.title)
