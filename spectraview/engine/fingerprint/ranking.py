"""Rank proteins against a list of peptide masses."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import ppm
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.fingerprint.digest import (
    Digest,
    Integers,
    digest_all,
    protein_masses,
    variable_mods,
)
from spectraview.engine.fingerprint.masses import Masses
from spectraview.engine.fingerprint.mowse import FactorMatrix, chance_of, log_mowse
from spectraview.engine.search.proteins import Proteins
from spectraview.formats.fasta import Protein
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Floats
from spectraview.progress import Progress

SIGNIFICANCE = 0.05
TOLERANCE = Tolerance(50, "ppm")
MISSED_CLEAVAGES = 1
_WEIGHED = 100  # proteins whose chance is worked out exactly, unless more are asked for
_SMALL_DATABASE = 20_000  # peptides: with fewer, chance is judged more by rule than by counting
_CLUSTER_WIDTH = 0.35  # Da: the peptides of one nominal mass lie within about this


class MassMatch(NamedTuple):
    peak: int  # in the spectrum
    mass: float  # observed and neutral
    error_ppm: float
    start: int  # in the protein, from 0
    end: int
    sequence: str
    modifications: str  # the variable ones; a mass does not say where they sit

    @property
    def label(self) -> str:
        return f"{self.start + 1}–{self.end}" + "*" * bool(self.modifications)


class ProteinHit(NamedTuple):
    protein: Protein
    mass: float
    score: float  # -10 log10 of the chance of so high a MOWSE score
    mowse: float  # log10
    matches: tuple[MassMatch, ...]

    @property
    def covered(self) -> set[int]:
        return {at for match in self.matches for at in range(match.start, match.end)}

    @property
    def coverage(self) -> float:
        return len(self.covered) / len(self.protein.sequence)


class Fingerprint(NamedTuple):
    masses: Masses
    hits: list[ProteinHit]  # best first
    threshold: float  # the score that some wrong protein passes in one search of twenty

    @property
    def summary(self) -> str:
        used = self.masses.note or f"{len(self.masses.neutral)} masses"
        return f"{used}; scores above {self.threshold:.1f} are significant (p < {SIGNIFICANCE})"


def with_defaults(
    settings: EngineSettings, tolerance: Tolerance | None = None, missed: int | None = None
) -> EngineSettings:
    """A fingerprint's own tolerance and missed cleavages, unless the user gave them."""
    return replace(
        settings,
        precursor_tolerance=tolerance or TOLERANCE,
        missed_cleavages=MISSED_CLEAVAGES if missed is None else missed,
    )


def rank_proteins(
    masses: Masses,
    proteins: Proteins,
    settings: EngineSettings,
    *,
    top: int = 20,
    average: bool = False,
    progress: Progress | None = None,
) -> Fingerprint:
    """Masses are matched at the settings' precursor tolerance."""
    progress, observed = progress or Progress(), masses.neutral
    progress.update(0.0, "Digesting")
    digest, size = digest_all(proteins, settings, average, progress), protein_masses(proteins)
    progress.update(0.6, "Matching")
    plain = digest.variant == 0
    matrix = FactorMatrix(digest.mass[plain], size[digest.protein[plain]])
    tolerance = settings.precursor_tolerance
    width = observed * tolerance.relative + tolerance.absolute
    digest = digest.take(
        (digest.mass >= observed[0] - width[0]) & (digest.mass <= observed[-1] + width[-1])
    )
    rows, which = _pairs(digest.mass, observed, width)
    rate = _match_rate(
        np.bincount(which, minlength=len(observed)), len(digest.mass), observed, width
    )
    rows, which = _best_pairs(digest, rows, which, observed)
    owner, peptides = digest.protein[rows], np.bincount(digest.protein, minlength=len(size))
    chosen = _promising(np.bincount(owner, minlength=len(size)), peptides * rate.sum(), top)
    progress.update(0.8, "Scoring")
    matched = np.zeros((len(chosen), len(observed)))
    for n, protein in enumerate(chosen):
        matched[n, which[owner == protein]] = 1
    weights = matrix.weight(observed, size[chosen, None])
    chance = chance_of(matched, weights, -np.expm1(-np.outer(peptides[chosen], rate)))
    hits = []
    for n in np.argsort(chance, kind="stable")[:top]:
        number, own = int(chosen[n]), owner == chosen[n]
        matches = _matches(proteins, number, digest.take(rows[own]), which[own], masses, settings)
        mowse = log_mowse(float(weights[n] @ matched[n]), size[number])
        score = -10 * math.log10(max(chance[n], 1e-300))
        hits.append(ProteinHit(proteins[number], float(size[number]), score, mowse, matches))
    progress.update(1.0)
    return Fingerprint(masses, hits, -10 * math.log10(SIGNIFICANCE / proteins.targets))


def _pairs(calculated: Floats, observed: Floats, width: Floats) -> tuple[Integers, Integers]:
    """Each peptide with the nearest observed mass, if that is within the tolerance."""
    nearest = np.searchsorted((observed[1:] + observed[:-1]) / 2, calculated)
    rows = np.flatnonzero(np.abs(observed[nearest] - calculated) <= width[nearest])
    return rows, nearest[rows]


def _match_rate(counts: Integers, peptides: int, observed: Floats, width: Floats) -> Floats:
    """The chance that one peptide of a wrong protein fits each mass.

    It is counted in the database. A small one says little, least of all about its own proteins,
    so it is diluted with peptides that are spread evenly over the mass range.
    """
    even = np.maximum(2 * width, np.minimum(2 * width / _CLUSTER_WIDTH, 1.0))
    even /= max(observed[-1] - observed[0], 1.0) + 2 * width[-1]
    return (counts + _SMALL_DATABASE * even) / (peptides + _SMALL_DATABASE)


def _best_pairs(
    digest: Digest, rows: Integers, which: Integers, observed: Floats
) -> tuple[Integers, Integers]:
    """A mass counts once for a protein: as the least modified peptide, then the nearest."""
    key = digest.protein[rows] * len(observed) + which
    error = np.abs(digest.mass[rows] - observed[which])
    order = np.lexsort((error, digest.variant[rows] > 0, key))
    first = order[np.unique(key[order], return_index=True)[1]]
    return rows[first], which[first]


def _promising(matches: Integers, expected: Floats, top: int) -> Integers:
    """The proteins with the most surprising number of matches."""
    found = np.flatnonzero(matches)
    count, mean = matches[found], expected[found]
    surprise = np.sign(count - mean) * (count * np.log(count / mean) - count + mean)
    return found[np.argsort(-surprise, kind="stable")[: max(_WEIGHED, 2 * top)]]


def _matches(
    proteins: Proteins,
    number: int,
    digest: Digest,
    which: Integers,
    masses: Masses,
    settings: EngineSettings,
) -> tuple[MassMatch, ...]:
    sequence, origin = proteins[number].sequence, int(proteins.starts[number])
    found = []
    for row, n in enumerate(which):
        start, end = int(digest.start[row]) - origin, int(digest.end[row]) - origin
        mods = variable_mods(int(digest.variant[row]), settings)
        text = ", ".join(f"{count} × {rule}" if count > 1 else str(rule) for rule, count in mods)
        mass = float(masses.neutral[n])
        error = ppm(mass, float(digest.mass[row]))
        found.append(
            MassMatch(int(masses.peaks[n]), mass, error, start, end, sequence[start:end], text)
        )
    return tuple(sorted(found, key=lambda match: (match.start, match.end)))
