"""Light and dark, and the colours that mean the same in every panel."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

_Role = QPalette.ColorRole
# Each colour is a pair: on light, on dark.
_ROLES = {
    _Role.Window: ("#f3f4f6", "#33373d"),
    _Role.Base: ("#ffffff", "#1c1e22"),
    _Role.AlternateBase: ("#f6f7f9", "#23262b"),
    _Role.Button: ("#f6f7f9", "#41464e"),
    _Role.Text: ("#1d2126", "#e4e6ea"),
    _Role.WindowText: ("#1d2126", "#e4e6ea"),
    _Role.ButtonText: ("#1d2126", "#e4e6ea"),
    _Role.PlaceholderText: ("#69707a", "#a5acb6"),
    _Role.Highlight: ("#3672b5", "#3672b5"),
    _Role.HighlightedText: ("#ffffff", "#ffffff"),
    _Role.Link: ("#1560ad", "#7db8f5"),
    _Role.ToolTipBase: ("#ffffff", "#363a41"),
    _Role.ToolTipText: ("#1d2126", "#e4e6ea"),
}


def apply_theme(name: str) -> None:
    """The name is light, dark, or anything else for the system's."""
    hints = QApplication.styleHints()
    hints.setColorScheme(
        {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}.get(
            name, Qt.ColorScheme.Unknown
        )
    )
    dark = name == "dark" or (name != "light" and hints.colorScheme() == Qt.ColorScheme.Dark)
    palette = QPalette(QColor(_ROLES[_Role.Button][dark]), QColor(_ROLES[_Role.Window][dark]))
    for role, colours in _ROLES.items():
        palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.Text, _Role.WindowText, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, _pick(dark, "#a3a8b0", "#8b919a"))
    if palette != QApplication.palette():
        QApplication.setPalette(palette)


def is_dark() -> bool:
    return QApplication.palette().color(_Role.Base).lightness() < 128


def ink() -> QColor:
    return QApplication.palette().color(_Role.Text)


def muted() -> QColor:
    return QApplication.palette().color(_Role.PlaceholderText)


def alarm() -> QColor:
    return _pick(is_dark(), "#c01c28", "#ff8389")


def caution() -> QColor:
    return _pick(is_dark(), "#946200", "#f0c14b")


def good() -> QColor:
    return _pick(is_dark(), "#2b8a3e", "#69db7c")


def faded(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def _pick(dark: bool, on_light: str, on_dark: str) -> QColor:
    return QColor(on_dark if dark else on_light)
