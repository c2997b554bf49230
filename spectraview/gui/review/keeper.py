"""Keeps the window's settings and moved labels in the review, and brings them back."""

from __future__ import annotations

from dataclasses import replace

from spectraview.errors import InputError
from spectraview.figure.content import Figure
from spectraview.figure.style import Style
from spectraview.gui.review.cursor import Cursor
from spectraview.gui.review.list_panel import MatchList
from spectraview.gui.review.session import Session
from spectraview.gui.workbench import Workbench
from spectraview.model.settings import AnnotationSettings, EngineSettings
from spectraview.review import judging
from spectraview.review.filters import Filter
from spectraview.review.settings import from_json, to_json


class Keeper:
    def __init__(
        self, bench: Workbench, session: Session, cursor: Cursor, matches: MatchList
    ) -> None:
        self._bench = bench
        self._session = session
        self._cursor = cursor
        self._matches = matches
        self._restoring = False
        bench.settings.annotation_changed.connect(self._store_settings)
        bench.settings.engine_changed.connect(self._store_settings)
        bench.picture.style_changed.connect(self._store_settings)
        matches.filters.changed.connect(self._store_settings)
        session.file_changed.connect(self._store_settings)
        bench.picture.labels_edited.connect(self._store_labels)
        bench.selection.changed.connect(self.show_labels)
        session.matches_changed.connect(self.show_labels)
        bench.picture.add_overlay(self._with_proteins)
        self._store_settings()

    def restore_settings(self) -> None:
        """Those of a review that was just opened. A new one has none, and takes the window's."""
        bench, stored = self._bench, self._session.review.setting
        self._restoring = True
        try:
            self._matches.filters.offer_scopes(self._session.review)
            self._matches.filters.show_filter(from_json(Filter, stored("filter")))
            if stored("annotation"):
                bench.settings.set_annotation(from_json(AnnotationSettings, stored("annotation")))
            if stored("engine"):
                bench.settings.set_engine(from_json(EngineSettings, stored("engine")))
            if stored("figure"):
                bench.picture.set_style(from_json(Style, stored("figure")))
        finally:
            self._restoring = False

    def show_labels(self) -> None:
        review, selected = self._session.review, self._bench.selection.current
        if selected and (id := review.id_of(selected.run)):
            self._bench.picture.set_labels(review.labels(id, selected.place.position))

    def _store_labels(self) -> None:
        review, selected = self._session.review, self._bench.selection.current
        try:
            if selected:
                id = review.attach(selected.run).id
                review.set_labels(id, selected.place.position, self._bench.picture.labels)
        except InputError as error:
            self._bench.messages.report(error)

    def _store_settings(self) -> None:
        if self._restoring:
            return
        settings = {
            "annotation": self._bench.settings.annotation,
            "engine": self._bench.settings.engine,
            "figure": self._bench.picture.style,
            "filter": self._matches.table.filter,
        }
        try:
            for name, value in settings.items():
                self._session.review.set_setting(name, to_json(value))
        except InputError as error:
            self._bench.messages.report(error)

    def _with_proteins(self, figure: Figure) -> Figure:
        """A match names the proteins of its own sequence, not those of an edited one."""
        entry = self._cursor.entry
        if entry is None or not self._cursor.on_screen:
            return figure
        named = {
            peptide.sequence: tuple(one.proteins.split(";"))
            for one in self._session.review.group(entry)
            for peptide in judging.read(one.peptide)
            if one.proteins
        }
        known = dict(enumerate(figure.proteins))
        peptides = enumerate(figure.annotation.peptides)
        proteins = tuple(named.get(p.sequence) or known.get(n, ()) for n, p in peptides)
        return replace(figure, proteins=proteins)
