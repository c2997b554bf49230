"""`spectraview ids`: any engine's identifications as a results table."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING

from spectraview.cli.console import console_progress, say, warn_all
from spectraview.cli.options import add_output

if TYPE_CHECKING:
    from spectraview.formats.identifications import Identifications
    from spectraview.model.run import Run
    from spectraview.progress import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="IDFILE", help="the format is recognised by content")
    parser.add_argument(
        "--spectra", nargs="+", action="extend", default=[], metavar="FILE", help="runs to link to"
    )
    parser.add_argument(
        "--merge-repeats",
        action="store_true",
        help="one row for a match that the file repeats for each of its proteins",
    )
    add_output(parser)


def run(args: argparse.Namespace) -> int:
    from spectraview.formats.identifications import merge_repeats
    from spectraview.formats.linking import link
    from spectraview.formats.match_output import write_matches
    from spectraview.formats.output import check_output

    check_output(args.output, [args.file, *args.spectra])
    progress = console_progress()
    found = read_identifications(args.file, progress)
    matches = merge_repeats(found.matches) if args.merge_repeats else found.matches
    with ExitStack() as stack:
        runs = open_runs(args.spectra, stack, progress)
        matches, reports = link(matches, runs, progress) if runs else (matches, [])
        write_matches(matches, args.output, runs=runs, score_name=found.score_name)
    warn_all([*found.problems, *(problem for one in runs for problem in one.problems)])
    score = f", scored by {found.score_name}" if found.score_name else ""
    say(f"{args.file}: {len(matches):,} match{'es' * (len(matches) != 1)} ({found.format}){score}")
    for note in (*found.notes, *reports):
        say(note)
    if doubtful := sum(bool(match.problem) for match in matches):
        say(f"{doubtful:,} with a remark in the column 'problem'")
    return 0


def open_runs(paths: Sequence[str], stack: ExitStack, progress: Progress) -> list[Run]:
    """Each file once, however often it is named: two copies would fit every match equally."""
    from spectraview.formats.runs import open_run

    distinct = {os.path.realpath(path): path for path in paths}
    return [stack.enter_context(open_run(path, progress)) for path in distinct.values()]


def read_identifications(path: str, progress: Progress) -> Identifications:
    """An MGF file with SEQ lines holds identifications too."""
    from spectraview.formats.identifications import is_identifications, matches_in_run, read_matches
    from spectraview.formats.runs import open_run
    from spectraview.formats.text import read_head

    head = read_head(path)
    if not is_identifications(head) and "BEGIN IONS" in head.upper():
        with open_run(path, progress) as spectra:
            if (found := matches_in_run(spectra)).matches:
                return found
    return read_matches(path, progress)
