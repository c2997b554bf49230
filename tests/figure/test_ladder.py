import numpy as np
import pytest

from spectraview.figure.shapes import Lines, Patch
from spectraview.model.spectrum import Precursor
from tests.figure.drawing import (
    PAIR,
    SINGLE_COLUMN,
    collisions,
    figure,
    lay_out,
    off_the_page,
    texts,
    words,
)

FORTY = "LLSHSLLVTLASHLPSDFTPAVHASLDKFLANVSTVLTSK"


def letters(layout):
    return [text for text in texts(layout.heading) if text.phrase.spans[0][1].size == 15]


def middle(text):
    return text.x + text.phrase.width / 2


def test_residues_are_evenly_spaced_whatever_they_carry():
    shown = letters(lay_out(figure("[Acetyl]-WIM[Oxidation]IS[+79.966]K/2")))
    assert "".join(words(shown)) == "WIMISK"
    assert np.ptp(np.diff([middle(text) for text in shown])) < 1e-6


def test_modifications_are_marked_and_named():
    layout = lay_out(figure("[Acetyl]-AM[Oxidation]S[+79.966]K[Methyl][+1]-[Amidated]/2"))
    assert {"ac−", "ox", "+79.97", "me, +1", "−Amidated"} <= set(words(layout.heading))
    assert sum(isinstance(shape, Patch) for shape in layout.heading) == 3
    assert not collisions(layout)


def test_a_tick_stands_at_the_bond_that_its_ion_shows():
    layout = lay_out(figure(peaks=[(227.1026, 5), (391.1823, 5)]))
    shown = letters(layout)
    by_name = {tick.explanations[0].fragment.name: tick.rect for tick in layout.ticks}
    for name, before in (("b2", 2), ("y3", 5)):
        between = (middle(shown[before - 1]) + middle(shown[before])) / 2
        assert (by_name[name].left + by_name[name].right) / 2 == pytest.approx(between)
    assert by_name["y3"].bottom <= by_name["b2"].top


def test_a_loss_alone_makes_no_tick():
    assert lay_out(figure(peaks=[(209.0921, 5)])).ticks == []


def test_a_tick_that_rests_on_a_shared_peak_is_green():
    heading = texts(lay_out(figure(PAIR)).heading)
    green = [text.phrase.plain for text in heading if text.colour == "#009E73"]
    assert sorted(name for name in green if name[0] == "y") == ["y1", "y1", "y2", "y2"]


def test_ethcd_shows_all_four_series():
    layout = lay_out(figure(series=("b", "c", "y", "z•"), info={"activation": "EThcD"}))
    assert {"b3", "c3", "y3", "z3"} <= set(words(layout.heading))
    assert not collisions(layout)


def test_scan_193_has_the_known_ions(scan_193):
    found = {1: set(), 2: set()}
    for one in (one for tick in lay_out(scan_193).ticks for one in tick.explanations):
        if one.fragment.is_plain and one.fragment.charge == 1 and one.fragment.kind in "by":
            found[one.slot].add(one.fragment.name)
    ys = {f"y{n}" for n in range(1, 8)}
    assert found[1] == ys | {f"b{n}" for n in (1, 3, 4, 5, 6, 7, 8)}
    assert found[2] == ys | {f"b{n}" for n in range(1, 8)}


@pytest.mark.parametrize(("style", "lines"), [({}, 1), (SINGLE_COLUMN, 2)])
def test_forty_residues_fit_or_wrap(style, lines):
    layout = lay_out(figure(f"{FORTY}/4"), **style)
    assert "".join(words(letters(layout))) == FORTY
    assert len({text.y for text in letters(layout)}) == lines
    assert collisions(layout) + off_the_page(layout) == []


def test_a_protein_loses_its_middle_rather_than_the_spectrum():
    layout = lay_out(figure(f"{FORTY * 10}/2", [(147.1128, 5)]))
    shown = "".join(words(letters(layout)))
    assert shown.startswith("LLSH") and shown.endswith("LTSK") and "…" in shown
    assert layout.body.height > layout.height / 2


@pytest.mark.parametrize("style", [{}, SINGLE_COLUMN])
def test_three_peptides_have_a_ladder_each(style):
    layout = lay_out(figure(f"{PAIR}+ELVISLIVESR/2"), **style)
    assert "".join(words(letters(layout))) == "PEPTIDEKSAMPLEKELVISLIVESR"
    assert collisions(layout) + off_the_page(layout) == []


def test_an_uncertain_residue_is_paler_and_italic():
    unsure, sure, *_ = letters(lay_out(figure(confidence=((0.2, *[0.99] * 7),))))
    assert [text.phrase.spans[0][1].face for text in (unsure, sure)] == ["italic", "bold"]
    assert int(unsure.colour[1:3], 16) > int(sure.colour[1:3], 16) + 80


def test_linked_residues_are_joined_by_a_line():
    layout = lay_out(figure("WENGEC[-2.0157#XL1]AQK//GC[#XL1]R/2"))
    upper, lower = (text for text in letters(layout) if text.phrase.plain == "C")
    segments = [s for shape in layout.heading if isinstance(shape, Lines) for s in shape.segments]
    ((x0, y0, x1, y1),) = (s for s in segments if s[3] - s[1] > 20)
    assert (x0, x1) == pytest.approx((middle(upper), middle(lower)))
    assert upper.y < y0 < y1 < lower.y
    assert "S–S" in words(layout.heading)


def test_linked_chains_that_must_wrap_share_a_tag():
    layout = lay_out(figure(f"{FORTY}C[-2.0157#XL1]K//GC[#XL1]R/3"), width_mm=89, height_mm=120)
    assert words(layout.heading).count("XL1") == 2


def test_a_missing_modification_is_told_against_the_precursor_and_not_a_stray_ion():
    recorded = Precursor(504.7179, 2)  # of the peptide with a phosphate
    strays = (recorded, Precursor(503.1, 2), Precursor(502.9, 3))
    drawn = figure(peaks=[(147.1128, 1)], info={"precursors": (recorded,)}, precursors=strays)
    assert any("+79.97 Da" in text for text in words(lay_out(drawn).shapes))
