"""The joint programme against brute force, on small simulated cases."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spectraview.chem.masses import PROTON, RESIDUE_MASS, WATER
from spectraview.chem.peptide import Peptide
from spectraview.engine.denovo.exact import most_explaining
from spectraview.errors import InputError
from tests.simulated import simulate, spectrum_of

LETTERS = "GASNQ"  # N weighs GG, and Q weighs GA
TOLERANCE = 0.3


def ions(sequence, mass):
    """Eq. 3.3, written out afresh."""
    found = []
    for cut in range(1, len(sequence)):
        b = sum(RESIDUE_MASS[letter] for letter in sequence[:cut]) + PROTON
        y = mass + 2 * PROTON - b
        found += [b, b - 17.026549, b - 18.010565, b + 17.026549, b - 27.994915]
        found += [y, y - 18.010565, y - 17.026549, y + 25.979265]
    return np.array(found)


def explained(spectrum, sequence, mass):
    return (np.abs(spectrum.mz[:, None] - ions(sequence, mass)) <= TOLERANCE).any(axis=1)


def every_sequence(left):
    if abs(left) <= TOLERANCE:
        yield ""
    elif left > 0:
        for letter in LETTERS:
            yield from (letter + rest for rest in every_sequence(left - RESIDUE_MASS[letter]))


peptides = st.text(LETTERS, min_size=2, max_size=5)


@settings(max_examples=40)
@given(peptides, peptides, st.integers(0, 2**32))
def test_without_pruning_the_pair_equals_brute_force(first, second, seed):
    rng = np.random.default_rng(seed)
    masses = [Peptide(sequence).mass + rng.uniform(-0.1, 0.1) for sequence in (first, second)]
    true = np.concatenate([ions(first, masses[0]), ions(second, masses[1])])
    mz = np.append(true[rng.random(len(true)) < 0.3], rng.integers(40, max(masses), 70) + 0.03)
    spectrum = spectrum_of(zip(mz, rng.uniform(1, 100, len(mz)), strict=True))
    firsts, seconds = (
        np.array([explained(spectrum, one, mass) for one in every_sequence(mass - WATER)])
        for mass in masses
    )
    best = max(((one | seconds) @ spectrum.intensity).max() for one in firsts)

    found = most_explaining(spectrum, masses, TOLERANCE, LETTERS)

    a, b = (explained(spectrum, *one) for one in zip(found.sequences, masses, strict=True))
    assert found.height == pytest.approx(best)
    assert spectrum.intensity[a | b].sum() == pytest.approx(best)


def test_a_shared_peak_counts_once():
    spectrum = spectrum_of([(RESIDUE_MASS["A"] + PROTON, 10)])
    masses = [Peptide("AS").mass, Peptide("AV").mass]
    assert most_explaining(spectrum, masses, 0.02, "ASV").height == pytest.approx(10)


@pytest.mark.parametrize("width", [None, 50])
def test_two_whole_ladders_are_explained_in_full(width):
    spectrum, masses = simulate("GASVK+SVAAK"), [Peptide("GASVK").mass, Peptide("SVAAK").mass]
    found = most_explaining(spectrum, masses, 0.01, "GASVK", width)
    assert found.height == pytest.approx(spectrum.intensity.sum())
    assert [Peptide(one).mass for one in found.sequences] == pytest.approx(masses)


def test_a_mass_that_no_peptide_has_gives_nothing():
    assert most_explaining(simulate("GAS"), [Peptide("GAS").mass, 100.5], 0.01, "GAS") is None


def test_a_large_peptide_is_refused():
    with pytest.raises(InputError, match="too large"):
        most_explaining(simulate("GAS"), [1500.7, 1501.7], 0.3)
