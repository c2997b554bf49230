"""The spectrum canvas: the figure, answering to the mouse and the keyboard."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QWidget

from spectraview.annotation.result import Explanation
from spectraview.figure.content import Figure, View
from spectraview.figure.painter import paint
from spectraview.gui.canvas import overlay
from spectraview.gui.canvas.gestures import BoxZoom, LabelDrag, Pan
from spectraview.gui.canvas.menu import context_menu
from spectraview.gui.canvas.picture import Picture
from spectraview.gui.canvas.pointing import PEAK_REACH, Target, target_at
from spectraview.gui.canvas.surface import Surface
from spectraview.gui.canvas.tool import CanvasPoint, CanvasTool

_Key, _Button, _Modifier = Qt.Key, Qt.MouseButton, Qt.KeyboardModifier
_CLICK_SLACK = 4  # pixels that a click may slip
_STEP = 1.5
_WHEEL_STEP = 1.3
_NOTCH = 120  # Qt's measure of one click of the wheel


class SpectrumCanvas(Surface):
    pointed = Signal(object)  # the explanations under the pointer, as a tuple
    peak_selected = Signal(object)  # a position in the annotation's spectrum, or None
    label_edited = Signal(str, object)  # a label's key, and its whole edit or None
    figure_changed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._tools: list[CanvasTool] = []
        self._selected: int | None = None
        self._before_click: int | None = None  # what was selected
        self._lit: tuple[Explanation, ...] = ()
        self._target: Target | None = None
        self._pointer = QPointF()
        self._gesture: CanvasTool | None = None
        self._click: QPointF | None = None  # where a press is, until it turns into a drag
        self.setAccessibleName("Spectrum")
        self.setAccessibleDescription(
            "Plus and minus zoom, left and right pan, Home shows all, comma and full stop "
            "step through the peaks"
        )

    @property
    def selected_peak(self) -> int | None:
        return self._selected

    @property
    def highlighted(self) -> tuple[Explanation, ...]:
        """What is lit in the upper half, be it by the pointer or by `highlight`."""
        return self._target.explanations if self._target and not self._target.half else self._lit

    @property
    def target(self) -> Target | None:
        """What the pointer is on."""
        return self._target

    def set_figure(self, figure: Figure | None) -> None:
        """Another annotation of the same spectrum keeps the zoom and the selected peak."""
        old, peak = self._figure, None
        same = bool(old and figure and _identity(old) == _identity(figure))
        if same and old and figure and self._selected is not None:
            mz = old.annotation.spectrum.mz[self._selected]
            peak = next(iter(np.flatnonzero(figure.annotation.spectrum.mz == mz).tolist()), None)
        if not same:
            self._gesture = self._click = None
        self._point_at(None)
        was, self._selected, self._lit = self._selected, peak, ()
        self._show(figure)
        self.set_view(self._view if same else None)
        self.figure_changed.emit()
        if peak != was:
            self.peak_selected.emit(peak)

    def select_peak(self, peak: int | None) -> None:
        """Pans to it if it is out of sight."""
        spectrum = self._figure.annotation.spectrum if self._figure else None
        if peak is None or not spectrum or not 0 <= peak < len(spectrum):
            peak = None
        elif not (view := self._visible()).low <= (mz := float(spectrum.mz[peak])) <= view.high:
            half = (view.high - view.low) / 2
            self.set_view(View(mz - half, mz + half, view.gain))
        if peak != self._selected:
            self._selected = peak
            self.refresh()
            self.peak_selected.emit(peak)

    def step_peak(self, step: int) -> None:
        """To the next peak up or down in m/z; from none, to the tallest in sight."""
        spectrum = self._figure.annotation.spectrum if self._figure else None
        if spectrum and self._selected is not None:
            self.select_peak(min(max(self._selected + step, 0), len(spectrum) - 1))
        elif spectrum:
            low, high, _ = self._visible()
            in_sight = (spectrum.mz >= low) & (spectrum.mz <= high)
            self.select_peak(int((spectrum.intensity * in_sight).argmax()))

    def highlight(self, explanations: Iterable[Explanation]) -> None:
        """They must be of the figure's own annotation."""
        self._lit = tuple(explanations)
        self.refresh()

    def edit_label(self, key: str, change: Mapping[str, Any] | None, final: bool = True) -> None:
        """Add to a label's edit, or with None undo it. Only a `final` change is announced."""
        if self._figure:
            edits = {name: edit for name, edit in self._figure.edits.items() if name != key}
            if change is not None:
                edits[key] = {**self._figure.edits.get(key, {}), **change}
            self._show(replace(self._figure, edits=edits))
            if final:
                self.label_edited.emit(key, edits.get(key))

    def reset_labels(self) -> None:
        for key in list(self._figure.edits if self._figure else ()):
            self.edit_label(key, None)

    def add_tool(self, tool: CanvasTool) -> None:
        """The newest tool is the first to be offered a press."""
        if tool not in self._tools:
            self._tools.append(tool)
        self.refresh()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        picture = self.picture
        if not picture or event.button() not in (_Button.LeftButton, _Button.MiddleButton):
            return
        point = _point(picture, event)
        x, y = picture.to_units(point.position)
        left, target = event.button() == _Button.LeftButton, target_at(picture.layout, x, y)
        on_plot = any(panel.area.contains(x, y) for panel in picture.layout.panels)
        offered = reversed(self._tools) if left and on_plot else ()
        self._gesture, self._click = next((t for t in offered if t.press(point)), None), None
        if not self._gesture:
            self._click = point.position
            if not (left and on_plot) or point.modifiers & _Modifier.ShiftModifier:
                self._gesture = Pan(self, picture, point)
            elif target and target.label:
                self._gesture = LabelDrag(self, picture, point, target)
            else:
                self._gesture = BoxZoom(self, picture, point)
        self.refresh()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not (picture := self.picture):
            return
        self._pointer = event.position()
        if event.buttons() == _Button.NoButton:
            self._gesture = None  # its release may have gone to a menu or a dialog
        if not self._gesture:
            self._point_at(target_at(picture.layout, *picture.to_units(self._pointer)))
        elif self._click is None or (self._pointer - self._click).manhattanLength() > _CLICK_SLACK:
            self._click = None
            self._point_at(None)
            self._gesture.drag(_point(picture, event))
            self.refresh()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, self._gesture = self._gesture, None
        if not (gesture and (picture := self.picture)):
            return
        if self._click is None:
            gesture.release(_point(picture, event))
        elif event.button() == _Button.LeftButton:
            self._before_click = self._selected
            self.select_peak(_peak_of(target_at(picture.layout, *picture.to_units(self._click))))
        self.refresh()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == _Button.LeftButton:
            self.select_peak(self._before_click)  # its first half counted as a click
            self.reset_view()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not (picture := self.picture):
            return
        across, along = event.angleDelta().x() / _NOTCH, event.angleDelta().y() / _NOTCH
        self._point_at(None)
        if event.modifiers() & _Modifier.ControlModifier:
            self.magnify(_WHEEL_STEP**along)
        elif abs(across) > abs(along) or event.modifiers() & _Modifier.ShiftModifier:
            self.pan(-0.1 * (across or along))
        else:
            # From the view, not the layout: a fast wheel then costs no layout between frames.
            low, high, _ = self._visible()
            self.zoom(_WHEEL_STEP**along, low + (high - low) * picture.along(event.position()))
        event.accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        spectrum = self._figure.annotation.spectrum if self._figure else None
        centre = None if self._selected is None or not spectrum else spectrum.mz[self._selected]
        actions: dict[int, Callable[[], None]] = {
            _Key.Key_Plus: lambda: self.zoom(_STEP, centre),
            _Key.Key_Equal: lambda: self.zoom(_STEP, centre),
            _Key.Key_Minus: lambda: self.zoom(1 / _STEP, centre),
            _Key.Key_Left: lambda: self.pan(-0.2),
            _Key.Key_Right: lambda: self.pan(0.2),
            _Key.Key_Home: self.reset_view,
            _Key.Key_Comma: lambda: self.step_peak(-1),
            _Key.Key_Period: lambda: self.step_peak(1),
        }
        if event.modifiers() & _Modifier.ShiftModifier:
            actions[_Key.Key_Up] = lambda: self.magnify(_STEP)
            actions[_Key.Key_Down] = lambda: self.magnify(1 / _STEP)
        if self._selected is not None:
            actions[_Key.Key_Escape] = lambda: self.select_peak(None)
        if action := actions.get(event.key()):
            self._point_at(None)
            action()
        else:
            event.ignore()

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(None)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if picture := self.picture:
            target = target_at(picture.layout, *picture.to_units(QPointF(event.pos())))
            key = target.label.key if target and target.label else None
            context_menu(self, key).popup(event.globalPos())

    def _point_at(self, target: Target | None) -> None:
        before, self._target = self._target, target
        if target or before:
            self.refresh()
        if target != before:
            movable = target and target.label
            shape = Qt.CursorShape.OpenHandCursor if movable else Qt.CursorShape.ArrowCursor
            self.viewport().setCursor(shape)
            self.pointed.emit(target.explanations if target and not target.half else ())

    def _draw_over(self, painter: QPainter, picture: Picture) -> None:
        layout, style, target = picture.layout, self.figure_style, self._target
        glow = overlay.highlights(layout, style, 0, self._lit) if self._lit else []
        if target:
            glow += overlay.highlights(layout, style, target.half, target.explanations, target.peak)
        painter.save()
        painter.scale(picture.scale, picture.scale)
        # These modes tint the paper and leave the ink its colour.
        modes = QPainter.CompositionMode
        painter.setCompositionMode(
            modes.CompositionMode_Lighten if style.dark else modes.CompositionMode_Darken
        )
        paint(painter, glow)
        painter.restore()
        marks = [] if self._selected is None else overlay.selection(layout, self._selected, style)
        for tool in dict.fromkeys(filter(None, (*self._tools, self._gesture))):
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            tool.paint(painter, self)
            painter.restore()
        if target:
            marks += overlay.card(layout, target, picture.to_units(self._pointer), style)
        painter.scale(picture.scale, picture.scale)
        paint(painter, marks)


def _identity(figure: Figure) -> tuple[object, ...]:
    info = figure.annotation.spectrum.info
    return figure.file, info.index, info.native_id, info.precursors


def _point(picture: Picture, event: QMouseEvent) -> CanvasPoint:
    panel, (x, y) = picture.layout.panels[0], picture.to_units(event.position())
    peak = panel.peak_near(x, min(y, panel.area.bottom), 2 * PEAK_REACH)
    mz, intensity = panel.mz.value(x), panel.intensity.value(y)
    return CanvasPoint(mz, intensity, peak, event.position(), event.modifiers())


def _peak_of(target: Target | None) -> int | None:
    """A tick stands for its first plain ion."""
    if not target or target.half:
        return None
    plain = (one.peak for one in target.explanations if one.fragment.is_plain)
    return next(plain, None) if target.peak is None else target.peak
