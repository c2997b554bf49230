"""Narrow a library search to the peptides that hold a stretch read de novo (Liu 2015, 5.2)."""

from __future__ import annotations

from spectraview.chem.peptide import Peptide
from spectraview.errors import InputError
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.progress import Progress

_LENGTH = 3
_READINGS = 5
_LEAST_CONFIDENCE = 0.3  # low, as a missing tag loses the peptide and a wrong one costs little


def tags_of(query: Query, settings: EngineSettings, pairs: bool, progress: Progress) -> set[str]:
    """Every three residues in a row of the confident stretches. Empty if there are none."""
    from spectraview.engine.denovo.sequencer import sequence
    from spectraview.engine.denovo.tags import confident_tags

    try:
        readings = sequence(query, settings, top=_READINGS, pairs=pairs, progress=progress)
    except InputError:  # too heavy to sequence, say: then nothing is ruled out
        return set()
    hits = (hit for reading in readings for hit in reading.hits)
    tags = (tag for hit in hits for tag in confident_tags(hit, _LEAST_CONFIDENCE, _LENGTH))
    return {word for tag in tags for word in _words(tag.sequence)}


def has_tag(peptide: Peptide, tags: set[str]) -> bool:
    return not tags.isdisjoint(_words(peptide.sequence))


def _words(sequence: str) -> list[str]:
    letters = "".join(residue for residue in sequence if residue.isupper()).replace("I", "L")
    return [letters[at : at + _LENGTH] for at in range(len(letters) - _LENGTH + 1)]
