"""Keeps the canvas showing the picture, and gives it its View and Export menu entries."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog

from spectraview.annotation.table import write_fragment_table
from spectraview.errors import InputError
from spectraview.figure.content import Figure
from spectraview.figure.style import Style
from spectraview.gui.shell import Shell
from spectraview.gui.workbench import Workbench
from spectraview.review.settings import from_json, to_json

if TYPE_CHECKING:
    from spectraview.gui.canvas.canvas import SpectrumCanvas

_SWITCHES = {
    "colour_by_series": ("&Colour a pair by ion series", "C"),
    "show_errors": ("Mass &error panel", "Shift+C"),
    "label_mz": ("&m/z in the labels", "L"),
}


class FigureActions:
    def __init__(self, bench: Workbench, shell: Shell, canvas: SpectrumCanvas) -> None:
        self._bench = bench
        self._shell = shell
        self._canvas = canvas
        self._picture = picture = bench.picture
        self._add_view()
        self._add_export()
        picture.set_style(from_json(Style, bench.preferences.get("figure", {})))
        picture.changed.connect(self._show)
        picture.style_changed.connect(self._restyle)
        picture.style_changed.connect(self._remember_style)
        canvas.label_edited.connect(picture.edit_label)
        self._restyle()
        self._show()

    def _add_view(self) -> None:
        add, canvas = partial(self._shell.add_action, "View"), self._canvas
        add("Zoom &in", "Ctrl+=", partial(canvas.zoom, 1.5))
        add("Zoom &out", "Ctrl+-", partial(canvas.zoom, 1 / 1.5))
        whole = add("Reset the &zoom", "Ctrl+0", canvas.reset_view)
        add("Go to the &spectrum", "V", canvas.setFocus, "Give the keyboard to the spectrum")
        self._shell.menus["View"].addSeparator()
        self._switches = {
            name: add(text, key, partial(self._switch, name), checked=False)
            for name, (text, key) in _SWITCHES.items()
        }
        style = add("&Figure style…", "Shift+L", self._edit_style, "Labels, colours and title")
        add("Put the &labels back", "Alt+L", canvas.reset_labels)
        self._shell.menus["View"].addSeparator()
        canvas.addActions([whole, self._switches["colour_by_series"], style])

    def _add_export(self) -> None:
        add = partial(self._shell.add_action, "Export")
        self.export = add("&Figure…", "Ctrl+E", self._export, "Save as SVG, PDF or PNG")
        copy = add("&Copy the figure", "Ctrl+Shift+C", self._copy)
        add("Fragment &table…", "Ctrl+Shift+E", self._export_table, "Every explained peak, as TSV")
        self._shell.menus["Export"].addSeparator()
        self._canvas.addActions([self.export, copy])

    def _show(self) -> None:
        old, new = self._canvas.figure, self._picture.figure
        self._canvas.set_figure(new)
        if old and new and old.raw is not new.raw:
            self._canvas.viewport().repaint()  # the eye is here, so it goes ahead of the panels
        unreadable = self._bench.selection.place is not None
        self._canvas.set_message("This spectrum cannot be read" if unreadable else "No spectrum")

    def _restyle(self) -> None:
        style = self._picture.style
        self._canvas.set_style(style)
        for name, action in self._switches.items():
            action.setChecked(getattr(style, name))

    def _remember_style(self) -> None:
        self._bench.preferences.set("figure", to_json(self._picture.style))

    def _switch(self, name: str, on: bool) -> None:
        self._picture.set_style(replace(self._picture.style, **{name: on}))  # type: ignore[arg-type]

    def _edit_style(self) -> None:
        from spectraview.gui.export.style_dialog import StyleDialog

        before = self._picture.style
        dialog = StyleDialog(before, self._shell)
        dialog.changed.connect(self._picture.set_style)
        self._picture.set_style(dialog.figure_style if dialog.exec() else before)
        dialog.deleteLater()

    def _figure(self) -> Figure:
        if self._picture.figure is None:
            raise InputError("Select a spectrum first.")
        return self._picture.figure

    def _export(self) -> None:
        from spectraview.gui.export.export_dialog import ExportDialog

        style, view = self._picture.style, self._canvas.view
        dialog = ExportDialog(self._figure(), style, view, self._folder(), self._shell)
        if dialog.exec() and dialog.path:
            self._picture.set_style(dialog.figure_style)
            self._saved(Path(dialog.path))
        dialog.deleteLater()

    def _copy(self) -> None:
        from spectraview.gui.export.clipboard import copy_figure

        copy_figure(self._figure(), self._picture.style, self._canvas.view)
        self._bench.messages.info("Copied the figure")

    def _export_table(self) -> None:
        figure = self._figure()
        label = figure.annotation.spectrum.info.label.replace(" ", "_")
        suggested = self._folder() / f"{figure.file.partition('.')[0]}_{label}_fragments.tsv"
        path, _ = QFileDialog.getSaveFileName(
            self._shell, "Export the fragment table", str(suggested), "Tab-separated (*.tsv)"
        )
        if path:
            write_fragment_table(figure.annotation, path)
            self._saved(Path(path))

    def _folder(self) -> Path:
        folder = Path(self._bench.preferences.get("export_folder", str(Path.cwd())))
        return folder if folder.is_dir() else Path.home()

    def _saved(self, path: Path) -> None:
        self._bench.preferences.set("export_folder", str(path.absolute().parent))
        self._bench.messages.info(f"Saved {path}")
