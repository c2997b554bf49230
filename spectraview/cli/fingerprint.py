"""`spectraview fingerprint`: rank proteins against a list of peptide masses."""

from __future__ import annotations

import argparse
from dataclasses import replace

from spectraview.chem.enzymes import ENZYMES, find_enzyme
from spectraview.cli import options
from spectraview.cli.console import console_progress, say, warn_all
from spectraview.errors import InputError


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
    from spectraview.engine.fingerprint.masses import list_spectrum, peptide_masses
    from spectraview.engine.search.proteins import Proteins
    from spectraview.formats.fasta import read_fasta
    from spectraview.formats.masslist import read_masses
    from spectraview.formats.runs import open_run

    settings = options.engine_settings(args)
    tolerance = args.precursor_tol or args.fragment_tol or ranking.TOLERANCE
    settings = replace(settings, precursor_tolerance=tolerance)
    if args.missed_cleavages is None:
        settings = replace(settings, missed_cleavages=ranking.MISSED_CLEAVAGES)
    if args.scan is None:
        listed = read_masses(args.peaklist)
        warn_all(listed.problems)
        spectrum = list_spectrum(listed)
    else:
        with open_run(args.peaklist) as opened:
            spectrum = opened.scan(args.scan)
    try:
        masses = peptide_masses(spectrum)
    except InputError as error:
        raise InputError(error.cause, args.peaklist, error.place) from None
    fastas = [read_fasta(path) for path in dict.fromkeys(args.fasta)]
    warn_all([problem for fasta in fastas for problem in fasta.problems])
    proteins = Proteins.of(one for fasta in fastas for one in fasta.proteins)
    result = ranking.rank_proteins(
        masses, proteins, settings, top=args.top, average=args.average, progress=console_progress()
    )
    if args.matches:
        table.write_matches(result, args.matches)
    table.write_proteins(result, args.output)
    say(f"{result.summary}; {proteins.targets:,} proteins at {tolerance}")
    return 0
