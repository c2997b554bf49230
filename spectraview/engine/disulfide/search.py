"""Search spectra for two peptides linked by a disulfide bond."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.fragments import broken_disulfide_ions
from spectraview.chem.masses import ISOTOPE_STEP, ppm, to_mass
from spectraview.chem.modifications import find_modification
from spectraview.chem.proforma import link_chains
from spectraview.engine.disulfide.chains import Chain, Chains
from spectraview.engine.scores.peak_odds import PeakOdds
from spectraview.engine.search.fdr import q_values
from spectraview.errors import InputError
from spectraview.model.candidate import Candidate, Hit
from spectraview.model.match import Match, as_matches
from spectraview.model.query import Query
from spectraview.model.run import Run
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Floats
from spectraview.peaks.query import prepare
from spectraview.progress import Progress

Pairs = NDArray[np.intp]
SOURCE = "disulfide"
_BOND = find_modification("Xlink:Disulfide")
_USUAL_CHARGES = (2, 3, 4)
_COARSE_PRECURSOR = 1.5  # Da, for data from an ion trap alone
_MOST_PAIRS = 300  # that are scored in full, for one precursor and charge
_MOST_FITTING = 2_000_000
_CHAINS_AT_ONCE = 2000
_CLEAVAGE_CHANCE = 0.15
# Each backbone bond expects ions. Without this, any second chain would beat a chain's own like.
_BOND_COST = 1.0


class _Ion(NamedTuple):
    mz: float
    charge: int


def search_spectrum(
    query: Query,
    chains: Chains,
    settings: EngineSettings,
    *,
    top: int = 5,
    progress: Progress | None = None,
) -> list[Candidate]:
    """Best first, decoys included. A candidate's two hits are its chains, the heavier first."""
    progress = progress or Progress()
    ions = [
        _Ion(one.mz, charge)
        for one in query.precursors
        for charge in ((one.charge,) if one.charge else one.possible_charges or _USUAL_CHARGES)
        if charge > 0 and len(query.spectrum)
    ]
    found = [
        one
        for ion in ions
        for one in _search_ion(query, chains, ion, _windows(ion, settings), progress)
    ]
    if not found and not query.tolerance.high_resolution:
        note = f"nothing fits the precursor tolerance, so it was widened to {_COARSE_PRECURSOR} Da"
        found = [
            replace(one, note="; ".join(filter(None, (one.note, note))))
            for ion in ions
            for one in _search_ion(
                query, chains, ion, [(to_mass(*ion), _COARSE_PRECURSOR)], progress
            )
        ]
    return sorted(found, key=lambda one: (-one.score, one.hits[0].decoy))[:top]


def search_run(
    run: Run,
    chains: Chains,
    settings: EngineSettings,
    *,
    top: int = 1,
    progress: Progress | None = None,
) -> list[Match]:
    """Rows without q-values. A spectrum that cannot be read is added to `run.problems`."""
    progress, rows = progress or Progress(), []
    for info in run.infos:
        progress.update(info.index / len(run), f"Searching {run.name} for linked pairs")
        if info.ms_level < 2 or info.negative:
            continue
        try:
            query = prepare(run, info.index, settings)
        except InputError as error:
            if str(error) not in map(str, run.problems):
                run.problems.append(error)
            continue
        found = search_spectrum(query, chains, settings, top=top, progress=progress)
        rows += as_matches(run.name, info, found)
    return rows


def with_q_values(rows: Sequence[Match]) -> list[Match]:
    """For the best pair of each spectrum. A pair is a decoy if either chain is."""
    best = [n for n, row in enumerate(rows) if row.rank == 1]
    scores, decoy = np.array([rows[n].score for n in best]), np.array([rows[n].decoy for n in best])
    q = dict(zip(best, q_values(scores, decoy).tolist(), strict=True)) if best else {}
    return [replace(row, q_value=q.get(n)) for n, row in enumerate(rows)]


