"""`spectraview inspect`: why does a peptide not fit one spectrum?"""

from __future__ import annotations

import argparse

from spectraview.cli import options
from spectraview.cli.console import console_progress, say, warn_all

_POSITION = options.whole_number(0, 2**63)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="spectra, in any format that `info` reads")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--scan", type=_POSITION, metavar="N", help="the scan number")
    add("--index", type=_POSITION, metavar="I", help="the position in the file, from 0")
    add = parser.add_argument_group("compare with").add_mutually_exclusive_group().add_argument
    add("--peptide", metavar="PROFORMA")
    add("--other-scan", type=_POSITION, metavar="N", help="another spectrum of the file")
    add("--other-index", type=_POSITION, metavar="I")
    add = parser.add_argument_group("what to list").add_mutually_exclusive_group().add_argument
    add(
        "--shifts",
        type=options.whole_number(1),
        metavar="K",
        help="up to K shifts that make the two fit (the default, with K = 2)",
    )
    add("--convolution", action="store_true", help="the commonest distances between their peaks")
    add("--ruler", type=float, nargs="+", metavar="MZ", help="what fits from each m/z to the next")
    options.add_output(parser)
    options.add_shared(parser)


def run(args: argparse.Namespace) -> int:
    from spectraview.engine.inspection import tables
    from spectraview.formats.output import check_output
    from spectraview.formats.runs import open_run
    from spectraview.peaks.query import query_for

    settings = options.engine_settings(args)
    check_output(args.output, [args.file])
    with open_run(args.file, console_progress()) as spectra:
        query = query_for(spectra.pick(args.scan, args.index), settings, spectra)
        other = tables.other_of(spectra, args.peptide, args.other_scan, args.other_index)
    if args.ruler:
        table = tables.ruler_table(query, args.ruler, settings)
    elif args.convolution:
        table = tables.convolution_table(query, other, settings)
    else:
        table = tables.shift_table(query, other, args.shifts or 2, settings)
    table.write(args.output)
    warn_all(spectra.problems)
    for line in (f"fragment tolerance {query.tolerance}", *table.notes):
        say(line)
    return 0
