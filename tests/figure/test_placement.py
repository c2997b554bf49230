from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.figure.content import View
from spectraview.figure.placement import Placer
from spectraview.figure.shapes import Rect
from tests.figure.drawing import SINGLE_COLUMN, collisions, figure, labels, lay_out, off_the_page


def peaks_under_labels(panel):
    spectrum = panel.annotation.spectrum
    xs, tops = panel.mz.place(spectrum.mz), panel.intensity.place(spectrum.intensity)
    return [
        label.text
        for label in panel.labels
        if ((xs > label.rect.left) & (xs < label.rect.right) & (tops < label.rect.bottom)).any()
    ]


def labels_under_leaders(panel):
    crossed = []
    for label in (label for label in panel.labels if label.leader):
        x0, y0, x1, y1 = label.leader
        xs, ys = np.linspace(x0, x1, 40), np.linspace(y0, y1, 40)
        for left, top, right, bottom in (o.rect for o in panel.labels if o is not label):
            if left < max(x0, x1) and min(x0, x1) < right:
                inside = (xs > left + 1) & (xs < right - 1) & (ys > top + 1) & (ys < bottom - 1)
                crossed += [label.text] * bool(inside.any())
    return crossed


@pytest.mark.parametrize(
    ("view", "style"),
    [(None, {}), (None, SINGLE_COLUMN), (View(300, 700, 3), {"label_mz": True})],
    ids=["double column", "single column", "zoomed"],
)
def test_nothing_overlaps_on_200_real_spectra(real_figures, view, style):
    assert len(real_figures) == 200
    placed = 0
    for one in real_figures:
        layout = lay_out(one, view, **style)
        panel = layout.panels[0]
        assert collisions(layout) + off_the_page(layout) == [], one.annotation.peptides
        assert peaks_under_labels(panel) + labels_under_leaders(panel) == []
        placed += len(panel.labels)
    assert placed > 200 * 10


def test_nearly_every_strong_b_and_y_ion_keeps_its_label(real_figures):
    wanted = kept = 0
    for one in real_figures:
        height = one.annotation.spectrum.intensity
        labelled = {label.peak for label in lay_out(one).panels[0].labels}
        for peak, (best, *_) in one.annotation.by_peak.items():
            ion = best.fragment
            if ion.is_plain and ion.kind in "by" and height[peak] >= 0.1 * height.max():
                wanted, kept = wanted + 1, kept + (peak in labelled)
    assert kept > 0.97 * wanted


def test_two_peaks_one_mz_apart_both_get_a_label():
    # b3 is 227.1026 + 97.0528; the second peptide's b3 weighs 0.984 more.
    peaks = [(147.1128, 50), (324.1554, 100), (325.1394, 100), (900, 20)]
    layout = lay_out(figure("PEPTIDEK/2+PEP[+0.984]TIDEK/2", peaks))
    near = [label for label in layout.panels[0].labels if label.text == "b3"]
    assert len(near) == 2
    assert not near[0].rect.overlaps(near[1].rect)
    assert any(label.leader for label in near)


def test_a_minor_label_is_dropped_rather_than_led_through_taller_peaks():
    def place(reach):
        fence = np.array([85.0, 92, 100, 108, 115]), np.array([140.0, 140, 20, 140, 140])
        return Placer(300, 150, *fence).place((100, 20), 30, 12, reach)

    assert place(reach=80) is None
    assert place(reach=130).leader


def test_a_moved_label_does_not_stand_on_another_peak():
    xs, heights = np.array([100.0, 101, 130]), np.array([40.0, 140, 46])
    spot = Placer(300, 150, xs, heights).place((100, 40), 40, 12, 90)
    assert spot.left + 40 < 100


def test_zooming_in_brings_dropped_labels_back(scan_193):
    def between(layout):
        mz = scan_193.annotation.spectrum.mz
        return {label.peak for label in layout.panels[0].labels if 200 < mz[label.peak] < 350}

    assert len(between(lay_out(scan_193, View(195, 355))) - between(lay_out(scan_193))) >= 5


def test_a_peak_that_runs_off_the_top_is_named_from_the_side():
    layout = lay_out(figure(peaks=[(147.1128, 1000), (227.1026, 10)]), View(100, 300, 20))
    assert labels(layout)["y1"].leader


@given(st.lists(st.tuples(st.floats(0, 300), st.floats(0, 150), st.floats(5, 70)), max_size=50))
def test_placed_boxes_are_apart_and_inside(wishes):
    xs, heights, _ = np.array(wishes).reshape(-1, 3).T
    placer = Placer(300, 150, xs, heights)
    boxes = [
        Rect(spot.left, spot.foot, spot.left + width, spot.foot + 14.5)
        for x, height, width in wishes
        if (spot := placer.place((x, height), width, 14.5, 100))
    ]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(b.left >= 0 and b.top >= 0 and b.right <= 300.001 and b.bottom <= 150 for b in boxes)