def _windows(ion: _Ion, settings: EngineSettings) -> list[tuple[float, float]]:
    mass = to_mass(*ion)
    width = settings.precursor_tolerance.width(mass)
    return [(mass - isotope * ISOTOPE_STEP, width) for isotope in settings.isotope_errors]


def _search_ion(
    query: Query,
    chains: Chains,
    ion: _Ion,
    windows: Iterable[tuple[float, float]],
    progress: Progress,
) -> Iterator[Candidate]:
    odds = PeakOdds(query, to_mass(*ion), ion.charge)
    seen: set[tuple[int, int]] = set()
    for mass, width in windows:
        pairs = _fitting(chains.masses, mass - _BOND.mass, width)
        note = ""
        if len(pairs) > _MOST_PAIRS:
            note = f"the {_MOST_PAIRS} likeliest of {len(pairs):,} pairs were scored in full"
            pairs = _likeliest(pairs, chains, odds, progress)
        for heavy, light in pairs.tolist():
            progress.check()
            if (heavy, light) not in seen:
                seen.add((heavy, light))
                yield _candidate(chains.all[heavy], chains.all[light], ion, mass, odds, note)


def _fitting(masses: Floats, total: float, width: float) -> Pairs:
    """The heavier and the lighter chain of each pair that adds up. A chain may pair with itself."""
    heavy = np.arange(len(masses))
    first = np.searchsorted(masses, total - masses - width)
    end = np.minimum(np.searchsorted(masses, total - masses + width, side="right"), heavy + 1)
    counts = np.maximum(end - first, 0)
    if counts.sum() > _MOST_FITTING:
        raise InputError(f"over {_MOST_FITTING:,} pairs fit: narrow the precursor tolerance")
    light = np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)
    return np.column_stack([np.repeat(heavy, counts), light])


def _likeliest(pairs: Pairs, chains: Chains, odds: PeakOdds, progress: Progress) -> Pairs:
    """A chain's ions depend on its partner's mass alone, so each chain is scored only once."""
    own, where = np.unique(pairs, return_index=True)
    totals = chains.masses[pairs[where // 2]].sum(axis=1) + _BOND.mass
    worth = np.zeros(len(chains.all))
    for start in range(0, len(own), _CHAINS_AT_ONCE):
        progress.check()
        batch, total = own[start : start + _CHAINS_AT_ONCE], totals[start : start + _CHAINS_AT_ONCE]
        prefixes = []
        for n, mass in zip(batch, total, strict=True):
            prefixes.append(np.cumsum(chains.all[n].peptide.residue_masses()[:-1]))
            prefixes[-1][chains.all[n].site - 1 :] += mass - chains.masses[n]
        sizes = list(map(len, prefixes))
        gains = odds.at_sites(np.concatenate(prefixes), np.repeat(total, sizes))
        worth += np.bincount(np.repeat(batch, sizes), gains, len(worth))
    return pairs[np.argsort(-worth[pairs].sum(axis=1), kind="stable")[:_MOST_PAIRS]]


def _candidate(
    heavy: Chain, light: Chain, ion: _Ion, mass: float, odds: PeakOdds, note: str
) -> Candidate:
    """`mass` is the precursor's, taken back to its lightest isotope."""
    linked = link_chains(heavy.peptide, heavy.site, light.peptide, light.site, _BOND)
    pair = [chain.with_charge(ion.charge) for chain in linked]
    freed = np.array([one.mz for chain in pair for one in broken_disulfide_ions(chain)])
    score = odds.score(pair, (freed, _CLEAVAGE_CHANCE))
    score -= _BOND_COST * sum(len(one.peptide) - 1 for one in {heavy, light})
    error = ppm(mass, pair[0].mass)
    proteins = tuple(dict.fromkeys(name for one in (heavy, light) for name, _ in one.places))
    decoy = heavy.decoy or light.decoy
    hits = tuple(Hit(chain, score, ion.mz, error, proteins, decoy) for chain in pair)
    bond = "–".join("{} Cys{}".format(*one.places[0]) for one in (heavy, light))
    return Candidate(hits, SOURCE, score, note="; ".join(filter(None, (bond, note))))
