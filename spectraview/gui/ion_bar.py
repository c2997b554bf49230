"""The toolbar's switches for what is annotated, and the fragment tolerance."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QComboBox, QLabel, QMenu, QToolBar, QToolButton

from spectraview.annotation.matching import default_series
from spectraview.chem.fragments import RADICAL_Z, SERIES
from spectraview.chem.tolerance import Tolerance
from spectraview.errors import InputError
from spectraview.gui.shell import Shell
from spectraview.gui.state.messages import Messages
from spectraview.gui.state.selection import Selection
from spectraview.gui.state.settings import Settings
from spectraview.gui.widgets import Caption, flat_button

_SERIES_KEYS = dict(zip(SERIES, (f"F{number}" for number in range(2, 9)), strict=True))
_SWITCHES = {
    "losses": "Water, ammonia and modification &losses",
    "isotopes": "&Isotope peaks",
    "precursor": "&Precursor ions",
    "immonium": "I&mmonium and diagnostic ions",
    "internal": "I&nternal ions",
    "reporters": "TMT and iTRAQ &reporter ions",
    "average": "A&verage masses",
}
_CHARGES = {None: "Up to the peptide's", 1: "1", 2: "Up to 2", 3: "Up to 3", 4: "Up to 4"}
_AUTO = "Auto"
_USUAL = ("5 ppm", "10 ppm", "20 ppm", "0.02 Da", "0.05 Da", "0.3 Da", "0.5 Da")


class IonSwitches:
    def __init__(
        self, shell: Shell, bar: QToolBar, settings: Settings, selection: Selection
    ) -> None:
        self._settings = settings
        self._selection = selection
        menu, more = shell.menus["View"].addMenu("Io&ns"), QMenu(bar)
        bar.addWidget(QLabel(" Ions "))
        self.series: dict[str, QAction] = {}
        for name, key in _SERIES_KEYS.items():
            text = "Radical z ions" if name == RADICAL_Z else f"&{name} ions"
            action = shell.add_action(menu, text, key, partial(self._switch, name), checked=False)
            button = flat_button(name, action.iconText())
            button.setMinimumWidth(26)
            action.setIconText(name)
            button.setDefaultAction(action)
            bar.addWidget(button)
            self.series[name] = action
        automatic = partial(self._set, "series", None)
        more.addAction(shell.add_action(menu, "Series from the ac&tivation", "F9", automatic))
        menu.addSeparator()
        more.addSeparator()
        self.switches = {
            name: shell.add_action(menu, text, f"Shift+{key}", partial(self._set, name), "", False)
            for (name, text), key in zip(_SWITCHES.items(), _SERIES_KEYS.values(), strict=True)
        }
        more.addActions(list(self.switches.values()))
        more.addMenu(charges := menu.addMenu("&Fragment charges"))
        self.charges, group = {}, QActionGroup(charges)
        for limit, text in _CHARGES.items():
            action = shell.add_action(charges, text, "", partial(self._limit, limit), "", False)
            self.charges[limit] = group.addAction(action)
        button = flat_button("More ", "Other ions", tip="Other ions")
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setMenu(more)
        bar.addWidget(button)
        settings.annotation_changed.connect(self._show)
        selection.changed.connect(self._show)
        self._show()

    def _in_force(self) -> tuple[str, ...]:
        chosen, selected = self._settings.annotation.series, self._selection.current
        activation = selected.spectrum.info.activation if selected else ""
        return default_series(activation) if chosen is None else chosen

    def _switch(self, name: str, on: bool) -> None:
        kept = {*self._in_force(), name} - (set() if on else {name})
        self._set("series", tuple(series for series in SERIES if series in kept))

    def _limit(self, charge: int | None, _on: bool) -> None:
        self._set("max_charge", charge)

    def _set(self, name: str, value: Any) -> None:
        self._settings.set_annotation(replace(self._settings.annotation, **{name: value}))

    def _show(self) -> None:
        settings = self._settings.annotation
        for name, action in self.series.items():
            action.setChecked(name in self._in_force())
        for name, action in self.switches.items():
            action.setChecked(getattr(settings, name))
        for limit, action in self.charges.items():
            action.setChecked(limit == settings.max_charge)


class ToleranceBox(QComboBox):
    """Shows the tolerance in force and where it comes from. Typing another replaces it."""

    chosen = Signal()  # and the keyboard can go back to the list

    def __init__(
        self, bar: QToolBar, messages: Messages, settings: Settings, selection: Selection
    ) -> None:
        super().__init__(editable=True)
        self.setAccessibleName("Fragment tolerance")
        self._messages = messages
        self._settings = settings
        self._selection = selection
        self.setToolTip("Fragment tolerance, such as 15 ppm or 0.4 Da. Auto follows the data.")
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setCompleter(None)  # type: ignore[arg-type]
        self.setMinimumContentsLength(7)
        self.addItems([_AUTO, *_USUAL])
        self.reason = Caption()
        self.reason.setContentsMargins(6, 0, 0, 0)
        bar.addWidget(QLabel(" Tolerance "))
        bar.addWidget(self)
        bar.addWidget(self.reason)
        if field := self.lineEdit():
            field.editingFinished.connect(self._typed)
        self.textActivated.connect(self._choose)
        settings.annotation_changed.connect(self._show)
        selection.changed.connect(self._show)
        self._show()

    def edit(self) -> None:
        self.setFocus()
        if field := self.lineEdit():
            field.selectAll()

    def _typed(self) -> None:
        if (field := self.lineEdit()) and field.isModified():
            self._choose(field.text())

    def _choose(self, text: str) -> None:
        try:
            automatic = text.strip().lower() in ("", _AUTO.lower())
            self._settings.set_tolerance(None if automatic else Tolerance.parse(text))
        except InputError as error:
            self._messages.report(error)
        self._show()
        if self.hasFocus():
            self.chosen.emit()

    def _show(self) -> None:
        given, selected = self._settings.annotation.tolerance, self._selection.current
        tolerance, reason = selected.chosen if selected else (_AUTO, "")
        self.setCurrentIndex(self.findText(str(given or _AUTO)))
        self.setEditText(str(given or tolerance))
        self.reason.say("set by you" if given else reason)
