"""The dialog in which the user says which precursors were fragmented."""

from __future__ import annotations

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QLabel,
    QSpinBox,
    QWidget,
)

from spectraview.gui.state.selection import Selection
from spectraview.gui.widgets import column, named, row
from spectraview.model.spectrum import Precursor

_Button = QDialogButtonBox.StandardButton
_ADVICE = (
    "The engines explain these for this spectrum, instead of the file's. "
    "Give each monoisotopic m/z; two ask for a pair."
)


class PrecursorDialog(QDialog):
    def __init__(self, parent: QWidget, selection: Selection) -> None:
        super().__init__(parent)
        self.setWindowTitle("Precursors")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._selection = selection
        self.fields: list[tuple[QDoubleSpinBox, QSpinBox]] = []
        form = QFormLayout()
        for name in ("First", "Second"):
            mz = named(QDoubleSpinBox(decimals=4, maximum=20_000), f"{name} m/z")
            mz.setLocale(QLocale.c())
            charge = named(QSpinBox(maximum=20), f"{name} charge")
            mz.setSpecialValueText("none")
            charge.setSpecialValueText("unknown")
            form.addRow(f"{name} m/z", row(mz, QLabel("charge"), charge, None))
            self.fields.append((mz, charge))
        known = selection.query.precursors if selection.query else ()
        for (mz, charge), precursor in zip(self.fields, known, strict=False):
            mz.setValue(precursor.mz)
            sole = precursor.possible_charges[0] if len(precursor.possible_charges) == 1 else 0
            charge.setValue(precursor.charge or sole)
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        reset = buttons.addButton("Use the &file's", QDialogButtonBox.ButtonRole.ResetRole)
        reset.clicked.connect(self._reset)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(QLabel(_ADVICE, wordWrap=True), form, buttons, margin=12, spacing=10))

    def accept(self) -> None:
        self._selection.give_precursors(
            [Precursor(mz.value(), z.value() or None) for mz, z in self.fields if mz.value()]
        )
        super().accept()

    def _reset(self) -> None:
        self._selection.give_precursors(())
        self.reject()
