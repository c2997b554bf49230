"""The Engine menu, and the controls above the candidate list."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QCheckBox, QComboBox, QLabel

from spectraview.errors import InputError
from spectraview.gui.engines.panel import CandidateList
from spectraview.gui.engines.precursor_dialog import PrecursorDialog
from spectraview.gui.engines.settings_dialog import EngineSettingsDialog
from spectraview.gui.engines.sources import DE_NOVO, Sources
from spectraview.gui.shell import Shell
from spectraview.gui.state.candidates import Column
from spectraview.gui.widgets import named
from spectraview.gui.workbench import Workbench

_PAIRS = "Look for a second peptide that was fragmented with the first"


class EngineActions:
    def __init__(
        self, bench: Workbench, shell: Shell, panel: CandidateList, ask_for: Callable[[str], None]
    ) -> None:
        self._bench = bench
        self._shell = shell
        self.sources = Sources(bench)
        self._add_databases(ask_for)
        shell.menus["Engine"].addSeparator()
        self._add_choices(panel)
        shell.menus["Engine"].addSeparator()
        self._add_picking(panel)
        self.sources.changed.connect(self._show_choices)
        bench.candidates.columns_changed.connect(self._offer_columns)
        self._show_choices()

    def _add_databases(self, ask_for: Callable[[str], None]) -> None:
        add = partial(self._shell.add_action, "Engine")
        self.search = add(
            "Search &run",
            "Ctrl+Return",
            partial(self._search, every=False),
            "Search every spectrum of this run, with q-values, and list the matches for review",
        )
        add("Search &all open runs", "Ctrl+Shift+Return", partial(self._search, every=True))
        add("Search run in the li&brary", "Alt+Return", partial(self._search, False, library=True))
        add("Add a &FASTA…", "Ctrl+B", partial(ask_for, "Proteins"))
        add("Add a spectral &library…", "Alt+B", partial(ask_for, "Spectral libraries"))
        add("&Unload proteins and libraries", "Alt+Shift+B", self._unload)

    def _add_choices(self, panel: CandidateList) -> None:
        add, menu = self._shell.add_action, self._shell.menus["Engine"]
        self.settings = add(
            menu, "&Settings…", "Ctrl+,", self._edit_settings, "Enzyme, modifications and precursor"
        )
        add(menu, "&Precursors…", "P", self._edit_precursors, "Say which ions were fragmented")
        self._pairs = add(menu, "&Two peptides", "Shift+P", self.sources.set_pairs, _PAIRS, False)
        methods = menu.addMenu("&De novo method")
        group = QActionGroup(methods)
        self._methods: dict[str, QAction] = {}
        self.method_box = named(QComboBox(), "De novo method", "De novo method")
        for number, (name, summary) in enumerate(DE_NOVO.items()):
            choose = partial(self._choose_method, name)
            action = add(methods, f"&{number + 1}  {name}", "", choose, summary, checked=False)
            self._methods[name] = group.addAction(action)
            self.method_box.addItem(name)
            self.method_box.setItemData(number, summary, Qt.ItemDataRole.ToolTipRole)
        self.method_box.textActivated.connect(self.sources.set_method)
        self.pairs_box = named(QCheckBox("Pairs"), "Pairs", self._pairs.toolTip())
        self.pairs_box.clicked.connect(self.sources.set_pairs)
        panel.controls.addWidget(QLabel("De novo"))
        panel.controls.addWidget(self.method_box)
        panel.controls.addStretch(1)
        panel.controls.addWidget(self.pairs_box)
        self._columns = menu.addMenu("Further s&cores")
        self.column_actions: dict[str, QAction] = {}

    def _add_picking(self, panel: CandidateList) -> None:
        add, menu = self._shell.add_action, self._shell.menus["Engine"]
        pick, pair = menu.addMenu("A&nnotate"), menu.addMenu("Add as s&econd peptide")
        for number in range(1, 10):
            add(pick, f"Candidate &{number}", str(number), partial(panel.pick, number))
            add(pair, f"Candidate &{number}", f"Alt+{number}", partial(panel.add, number))
        add(menu, "&Join the two selected candidates", "Ctrl+J", panel.join)

    def _offer_columns(self) -> None:
        shown = self._bench.preferences.get("scores", [])
        for column in self._bench.candidates.columns:
            if column.title not in self.column_actions:
                switch, on = partial(self._switch_column, column), column.title in shown
                self.column_actions[column.title] = self._shell.add_action(
                    self._columns, column.title, "", switch, column.tip, checked=on
                )
                self._bench.candidates.show_column(column, on)

    def _switch_column(self, column: Column, on: bool) -> None:
        candidates = self._bench.candidates
        candidates.show_column(column, on)
        self._bench.preferences.set("scores", [one.title for one in candidates.shown_columns])

    def _choose_method(self, name: str, _on: bool) -> None:
        self.sources.set_method(name)

    def _show_choices(self) -> None:
        self._methods[self.sources.method].setChecked(True)
        self.method_box.setCurrentText(self.sources.method)
        self._pairs.setChecked(self.sources.pairs)
        self.pairs_box.setChecked(self.sources.pairs)

    def _unload(self) -> None:
        self._bench.proteins.clear()
        self._bench.library.clear()

    def _search(self, every: bool, library: bool = False) -> None:
        bench, place = self._bench, self._bench.selection.place
        if not place:
            raise InputError("Open a run first.")
        runs = bench.runs.all if every else [place.run]
        bench.run_search.start(runs, self.sources.pairs, library)

    def _edit_settings(self) -> None:
        EngineSettingsDialog(self._shell, self._bench.settings).open()

    def _edit_precursors(self) -> None:
        if self._bench.selection.query is None:
            raise InputError("Select an MS/MS spectrum first.")
        PrecursorDialog(self._shell, self._bench.selection).open()
