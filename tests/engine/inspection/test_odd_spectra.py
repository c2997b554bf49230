"""Whatever the spectrum, each method answers with peptides that can be written, or refuses."""

from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from spectraview.chem.proforma import parse_peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.classic import METHODS
from spectraview.engine.inspection import tables
from spectraview.engine.inspection.ruler import complements
from spectraview.engine.scores.opinions import SCORES, score_peptides
from spectraview.errors import InputError
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Precursor
from tests.simulated import spectrum_of

SETTINGS = EngineSettings()
MZ = st.floats(0.5, 400) | st.sampled_from([58.0287, 147.1128, 175.119, 72.0, 129.0])
SPECTRA = st.lists(st.tuples(MZ, st.floats(1e-3, 1e9)), max_size=12).map(spectrum_of)
QUERIES = st.builds(
    Query,
    SPECTRA,
    st.sampled_from([Tolerance(20), Tolerance(0.5, "da")]),
    st.lists(
        st.builds(Precursor, st.floats(0.5, 200), st.sampled_from([None, 1, 2])), max_size=1
    ).map(tuple),
)
PEPTIDES = st.sampled_from(["GK", "[Acetyl]-AM[Oxidation]R-[Amidated]", "X[+113.08]GK/1"]).map(
    parse_peptide
)


@given(QUERIES, PEPTIDES, SPECTRA)
def test_the_inspections_never_break(query, peptide, spectrum):
    for row in tables.shift_table(query, peptide, 3, SETTINGS).as_dicts():
        parse_peptide(row["peptide"])
    tables.shift_table(query, spectrum, 2, SETTINGS)
    for other in (peptide, spectrum, None):
        tables.convolution_table(query, other, SETTINGS)
    complements(query, 100.0)
    for name in SCORES:
        assert abs(score_peptides(name, query, [peptide])[0]) < float("inf")


@settings(max_examples=40)
@given(QUERIES, st.booleans())
def test_the_sequencers_never_break(query, average):
    for method in METHODS.values():
        with suppress(InputError):
            found = method(query, SETTINGS, average=average)
            assert [one.score for one in found] == sorted(
                (one.score for one in found), reverse=True
            )
