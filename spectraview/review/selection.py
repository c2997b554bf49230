"""The spectra behind a selection of matches, read and ready to annotate."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import NamedTuple

from spectraview.annotation.matching import annotate
from spectraview.annotation.result import Annotation
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import parse_peptides
from spectraview.errors import InputError
from spectraview.model.run import Run
from spectraview.model.settings import AnnotationSettings
from spectraview.model.spectrum import Spectrum
from spectraview.peaks.resolution import choose_tolerance
from spectraview.progress import Progress
from spectraview.review import run_files
from spectraview.review.history import LabelEdits
from spectraview.review.judging import standing
from spectraview.review.records import Entry, RunRecord, Verdict
from spectraview.review.review import Review
from spectraview.review.settings import from_json

Warn = Callable[[InputError], object]


class Reviewed(NamedTuple):
    """One spectrum with its peptide or pair, corrections applied."""

    run: Run  # open only until the last one has been taken
    spectrum: Spectrum
    peptides: tuple[Peptide, ...]
    entries: tuple[Entry, ...]
    verdicts: tuple[Verdict, ...]  # one for each entry
    settings: AnnotationSettings  # the review's, with a tolerance
    labels: LabelEdits

    @property
    def proteins(self) -> tuple[str, ...]:
        names = (name for entry in self.entries for name in entry.proteins.split(";"))
        return tuple(dict.fromkeys(filter(None, names)))

    def annotate(self) -> Annotation:
        return annotate(self.spectrum, self.peptides, self.settings)


def reviewed_spectra(
    review: Review,
    entries: Iterable[Entry],
    warn: Warn,
    progress: Progress | None = None,
    open_runs: Mapping[int, Run] | None = None,
    partners: bool = True,
) -> Iterator[Reviewed]:
    """Each spectrum and pair once, in the order given. What cannot be read goes to `warn`.

    With `partners`, a match brings the other peptides of its pair unless they were rejected. Runs
    that are not in `open_runs`, by id, are found and opened.
    """
    groups = _groups(review, list(entries), partners, warn)
    runs: dict[int, Run | None] = dict(open_runs or {})
    settings = from_json(AnnotationSettings, review.setting("annotation"))
    with ExitStack() as opened:
        for done, (id, position, group) in enumerate(groups):
            if progress:
                progress.update(done / len(groups))
            try:
                if id not in runs:
                    runs[id] = None  # so that a missing run is reported once
                    runs[id] = opened.enter_context(open_recorded(review, review.runs[id]))
                if (run := runs[id]) is None:
                    continue
                spectrum = run[position]
                peptides = _peptides(review, group, spectrum)
            except InputError as problem:
                warn(problem)
                continue
            tolerance = settings.tolerance or choose_tolerance(spectrum, run).tolerance
            yield Reviewed(
                run,
                spectrum,
                peptides,
                group,
                tuple(review.judgement(entry.id).verdict for entry in group),
                replace(settings, tolerance=tolerance),
                review.labels(id, position),
            )


def open_recorded(review: Review, record: RunRecord) -> Run:
    from spectraview.formats.runs import open_run, run_from_text

    if record.pasted:
        return run_from_text(record.pasted, record.name)
    return open_run(run_files.locate(record, review.path))


def _groups(
    review: Review, entries: list[Entry], partners: bool, warn: Warn
) -> list[tuple[int, int, tuple[Entry, ...]]]:
    chosen = {entry.id for entry in entries}
    groups: dict[object, tuple[int, int, tuple[Entry, ...]]] = {}
    for entry in entries:
        if entry.run is not None and entry.position is not None:
            group = tuple(
                one
                for one in review.group(entry)
                if one.id in chosen or (partners and review.judgement(one.id).verdict != "rejected")
            )
            # Two engines that agree give one spectrum, not two.
            same = (entry.run, entry.position, frozenset(standing(review, one) for one in group))
            groups.setdefault(same, (entry.run, entry.position, group))
    if unlinked := sum(entry.run is None for entry in entries):
        warn(InputError(f"left out for not being linked to a spectrum: {unlinked:,}"))
    return list(groups.values())


def _peptides(review: Review, group: Iterable[Entry], spectrum: Spectrum) -> tuple[Peptide, ...]:
    peptides: list[Peptide] = []
    for entry in group:
        try:
            if text := standing(review, entry):
                peptides += parse_peptides(text)
        except InputError as error:
            raise InputError(str(error), review.file_of(entry), spectrum.info.label) from error
    return tuple(peptides)
