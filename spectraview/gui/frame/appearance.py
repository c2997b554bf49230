"""The choice of light or dark."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QApplication

from spectraview.gui import theme
from spectraview.gui.shell import Shell
from spectraview.gui.state.preferences import Preferences

_THEMES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}


class Appearance(QObject):
    def __init__(self, shell: Shell, preferences: Preferences) -> None:
        super().__init__(shell)
        self._preferences = preferences
        menu = shell.menus["View"].addMenu("&Theme")
        group = QActionGroup(menu)
        self.actions = {
            name: group.addAction(
                shell.add_action(menu, text, "", partial(self._choose, name), checked=False)
            )
            for name, text in _THEMES.items()
        }
        shell.add_action(menu, "S&witch light and dark", "F12", self._switch)
        QApplication.styleHints().colorSchemeChanged.connect(self._apply)
        self._apply()

    def _switch(self) -> None:
        self._choose("light" if theme.is_dark() else "dark")

    def _choose(self, name: str, _on: bool = True) -> None:
        self._preferences.set("theme", name)
        self._apply()

    def _apply(self) -> None:
        name = self._preferences.get("theme", "system")
        self.actions.get(name, self.actions["system"]).setChecked(True)
        theme.apply_theme(name)
