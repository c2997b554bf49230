"""The middle of the window: messages above either the work or the empty page."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QStackedWidget, QWidget

from spectraview.gui.frame.notices import Banner
from spectraview.gui.shell import Shell
from spectraview.gui.widgets import column
from spectraview.gui.workbench import Workbench


class Stage(QWidget):
    """The panels stay out of sight until there is something to put in them."""

    def __init__(self, bench: Workbench, shell: Shell, welcome: QWidget, *work: QWidget) -> None:
        super().__init__()
        self._bench = bench
        self._shell = shell
        self._welcome = welcome
        self.has_other_content: Callable[[], bool] = lambda: False
        self.banner = Banner(bench.messages)
        shell.add_action("Help", "Latest &messages", "Ctrl+M", self.banner.show_history)
        dismiss = shell.add_action("Help", "&Dismiss the message", "Esc", self.banner.dismiss)
        dismiss.setEnabled(False)  # without a message, Esc is for whatever has the focus
        self.banner.toggled.connect(dismiss.setEnabled)
        self._pages = QStackedWidget()
        self._pages.addWidget(welcome)
        self._pages.addWidget(page := QWidget())
        page.setLayout(parts := column(*work, spacing=2))
        parts.setStretch(len(work) - 1, 1)
        self.setLayout(layout := column(self.banner, self._pages, spacing=0))
        layout.setStretch(1, 1)
        shell.setCentralWidget(self)
        shell.emptied.connect(self._turn)
        bench.runs.added.connect(self._run_added)
        bench.runs.removed.connect(self._run_removed)
        bench.selection.moved.connect(self._name_window)
        bench.selection.moved.connect(self.banner.dismiss_if_read)
        self._name_window()

    def _turn(self, empty: bool) -> None:
        self._pages.setCurrentIndex(0 if empty else 1)
        if empty:
            self._welcome.setFocus()

    def _run_added(self) -> None:
        self._shell.set_empty(False)

    def _run_removed(self) -> None:
        if not self._bench.runs.all and not self.has_other_content():
            self._shell.set_empty(True)

    def _name_window(self) -> None:
        place = self._bench.selection.place
        self._shell.setWindowTitle(f"{place.run.name} – SpectraView" if place else "SpectraView")
