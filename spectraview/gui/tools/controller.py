"""Plugs the tools into the window. None of them shows until it is asked for."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QAction

from spectraview.engine.scores.opinions import SCORES, with_opinions
from spectraview.gui.canvas.canvas import SpectrumCanvas
from spectraview.gui.shell import Shell
from spectraview.gui.state.candidates import Column
from spectraview.gui.tools.convolution_page import ConvolutionPage
from spectraview.gui.tools.fingerprint_page import FingerprintPage
from spectraview.gui.tools.linking import Linking
from spectraview.gui.tools.mirroring import Mirroring, Mode
from spectraview.gui.tools.page import Page
from spectraview.gui.tools.reference import Pin
from spectraview.gui.tools.residual_view import ResidualView
from spectraview.gui.tools.ruler_page import RulerPage
from spectraview.gui.tools.shift_page import ShiftPage
from spectraview.gui.workbench import Workbench
from spectraview.model.candidate import Candidate
from spectraview.model.query import Query
from spectraview.progress import Progress

_SCORE_TIPS = {
    "sp": "SEQUEST's preliminary score",
    "xcorr": "SEQUEST's cross-correlation",
    "delta-cn": "The lead in XCorr over the engine's other candidates",
    "scope": "SCOPE's log10 odds against noise",
}
_MIRRORS: dict[Mode, tuple[str, str]] = {
    "predicted": ("&Predicted spectrum", "M"),
    "library": ("&Library entry", "Shift+G"),
    "pinned": ("P&inned spectrum", "Ctrl+Alt+M"),
}


class Tools:
    def __init__(self, bench: Workbench, shell: Shell, canvas: SpectrumCanvas) -> None:
        self._shell, self._canvas = shell, canvas
        self.pin = Pin(bench)
        self.ruler = RulerPage(bench, canvas)
        self.shifts = ShiftPage(bench, self.pin)
        self.convolution = ConvolutionPage(bench, self.pin)
        self.fingerprint = FingerprintPage(bench)
        self.residual = ResidualView(bench)  # before the mirror, which then mirrors the residual
        self.mirror = Mirroring(bench, self.pin)
        self.linking = Linking(bench)
        self._add_page("ruler", "Ruler", self.ruler)
        self._add_page("shifts", "Shifts", self.shifts)
        self._add_page("convolution", "Convolution", self.convolution)
        self._add_page("fingerprint", "Fingerprint", self.fingerprint)
        for add in (self._add_ruler, self._add_comparisons, self._add_searches):
            add()
            shell.menus["Tools"].addSeparator()
        for name, title in SCORES.items():
            tip = f"{_SCORE_TIPS[name]}; for a pair, of its first peptide"
            bench.candidates.add_column(Column(title, tip, partial(_opinions, name)))

    def _add_page(self, name: str, title: str, page: Page) -> None:
        dock = self._shell.add_dock(name, title, page, "bottom", "", tab_of="ms1", shown=False)
        dock.visibilityChanged.connect(page.set_in_front)
        page.used.connect(partial(self._shell.show_dock, name))

    def _add_ruler(self) -> None:
        add, ruler = self._shell.add_action, self.ruler
        tip = "Drag between peaks to see what fits; Ctrl+drag does so at any time"
        self._canvas.addAction(add("Tools", "&Ruler", "D", self._switch_ruler, tip, checked=False))
        add("Tools", "Measure to the selected pea&k", "Shift+D", ruler.step_to_selected)
        tag = self._shell.menus["Tools"].addMenu("&Tag")
        add(tag, "To the editor as &y ions", "T", partial(ruler.send, "y"))
        add(tag, "To the editor as &b ions", "Shift+T", partial(ruler.send, "b"))
        add(tag, "&Look up in the proteins", "H", ruler.look_up)
        add(tag, "&Clear", "Shift+H", ruler.clear)

    def _switch_ruler(self, on: bool) -> None:
        self.ruler.tool.active = on
        if on:
            self._shell.show_dock("ruler")
        else:
            self.ruler.clear()
            self._shell.docks["ruler"].hide()

    def _add_comparisons(self) -> None:
        add, show, tools = self._shell.add_action, self._shell.show_dock, self._shell.menus["Tools"]
        tip = "Find the modification or substitution that would make the peptide fit"
        shift = add(tools, "&What is this shift?", "W", partial(show, "shifts", True), tip)
        add(tools, "Spectral &convolution", "Shift+W", partial(show, "convolution", True))
        tools.addSeparator()
        mirror = tools.addMenu("&Mirror")
        self._mirrors: dict[Mode, QAction] = {
            mode: add(mirror, text, key, partial(self._switch_mirror, mode), checked=False)
            for mode, (text, key) in _MIRRORS.items()
        }
        add(mirror, "Next other &candidate", "G", self.mirror.next_rival)
        tip = "Keep this spectrum in the mirror while you go to others"
        add(mirror, "Pin this &spectrum", "Shift+M", self.pin.take, tip)
        residual = tools.addMenu("R&esidual")
        tip = "Hide the peaks that the peptides explain"
        self._residual = add(residual, "&Residual view", "X", self._switch_residual, tip, False)
        add(residual, "Without peptide &1", "Ctrl+Alt+1", partial(self.residual.take_out, 1))
        add(residual, "Without peptide &2", "Ctrl+Alt+2", partial(self.residual.take_out, 2))
        add(residual, "&Send to the engines", "Shift+X", self.residual.send)
        self.mirror.changed.connect(self._show_switches)
        self.residual.changed.connect(self._show_switches)
        self._canvas.addActions([shift, mirror.menuAction(), residual.menuAction()])

    def _switch_mirror(self, mode: Mode, on: bool) -> None:
        self.mirror.set_mode(mode if on else "off")

    def _switch_residual(self, on: bool) -> None:
        try:
            self.residual.take_out() if on else self.residual.leave()
        finally:
            self._show_switches()

    def _show_switches(self) -> None:
        self._residual.setChecked(bool(self.residual.taken))
        for mode, action in self._mirrors.items():
            action.setChecked(mode == self.mirror.mode)

    def _add_searches(self) -> None:
        add = partial(self._shell.add_action, "Tools")
        tip = "Rank the proteins against the peaks of an MS1 spectrum"
        add("Mass &fingerprint", "F", partial(self._shell.show_dock, "fingerprint", True), tip)
        add("Fingerprint of a mass &list…", "Shift+F", self.fingerprint.ask_for_list)
        add("Find a &disulfide-linked pair", "S", self.linking.search_spectrum)
        add("&Search the run for linked pairs", "Shift+S", self.linking.search_run)


def _opinions(
    name: str, query: Query, candidates: Sequence[Candidate], progress: Progress
) -> list[float | None]:
    scored = with_opinions(query, candidates, [name], progress)
    return [round(candidate.hits[0].scores[name], 2) for candidate in scored]
