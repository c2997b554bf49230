"""Steps between sites: one residue, or a gap of several whose bonds left no site."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import CARBON_MONOXIDE, PROTON
from spectraview.engine.denovo.alphabet import (
    FIRST,
    INSIDE,
    KINDS,
    LAST,
    NEVER,
    RAREST,
    Tables,
    log_density,
)
from spectraview.engine.denovo.arrays import Doubles, Flags, Ints, Singles
from spectraview.engine.denovo.peak_table import HEIGHT, PeakTable, find_peak
from spectraview.engine.denovo.sites import Sites
from spectraview.engine.denovo.target import MAIN_IONS, Target
from spectraview.jit import bare_kernel, fast_kernel, inner_kernel

GAP = -1
LABELS = KINDS + 3  # the kinds of residue, then gaps by their mass
EDGE_FEATURES = 10
TRAIT_PAIRS = 8
# A site's outputs for an edge: one for each label, a weight for each edge feature, and traits that
# are multiplied with those of the other end. It has them twice: for leaving and for arriving.
WEIGHTS, PAIRED = LABELS, LABELS + EDGE_FEATURES
HALF = PAIRED + TRAIT_PAIRS
LINKS = 4  # to the sites before, the sites after, the sites that share a peak, and all
_LONGEST_GAP = 460.0
_ERROR = 2  # the first of three features: seen from the prefix, from the suffix, or across


class Edges(NamedTuple):
    """In the order of `source`, then of `sink`."""

    source: Ints
    sink: Ints
    token: Ints  # or GAP
    label: Ints
    mass: Doubles
    width: Doubles  # how far `mass` may be off
    prior: Doubles  # the log chance of the token, or the log density of the gap
    features: Singles


def find_edges(
    peaks: PeakTable, target: Target, sites: Sites, tables: Tables, pinned: Flags, locked: Ints
) -> Edges:
    """No edge passes a `pinned` site. From a site with a `locked` token, only that one leads on."""
    room = len(pinned) * len(pinned) + 16 * len(tables.masses)
    whole, real = np.empty((4, room), np.int64), np.empty((3, room))
    edges = Edges(*whole, *real, np.empty((room, EDGE_FEATURES), np.float32))  # type: ignore[call-arg]
    count = _connect(peaks, target, sites, tables, pinned, locked, edges)
    return Edges(*(column[:count] for column in edges))  # type: ignore[arg-type]


@bare_kernel
def _connect(
    peaks: PeakTable,
    target: Target,
    sites: Sites,
    tables: Tables,
    pinned: Flags,
    locked: Ints,
    edges: Edges,
) -> int:
    mz, traits, starts, relative, absolute = peaks
    masses, seen, _, _ = sites
    weights, kinds, _, priors, density, step = tables
    source, sink, tokens, labels, spans, widths, chances, features = edges
    count, last, heaviest = 0, len(masses) - 1, 0.0
    for weight in weights:
        heaviest = max(heaviest, weight + 2)
    for i in range(last):
        for j in range(i + 1, last + 1):
            by_b, by_y = seen[i, 0] and seen[j, 0], seen[i, 1] and seen[j, 1]
            span_b, span_y = masses[j, 0] - masses[i, 0], masses[j, 1] - masses[i, 1]
            if span_b > _LONGEST_GAP and not (pinned[i] or pinned[j]):
                continue
            width_b = (masses[j, 0] + 1) * relative + absolute
            width_y = (target.total - masses[i, 1] + 19) * relative + absolute
            mass, width = span_y, max(width_b, width_y) + target.slack / 2
            if by_b or by_y:
                mass = (span_b * by_b + span_y * by_y) / (int(by_b) + int(by_y))
                width = max(width_b * by_b, width_y * by_y)
            place = FIRST if i == 0 else LAST if j == last else INSIDE
            for token in range(GAP, len(weights) if mass < heaviest else 0):
                if locked[i] >= 0:
                    prior = 0.0 if token == locked[i] and pinned[j] else NEVER
                elif token == GAP:
                    prior = log_density(density, step, place, 2, mass)
                    prior = prior if prior > RAREST else NEVER
                else:
                    near = abs(mass - weights[token]) <= min(1.2 * width, width + 0.05)
                    prior = priors[place, token] if near else NEVER
                if prior == NEVER or count == len(source):
                    continue
                source[count], sink[count], tokens[count] = i, j, token
                spans[count], widths[count], chances[count] = mass, width, prior
                for column in range(EDGE_FEATURES):
                    features[count, column] = 0
                features[count, 0], features[count, 1] = by_b, by_y
                exact = mass
                if token == GAP:
                    labels[count] = KINDS + int(mass > 250) + int(mass > 360)
                    features[count, 5] = prior / 3 + 1
                    features[count, 6] = mass / 200 - 1
                else:
                    labels[count], exact = kinds[token], weights[token]
                    if by_b:
                        features[count, _ERROR] = error_cost((span_b - exact) / width_b)
                    if by_y:
                        features[count, _ERROR + 1] = error_cost((span_y - exact) / width_y)
                    if not (by_b or by_y):
                        features[count, _ERROR + 2] = error_cost((mass - exact) / width)
                if mass < _LONGEST_GAP:  # the stretch itself, as an immonium or internal ion
                    ion, reach = exact + PROTON, exact * relative + absolute
                    peak = find_peak(mz, traits, starts, ion - CARBON_MONOXIDE, reach)
                    features[count, 7 if token == GAP else 8] = 2 * traits[peak, HEIGHT]
                    peak = find_peak(mz, traits, starts, ion, reach)
                    features[count, 9] = 2 * traits[peak, HEIGHT]
                count += 1
            if pinned[j]:
                break
    return count


@inner_kernel
def error_cost(error: float) -> float:
    """Of an error given as a share of the tolerance."""
    return float(np.log(1 + 40 * error * error) / 2)


def link_sites(sites: Sites, edges: Edges, logits: Singles) -> tuple[Singles, Singles]:
    """Whom each site listens to, as [site, link, site], and which residues lie on each side."""
    trust = 1 / (1 + np.exp(-logits.clip(-30, 30)))
    links = np.zeros((len(trust), LINKS, len(trust)), np.float32)
    beside = np.zeros((len(trust), 2 * KINDS + 2), np.float32)
    _link(sites.peaks, edges, trust, links, beside)
    links[:, 3] = trust
    links /= links.sum(axis=2, keepdims=True) + np.float32(0.1)
    beside[:, -2], beside[:, -1] = trust, logits / 3
    return links, beside


@bare_kernel
def _link(peaks: Ints, edges: Edges, trust: Singles, links: Singles, beside: Singles) -> None:
    source, sink, _, labels, _, _, _, features = edges
    for edge in range(len(source)):
        i, j, label = source[edge], sink[edge], labels[edge]
        if label < KINDS:
            cost = features[edge, _ERROR] + features[edge, _ERROR + 1] + features[edge, _ERROR + 2]
            fit = np.exp(-cost / max(features[edge, 0] + features[edge, 1], 1.0))
            links[j, 0, i] += fit * trust[i]
            links[i, 1, j] += fit * trust[j]
            beside[j, label] += 2 * fit * trust[i]
            beside[i, KINDS + label] += 2 * fit * trust[j]
    for i in range(len(peaks)):
        for a in range(MAIN_IONS):
            for j in range(len(peaks) if peaks[i, a] >= 0 else 0):
                for b in range(MAIN_IONS):
                    if peaks[i, a] == peaks[j, b] and i != j:
                        links[i, 2, j] = trust[j]


@fast_kernel
def score_edges(edges: Edges, outputs: Singles) -> Doubles:
    source, sink, _, labels, _, _, priors, features = edges
    scores = np.zeros(len(source))
    for edge in range(len(source)):
        i, j = source[edge], sink[edge]
        score = outputs[i, labels[edge]] + outputs[j, HALF + labels[edge]]
        for n in range(EDGE_FEATURES):
            score += features[edge, n] * (outputs[i, WEIGHTS + n] + outputs[j, HALF + WEIGHTS + n])
        for n in range(PAIRED, HALF):
            score += outputs[i, n] * outputs[j, HALF + n]
        scores[edge] = min(max(score + priors[edge], -60.0), 25.0)
    return scores
