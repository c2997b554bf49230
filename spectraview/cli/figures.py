"""`spectraview figures`: a figure for each identification of a review or a search."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from spectraview.cli.console import console_progress, say, warn_all
from spectraview.cli.figure_options import add_figure_options, figure_style
from spectraview.cli.options import add_ion_switches, add_shared, annotation_settings
from spectraview.errors import InputError
from spectraview.figure.requirements import require_painter
from spectraview.figure.style import FORMATS, Style

if TYPE_CHECKING:
    from spectraview.figure.batch import Item
    from spectraview.model.match import Match
    from spectraview.progress import Progress

_VERDICTS = {"accepted": "accepted", "unsure": "unsure", "rejected": "rejected", "unjudged": ""}


class _Source(NamedTuple):
    items: Iterable[Item]
    style: Style
    notes: list[str]  # said at the end, so that a failure stays one line


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="REVIEW|IDFILE", help="a review, or any engine's identifications")
    add(
        "--spectra",
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="the runs; a review finds its own",
    )
    add("--format", type=str.lower, choices=FORMATS, help="default: svg")
    add(
        "-o",
        "--output",
        required=True,
        metavar="FOLDER",
        help="or a name ending in .pdf, for one file with a page for each figure",
    )
    add("--name", default="", metavar="TEXT", help="of each file, with fields as in --title")
    add = parser.add_argument_group("which identifications").add_argument
    add(
        "--verdict",
        choices=_VERDICTS,
        action="append",
        help="in a review; may be repeated (default: all but the rejected)",
    )
    add("--max-q", type=float, metavar="Q", help="the highest q-value")
    add("--lower-ranks", action="store_true", help="not only each spectrum's best match")
    add("--decoys", action="store_true", help="decoys too")
    add_figure_options(parser)
    add_ion_switches(parser)
    add_shared(parser)


def run(args: argparse.Namespace) -> int:
    from spectraview.formats.detect import file_kind

    one_file = args.output.lower().endswith(".pdf") and args.format in (None, "pdf")
    format = "pdf" if one_file else args.format or "svg"
    source = _from_review if file_kind(args.file) == "review" else _from_identifications
    require_painter()
    from spectraview.figure.batch import save_figures

    progress = console_progress()
    problems: list[InputError] = []
    with ExitStack() as stack:
        items, style, notes = source(args, stack, progress, problems)
        style = figure_style(args, style)
        done = save_figures(
            items, args.output, format, style, progress, one_file, naming=args.name, overwrite=True
        )
    problems += done.problems
    if not done.figures:
        cause = problems[-1] if problems else "no identification is selected (see --help)"
        raise InputError(f"no figure was made: {cause}", args.file)
    warn_all(problems)
    for note in notes:
        say(note)
    say(f"{done.figures:,} figure{'s' * (done.figures != 1)} in {args.output}")
    return 0


def _from_review(
    args: argparse.Namespace, stack: ExitStack, progress: Progress, problems: list[InputError]
) -> _Source:
    """The review's own style and ion settings hold, but for the options that were given."""
    from spectraview.figure.matches import reviewed_figure
    from spectraview.formats.runs import open_run
    from spectraview.model.settings import AnnotationSettings
    from spectraview.review.filters import Filter
    from spectraview.review.review import Review
    from spectraview.review.run_files import fingerprint
    from spectraview.review.selection import reviewed_spectra
    from spectraview.review.settings import from_json

    review = stack.enter_context(Review.open(args.file, read_only=True))
    by_content = {record.fingerprint: id for id, record in review.runs.items()}
    runs = {}
    for path in args.spectra:
        spectra = stack.enter_context(open_run(path, progress))
        if (id := by_content.get(fingerprint(spectra.path))) is None:
            raise InputError("is none of the review's runs, or has changed since", path)
        runs[id] = spectra
    verdicts: Any = tuple(map(_VERDICTS.get, args.verdict or ("accepted", "unsure", "unjudged")))
    wanted = Filter(
        verdicts=verdicts, max_q_value=args.max_q, lower_ranks=args.lower_ranks, decoys=args.decoys
    )
    asked, usual = annotation_settings(args), AnnotationSettings()
    names = (field.name for field in fields(asked))
    given = {n: getattr(asked, n) for n in names if getattr(asked, n) != getattr(usual, n)}
    items = (
        ("", partial(reviewed_figure, one._replace(settings=replace(one.settings, **given))))
        for one in reviewed_spectra(review, review.select(wanted), problems.append, progress, runs)
    )
    return _Source(items, from_json(Style, review.setting("figure")), [])


def _from_identifications(
    args: argparse.Namespace, stack: ExitStack, progress: Progress, problems: list[InputError]
) -> _Source:
    from spectraview.cli.ids import open_runs, read_identifications
    from spectraview.figure.matches import figure_of, together
    from spectraview.formats.detect import file_kind
    from spectraview.formats.identifications import merge_repeats
    from spectraview.formats.linking import link

    if args.verdict:
        raise InputError("--verdict needs a review, and this is none", args.file)
    found = read_identifications(args.file, progress)
    paths = args.spectra or [args.file] * (file_kind(args.file) == "spectra")  # an MGF with SEQ=
    if not paths:
        raise InputError("give the spectra of these identifications with --spectra", args.file)
    runs = open_runs(paths, stack, progress)
    by_name = {one.name: one for one in runs}
    if len(by_name) < len(runs):
        raise InputError("two of the spectrum files have one name, so their matches could be mixed")
    matches, reports = link(merge_repeats(found.matches), runs, progress)
    problems += [*found.problems, *(problem for one in runs for problem in one.problems)]
    linked = [match for match in matches if match.index is not None and match.peptide]
    if not linked:
        why = "; ".join(map(str, reports[:3])) or "it holds no identifications"
        raise InputError(f"no figure was made: {why}", args.file)
    chosen = _chosen(linked, args)
    notes = list(map(str, reports))
    if len(chosen) < len(linked):
        notes.append(
            f"left out as decoys, lower ranks or by q-value: {len(linked) - len(chosen):,}"
        )
    settings = annotation_settings(args)
    groups = together(chosen)
    items = [("", partial(figure_of, by_name[g[0].file], g, settings)) for g in groups]
    return _Source(items, Style(), notes)


def _chosen(matches: Sequence[Match], args: argparse.Namespace) -> list[Match]:
    best: dict[object, int] = {}
    for match in matches:
        place = match.file, match.index
        best[place] = min(match.rank, best.get(place, match.rank))
    return [
        match
        for match in matches
        if (args.decoys or not match.decoy)
        and (args.lower_ranks or match.rank == best[match.file, match.index])
        and (args.max_q is None or (match.q_value is not None and match.q_value <= args.max_q))
    ]
