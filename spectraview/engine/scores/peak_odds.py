"""How much likelier the matched peaks are under a peptide than by chance.

A match is worth log(chance of the ion / chance of a random peak at least that strong), so a strong
peak is worth more than a weak one, and an exact one more than a distant one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.fragments import RADICAL_Z, series_offset
from spectraview.chem.masses import PROTON, WATER, formula_mass
from spectraview.chem.peptide import Peptide
from spectraview.chem.signatures import signatures
from spectraview.engine.inspection.charges import require_narrow, strongest_near
from spectraview.engine.scores.ion_chances import IonType, ion_types, noise_chance, strong_peaks
from spectraview.model.query import Query
from spectraview.model.spectrum import Floats

_ELECTRON_TYPES = [
    IonType("b", -series_offset("c"), 1, 0.5),
    IonType("y", WATER - series_offset(RADICAL_Z), 1, 0.5),
]
_TRIPLY = [IonType("b", 0.0, 3, 0.06), IonType("y", 0.0, 3, 0.15)]
_SIGNATURE_SHARE = 0.5  # of a plain ion's chance, for that ion less a modification's own loss
_RAREST = 0.3  # the very strongest peaks are no rarer than this share of the strong ones
_ERROR_COST = 1.0  # at the edge of the tolerance


class PeakOdds:
    def __init__(self, query: Query, mass: float, charge: int) -> None:
        require_narrow(query.tolerance)
        self.spectrum = spectrum = query.spectrum
        self.tolerance = query.tolerance
        self.types = ion_types(query.tolerance, charge) + (_TRIPLY if charge > 3 else [])
        if spectrum.info.activation in ("ETD", "EThcD"):
            self.types += _ELECTRON_TYPES
        rank = np.argsort(np.argsort(-spectrum.intensity, kind="stable")) + 1
        share = np.maximum(rank / max(len(strong_peaks(spectrum.intensity, mass)), 1), _RAREST)
        self._log_noise = np.log(noise_chance(query.tolerance) * share)

    def gains(self, ions: Floats, chance: Floats | float) -> tuple[NDArray[np.intp], Floats]:
        """Each ion's peak (-1 for none) and what the match is worth (0 for none)."""
        peaks = strongest_near(self.spectrum, ions, self.tolerance)
        found, gain = peaks >= 0, np.zeros(ions.shape)
        at, wanted = peaks[found], ions[found]
        miss = (self.spectrum.mz[at] - wanted) / (
            wanted * self.tolerance.relative + self.tolerance.absolute
        )
        odds = np.log(np.broadcast_to(chance, ions.shape)[found]) - self._log_noise[at]
        gain[found] = np.maximum(odds - _ERROR_COST * miss**2, 0.0)
        return peaks, gain

    def at_sites(self, prefixes: Floats, mass: Floats | float) -> Floats:
        """What the ions of a cleavage at each prefix mass are worth, in a peptide of `mass`."""
        return sum(
            (
                self.gains(_mz(one, prefixes, mass), one.chance)[1]
                for one in self.types
                if one.chance >= 0.1
            ),
            np.zeros(prefixes.shape),
        )

    def score(self, peptides: Sequence[Peptide], *further: tuple[Floats, float]) -> float:
        """For one peptide, or linked chains. Each peak counts once, for its likeliest ion.

        `further` are other ions to look for, each set with its chance.
        """
        own = [row for peptide in peptides for row in self._ions(peptide)]
        ions, chances = zip(*own, *further, strict=True)
        peaks, gain = self.gains(np.concatenate(ions), np.repeat(chances, list(map(len, ions))))
        best = np.zeros(len(self.spectrum) + 1)
        np.maximum.at(best, peaks, gain)
        return float(best.sum())

    def _ions(self, peptide: Peptide) -> Iterator[tuple[Floats, float]]:
        prefixes, mass = np.cumsum(peptide.residue_masses()[:-1]), peptide.mass
        for one in self.types:
            yield _mz(one, prefixes, mass), one.chance
        for residue, signature in signatures(peptide):
            for loss in map(formula_mass, signature.losses):
                for one in self.types:
                    if not one.loss:
                        holding = prefixes[residue:] if one.series == "b" else prefixes[:residue]
                        lost = one._replace(loss=loss)
                        yield _mz(lost, holding, mass), one.chance * _SIGNATURE_SHARE


def _mz(ion: IonType, prefixes: Floats, mass: Floats | float) -> Floats:
    return ((prefixes if ion.series == "b" else mass - prefixes) - ion.loss) / ion.charge + PROTON
