"""Many figures, as a folder of files or as one PDF. Any thread may do it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sized
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from spectraview.errors import InputError
from spectraview.figure.content import Figure
from spectraview.figure.export import check_page, page_layout, pdf_pages, save_figure
from spectraview.figure.facts import title_text
from spectraview.figure.file_names import UniqueNames, default_name
from spectraview.figure.fonts import require_fonts
from spectraview.figure.style import FORMATS, Style
from spectraview.formats.output import whole_file
from spectraview.progress import Progress

# A file's name (empty: the usual one) and what makes its figure, which is called at its turn.
Item = tuple[str, Callable[[], Figure]]


class BatchResult(NamedTuple):
    paths: list[Path]
    problems: list[InputError]  # one for each figure that could not be made
    figures: int


def save_figures(
    items: Iterable[Item],
    target: str | Path,
    format: str,
    style: Style | None = None,
    progress: Progress | None = None,
    one_file: bool = False,
    *,
    naming: str = "",
    overwrite: bool = False,
) -> BatchResult:
    """Into the folder `target` or, with `one_file`, as the pages of the PDF `target`.

    `naming` is a template as for a title. Files of an earlier export stay, unless `overwrite`.
    Cancelling keeps the files that are done, and leaves no part of a PDF.
    """
    style, progress, target = style or Style(), progress or Progress(), Path(target)
    if format not in (("pdf",) if one_file else FORMATS):
        raise InputError(f"figures cannot be written {'to one file ' * one_file}as '{format}'")
    require_fonts()
    check_page(style, format)
    problems: list[InputError] = []
    figures = _made(items, progress, problems)
    if (first := next(figures, None)) is None:
        return BatchResult([], problems, 0)
    figures = chain([first], figures)
    if one_file:
        pages = _save_pages((figure for _, figure in figures), target, style)
        return BatchResult([target], problems, pages)
    names, paths = UniqueNames(_prepare(target, overwrite)), []
    for name, figure in figures:
        name = (title_text(figure, naming) if naming else name) or default_name(figure)
        paths.append(target / names.claim(name, format))
        save_figure(figure, paths[-1], style)
    return BatchResult(paths, problems, len(paths))


def _made(
    items: Iterable[Item], progress: Progress, problems: list[InputError]
) -> Iterator[tuple[str, Figure]]:
    """Items of unknown number report their own progress."""
    for done, (name, make) in enumerate(items):
        if isinstance(items, Sized):
            progress.update(done / len(items), f"figure {done + 1:,} of {len(items):,}")
        progress.check()
        try:
            figure = make()
        except InputError as problem:
            problems.append(problem)
        else:
            yield name, figure
    progress.update(1)


def _prepare(folder: Path, overwrite: bool) -> list[str]:
    """Make the folder, and list the names in it that are to be left alone."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return [] if overwrite else [path.name for path in folder.iterdir()]
    except FileExistsError:
        raise InputError("is a file, where a folder is needed", folder) from None
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", folder) from error


def _save_pages(figures: Iterator[Figure], path: Path, style: Style) -> int:
    with whole_file(path) as scratch:
        layouts = (page_layout(figure, style) for figure in figures)
        content, pages = pdf_pages(layouts, style, path.stem)
        scratch.write_bytes(content)
    return pages
