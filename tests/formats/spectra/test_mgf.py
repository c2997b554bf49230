import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.errors import InputError
from spectraview.formats.runs import readable_spectra, run_from_text
from spectraview.model.spectrum import Precursor
from tests.spectrum_files import INTENSITY, MGF, MZ, peaks


def info_with(lines):
    return run_from_text(f"BEGIN IONS\n{lines}\n147.1128 10\nEND IONS").infos[0]


@pytest.mark.parametrize(
    "pepmass", ["464.7347 1000 2+", "464.7347\t1e3\t2", "464.7347,1000,2+", "464,7347 1000 +2"]
)
def test_a_charge_may_be_the_third_field_of_pepmass(pepmass):
    assert info_with(f"PEPMASS={pepmass}").precursors == (Precursor(464.7347, 2, 1000),)


def test_two_pepmass_lines_are_two_precursors():
    info = info_with("CHARGE=3+\nPEPMASS=464.7347 10 2+\nPEPMASS=465.1")
    assert info.precursors == (Precursor(464.7347, 2, 10), Precursor(465.1, 3))


def test_spectra_without_titles_are_named_by_position():
    run = run_from_text(MGF.replace("TITLE=a\n", "") * 2)
    assert [info.label for info in run.infos] == ["spectrum 1", "spectrum 2"]


@pytest.mark.parametrize("charge", ["", " ", "0", "0+", "unknown", "+"])
def test_a_blank_charge_is_unknown(charge):
    assert info_with(f"PEPMASS=464.7347\nCHARGE={charge}").precursor == Precursor(464.7347)


@pytest.mark.parametrize(
    ("text", "charge", "possible"),
    [
        ("2", 2, ()),
        ("+2", 2, ()),
        ("2.0", 2, ()),
        ("12", 12, ()),
        ("3-", -3, ()),
        ("2+ and 3+", None, (2, 3)),
        ("1,2,3", None, (1, 2, 3)),
    ],
)
def test_charge_notations(text, charge, possible):
    assert info_with(f"PEPMASS=500\nCHARGE={text}").precursor == Precursor(
        500, charge, None, possible
    )


@pytest.mark.parametrize("pepmass", ["", "0", "-1 0 1"])
def test_a_blank_or_zero_pepmass_is_no_precursor(pepmass):
    assert info_with(f"PEPMASS={pepmass}").precursors == ()


def test_a_charge_before_the_first_spectrum_is_the_default():
    run = run_from_text("CHARGE=4+\n" + MGF.replace("CHARGE=2+\n", "") + MGF)
    assert [info.precursor.charge for info in run.infos] == [4, 2]


@pytest.mark.parametrize(
    ("line", "scan"),
    [
        ("SCANS=17", 17),
        ("SCANS=17-19", 17),
        ("SCANS=F2:17", 17),
        ("TITLE=run.17.17.2", 17),
        ('TITLE=run.1.1.2 NativeID:"controllerType=0 controllerNumber=1 scan=17"', 17),
        ("TITLE=Cmpd 17, +MS2(464.7), 12.5 min", None),
    ],
)
def test_the_scan_number_comes_from_scans_or_the_title(line, scan):
    assert info_with(line).scan == scan


def test_titles_and_sequences_are_kept_as_written():
    info = info_with("TITLE=c1, +MS2(464.7) x=END IONS\nSEQ=AM[+15.99]K\nSEQ=PEPTIDEK")
    assert info.title == "c1, +MS2(464.7) x=END IONS"
    assert info.sequences == ("AM[+15.99]K", "PEPTIDEK")


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda text: text.lower(),
        lambda text: text.replace("\n", "\n\n"),
        lambda text: text.replace("\n", " \t\n  "),
        lambda text: text.replace("=", " = "),
        lambda text: text.replace(".", ","),
        lambda text: text.replace(".", ",").replace(" 10", ";10").replace(" 20", ";20"),
        lambda text: text.replace(" 10", ",10").replace(" 20", ", 20"),
        lambda text: text.replace(" 10", ' 1e1 1+ "y1"'),
        lambda text: text.replace(" 10\n", " 10\n# a comment\n"),
        lambda text: text.replace("CHARGE=2+\n", "").replace("END", "CHARGE=2+\nEND"),
        lambda text: text.replace("END IONS\n", "", 1),
        lambda text: text.replace("END IONS\n", "END IONS\n\ufeff", 1),
        lambda text: "Exported peak lists\n\n" + text,
    ],
)
def test_dialects_read_the_same(rewrite):
    run = run_from_text(rewrite(MGF * 2))
    assert (run.infos, run.problems) == (run_from_text(MGF * 2).infos, [])
    assert [peaks(spectrum) for spectrum in run] == [(MZ, INTENSITY)] * 2


@pytest.mark.parametrize(
    ("good", "bad", "place"),
    [
        ("227.1026 20", "227.1026 high", "spectrum 2, line 13"),
        ("147.1128 10", "oops 10", "spectrum 2, line 12"),
        ("=464.7347", "=heavy", "spectrum 2, line 8"),
        ("=2+", "=2x", "spectrum 2, line 8"),
    ],
)
def test_a_bad_spectrum_keeps_its_position_and_is_reported(good, bad, place):
    run = run_from_text(MGF + MGF.replace(good, bad) + MGF)
    assert [spectrum.info.index for spectrum in readable_spectra(run)] == [0, 2]
    assert [problem.place for problem in run.problems] == [place]


def test_a_block_without_its_first_line_is_reported():
    run = run_from_text(MGF + MGF.removeprefix("BEGIN IONS\n") + MGF)
    assert len(run) == 2
    assert [problem.place for problem in run.problems] == ["line 13"]


def test_a_file_with_no_whole_spectrum_is_refused():
    with pytest.raises(InputError, match="cut short"):
        run_from_text(MGF[:-9])


@given(st.lists(st.lists(st.tuples(st.floats(0, 1e5), st.floats(0, 1e12)), max_size=8), min_size=1))
def test_any_peaks_round_trip(spectra):
    blocks = ("".join(f"{mz!r} {height!r}\n" for mz, height in rows) for rows in spectra)
    run = run_from_text("".join(f"BEGIN IONS\n{block}END IONS\n" for block in blocks))
    assert [info.peak_count for info in run.infos] == list(map(len, spectra))
    assert [sorted(zip(*peaks(s), strict=True)) for s in run] == list(map(sorted, spectra))


def test_charges_may_follow_each_other_without_a_gap():
    run = run_from_text("BEGIN IONS\nPEPMASS=464.7\nCHARGE=2+3+\n147.1 1\nEND IONS")
    assert run.infos[0].precursor.possible_charges == (2, 3)


def test_a_precursor_that_a_data_frame_left_missing_costs_no_spectrum():
    run = run_from_text("BEGIN IONS\nPEPMASS=NaN\n147.1 1\nEND IONS")
    assert (run.infos[0].precursors, len(run[0])) == ((), 1)
