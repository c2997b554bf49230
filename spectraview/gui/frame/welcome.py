"""The page of an empty window."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from spectraview.gui.state.files import Files
from spectraview.gui.widgets import Caption, column, named, plain_tip, row
from spectraview.paths import resource

_SHOWN = 6
_ADVICE = """\
<p style="font-size: large">Drop files here, or paste a peak list.</p>
<table style="margin-top: 10px" cellspacing="0" cellpadding="3">
<tr><td><b>Spectra</b></td><td>mzML, mzXML, MGF, MS2, DTA, peak lists</td></tr>
<tr><td><b>Proteins</b></td><td>FASTA, to search each spectrum that you select</td></tr>
<tr><td><b>Identifications&nbsp;&nbsp;</b></td><td>mzIdentML, pepXML, mzTab and engines' tables, to review</td></tr>
<tr><td><b>Libraries</b></td><td>MSP, sptxt, mzSpecLib</td></tr>
</table>"""  # noqa: E501


class Welcome(QWidget):
    def __init__(self, files: Files, choose: QAction, example: QAction) -> None:
        super().__init__()
        self._files = files
        logo = QLabel()
        logo.setPixmap(QIcon(str(resource("icon.png"))).pixmap(64, 64))
        title = QLabel('<span style="font-size: xx-large; font-weight: 600">SpectraView</span>')
        self.open_button = named(QPushButton("Open files…"), "Open files…", choose.toolTip())
        self.example_button = named(
            QPushButton("Try the example"), "Try the example", example.toolTip()
        )
        for button, action in ((self.open_button, choose), (self.example_button, example)):
            button.setMinimumSize(150, 34)
            button.setAutoDefault(True)
            button.clicked.connect(action.trigger)
        self._heading = QLabel("<b>Recent</b>")
        self.recent = [QPushButton(flat=True, autoDefault=True) for _ in range(_SHOWN)]
        self._folders = [Caption() for _ in range(_SHOWN)]
        for number, button in enumerate(self.recent):
            button.setCursor(Qt.CursorShape.PointingHandCursor)
            button.clicked.connect(partial(self._open_recent, number))
        lines = [row(*pair, None) for pair in zip(self.recent, self._folders, strict=True)]
        page = QWidget(maximumWidth=620)
        page.setLayout(
            column(
                None,
                row(logo, title, None, spacing=14),
                QLabel(_ADVICE),
                row(self.open_button, self.example_button, None, spacing=10),
                column(self._heading, *lines, spacing=0),
                None,
                spacing=20,
            )
        )
        self.setLayout(row(None, page, None, margin=16))
        self.setFocusProxy(self.open_button)
        files.recent_changed.connect(self._list_recent)
        self._list_recent()

    def _list_recent(self) -> None:
        paths = self._files.recent
        self._heading.setVisible(bool(paths))
        for number, (button, folder) in enumerate(zip(self.recent, self._folders, strict=True)):
            button.setVisible(number < len(paths))
            folder.setVisible(number < len(paths))
            for path in paths[number : number + 1]:
                name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 300)
                button.setText(name.replace("&", "&&"))
                button.setToolTip(plain_tip(str(path)))
                folder.say(str(path.parent))

    def _open_recent(self, number: int, _checked: bool = False) -> None:
        self._files.open(self._files.recent[number : number + 1])
