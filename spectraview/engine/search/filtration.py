"""Shortlist database peptides by their likeness to de novo sequences (Liu 2015, 4.3.1)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from spectraview.chem.peptide import Peptide
from spectraview.engine.denovo.sequencer import sequence
from spectraview.engine.search.fdr import Ints
from spectraview.engine.search.ions import spell
from spectraview.engine.search.pool import Pool
from spectraview.engine.search.shortlist import Picks
from spectraview.engine.search.windows import WHOLE
from spectraview.errors import InputError
from spectraview.jit import bare_kernel, inner_kernel
from spectraview.model.query import Query
from spectraview.model.spectrum import Floats
from spectraview.progress import Progress

_SEQUENCES = 20  # de novo candidates: Liu's m
_DELTA = 0.1  # Da
_TELLING = 3  # common residues
_BETA = 0.3
_COUNTERPART = 1.5  # Da from a window to a de novo sequence that speaks of it


@inner_kernel
def common_residues(one: Floats, other: Floats, tolerance: float) -> int:
    """Algorithm 4: how many residues two peptides share at the same mass from the N-terminus.

    [WP] L V [N]  Y G T R
    [GLI]L V [GG] Y G T R      6
    """
    common = i = j = 0
    ahead = 0.0  # the mass of one's first i residues, less that of the other's first j
    while i < len(one) and j < len(other):
        if abs(ahead) <= tolerance:
            common += abs(one[i] - other[j]) <= tolerance
            ahead, i, j = ahead + one[i] - other[j], i + 1, j + 1
        elif ahead < 0:
            ahead, i = ahead + one[i], i + 1
        else:
            ahead, j = ahead - other[j], j + 1
    return common


def survivors(common: Ints) -> tuple[Ints, Floats]:
    """Algorithm 5 on common[database peptide, de novo sequence]: who is kept, and their Eq. 4.3.

    A clear leader leaves the best ln(n). Otherwise all stay that resemble any sequence.
    """
    total = np.where(common >= _TELLING, common, 0).sum(axis=1)
    scores = np.log(np.maximum(total, 1)) * common.max(axis=1, initial=0)
    kept = np.argsort(-scores, kind="stable")[: np.count_nonzero(total)]
    if len(kept) > 1 and scores[kept[0]] >= (1 + _BETA) * scores[kept[1]]:
        kept = kept[: max(int(math.log(len(common))), 1)]
    return kept, scores[kept]


def denovo_shortlist(
    pool: Pool, spectrum: int, query: Query, *, pairs: bool, decoys: bool, progress: Progress
) -> Iterator[Picks]:
    """The survivors of each window of one spectrum that the sequencer has an opinion on."""
    database = pool.database
    try:
        found = sequence(query, database.settings, top=_SEQUENCES, pairs=pairs, progress=progress)
    except InputError:  # it has no precursor to start from
        return
    for number in np.flatnonzero(pool.windows["spectrum"] == spectrum).tolist():
        window = pool.windows[number]
        counterparts = [
            peptide
            for candidate in found
            for peptide in candidate.peptides
            if peptide.charge == window["charge"]
            and window["low"] - _COUNTERPART < peptide.mass < window["high"] + _COUNTERPART
        ]
        if not counterparts:
            continue
        low, high = window["low"], window["high"]
        if window["ion"] == WHOLE:  # the sequencer may have found a precursor that we have not
            masses = [peptide.mass for peptide in counterparts]
            low, high = max(low, min(masses) - _DELTA), min(high, max(masses) + _DELTA)
        rows, mirrored = database.peptides_between(low, high, decoys)
        ladders, _ = spell(database, rows, mirrored)
        common = np.zeros((len(rows), len(counterparts)), np.int64)
        _compare(ladders.offsets, ladders.masses, *_flat(counterparts), common)
        kept, scores = survivors(common)
        yield Picks(np.full(len(kept), number), rows[kept], mirrored[kept], scores)


def _flat(peptides: Sequence[Peptide]) -> tuple[Ints, Floats]:
    offsets = np.cumsum([0, *map(len, peptides)], dtype=np.int64)
    return offsets, np.concatenate([peptide.residue_masses() for peptide in peptides])


@bare_kernel
def _compare(
    starts: Ints, masses: Floats, their_starts: Ints, theirs: Floats, common: Ints
) -> None:
    for i in range(len(starts) - 1):
        for j in range(len(their_starts) - 1):
            other = theirs[their_starts[j] : their_starts[j + 1]]
            common[i, j] = common_residues(masses[starts[i] : starts[i + 1]], other, _DELTA)
