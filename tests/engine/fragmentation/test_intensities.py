import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.chem.proforma import parse_peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.fragmentation.context import FEATURES, VALUES, bond_context, pack
from spectraview.engine.fragmentation.intensities import (
    load_model,
    model_for,
    predict_rows,
    predict_spectrum,
)
from spectraview.engine.scores.mixture import fit_mixture
from tests.strategies import peptides
from training.labelled import held_out, read_labelled


@given(st.lists(peptides(), min_size=1, max_size=4))
def test_a_batch_predicts_what_each_peptide_does_alone(batch):
    model = load_model("hcd")
    alone = [predict_rows(*pack([peptide]), model) for peptide in batch]
    assert np.array_equal(predict_rows(*pack(batch), model), np.concatenate(alone))
    assert [rows.sum() for rows in alone] == pytest.approx([1] * len(batch), abs=1e-4)


@given(peptides(), st.integers(1, 9))
def test_each_feature_stays_in_its_part_of_the_table(peptide, charge):
    rows = bond_context(*pack([peptide.with_charge(charge)]))[:-1]
    assert (rows // VALUES == np.arange(FEATURES)).all()


@pytest.mark.parametrize("name", ["hcd", "cid"])
def test_the_bond_before_proline_breaks_most(name):
    fragments, intensities = predict_spectrum(parse_peptide("AGSELVPEDTAK/2"), load_model(name))
    assert fragments[intensities.argmax()].name == "y6"


def test_etd_gets_c_and_z_ions():
    fragments, _ = predict_spectrum(parse_peptide("PEPTIDEK/3"), model_for(Tolerance(20), "ETD"))
    assert {fragment.kind for fragment in fragments} == {"c", "z•"}


def test_predictions_beat_flat_spectra_on_peptides_that_were_not_trained_on(data, monkeypatch):
    unseen = [item for item in read_labelled("hcd_massivekb*") if held_out(item.peptide)]

    def cosine():
        return np.mean([fit_mixture(i.spectrum, [i.peptide], Tolerance(20)).cosine for i in unseen])

    learned = cosine()
    flat = load_model("hcd")._replace(flat_series=("b", "y"))
    monkeypatch.setattr("spectraview.engine.scores.mixture.model_for", lambda *_: flat)
    assert learned > cosine() + 0.1
