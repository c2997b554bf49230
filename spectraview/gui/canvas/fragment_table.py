"""The fragment table, linked to the canvas: pointing at either lights up the other."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from spectraview.annotation.result import Annotation, Explanation
from spectraview.figure.labels import error_text
from spectraview.figure.palette import Palette, mix
from spectraview.figure.style import Style
from spectraview.gui.canvas.canvas import SpectrumCanvas
from spectraview.gui.canvas.fragment_grid import Cell, GridRow, grid_rows, ion_name
from spectraview.gui.canvas.pointing import peak_text
from spectraview.gui.widgets import plain_tip

_Role = Qt.ItemDataRole
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_DELAY_MS = 60
_DISPLAY, _TIP, _CENTRE = _Role.DisplayRole, _Role.ToolTipRole, Qt.AlignmentFlag.AlignCenter


class FragmentModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.annotation: Annotation | None = None
        self.lit: frozenset[Explanation] = frozenset()
        self._rows: list[GridRow] = []
        self._columns = 0
        self._style = Style()
        self._palette = Palette(self._style)

    def show(self, annotation: Annotation | None, style: Style) -> None:
        if annotation is self.annotation and style == self._style:
            return  # only the figure around it has changed: keep the place and the highlight
        self.beginResetModel()
        self._style = style
        self.annotation, self.lit = annotation, frozenset()
        self._rows = list(grid_rows(annotation)) if annotation else []
        self._columns = 1 + max((max(row.cells, default=0) for row in self._rows), default=-1)
        self._palette = Palette(style, len(annotation.peptides) if annotation else 1)
        self.endResetModel()

    def cell(self, index: _Index) -> Cell | None:
        return self._rows[index.row()].cells.get(index.column()) if index.isValid() else None

    def find(self, explanation: Explanation) -> QModelIndex:
        for n, row in enumerate(self._rows):
            for column, cell in row.cells.items():
                if explanation in cell.found:
                    return self.index(n, column)
        return QModelIndex()

    def texts(self, column: int) -> list[str]:
        return [row.cells[column].text for row in self._rows if column in row.cells]

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._columns

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY and orientation == Qt.Orientation.Vertical:
            return self._rows[section].heading
        return None

    def data(self, index: _Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _TIP) or not (cell := self.cell(index)):
            return None
        return cell.text if role == _DISPLAY else plain_tip(self._tip(cell))

    def colours(self, cell: Cell, row: int) -> tuple[str, str]:
        """Of the text, and of the background if it has one."""
        ink = self._colour(cell, self._rows[row].slot)
        if not self.lit.isdisjoint(cell.found):
            return ink, self._palette.glow
        return ink, mix(ink, self._palette.paper, 0.9) if cell.found or not cell.fragment else ""

    def _colour(self, cell: Cell, slot: int) -> str:
        if not cell.fragment:
            return self._palette.peptide(slot)
        if not (cell.found and self.annotation):
            return mix(self._palette.muted, self._palette.paper, 0.2)
        shared = len(self.annotation.slots(cell.found[0].peak)) > 1
        return self._palette.shared if shared else self._palette.ion(slot, cell.fragment.kind)

    def _tip(self, cell: Cell) -> str:
        if not (cell.fragment and self.annotation):
            return (
                f"{cell.text}\nBelow: the number of its a, b or c ion. Above: of its x, y or z ion."
            )
        lines = [f"{ion_name(cell.fragment)}, calculated m/z {cell.fragment.mz:.4f}"]
        for one in cell.found[:1]:
            lines += [peak_text(self.annotation, one.peak), error_text(self.annotation, one)]
            lines += ["Another peptide explains it too"] * (
                len(self.annotation.slots(one.peak)) > 1
            )
        return "\n".join(lines if cell.found else [*lines, "not found"])


class _CellPainter(QStyledItemDelegate):
    """Qt's own would ask the model seven questions a cell, which takes longer than the figure."""

    def __init__(self, table: FragmentTable) -> None:
        super().__init__(table)
        self._grid = table.grid
        self._fonts = QFont(table.font()), QFont(table.font())
        self._fonts[True].setBold(True)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        rect = option.rect
        if cell := self._grid.cell(index):
            ink, paper = self._grid.colours(cell, index.row())
            if paper:
                painter.fillRect(rect, QColor(paper))
            painter.setPen(QColor(ink))
            painter.setFont(self._fonts[bool(paper)])
            painter.drawText(rect, _CENTRE, cell.text)
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(option.palette.highlight().color())
            painter.drawRect(rect.adjusted(0, 0, -1, -1))


