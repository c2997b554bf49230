import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.review.filters import Filter
from spectraview.review.records import Judgement, as_entry
from spectraview.review.table import SORT_KEYS, Table
from tests.review.making import match

MATCHES = [
    match("PEPTIDEK", 0, score=9.0, q_value=0.001, proteins=("sp|P02769|ALBU_BOVIN",)),
    match("AM[Oxidation]S[Phospho]LK", 1, score=7.0, q_value=0.01, proteins=("X", "ENO1")),
    match("AM[+15.995]K", 2, score=3.0, q_value=0.2),
    match("[Formula:[13C2]H2]-GGK", None),
    match("KEDITPEP", 3, score=2.0, decoy=True),
    match("PEPTLDEK", 0, score=8.0, rank=2),
]


def table_of(matches, judgements=None):
    entries = [as_entry(one, id, 1, "", 1, one.file) for id, one in enumerate(matches, 1)]
    return Table(entries, judgements or {})


def ids(listing):
    return [entry.id for entry in listing]


@pytest.mark.parametrize(
    ("wanted", "listed"),
    [
        ({}, [1, 2, 3, 4]),
        ({"lower_ranks": True}, [1, 6, 2, 3, 4]),
        ({"decoys": True}, [1, 2, 3, 5, 4]),
        ({"min_score": 7}, [1, 2]),
        ({"max_q_value": 0.01}, [1, 2]),
        ({"protein": " albu "}, [1]),
        ({"protein": "eno1"}, [2]),
        ({"sequence": "msi"}, [2]),
        ({"sequence": "oxid"}, []),
        ({"sequence": "H"}, []),
        ({"modification": "oxid"}, [2, 3]),
        ({"modification": "UNIMOD:21"}, [2]),
        ({"modification": "80"}, [2]),
        ({"modification": "+15,99"}, [2, 3]),
        ({"modification": "15.98"}, []),
        ({"modification": "none"}, [1]),
        ({"modification": "any"}, [2, 3, 4]),
        ({"modification": "[("}, []),
        ({"linked": False}, [4]),
        ({"run": 1, "min_score": 5, "sequence": "AM"}, [2]),
        ({"source": 2}, []),
    ],
)
def test_filters(wanted, listed):
    assert ids(table_of(MATCHES).select(Filter(**wanted))) == listed


def test_judged_decoys_and_lower_ranks_are_never_hidden():
    table = table_of(MATCHES, {5: Judgement("rejected"), 6: Judgement("accepted")})
    assert ids(table.select(Filter(verdicts=("accepted", "rejected")))) == [6, 5]


def test_corrections_are_searched_too():
    table = table_of(MATCHES, {1: Judgement(correction="WWT[Phospho]K/2")})
    assert ids(table.select(Filter(sequence="WW", modification="phospho"))) == [1]


def test_a_listing_keeps_its_rows_while_its_counts_follow():
    table = table_of(MATCHES, {2: Judgement("unsure")})
    listing = table.select(Filter(verdicts=("",)))
    table.mark({3: Judgement("accepted")})
    assert ids(listing) == [1, 3, 4]
    assert listing.counts() == {"": 2, "accepted": 1, "rejected": 0, "unsure": 1}
    assert [listing.next_undecided(place) for place in range(3)] == [2, 2, 0]
    assert (listing.find(4), listing.find(2), listing.find(99)) == (2, None, None)


@pytest.mark.parametrize("key", SORT_KEYS)
def test_every_key_sorts_also_an_empty_table(key):
    assert sorted(ids(table_of(MATCHES).select(Filter(), key, True))) == [1, 2, 3, 4]
    assert ids(table_of([]).select(Filter(sequence="A", modification="any"), key)) == []


@given(st.lists(st.tuples(st.none() | st.floats(-9, 9), st.text("ACD", max_size=3))), st.booleans())
def test_sorting_is_stable_with_unknown_values_last(values, descending):
    table = table_of([match(text, n, score=score) for n, (score, text) in enumerate(values)])
    for key in ("score", "peptide"):
        known = [e for e in table.entries if getattr(e, key) not in (None, "")]
        expected = sorted(known, key=lambda e: getattr(e, key), reverse=descending)
        expected += [e for e in table.entries if e not in known]
        assert list(table.select(Filter(), key, descending)) == expected
