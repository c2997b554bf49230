"""From paths, which may have gaps, to whole sequences; and back, to score any sequence."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from spectraview.engine.denovo.alphabet import FIRST, INSIDE, LAST, NEVER, Tables, log_density
from spectraview.engine.denovo.arrays import Doubles, Ints
from spectraview.engine.denovo.beam import NO_EDGE
from spectraview.engine.denovo.edges import GAP, Edges, error_cost
from spectraview.engine.denovo.graph import Graph
from spectraview.engine.denovo.lattice import Lattice
from spectraview.engine.denovo.sites import Sites
from spectraview.jit import bare_kernel, inner_kernel

MOST_RESIDUES = 60
END = -1  # follows a sequence's last token in its row
_FILLINGS = 16
_MOST_TRIES = 400  # for one path
_HASH = np.random.default_rng(0).integers(2**62, size=MOST_RESIDUES + 1)
Scratch = tuple[Any, ...]


class Rules(NamedTuple):
    """What a sequence must fit."""

    tables: Tables
    bonds: Doubles
    total: float
    slack: float
    most_variable: int


def spell(graph: Graph, rules: Rules, paths: Ints, scores: Doubles, most: int) -> Ints:
    """About the likeliest `most` sequences along these paths, one a row."""
    edges = graph.layout.edges
    used = np.unique(paths[paths != NO_EDGE])
    at_ends = edges.source[used] == 0, edges.sink[used] == len(graph.lattice.ions) - 1
    stretches = edges.mass[used], edges.width[used], *at_ends, edges.token[used]
    options, chances = fillings(rules, *stretches, fewest=2)
    chances -= np.where(edges.token[used] == GAP, edges.prior[used], 0)[:, None]
    found, ranks = np.full((most, MOST_RESIDUES + 1), END, np.int64), np.full(most, NEVER)
    places = np.where(paths == NO_EDGE, -1, np.searchsorted(used, paths))
    scratch = _scratch((places.shape[1] + 1,), 1, 1)
    _combine(rules, places, scores, options, chances, found, ranks, scratch)
    return distinct(found[ranks > NEVER])


def fillings(
    rules: Rules,
    masses: Doubles,
    widths: Doubles,
    first: Ints,
    last: Ints,
    given: Ints,
    fewest: int,
) -> tuple[Ints, Doubles]:
    """For each stretch its likeliest sequences and their log chances, falling; or its token."""
    options = np.full((len(masses), _FILLINGS, int(masses.max() / 50) + 3), END, np.int64)
    chances = np.full((len(masses), _FILLINGS), NEVER)
    options[:, 0, 0], chances[given != GAP, 0] = given, 0
    ends = np.stack([first, last, given == GAP], axis=1).astype(np.int64)
    scratch = _scratch((options.shape[2] - 1, 2 * _FILLINGS), 3, 3)
    _fill(rules, masses, widths, ends, fewest, options, chances, scratch)
    order = np.argsort(-chances, axis=1)
    stretch = np.arange(len(masses))[:, None]
    return options[stretch, order], chances[stretch, order]


def keys(sequences: Ints) -> Ints:
    return (sequences - END) @ _HASH


def distinct(sequences: Ints) -> Ints:
    return sequences[np.sort(np.unique(keys(sequences), return_index=True)[1])]


def graph_scores(graph: Graph, rules: Rules, sequences: Ints) -> Doubles:
    """The log chance that the graph gives each sequence, by its best path."""
    layout, peaks = graph.layout, graph.peaks
    scores, between = np.zeros(len(sequences)), np.zeros(graph.lattice.clashes.shape, np.int64)
    known = layout.sites, layout.edges, graph.lattice, peaks.relative, peaks.absolute
    _trace(rules, *known, sequences, scores, between, _scratch(sequences.shape[1:], 2, 4))
    return scores - graph.log_total


def _scratch(shape: tuple[int, ...], whole: int, real: int) -> Scratch:
    """Working arrays for a kernel: so many of whole numbers, then so many of real ones."""
    return (*np.zeros((whole, *shape), np.int64), *np.zeros((real, *shape)))


@inner_kernel
def _weakest(scores: Doubles) -> int:
    weakest = 0
    for n in range(len(scores)):
        if scores[n] < scores[weakest]:
            weakest = n
    return weakest


@inner_kernel
def _fit(error: float, width: float) -> float:
    """The log density of a gap's mass error."""
    return float(-1.5 * error_cost(error / width) - np.log(0.6 * width))


@bare_kernel
def _fill(
    rules: Rules,
    masses: Doubles,
    widths: Doubles,
    ends: Ints,
    fewest: int,
    options: Ints,
    chances: Doubles,
    scratch: Scratch,
) -> None:
    """A beam for each stretch, led by how likely the mass that is left can be made up."""
    weights, kinds, variable, priors, density, step = rules.tables
    # A partial sequence is a slot of its step: its last token, and the slot it came from.
    tokens, parents, mods, left, scores, ranks = scratch
    bonds, (longest, size) = rules.bonds, tokens.shape
    for stretch in range(len(masses)):
        first, last, width, done = ends[stretch, 0], ends[stretch, 1], widths[stretch], 0
        ending, alive = LAST if last else INSIDE, ends[stretch, 2]
        for n in range(longest):
            if not alive:
                break
            slot = filled = 0
            for parent in range(alive):
                for token in range(len(weights)):
                    rest = (left[n - 1, parent] if n else masses[stretch]) - weights[token]
                    ends_here = rest <= width
                    if rest < -width or (ends_here and n + 1 < fewest):
                        continue
                    score = priors[
                        FIRST if first and not n else ending if ends_here else INSIDE, token
                    ]
                    count = variable[token]
                    if n:
                        bond = int(n > 1 or not first), kinds[tokens[n - 1, parent]], kinds[token]
                        score += scores[n - 1, parent] + bonds[bond]
                        count += mods[n - 1, parent]
                    if score < NEVER / 2 or count > rules.most_variable:
                        continue
                    if ends_here:
                        score += _fit(rest, width)
                        if score > chances[stretch, done]:
                            chances[stretch, done], back = score, parent
                            options[stretch, done, n], options[stretch, done, n + 1] = token, END
                            for m in range(n - 1, -1, -1):
                                options[stretch, done, m], back = tokens[m, back], parents[m, back]
                            done = _weakest(chances[stretch])
                        continue
                    outlook = log_density(density, step, ending, 1, rest)
                    if outlook > -20 and (filled < size or score + outlook > ranks[n, slot]):
                        tokens[n, slot], parents[n, slot], mods[n, slot] = token, parent, count
                        left[n, slot], scores[n, slot], ranks[n, slot] = (
                            rest,
                            score,
                            score + outlook,
                        )
                        filled = min(filled + 1, size)
                        slot = filled if filled < size else _weakest(ranks[n])
            alive = filled


