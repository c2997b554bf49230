"""Figures of identified spectra, with what the run and the identifications add to them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import zip_longest

from spectraview.annotation.matching import annotate
from spectraview.annotation.result import Annotation
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import parse_peptides
from spectraview.errors import InputError
from spectraview.figure.content import Figure, LabelEdits
from spectraview.model.match import Match
from spectraview.model.run import Run
from spectraview.model.settings import AnnotationSettings
from spectraview.model.spectrum import Precursor, Spectrum
from spectraview.peaks.envelopes import find_envelopes
from spectraview.peaks.resolution import choose_tolerance
from spectraview.review.selection import Reviewed


def annotated(
    run: Run, spectrum: Spectrum, peptides: Sequence[Peptide], settings: AnnotationSettings | None
) -> Annotation:
    """At the run's tolerance unless the settings have one."""
    settings = settings or AnnotationSettings()
    tolerance = settings.tolerance or choose_tolerance(spectrum, run).tolerance
    try:
        return annotate(spectrum, peptides, replace(settings, tolerance=tolerance))
    except InputError as error:
        raise InputError(error.cause, run.path, error.place) from error


def figure_for(
    run: Run,
    spectrum: Spectrum,
    peptides: Sequence[Peptide],
    settings: AnnotationSettings | None = None,
) -> Figure:
    """A mixture also gets its alpha and cosine, and each peptide's own precursor from MS1."""
    annotation = annotated(run, spectrum, peptides, settings)
    figure = Figure(annotation, run.name, raw=spectrum)
    if len(peptides) < 2 or peptides[0].link:
        return figure
    from spectraview.engine.scores.mixture import fit_mixture  # loads the intensity model

    fit = fit_mixture(annotation.spectrum, annotation.peptides, annotation.tolerance)
    seen: tuple[Precursor, ...] = ()
    with suppress(InputError):  # a damaged MS1 scan only costs the precursor errors
        seen = tuple(one.precursor for one in find_envelopes(run, spectrum.info.index))
    return replace(figure, alpha=fit.alpha, cosine=fit.cosine, precursors=seen)


def figure_of(
    run: Run,
    matches: Sequence[Match],
    settings: AnnotationSettings | None = None,
    edits: LabelEdits | None = None,
) -> Figure:
    """From the matches of one spectrum that were fragmented together."""
    first = matches[0]
    if first.index is None:
        raise InputError("is not linked to a spectrum", first.file, first.peptide)
    spectrum = run[first.index]
    try:
        peptides = [
            peptide.with_charge(peptide.charge or match.charge)
            for match in matches
            for peptide in parse_peptides(match.peptide)
        ]
    except InputError as error:
        raise InputError(str(error), run.name, spectrum.info.label) from error
    figure = _with_matches(figure_for(run, spectrum, peptides, settings), matches)
    return replace(figure, edits=edits or {})


def reviewed_figure(reviewed: Reviewed) -> Figure:
    """With the reviewer's corrections and moved labels."""
    figure = figure_for(reviewed.run, reviewed.spectrum, reviewed.peptides, reviewed.settings)
    figure = _with_matches(figure, [entry.as_match() for entry in reviewed.entries])
    return replace(figure, edits=reviewed.labels)


def together(matches: Iterable[Match]) -> list[tuple[Match, ...]]:
    """What goes on one figure: a spectrum's slots of one rank. Tied rivals get their own."""
    groups: dict[object, dict[int, list[Match]]] = defaultdict(lambda: defaultdict(list))
    for match in matches:
        groups[match.file, match.index, match.rank][match.slot].append(match)
    found = []
    for by_slot in groups.values():
        slots = [by_slot[slot] for slot in sorted(by_slot)]
        for rivals in zip_longest(*slots):
            found.append(tuple(one or slot[0] for one, slot in zip(rivals, slots, strict=True)))
    return found


def _with_matches(figure: Figure, matches: Sequence[Match]) -> Figure:
    """A peptide that the reviewer corrected gets neither the match's proteins nor confidence."""
    by_sequence: dict[str, Match] = {}
    for match in matches:
        with suppress(InputError):
            by_sequence |= {peptide.sequence: match for peptide in parse_peptides(match.peptide)}
    own = [by_sequence.get(peptide.sequence) for peptide in figure.annotation.peptides]
    stated = (Precursor(m.precursor_mz, m.charge) for m in matches[1:] if m.precursor_mz)
    return replace(
        figure,
        proteins=tuple(match.proteins if match else () for match in own),
        confidence=tuple(_confidence(match) if match else () for match in own),
        precursors=figure.precursors or tuple(stated),
    )


def _confidence(match: Match) -> tuple[float, ...]:
    try:
        return tuple(map(float, str(match.extra.get("confidence", "")).split()))
    except ValueError:  # another engine's column of that name
        return ()
