"""Plugs the review into the window."""

from __future__ import annotations

from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit

from spectraview.gui.browse.panel import SpectrumList
from spectraview.gui.review import wording
from spectraview.gui.review.cursor import Cursor
from spectraview.gui.review.export_actions import ExportActions
from spectraview.gui.review.file_actions import FileActions
from spectraview.gui.review.judge import Judge
from spectraview.gui.review.keeper import Keeper
from spectraview.gui.review.list_panel import MatchList
from spectraview.gui.review.session import Session
from spectraview.gui.review.table import COLUMNS, MatchTable
from spectraview.gui.review.verdict_panel import VerdictPanel
from spectraview.gui.shell import Shell
from spectraview.gui.workbench import Workbench
from spectraview.model.run import Run
from spectraview.review import judging
from spectraview.review.records import Verdict

_KEYS: dict[Verdict, tuple[str, str]] = {
    "accepted": ("Accept", "A"),
    "rejected": ("Reject", "R"),
    "unsure": ("Unsure", "U"),
}


class ReviewFeature:
    def __init__(self, bench: Workbench, shell: Shell, spectra: SpectrumList) -> None:
        self._bench = bench
        self._shell = shell
        self._spectra = spectra
        self.session = session = Session(bench)
        self.table = table = MatchTable(session)
        self.cursor = cursor = Cursor(session, bench.selection, bench.peptides)
        self.judge = judge = Judge(bench, session, table, cursor, partial(spectra.step, 1))
        self.matches = MatchList(session, table, cursor)
        self.panel = VerdictPanel(bench, session, table, cursor, judge, self._add_verdicts())
        self.keeper = Keeper(bench, session, cursor, self.matches)
        self._add_changes()
        self._add_moves()
        self.files = FileActions(bench, shell, session)
        self.exports = ExportActions(bench, shell, session, self.matches)
        shell.add_dock(
            "matches", "Identifications", self.matches, "left", "Ctrl+2", tab_of="spectra"
        )
        shell.add_dock("verdict", "Verdict", self.panel, "right", "Ctrl+7")
        self._connect()

    def has_matches(self) -> bool:
        return bool(self.table.listing.total)

    def _connect(self) -> None:
        bench, session = self._bench, self.session
        bench.files.handle("identifications", session.import_file)
        bench.files.handle("review", session.open)
        bench.run_search.found.connect(session.import_search)
        bench.run_search.found_so_far.connect(partial(session.import_search, final=False))
        self._spectra.describe(self._describe)
        self._shell.closed.connect(session.close)
        session.replaced.connect(self._replaced)
        session.matches_changed.connect(self._reload)
        session.arrived.connect(self._arrived)
        self.judge.changed.connect(self._judged)
        self.panel.note.finished.connect(self._leave_note)

    def _add_verdicts(self) -> dict[Verdict, QAction]:
        add, actions = partial(self._shell.add_action, "Review"), {}
        for verdict, (name, key) in _KEYS.items():
            tip = f"Mark the peptide as {verdict} and move on"
            actions[verdict] = add(f"&{name}", key, partial(self._give, verdict), tip)
        pair = self._shell.menus["Review"].addMenu("The whole &pair")
        for verdict, (name, key) in _KEYS.items():
            give = partial(self._give, verdict, True)
            self._shell.add_action(pair, f"&{name} the whole pair", f"Shift+{key}", give)
        for action in (*actions.values(), *pair.actions()):
            action.setAutoRepeat(False)  # a held key must not judge what nobody saw
        add("Cl&ear the verdict", "Backspace", partial(self._give, ""))
        return actions

    def _add_changes(self) -> None:
        add, judge = partial(self._shell.add_action, "Review"), self.judge
        add("Write a &note", "N", partial(self._shell.show_dock, "verdict", True))
        add(
            "&Keep the edit as a correction",
            "Shift+K",
            judge.keep_correction,
            "Store the edited sequence beside the original, without a verdict",
        )
        add("Back to the &original sequence", "Ctrl+Shift+K", judge.restore_original)
        self._undo = add("Undo", "Ctrl+Z", partial(judge.travel, False))
        self._redo = add("Redo", "Ctrl+Shift+Z", partial(judge.travel, True))
        self._redo.setShortcuts([self._redo.shortcut(), QKeySequence("Ctrl+Y")])
        menu = self._shell.menus["Review"]
        menu.aboutToShow.connect(self._name_steps)
        menu.addSeparator()

    def _add_moves(self) -> None:
        shell, judge, cursor = self._shell, self.judge, self.cursor
        add = partial(shell.add_action, "Review")
        add("Next identification", "J", partial(judge.step, 1))
        add("Previous identification", "K", partial(judge.step, -1))
        add("Next without a verdict", "Shift+J", judge.next_undecided)
        add("Other peptide of the pair", "Shift+N", lambda: cursor.activate(cursor.active + 1))
        add("&Filter the identifications", "Ctrl+Shift+F", self._filter)
        order = shell.menus["Review"].addMenu("Sort &by")
        shell.add_action(order, "Spectrum order", "", partial(self.matches.sort_by, -1))
        for section, column in enumerate(COLUMNS):
            shell.add_action(order, column.name, "", partial(self.matches.sort_by, section))
        shell.menus["Review"].addSeparator()

    def _give(self, verdict: Verdict, whole_pair: bool = False) -> None:
        selected = self.matches.selected() if self.matches.view.hasFocus() else []
        if selected[1:]:
            self.judge.give_all(selected, verdict)
        else:
            self.judge.give(verdict, whole_pair)

    def _filter(self) -> None:
        self._shell.show_dock("matches")
        self.matches.filters.sequence.selectAll()
        self.matches.filters.setFocus()

    def _leave_note(self) -> None:
        self.judge.save_note()
        (self.matches if self.cursor.from_list else self._spectra).setFocus()

    def _name_steps(self) -> None:
        for action, verb in ((self._undo, "Undo"), (self._redo, "Redo")):
            step = self.session.review.upcoming(redo=verb == "Redo").replace("&", "&&")
            action.setText(f"{verb}: {step[:40]}" if step else verb)

    def _replaced(self) -> None:
        self.cursor.forget()
        self.keeper.restore_settings()
        self._reload()

    def _reload(self) -> None:
        self.matches.reload()
        self.cursor.refresh()
        self._spectra.refresh()

    def _arrived(self) -> None:
        """Bring the list up, unless the user is typing or has a spectrum of their own in hand."""
        if not self.has_matches():
            return
        self._shell.show_dock("matches")
        typing = isinstance(QApplication.focusWidget(), QLineEdit)
        if not typing and self._bench.peptides.origin != "user":
            self.matches.enter()

    def _judged(self) -> None:
        self.matches.view.viewport().update()
        self._spectra.refresh()
        self.keeper.show_labels()

    def _describe(self, run: Run, position: int) -> str:
        review = self.session.review
        id = review.id_of(run)
        entry = judging.leading(review, id, position) if id else None
        return " + ".join(wording.marked(review, e) for e in review.group(entry)) if entry else ""
