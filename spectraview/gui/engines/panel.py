"""The candidate list."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QWidget

from spectraview.chem.peptide import Peptide
from spectraview.errors import InputError
from spectraview.gui.engines.cards import CARD, Card, CardDelegate, row_height
from spectraview.gui.engines.wording import in_full, small_print
from spectraview.gui.widgets import Caption, column, named, plain_tip, row
from spectraview.gui.workbench import Workbench
from spectraview.model.candidate import Candidate

_SOURCE = Qt.ItemDataRole.UserRole + 1


class CandidateList(QWidget):
    """A heading for each source, with its best candidates. Selecting one annotates it."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self._unfolded: set[str] = set()
        self._choosing = False
        self.view = named(QListWidget(), "Candidates")
        self.view.setItemDelegate(CardDelegate(self.view, bench.picture.slot_colour))
        self.view.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.view.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view.setMinimumHeight(60)
        self.status = Caption()
        self.join_button = named(
            QPushButton("Join"),
            "Join",
            "Ctrl+click two candidates, then annotate them as a pair (Ctrl+J)",
        )
        self.controls = row(spacing=4)
        footer = row(self.status, self.join_button)
        footer.setStretch(0, 1)
        self.setLayout(column(self.controls, self.view, footer, margin=4))
        self.setFocusProxy(self.view)
        self.view.itemSelectionChanged.connect(self._chosen)
        self.view.itemClicked.connect(self._clicked)
        self.view.itemActivated.connect(self._clicked)
        self.join_button.clicked.connect(self.join)
        candidates = bench.candidates
        for signal in (candidates.changed, candidates.columns_changed, bench.run_search.found):
            signal.connect(self._fill)
        bench.peptides.changed.connect(self._mark)
        self._fill()

    @property
    def cards(self) -> list[Card]:
        return [card for item in self._items() if (card := item.data(CARD))]

    def pick(self, number: int) -> None:
        for card in self.cards[number - 1 : number]:
            self._bench.peptides.edit(card.candidate.peptides)

    def add(self, number: int) -> None:
        """Make a candidate the partner of the first peptide."""
        for card in self.cards[number - 1 : number]:
            self._pair(self._bench.peptides.current[:1], card.candidate.peptides)

    def join(self) -> None:
        chosen = self._selected()
        if len(chosen) == 2:
            self._pair(chosen[0].peptides[:1], chosen[1].peptides)
        else:
            self._bench.messages.info("Select two candidates with Ctrl+click to join them.")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fill()

    def _pair(self, first: Sequence[Peptide], others: Sequence[Peptide]) -> None:
        second = [peptide for peptide in others if peptide not in first][:1]
        try:
            self._bench.peptides.edit([*first, *second])
        except InputError as error:
            self._bench.messages.report(error)

    def _items(self) -> list[QListWidgetItem]:
        return [self.view.item(n) for n in range(self.view.count())]

    def _selected(self) -> list[Candidate]:
        return [card.candidate for item in self.view.selectedItems() if (card := item.data(CARD))]

    def _chosen(self) -> None:
        chosen = self._selected()
        self.join_button.setEnabled(len(chosen) == 2)
        if len(chosen) == 1:
            self._choosing = True
            self._bench.peptides.edit(chosen[0].peptides)
            self._choosing = False

    def _clicked(self, item: QListWidgetItem) -> None:
        if source := item.data(_SOURCE):
            self._unfolded ^= {source}
            self._fill()

    def _fill(self) -> None:
        cards = {source: self._cards_of(source) for source in self._bench.candidates.found}
        fitting, numbers = self._fitting(cards), count(1)
        scrolled = self.view.verticalScrollBar().value()
        with QSignalBlocker(self.view):
            self.view.clear()
            for source, own in cards.items():
                self._add_heading(source, len(own), fitting[source])
                for card in own if source in self._unfolded else own[: fitting[source]]:
                    self._add_card(replace(card, number=next(numbers)))
        self._mark()
        self.view.doItemsLayout()
        self.view.verticalScrollBar().setValue(scrolled)
        self.status.say(self._status())

    def _cards_of(self, source: str) -> list[Card]:
        candidates = self._bench.candidates
        return [
            Card(candidate, small_print(candidate, candidates.scores(source, n)))
            for n, candidate in enumerate(map(self._with_q, candidates.found[source]))
        ]

    def _fitting(self, cards: dict[str, list[Card]]) -> Counter[str]:
        """How many of each source are shown: its best, and then one each in turn while they fit."""
        font, shown = self.view.font(), Counter[str]()
        left = self.view.viewport().height() - len(cards) * row_height(font, None)
        for rank in range(max(map(len, cards.values()), default=0)):
            for source, own in cards.items():
                if shown[source] == rank < len(own):
                    height = row_height(font, own[rank])
                    if height <= left or not rank:
                        shown[source] += 1
                        left -= height
        return shown

    def _add_heading(self, source: str, found: int, room: int) -> None:
        candidates = self._bench.candidates
        text = source[:1].upper() + source[1:]
        if source in candidates.waiting:
            text += ": working…"
        elif not found:
            text += f": {candidates.problems.get(source, 'no candidate')}"
        elif found > room:
            text += "   ▾ fewer" if source in self._unfolded else f"   ▸ {found - room} more"
        item = QListWidgetItem(text, self.view)
        item.setFlags(Qt.ItemFlag.ItemIsEnabled)
        item.setToolTip(plain_tip(text))
        item.setData(_SOURCE, source)

    def _add_card(self, card: Card) -> None:
        item = QListWidgetItem(" + ".join(map(str, card.candidate.peptides)), self.view)
        item.setData(CARD, card)
        item.setToolTip(plain_tip(text := in_full(card.candidate)))
        item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, text)

    def _with_q(self, candidate: Candidate) -> Candidate:
        """A q-value needs the whole run, so it is known only after that has been searched."""
        selected, search = self._bench.selection.current, self._bench.run_search
        if selected is None or candidate.source == "de novo":
            return candidate
        hits = (
            replace(hit, q_value=search.q_value(selected.place, candidate.source, hit.peptide))
            for hit in candidate.hits
        )
        return replace(candidate, hits=tuple(hits))

    def _mark(self) -> None:
        first = True
        with QSignalBlocker(self.view):
            for item in self._items():
                if card := item.data(CARD):
                    annotated = card.candidate.peptides == self._bench.peptides.current
                    item.setData(CARD, replace(card, annotated=annotated))
                    if not self._choosing:
                        item.setSelected(annotated and first)
                    first &= not annotated
        self.join_button.setEnabled(len(self._selected()) == 2)

    def _status(self) -> str:
        bench = self._bench
        if bench.warmup.running:
            return "Preparing de novo…" if bench.warmup.search_ready else "Preparing the engine…"
        if bench.selection.current and bench.selection.current.spectrum.info.ms_level == 1:
            return "A survey scan has no candidates."
        if bench.candidates.query is not bench.selection.query:
            return "For the residual spectrum"
        if given := bench.selection.given_precursors:
            return "Your precursors: " + ", ".join(f"{precursor.mz:.3f}" for precursor in given)
        if bench.proteins.busy or bench.library.busy:
            return "Indexing…"
        paths = (*bench.proteins.paths, *bench.library.paths)
        return ", ".join(path.name for path in paths) or "Open a FASTA to search proteins."
