"""`spectraview fingerprint`: rank proteins against a list of peptide masses."""

from __future__ import annotations

import argparse
from pathlib import Path

from spectraview.chem.enzymes import ENZYMES, find_enzyme
from spectraview.cli import options
from spectraview.cli.console import console_progress, say, warn_all


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("peaklist", metavar="PEAKLIST", help="MH+ masses, one a line, or a file with MS1 spectra")
    add("--fasta", required=True, action="extend", nargs="+", metavar="F", help="the proteins")
    add("--scan", type=options.whole_number(0, 10**12), metavar="N", help="the spectrum to use")
    add("--top", type=options.whole_number(1, 1000), default=20, metavar="N", help="default: 20")
    add("--matches", metavar="TABLE", help="also write each protein's matched masses")
    add(
        "--enzyme",
        type=options.checked(lambda text: find_enzyme(text).name),
        metavar="NAME",
        help=f"{', '.join(ENZYMES)} (default: trypsin)",
    )
    add("--missed-cleavages", type=options.whole_number(0, 4), metavar="N", help="default: 1")
    add("--average", action="store_true", help="average instead of monoisotopic masses")
    options.add_output(parser)
    options.add_shared(parser)
    parser.epilog = (
        "Masses are matched at --precursor-tol or, without it, at --fragment-tol; here the default "
        "is 50ppm."
    )


def run(args: argparse.Namespace) -> int:
    from spectraview.engine.fingerprint import ranking, table
    from spectraview.engine.fingerprint.files import read_inputs
    from spectraview.formats.output import check_output

    tolerance = args.precursor_tol or args.fragment_tol
    settings = ranking.with_defaults(
        options.engine_settings(args), tolerance, args.missed_cleavages
    )
    check_output(args.output, [args.peaklist, *args.fasta])
    if args.matches:
        check_output(args.matches, [args.peaklist, *args.fasta, args.output])
    masses, proteins, problems = read_inputs(Path(args.peaklist), args.scan, map(Path, args.fasta))
    warn_all(problems)
    result = ranking.rank_proteins(
        masses, proteins, settings, top=args.top, average=args.average, progress=console_progress()
    )
    if args.matches:
        table.match_table(result).write(args.matches)
    table.protein_table(result).write(args.output)
    say(f"{result.summary}; {proteins.targets:,} proteins at {settings.precursor_tolerance}")
    return 0
