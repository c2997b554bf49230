import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.annotation.matching import annotate
from spectraview.figure.content import Figure, Mirror, View, label_key
from spectraview.figure.fonts import typesetter
from spectraview.figure.layout import Composer, opening_view, whole_view
from spectraview.figure.shapes import Lines, Marks
from spectraview.figure.style import Colours, Style
from spectraview.model.spectrum import Spectrum, SpectrumInfo
from tests.figure.drawing import (
    PAIR,
    SINGLE_COLUMN,
    collisions,
    figure,
    labels,
    lay_out,
    off_the_page,
    stick_colour,
    texts,
    words,
)

BLUE, RED, GREEN = "#0072B2", "#D55E00", "#009E73"
Y1, B2, Y3, OTHER_Y3 = 147.1128, 227.1026, 391.1823, 389.2395


def test_the_layout_needs_no_qt():
    code = "import sys, spectraview.figure.layout; sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_one_peptide_has_a_colour_for_each_series():
    one = figure(series="abxy")
    layout = lay_out(one)
    third = [
        f for f in one.annotation.fragments[0] if f.is_plain and (f.number, f.charge) == (3, 1)
    ]
    colours = {stick_colour(layout, fragment.mz) for fragment in third}
    assert len(colours - {None, Colours().unmatched}) == 4


def test_a_pair_is_blue_and_red_and_shared_peaks_are_green_with_both_labels():
    layout = lay_out(figure(PAIR))
    assert [stick_colour(layout, mz) for mz in (Y3, OTHER_Y3, Y1)] == [BLUE, RED, GREEN]
    assert stick_colour(layout, B2) not in (BLUE, RED, GREEN, None)  # a shade of blue
    assert "y1 y1" in labels(layout)


def test_a_pair_coloured_by_series_is_kept_apart_by_markers():
    layout = lay_out(figure(PAIR), colour_by_series=True)
    assert stick_colour(layout, Y3) == stick_colour(layout, OTHER_Y3)

    def symbols(mz):
        x = layout.panels[0].mz.place(mz)
        marks = [shape for shape in layout.plots if isinstance(shape, Marks)]
        return {m.symbol for m in marks if any(abs(at - x) < 0.01 for at, _ in m.points)}

    assert (symbols(Y3), symbols(OTHER_Y3)) == ({"circle"}, {"triangle"})


def test_an_unexplained_peak_is_grey_and_named_by_its_mz():
    layout = lay_out(figure(peaks=[(Y1, 10), (500.25, 8)]))
    assert stick_colour(layout, 500.25) == Colours().unmatched
    assert set(labels(layout)) == {"y1", "500.250"}


@pytest.mark.parametrize(
    ("style", "expected"),
    [
        ({}, {"y3−H2O", "y32+−H2O", "y1"}),
        ({"label_charge": False}, {"y3−H2O", "y1"}),
        ({"label_losses": False}, {"y1"}),
        ({"label_losses": False, "label_isotopes": True}, {"y1", "y1+i"}),
        ({"label_losses": False, "label_mz": True, "label_error": True}, {"y1 147.1128 +0.0 ppm"}),
        ({"label_losses": False, "label_mz": True, "label_ion": False}, {"147.1128"}),
    ],
)
def test_labels_say_what_the_style_asks_for(style, expected):
    peaks = [(147.112804, 10), (148.1161, 3), (187.0895, 10), (373.1718, 10)]
    assert set(labels(lay_out(figure("PEPTIDEK/3", peaks), **style))) == expected


def test_radical_z_ions_reporters_and_diagnostic_ions_are_named():
    etd = figure(peaks=[(260.1367, 5)], info={"activation": "ETD"})
    assert set(labels(lay_out(etd))) == {"z2•"}
    tmt = figure("[TMT6plex]-PEPTIDEK/2", [(127.1248, 5), (127.1311, 4)])
    assert set(labels(lay_out(tmt))) == {"127N", "127C"}
    assert set(labels(lay_out(figure("PEK[Acetyl]R/2", [(126.0913, 5)])))) == {"IK*−NH3"}


@pytest.mark.parametrize("proforma", ["SPAM[Oxidation]/2", "SPAM[+15.995]/2"])
def test_a_modifications_loss_is_labelled_by_name_or_mass(proforma):
    assert set(labels(lay_out(figure(proforma, [(173.0921, 5)])))) == {"y2−CH4OS"}


def test_peaks_can_carry_free_text():
    layout = lay_out(figure("", [(927.49, 5), (1163.63, 9)], peak_labels={1: "66–75 <b>"}))
    assert labels(layout)["66–75 <b>"].peak == 1


def test_the_intensity_axis_follows_the_visible_range():
    one = figure(peaks=[(Y1, 1000), (B2, 10)])
    assert lay_out(one).panels[0].intensity.high == pytest.approx(1000)
    zoomed = lay_out(one, View(200, 300))
    assert zoomed.panels[0].intensity.high == pytest.approx(10)
    assert "1.0" in words(zoomed.plots)  # still in percent of the base peak


def test_ticks_are_round_and_mz_is_italic():
    layout = lay_out(figure(), View(412.37, 413.81))
    assert {"412.4", "413.0", "413.8"} <= set(words(layout.plots))
    (name,) = (text for text in texts(layout.plots) if text.phrase.plain == "m/z")
    assert name.phrase.spans[0][1].face == "italic"


