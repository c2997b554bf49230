"""The parts of a de novo answer that can be trusted, and the parts that cannot."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from math import prod
from typing import NamedTuple

from spectraview.chem.peptide import Peptide
from spectraview.model.candidate import Hit

SURE, UNSURE = 0.8, 0.5


class Tag(NamedTuple):
    sequence: str  # L stands for I too
    start: int  # its first residue in the peptide, from 0
    before: float  # the mass of the residues on either side
    after: float
    confidence: float  # the product of its residues'


def confident_tags(hit: Hit, threshold: float = SURE, min_length: int = 3) -> list[Tag]:
    """Each run of residues at or over the threshold, the longest first."""
    masses = hit.peptide.residue_masses()
    tags = [
        Tag(
            hit.peptide.sequence[start:end],
            start,
            sum(masses[:start]),
            sum(masses[end:]),
            prod(hit.confidence[start:end]),
        )
        for sure, start, end in _runs(hit, threshold)
        if sure and end - start >= min_length
    ]
    return sorted(tags, key=lambda tag: (-len(tag.sequence), -tag.confidence))


def uncertain_text(hit: Hit, threshold: float = UNSURE) -> str:
    """ProForma in which each stretch under the threshold is only a mass: `X[+227.1270]PTLDEK`."""
    peptide, parts = hit.peptide, []
    masses = peptide.residue_masses()
    for sure, start, end in _runs(hit, threshold):
        mods = tuple(
            (s - start, m) for s, m in peptide.mods if start <= peptide.residue_of(s) < end
        )
        known = Peptide(peptide.sequence[start:end], mods)
        parts.append(str(known) if sure else f"X[+{sum(masses[start:end]):.4f}]")
    return "".join(parts) or peptide.proforma(charge=False)


def _runs(hit: Hit, threshold: float) -> Iterator[tuple[bool, int, int]]:
    start = 0
    for sure, run in groupby(chance >= threshold for chance in hit.confidence):
        end = start + len(list(run))
        yield sure, start, end
        start = end
