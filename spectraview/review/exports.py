"""Take verdicts, and the spectra that they are about, out of a review."""

from __future__ import annotations

import csv
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from spectraview.annotation import table as fragment_table
from spectraview.annotation.result import Annotation
from spectraview.chem.proforma import format_peptides
from spectraview.errors import InputError
from spectraview.formats.libraries import LibraryEntry, write_annotated_mgf, write_mzspeclib
from spectraview.formats.match_output import write_matches
from spectraview.formats.output import spreadsheet_text, text_output
from spectraview.model.match import Match
from spectraview.model.run import Run
from spectraview.progress import Progress
from spectraview.review.filters import EVERYTHING, Filter
from spectraview.review.judging import read, standing
from spectraview.review.records import Entry
from spectraview.review.restoring import IMPORTED
from spectraview.review.review import Review
from spectraview.review.selection import Reviewed, Warn, reviewed_spectra


def judged_match(review: Review, entry: Entry) -> Match:
    """With the correction as its peptide, since that is what the verdict is about."""
    match, judgement = entry.as_match(review.file_of(entry)), review.judgement(entry.id)
    own = {
        "verdict": judgement.verdict,
        "note": judgement.note,
        "original_peptide": entry.proforma if judgement.correction else "",
        "source": review.sources[entry.source].name,
    }
    extra = own | {IMPORTED + k if k in own else k: v for k, v in match.extra.items()}
    if chains := read(judgement.correction):
        peptide, charge = format_peptides(chains, charge=False), chains[0].charge or match.charge
        return replace(match, peptide=peptide, charge=charge, problem="", extra=extra)
    return replace(match, extra=extra)


def write_verdicts(review: Review, path: Path, runs: Iterable[Run] = ()) -> int:
    """Every match, judged or not: as mzTab or CSV if the name ends so, and otherwise as TSV."""
    entries = list(review.select(EVERYTHING))
    if path.suffix.lower() == ".mztab":
        entries = [entry for entry in entries if standing(review, entry)]  # a PSM needs a peptide
    if not entries:
        raise InputError("was not written: the review has no matches", path)
    matches = [judged_match(review, entry) for entry in entries]
    scores = {review.sources[e.source].score_name for e in entries if e.score is not None}
    score_name = scores.pop() if len(scores) == 1 else "score of the source"
    write_matches(matches, path, runs=runs, score_name=score_name, description="Reviewed matches")
    return len(matches)


def write_accepted(
    review: Review,
    path: Path,
    warn: Warn,
    runs: Iterable[Run] = (),
    progress: Progress | None = None,
) -> int:
    """As annotated MGF if the name ends so, and otherwise as mzSpecLib.

    Of a pair, only the accepted peptides annotate the spectrum.
    """
    accepted = review.select(Filter(verdicts=("accepted",)))
    entries = [entry for entry in accepted if standing(review, entry)]
    spectra = _annotated(review, entries, warn, runs, progress, path, partners=False)
    write: Callable[[Iterable[LibraryEntry], Path], int] = (
        write_annotated_mgf if path.suffix.lower() == ".mgf" else write_mzspeclib
    )
    return write((_library_entry(review, *one) for one in spectra), path)


def write_fragment_tables(
    review: Review,
    entries: Sequence[Entry],
    path: Path,
    warn: Warn,
    runs: Iterable[Run] = (),
    progress: Progress | None = None,
) -> int:
    """One table, in which each row of a fragment table follows its spectrum and peptide."""
    spectra = _annotated(review, entries, warn, runs, progress, path, partners=True)
    slot_column, count = fragment_table.COLUMNS.index("slot"), 0
    with text_output(path) as stream:
        delimiter = "," if path.suffix.lower() == ".csv" else "\t"
        table = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
        table.writerow(("file", "index", "scan", "peptide", *fragment_table.COLUMNS))
        for one, annotation in spectra:
            info, count = annotation.spectrum.info, count + 1
            where = (spreadsheet_text(one.run.name), info.index, info.scan)
            for row in fragment_table.fragment_rows(annotation):
                table.writerow((*where, annotation.peptides[int(row[slot_column]) - 1], *row))
    return count


def by_id(review: Review, runs: Iterable[Run]) -> dict[int, Run]:
    return {id: run for run in runs if (id := review.id_of(run))}


def _annotated(
    review: Review,
    entries: Sequence[Entry],
    warn: Warn,
    runs: Iterable[Run],
    progress: Progress | None,
    path: Path,
    partners: bool,
) -> Iterator[tuple[Reviewed, Annotation]]:
    """Raises if there is none, so that no empty file takes the place of a good one."""
    problems: list[InputError] = []

    def note(problem: InputError) -> None:
        problems.append(problem)
        warn(problem)

    def each() -> Iterator[tuple[Reviewed, Annotation]]:
        for one in reviewed_spectra(review, entries, note, progress, by_id(review, runs), partners):
            try:
                annotation = one.annotate()
            except InputError as problem:
                note(problem)
            else:
                yield one, annotation

    found = each()
    if (first := next(found, None)) is None:
        nothing = f"no match is {'selected' if partners else 'accepted'}"
        raise InputError(f"was not written: {problems[0] if problems else nothing}", path)
    return chain([first], found)


def _library_entry(review: Review, one: Reviewed, annotation: Annotation) -> LibraryEntry:
    peaks = [
        ",".join(fragment_table.mzpaf(annotation, why) for why in annotation.by_peak.get(peak, ()))
        for peak in range(len(annotation.spectrum))
    ]
    return LibraryEntry(
        annotation.spectrum,
        annotation.peptides,
        peaks,
        tuple(entry.as_match().proteins for entry in one.entries),
        decoy=all(entry.decoy for entry in one.entries),
        source=one.run.name,
        note="; ".join(filter(None, (review.judgement(entry.id).note for entry in one.entries))),
    )
