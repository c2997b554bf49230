"""The values that a review holds."""

from __future__ import annotations

import json
from typing import Literal, NamedTuple

from spectraview.errors import InputError
from spectraview.model.match import Match

SUFFIX = ".svreview"
Verdict = Literal["", "accepted", "rejected", "unsure"]
VERDICTS: tuple[Verdict, ...] = ("", "accepted", "rejected", "unsure")
SourceKind = Literal["file", "search", "sequences", "manual"]


class ReviewError(InputError):
    """A review file cannot be read or changed. What it held before is intact."""


class ReadOnlyError(ReviewError):
    """The file cannot be changed, but may still be opened for reading."""


class Judgement(NamedTuple):
    """What the reviewer says about one match."""

    verdict: Verdict = ""
    note: str = ""
    correction: str = ""  # ProForma, with the charge; the verdict is about this where it is given


class Source(NamedTuple):
    """Where matches came from."""

    kind: SourceKind
    name: str
    path: str = ""
    format: str = ""
    score_name: str = ""
    digest: str = ""  # recognises the source when it comes again


class RunRecord(NamedTuple):
    """A spectrum file with one particular content."""

    id: int
    name: str
    path: str
    relative_path: str  # from the review's folder
    fingerprint: str
    pasted: str  # the spectra as MGF, if they never were a file


class Entry(NamedTuple):
    """A stored match. Lists stay packed as in the file, so that 100,000 load at once."""

    id: int
    source: int
    key: str  # recognises the match when its source is read again
    run: int | None  # None while not linked to a spectrum
    position: int | None  # in that run, from 0
    file: str  # the spectrum file as the source names it
    scan: int | None
    slot: int
    rank: int
    peptide: str
    charge: int | None
    precursor_mz: float | None
    score: float | None
    q_value: float | None
    decoy: bool
    proteins: str  # joined by ";"
    alpha: float | None
    cosine: float | None
    reference: str
    problem: str
    extra: str  # a JSON object
    manual: bool  # added by the reviewer; listed only while it has a judgement

    @property
    def proforma(self) -> str:
        """The peptide with its charge."""
        return f"{self.peptide}/{self.charge}" if self.peptide and self.charge else self.peptide

    def as_match(self, file: str = "") -> Match:
        return Match(
            file or self.file,
            self.position,
            self.scan,
            self.peptide,
            self.slot,
            self.rank,
            self.charge,
            self.precursor_mz,
            self.score,
            self.q_value,
            bool(self.decoy),
            tuple(self.proteins.split(";")) if self.proteins else (),
            self.alpha,
            self.cosine,
            self.reference,
            self.problem,
            json.loads(self.extra),
        )


def as_entry(
    match: Match, id: int, source: int, key: str, run: int | None, file: str, manual: bool = False
) -> Entry:
    linked = run is not None and match.index is not None
    return Entry(
        id,
        source,
        key,
        run if linked else None,
        match.index if linked else None,
        file,
        match.scan,
        match.slot,
        match.rank,
        match.peptide,
        match.charge,
        match.precursor_mz,
        match.score,
        match.q_value,
        bool(match.decoy),
        ";".join(match.proteins),
        match.alpha,
        match.cosine,
        match.reference,
        match.problem,
        _encode(dict(match.extra)) if match.extra else "{}",
        manual,
    )


_encode = json.JSONEncoder(separators=(",", ":"), default=float).encode
