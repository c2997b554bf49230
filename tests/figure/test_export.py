import io
import json
import os
import subprocess
import sys
from dataclasses import replace

import pytest
from lxml import etree
from pypdf import PdfReader
from PySide6.QtGui import QImage

from spectraview.errors import InputError
from spectraview.figure.content import View
from spectraview.figure.export import render, save_figure
from spectraview.figure.style import FORMATS, Colours, Style
from spectraview.review.settings import from_json, to_json
from tests.figure.drawing import PAIR, figure

SVG = "{http://www.w3.org/2000/svg}"
AWKWARD = '<b>=1+1</b> & "x" font-family="y" <g a></g> é'


def svg_texts(content):
    return [element.text for element in etree.fromstring(content).iter(f"{SVG}text")]


def test_a_pdf_is_one_page_of_the_figures_size_with_real_text():
    (page,) = PdfReader(io.BytesIO(render(figure(), "pdf", Style(width_mm=89, height_mm=80)))).pages
    size = [float(side) * 25.4 / 72 for side in (page.mediabox.width, page.mediabox.height)]
    assert size == pytest.approx([89, 80], abs=0.2)
    text = "".join(page.extract_text().split())
    assert all(part in text for part in ("PEPTIDEK", "y7", "m/z", "Relativeintensity"))
    assert not page.images


def test_an_svg_has_a_size_in_millimetres_and_fonts_in_its_own_units():
    root = etree.fromstring(render(figure(), "svg", Style(font_size=8)))
    assert (root.get("width"), root.get("height")) == ("183mm", "105mm")
    assert root.get("font-family").endswith("sans-serif")
    points_per_unit = 183 / 25.4 * 72 / float(root.get("viewBox").split()[2])
    # A size with a unit, such as pt, is what browsers and editors read differently.
    sizes = {float(text.get("font-size")) for text in root.iter(f"{SVG}text") if text.text == "y"}
    assert [size * points_per_unit for size in sizes] == pytest.approx([8], abs=0.01)
    assert not root.xpath("//*[@font-family]")[1:]


def test_a_png_has_the_chosen_size_and_dpi():
    image = QImage.fromData(render(figure(), "png", Style(width_mm=127, height_mm=76.2, dpi=100)))
    assert (image.width(), image.height()) == (500, 300)
    assert round(image.dotsPerMeterX() * 0.0254) == 100


@pytest.mark.parametrize("format", FORMATS)
def test_the_same_view_gives_the_same_bytes_and_always_a_white_page(format):
    style, view = Style(dpi=72), View(200, 700)
    first = render(figure(PAIR), format, style, view)
    assert render(figure("SAMPLER/2"), format, style) != first
    assert render(figure(PAIR), format, replace(style, dark=True), view) == first


def test_a_pdf_holds_no_date():
    content = render(figure(), "pdf", Style())
    assert PdfReader(io.BytesIO(content), strict=True).metadata.creation_date is None
    assert b"CreateDate" not in content


def test_users_text_stays_text():
    one = figure(caption=AWKWARD, peak_labels={0: "<i>\x00&amp;"}, info={"title": AWKWARD})
    style = Style(title="{title}")
    shown = svg_texts(render(one, "svg", style))
    assert shown.count(AWKWARD) == 2
    assert "<i> &amp;" in shown
    assert "<b>=1+1</b>" in PdfReader(io.BytesIO(render(one, "pdf", style))).pages[0].extract_text()


@pytest.mark.parametrize(
    ("name", "style", "cause"),
    [
        ("a.jpg", Style(), "must end in"),
        ("missing/a.svg", Style(), "folder does not exist"),
        ("a.svg", Style(width_mm=50, font_size=20), "no room"),
        ("a.png", Style(width_mm=600, height_mm=600, dpi=1200), "too large"),
    ],
)
def test_what_cannot_be_written_is_refused_and_leaves_nothing(tmp_path, name, style, cause):
    with pytest.raises(InputError, match=cause):
        save_figure(figure(), tmp_path / name, style)
    assert not list(tmp_path.iterdir())


def test_a_style_survives_json():
    style = Style(title="{protein}", font_size=8.5, label_mz=True, colours=Colours(b="#112233"))
    assert from_json(Style, json.loads(json.dumps(to_json(style)))) == style


@pytest.mark.parametrize("size", [0, -1, float("nan"), 1e9])
def test_a_style_refuses_a_senseless_size(size):
    with pytest.raises(InputError, match="font size is from 4 to 24"):
        Style(font_size=size)


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="fontconfig is Linux's")
@pytest.mark.parametrize("fonts", [True, False])
def test_with_no_display_it_draws_and_with_no_font_it_says_so(tmp_path, fonts):
    (tmp_path / "a.txt").write_text("147.1128 10\n227.1026 20\n")
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    env = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and k != "QT_QPA_PLATFORM"}
    env |= {} if fonts else {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    command = ["annotate", tmp_path / "a.txt", "--peptide", "PEPTIDEK", "-o", tmp_path / "a.svg"]
    done = subprocess.run(
        [sys.executable, "-m", "spectraview", *command], env=env, capture_output=True, text=True
    )
    assert (done.returncode, (tmp_path / "a.svg").exists()) == ((0, True) if fonts else (2, False))
    assert ("lacks a font" in done.stderr) != fonts
