"""`spectraview annotate`: peptides against one spectrum, as a figure or a fragment table."""

from __future__ import annotations

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from spectraview.cli.console import console_progress, say, warn_all
from spectraview.cli.figure_options import add_figure_options, figure_style
from spectraview.cli.options import (
    add_ion_switches,
    add_shared,
    annotation_settings,
    checked,
    whole_number,
)
from spectraview.errors import InputError
from spectraview.figure.requirements import require_painter
from spectraview.figure.style import format_of

if TYPE_CHECKING:
    from spectraview.annotation.result import Annotation
    from spectraview.figure.content import Figure
    from spectraview.model.run import Run
    from spectraview.model.settings import AnnotationSettings

_NUMBER = whole_number(0, 2**63)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="spectra, in any format that `info` reads")
    which = parser.add_mutually_exclusive_group().add_argument
    which("--scan", type=_NUMBER, metavar="N", help="the scan number")
    which("--index", type=_NUMBER, metavar="I", help="the position in the file, from 0")
    add(
        "--peptide",
        action="append",
        default=[],
        metavar="PROFORMA",
        help="as in AM[Oxidation]K/2; join a pair with + or repeat the option",
    )
    add("-o", "--output", metavar="FIGURE", help="ending in .svg, .pdf or .png")
    add(
        "--table", metavar="TABLE", help="a path, or - for standard output (the default without -o)"
    )
    add = parser.add_argument_group("what the figure shows").add_argument
    add("--protein", action="append", default=[], metavar="NAME", help="once for each peptide")
    add("--range", type=checked(_mz_range), metavar="LOW-HIGH", help="the m/z range")
    add(
        "--residual", type=whole_number(1, 99), metavar="SLOT", help="take out this peptide's peaks"
    )
    add("--magnify", type=whole_number(1, 1000), default=1, metavar="N", help="stretch intensities")
    add("--mirror", action="store_true", help="draw the predicted spectrum below")
    add("--mirror-scan", type=_NUMBER, metavar="N", help="draw this scan below")
    add("--mirror-peptide", metavar="PROFORMA", help="for the lower half (default: the same)")
    add_figure_options(parser)
    add_ion_switches(parser)
    add_shared(parser)


def run(args: argparse.Namespace) -> int:
    from spectraview.annotation.table import write_fragment_table
    from spectraview.chem.proforma import parse_peptides
    from spectraview.figure.matches import annotated, figure_for
    from spectraview.formats.runs import open_run
    from spectraview.peaks.resolution import choose_tolerance

    _check(args)
    peptides = [peptide for text in args.peptide for peptide in parse_peptides(text)]
    settings, style = annotation_settings(args), figure_style(args)
    with open_run(args.file, console_progress()) as spectra:
        spectrum = spectra.pick(args.scan, args.index)
        tolerance, reason = settings.tolerance, "as given"
        if tolerance is None:
            tolerance, reason = choose_tolerance(spectrum, spectra)
        settings = replace(settings, tolerance=tolerance)
        if args.output or args.residual:
            figure = figure_for(spectra, spectrum, peptides, settings)
            figure = replace(figure, proteins=tuple((name,) for name in args.protein))
            figure = _mirrored(_residual(figure, args.residual, settings), spectra, args, settings)
            annotation = figure.annotation
        else:
            annotation = annotated(spectra, spectrum, peptides, settings)
    summary = [f"fragment tolerance {tolerance}, {reason}", *_summary(annotation)]
    if args.output:
        require_painter()
        from spectraview.figure.content import View
        from spectraview.figure.export import save_figure
        from spectraview.figure.layout import opening_view

        low, high = args.range or opening_view(figure)[:2]
        save_figure(figure, args.output, style, View(low, high, args.magnify))
    if args.table or not args.output:
        write_fragment_table(annotation, args.table or "-")
    warn_all(spectra.problems)
    for line in summary:
        say(line)
    if args.output and figure.alpha is not None:
        say(f"alpha {figure.alpha:.2f}, cosine {figure.cosine:.2f}")
    return 0


def _check(args: argparse.Namespace) -> None:
    """What can be refused before the file is read."""
    from spectraview.formats.output import check_output

    if args.output:
        format_of(args.output)
    elif not args.peptide:
        raise InputError("give --peptide, or -o for a figure of the bare spectrum")
    elif args.mirror or args.mirror_peptide or args.mirror_scan is not None:
        raise InputError("a mirror plot is a figure: give -o")
    outputs = [path for path in (args.output, args.table) if path]
    for n, path in enumerate(outputs):
        check_output(path, [args.file, *outputs[:n]])


def _residual(figure: Figure, slot: int | None, settings: AnnotationSettings) -> Figure:
    from spectraview.annotation.matching import annotate
    from spectraview.engine.inspection.residual import residual_spectrum

    if slot is None:
        return figure
    peptides = figure.annotation.peptides
    if slot > len(peptides):
        raise InputError(f"--residual {slot} needs {slot} peptides, and there are {len(peptides)}")
    out = range(len(peptides)) if peptides[0].link else [slot - 1]  # linked chains go together
    left = residual_spectrum(figure.annotation, [n + 1 for n in out])
    return replace(
        figure,
        annotation=annotate(left, [p for n, p in enumerate(peptides) if n not in out], settings),
        proteins=tuple(names for n, names in enumerate(figure.proteins) if n not in out),
        caption="Without " + " and ".join(peptides[n].proforma(charge=False) for n in out),
        alpha=None,
        cosine=None,
        raw=None,
    )


def _mirrored(
    figure: Figure, spectra: Run, args: argparse.Namespace, settings: AnnotationSettings
) -> Figure:
    if not (args.mirror or args.mirror_peptide or args.mirror_scan is not None):
        return figure
    from spectraview.chem.proforma import parse_peptides
    from spectraview.engine.inspection.mirror import predicted_mirror, spectrum_mirror
    from spectraview.figure.content import Mirror

    upper = figure.annotation
    peptides = parse_peptides(args.mirror_peptide) if args.mirror_peptide else ()
    if args.mirror_scan is None:
        return replace(figure, mirror=Mirror(*predicted_mirror(upper, peptides)))
    other = spectra.scan(args.mirror_scan)
    caption = other.info.label.capitalize()
    lower = spectrum_mirror(upper, other, caption, peptides or upper.peptides, settings)
    return replace(figure, mirror=Mirror(*lower))


def _summary(annotation: Annotation) -> list[str]:
    from spectraview.annotation.precursor_fit import fit_precursor

    info, lines = annotation.spectrum.info, []
    if annotation.peptides and info.ms_level == 1:
        lines.append(f"warning: {info.label} is an MS1 spectrum")
    for slot, peptide in enumerate(annotation.peptides, 1):
        bonds, share = len(annotation.bonds(slot)), annotation.explained_intensity(slot)
        lines.append(
            f"{peptide}: {bonds} of {len(peptide) - 1} bonds, {share:.0%} of the intensity"
        )
        if (fit := fit_precursor(peptide, info)) and not fit.in_window:
            lines.append(
                f"warning: its m/z, {peptide.mz:.4f}, is far from the precursor's, "
                f"{fit.precursor.mz:.4f}"
            )
    return lines


def _mz_range(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.replace(":", "-").split("-"))
    except ValueError:
        low = high = 0.0
    if not 0 <= low < high < 1e9:
        raise InputError(f"'{text}' is not an m/z range: write it like 100-650")
    return low, high