@bare_kernel
def _combine(
    rules: Rules,
    paths: Ints,
    scores: Doubles,
    options: Ints,
    chances: Doubles,
    found: Ints,
    ranks: Doubles,
    scratch: Scratch,
) -> None:
    """Depth first through each path's options, as long as they can beat the weakest found."""
    weights, variable = rules.tables.masses, rules.tables.variable
    choice, bound = scratch  # bound: the score if all later choices are the best ones
    slot = 0
    for path in range(len(paths)):
        steps, bound[0] = 0, scores[path]
        while steps < paths.shape[1] and paths[path, steps] >= 0:
            bound[0] += chances[paths[path, steps], 0]
            steps += 1
        depth = tries = choice[0] = 0
        while depth >= 0 and tries < _MOST_TRIES:
            if depth < steps:
                edge, option = paths[path, depth], choice[depth]
                if option < chances.shape[1]:
                    bound[depth + 1] = bound[depth] + chances[edge, option] - chances[edge, 0]
                    if bound[depth + 1] > max(ranks[slot], NEVER / 2):
                        depth += 1
                        choice[depth] = 0
                        continue
            else:
                tries += 1
                error, length, mods = -rules.total, 0, 0
                for n in range(steps):
                    for token in options[paths[path, n], choice[n]]:
                        if token == END:
                            break
                        error, length, mods = (
                            error + weights[token],
                            length + 1,
                            mods + variable[token],
                        )
                rank = bound[depth] - error_cost(error / rules.slack)
                fits = abs(error) <= rules.slack and length <= MOST_RESIDUES
                if fits and mods <= rules.most_variable and rank > ranks[slot]:
                    ranks[slot], length = rank, 0
                    for n in range(steps):
                        for token in options[paths[path, n], choice[n]]:
                            if token == END:
                                break
                            found[slot, length] = token
                            length += 1
                    for n in range(length, found.shape[1]):
                        found[slot, n] = END
                    slot = _weakest(ranks)
            depth -= 1
            choice[depth] += 1


@bare_kernel
def _trace(
    rules: Rules,
    sites: Sites,
    edges: Edges,
    lattice: Lattice,
    relative: float,
    absolute: float,
    sequences: Ints,
    scores: Doubles,
    between: Ints,
    scratch: Scratch,
) -> None:
    weights, kinds, _, priors, _, _ = rules.tables
    masses, seen, bonds, last = sites.masses, sites.seen, rules.bonds, len(sites.masses) - 1
    source, sink, labels, _, spans, widths, densities, _ = edges
    at, came, sums, chances, joins, best = scratch
    for edge in range(len(source) - 1, -1, -1):
        between[source[edge], sink[edge]] = edge + 1  # the first edge that joins the two
    for row in range(len(sequences)):
        length = 0
        while sequences[row, length] != END:
            token, n = sequences[row, length], length
            place = FIRST if not n else LAST if sequences[row, n + 1] == END else INSIDE
            joins[n] = bonds[int(n > 1), kinds[sequences[row, n - 1]], kinds[token]] if n else 0.0
            sums[n + 1] = sums[n] + weights[token]
            chances[n + 1] = chances[n] + max(priors[place, token], -12.0) + joins[n]
            length += 1
        near, error = 1, rules.total - sums[length]
        for k in range(1, length + 1):
            at[k], best[k], nearest = last if k == length else -1, NEVER, 1.5
            while near < last and masses[near, 0] < sums[k] - 2:
                near += 1
            for site in range(near, last if k < length else 0):
                if masses[site, 0] > sums[k] + 2:
                    break
                for side in range(2):
                    width = (sums[length] - sums[k] if side else sums[k]) * relative + absolute
                    off = abs(masses[site, side] - sums[k] - side * error) / width
                    if seen[site, side] and off < nearest:
                        at[k], nearest = site, off
            for j in range(k if at[k] >= 0 else 0):
                edge = between[at[j], at[k]] - 1 if at[j] >= 0 else -1
                while 0 <= edge < len(source) and source[edge] == at[j] and sink[edge] == at[k]:
                    if labels[edge] == (GAP if k > j + 1 else sequences[row, j]):
                        score = best[j] + lattice.scores[edge]
                        if k > j + 1:
                            score += chances[k] - chances[j] - joins[j] - densities[edge]
                            score += _fit(spans[edge] - sums[k] + sums[j], widths[edge])
                        if score > best[k]:
                            best[k], came[k] = score, j
                    edge += 1
        scores[row], k = best[length] - error_cost(error / rules.slack), length
        while k and best[length] > NEVER:
            j = k = came[k]
            while j:
                j = came[j]
                scores[row] += lattice.clashes[at[j], at[k]]
