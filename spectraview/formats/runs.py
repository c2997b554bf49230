"""Open a file of spectra, whatever its format."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from spectraview.errors import InputError
from spectraview.formats.spectra.file_run import FileRun
from spectraview.formats.spectra.mgf import MgfReader
from spectraview.formats.spectra.mzml import MzmlReader
from spectraview.formats.spectra.source import open_source
from spectraview.formats.text import read_head
from spectraview.formats.xml import root_name
from spectraview.model.run import Run
from spectraview.model.spectrum import Spectrum
from spectraview.progress import Progress

__all__ = ["FileRun", "open_run", "readable_spectra", "start_run"]


def start_run(path: str | Path) -> FileRun:
    """Recognise the file and return at once. Its `list_spectra` then fills `infos`."""
    reader = MzmlReader if root_name(read_head(path)) else MgfReader
    source = open_source(Path(path))
    return FileRun(source, reader(source.read(0, 2**20)))


def open_run(path: str | Path, progress: Progress | None = None) -> FileRun:
    """A run with every spectrum listed. Peaks are read when they are asked for."""
    run = start_run(path)
    try:
        run.list_spectra(progress)
    except BaseException:
        run.close()
        raise
    return run


def readable_spectra(run: Run) -> Iterator[Spectrum]:
    """Each spectrum that can be read. The others are added to `run.problems`."""
    for index in range(len(run)):
        try:
            yield run[index]
        except InputError as error:
            if not isinstance(run, FileRun):
                raise
            run.check_unchanged()
            run.report(error)
