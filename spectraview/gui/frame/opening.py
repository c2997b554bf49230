"""Every way of opening something: dialog, drop, paste, recent files and the example."""

from __future__ import annotations

from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu

from spectraview.errors import InputError
from spectraview.formats.example import example_files
from spectraview.formats.runs import run_from_text
from spectraview.gui.browse.jumping import go_to, is_usi
from spectraview.gui.shell import Shell
from spectraview.gui.workbench import Workbench

_SUFFIXES = {
    "Spectra": "mzML mzXML mgf ms2 dta txt csv tsv",
    "Proteins": "fasta fa faa fas",
    "Identifications": "mzid mzIdentML pepXML xml mzTab pin pout txt csv tsv",
    "Spectral libraries": "msp sptxt mzSpecLib txt",
    "Reviews": "svreview",
}


def name_filters(first: str = "") -> str:
    """Files are recognised by content, so the dialog hides none unless one kind is asked for."""
    kinds = {
        kind: f"{kind} ({' '.join(f'*.{suffix}' for suffix in suffixes.split())} *.gz)"
        for kind, suffixes in _SUFFIXES.items()
    }
    return ";;".join(
        [kinds[first], "All files (*)"] if first else ["All files (*)", *kinds.values()]
    )


class Opening:
    def __init__(self, bench: Workbench, shell: Shell) -> None:
        self._bench = bench
        self._shell = shell
        self._worker = bench.jobs.worker("pasting")
        add = partial(shell.add_action, "File")
        self.choose = add("&Open…", "Ctrl+O", self.ask, "Open any mix of files")
        self._recent: QMenu = shell.menus["File"].addMenu("Open &recent")
        add("&Paste peaks, files or a USI", "Ctrl+V", self.paste)
        self.example = add(
            "Open the &example", "Ctrl+D", self.open_example, "A small simulated run with its FASTA"
        )
        shell.menus["File"].addSeparator()
        add("Re&load the run", "Ctrl+R", self._reload, "Read the file again after it has changed")
        add("&Close the run", "Ctrl+W", self._close)
        shell.menus["File"].addSeparator()
        self._recent.aboutToShow.connect(self._list_recent)
        self._recent.triggered.connect(self._open_recent)
        shell.dropped.connect(self._dropped)
        bench.selection.moved.connect(self._run_chosen)
        bench.proteins.changed.connect(self._proteins_changed)

    def ask(self, kind: str = "") -> None:
        folder = next((str(path.parent) for path in self._bench.files.recent), "")
        title = f"Open {kind.lower() or 'files'}"
        paths, _ = QFileDialog.getOpenFileNames(self._shell, title, folder, name_filters(kind))
        self._bench.files.open(paths)

    def open_example(self) -> None:
        self._bench.files.open(example_files(), remember=False)
        self._bench.messages.info("This run is simulated, and its proteins are made up.")

    def paste(self) -> None:
        self.take(QApplication.clipboard().mimeData())

    def take(self, data: QMimeData | None) -> None:
        """What was dropped or pasted."""
        paths = [url.toLocalFile() for url in data.urls() if url.isLocalFile()] if data else []
        text = data.text() if data else ""
        if paths:
            self._bench.files.open(paths)
        elif is_usi(text):
            go_to(text, self._bench.runs, self._bench.selection)
        elif text.strip():
            taken = {run.name for run in self._bench.runs.all}
            names = (f"Pasted peaks {n if n > 1 else ''}".strip() for n in count(1))
            name = next(name for name in names if name not in taken)
            self._worker.append(lambda _: run_from_text(text, name), self._bench.runs.add)
        else:
            raise InputError("That holds no files, no USI and no columns of m/z and intensity.")

    def _run_chosen(self) -> None:
        """The example's made-up proteins must never enter the search of a real run."""
        place, (spectra, proteins) = self._bench.selection.place, example_files()
        if place and place.run.path != spectra:
            self._bench.proteins.remove(proteins)

    def _proteins_changed(self) -> None:
        if (made_up := example_files()[1]) in self._bench.proteins.paths[:-1]:
            self._bench.proteins.remove(made_up)

    def _dropped(self, data: QMimeData) -> None:
        try:
            self.take(data)
        except InputError as error:
            self._bench.messages.report(error)

    def _close(self) -> None:
        runs, place = self._bench.runs, self._bench.selection.place
        for run in [place.run] if place else runs.all[-1:]:
            runs.close(run)

    def _reload(self) -> None:
        place = self._bench.selection.place
        if place and place.run.path.is_absolute():
            if not place.run.path.exists():
                raise InputError("no longer exists", place.run.path)
            self._close()
            self._bench.files.open([place.run.path], remember=False)

    def _list_recent(self) -> None:
        self._recent.clear()
        for number, path in enumerate(self._bench.files.recent, 1):
            action = self._recent.addAction(f"&{number % 10}  {path.name.replace('&', '&&')}")
            action.setData(str(path))
            action.setStatusTip(str(path))
        self._recent.addSeparator()
        self._recent.addAction("&Clear this list").setEnabled(bool(self._bench.files.recent))

    def _open_recent(self, action: QAction) -> None:
        if action.data():
            self._bench.files.open([Path(action.data())])
        else:
            self._bench.files.set_recent([])
