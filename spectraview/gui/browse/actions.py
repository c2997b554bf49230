"""The Go menu."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QApplication, QLineEdit

from spectraview.errors import InputError
from spectraview.formats.usi import make_usi
from spectraview.gui.browse.jumping import go_to
from spectraview.gui.browse.panel import SpectrumList
from spectraview.gui.shell import Shell
from spectraview.gui.workbench import Workbench


class GoActions:
    def __init__(self, bench: Workbench, shell: Shell, spectra: SpectrumList) -> None:
        self._bench = bench
        self._shell = shell
        self._spectra = spectra
        add = partial(shell.add_action, "Go")
        add("&Next spectrum", "Alt+Down", partial(spectra.step, 1))
        add("&Previous spectrum", "Alt+Up", partial(spectra.step, -1))
        add("Next &run", "Alt+Right", spectra.step_run)
        add("To a &scan or USI…", "Ctrl+G", partial(self._focus, spectra.go_to))
        add("&Filter the spectra…", "Ctrl+F", partial(self._focus, spectra.filter))
        shell.add_action("Edit", "Co&py the USI", "Ctrl+U", self._copy_usi)
        spectra.go_to.returnPressed.connect(self._go)

    def _focus(self, field: QLineEdit) -> None:
        self._shell.show_dock("spectra")
        field.setFocus()
        field.selectAll()

    def _go(self) -> None:
        field = self._spectra.go_to
        try:
            if field.text().strip():
                go_to(field.text(), self._bench.runs, self._bench.selection)
        except InputError as error:
            self._bench.messages.report(error)
            field.selectAll()
        else:
            field.clear()
            self._spectra.setFocus()

    def _copy_usi(self) -> None:
        selected, annotation = self._bench.selection.current, self._bench.annotator.current
        if selected and annotation:
            QApplication.clipboard().setText(usi := make_usi(*selected.place, annotation.peptides))
            self._bench.messages.info(f"Copied {usi}")
