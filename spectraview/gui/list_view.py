"""A compact, sortable table whose rows are chosen as in a list."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, Qt
from PySide6.QtWidgets import QTableView

from spectraview.gui.widgets import named


def list_view(model: QAbstractTableModel, name: str, widest: Iterable[str]) -> QTableView:
    """`widest` has a text for each of the first columns, which sets its width."""
    view = named(QTableView(showGrid=False, wordWrap=False), name)
    view.setModel(model)
    view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    view.setAlternatingRowColors(True)
    view.setTabKeyNavigation(False)
    view.verticalHeader().hide()
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 6)
    header = view.horizontalHeader()
    # Sharing the view's selection, it would ask about every selected row whenever it is drawn.
    header.setSelectionModel(QItemSelectionModel(model, header))
    header.setMinimumSectionSize(16)
    header.setSortIndicatorClearable(True)
    header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
    view.setSortingEnabled(True)
    for section, text in enumerate(widest):
        header.resizeSection(section, view.fontMetrics().horizontalAdvance(text) + 9)
    return view
