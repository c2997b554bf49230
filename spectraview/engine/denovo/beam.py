"""Grow the prefixes and suffixes of one or more peptides together (Liu 2015, section 3.3).

Each step extends a state's lightest end, so the ends keep in step and a peak that two of them want
is asked for at about the same time. A state remembers its peaks, and pays for using one again.
Its rank is its score plus the best that each peptide could still add if it were alone.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectraview.engine.denovo.arrays import Bits, Doubles, Ints
from spectraview.engine.denovo.lattice import Lattice, completions, lattice_of
from spectraview.jit import bare_kernel
from spectraview.progress import Progress

NO_EDGE = 2**40  # fills up a path, and sorts last
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Sharing(NamedTuple):
    peaks: Ints  # [site of any lattice, n]: the peaks that it explains, or -1
    costs: Doubles  # for each peak, what is taken off the score whenever it is used again


class Paths(NamedTuple):
    scores: Doubles  # falling
    edges: tuple[Ints, ...]  # for each lattice, [path, n] from the N-terminus on


class _States(NamedTuple):
    ranks: Doubles
    ends: Ints  # [state, 2 * lattice + side]
    used: Bits  # [state, word]
    trail: Ints  # [state, step]


def best_paths(
    lattices: Sequence[Lattice],
    width: int | None,
    sharing: Sharing | None = None,
    margin: float = np.inf,
    progress: Progress | None = None,
) -> Paths:
    """The best combinations of one path through each lattice.

    For one lattice without `sharing` these are exactly the best `width` that lie within `margin`
    of the best. With no `width`, only states that have the same future as a better one are
    dropped, and the first answer is the optimum.
    """
    joint, outlook, ends = _join(lattices)
    copies = 0 if sharing is None else 1 if width is None else 2
    sharing = sharing or Sharing(np.zeros((len(outlook), 0), np.int64), np.zeros(0))
    words = len(sharing.costs) // 64 + 1
    ahead = _peaks_ahead(sharing, words) if width is None else np.zeros((1, 1, 0), np.uint64)
    rank = outlook[ends[::2], ends[1::2]].sum(keepdims=True)
    states = _States(rank, ends[None], np.zeros((1, words), np.uint64), np.zeros((1, 0), np.int64))
    most = max(np.diff(joint.leaving).max(), np.diff(joint.arriving).max(), 1)
    while (states.ends[:, ::2] != states.ends[:, 1::2]).any():
        if progress:
            progress.check()
        room = len(states.ranks) * most
        ranks, moves = np.empty(room), np.empty((room, 3), np.int64)
        count = _expand(joint, outlook, sharing, states, states.ranks[0] - margin, ranks, moves)
        order = _falling(ranks[:count], width and width * (4 if copies else 1))
        size = min(len(order), width or count)
        following = _States(
            np.empty(size),
            np.empty((size, len(ends)), np.int64),
            np.empty((size, words), np.uint64),
            np.empty((size, states.trail.shape[1] + 1), np.int64),
        )
        met = np.zeros(2 * size + 1, np.uint64), np.zeros(2 * size + 1, np.int64)  # a hash table
        chosen = ranks[order], moves[order]
        size = _advance(joint, sharing, ahead, copies, states, *chosen, following, met)
        states = _States(*(column[:size] for column in following))  # type: ignore[arg-type]
    return Paths(states.ranks, _split(states.trail, lattices))


def _falling(ranks: Doubles, most: int | None) -> Ints:
    if most is None or len(ranks) <= 2 * most:
        return np.argsort(-ranks)
    best = np.argpartition(-ranks, most)[:most]
    return best[np.argsort(-ranks[best])]


def _join(lattices: Sequence[Lattice]) -> tuple[Lattice, Doubles, Ints]:
    """One lattice for all, the best score that each state can add, and the first state."""
    starts = np.cumsum([0, *(len(lattice.ions) for lattice in lattices)])
    ends = np.stack([starts[:-1], starts[1:] - 1], axis=1).ravel()
    clashes, outlook = np.zeros((2, starts[-1], starts[-1]))
    for lattice, start, end in zip(lattices, starts, starts[1:], strict=False):
        clashes[start:end, start:end] = lattice.clashes
        outlook[start:end, start:end] = completions(lattice, False)
    outlook = np.log(outlook, out=np.full_like(outlook, -np.inf), where=outlook > 0)
    if len(lattices) == 1:
        return lattices[0], outlook, ends
    placed = list(zip(lattices, starts, strict=False))
    joint = lattice_of(
        np.concatenate([lattice.ions for lattice in lattices]),
        np.concatenate([lattice.source + start for lattice, start in placed]),
        np.concatenate([lattice.sink + start for lattice, start in placed]),
        np.concatenate([lattice.scores for lattice in lattices]),
        clashes,
    )
    return joint, outlook, ends


def _split(trail: Ints, lattices: Sequence[Lattice]) -> tuple[Ints, ...]:
    paths, start = [], 0
    for lattice in lattices:
        own = (trail >= start) & (trail < start + len(lattice.source))
        paths.append(np.sort(np.where(own, trail - start, NO_EDGE), axis=1))
        start += len(lattice.source)
    return tuple(paths)


def _peaks_ahead(sharing: Sharing, words: int) -> Bits:
    """For each state (i, j), the peaks of the sites between: no other can matter to its future."""
    count = len(sharing.peaks)
    explains = np.zeros((count, 64 * words), bool)
    sites, _ = held = np.nonzero(sharing.peaks >= 0)
    explains[sites, sharing.peaks[held]] = True
    masks = np.packbits(explains, axis=1, bitorder="little").view("<u8")
    ahead = np.zeros((count, count, words), np.uint64)
    for i in range(count - 2):
        ahead[i, i + 2 :] = np.bitwise_or.accumulate(masks[i + 1 : -1])
    return ahead


@bare_kernel
def _expand(
    lattice: Lattice,
    outlook: Doubles,
    sharing: Sharing,
    states: _States,
    floor: float,
    ranks: Doubles,
    moves: Ints,
) -> int:
    """List each extension as its rank and (state, end, edge). A finished state stays as it is."""
    ions, source, sink, scores, clashes, leaving, arriving, by_sink = lattice
    peaks, costs = sharing
    old_ranks, ends, used, _ = states
    count = 0
    for state in range(len(ends)):
        end, lightest = -1, np.inf
        for n in range(ends.shape[1]):
            if ends[state, n] != ends[state, n ^ 1] and ions[ends[state, n], n & 1] < lightest:
                end, lightest = n, ions[ends[state, n], n & 1]
        if end < 0:
            ranks[count] = old_ranks[state]
            moves[count, 0], moves[count, 1], moves[count, 2] = state, end, NO_EDGE
            count += 1
            continue
        i, j, suffix = ends[state, end & ~1], ends[state, end | 1], end & 1
        base = old_ranks[state] - outlook[i, j] + clashes[i, j]
        first, last = (arriving[j], arriving[j + 1]) if suffix else (leaving[i], leaving[i + 1])
        for place in range(first, last):
            edge = by_sink[place] if suffix else place
            site = source[edge] if suffix else sink[edge]
            rank = base + scores[edge] + (outlook[i, site] if suffix else outlook[site, j])
            if rank > floor and i < site < j:
                for n in range(peaks.shape[1]):
                    peak = peaks[site, n]
                    if peak >= 0 and used[state, peak >> 6] >> np.uint64(peak & 63) & np.uint64(1):
                        rank -= costs[peak]
            if rank > floor:
                ranks[count] = rank
                moves[count, 0], moves[count, 1], moves[count, 2] = state, end, edge
                count += 1
    return count


@bare_kernel
def _advance(
    lattice: Lattice,
    sharing: Sharing,
    ahead: Bits,
    copies: int,
    old: _States,
    ranks: Doubles,
    moves: Ints,
    new: _States,
    met: tuple[Bits, Ints],
) -> int:
    """Make the moves in turn until `new` is full, keeping `copies` of states that are alike."""
    peaks, source, sink = sharing.peaks, lattice.source, lattice.sink
    _, old_ends, old_used, old_trail = old
    new_ranks, ends, used, trail = new
    keys, seen = met
    count = 0
    for move in range(len(moves)):
        if count == len(ends):
            break
        state, end, edge = moves[move, 0], moves[move, 1], moves[move, 2]
        for n in range(ends.shape[1]):
            ends[count, n] = old_ends[state, n]
        for n in range(used.shape[1]):
            used[count, n] = old_used[state, n]
        if end >= 0:
            site = ends[count, end] = source[edge] if end & 1 else sink[edge]
            for n in range(peaks.shape[1]):
                if peaks[site, n] >= 0:
                    used[count, peaks[site, n] >> 6] |= np.uint64(1) << np.uint64(
                        peaks[site, n] & 63
                    )
        if copies and end >= 0:
            key = np.uint64(0)
            for n in range(ends.shape[1] + ahead.shape[2]):
                word = n - ends.shape[1]
                part = np.uint64(ends[count, n] + 1) if word < 0 else np.uint64(0)
                for side in range(0, ends.shape[1] if word >= 0 else 0, 2):
                    part |= (
                        used[count, word] & ahead[ends[count, side], ends[count, side + 1], word]
                    )
                key = (key ^ part) * _MIXER
                key = (key ^ (key >> np.uint64(31))) * _MIXER
            slot = np.int64(key >> np.uint64(32)) % len(keys)
            while seen[slot] and keys[slot] != key:
                slot = (slot + 1) % len(keys)
            keys[slot] = key
            seen[slot] += 1
            if seen[slot] > copies:
                continue
        for n in range(old_trail.shape[1]):
            trail[count, n] = old_trail[state, n]
        new_ranks[count], trail[count, -1] = ranks[move], edge
        count += 1
    return count
