"""Bring matches into a review, and link them to the runs that are open."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from spectraview.errors import InputError
from spectraview.formats.collector import collector_paused
from spectraview.formats.identifications import matches_in_run, merge_repeats, read_matches
from spectraview.formats.linking import LinkReport, link
from spectraview.model.match import Match
from spectraview.model.run import Run
from spectraview.progress import Progress
from spectraview.review import restoring, run_files
from spectraview.review.records import Entry, Judgement, RunRecord, Source, as_entry
from spectraview.review.review import Review


class Imported(NamedTuple):
    added: int
    known: int  # were in the review already, and keep their verdicts
    reports: Sequence[LinkReport] = ()
    problems: Sequence[InputError] = ()  # records that could not be read
    notes: Sequence[str] = ()


@collector_paused()
def import_file(
    review: Review, path: Path, runs: Sequence[Run], progress: Progress | None = None
) -> Imported:
    """A file that was imported before, under any name, or has since changed, is not doubled.

    A table that a review exported brings its verdicts, notes and corrections back.
    """
    progress = progress or Progress()
    read = read_matches(path, progress.part(0, 0.5))
    judgements: Sequence[Judgement] = ()
    if restoring.is_exported(read.matches):
        matches, judgements = zip(*map(restoring.unjudged, read.matches), strict=True)
    else:
        matches = tuple(merge_repeats(read.matches))
    keys = _keys(matches)
    scores = repr([match.score for match in matches])
    digest = hashlib.sha256(("".join(keys) + scores).encode()).hexdigest()
    source = Source("file", path.name, str(path.resolve()), read.format, read.score_name, digest)
    placed, reports = _link(review, matches, runs, progress.part(0.5, 0.8))
    entries = [
        as_entry(match, 0, 0, key, run, cited.file)
        for (match, run), key, cited in zip(placed, keys, matches, strict=True)
    ]
    progress.update(0.85, "Saving")
    if not judgements:
        added, known = _merge(review, source, entries, progress)
        return Imported(added, known, reports, read.problems, read.notes)
    added, ids = _merge_exported(review, source, matches, entries, progress)
    notes = [*read.notes, *restoring.restore(review, dict(zip(ids, judgements, strict=True)))]
    return Imported(added, len(entries) - added, reports, read.problems, notes)


def import_search(
    review: Review, title: str, matches: Sequence[Match], runs: Sequence[Run]
) -> Imported:
    """Our own results replace the unjudged ones of an earlier search of this title and run."""
    ids = {run.name: review.attach(run).id for run in runs}
    if len(ids) == len(runs):
        placed = [(match, ids.get(match.file)) for match in matches]
    else:  # only their precursors can tell two runs of one name apart
        placed, _ = _link(review, matches, runs, Progress())
    entries = [
        as_entry(match, 0, 0, f"{run}:{key}", run, match.file)
        for (match, run), key in zip(placed, _keys(matches), strict=True)
    ]
    return Imported(*_merge(review, Source("search", title, digest=title), entries))


def import_sequences(review: Review, run: Run) -> Imported:
    """The SEQ lines of an MGF. They are imported once, even if they were removed since."""
    record = review.attach(run)
    source = Source("sequences", f"SEQ lines of {run.name}", digest=record.fingerprint)
    if _find_source(review, source) or not (matches := matches_in_run(run).matches):
        return Imported(0, 0)
    entries = [
        as_entry(match, 0, 0, key, record.id, run.name)
        for match, key in zip(matches, _keys(matches), strict=True)
    ]
    return Imported(*_merge(review, source, entries))


def remove_source(review: Review, id: int) -> int:
    """Take out the matches of a source that were never judged, and say how many they were."""
    before = len(review.entries)
    review.put(id, review.sources[id], [])
    return before - len(review.entries)


def link_waiting(
    review: Review, runs: Sequence[Run], progress: Progress | None = None
) -> list[LinkReport]:
    """Link the matches whose run was not open when they came.

    A match that failed where others of its file succeeded is left alone: it is in no other run.
    """
    reports = []
    for id, entries in _by_source(review).items():
        # One match stands for each linked file, so that its run is not taken for a spare one.
        settled = {entry.file: entry for entry in entries if entry.run is not None}
        if waiting := [entry for entry in entries if entry.file not in settled]:
            matches = [entry.as_match() for entry in (*waiting, *settled.values())]
            placed, found = _link(review, matches, runs, progress or Progress())
            moved = {e.id: _moved(e, *new) for e, new in zip(waiting, placed, strict=False)}
            if any(entry.run is not None for entry in moved.values()):
                review.put(id, review.sources[id], [moved.get(e.id, e) for e in entries])
                cited = dict.fromkeys(entry.file for entry in waiting)
                reports += [report for report in found[: len(cited)] if report.linked]
    return reports


def earlier_versions(review: Review, run: Run) -> list[RunRecord]:
    """Runs with matches that were where this run is, and held something else."""
    now, matched = review.attach(run), {entry.run for entry in review.entries}
    return [
        record
        for record in review.runs.values()
        if record.id in matched - {now.id}
        and Path(now.path) in run_files.places(record, review.path)
        and run_files.has_changed(record, review.path)
    ]


def link_changed(review: Review, run: Run, progress: Progress | None = None) -> list[LinkReport]:
    """Move the matches of a run's earlier versions to it, as far as their precursors agree."""
    earlier = {record.id for record in earlier_versions(review, run)}
    reports = []
    for source, entries in _by_source(review).items():
        if stale := [entry for entry in entries if entry.run in earlier]:
            matches = [entry.as_match(run.name) for entry in stale]
            placed, found = _link(review, matches, [run], progress or Progress())
            moved = {e.id: _moved(e, *new) for e, new in zip(stale, placed, strict=True)}
            review.put(source, review.sources[source], [moved.get(e.id, e) for e in entries])
            reports += found
    return reports


