"""Open a file of spectra, whatever its format."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from spectraview.errors import InputError
from spectraview.formats.spectra.file_run import FileRun
from spectraview.formats.spectra.recognise import HEAD_BYTES, reader_for, spectrum_format
from spectraview.formats.spectra.source import TextSource, open_source
from spectraview.formats.spectra.vendor import refuse_vendor_data
from spectraview.formats.text import read_head
from spectraview.model.run import Run
from spectraview.model.spectrum import Spectrum
from spectraview.progress import Progress

__all__ = [
    "FileRun",
    "open_run",
    "read_spectra_head",
    "readable_spectra",
    "run_from_text",
    "start_run",
]


def open_run(path: str | Path, progress: Progress | None = None) -> FileRun:
    """A run with every spectrum listed. Peaks are read when they are asked for."""
    run = start_run(path)
    try:
        run.list_spectra(progress)
    except BaseException:
        run.close()
        raise
    return run


def start_run(path: str | Path) -> FileRun:
    """Recognise the file and return at once. The run's `list_spectra` then fills `infos`."""
    path = Path(path)
    read_spectra_head(path)
    source = open_source(path)
    try:
        return FileRun(source, reader_for(source))
    except BaseException:
        source.close()
        raise


def run_from_text(text: str, name: str = "Pasted peaks") -> FileRun:
    """A listed run from text in any of the formats, such as two columns from a spreadsheet."""
    source = TextSource(text, name)
    run = FileRun(source, reader_for(source))
    run.list_spectra()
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


def read_spectra_head(path: Path) -> str:
    """The start of a file's text. For a vendor's file or folder, says how to convert it."""
    try:
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise InputError("is a pipe or a device; save its content to a file first", path)
        head = read_head(path, HEAD_BYTES)
    except InputError:
        refuse_vendor_data(path)
        raise
    if not spectrum_format(head, path.name):
        refuse_vendor_data(path)
    return head
