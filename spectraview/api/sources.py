"""Files and runs as the interface takes them."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from spectraview.errors import warning_lines
from spectraview.formats import runs
from spectraview.model.run import Run

File = str | PathLike[str]
Files = File | Iterable[File]


def open_run(file: File) -> Run:
    """List a file's spectra. Use it in a `with` block, or close it."""
    run = runs.open_run(Path(file))
    warn(run.problems)
    return run


@contextmanager
def opened(source: File | Run) -> Iterator[Run]:
    """A run that the caller opened stays open."""
    if isinstance(source, Run):
        yield source
    else:
        with open_run(source) as run:
            yield run


def paths(files: Files) -> list[Path]:
    return [Path(files)] if isinstance(files, str | PathLike) else list(map(Path, files))


def warn(problems: Sequence[object]) -> None:
    for line in warning_lines(problems):
        warnings.warn(line.removeprefix("warning: "), stacklevel=3)
