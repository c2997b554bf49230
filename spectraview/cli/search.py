"""`spectraview search`: spectra against proteins or a spectral library."""

from __future__ import annotations

import argparse
import gc
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from spectraview.cli import batch, options
from spectraview.errors import InputError

if TYPE_CHECKING:
    from spectraview.engine.batch.runner import Outcome

_GARBAGE = 100_000  # new objects between collections: the compiler and the results make millions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    batch.add_arguments(parser)
    against = parser.add_mutually_exclusive_group(required=True).add_argument
    against("--fasta", action="extend", nargs="+", type=Path, metavar="F", help="proteins")
    against(
        "--library",
        action="extend",
        nargs="+",
        type=Path,
        metavar="L",
        help="MSP, sptxt or mzSpecLib",
    )
    add = parser.add_argument
    add("--single", action="store_true", help="one peptide a spectrum")
    add(
        "--filter",
        choices=["fragments", "denovo"],
        default="fragments",
        help="how candidates are shortlisted (default: fragments)",
    )
    add("--score", choices=["sp", "xcorr", "scope"], help="rank by this classic score")
    add("--disulfide", action="store_true", help="look for disulfide-linked pairs in a small FASTA")
    add(
        "--fdr",
        type=options.checked(_rate),
        default=0.01,
        metavar="RATE",
        help="the q-value that the summary counts at; every row is written (default: 0.01)",
    )
    add("--mztab", metavar="PATH", help="also write the matches as mzTab")
    add("--pin", metavar="PATH", help="also write an input file for Percolator")


def run(args: argparse.Namespace) -> int:
    from spectraview.engine.batch.jobs import DatabaseJob, search_job
    from spectraview.formats.mztab_writer import write_mztab

    job = search_job(
        options.engine_settings(args),
        args.fasta or (),
        args.library or (),
        top=args.top,
        single=args.single,
        filter=args.filter,
        score=args.score,
        disulfide=args.disulfide,
        rate=args.fdr,
    )
    if args.pin and not isinstance(job, DatabaseJob):
        raise InputError("--pin is written only for an ordinary search of a FASTA")
    writers = {
        args.mztab: lambda outcome, path: write_mztab(outcome.matches, path, **job.about),
        args.pin: _write_pin,
    }
    writers.pop(None, None)
    gc.set_threshold(_GARBAGE)
    with _head_start() if isinstance(job, DatabaseJob) and not args.scheduler else nullcontext():
        return batch.run(job, args, partial(_summary, rate=args.fdr), writers)


def _head_start() -> AbstractContextManager[None]:
    from spectraview.engine.search.head_start import compiling_ahead

    return compiling_ahead()


def _write_pin(outcome: Outcome, path: str) -> None:
    from spectraview.engine.search.confidence import FEATURE_NAMES, with_features
    from spectraview.formats.pin_writer import write_pin

    write_pin(with_features(outcome.results), path, FEATURE_NAMES)


def _summary(outcome: Outcome, rate: float) -> str:
    rated = (m for m in outcome.matches if m.q_value is not None and m.q_value <= rate)
    passed = [match for match in rated if not match.decoy]
    second, peptides = sum(m.slot > 1 for m in passed), len({m.peptide for m in passed})
    return (
        f"at q <= {rate:g}: {len(passed):,} matches ({second:,} of them further peptides of a "
        f"spectrum), {peptides:,} distinct peptides"
    )


def _rate(text: str) -> float:
    try:
        if 0 < float(text) <= 1:
            return float(text)
    except ValueError:
        pass
    raise InputError(f"'{text}' is not a rate above 0 and at most 1, such as 0.01")
