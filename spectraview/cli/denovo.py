"""`spectraview denovo`: sequence spectra without a database."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from spectraview.cli import batch, options
from spectraview.engine.classic import METHODS

if TYPE_CHECKING:
    from spectraview.engine.batch.runner import Outcome

_DEFAULT_METHOD = "learned"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    batch.add_arguments(parser)
    add = parser.add_argument
    add("--pairs", action="store_true", help="look for two co-fragmented peptides")
    add(
        "--method",
        choices=[_DEFAULT_METHOD, *METHODS],
        default=_DEFAULT_METHOD,
        metavar="NAME",
        help=f"{_DEFAULT_METHOD} (the default), or a classic one: "
        + "; ".join(f"{name}, {method.summary}" for name, method in METHODS.items()),
    )
    add("--average", action="store_true", help="average masses, for the classic methods")
    add(
        "--scan",
        type=options.whole_number(0, 2**63),
        action="append",
        default=[],
        metavar="N",
        help="only this scan; may be repeated",
    )


def run(args: argparse.Namespace) -> int:
    from spectraview.engine.batch.jobs import DenovoJob

    job = DenovoJob(
        settings=options.engine_settings(args),
        top=args.top,
        pairs=args.pairs,
        method=None if args.method == _DEFAULT_METHOD else args.method,
        average=args.average,
        scans=tuple(dict.fromkeys(args.scan)),
    )
    return batch.run(job, args, _summary)


def _summary(outcome: Outcome) -> str:
    slots = [match.slot for match in outcome.matches if match.rank == 1]
    pairs = f", {slots.count(2):,} as pairs" if 2 in slots else ""
    return f"spectra sequenced: {slots.count(1):,}{pairs}"
