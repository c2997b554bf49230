"""What the classic sequencers share: one precursor's problem, and answers as candidates."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from spectraview.chem.fragments import series_offset
from spectraview.chem.masses import PROTON, ppm, to_mass, to_mz
from spectraview.chem.peptide import Peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.classic.alphabet import Letter, alphabet
from spectraview.engine.inspection.charges import require_narrow, singly_charged
from spectraview.errors import InputError
from spectraview.model.candidate import Candidate, Hit
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Floats
from spectraview.progress import Progress

MAX_MASS = 8000.0
_USUAL_CHARGES = (2, 3)


@dataclass(frozen=True, eq=False)
class Problem:
    """Find letters that weigh `total` ± `slack` and explain singly charged peaks."""

    mz: Floats
    intensity: Floats
    tolerance: Tolerance
    total: float  # of the residues, without the water
    slack: float
    charge: int
    letters: tuple[Letter, ...]
    max_variable: int
    average: bool

    @property
    def y_offset(self) -> float:
        return series_offset("y", self.average) + PROTON

    def explained(self, peptide: Peptide, series: str) -> float:
        """The summed height of the peaks near ions 1 to n of "y" or "by", each counted once."""
        masses = peptide.residue_masses(self.average)
        ions = np.cumsum(masses[::-1]) + self.y_offset
        if "b" in series:
            ions = np.r_[ions, np.cumsum(masses) + PROTON]
        width = ions * self.tolerance.relative + self.tolerance.absolute
        return float(self.intensity[(np.abs(self.mz[:, None] - ions) <= width).any(axis=1)].sum())


class Answer(NamedTuple):
    peptide: Peptide
    score: float
    note: str = ""


Solver = Callable[[Problem, Progress], Iterable[Answer]]


def solve(
    name: str,
    solver: Solver,
    query: Query,
    settings: EngineSettings,
    top: int,
    progress: Progress | None,
    average: bool,
) -> list[Candidate]:
    """Run a solver on each precursor and charge. Ties keep the solver's order."""
    progress = progress or Progress()
    found: dict[Peptide, Candidate] = {}
    problems = list(_problems(query, settings, average))
    for n, (mz, problem) in enumerate(problems):
        progress.update(n / len(problems), name)
        answers = list(solver(problem, progress))
        wider = query.tolerance.width(problem.total)
        if not answers and wider > problem.slack:
            widened = f"nothing fits the precursor tolerance, so it was widened to {wider:.2g} Da"
            answers = [
                answer._replace(note="; ".join(filter(None, (widened, answer.note))))
                for answer in solver(replace(problem, slack=wider), progress)
            ]
        for peptide, score, note in answers:
            mass = sum(peptide.residue_masses(average)) + series_offset("y", average)
            hit = Hit(peptide, score, mz, ppm(mz, to_mz(mass, problem.charge)))
            found.setdefault(peptide, Candidate((hit,), name, score, note=note))
    progress.update(1.0, name)
    return sorted(found.values(), key=lambda candidate: -candidate.score)[:top]


def _problems(
    query: Query, settings: EngineSettings, average: bool
) -> Iterator[tuple[float, Problem]]:
    require_narrow(query.tolerance)
    label = query.spectrum.info.label
    if not query.precursors:
        raise InputError("sequencing needs a precursor m/z", place=label)
    ions = [
        (precursor.mz, charge)
        for precursor in query.precursors
        for charge in (
            (precursor.charge,)
            if precursor.charge
            else precursor.possible_charges or _USUAL_CHARGES
        )
    ]
    if query.spectrum.info.negative or any(charge < 0 for _, charge in ions):
        raise InputError("negative-ion spectra cannot be sequenced", place=label)
    if all(to_mass(*ion) > MAX_MASS for ion in ions):
        raise InputError(f"the classic sequencers stop at {MAX_MASS:,.0f} Da", place=label)
    for mz, charge in ions:
        mass = to_mass(mz, charge)
        total = mass - series_offset("y", average)
        if total > 0 and mass <= MAX_MASS and len(query.spectrum):
            peaks = singly_charged(query.spectrum, query.tolerance, charge)
            yield (
                mz,
                Problem(
                    peaks.mz,
                    peaks.intensity,
                    query.tolerance,
                    total,
                    settings.precursor_tolerance.width(mass),
                    charge,
                    alphabet(settings, average),
                    settings.max_variable_mods,
                    average,
                ),
            )