class FragmentTable(QTableView):
    """Calculated m/z of each ion; those that were found are bold, in their peak's colour."""

    pointed = Signal(object)  # the explanations of the cell under the pointer, as a tuple

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.grid = FragmentModel(self)
        self._canvas: SpectrumCanvas | None = None
        # The picture comes first, and a held arrow key skips the table altogether.
        self._later = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._later.timeout.connect(self._fill)
        self.setModel(self.grid)
        self.setItemDelegate(_CellPainter(self))
        self.setAccessibleName("Fragment table")
        self.setMouseTracking(True)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.horizontalHeader().hide()
        rows = self.verticalHeader()
        rows.setMinimumSectionSize(1)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 4)
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setFixedWidth(self.fontMetrics().horizontalAdvance("y²⁺−H₃PO₄") + 14)
        self.grid.modelReset.connect(self._fit_columns)
        self.entered.connect(self._point_at)
        self.viewportEntered.connect(self._point_at)
        self.selectionModel().currentChanged.connect(self._choose)

    @property
    def annotation(self) -> Annotation | None:
        figure = self._canvas.figure if self._canvas else None
        return figure.annotation if figure else None

    def follow(self, canvas: SpectrumCanvas) -> None:
        """Show whatever the canvas shows, and share highlights and the selected peak with it."""
        self._canvas = canvas
        canvas.figure_changed.connect(self._later.start)
        canvas.style_changed.connect(self._fill)
        canvas.pointed.connect(self.highlight)
        canvas.peak_selected.connect(self._light_selected)
        self.pointed.connect(canvas.highlight)
        self._fill()

    def highlight(self, explanations: Iterable[Explanation]) -> None:
        """Scrolls to the first."""
        if lit := tuple(explanations):
            self._fill()
            self.scrollTo(self.grid.find(lit[0]))
        self._light(lit)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fill()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._point_at()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.grid.rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                painter.drawText(self.viewport().rect(), _CENTRE, "No peptide is annotated")

    def _fit_columns(self) -> None:
        """Each as narrow as it can be, so that more of the peptide is in sight."""
        bold = QFont(self.font())
        bold.setBold(True)
        measure = QFontMetrics(bold).horizontalAdvance
        for column in range(self.grid.columnCount()):
            self.setColumnWidth(column, max(map(measure, self.grid.texts(column)), default=0) + 8)

    def _fill(self) -> None:
        """A hidden table costs a selection nothing."""
        if self._canvas and (self.isVisible() or self.grid.annotation):
            self.grid.show(self.annotation if self.isVisible() else None, self._canvas.figure_style)
            self._light(self.grid.lit)

    def _light(self, explanations: Iterable[Explanation]) -> None:
        """With nothing pointed at, the selected peak's cells are lit."""
        lit, peak = frozenset(explanations), self._canvas.selected_peak if self._canvas else None
        if not lit and peak is not None and self.annotation:
            lit = frozenset(self.annotation.by_peak.get(peak, ()))
        if lit != self.grid.lit:
            self.grid.lit = lit
            self.viewport().update()

    def _light_selected(self, peak: int | None) -> None:
        if self.annotation and not self.hasFocus():
            self.highlight(() if peak is None else self.annotation.by_peak.get(peak, ()))

    def _point_at(self, index: QModelIndex = _ROOT) -> None:
        cell = self._current_cell(index)
        self._light(found := cell.found if cell else ())
        self.pointed.emit(found)

    def _choose(self, index: QModelIndex) -> None:
        self._point_at(index)
        if self._canvas and (cell := self._current_cell(index)) and cell.found:
            self._canvas.select_peak(cell.found[0].peak)

    def _current_cell(self, index: QModelIndex) -> Cell | None:
        """None while the table still shows the last spectrum, whose peaks mean nothing now."""
        return self.grid.cell(index) if self.grid.annotation is self.annotation else None
