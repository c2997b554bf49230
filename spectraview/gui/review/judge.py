"""What the reviewer's keys do: verdicts, notes, corrections, undo, and moving on."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QObject, QTimer, Signal

from spectraview.errors import InputError
from spectraview.gui.review import wording
from spectraview.gui.review.cursor import Cursor
from spectraview.gui.review.session import Session
from spectraview.gui.review.table import MatchTable
from spectraview.gui.workbench import Workbench
from spectraview.review import judging
from spectraview.review.judging import Subject
from spectraview.review.records import Entry, Judgement, Verdict

_NOTE_PAUSE = 700  # ms without a key, after which a note is saved


class Judge(QObject):
    changed = Signal()  # a judgement or a label, by a key or by undo

    def __init__(
        self,
        bench: Workbench,
        session: Session,
        table: MatchTable,
        cursor: Cursor,
        next_spectrum: Callable[[], None],
    ) -> None:
        super().__init__()
        self._bench = bench
        self._session = session
        self._table = table
        self._cursor = cursor
        self._next_spectrum = next_spectrum
        self._resume: int | None = None  # the match from which the list goes on after its partner
        self._draft: str | None = None
        self._pause = QTimer(self, singleShot=True, interval=_NOTE_PAUSE)
        self._pause.timeout.connect(self.save_note)
        cursor.leaving.connect(self.save_note)
        session.leaving.connect(self.save_note)

    def give(self, verdict: Verdict, whole_pair: bool = False) -> None:
        """Judge the active peptide, or all of the spectrum's, and move on."""
        self.save_note()
        cursor = self._cursor
        if (subject := cursor.subject) is None:
            return
        if verdict in ("accepted", "unsure") and self._is_mistyped():
            return
        chosen = cursor.subjects if whole_pair else [subject]
        self._store(
            [(one, judging.with_verdict(one, verdict)) for one in chosen], wording.VERBS[verdict]
        )
        if verdict:
            self._move_on(first_pass=not subject.judgement.verdict)

    def give_all(self, entries: Sequence[Entry], verdict: Verdict) -> None:
        self.save_note()
        review = self._session.review
        judgements = {e.id: review.judgement(e.id)._replace(verdict=verdict) for e in entries}
        review.judge(judgements, f"{wording.VERBS[verdict]} {len(entries):,} matches")
        self._announce(judgements)

    def keep_correction(self) -> None:
        self.save_note()
        if self._is_mistyped():
            return
        if edited := [subject for subject in self._cursor.subjects if subject.edited]:
            self._store([(one, judging.with_correction(one)) for one in edited], "correct")
        else:
            self._bench.messages.info("Change the sequence in the editor first.")

    def restore_original(self) -> None:
        self.save_note()
        if (subject := self._cursor.subject) and subject.entry:
            if subject.judgement.correction:
                self._store([(subject, Judgement(note=subject.judgement.note))], "restore")
            self._cursor.go(subject.entry)

    def draft_note(self, text: str) -> None:
        self._draft = text
        self._pause.start()

    def save_note(self) -> None:
        text, self._draft = self._draft, None
        subject = self._cursor.subject
        if text is not None and subject and text != subject.judgement.note:
            try:
                self._store([(subject, subject.judgement._replace(note=text))], "note on")
            except InputError as error:
                self._bench.messages.warn(f"{error}. The note was: {text}")

    def travel(self, redo: bool) -> None:
        """Undo or redo, and show what that changed."""
        self.save_note()
        review = self._session.review
        step = review.redo() if redo else review.undo()
        if step is None:
            self._bench.messages.info(f"There is nothing to {'redo' if redo else 'undo'}.")
            return
        self._resume = None
        self._announce(step.change.judgements)
        if entry := review.entry(next(iter(step.change.judgements), 0)):
            if entry.manual and not any(review.judgement(entry.id)):
                self._show_spectrum(entry.run, entry.position)
                self._cursor.show_stored()
            else:
                self._cursor.go(entry)
        for run, position in step.change.labels:
            self._show_spectrum(run, position)
        self._bench.messages.info(f"{'Redone' if redo else 'Undone'}: {step.description}")

    def step(self, rows: int) -> None:
        if listing := self._table.listing:
            here = self._row_of(self._cursor.entry)
            self._go(0 if here is None else min(max(here + rows, 0), len(listing) - 1))

    def next_undecided(self) -> None:
        self._after(self._row_of(self._cursor.entry))

    def _is_mistyped(self) -> bool:
        """What would be kept is then some half-typed sequence that happened to be valid."""
        mistyped = bool(self._bench.peptides.mistake) and self._cursor.on_screen
        if mistyped:
            self._bench.messages.info("Nothing was stored: mend the mistake in the editor first.")
        return mistyped

    def _store(self, changes: Sequence[tuple[Subject, Judgement]], verb: str) -> None:
        review, cursor = self._session.review, self._cursor
        group = review.group(cursor.entry) if cursor.entry else []
        judgements = {}
        for subject, judgement in changes:
            entry = subject.entry
            if entry is None and cursor.place and any(judgement):
                run, position = cursor.place
                id = review.attach(run).id
                entry = judging.enter(review, id, run.infos[position], subject.shown, group)
                group.append(entry)
            if entry:
                judgements[entry.id] = judgement
        names = [(review.entry(id) or group[0]).peptide or "the spectrum" for id in judgements]
        review.judge(judgements, f"{verb} {' + '.join(names)}"[:120])
        if cursor.entry is None and group:
            cursor.entry = group[0]
        self._announce(judgements)
        peptides = self._bench.peptides
        if (
            peptides.origin == "engine"
            and cursor.on_screen
            and self._bench.selection.place == cursor.place
        ):
            peptides.identify(peptides.current)  # a slower engine must not replace what was judged

    def _announce(self, judgements: Mapping[int, Judgement]) -> None:
        """The reviewer's own matches come and go with their judgements."""
        review, listing = self._session.review, self._table.listing
        for id in judgements:
            entry = review.entry(id)
            if entry and entry.manual and (listing.find(id) is None) == any(judgements[id]):
                self._table.reload()
                break
        self._cursor.update()
        self.changed.emit()

    def _move_on(self, first_pass: bool) -> None:
        """To an unjudged partner, or else down the list: past what is judged, on a first pass."""
        cursor = self._cursor
        ids = [subject.entry.id for subject in cursor.subjects if subject.entry]
        if self._resume not in ids:
            self._resume = cursor.entry.id if cursor.entry else None
        for number, subject in enumerate(cursor.subjects):
            wanted = subject.entry is None or self._row_of(subject.entry) is not None
            if wanted and not subject.judgement.verdict:
                cursor.activate(number)
                return
        here, self._resume = self._table.listing.find(self._resume or 0), None
        if not cursor.from_list:
            self._next_spectrum()
        elif first_pass or here is None:
            self._after(here)
        elif here + 1 < len(self._table.listing):
            self._go(here + 1)

    def _after(self, here: int | None) -> None:
        row = self._table.listing.next_undecided(-1 if here is None else here)
        if row is None:
            self._bench.messages.info("Every listed match has a verdict.")
        else:
            self._go(row)

    def _go(self, row: int) -> None:
        self._cursor.go(self._table.listing[row])

    def _row_of(self, entry: Entry | None) -> int | None:
        return self._table.listing.find(entry.id) if entry else None

    def _show_spectrum(self, id: int | None, position: int | None) -> None:
        run, selection = self._session.run_of(id), self._bench.selection
        if run is not None and position is not None and selection.place != (run, position):
            selection.select(run, position)
