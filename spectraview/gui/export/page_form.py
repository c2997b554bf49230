"""The fields for a figure's format, size, font and title."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QLabel, QWidget

from spectraview.figure.style import LIMITS, PAGE_SIZES, TITLE_FIELDS, Style
from spectraview.gui.widgets import row

_TITLES = ("", "{protein}", "{protein}: {peptide}", "{file}, scan {scan}", "{title}")
_FORMATS = {"pdf": "PDF (vector)", "svg": "SVG (vector, editable)", "png": "PNG (image)"}


def number_box(field: str, name: str, unit: str, decimals: int) -> QDoubleSpinBox:
    """For one of the style's numbers, within its limits."""
    box = QDoubleSpinBox(suffix=f" {unit}", decimals=decimals)
    box.setKeyboardTracking(False)
    box.setRange(*LIMITS[field])
    box.setAccessibleName(name)
    return box


def font_box() -> QDoubleSpinBox:
    box = number_box("font_size", "Font size", "pt", 1)
    box.setSingleStep(0.5)
    box.setToolTip("Of the peak labels, on paper. Journals ask for 5 to 8 pt.")
    return box


def title_box() -> QComboBox:
    box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
    box.addItems(_TITLES)
    box.setAccessibleName("Title")
    box.setToolTip(f"Any text. {{{'}, {'.join(TITLE_FIELDS)}}} are filled in.")
    if editor := box.lineEdit():
        editor.setPlaceholderText("none")
        box.setCompleter(None)  # type: ignore[arg-type]
    return box


class PageForm(QWidget):
    changed = Signal()

    def __init__(self, style: Style, more_formats: dict[str, str] | None = None) -> None:
        super().__init__()
        self._style = style
        self.format = QComboBox()
        self.format.setAccessibleName("Format")
        for key, text in (_FORMATS | (more_formats or {})).items():
            self.format.addItem(text, key)
        self.columns = QComboBox()
        self.columns.setAccessibleName("Size")
        for name, (width, _) in PAGE_SIZES.items():
            self.columns.addItem(f"{name.capitalize()} column, {width:g} mm", name)
        self.columns.addItem("Custom", "")
        self.page_width = number_box("width_mm", "Width", "mm", 1)
        self.page_height = number_box("height_mm", "Height", "mm", 1)
        self.dpi = number_box("dpi", "Resolution", "dpi", 0)
        self.dpi.setSingleStep(50)
        self.dpi.setToolTip("For PNG and the clipboard")
        self.font_size, self.title = font_box(), title_box()
        self._numbers = {
            "width_mm": self.page_width,
            "height_mm": self.page_height,
            "dpi": self.dpi,
            "font_size": self.font_size,
        }
        self._arrange()
        self.set_style(style)
        for box in self._numbers.values():
            box.valueChanged.connect(self._read)
        self.title.currentTextChanged.connect(self._read)
        self.format.currentIndexChanged.connect(self._read)
        self.columns.activated.connect(self._choose_columns)

    @property
    def figure_style(self) -> Style:
        return self._style

    def set_style(self, style: Style) -> None:
        self._style = style
        for field, box in self._numbers.items():
            with QSignalBlocker(box):
                box.setValue(getattr(style, field))
        with QSignalBlocker(self.title):
            self.title.setCurrentText(style.title)
        self._read()

    def _arrange(self) -> None:
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("&Format", self.format)
        form.addRow("Si&ze", self.columns)
        by = QLabel("×")
        by.setFixedWidth(by.sizeHint().width())
        form.addRow("", row(self.page_width, by, self.page_height))
        form.addRow("&Resolution", self.dpi)
        form.addRow("Fo&nt size", self.font_size)
        form.addRow("&Title", self.title)

    def _choose_columns(self) -> None:
        if size := PAGE_SIZES.get(self.columns.currentData()):
            self.set_style(replace(self._style, width_mm=size[0], height_mm=size[1]))

    def _read(self) -> None:
        self._style = style = replace(
            self._style,
            width_mm=self.page_width.value(),
            height_mm=self.page_height.value(),
            dpi=round(self.dpi.value()),
            font_size=self.font_size.value(),
            title=self.title.currentText(),
        )
        name = next((name for name, size in PAGE_SIZES.items() if size[0] == style.width_mm), "")
        self.columns.setCurrentIndex(self.columns.findData(name))
        self.changed.emit()
