"""The frame that features put their panels and actions into."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QByteArray, Qt, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMenu, QTabBar, QToolBar, QWidget

from spectraview.gui import theme
from spectraview.gui.state.messages import Messages
from spectraview.gui.state.preferences import Preferences
from spectraview.gui.widgets import Caption, column, flat_button, row

Side = Literal["left", "right", "bottom"]
_MENUS = ("&File", "&Edit", "&View", "&Go", "E&ngine", "&Review", "&Tools", "E&xport", "&Help")
_AREAS = {
    "left": Qt.DockWidgetArea.LeftDockWidgetArea,
    "right": Qt.DockWidgetArea.RightDockWidgetArea,
    "bottom": Qt.DockWidgetArea.BottomDockWidgetArea,
}
_DIRECT = Qt.FindChildOption.FindDirectChildrenOnly
_LAYOUT_VERSION = 1  # Qt ignores a layout stored under another number


class _DockTitle(QWidget):
    """Slimmer than Qt's, and legible in the dark. The dock is still dragged and floated by it."""

    def __init__(self, dock: QDockWidget, upright: bool) -> None:
        """An `upright` one is a bare strip at the side, for a panel that its tab names."""
        super().__init__(dock)
        close = flat_button("✕", f"Close {dock.windowTitle()}", "View ▸ Panels brings it back")
        close.setFixedSize(side := self.fontMetrics().height() + 4, side)
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.clicked.connect(dock.close)
        if upright:
            dock.setFeatures(dock.features() | dock.DockWidgetFeature.DockWidgetVerticalTitleBar)
            self.setLayout(column(close, None))
        else:
            title, font = Caption(dock.windowTitle(), theme.ink), self.font()
            font.setBold(True)
            title.setFont(font)
            self.setLayout(layout := row(title, None, close))
            layout.setContentsMargins(5, 1, 3, 1)


class Shell(QMainWindow):
    """Knows menus, keys and docks, and nothing about spectra."""

    closed = Signal()
    dropped = Signal(object)  # QMimeData
    emptied = Signal(bool)

    def __init__(self, messages: Messages, preferences: Preferences) -> None:
        super().__init__()
        self.menus = {title.replace("&", ""): self.menuBar().addMenu(title) for title in _MENUS}
        self.docks: dict[str, QDockWidget] = {}
        self.keys: dict[str, QAction] = {}
        self._panels = self.menus["View"].addMenu("&Panels")
        self._messages = messages
        self._preferences = preferences
        self._tab_of: dict[str, str] = {}
        self._default_layout = QByteArray()
        self._parked: QByteArray | None = None  # the layout, while the window is empty
        self.setAcceptDrops(True)
        self.setCorner(Qt.Corner.BottomLeftCorner, _AREAS["left"])
        self.setCorner(Qt.Corner.BottomRightCorner, _AREAS["right"])

    @property
    def empty(self) -> bool:
        return self._parked is not None

    def add_action(
        self,
        menu: str | QMenu,
        text: str,
        key: str,
        run: Callable[..., object],
        tip: str = "",
        checked: bool | None = None,
    ) -> QAction:
        """With `checked` it is a switch, and `run` is given its new state.

        An `InputError` that `run` raises becomes a message. A key can be taken only once.
        """
        action = QAction(text, self, checkable=checked is not None, checked=bool(checked))
        action.setStatusTip(tip)
        action.setToolTip(" ".join(filter(None, (tip or action.iconText(), key and f"({key})"))))
        if key:
            name = QKeySequence(key).toString()
            if name in self.keys:
                raise ValueError(f"{name} is the key of '{self.keys[name].iconText()}' already")
            self.keys[name] = action
            action.setShortcut(QKeySequence(key))

        def trigger(state: bool) -> None:
            try:
                run() if checked is None else run(state)
            except Exception as error:
                self._messages.report(error)

        action.triggered.connect(trigger)
        (self.menus[menu] if isinstance(menu, str) else menu).addAction(action)
        return action

    def add_dock(
        self,
        name: str,
        title: str,
        widget: QWidget,
        side: Side,
        key: str,
        *,
        tab_of: str = "",
        shown: bool = True,
    ) -> QDockWidget:
        """`name` is stored with the layout and must never change. The key brings the panel up."""
        dock = self.docks[name] = QDockWidget(title, self)
        dock.setObjectName(name)
        widget.setAccessibleName(widget.accessibleName() or title)
        dock.setWidget(widget)
        dock.setTitleBarWidget(_DockTitle(dock, upright=side == "bottom"))
        self.addDockWidget(_AREAS[side], dock)
        if tab_of:
            self._tab_of[name] = tab_of
            self._tab(name)
        if not shown:
            dock.hide()
        self.add_action(self._panels, title, key, lambda: self.show_dock(name, focus=True))
        return dock

    def show_dock(self, name: str, focus: bool = False) -> None:
        self.set_empty(False)
        dock = self.docks[name]
        dock.show()
        dock.raise_()
        if focus and (widget := dock.widget()):
            widget.setFocus()

    def restore_layout(self) -> None:
        """Call once every dock is in its default place."""
        self._default_layout = self.saveState(_LAYOUT_VERSION)
        self.restoreGeometry(self._stored("geometry"))
        if self._lay_out(self._stored("layout")):
            # The layout may be from a release with fewer panels.
            stored = self._preferences.get("panels", [])
            for name in (name for name in self._tab_of if name not in stored):
                shown = not self.docks[name].isHidden()
                self._tab(name)
                self.docks[name].setVisible(shown)

    def reset_layout(self) -> None:
        if self.empty:
            self._parked = self._default_layout
        else:
            self._lay_out(self._default_layout)

    def set_empty(self, empty: bool) -> None:
        """Put the panels and the toolbar away, or bring them back as they were."""
        if empty == self.empty:
            return
        if self._parked is None:
            self._parked = self.saveState(_LAYOUT_VERSION)
            for part in (*self.docks.values(), *self.findChildren(QToolBar, options=_DIRECT)):
                part.hide()
        else:
            self._lay_out(self._parked)
            self._parked = None
        self.emptied.emit(empty)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().hasUrls() or event.mimeData().hasText():
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)  # a move would delete the user's file
        event.accept()
        self.dropped.emit(event.mimeData())

    def closeEvent(self, event: QCloseEvent) -> None:
        self._store("geometry", self.saveGeometry())
        self._store("layout", self._parked or self.saveState(_LAYOUT_VERSION))
        self._preferences.set("panels", list(self.docks))
        self.closed.emit()

    def _lay_out(self, layout: QByteArray) -> bool:
        for tabs in self.findChildren(QTabBar, options=_DIRECT):
            tabs.hide()  # Qt makes new ones, and would leave these showing between the panels
        return self.restoreState(layout, _LAYOUT_VERSION)

    def _tab(self, name: str) -> None:
        front = self.docks[self._tab_of[name]]
        self.tabifyDockWidget(front, self.docks[name])
        front.raise_()

    def _stored(self, key: str) -> QByteArray:
        return QByteArray.fromBase64(self._preferences.get(key, "").encode(errors="ignore"))

    def _store(self, key: str, state: QByteArray) -> None:
        self._preferences.set(key, bytes(state.toBase64().data()).decode())
