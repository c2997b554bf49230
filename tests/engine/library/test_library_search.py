"""On simulated spectra, unless a test takes `data`."""

from dataclasses import replace

import numpy as np
import pytest

from spectraview.chem.proforma import parse_peptide, parse_peptides
from spectraview.engine.library import spectrum as searching
from spectraview.engine.library.confidence import assign_confidence
from spectraview.engine.library.library import Library, open_library
from spectraview.engine.library.run import search_run
from spectraview.engine.library.spectrum import search_spectrum
from spectraview.engine.library.templates import distance, make_decoy, make_template, plain_ions
from spectraview.errors import Cancelled, InputError
from spectraview.formats.libraries import LibraryEntry, write_annotated_mgf, write_mzspeclib
from spectraview.formats.runs import open_run, run_from_text
from spectraview.model.query import Query
from spectraview.model.spectrum import Precursor, Spectrum
from spectraview.peaks.resolution import COARSE, FINE
from spectraview.progress import Progress
from tests.simulated import simulate

FIRST, SECOND, RIVAL = "GLILVGGYGTR/2", "GPPGVFEFEK/2", "YGLVLGGTIGR/2"


def entry(text, **fields):
    return LibraryEntry(simulate(text), parse_peptides(text), **fields)


def query(text, tolerance=FINE, **options):
    spectrum = simulate(text, **options)
    return Query(spectrum, tolerance, spectrum.info.precursors)


@pytest.fixture
def library():
    return Library([entry(FIRST, proteins=(("P1",),)), entry(FIRST), entry(SECOND), entry(RIVAL)])


@pytest.mark.parametrize("tolerance", [FINE, COARSE])
def test_the_right_peptide_comes_first_and_only_once(library, tolerance):
    best, *others = search_spectrum(query(FIRST, tolerance), library)
    assert (best.source, [str(p) for p in best.peptides]) == ("library", [FIRST])
    assert best.cosine > 0.9
    assert best.hits[0].error_ppm == pytest.approx(0, abs=0.01)
    assert FIRST not in [str(other.peptides[0]) for other in others]
    assert not any(hit.decoy for other in others for hit in other.hits)


@pytest.mark.parametrize("alpha", [0.2, 0.7])
def test_a_pair_is_found_with_its_mixture_coefficient(library, alpha):
    mixture = query(f"{FIRST}+{SECOND}", weights=(1, alpha))
    best = search_spectrum(mixture, library)[0]
    assert [str(peptide) for peptide in best.peptides] == [FIRST, SECOND]
    assert best.alpha == pytest.approx(alpha, rel=0.2)
    assert len(search_spectrum(mixture, library, single=True)[0].hits) == 1


def test_a_second_peptide_needs_no_precursor_of_its_own(library):
    mixture = query(f"{FIRST}+{SECOND}", precursors=(Precursor(parse_peptide(FIRST).mz, 2),))
    second = search_spectrum(mixture, library)[0].hits[1]
    assert (str(second.peptide), second.precursor_mz) == (SECOND, None)


def test_another_form_of_the_first_peptide_is_no_second():
    forms = "GLILVGN[Deamidated]YGTR/2", "GLLLVGNYGTR/2"
    best = search_spectrum(query("+".join(forms)), Library(map(entry, forms)))[0]
    assert len(best.hits) == 1


def test_a_peptide_that_the_library_lacks_gets_only_a_weak_candidate():
    (best,) = search_spectrum(query(SECOND), Library([entry(FIRST), entry(RIVAL)]), top=1)
    assert best.score < 0
    assert "Weak" in best.note


def test_an_ion_trap_library_serves_an_accurate_spectrum():
    exact = entry(FIRST)
    coarse = Spectrum(exact.spectrum.info, exact.spectrum.mz + 0.15, exact.spectrum.intensity)
    assert search_spectrum(query(FIRST), Library([replace(exact, spectrum=coarse)]))[0].cosine > 0.9


def test_a_spectrum_without_peaks_has_no_candidates(library):
    full = query(FIRST)
    empty = replace(full, spectrum=Spectrum(full.spectrum.info, np.empty(0), np.empty(0)))
    assert search_spectrum(empty, library) == []


def test_negative_ions_are_refused(library):
    with pytest.raises(InputError, match="negative"):
        search_spectrum(query(FIRST, negative=True), library)


@pytest.mark.parametrize(("tags", "kept"), [({"LLV"}, {FIRST}), (set(), {FIRST, RIVAL})])
def test_de_novo_tags_rule_out_the_peptides_that_lack_them(library, monkeypatch, tags, kept):
    monkeypatch.setattr(searching, "tags_of", lambda *_: tags)
    found = search_spectrum(query(FIRST), library, filter="denovo")
    assert {str(candidate.peptides[0]) for candidate in found} - {SECOND} == kept


