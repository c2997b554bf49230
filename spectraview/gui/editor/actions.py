"""The Edit menu, and filling in a sequence around locked residues."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QApplication

from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import format_peptides
from spectraview.errors import InputError
from spectraview.gui.editor.panel import SequenceEditor
from spectraview.gui.shell import Shell
from spectraview.gui.widgets import flat_button
from spectraview.gui.workbench import Workbench
from spectraview.model.candidate import Candidate, Hit
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.progress import Progress

_TOP = 5


class EditActions:
    def __init__(self, bench: Workbench, shell: Shell, editor: SequenceEditor) -> None:
        self._bench = bench
        self._editor = editor
        add, peptides = partial(shell.add_action, "Edit"), bench.peptides
        add("Edit the &first peptide", "E", lambda: editor.focus_line(0))
        add("Edit the &second peptide", "Shift+E", lambda: editor.focus_line(1))
        add("S&wap the peptides", "Ctrl+T", self._swap)
        add("C&lear the peptides", "Ctrl+Del", lambda: peptides.edit(()))
        add("Cop&y as ProForma", "Ctrl+P", self._copy)
        add("&Undo the sequence change", "Alt+Z", peptides.undo, "In the editor, also Ctrl+Z")
        add("&Redo the sequence change", "Alt+Shift+Z", peptides.redo)
        shell.menus["Edit"].addSeparator()
        self.lock = add(
            "Loc&k or unlock residues",
            "Ctrl+L",
            self._lock,
            "Keep the residues selected in the editor when the rest is filled in",
        )
        self.fill = add(
            "Fill &in the rest",
            "Ctrl+I",
            self._fill,
            "Sequence de novo around the locked residues, or fill a gap such as X[+227.13]",
        )
        shell.menus["Edit"].addSeparator()
        for action, text in ((self.lock, "Lock"), (self.fill, "Fill in")):
            button = flat_button(text, tip=action.toolTip())
            button.clicked.connect(action.trigger)
            editor.footer.addWidget(button)
            for line in editor.lines:
                line.field.addAction(action)

    def _swap(self) -> None:
        current = self._bench.peptides.current
        self._bench.peptides.edit((*current[1::-1], *current[2:]))

    def _copy(self) -> None:
        if (annotation := self._bench.annotator.current) and annotation.peptides:
            QApplication.clipboard().setText(text := format_peptides(annotation.peptides))
            self._bench.messages.info(f"Copied {text}")

    def _lock(self) -> None:
        field = self._editor.active.field
        chosen = field.selected_residues()
        if not chosen and not field.locked:
            self._bench.messages.info("Select the residues to lock in the editor first.")
        if chosen and not chosen <= field.locked:
            field.lock(field.locked | chosen)
        else:
            field.lock(field.locked - chosen if chosen else ())
        field.deselect()

    def _fill(self) -> None:
        bench, line = self._bench, self._editor.active
        query, held = bench.candidates.query, self._editor.held(line)
        if bench.warmup.running:
            bench.messages.info("The engine is still being prepared.")
            return
        if query is None or len(held) != 1 or line.field.mistake:
            raise InputError("Filling in needs an MS/MS spectrum and one peptide on the line.")
        template = held[0]
        locked = line.field.locked or line.field.selected_residues()
        if not locked and "X" in template.sequence:
            locked = {n for n, residue in enumerate(template.sequence) if residue != "X"}
        if not locked:
            raise InputError("Select the residues to keep, or write a gap such as X[+227.13].")
        line.field.lock(locked)
        current = bench.peptides.current
        slot = next(n for n, peptide in enumerate(current) if peptide is template)
        work = partial(_filled, query, bench.settings.engine, current, slot, frozenset(locked))
        bench.candidates.request("filled in", work, take=True)


def _filled(
    query: Query,
    settings: EngineSettings,
    peptides: tuple[Peptide, ...],
    slot: int,
    locked: Collection[int],
    progress: Progress,
) -> list[Candidate]:
    """Each candidate keeps the other peptides, in their places."""
    from spectraview.engine.denovo.sequencer import complete

    partner = next((p for n, p in enumerate(peptides) if n != slot), None)
    found = complete(
        query, settings, peptides[slot], locked, partner=partner, top=_TOP, progress=progress
    )
    if not found:
        raise InputError("nothing with these residues has the precursor's mass")
    filled = []
    for candidate in found:
        hits = [Hit(peptide, 0.0) for peptide in peptides]
        hits[slot] = candidate.hits[0]
        filled.append(replace(candidate, hits=tuple(hits)))
    return filled
