"""A figure as SVG, PDF or PNG. Text stays text, and the same figure gives the same bytes."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from html import escape
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, QUuid
from PySide6.QtGui import QColor, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from spectraview.errors import InputError
from spectraview.figure.content import Figure, View
from spectraview.figure.facts import title_text
from spectraview.figure.fonts import FAMILIES, require_fonts, typesetter
from spectraview.figure.layout import SMALLEST, Composer, Layout
from spectraview.figure.painter import paint
from spectraview.figure.shapes import EM, Patch, Rect
from spectraview.figure.style import Style, format_of
from spectraview.figure.typesetting import printable
from spectraview.formats.output import whole_file

MM_PER_INCH = 25.4
_PDF_DPI = 720
_MOST_PIXELS = 120_000_000
_SVG_FONTS = ", ".join((*(f"'{name}'" if " " in name else name for name in FAMILIES), "sans-serif"))


def save_figure(
    figure: Figure, path: str | Path, style: Style | None = None, view: View | None = None
) -> None:
    """The name's ending chooses the format. The file appears whole or not at all."""
    content = render(figure, format_of(path), style or Style(), view)
    with whole_file(path) as scratch:
        scratch.write_bytes(content)


def render(figure: Figure, format: str, style: Style, view: View | None = None) -> bytes:
    layout = page_layout(figure, style, view)
    name = printable(title_text(figure, "{peptide}") or figure.annotation.spectrum.info.label)
    if format == "svg":
        return _svg(layout, style, name)
    if format == "pdf":
        return pdf_pages([layout], style, name)[0]
    buffer = _open_buffer()
    page_image(layout, style).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def page_layout(figure: Figure, style: Style, view: View | None = None) -> Layout:
    require_fonts()
    return Composer(figure, replace(style, dark=False), typesetter()).lay_out(
        *page_units(style), view
    )


def page_units(style: Style) -> tuple[float, float]:
    """The page's width and height in layout units."""
    per_mm = 72 / MM_PER_INCH * EM / style.font_size
    width, height = style.width_mm * per_mm, style.height_mm * per_mm
    if width < SMALLEST[0] or height < SMALLEST[1]:
        raise InputError(
            f"a figure of {style.width_mm:g} × {style.height_mm:g} mm has no room for "
            f"{style.font_size:g} pt text: make it larger or the font smaller"
        )
    return width, height


def check_page(style: Style, format: str) -> None:
    """Refuse a page that is too small for its font, or an image too large for memory."""
    page_units(style)
    width, height = pixel_size(style)
    if format == "png" and width * height > _MOST_PIXELS:
        raise InputError(f"{width:,} × {height:,} pixels is too large: lower the dpi, or use PDF")


def pixel_size(style: Style) -> tuple[int, int]:
    per_mm = style.dpi / MM_PER_INCH
    return round(style.width_mm * per_mm), round(style.height_mm * per_mm)


def page_image(layout: Layout, style: Style) -> QImage:
    check_page(style, "png")
    width, height = pixel_size(style)
    image = QImage(width, height, QImage.Format.Format_RGB32)
    image.fill(QColor(layout.paper))
    with _painter(image) as painter:
        painter.scale(width / layout.width, width / layout.width)
        paint(painter, layout.shapes)
    per_metre = round(style.dpi / MM_PER_INCH * 1000)
    image.setDotsPerMeterX(per_metre)
    image.setDotsPerMeterY(per_metre)
    return image


def pdf_pages(layouts: Iterable[Layout], style: Style, name: str) -> tuple[bytes, int]:
    """The file, and its number of pages: one for each layout, just as large as the figure."""
    require_fonts()
    buffer = _open_buffer()
    writer = QPdfWriter(buffer)
    size = QSizeF(style.width_mm, style.height_mm)
    exact = QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(size, QPageSize.Unit.Millimeter, "", exact))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(_PDF_DPI)
    writer.setTitle(name)
    writer.setCreator("SpectraView")
    writer.setDocumentId(QUuid())
    pages = 0
    with _painter(writer) as painter:
        for pages, layout in enumerate(layouts, 1):
            if pages > 1:
                writer.newPage()
            # The page is a whole number of points, so the figure may lose a hair to fit it.
            scale = min(writer.width() / layout.width, writer.height() / layout.height)
            painter.resetTransform()
            painter.scale(scale, scale)
            paint(painter, layout.shapes)
    return _undated(bytes(buffer.data().data())), pages


def _undated(pdf: bytes) -> bytes:
    """Blank out the time of writing, keeping every byte in its place for the PDF's index."""
    dates = rb"/(?:Creation|Mod)Date \(D:[^)]*\)|xmp:\w+Date=\"[^\"]*\""
    return re.sub(dates, lambda found: b" " * len(found[0]), pdf)


def _svg(layout: Layout, style: Style, name: str) -> bytes:
    buffer = _open_buffer()
    generator = QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setViewBox(QRectF(0, 0, layout.width, layout.height))
    with _painter(generator) as painter:
        paint(painter, [Patch(Rect(0, 0, layout.width, layout.height), layout.paper)])
        paint(painter, layout.shapes)
    drawing = bytes(buffer.data().data()).decode().partition("</defs>")[2]
    # Qt names the one font it found here on every element; a reader needs a choice, and just once.
    drawing = re.sub(r' ?font-family="[^"]*"', "", drawing)
    drawing = re.sub(r"<g [^>]*>\s*</g>\s*", "", drawing)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<svg xmlns="http://www.w3.org/2000/svg" version="1.1" width="{style.width_mm:g}mm" '
        f'height="{style.height_mm:g}mm" viewBox="0 0 {layout.width:.3f} {layout.height:.3f}" '
        f'font-family="{_SVG_FONTS}" style="font-kerning:none" text-rendering="geometricPrecision">'
        f"\n<title>{escape(name)}</title>{drawing}"
    ).encode()


def _open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer


def _painter(device: QPaintDevice) -> QPainter:
    painter = QPainter(device)
    if not painter.isActive():
        raise InputError("there is not enough memory for a figure of this size")
    return painter
