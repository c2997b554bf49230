"""Export one figure, with a preview of the page."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QWidget

from spectraview.errors import InputError
from spectraview.figure.content import Figure, View
from spectraview.figure.export import page_layout, pixel_size, save_figure
from spectraview.figure.file_names import default_name
from spectraview.figure.style import Style
from spectraview.gui.export.clipboard import copy_figure
from spectraview.gui.export.page_dialog import PageDialog
from spectraview.gui.export.page_form import PageForm
from spectraview.gui.export.preview import Preview
from spectraview.gui.widgets import column, row


class ExportDialog(PageDialog):
    """Saves the figure itself. Afterwards `path` is the file, or None if none was written."""

    def __init__(
        self,
        figure: Figure,
        style: Style,
        view: View | None = None,
        folder: str | Path = "",
        parent: QWidget | None = None,
        format: str = "pdf",
    ) -> None:
        super().__init__(PageForm(style), folder, parent)
        self.setWindowTitle("Export figure")
        self.path: Path | None = None
        self._figure, self._view = figure, view
        self.preview = Preview()
        self.zoomed = QCheckBox("Only the &visible m/z range")
        self.zoomed.setChecked(bool(view))
        self.zoomed.setEnabled(bool(view))
        self.copy_button = self.buttons.addButton("Co&py", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy_button.setToolTip("To the clipboard, as an image and as SVG")
        self.copy_button.setAutoDefault(False)
        side = column(self.form, self.zoomed, self.style_button, None, spacing=8)
        bottom = row(self.message, self.buttons)
        bottom.setStretch(0, 1)
        middle = row(self.preview, side, spacing=12)
        middle.setStretch(0, 1)
        self.setLayout(column(middle, self._destination_row, bottom, margin=12, spacing=8))
        self.destination.setText(str(self._folder / default_name(figure)))
        self.destination.textEdited.connect(self._follow_ending)
        self.zoomed.toggled.connect(self._check)
        self.copy_button.clicked.connect(self._copy)
        self._choose_format(format)
        self._check()
        self.destination.setFocus()
        # Left to itself, Qt gives a dialog at most two thirds of the screen.
        self.resize(self.sizeHint().boundedTo(self.screen().availableSize() * 0.92))

    @property
    def _shown_view(self) -> View | None:
        return self._view if self.zoomed.isChecked() else None

    def _choose_format(self, format: str) -> None:
        if (index := self.form.format.findData(format)) >= 0:
            self.form.format.setCurrentIndex(index)

    def _follow_ending(self, text: str) -> None:
        self._choose_format(Path(text).suffix.lower()[1:])

    def _describe(self) -> str:
        style = self.figure_style
        self.preview.set_page(page_layout(self._figure, style, self._shown_view))
        if self.format == "png":
            return "{:,} × {:,} pixels".format(*pixel_size(style))
        return f"{style.width_mm:g} × {style.height_mm:g} mm; text stays editable"

    def _save(self, target: Path) -> None:
        save_figure(self._figure, target, self.figure_style, self._shown_view)
        self.path = target

    def _copy(self) -> None:
        try:
            copy_figure(self._figure, self.figure_style, self._shown_view)
            self._say("Copied to the clipboard")
        except InputError as error:
            self._say(error)
