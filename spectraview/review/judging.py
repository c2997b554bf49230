"""Turn what is on screen, and a key, into judgements."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from spectraview.annotation.precursor_fit import with_likely_charge
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import format_peptides, parse_peptides
from spectraview.errors import InputError
from spectraview.model.match import Match
from spectraview.model.spectrum import SpectrumInfo
from spectraview.review.records import Entry, Judgement, Verdict
from spectraview.review.review import Review

Chains = tuple[Peptide, ...]  # one peptide, or two that are cross-linked


class Subject(NamedTuple):
    """Something to give a verdict on: a stored match, a peptide on screen, or both."""

    entry: Entry | None
    judgement: Judgement
    shown: Chains = ()  # empty if the editor does not hold it
    slot: int = 0  # of `shown` among the peptides on screen, from 1

    @property
    def edited(self) -> bool:
        """Whether the screen shows another sequence than the review has for the match."""
        if self.entry is None or not self.shown:
            return False
        return not _same(self.shown, read(self.judgement.correction or self.entry.proforma))


def read(proforma: str) -> Chains:
    """Empty for text that is not a peptide, which an imported file may hold."""
    with suppress(InputError):
        return parse_peptides(proforma) if proforma else ()
    return ()


def standing(review: Review, entry: Entry) -> str:
    """The correction, or else the original."""
    return review.judgement(entry.id).correction or entry.proforma


def peptides_of(review: Review, entries: Sequence[Entry]) -> tuple[Peptide, ...]:
    return tuple(peptide for entry in entries for peptide in read(standing(review, entry)))


def subjects(review: Review, entries: Sequence[Entry], shown: Sequence[Peptide]) -> list[Subject]:
    """Pair matches with the peptides on screen: like with like, and what remains in order."""
    spare = list(_units(shown))
    paired: dict[int, tuple[Chains, int]] = {}
    for entry in entries:
        known = (read(standing(review, entry)), read(entry.proforma))
        if same := [unit for chains in known for unit in spare if _same(unit[0], chains)]:
            paired[entry.id] = same[0]
            spare.remove(same[0])
    for entry in entries:
        if entry.id not in paired:
            paired[entry.id] = spare.pop(0) if spare else ((), 0)
    found = [Subject(e, review.judgement(e.id), *paired[e.id]) for e in entries]
    found += [Subject(None, Judgement(), *unit) for unit in spare]
    found.sort(key=lambda subject: subject.slot or len(shown) + 1)
    return found or [Subject(None, Judgement())]  # the bare spectrum


def with_verdict(subject: Subject, verdict: Verdict) -> Judgement:
    """Accepting or doubting an edited sequence keeps it. Rejecting is about the stored one."""
    kept = verdict in ("accepted", "unsure")
    return (with_correction(subject) if kept else subject.judgement)._replace(verdict=verdict)


def with_correction(subject: Subject) -> Judgement:
    """An earlier verdict is dropped, since it was about another sequence."""
    if subject.entry is None or not subject.edited:
        return subject.judgement
    restored = _same(subject.shown, read(subject.entry.proforma))
    return Judgement("", subject.judgement.note, "" if restored else format_peptides(subject.shown))


def enter(
    review: Review, run: int, info: SpectrumInfo, chains: Chains, beside: Sequence[Entry]
) -> Entry:
    """Make a match of what the reviewer typed or picked, as a partner of `beside` if given."""
    charge = with_likely_charge(chains[0], info).charge if chains else None
    # The recorded precursor belongs to the first peptide.
    precursor = None if beside else info.precursor
    match = Match(
        review.runs[run].name,
        info.index,
        info.scan,
        format_peptides(chains, charge=False),
        slot=max((entry.slot for entry in beside), default=0) + 1,
        rank=beside[0].rank if beside else 1,
        charge=charge or (precursor.charge if precursor else None),
        precursor_mz=precursor.mz if precursor else None,
        reference=info.native_id or info.title,
    )
    return review.add_manual(run, match, beside[0] if beside else None)


def leading(review: Review, run: int, position: int) -> Entry | None:
    """The match that stands for a spectrum: an accepted one if there is one, else the likeliest."""
    order = ("accepted", "unsure", "", "rejected")

    def standing_order(entry: Entry) -> tuple[int, ...]:
        verdict = review.judgement(entry.id).verdict
        return order.index(verdict), entry.rank, entry.decoy, -entry.source, entry.slot

    return min(review.on_spectrum(run, position), key=standing_order, default=None)


def _units(peptides: Sequence[Peptide]) -> Iterator[tuple[Chains, int]]:
    """Each peptide alone, but cross-linked chains together, and its slot."""
    rest = list(peptides)
    while rest:
        size = 2 if rest[0].link and rest[1:] and rest[1].link == rest[0].link else 1
        yield tuple(rest[:size]), len(peptides) - len(rest) + 1
        del rest[:size]


def _same(shown: Chains, stored: Chains) -> bool:
    """A charge that one of them leaves open is no difference."""
    charged = bool(shown and stored and shown[-1].charge and stored[-1].charge)
    return format_peptides(shown, charged) == format_peptides(stored, charged)
