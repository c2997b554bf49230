from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from spectraview.chem.masses import ISOTOPE_STEP
from spectraview.chem.proforma import parse_peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.inspection.alignment import align_peaks, align_spectra
from spectraview.engine.inspection.convolution import convolve, ladder
from spectraview.engine.inspection.shifts import explain_shift
from spectraview.errors import Cancelled, InputError
from spectraview.formats.runs import open_run
from spectraview.model.query import Query
from spectraview.model.spectrum import Precursor
from spectraview.peaks.query import query_for
from spectraview.progress import Progress
from tests.simulated import simulate, spectrum_of

PLAIN = parse_peptide("AVSDMLGTFEYK/2")


def asked(text, series="by"):
    spectrum = simulate(text, series)
    return Query(spectrum, Tolerance(20), spectrum.info.precursors)


@pytest.mark.parametrize(
    ("truth", "names"),
    [
        ("AVSDM[Oxidation]LGTFEYK/2", ["Oxidation"]),
        ("[Acetyl]-AVSDMLGTFEYK/2", ["Acetyl"]),
        ("AVSDMLGTWEYK/2", ["F→W"]),
        ("AVSDMLGTFEYKR/2", ["R after it"]),
        ("VSDMLGTFEYK/2", ["no A"]),
        ("AVS[Phospho]DMLGTFEY[Phospho]K/2", ["Phospho", "Phospho"]),
        ("AVSDM[Oxidation]LGT[Phospho]FEYK/2", ["Oxidation", "Phospho"]),
        ("AVSDML[+33.3333]GTFEYK/2", [""]),
        ("AVGDMLGTFEYK/2", ["S→G"]),
    ],
)
def test_the_first_proposal_is_the_changed_peptide(truth, names):
    best = explain_shift(asked(truth), PLAIN).proposals[0]
    assert (str(best.peptide), [shift.name for shift in best.shifts]) == (truth, names)


def test_two_unknown_shifts_that_cancel_are_found():
    best = explain_shift(asked("AVS[+33.3]DMLGTF[-33.3]EYK/2"), PLAIN).proposals[0]
    assert [(s.residue, round(s.mass, 3)) for s in best.shifts] == [(2, 33.3), (8, -33.3)]


def test_a_modification_that_is_not_there_is_taken_off():
    report = explain_shift(asked(str(PLAIN)), parse_peptide("AVSDM[Oxidation]LGTFEYK/2"))
    assert report.proposals[0].peptide == PLAIN
    assert report.difference == pytest.approx(-15.9949, abs=1e-3)
    assert report.proposals[0].shared == 22 > report.shared


def test_the_right_peptide_needs_no_shift():
    assert explain_shift(asked(str(PLAIN)), PLAIN).proposals == []


def test_missing_ions_widen_the_span_of_sites():
    truth = parse_peptide("AVSDML[+33.3]GTFEYK/2")
    prefixes = np.cumsum(truth.residue_masses())[[4, 5]]
    gone = np.r_[prefixes, truth.mass - prefixes] + 1.00728
    peaks = [(mz, 1) for mz in ladder(truth) if np.abs(gone - mz).min() > 0.01]
    query = Query(spectrum_of(peaks), Tolerance(20), (Precursor(truth.mz, 2),))
    assert explain_shift(query, PLAIN, shifts=1).proposals[0].shifts[0].span == (4, 6)


def test_a_precursor_on_the_second_isotope_is_seen_through():
    query = asked("AVSDM[Oxidation]LGTFEYK/2")
    heavy = Precursor(query.precursors[0].mz + ISOTOPE_STEP / 2, 2)
    best = explain_shift(replace(query, precursors=(heavy,)), PLAIN).proposals[0]
    assert (best.shifts[0].name, best.isotope) == ("Oxidation", 1)


def test_without_a_precursor_the_convolution_gives_the_mass():
    report = explain_shift(replace(asked("AVSDM[Oxidation]LGTFEYK/2"), precursors=()), PLAIN)
    assert str(report.proposals[0].peptide) == "AVSDM[Oxidation]LGTFEYK/2"
    assert "no precursor" in report.note


