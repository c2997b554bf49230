"""`spectraview [FILE ...]`: the window."""

from __future__ import annotations

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="any mix of spectra, identifications, FASTA, spectral libraries and reviews",
    )
    parser.add_argument("--demo", action="store_true", help="open the simulated example")
    parser.add_argument(
        "--prepare-engine",
        action="store_true",
        help="compile the engines and exit; the first launch does this in the background",
    )


def run(args: argparse.Namespace) -> int:
    if args.prepare_engine:
        from spectraview.gui.rehearsal import prepare_engine

        prepare_engine()
        return 0

    from spectraview.gui.requirements import check_display

    check_display()
    from spectraview.gui import application

    return application.run(args.files, args.demo)
