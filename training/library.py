"""Fit the weights that turn a library match's features into log odds.

    python -m training.library

Each labelled spectrum is compared with another recording of its peptide, and with the spectra of
other peptides of a similar m/z. Half of them are first mixed with a second spectrum, so that a
weak peptide is still recognised. The ion-trap set has few repeats: there a consensus spectrum is
thinned and given noise to stand for a single recording. Prints `comparison.WEIGHTS`.

Then it checks the decoys: where the library lacks the peptide, they should win half the time.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

import numpy as np

from spectraview.chem.tolerance import Tolerance
from spectraview.engine.library.comparison import Comparison
from spectraview.engine.library.templates import make_decoy, make_template
from spectraview.model.query import Query
from spectraview.model.spectrum import Precursor, Spectrum, SpectrumInfo
from spectraview.peaks.resolution import COARSE, FINE
from training.labelled import Labelled, held_out, read_labelled

Repeat = tuple[Labelled, Spectrum]  # a library spectrum, and a query of the same peptide
_RIVALS = 30
_ASIDE = 12.0  # m/z
_ISOLATED = 2.2  # m/z within which another labelled peptide may really be in the spectrum


def recorded_twice(limit: int = 14_000) -> list[Repeat]:
    groups = defaultdict(list)
    for one in islice(read_labelled("hcd_pxd*"), limit):
        groups[one.peptide].append(one)
    return [(group[0], group[1].spectrum) for group in groups.values() if len(group) > 1]


def perturbed(rng: np.random.Generator) -> list[Repeat]:
    return [(one, single_recording(one.spectrum, rng)) for one in read_labelled("cid_nist*")]


def single_recording(spectrum: Spectrum, rng: np.random.Generator) -> Spectrum:
    """Simulated: few ions counted, m/z off by 0.1, and noise where peptide fragments can lie."""
    ions = 10 ** rng.uniform(1.3, 2.8)
    share = spectrum.intensity * rng.lognormal(0, 0.4, len(spectrum))
    counts = rng.poisson(ions * share / share.sum()).astype(float)
    noise = np.round(rng.uniform(spectrum.mz[0], spectrum.mz[-1], 120)) * 1.0005
    mz = np.concatenate([spectrum.mz, noise]) + rng.normal(0, 0.1, len(spectrum) + len(noise))
    return _spectrum(mz, np.concatenate([counts, rng.exponential(0.7, len(noise))]))


def mixed(first: Spectrum, second: Spectrum, alpha: float) -> Spectrum:
    heights = first.intensity / first.intensity.sum(), second.intensity / second.intensity.sum()
    return _spectrum(
        np.concatenate([first.mz, second.mz]), np.concatenate([heights[0], alpha * heights[1]])
    )


def _spectrum(mz: np.ndarray, intensity: np.ndarray) -> Spectrum:
    order = np.argsort(mz)
    order = order[intensity[order] > 0]
    return Spectrum(SpectrumInfo(), mz[order], intensity[order])


def examples(
    repeats: list[Repeat], tolerance: Tolerance, rng: np.random.Generator
) -> Iterator[tuple[np.ndarray, bool]]:
    repeats = sorted(
        (r for r in repeats if not held_out(r[0].peptide)), key=lambda r: r[0].peptide.mz
    )
    templates = [make_template(one.spectrum, one.peptide) for one, _ in repeats]
    mzs = np.array([template.peptide.mz for template in templates])
    for n, (one, spectrum) in enumerate(repeats):
        # Peptides of the very same m/z are often really in the spectrum, so step aside.
        start = min(int(np.searchsorted(mzs, mzs[n] + _ASIDE)), len(mzs) - _RIVALS)
        near = [
            t for t in templates[start : start + _RIVALS] if abs(t.peptide.mz - mzs[n]) >= _ASIDE
        ]
        other, partner = repeats[rng.integers(len(repeats))]
        if n % 2:
            spectrum = mixed(spectrum, partner, 10 ** rng.uniform(-0.5, 0.7))
        present = (templates[n].family, other.peptide.sequence.replace("I", "L"))
        rivals = [t for t in near if not any(t.family in f or f in t.family for f in present)]
        query = Query(spectrum, tolerance, (Precursor(one.peptide.mz, one.peptide.charge),))
        for row, features in enumerate(Comparison(query, [templates[n], *rivals], True).features()):
            yield features, row == 0


def fit(features: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Logistic regression, with the constant moved to even prior odds."""
    table = np.column_stack([features, np.ones(len(right))])
    weights = np.zeros(table.shape[1])
    for _ in range(50):
        chance = 0.5 + 0.5 * np.tanh(table @ weights / 2)
        curvature = (table.T * (chance * (1 - chance))) @ table + 0.05 * np.eye(len(weights))
        weights += np.linalg.solve(curvature, table.T @ (right - chance) - 0.05 * weights)
    weights[-1] -= np.log(right.sum() / (~right).sum())
    return weights


def decoy_wins(spectra: list[Labelled], tolerance: Tolerance) -> np.ndarray:
    """Whether a decoy wins each real spectrum among absent peptides, from the best score down."""
    templates = {one.peptide: make_template(one.spectrum, one.peptide) for one in spectra}
    pairs = [(decoy, one) for one in templates.values() if (decoy := make_decoy(one))]
    mzs, charges = np.array([(one.peptide.mz, one.peptide.charge) for _, one in pairs]).T
    winners = []
    for _, spectrum, peptide in spectra:
        gaps = np.abs(mzs - peptide.mz)
        near = np.flatnonzero((gaps > _ISOLATED) & (gaps < _ASIDE) & (charges == peptide.charge))
        letters = peptide.sequence.replace("I", "L")
        words = [letters[at : at + 5] for at in range(len(letters) - 4)]
        nearest = (pairs[n] for n in near[np.argsort(gaps[near])][:_RIVALS])
        rivals = [t for pair in nearest for t in pair if not any(w in t.family for w in words)]
        if rivals:
            query = Query(spectrum, tolerance, (Precursor(peptide.mz, peptide.charge),))
            comparison = Comparison(query, rivals, True)
            scores = comparison.log_odds(comparison.features())
            winners.append((scores.max(), rivals[scores.argmax()].decoy))
    return np.array([decoy for _, decoy in sorted(winners, reverse=True)])


def main() -> None:
    rng = np.random.default_rng(1)
    for repeats, tolerance in ((perturbed(rng), COARSE), (recorded_twice(), FINE)):
        features, right = map(np.array, zip(*examples(repeats, tolerance, rng), strict=True))
        weights = fit(features, right)
        scores = features @ weights[:-1]
        found = (scores[right] > np.quantile(scores[~right], 0.999)).mean()
        print(f"{weights.round(2).tolist()}: {found:.1%} of {right.sum()} beat 99.9% of rivals")
    for pattern, tolerance in (("cid_*", COARSE), ("hcd_pxd*", FINE)):
        wins = decoy_wins(list(islice(read_labelled(pattern), 3000)), tolerance)
        best = wins[: len(wins) // 10]
        print(f"{pattern}: decoys win {wins.mean():.1%}, and {best.mean():.1%} of the best tenth")


if __name__ == "__main__":
    main()
