"""An endless supply of sequencing problems whose answers are known."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import WATER
from spectraview.chem.modifications import ModRule
from spectraview.chem.peptide import Peptide
from spectraview.engine.denovo.alphabet import Alphabet, alphabet_for, split_residues
from spectraview.engine.denovo.claims import claims
from spectraview.engine.denovo.peak_table import CLAIMED, PeakTable, peak_table
from spectraview.engine.denovo.target import Target
from spectraview.model.settings import EngineSettings
from training.denovo import scans as make
from training.denovo.scans import Instrument, Random, Scan
from training.labelled import read_labelled

_DEFAULT = EngineSettings()
# How often a scan is drawn, against one of the large file. Those are clean and much alike.
_WEIGHTS = {"hcd_massivekb": 6, "hcd_hela_blib": 1.5, "tof_heavy_skyline": 4}


class Problem(NamedTuple):
    peaks: PeakTable
    target: Target
    alphabet: Alphabet
    tokens: np.ndarray  # the answer

    @property
    def residues(self) -> np.ndarray:
        return self.alphabet.tables.masses[self.tokens]


def read_scans(pattern: str) -> list[Scan]:
    scans = (
        Scan(s, spectrum.mz, spectrum.intensity, p) for s, spectrum, p in read_labelled(pattern)
    )
    return [scan.take(scan.intensity > 0) for scan in scans if usable(scan)]


def usable(scan: Scan) -> bool:
    peptide = scan.peptide
    fits = len(scan.mz) >= 12 and 6 <= len(peptide) <= 36 and peptide.charge <= 5
    return fits and "X" not in peptide.sequence and "U" not in peptide.sequence


class Supply:
    """Orbitrap and time-of-flight problems. A third of them are mixtures."""

    mixtures = 0.3

    def __init__(self, scans: Iterable[Scan], rng: Random) -> None:
        self.rng = rng
        self.scans = sorted(scans, key=lambda scan: scan.peptide.mz)
        repeats = Counter(scan.peptide for scan in self.scans)
        weights = [self.weight(scan) / repeats[scan.peptide] ** 0.5 for scan in self.scans]
        self._cumulative = np.cumsum(weights) / sum(weights)

    def weight(self, scan: Scan) -> float:
        return _WEIGHTS.get(scan.source, 4 if scan.peptide.charge > 3 else 1)

    def instrument(self, scan: Scan) -> Instrument:
        tof = scan.source.startswith("tof") or self.rng.random() < 0.12
        return (make.time_of_flight if tof else make.orbitrap)(self.rng)

    def record(self, scan: Scan, instrument: Instrument) -> Scan:
        if scan.source.startswith("tof"):  # it has its own errors
            instrument = instrument._replace(blur=instrument.blur / 3)
        if scan.source != "hcd_hela_blib":
            scan = make.weakened(scan, self.rng, sparse=instrument.blur > 0)
        return make.recorded(scan, instrument, self.rng)

    def draw(self) -> int:
        return int(np.searchsorted(self._cumulative, self.rng.random()))

    def beside(self, index: int) -> Scan:
        """Another peptide that could have been in the same isolation window."""
        while True:
            reach = max(len(self.scans) // 150, 5)
            other = self.scans[(index + self.rng.integers(-reach, reach + 1)) % len(self.scans)]
            if abs(other.peptide.mass - self.scans[index].peptide.mass) > 0.01:
                return other
            index += 1 if index < len(self.scans) // 2 else -1

    def __iter__(self) -> Supply:
        return self

    def __next__(self) -> Problem:
        rng, index = self.rng, self.draw()
        scan = self.scans[index]
        instrument, kind = self.instrument(scan), rng.random()
        parts, weights = [self.record(scan, instrument)], [1.0]
        if kind < self.mixtures + 0.2:
            parts.append(self.record(self.beside(index), instrument))
            if kind < self.mixtures:
                weights.append(rng.lognormal(0, 0.55))
            else:  # an unnoticed neighbour, of which only the tall peaks show
                weights.append(rng.uniform(0.05, 0.6))
                tall = np.argsort(-parts[1].intensity)[: int(weights[1] * len(parts[0].mz)) + 3]
                parts[1] = parts[1].take(tall)
        scan = make.merged(parts, weights, instrument.merge)
        mixed = bool(kind < self.mixtures)
        peaks = peak_table(scan.mz, scan.intensity, instrument.tolerance, 1 + mixed)
        target = self.target(scan.peptide, instrument, mixed)
        if mixed:
            rival = self.target(parts[1].peptide, instrument, mixed)
            peaks = peaks.with_rival(rival.mass, rival.slack)
            if rng.random() < 0.6:
                residues = self._as_sequenced(parts[1].peptide)
                peaks = peaks.with_trait(CLAIMED, claims(peaks, rival, residues))
        return pose(peaks, target, scan.peptide)

    def pair(self) -> tuple[Problem, Problem]:
        """One mixture as each of its peptides' problem. Both need only the usual modifications."""
        while True:
            index = self.draw()
            scans = self.scans[index], self.beside(index)
            if all(settings_for(scan.peptide) == _DEFAULT for scan in scans):
                break
        instrument = self.instrument(scans[0])
        parts = [self.record(scan, instrument) for scan in scans]
        both = make.merged(parts, [1, self.rng.uniform(0.4, 1)], instrument.merge)
        peaks = peak_table(both.mz, both.intensity, instrument.tolerance, 2)
        return tuple(
            pose(peaks, self.target(s.peptide, instrument, True), s.peptide) for s in scans
        )

    def target(self, peptide: Peptide, instrument: Instrument, mixed: bool) -> Target:
        slack = max(20e-6 * peptide.mass, instrument.precursor_slack)
        error = self.rng.normal(0, instrument.precursor_error * 1e-6 * peptide.mass)
        total = peptide.mass - WATER + min(max(error, -0.9 * slack), 0.9 * slack)
        return Target(float(total), peptide.charge, float(slack), mixed=mixed)

    def _as_sequenced(self, peptide: Peptide) -> np.ndarray:
        """Residue masses with a stretch in the wrong order, as a first answer often has."""
        residues = np.array(peptide.residue_masses())
        start = self.rng.integers(len(residues)) * (self.rng.random() < 0.5)
        self.rng.shuffle(residues[start : start + self.rng.integers(7)])
        return residues


