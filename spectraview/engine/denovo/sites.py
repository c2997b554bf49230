"""Where the backbone may have broken: prefix masses that peaks point to, and their evidence."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import PROTON, WATER
from spectraview.engine.denovo.alphabet import FIRST, LAST, RAREST, Tables, log_density
from spectraview.engine.denovo.arrays import Doubles, Flags, Ints, Singles
from spectraview.engine.denovo.peak_table import HEIGHT, TRAITS, PeakTable, find_peak
from spectraview.engine.denovo.target import IONS, MAIN_IONS, PREFIX, SUFFIX, Target
from spectraview.jit import bare_kernel, kernel

_MAIN_FEATURES = MAIN_IONS * (TRAITS + 2)
_ION_FEATURES = _MAIN_FEATURES + 2 * (IONS - MAIN_IONS)
SITE_FEATURES = _ION_FEATURES + 24
_A_ION = 10
_USUAL_END = np.log(0.15)


class Sites(NamedTuple):
    """In rising order, from the N-terminus to the C-terminus.

    A prefix ion gives a site's mass directly, and a suffix ion only with the precursor's error.
    So a site has a mass as seen from each side, and distances are taken within one side.
    """

    masses: Doubles  # [site, side]
    seen: Flags  # [site, side]: whether that mass was measured, not copied from the other side
    peaks: Ints  # [site, main ion]
    given: Ints  # its place among the sites that were asked for, the termini first; or -1

    def take(self, chosen: Ints) -> Sites:
        return Sites(*(column[chosen] for column in self))  # type: ignore[arg-type]


def find_sites(
    peaks: PeakTable, target: Target, tables: Tables, pins: Sequence[tuple[float, int]] = ()
) -> tuple[Sites, Singles]:
    """Every site with its features. `pins` are further sites, as prefix mass and side."""
    ends = target.total - tables.masses[tables.priors[LAST] > _USUAL_END]
    given = [(0.0, PREFIX), (target.total, SUFFIX), *pins]
    # An ion trap does not record y1, so the enzyme's own residues get a site regardless.
    given += [
        (end, SUFFIX)
        for end in ends.tolist()
        if all(abs(end - m) > 2 for m, _ in given) and end > 0
    ]
    masses, sides, widths = _seeds(peaks, target)
    masses = np.concatenate([[mass for mass, _ in given], masses])
    sides = np.concatenate([[side for _, side in given], sides])
    widths = np.concatenate([np.zeros(len(given)), widths])
    kept = np.flatnonzero(_distinct(masses, widths, target.total, tables.density, tables.step))
    kept = kept[np.argsort(masses[kept], kind="stable")]
    sites = Sites(
        np.repeat(masses[kept, None], 2, axis=1),
        sides[kept, None] == (PREFIX, SUFFIX),
        np.full((len(kept), MAIN_IONS), -1, np.int64),
        np.where(kept < len(given), kept, -1).astype(np.int64),
    )
    features = np.zeros((len(kept), SITE_FEATURES), np.float32)
    _describe_ions(peaks, target, sites, features)
    _describe_place(peaks, target, sites, tables, features[:, _ION_FEATURES:])
    return sites, features


def _seeds(peaks: PeakTable, target: Target) -> tuple[Doubles, Ints, Doubles]:
    """Each peak read as each likely ion, the most trusted first, with how near counts as same."""
    mz = peaks.mz[np.argsort(-peaks.traits[:-1, HEIGHT])]
    many = 2 if target.mixed else 1
    doubly = (0, 0) if target.charge < 2 else (0, 40) if target.charge == 2 else (70, 150)
    triply = 40 if target.charge > 3 else 0
    counts = {1: 400, 0: 400, 3: doubly[1], 2: doubly[0], 5: triply, 4: triply, _A_ION: 15}
    ions = np.repeat(list(counts), [min(count * many, len(mz)) for count in counts.values()])
    ranks = np.concatenate([np.arange(min(count * many, len(mz))) for count in counts.values()])
    order = np.argsort(ranks + 1000 * (ions > 1), kind="stable")
    side, charge, offset = target.ions[ions[order]].T
    mz = mz[ranks[order]]
    residues = (mz - PROTON) * charge - offset
    masses = np.where(side == SUFFIX, target.total - residues, residues)
    widths = np.minimum((mz * peaks.relative + peaks.absolute) * charge, 0.5 + peaks.absolute / 4)
    return masses, side.astype(np.int64), 0.8 * widths + target.slack / 3


@kernel
def _distinct(
    masses: Doubles, widths: Doubles, total: float, density: Singles, step: float
) -> Flags:
    """Which seeds residues can add up to, and no earlier seed stands for. Width 0 is kept."""
    kept = np.zeros(len(masses), np.bool_)
    newest = np.zeros(int(total) + 4, np.int64)  # 1 + the last seed kept in each dalton
    earlier = np.zeros(len(masses), np.int64)
    for seed in range(len(masses)):
        mass, width = masses[seed], widths[seed]
        fresh = width == 0 or (
            log_density(density, step, FIRST, 1, mass) > RAREST
            and log_density(density, step, LAST, 1, total - mass) > RAREST
        )
        if fresh and width > 0:
            for cell in range(int(mass), int(mass) + 3):
                other = newest[cell]
                while other and fresh:
                    fresh = abs(masses[other - 1] - mass) > width
                    other = earlier[other - 1]
        if fresh:
            kept[seed] = True
            earlier[seed] = newest[int(mass) + 1]
            newest[int(mass) + 1] = seed + 1
    return kept


@bare_kernel
def _describe_ions(peaks: PeakTable, target: Target, sites: Sites, features: Singles) -> None:
    mz, traits, starts, relative, absolute = peaks
    masses, seen, found, _ = sites
    ions = target.ions
    for site in range(1, len(masses) - 1):
        for ion in range(IONS):
            side, charge = int(ions[ion, 0]), ions[ion, 1]
            if charge > target.charge:
                continue
            residues = target.total - masses[site, side] if side else masses[site, side]
            expected = (residues + ions[ion, 2]) / charge + PROTON
            width = expected * relative + absolute
            if not seen[site, side]:
                width += target.slack / 2 / charge
            peak = find_peak(mz, traits, starts, expected, width)
            if peak < 0:
                continue
            error = (mz[peak] - expected) / width
            nearness = 1 / (1 + 25 * error * error)
            if ion >= MAIN_IONS:
                column = _MAIN_FEATURES + 2 * (ion - MAIN_IONS)
                features[site, column] = 2 * traits[peak, HEIGHT]
                features[site, column + 1] = nearness
                continue
            column = ion * (TRAITS + 2)
            for trait in range(TRAITS):
                features[site, column + trait] = traits[peak, trait]
            features[site, column + TRAITS] = nearness
            features[site, column + TRAITS + 1] = abs(error)
            found[site, ion] = peak
            if not seen[site, side] and (charge == 1 or width < 0.1):
                seen[site, side] = True
                masses[site, side] += (mz[peak] - expected) * (-charge if side else charge)


@bare_kernel
def _describe_place(
    peaks: PeakTable, target: Target, sites: Sites, tables: Tables, features: Singles
) -> None:
    count, density, step = len(peaks.mz) - 1, tables.density, tables.step
    lowest, highest = peaks.mz[0], peaks.mz[count - 1]
    precursor = (target.total + WATER) / target.charge + PROTON
    size, resolution = np.log(count / 150), np.log(500 * peaks.relative + peaks.absolute) / 2 + 1.5
    masses = sites.masses
    for site in range(len(masses)):
        for side in range(2):
            residues = target.total - masses[site, side] if side else masses[site, side]
            ion = residues + target.ions[side, 2] + PROTON
            chance = log_density(density, step, LAST if side else FIRST, 1, residues)
            features[site, side] = max(chance, RAREST) / 3 + 1
            features[site, 2 + side] = np.log(max(residues, 0.0) / 500 + 0.1)
            features[site, 4 + side] = max(1 - residues / 400, 0.0) * 2
            features[site, 6 + side] = min(max((lowest - ion) / 20 + 0.5, 0.0), 1.0)
            features[site, 8 + side] = min(max((ion - highest) / 100, 0.0), 1.0)
            features[site, 10 + side] = min(max((ion - precursor) / 200, -1.0), 1.0)
            features[site, 12 + side] = -38 < ion - precursor < 3
        features[site, 14] = 2 * masses[site, 0] / target.total - 1
        features[site, 15] = site == 0
        features[site, 16] = site == len(masses) - 1
        features[site, 17] = target.charge == 1
        features[site, 18] = target.charge > 2
        features[site, 19] = target.charge > 3
        features[site, 20] = target.total / 1000 - 1.5
        features[site, 21] = size
        features[site, 22] = resolution
        features[site, 23] = target.mixed