def _link(
    review: Review, matches: Sequence[Match], runs: Sequence[Run], progress: Progress
) -> tuple[list[tuple[Match, int | None]], list[LinkReport]]:
    """Each match with the id of its run. There is a report for each cited file, in order."""
    linked = link(matches, runs, progress)
    cited = dict.fromkeys(match.file for match in matches)
    by_file = {
        file: None if report.run is None else review.attach(report.run).id
        for file, report in zip(cited, linked.reports, strict=True)
    }
    pairs = zip(linked.matches, matches, strict=True)
    return [(new, by_file[old.file]) for new, old in pairs], linked.reports


def _moved(entry: Entry, match: Match, run: int | None) -> Entry:
    return as_entry(match, entry.id, entry.source, entry.key, run, entry.file, entry.manual)


def _by_source(review: Review) -> dict[int, list[Entry]]:
    found: dict[int, list[Entry]] = {}
    for entry in review.entries:
        found.setdefault(entry.source, []).append(entry)
    return found


def _keys(matches: Sequence[Match]) -> list[str]:
    """Spectrum, peptide and charge, as read; scores and ranks may change in a new search."""
    seen: dict[str, int] = {}
    keys = []
    for m in matches:
        text = f"{m.file}\t{m.reference}\t{m.scan}\t{m.index}\t{m.peptide}\t{m.charge}"
        key = hashlib.blake2b(text.encode(errors="replace"), digest_size=8).hexdigest()
        count = seen[key] = seen.get(key, 0) + 1
        keys.append(key if count == 1 else f"{key}.{count}")
    return keys


def _find_source(review: Review, source: Source) -> int | None:
    kin = {id: other for id, other in review.sources.items() if other.kind == source.kind}
    same_content = (id for id, other in kin.items() if other.digest == source.digest)
    same_place = (id for id, other in kin.items() if source.path and other.path == source.path)
    return next(same_content, None) or next(same_place, None)


def _merge(
    review: Review, source: Source, entries: list[Entry], progress: Progress | None = None
) -> tuple[int, int]:
    """Store the entries, and count those that are new and those that were known."""
    id = _find_source(review, source)
    old = [entry for entry in review.entries if entry.source == id]
    by_key = {entry.key: entry for entry in old}
    merged = [_updated(by_key[e.key], e) if e.key in by_key else e for e in entries]
    known = sum(bool(entry.id) for entry in merged)
    # What the source said earlier about other runs still holds.
    files, runs = {e.file for e in entries}, {e.run for e in entries}
    if source.kind == "search":
        merged += [entry for entry in old if entry.run not in runs]
    else:
        merged += [entry for entry in old if entry.file not in files]
    review.put(id, source, merged, progress)
    return len(entries) - known, known


def _merge_exported(
    review: Review,
    source: Source,
    matches: Sequence[Match],
    entries: Sequence[Entry],
    progress: Progress,
) -> tuple[int, list[int]]:
    """Store the rows that were not exported from this review. Gives their number, and all ids."""
    ids = restoring.counterparts(review, matches, entries)
    new = [entry for entry, id in zip(entries, ids, strict=True) if id is None]
    added = _merge(review, source, new, progress)[0] if new else 0
    own = _find_source(review, source)
    by_key = {entry.key: entry.id for entry in review.entries if entry.source == own}
    return added, [id or by_key[entry.key] for id, entry in zip(ids, entries, strict=True)]


def _updated(old: Entry, new: Entry) -> Entry:
    """A match stays on the spectrum where it may have been judged."""
    if old.run is None or (old.run, old.position) == (new.run, new.position):
        return Entry(old.id, *new[1:])
    return old._replace(slot=new.slot, rank=new.rank, score=new.score, q_value=new.q_value)
