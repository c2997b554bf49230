"""What the dialogs for one figure and for many have in common."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QWidget,
)

from spectraview.errors import InputError
from spectraview.figure.export import check_page
from spectraview.figure.style import FORMATS, Style
from spectraview.gui import theme
from spectraview.gui.export.page_form import PageForm
from spectraview.gui.export.style_dialog import StyleDialog
from spectraview.gui.widgets import row

_Button, _Answer = QDialogButtonBox.StandardButton, QMessageBox.StandardButton


class PageDialog(QDialog):
    """A page form, a destination and a line for messages. A subclass arranges them."""

    def __init__(self, form: PageForm, folder: str | Path, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.form = form
        self._folder = Path(folder).expanduser().absolute()
        self._chosen: Path | None = None  # in the file dialog, which asks before replacing
        self.destination = QLineEdit()
        self.destination.setAccessibleName("Save to")
        self.style_button = QPushButton("Labels and c&olours…", autoDefault=False)
        browse = QPushButton("&Browse…", autoDefault=False)
        caption = QLabel("S&ave to")
        caption.setBuddy(self.destination)
        self._destination_row = row(caption, self.destination, browse)
        self.message = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.buttons = QDialogButtonBox(_Button.Save | _Button.Cancel)
        self.buttons.accepted.connect(self._try_to_save)
        self.buttons.rejected.connect(self.reject)
        self.style_button.clicked.connect(self._edit_style)
        browse.clicked.connect(self._browse)
        form.changed.connect(self._check)

    @property
    def figure_style(self) -> Style:
        return self.form.figure_style

    @property
    def format(self) -> str:
        return self.form.format.currentData()

    @property
    def one_file(self) -> bool:
        """Whether the destination is a file rather than a folder."""
        return True

    def _save(self, target: Path) -> None:
        """May raise `InputError`, which keeps the dialog open."""
        raise NotImplementedError

    def _describe(self) -> str:
        """Follow a change of the form, and say what will be written. May raise `InputError`."""
        raise NotImplementedError

    def _target(self) -> Path:
        if not (text := self.destination.text().strip()):
            raise InputError("say where to save")
        path = self._folder / (Path(text).expanduser() if text[:2] in ("~/", "~\\") else text)
        typed = path.suffix.lower()[1:] in FORMATS
        return path if typed or not self.one_file else Path(f"{path}.{self.format}")

    def _fit_ending(self) -> None:
        text = self.destination.text()
        stem, dot, ending = text.rpartition(".")
        named = bool(dot) and ending.lower() in FORMATS
        if text and not (named and self.one_file and ending.lower() == self.format):
            self.destination.setText((stem if named else text) + f".{self.format}" * self.one_file)

    def _check(self) -> None:
        self._fit_ending()
        try:
            check_page(self.figure_style, self.format)
            self._say(self._describe())
            usable = True
        except InputError as error:
            self._say(error)
            usable = False
        self.buttons.button(_Button.Save).setEnabled(usable)

    def _say(self, what: str | InputError) -> None:
        palette = self.message.palette()
        colour = theme.muted() if isinstance(what, str) else theme.alarm()
        palette.setColor(QPalette.ColorRole.WindowText, colour)
        self.message.setPalette(palette)
        self.message.setText(str(what))

    def _try_to_save(self) -> None:
        try:
            target = self._target()
            if self.one_file and target.is_file() and not self._may_replace(target):
                return
            self._save(target)
        except InputError as error:
            self._say(error)
        except OSError as error:  # such as a name that is too long
            self._say(InputError(f"cannot be written: {error.strerror}", self.destination.text()))
        else:
            self.accept()

    def _may_replace(self, path: Path) -> bool:
        if path == self._chosen:
            return True
        text, answers = f"{path.name} exists. Replace it?", _Answer.Yes | _Answer.No
        question = QMessageBox(QMessageBox.Icon.Question, "Replace file", text, answers, self)
        question.setTextFormat(Qt.TextFormat.PlainText)
        question.setDefaultButton(_Answer.No)
        return question.exec() == _Answer.Yes

    def _browse(self) -> None:
        start = self._folder / self.destination.text()
        if self.one_file:
            kind = f"{self.format.upper()} (*.{self.format})"
            chosen = QFileDialog.getSaveFileName(self, "Save as", str(start), kind)[0]
        else:
            chosen = QFileDialog.getExistingDirectory(self, "Save into", str(start.parent))
        if chosen:
            self._chosen = Path(chosen)
            self.destination.setText(str(self._chosen))

    def _edit_style(self) -> None:
        dialog = StyleDialog(self.figure_style, self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.changed.connect(self.form.set_style)
        dialog.open()
