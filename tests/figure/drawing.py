"""Simulated figures, and ways to read a layout as an eye would."""

from itertools import combinations

from spectraview.annotation.matching import annotate
from spectraview.chem.proforma import parse_peptides
from spectraview.chem.tolerance import Tolerance
from spectraview.figure.content import Figure
from spectraview.figure.export import page_layout
from spectraview.figure.shapes import Lines, Rect, Text
from spectraview.figure.style import Style
from spectraview.model.settings import AnnotationSettings
from tests.simulated import simulate, spectrum_of

PAIR = "PEPTIDEK/2+SAMPLEK/2"  # they share y1 and y2
SINGLE_COLUMN = {"width_mm": 89, "height_mm": 80}


def figure(proforma="PEPTIDEK/2", peaks=None, series="by", info=None, **more):
    """Of the peptide's own simulated spectrum, unless `peaks` are given."""
    info = info or {}
    spectrum = simulate(proforma, series, **info) if peaks is None else spectrum_of(peaks, **info)
    peptides = parse_peptides(proforma) if proforma else ()
    return Figure(annotate(spectrum, peptides, AnnotationSettings(tolerance=Tolerance(20))), **more)


def lay_out(figure, view=None, **style):
    return page_layout(figure, Style(**style), view)


def labels(layout, half=0):
    return {label.text: label for label in layout.panels[half].labels}


def texts(shapes):
    return [shape for shape in shapes if isinstance(shape, Text) and shape.phrase.plain]


def words(shapes):
    return [text.phrase.plain for text in texts(shapes)]


def stick_colour(layout, mz, half=0):
    panel = layout.panels[half]
    foot = panel.intensity.start
    for lines in (shape for shape in layout.plots if isinstance(shape, Lines)):
        for x0, y0, x1, _ in lines.segments:
            if x0 == x1 and y0 == foot and abs(x0 - panel.mz.place(mz)) < 0.01:
                return lines.colour


def ink_boxes(shapes):
    """Around the capitals and descenders of each level text, from what is painted alone."""
    boxes = []
    for text in (text for text in texts(shapes) if not text.upright):
        spans = [span for _, span in text.phrase.spans]
        top = max(span.rise + 0.73 * span.size for span in spans)
        bottom = min(
            span.rise - 0.2 * span.size * bool(set(span.text) & set("gjpqy,")) for span in spans
        )
        rect = Rect(text.x, text.y - top, text.x + text.phrase.width - 0.01, text.y - bottom)
        boxes.append((text.phrase.plain, rect))
    return boxes


def collisions(layout):
    pairs = combinations(ink_boxes(layout.shapes), 2)
    return [(a, b) for (a, first), (b, second) in pairs if first.overlaps(second)]


def off_the_page(layout):
    page = Rect(0, 0, layout.width, layout.height)
    boxes = ink_boxes(layout.shapes)
    return [text for text, r in boxes if not (page.contains(*r[:2]) and page.contains(*r[2:]))]
