"""What `denovo` and `search` share: many files in, one table out."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from spectraview.cli import options
from spectraview.cli.console import console_progress, say
from spectraview.cli.main import refuse
from spectraview.formats.output import check_output

if TYPE_CHECKING:
    from spectraview.engine.batch.jobs import Job
    from spectraview.engine.batch.runner import Outcome


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="spectra, in any format that `info` reads")
    top = options.whole_number(1, 100)
    add("--top", type=top, default=1, metavar="N", help="candidates a spectrum (default: 1)")
    add(
        "-o",
        "--output",
        default="-",
        metavar="TABLE",
        help="a path (*.mzTab and *.csv choose those formats), or - for standard output",
    )
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, one task a file")
    options.add_shared(parser)
    options.add_digestion(parser)


def run(
    job: Job,
    args: argparse.Namespace,
    summary: Callable[[Outcome], str],
    further: Mapping[str, Callable[[Outcome, str], None]] | None = None,
) -> int:
    """`further` holds a writer for each further output path."""
    from spectraview.engine.batch.runner import run_batch
    from spectraview.formats.match_output import write_matches

    further = further or {}
    outputs = [args.output, *further]
    for n, path in enumerate(outputs):
        check_output(path, (*args.files, *job.sources, *outputs[:n]))
    with run_batch(
        job,
        args.files,
        threads=args.threads,
        scheduler=args.scheduler,
        say=say,
        progress=console_progress(),
    ) as outcome:
        write_matches(outcome.matches, args.output, **job.about)
        for path, write in further.items():
            write(outcome, path)
    say(summary(outcome))
    return max(map(refuse, outcome.failures), default=0)
