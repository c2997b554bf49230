"""The plain, small plot of the chromatogram and the MS1 panel."""

from __future__ import annotations

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen

from spectraview.gui import theme


class SmallPlot(pg.PlotWidget):
    """Relative intensity over one axis, which the heading names, in the window's colours."""

    clicked = Signal(float)  # where on the axis
    recoloured = Signal()

    def __init__(self, name: str, heading: str) -> None:
        self.heading = heading
        self.notice = ""
        self._made = False
        super().__init__(background=None, enableMenu=False)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMinimumSize(90, 70)
        self.hideButtons()
        self.hideAxis("left")
        self.setMouseEnabled(x=False, y=False)
        self.getPlotItem().setContentsMargins(4, self.fontMetrics().height(), 4, 0)
        self.getAxis("bottom").enableAutoSIPrefix(False)
        self.getAxis("bottom").setStyle(maxTickLevel=1, maxTextLevel=0)
        self.scene().sigMouseClicked.connect(self._click)
        self._made = True
        self._recolour()

    def say(self, notice: str) -> None:
        """Show why there is nothing to plot. An empty notice brings the axis back."""
        self.notice = notice
        self.getPlotItem().setVisible(not notice)
        self.viewport().update()

    def pen(self, colour: QColor, width: int = 1, dashed: bool = False) -> QPen:
        """pyqtgraph counts widths in device pixels, which are tiny on a HiDPI screen."""
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        return pg.mkPen(colour, width=round(width * self.devicePixelRatioF()), style=style)

    def sizeHint(self) -> QSize:
        return QSize(300, 110)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        centre = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        flags = centre if self.notice else Qt.AlignmentFlag.AlignTop
        with QPainter(self.viewport()) as painter:
            painter.setPen(theme.muted())
            painter.drawText(self.rect().adjusted(4, 1, -4, 0), flags, self.notice or self.heading)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self._made:
            self._recolour()
            self.recoloured.emit()

    def _recolour(self) -> None:
        self.setBackground(self.palette().base().color())
        self.getAxis("bottom").setPen(theme.muted())
        self.getAxis("bottom").setTextPen(theme.muted())

    def _click(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and not self.notice:
            at = self.getViewBox().mapSceneToView(event.scenePos())  # type: ignore[attr-defined]
            self.clicked.emit(at.x())