def test_a_decoy_has_the_mass_and_heights_of_its_target_but_its_own_fragments():
    text = "[Acetyl]-GLM[Oxidation]LVPEYSTR/2"
    target = make_template(simulate(text), parse_peptide(text), ("P1",))
    decoy = make_decoy(target)
    assert decoy.peptide.mass == pytest.approx(target.peptide.mass)
    assert decoy.peptide.sequence != target.peptide.sequence
    assert str(decoy.peptide).startswith("[Acetyl]-")
    assert "M[Oxidation]" in str(decoy.peptide)
    assert np.array_equal(decoy.share, target.share)
    assert (distance(decoy.mz, plain_ions(decoy.peptide)) < 0.001).mean() > 0.8
    assert (distance(decoy.mz, target.mz) < 0.001).mean() < 0.4
    assert decoy.proteins == ("DECOY_P1",)
    assert make_decoy(target).peptide == decoy.peptide


@pytest.mark.parametrize(("error", "kept"), [(0.0, True), (0.2, False)])
def test_only_an_ion_trap_entry_loses_the_peaks_that_are_not_its_peptides(error, kept):
    peptide = parse_peptide("GLSDGEWQK/2")
    mz = np.sort([*(plain_ions(peptide) + error), 530.3])
    template = make_template(replace(simulate("AK/1"), mz=mz, intensity=mz * 0 + 1), peptide)
    assert (530.3 in template.mz) == kept
    assert len(template.mz) >= len(mz) - 2


def test_an_ion_trap_entry_made_by_electron_transfer_keeps_its_c_ions():
    peptide = parse_peptide("GLSDGEWQK/2")
    c_ions = np.cumsum(peptide.residue_masses())[:-1] + 18.034 + 0.2
    mz = np.sort([*c_ions, 147.3])
    template = make_template(replace(simulate("AK/1"), mz=mz, intensity=mz * 0 + 1), peptide)
    assert not template.accuracy.high_resolution
    assert len(template.mz) >= len(c_ions)


def test_a_peptide_with_no_other_order_has_no_decoy():
    assert make_decoy(make_template(simulate("AAAAK/2"), parse_peptide("AAAAK/2"))) is None


@pytest.mark.parametrize(("targets", "own"), [(1, True), (3, False)])
def test_a_librarys_own_decoys_serve_only_if_there_are_enough(targets, own):
    library = Library([entry(FIRST)] * targets + [entry(RIVAL, decoy=True)])
    templates = [t for n in range(len(library.entries)) for t in library.templates(n, decoys=True)]
    assert (RIVAL in [str(template.peptide) for template in templates]) == own
    assert sum(template.decoy for template in templates) == targets == len(library)


def test_the_entry_of_a_peptide_is_found_for_a_mirror_plot(library):
    assert library.entry_for(parse_peptide("GLLLVGGYGTR/3")).proforma == FIRST
    assert library.entry_for(parse_peptide("GLILVGGY[Phospho]GTR/2")) is None


@pytest.mark.parametrize("write", [write_mzspeclib, write_annotated_mgf])
def test_each_peptide_of_an_exported_pair_can_be_found_alone(tmp_path, write):
    write([entry(f"{FIRST}+{SECOND}")], tmp_path / "accepted")
    library = open_library([tmp_path / "accepted"])
    for text in (FIRST, SECOND):
        best = search_spectrum(query(text), library)[0]
        assert [str(peptide) for peptide in best.peptides] == [text]


def test_a_library_of_small_molecules_is_refused_with_the_cause(data):
    with pytest.raises(InputError, match="not a peptide"):
        open_library([data / "formats/libraries/MoNA-export-GC-MS-first10.msp"])


def test_a_run_says_which_spectra_it_skipped_and_can_be_cancelled(library):
    run = run_from_text("BEGIN IONS\n100 1\nEND IONS\n", "r.mgf")
    result = search_run(run, library)
    assert "1 of 1 spectra were not searched: no precursor" in result.notes[0]
    assert assign_confidence([result]).matches == []
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        search_run(run, library, progress=progress)


def test_real_spectra_of_absent_peptides_do_not_pass_among_those_of_present_ones(data, tmp_path):
    """The library holds the run's BSA spectra; the other peptides are of two other proteins."""
    library = open_library([data / "special/bsa_library.msp.gz"])
    absent = open_library([data / "labelled/train/cid_nist_b2mg_crp.mgf.gz"]).entries[::2]
    present = library.entries[::5]
    write_annotated_mgf([*present, *absent], tmp_path / "run.mgf")
    early = []
    with open_run(tmp_path / "run.mgf") as run:
        result = search_run(run, library, top=2, provisional=early.extend)
    matches = assign_confidence([result]).matches
    passing = [m for m in matches if not m.decoy and m.rank == 1 and m.q_value <= 0.01]
    right = [m for m in passing if m.index < len(present) and m.slot == 1]
    assert [f"{m.peptide}/{m.charge}" for m in right] == [entry.proforma for entry in present]
    assert len(passing) - len(right) <= 0.03 * len(passing)
    assert any(match.decoy for match in matches)
    assert all(match.q_value is None for match in matches if match.rank == 2)
    assert {m.index for m in right} <= {m.index for m in early}


def test_the_de_novo_filter_keeps_the_peptide_of_a_clean_spectrum(library):
    found = search_spectrum(query(FIRST), library, single=True, filter="denovo")
    assert str(found[0].peptides[0]) == FIRST
    assert SECOND not in [str(candidate.peptides[0]) for candidate in found]
