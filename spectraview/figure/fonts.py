"""Start Qt without a display, and choose and measure the figure's typeface."""

from __future__ import annotations

import sys
from functools import cache

from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QFont, QFontDatabase, QFontMetricsF
from PySide6.QtWidgets import QApplication

from spectraview import system
from spectraview.errors import InputError
from spectraview.figure.shapes import Face
from spectraview.figure.typesetting import Typesetter

# What journals ask for. All have the same letter widths, so any of them can stand in for another.
FAMILIES = ("Arial", "Helvetica", "Liberation Sans", "Arimo")
_MEASURED_AT = 1000


def start_qt() -> None:
    """Qt draws text only once an application exists. Qt itself keeps it alive."""
    if QCoreApplication.instance() is None:
        # Elsewhere the native platform needs no display, and it alone knows the fonts.
        headless = sys.platform not in ("win32", "darwin")
        QApplication(["spectraview", *(("-platform", "offscreen") if headless else ())])


def require_fonts() -> None:
    # With no font Qt still lists families, and draws every letter as a box one em wide.
    if typesetter().text("i", size=1).width > 0.99:
        raise InputError(f"a figure cannot be drawn: {system.explain([system.FONT])}")


def font(size: int, face: Face) -> QFont:
    """Unhinted and unkerned, so that text is as wide on every device as the layout reckons."""
    made = QFont(_family())
    made.setPixelSize(size)
    made.setItalic(face == "italic")
    made.setBold(face == "bold")
    made.setKerning(False)
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    made.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return made


@cache
def typesetter() -> Typesetter:
    start_qt()
    return Typesetter(_advance)


def _advance(character: str, face: Face) -> float:
    return QFontMetricsF(font(_MEASURED_AT, face)).horizontalAdvance(character) / _MEASURED_AT


@cache
def _family() -> str:
    installed = QFontDatabase.families()
    general = QFontDatabase.systemFont(QFontDatabase.SystemFont.GeneralFont).family()
    return next((name for name in (*FAMILIES, "DejaVu Sans") if name in installed), general)