def pose(peaks: PeakTable, target: Target, peptide: Peptide) -> Problem:
    alphabet = alphabet_for(settings_for(peptide), peaks.accuracy)
    return Problem(peaks, target, alphabet, _spelling(peptide, peaks.accuracy))


@cache
def settings_for(peptide: Peptide) -> EngineSettings:
    """The defaults, and whichever other modifications the label has."""
    rules = set()
    for site, mod in peptide.mods:
        letter = peptide.sequence[peptide.residue_of(site)]
        if (letter, round(mod.mass)) not in (("C", 57), ("M", 16)) or not site:
            rules.add(ModRule(mod, letter * bool(site), "" if site else "N-term"))
    settings = replace(_DEFAULT, variable_mods=(*_DEFAULT.variable_mods, *sorted(rules, key=str)))
    if peptide.sequence.count("C") > sum(round(mod.mass) == 57 for _, mod in peptide.mods):
        variable = (*settings.variable_mods, *_DEFAULT.fixed_mods)
        return replace(settings, fixed_mods=(), variable_mods=variable)
    return settings


@cache
def _spelling(peptide: Peptide, accuracy: float) -> np.ndarray:
    alphabet = alphabet_for(settings_for(peptide), accuracy)
    masses = np.array([part.mass - WATER for part in split_residues(peptide)])
    codes = np.frombuffer(peptide.sequence.replace("I", "L").encode(), np.uint8) - ord("A")
    misfit = np.abs(masses[:, None] - alphabet.tables.masses) + 0.01 * (
        codes[:, None] != alphabet.codes
    )
    return misfit.argmin(axis=1)
