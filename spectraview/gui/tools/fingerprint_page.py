"""The mass fingerprint of a survey scan or a mass list."""

from __future__ import annotations

import html
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QLineEdit, QSpinBox, QTextBrowser

from spectraview.chem.tolerance import Tolerance
from spectraview.engine.fingerprint import ranking
from spectraview.engine.fingerprint.masses import list_spectrum, peptide_masses
from spectraview.engine.fingerprint.ranking import Fingerprint, ProteinHit
from spectraview.engine.fingerprint.table import protein_table
from spectraview.errors import InputError
from spectraview.figure.content import Figure
from spectraview.formats.masslist import read_masses
from spectraview.formats.runs import run_from_text
from spectraview.gui import theme
from spectraview.gui.tools.page import Page, Table
from spectraview.gui.tools.reference import open_proteins
from spectraview.gui.widgets import column, row
from spectraview.gui.workbench import Workbench
from spectraview.model.run import Run
from spectraview.progress import Progress

_BLOCK = 10  # residues


class FingerprintPage(Page):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "fingerprint")
        self.result: Fingerprint | None = None
        self._hit: ProteinHit | None = None
        self._reader = bench.jobs.worker("mass list")
        self.tolerance = QLineEdit(str(ranking.TOLERANCE))
        self.tolerance.setAccessibleName("Mass tolerance")
        self.tolerance.setToolTip("Mass tolerance, such as 50 ppm or 0.2 Da")
        self.tolerance.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 10)
        self.missed = QSpinBox(suffix=" missed", maximum=4)
        self.missed.setAccessibleName("Missed cleavages")
        self.missed.setValue(ranking.MISSED_CLEAVAGES)
        self.table = Table("Proteins", "Protein", ">Score", ">Masses", ">Covered", wide=(0,))
        self.sequence = QTextBrowser()
        self.sequence.setAccessibleName("Sequence coverage")
        self.sequence.setMinimumSize(100, 60)
        self.save_button = self.button("Save…", "Save the ranked proteins as a table", self._save)
        controls = row(self.tolerance, self.missed, self.status, self.save_button)
        controls.setStretch(2, 1)
        self.setLayout(column(controls, row(self.table, self.sequence), margin=4))
        self.setFocusProxy(self.table)
        self.table.chosen.connect(self._choose)
        self.tolerance.editingFinished.connect(self._tolerance_typed)
        for signal in (self.missed.valueChanged, bench.proteins.changed, bench.selection.changed):
            signal.connect(self.follow)
        bench.settings.annotation_changed.connect(self.follow)
        bench.picture.add_overlay(self._overlay)

    def ask_for_list(self) -> None:
        folder = next((str(path.parent) for path in self.bench.files.recent), "")
        path, _ = QFileDialog.getOpenFileName(self, "Open a mass list", folder)
        if path:
            self._reader.submit(partial(_read_list, Path(path)), self._show_list, "Reading masses")

    def set_in_front(self, in_front: bool) -> None:
        super().set_in_front(in_front)
        if self._hit:
            self.bench.picture.refresh()

    def forget(self) -> None:
        labelled, self.result, self._hit = self._hit, None, None
        self.table.fill([])
        self.sequence.clear()
        self.save_button.setEnabled(False)
        if labelled:
            self.bench.picture.refresh()

    def work_out(self) -> None:
        bench, selected = self.bench, self.bench.selection.current
        if not selected or (
            selected.spectrum.info.ms_level > 1 and selected.spectrum.info.precursors
        ):
            raise InputError("Select an MS1 spectrum, or open a mass list (Shift+F).")
        spectrum, proteins = selected.spectrum, open_proteins(bench)
        average = bench.settings.annotation.average
        settings = replace(
            bench.settings.engine,
            precursor_tolerance=Tolerance.parse(self.tolerance.text()),
            missed_cleavages=self.missed.value(),
        )

        def work(progress: Progress) -> Fingerprint:
            masses = peptide_masses(spectrum)
            return ranking.rank_proteins(
                masses, proteins, settings, average=average, progress=progress
            )

        self.ask(work, self._show, "Ranking proteins")

    def _tolerance_typed(self) -> None:
        if self.tolerance.isModified():
            self.tolerance.setModified(False)
            self.follow()

    def _show_list(self, run: Run) -> None:
        self.bench.runs.add(run)
        self.bench.selection.select(run, 0)
        self.used.emit()

    def _show(self, result: Fingerprint) -> None:
        self.result = result
        self.table.fill(
            (
                hit.protein.identifier,
                f"{hit.score:.0f}",
                str(len(hit.matches)),
                f"{hit.coverage:.0%}",
            )
            for hit in result.hits
        )
        for number, hit in enumerate(result.hits):
            if (item := self.table.topLevelItem(number)) and hit.score <= result.threshold:
                for n in range(self.table.columnCount()):
                    item.setForeground(n, theme.muted())
        self.status.say(f"{result.summary}." if result.hits else "No protein fits any mass.")
        self.save_button.setEnabled(bool(result.hits))
        self.table.setCurrentIndex(self.table.model().index(0, 0))

    def _choose(self, number: int) -> None:
        if self.result:
            self._hit = hit = self.result.hits[number]
            self.sequence.setHtml(_coverage(hit, self.bench.picture.slot_colour(1).name()))
            self.bench.picture.refresh()

    def _overlay(self, figure: Figure) -> Figure:
        hit, result = self._hit, self.result
        if (
            not (hit and result and self.in_front)
            or figure.annotation.spectrum.mz is not result.masses.spectrum.mz
        ):
            return figure
        verdict = "" if hit.score > result.threshold else " (not significant)"
        caption = (
            f"{hit.protein.identifier}: score {hit.score:.0f}{verdict}, {hit.coverage:.0%} covered"
        )
        return replace(figure, peak_labels={m.peak: m.label for m in hit.matches}, caption=caption)

    def _save(self) -> None:
        path, _ = QFileDialog.getSaveFileName(self, "Save proteins", "fingerprint.tsv", "*.tsv")
        if path and self.result:
            protein_table(self.result).write(path)
            self.bench.messages.info(f"Saved {Path(path).name}")


def _read_list(path: Path, _: Progress) -> Run:
    """As a run of one spectrum, so that it is shown and exported like any other."""
    masses = read_masses(path)
    spectrum = list_spectrum(masses)
    peaks = zip(spectrum.mz.tolist(), spectrum.intensity.tolist(), strict=True)
    text = "\n".join(f"{mz:.6f}\t{intensity:.6f}" for mz, intensity in peaks)
    run = run_from_text(f"m/z\tintensity\n{text}", f"Masses of {path.name}")
    run.problems += masses.problems
    return run


def _coverage(hit: ProteinHit, colour: str) -> str:
    """The sequence in blocks, with the matched stretches bold and underlined."""
    sequence, covered, blocks = hit.protein.sequence, hit.covered, []
    for start in range(0, len(sequence), _BLOCK):
        block = ""
        for matched, stretch in groupby(
            range(start, min(start + _BLOCK, len(sequence))), covered.__contains__
        ):
            text = "".join(sequence[at] for at in stretch)
            block += f'<b><u><font color="{colour}">{text}</font></u></b>' if matched else text
        blocks.append(block)
    about = html.escape(
        f"{hit.protein.description} {hit.mass / 1000:.1f} kDa, log MOWSE {hit.mowse:.1f}"
    )
    return f"{about}<br><tt>{' '.join(blocks)}</tt>"
