"""Hypothesis strategies that several test modules use."""

from hypothesis import strategies as st

from spectraview.chem.masses import STANDARD_RESIDUES
from spectraview.chem.modifications import COMMON, Modification
from spectraview.chem.peptide import Peptide

modifications = st.sampled_from(COMMON) | st.integers(-150_000, 3_000_000).map(
    lambda n: Modification(n / 10_000)
)


@st.composite
def peptides(draw):
    sequence = draw(st.text(STANDARD_RESIDUES, min_size=2, max_size=25))
    peptide = Peptide(sequence, charge=draw(st.integers(1, 4)))
    for site in draw(st.lists(st.integers(0, len(sequence) + 1), max_size=3)):
        peptide = peptide.with_mod(site, draw(modifications))
    return peptide
