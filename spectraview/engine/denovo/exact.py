"""Two peptides at once with Liu's own score: the summed height of the peaks that they explain."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectraview.chem.fragments import series_offset
from spectraview.chem.masses import AMMONIA, CARBON_MONOXIDE, PROTON, RESIDUE_MASS, WATER
from spectraview.engine.denovo.alphabet import LETTERS
from spectraview.engine.denovo.arrays import Doubles, Flags
from spectraview.engine.denovo.beam import NO_EDGE, Sharing, best_paths
from spectraview.engine.denovo.lattice import Lattice, lattice_of
from spectraview.errors import InputError
from spectraview.model.spectrum import Spectrum
from spectraview.progress import Progress

# Eq. 3.1 and 3.2: the ions that go with a b ion, and with a y ion.
_WITH_B = np.array([0, -AMMONIA, -WATER, AMMONIA, -CARBON_MONOXIDE])
_WITH_Y = np.array([0, -WATER, -AMMONIA, series_offset("x") - WATER])
_MOST_SUMS, _MOST_SITES = 200_000, 1000


class Optimum(NamedTuple):
    sequences: tuple[str, ...]
    height: float


def most_explaining(
    spectrum: Spectrum,
    masses: Sequence[float],
    tolerance: float,
    letters: str = LETTERS,
    width: int | None = None,
    progress: Progress | None = None,
) -> Optimum | None:
    """The peptides of these neutral masses that maximise Eq. 3.4. A shared peak counts once.

    Every sum of residues is a site, so this is for short peptides or few `letters`. The answer is
    the optimum unless a beam `width` is given. None if no peptide has one of the masses.
    """
    scale = float(spectrum.intensity.sum()) or 1.0
    graphs = [_graph(spectrum, mass, tolerance, letters, scale) for mass in masses]
    explains = np.concatenate([explained for _, _, explained in graphs])
    peaks = np.argsort(~explains, axis=1, kind="stable")[:, : explains.sum(axis=1).max()]
    peaks = np.where(np.take_along_axis(explains, peaks, axis=1), peaks, -1).copy(order="C")
    sharing = Sharing(peaks, spectrum.intensity / scale)
    paths = best_paths([lattice for lattice, _, _ in graphs], width, sharing, progress=progress)
    if not len(paths.scores):
        return None
    sequences = tuple(
        "".join(spelled[edge] for edge in edges[0] if edge != NO_EDGE)
        for (_, spelled, _), edges in zip(graphs, paths.edges, strict=True)
    )
    return Optimum(sequences, float(paths.scores[0]) * scale)


def _graph(
    spectrum: Spectrum, mass: float, tolerance: float, letters: str, scale: float
) -> tuple[Lattice, list[str], Flags]:
    """The lattice, the letter of each edge, and which peaks each site explains."""
    total = mass - WATER
    residues = np.array([RESIDUE_MASS[letter] for letter in letters])
    sites = np.append(_prefixes(total, tolerance, residues), total)
    reached = sites[:-1, None] + residues
    sink = np.searchsorted(sites[:-1], reached - 1e-7)
    sink[np.abs(reached - total) <= tolerance] = len(sites) - 1
    allowed = np.where(sink == len(sites) - 1, tolerance, 1e-7)
    source, letter = np.nonzero(np.abs(sites[sink] - reached) <= allowed)
    ions = np.stack([sites, mass - sites], axis=1) + PROTON
    expected = np.hstack([ions[:, :1] + _WITH_B, ions[:, 1:] + _WITH_Y])
    explains = (np.abs(expected[:, :, None] - spectrum.mz) <= tolerance).any(axis=1)
    explains[[0, -1]] = False
    sink = sink[source, letter]
    scores = (explains @ spectrum.intensity)[sink] / scale
    lattice = lattice_of(ions, source.copy(), sink, scores, np.zeros((len(sites), len(sites))))
    return lattice, [letters[n] for n in letter], explains


def _prefixes(total: float, tolerance: float, residues: Doubles) -> Doubles:
    """Every sum of residues that further residues can bring to the total, and 0."""
    sums = np.zeros(1)
    for _ in range(int(total / residues.min()) + 1):
        sums = np.sort(np.append(sums[:, None] + residues, 0))
        sums = sums[(np.diff(sums, prepend=-1) > 1e-7) & (sums <= total + tolerance)]
        if len(sums) > _MOST_SUMS:
            break
    low, high = (np.searchsorted(sums[1:], total - sums + t) for t in (-tolerance, tolerance))
    prefixes = sums[(high > low) | (sums == 0)]
    if len(sums) > _MOST_SUMS or len(prefixes) > _MOST_SITES:
        raise InputError(f"a peptide of {total + WATER:.0f} Da is too large to be solved exactly")
    return prefixes
