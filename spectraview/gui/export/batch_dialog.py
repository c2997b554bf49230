"""Ask how and where to export many figures."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QWidget

from spectraview.errors import InputError
from spectraview.figure.style import Style
from spectraview.gui.export.page_dialog import PageDialog
from spectraview.gui.export.page_form import PageForm
from spectraview.gui.widgets import column, counted, row

_PAGES = "pages"


class BatchDialog(PageDialog):
    """Writes nothing: hand `target`, `format`, `figure_style` and `one_file` to `save_figures`."""

    def __init__(
        self, count: int, style: Style, folder: str | Path = "", parent: QWidget | None = None
    ) -> None:
        super().__init__(PageForm(style, {_PAGES: "One PDF, a page for each"}), folder, parent)
        self.setWindowTitle("Export figures")
        self.target = self._folder / "figures"
        self._count = count
        parts = self.form, row(None, self.style_button), self._destination_row, self.message
        self.setLayout(column(*parts, None, self.buttons, margin=12, spacing=8))
        self.setMinimumWidth(480)
        self.destination.setText(str(self.target))
        self._check()

    @property
    def one_file(self) -> bool:
        return self.form.format.currentData() == _PAGES

    @property
    def format(self) -> str:
        return "pdf" if self.one_file else super().format

    def _describe(self) -> str:
        matches = counted(self._count, "match", "matches")
        where = "a page" if self.one_file else "a file in this folder"
        return f"{matches}. Each gets {where}; the peptides of a pair share one."

    def _save(self, target: Path) -> None:
        if self.one_file and not target.parent.is_dir():
            raise InputError("cannot be written: its folder does not exist", target)
        if self.one_file and target.suffix.lower() != ".pdf":
            raise InputError("a PDF's name must end in .pdf", target)
        if not self.one_file and target.is_file():
            raise InputError("is a file, where a folder is needed", target)
        self.target = target