def test_many_shifts_are_bounded_and_say_so():
    report = explain_shift(asked("AVSDM[Oxidation]LGTFEYK/2"), PLAIN, shifts=50)
    assert report.note == "at most 4 shifts are tried"


def test_a_spectrum_without_peaks_gets_no_proposal():
    assert not explain_shift(
        Query(spectrum_of([]), Tolerance(20), (Precursor(700, 2),)), PLAIN
    ).proposals


def test_a_tolerance_as_wide_as_a_residue_is_refused():
    with pytest.raises(InputError, match="at most 2 Da"):
        explain_shift(replace(asked(str(PLAIN)), tolerance=Tolerance(100, "da")), PLAIN)


def test_a_protein_is_refused():
    with pytest.raises(InputError, match="2 to 60 residues"):
        explain_shift(asked(str(PLAIN)), parse_peptide("A" * 100))


def test_alignment_can_be_cancelled():
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        explain_shift(asked("AVSDMLGTWEYK/2"), PLAIN, progress=progress)


def test_oxidation_taken_off_real_labels_is_put_back(data):
    with open_run(data / "labelled/train/hcd_massivekb.mgf.gz") as run:
        chosen = [run[i.index] for i in run.infos if i.sequences[0].count("M[+15.99") == 1][:6]
    assert len(chosen) == 6
    for spectrum in chosen:
        text = spectrum.info.sequences[0]
        bare = parse_peptide(text.replace("M[+15.9949]", "M"))
        best = explain_shift(query_for(spectrum), bare, shifts=1).proposals[0]
        assert best.peptide.proforma(False).replace("Oxidation", "+15.9949") == str(
            parse_peptide(text)
        )


def similarity(first, second, k):
    """By the definition: try every set of order-preserving shifts."""
    offsets = {b - a for a in first for b in second} | {0}
    best = len(set(first) & set(second))
    for count in range(1, k + 1):
        for rows, moves in product(
            combinations(range(len(first)), count), product(offsets, repeat=count)
        ):
            moved = np.array(first)
            for row, move in zip(rows, moves, strict=True):
                moved[row:] = np.array(first[row:]) + move
            if (np.diff(moved, prepend=0) > 0).all():
                best = max(best, len(set(moved.tolist()) & set(second)))
    return best


@pytest.mark.parametrize("seed", range(8))
def test_k_similarity_equals_brute_force(seed):
    random = np.random.default_rng(seed)
    first, second = (np.sort(random.choice(np.arange(1, 40), 5, replace=False)) for _ in "ab")
    found = align_peaks(first * 1.0, second * 1.0, Tolerance(0.01, "da"), 2, Progress())
    expected = [similarity(first.tolist(), second.tolist(), k) for k in range(3)]
    assert [one.shared for one in found] == expected


def test_two_spectra_align_at_the_first_ion_that_moved():
    query = asked("AVSDM[Oxidation]LGTFEYK/2", "y")
    none, one = align_spectra(query, simulate(str(PLAIN), "y"))
    assert (none.shared, one.shared) == (7, 11)
    assert one.shifts[0].name.startswith("Oxidation")
    assert one.shifts[0][:2] == pytest.approx((parse_peptide("MLGTFEYK").mz, 15.9949), abs=1e-3)


def test_the_convolution_peaks_at_zero_and_at_the_modification():
    found = convolve(asked("AVSDM[Oxidation]LGTFEYK/2"), PLAIN)
    assert {(round(abs(s.shift), 3), s.pairs) for s in found.shifts[:2]} == {(0, 11), (15.995, 11)}
    assert found.shared == 11


def test_a_spectrum_s_own_convolution_shows_its_residues():
    assert convolve(asked("AVVVVVK/2", "y")).shifts[0] == pytest.approx((99.0684, 5), abs=1e-3)
