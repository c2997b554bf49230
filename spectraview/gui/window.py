"""Puts the window together."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QDockWidget, QLineEdit, QSizePolicy, QToolBar, QWidget

from spectraview.gui.browse.actions import GoActions
from spectraview.gui.browse.chromatogram import Chromatogram
from spectraview.gui.browse.panel import SpectrumList
from spectraview.gui.canvas.canvas import SpectrumCanvas
from spectraview.gui.canvas.fragment_table import FragmentTable
from spectraview.gui.editor.actions import EditActions
from spectraview.gui.editor.panel import SequenceEditor
from spectraview.gui.engines.actions import EngineActions
from spectraview.gui.engines.panel import CandidateList
from spectraview.gui.figure_actions import FigureActions
from spectraview.gui.frame.appearance import Appearance
from spectraview.gui.frame.help import add_help
from spectraview.gui.frame.notices import Activity, BugReporter
from spectraview.gui.frame.opening import Opening
from spectraview.gui.frame.stage import Stage
from spectraview.gui.frame.welcome import Welcome
from spectraview.gui.ion_bar import IonSwitches, ToleranceBox
from spectraview.gui.review.feature import ReviewFeature
from spectraview.gui.shell import Shell
from spectraview.gui.survey.panel import SurveyPanel
from spectraview.gui.tools.controller import Tools
from spectraview.gui.workbench import Workbench
from spectraview.paths import resource


class Window:
    """A feature is an object made from `bench`, `shell` and perhaps `canvas`, and kept here."""

    def __init__(self) -> None:
        self.bench = bench = Workbench()
        self.shell = shell = Shell(bench.messages, bench.preferences)
        shell.setWindowIcon(QIcon(str(resource("icon.png"))))
        self.appearance = Appearance(shell, bench.preferences)
        self.bugs = BugReporter(shell, bench.messages)
        self.activity = Activity(shell.statusBar(), bench.messages, bench.jobs, bench.warmup)
        self._add_middle()
        self._add_panels()
        self._add_toolbar()
        self._add_features()
        self._add_last_actions()
        self._arrange()

    def _add_middle(self) -> None:
        bench, shell = self.bench, self.shell
        self.opening = Opening(bench, shell)
        self.editor = SequenceEditor(bench)
        self.edit_actions = EditActions(bench, shell, self.editor)
        self.canvas = SpectrumCanvas(shell)
        self.figure_actions = FigureActions(bench, shell, self.canvas)
        self.welcome = Welcome(bench.files, self.opening.choose, self.opening.example)
        self.stage = Stage(bench, shell, self.welcome, self.editor, self.canvas)
        self.editor.finished.connect(self._focus_list)
        shell.emptied.connect(self._focus_list)
        bench.runs.added.connect(self._bring_list_up)

    def _add_panels(self) -> None:
        bench, shell = self.bench, self.shell
        self.spectra = SpectrumList(bench.runs, bench.selection)
        self.spectra.describe(bench.peptides.describe)
        bench.peptides.edited.connect(self.spectra.refresh)
        self.go_actions = GoActions(bench, shell, self.spectra)
        self.chromatogram = Chromatogram(bench.jobs, bench.runs, bench.selection)
        self.candidates = CandidateList(bench)
        self.engines = EngineActions(bench, shell, self.candidates, self.opening.ask)
        self.survey = SurveyPanel(bench.jobs, bench.selection, bench.annotator, bench.picture)
        self.fragments = FragmentTable(shell)
        self.fragments.follow(self.canvas)
        shell.add_dock("spectra", "Spectra", self.spectra, "left", "Ctrl+1")
        shell.add_dock("candidates", "Candidates", self.candidates, "right", "Ctrl+3")
        ms1 = shell.add_dock("ms1", "MS1", self.survey, "bottom", "Ctrl+4")
        ms1.visibilityChanged.connect(self.survey.set_watched)
        table = shell.add_dock(
            "fragments", "Fragments", self.fragments, "bottom", "Ctrl+5", tab_of="ms1"
        )
        _hide_with(table, self.fragments)
        shell.add_dock("chromatogram", "Chromatogram", self.chromatogram, "left", "Ctrl+6")

    def _add_toolbar(self) -> None:
        bench, bar = self.bench, QToolBar("Toolbar", movable=False)
        bar.setObjectName("toolbar")
        self.shell.addToolBar(bar)
        _add_buttons(bar, {"Open…": self.opening.choose})
        bar.addSeparator()
        self.ions = IonSwitches(self.shell, bar, bench.settings, bench.selection)
        bar.addSeparator()
        self.tolerance = ToleranceBox(bar, bench.messages, bench.settings, bench.selection)
        self.tolerance.chosen.connect(self._focus_list)
        bar.addWidget(gap := QWidget())
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        buttons = {"Engine settings…": self.engines.settings, "Search run": self.engines.search}
        _add_buttons(bar, buttons | {"Export figure…": self.figure_actions.export})

    def _add_features(self) -> None:
        """The review, then the tools."""
        self.review = ReviewFeature(self.bench, self.shell, self.spectra)
        self.stage.has_other_content = self.review.has_matches
        self.tools = Tools(self.bench, self.shell, self.canvas)

    def _add_last_actions(self) -> None:
        shell = self.shell
        shell.add_action("Edit", "Fragment &tolerance…", "O", self.tolerance.edit)
        shell.add_action("Engine", "St&op the running job", "Ctrl+.", self.activity.cancel)
        shell.menus["View"].addSeparator()
        shell.add_action("View", "&Reset the layout", "Ctrl+Alt+0", shell.reset_layout)
        shell.menus["File"].addSeparator()
        shell.add_action("File", "&Quit", "Ctrl+Q", shell.close)
        add_help(shell)

    def _arrange(self) -> None:
        shell, em = self.shell, self.shell.fontMetrics().horizontalAdvance("0")
        room = shell.screen().availableSize()
        shell.resize(min(room.width(), 1600), height := min(room.height(), 950))
        low = max(160, height // 4 - 32)
        for orientation, sizes in (
            (Qt.Orientation.Horizontal, {"spectra": 43 * em, "candidates": 38 * em}),
            (Qt.Orientation.Vertical, {"spectra": height - 230, "chromatogram": 140, "ms1": low}),
        ):
            docks = [shell.docks[name] for name in sizes]
            shell.resizeDocks(docks, list(sizes.values()), orientation)
        shell.restore_layout()
        shell.set_empty(not self.stage.has_other_content())

    def _bring_list_up(self) -> None:
        """For a new run, unless the user is reviewing or typing."""
        if not self.review.has_matches():
            self.shell.show_dock("spectra")
        if not isinstance(self.shell.focusWidget(), QLineEdit):
            self._focus_list()

    def _focus_list(self) -> None:
        """Whichever list is in front where the spectrum list is."""
        spectra = self.shell.docks["spectra"]
        for dock in (spectra, *self.shell.tabifiedDockWidgets(spectra)):
            if not dock.visibleRegion().isEmpty() and (widget := dock.widget()):
                widget.setFocus()
                return
        if not self.shell.empty:
            (self.spectra if spectra.isVisible() else self.canvas).setFocus()


def _hide_with(dock: QDockWidget, widget: QWidget) -> None:
    """Behind another tab a widget still counts as visible, and would work for every spectrum."""
    policy = widget.sizePolicy()
    policy.setRetainSizeWhenHidden(True)  # or its dock could not be made taller than nothing
    widget.setSizePolicy(policy)
    widget.hide()
    dock.visibilityChanged.connect(widget.setVisible)


def _add_buttons(bar: QToolBar, actions: dict[str, QAction]) -> None:
    for text, action in actions.items():
        button = bar.addAction(text)
        button.setToolTip(action.toolTip())
        button.triggered.connect(partial(_trigger, action))


def _trigger(action: QAction, _checked: bool = False) -> None:
    action.trigger()