def test_the_error_panel_shares_the_mz_axis_and_shows_the_sign():
    layout = lay_out(figure(peaks=[(Y1 * (1 + 10e-6), 5), (B2 * (1 - 10e-6), 5)]))
    high, low = layout.dots
    assert high.point[0] == layout.panels[0].tip(0)[0]
    assert layout.panels[0].area.bottom < high.point[1] < low.point[1]
    assert lay_out(figure(), show_errors=False).dots == []


def test_each_half_of_a_mirror_plot_has_its_own_peaks_whichever_is_chosen():
    upper = figure()
    for proforma, y1 in (("AAGGR/2", 175.11895), ("VVLLH/2", 156.07675)):
        layout = lay_out(replace(upper, mirror=Mirror(figure(proforma).annotation, "Other", 0.25)))
        for half, mz in enumerate((Y1, y1)):
            label, panel = labels(layout, half)["y1"], layout.panels[half]
            assert panel.annotation.spectrum.mz[label.peak] == pytest.approx(mz, abs=1e-4)
            assert (label.rect.top > layout.panels[0].area.bottom) == bool(half)
        assert {"Other", "spectral angle 0.25"} <= set(words(layout.plots))
        assert len(layout.mirror_ticks) == 8
        assert not collisions(layout)


def test_a_label_stays_where_it_was_put_in_its_colour():
    edits = {label_key(B2): {"dx": 40, "dy": 60, "colour": "#123456"}}
    for view in (None, View(150, 400)):
        layout = lay_out(figure(edits=edits), view)
        label = labels(layout)["b2"]
        assert label.offset == pytest.approx((40, 60))
        assert label.leader
        assert [t.phrase.plain for t in texts(layout.plots) if t.colour == "#123456"] == ["b2"]
        assert not collisions(layout)


def test_a_label_can_be_hidden():
    assert "b2" not in labels(lay_out(figure(edits={label_key(B2): {"hidden": True}})))


@pytest.mark.parametrize(
    "edit", [None, "x", {"dx": "a", "dy": 1}, {"dx": float("nan"), "dy": 1}, {"colour": "<red>"}]
)
def test_a_damaged_edit_is_ignored(edit):
    assert lay_out(figure(edits={label_key(B2): edit})).plots == lay_out(figure()).plots


def test_a_faint_stray_peak_does_not_squeeze_the_spectrum():
    one = figure(peaks=[(Y1, 1000), (Y3, 500), (3000, 1)])
    assert opening_view(one).high < 500
    assert whole_view(one).high > 3000
    assert opening_view(figure(peaks=[(Y1, 1000), (Y3, 500), (3000, 50)])).high > 3000


def test_a_long_profile_is_decimated_without_losing_its_spike():
    mz, height = np.linspace(300, 1500, 200_000), np.ones(200_000)
    height[123_456] = 500
    raw = Spectrum(SpectrumInfo(ms_level=1, profile=True), mz, height)
    one = Figure(annotate(raw, ()), raw=raw)
    for view, curved in ((View(300, 1500), False), (View(1040, 1041), True)):
        layout = lay_out(one, view)
        trace = next(shape for shape in layout.plots if isinstance(shape, Lines))
        assert len(trace.segments) < layout.width
        assert trace.slanted == curved
        top = min(segment[3] for segment in trace.segments)
        assert top == pytest.approx(layout.panels[0].intensity.place(500.0))


def test_an_empty_spectrum_says_so():
    assert "This spectrum has no peaks" in words(lay_out(figure(peaks=[])).plots)


def test_an_empty_mirror_gives_only_its_own_reason():
    mirror = Mirror(figure("", peaks=[]).annotation, "No spectral library is open")
    said = words(lay_out(figure(mirror=mirror)).plots)
    assert mirror.caption in said
    assert "This spectrum has no peaks" not in said


def test_the_line_of_facts_keeps_alpha_and_cosine_when_it_must_be_short(scan_193):
    wide, narrow = (words(lay_out(scan_193, **style).heading)[-1] for style in ({}, SINGLE_COLUMN))
    assert all(fact in wide for fact in ("hek293_a.mzML", "HCD", "474.2353", "±20 ppm"))
    assert all(fact in narrow for fact in ("scan 193", f"α {scan_193.alpha:.2f}", "cosine"))
    assert len(narrow) < len(wide)


def test_a_title_is_filled_in_once():
    one = figure(proteins=(("ALBU {scan}",),), info={"scan": 7})
    title = words(lay_out(one, title="{protein}, scan {scan} {other}").heading)[0]
    assert title == "ALBU {scan}, scan 7 {other}"


def test_long_texts_are_cut_to_the_page():
    long = "x" * 5000
    layout = lay_out(figure(file=long, caption=long, proteins=((long,),)), title=long)
    assert collisions(layout) + off_the_page(layout) == []


@given(
    st.lists(
        st.tuples(st.floats(0, 1e5), st.floats(0, 1e12, width=64, allow_subnormal=False)),
        max_size=8,
    ),
    st.tuples(st.floats(0, 1500), st.floats(0, 900)),
    st.sampled_from([None, View(147, 147.01, 1000), View(5e4, 9e4)]),
    st.booleans(),
)
def test_any_peaks_fit_any_canvas(peaks, size, view, absolute):
    one = figure(PAIR, [(Y1, 1), *peaks])
    one = replace(one, mirror=None if absolute else Mirror(one.annotation, "Itself", 1))
    layout = Composer(one, Style(absolute_intensity=absolute), typesetter()).lay_out(*size, view)
    lines = [s for shape in layout.shapes if isinstance(shape, Lines) for s in shape.segments]
    assert np.isfinite(lines).all()
    assert all(panel.area.height > 5 for panel in layout.panels)
