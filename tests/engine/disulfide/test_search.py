import numpy as np
import pytest

from spectraview.annotation.matching import annotate
from spectraview.chem.fragments import broken_disulfide_ions
from spectraview.chem.proforma import format_peptides, parse_peptide, parse_peptides
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.disulfide import search
from spectraview.engine.disulfide.chains import Chains
from spectraview.engine.search.proteins import Proteins
from spectraview.errors import Cancelled, InputError
from spectraview.formats.fasta import Protein, read_fasta
from spectraview.formats.runs import open_run
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.progress import Progress
from tests.linked_proteins import FASTA
from tests.simulated import simulate

SETTINGS = EngineSettings()


@pytest.fixture(scope="module")
def chains(tmp_path_factory):
    path = tmp_path_factory.mktemp("linked") / "proteins.fasta"
    path.write_text(FASTA)
    return Chains.of(Proteins.of(read_fasta(path).proteins), SETTINGS)


def asked(text):
    spectrum = simulate(text)
    return Query(spectrum, Tolerance(20), spectrum.info.precursors[:1])


def sequences(text):
    return {chain.sequence for chain in parse_peptides(text)}


def test_a_broken_bond_leaves_four_forms_of_each_chain():
    _, second = parse_peptides("C[Disulfide#XL1]ELAAAMK//GC[#XL1]R/2")
    shifts = [ion.mz - parse_peptide("GCR").mz for ion in broken_disulfide_ions(second)]
    assert shifts == pytest.approx([0, -2.01565, 31.97207, -33.98772], abs=1e-4)
    assert not list(broken_disulfide_ions(parse_peptides("K[+138.068#XL1]A//GK[#XL1]R/2")[0]))


def test_both_chains_of_a_real_pair_have_fragments_that_carry_the_partner(data):
    with open_run(data / "special/disulfide.mgf") as run:
        spectrum = run[2]
    found = annotate(spectrum, parse_peptides(spectrum.info.sequences[0]))
    for slot, bare in enumerate(("CELAAAMK", "GCRL"), 1):
        plain = [one.fragment for one in found.explanations(slot) if one.fragment.is_plain]
        assert max(ion.mz for ion in plain) > parse_peptide(bare).mz
    assert any("partner" in one.fragment.name for one in found.explanations())


def test_the_linked_cysteine_is_told_from_the_alkylated_one(chains):
    text = "NLC[Carbamidomethyl]NIPC[Xlink:Disulfide#XL1]SALLSSDITASVNC[Carbamidomethyl]AK"
    text += "//WWC[#XL1]NDGR/4"
    best = search.search_spectrum(asked(text), chains, SETTINGS)[0]
    assert format_peptides(best.peptides) == text
    assert best.note == "LYSC_CHICK Cys80–LYSC_CHICK Cys64"


def test_a_chain_may_be_linked_to_its_like(chains):
    text = "WWC[Xlink:Disulfide#XL1]NDGR//WWC[#XL1]NDGR/2"
    assert (
        format_peptides(search.search_spectrum(asked(text), chains, SETTINGS)[0].peptides) == text
    )


def test_too_many_pairs_are_thinned_without_losing_the_right_one(chains, monkeypatch):
    monkeypatch.setattr(search, "_MOST_PAIRS", 3)
    text = "GYSLGNWVC[Xlink:Disulfide#XL1]AAK//WWC[#XL1]NDGR/3"
    settings = EngineSettings(precursor_tolerance=Tolerance(3, "da"))
    best = search.search_spectrum(asked(text), chains, settings)[0]
    assert format_peptides(best.peptides) == text
    assert "the 3 likeliest of" in best.note


def test_the_fitting_pairs_are_those_of_brute_force():
    masses = np.sort(np.random.default_rng(0).uniform(200, 900, 60))
    expected = [
        [a, b] for a in range(60) for b in range(a + 1) if abs(masses[a] + masses[b] - 1100) <= 9
    ]
    assert search._fitting(masses, 1100, 9).tolist() == expected


def test_each_real_spectrum_has_its_pair_as_the_best_target(chains, data):
    with open_run(data / "special/disulfide.mgf") as run:
        rows = search.with_q_values(search.search_run(run, chains, SETTINGS, top=3))
        for info in run.infos:
            best = next(row for row in rows if row.index == info.index and not row.decoy)
            assert sequences(best.peptide) == sequences(info.sequences[0])
    assert [row.q_value is not None for row in rows] == [row.rank == 1 for row in rows]


def test_a_proteome_is_refused():
    with pytest.raises(InputError, match="up to 100,000 residues"):
        Chains.of(Proteins.of([Protein("big", "", "ACK" * 40_000)]), SETTINGS)


def test_the_search_can_be_cancelled(chains):
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        search.search_spectrum(
            asked("WWC[Disulfide#XL1]NDGR//C[#XL1]K/2"), chains, SETTINGS, progress=progress
        )
