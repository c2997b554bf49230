"""Take the verdicts of a table that a review exported back into a review."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from spectraview.model.match import Match
from spectraview.review.judging import read
from spectraview.review.records import VERDICTS, Entry, Judgement
from spectraview.review.review import Review

IMPORTED = "imported_"  # before the name of a source's own column that one of ours would hide
_OWN = ("verdict", "note", "original_peptide")
_CHARGED = re.compile(r"(.+)/(\d{1,3})")


def is_exported(matches: Sequence[Match]) -> bool:
    """A search's table has a `note` too, but neither of these."""
    return any("source" in match.extra or "verdict" in match.extra for match in matches)


def unjudged(match: Match) -> tuple[Match, Judgement]:
    """The match as it was before the review, and what the reviewer said about it."""
    word, note, original = (_text(match.extra.get(name, "")) for name in _OWN)
    verdict = next((one for one in VERDICTS if one == word.lower()), None)
    if verdict is None:  # typed in a spreadsheet
        verdict, note = "", "; ".join(filter(None, (f"verdict: {word}", note)))
    extra = {k: v for k, v in match.extra.items() if k not in _OWN}
    for name in _OWN:
        if IMPORTED + name in extra:
            extra[name] = extra.pop(IMPORTED + name)
    correction = f"{match.peptide}/{match.charge}" if match.charge else match.peptide
    if not (original and read(correction)):
        return replace(match, extra=extra), Judgement(verdict, note)
    ion = _CHARGED.fullmatch(original)
    peptide, charge = (ion[1], int(ion[2])) if ion else (original, None)
    before = replace(match, peptide=peptide, charge=charge, extra=extra)
    return before, Judgement(verdict, note, correction)


def counterparts(
    review: Review, matches: Sequence[Match], entries: Sequence[Entry]
) -> list[int | None]:
    """For each row, the id of the match that it was exported from, if this review has that."""
    ids: dict[object, list[int]] = {}
    for entry in reversed(review.entries):
        ids.setdefault(_identity(entry, review.sources[entry.source].name), []).append(entry.id)
    found = (
        ids.get(_identity(entry, _text(match.extra.get("source", ""))))
        for match, entry in zip(matches, entries, strict=True)
    )
    return [waiting.pop() if waiting else None for waiting in found]


def restore(review: Review, judgements: dict[int, Judgement]) -> Iterator[str]:
    """Judge as one step, but never over what the review already says. Yields what to tell."""
    given = {id: new for id, new in judgements.items() if any(new) and new != review.judgement(id)}
    fresh = {id: new for id, new in given.items() if not any(review.judgement(id))}
    review.judge(fresh, "import verdicts")
    if fresh:
        yield f"verdicts, notes and corrections were restored for {len(fresh):,}"
    if kept := sum(_plain(review.judgement(id)) != _plain(new) for id, new in given.items()):
        yield f"the table differs for {kept:,} that were judged here, which stay as they are"


def _identity(entry: Entry, source: str) -> object:
    linked = entry.run is not None
    spectrum = (entry.run, entry.position) if linked else (entry.file, entry.scan, entry.reference)
    return source, spectrum, entry.peptide, entry.charge


def _plain(judgement: Judgement) -> Judgement:
    """A table holds a note on one line."""
    return judgement._replace(note=" ".join(judgement.note.split()))


def _text(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.9g}"
