"""A mouse for the canvas."""

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT, NO_BUTTON, NO_KEY = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton, Qt.NoModifier


def on_peak(canvas, mz):
    return canvas.to_pixel(mz, 20).toPoint()


def middle(rect):
    return QPoint(round((rect.left + rect.right) / 2), round((rect.top + rect.bottom) / 2))


def move(view, to, buttons=NO_BUTTON):
    at = QPointF(to)
    event = QMouseEvent(QEvent.Type.MouseMove, at, at, NO_BUTTON, buttons, NO_KEY)
    QApplication.sendEvent(view.viewport(), event)


def drag(view, start, end, button=LEFT, modifier=NO_KEY):
    QTest.mousePress(view.viewport(), button, modifier, start)
    for to in ((start + end) / 2, end):
        move(view, to, button)
        view.grab()
    QTest.mouseRelease(view.viewport(), button, modifier, end)


def wheel(view, at, notches, modifier=NO_KEY):
    at, turn = QPointF(at), QPoint(0, 120 * notches)
    event = QWheelEvent(at, at, QPoint(), turn, NO_BUTTON, modifier, Qt.NoScrollPhase, False)
    QApplication.sendEvent(view.viewport(), event)
