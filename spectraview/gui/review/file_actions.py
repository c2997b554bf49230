"""Starting, naming and recovering a review, and taking an import back."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from spectraview.formats.example import example_files
from spectraview.gui.review.recovery_dialog import RecoveryDialog
from spectraview.gui.review.session import Session
from spectraview.gui.shell import Shell
from spectraview.gui.workbench import Workbench
from spectraview.review.records import SUFFIX
from spectraview.review.recovery import Leftover, leftovers


class FileActions:
    """Nothing is asked on leaving an unnamed review: it is kept, and offered at the next start."""

    def __init__(self, bench: Workbench, shell: Shell, session: Session) -> None:
        self.dialog: RecoveryDialog | None = None
        self._bench = bench
        self._shell = shell
        self._session = session
        self._worker = bench.jobs.worker("recovering")
        add = partial(shell.add_action, "Review")
        add("Ne&w review", "Ctrl+N", session.start_new, "Start again, with the same runs")
        add("&Save", "Ctrl+S", self._save, "Every change is saved at once; this gives it a name")
        add("Save as…", "Ctrl+Shift+S", self._save_as, "Go on in a copy")
        add("Re&cover…", "Ctrl+Shift+R", self._recover, "Continue a review that has no name")
        add(
            "&Link changed runs again",
            "Ctrl+Shift+L",
            session.link_changed,
            "Move matches to the new content of their run, where the precursors agree",
        )
        self.removal = shell.menus["Review"].addMenu("Remo&ve unjudged matches of")
        self.removal.triggered.connect(lambda action: session.remove_source(action.data()))
        session.matches_changed.connect(self._list_sources)
        session.file_changed.connect(self._remember)
        self._list_sources()
        self._worker.submit(lambda _: leftovers(), self._offer_new)

    def _save(self) -> None:
        review = self._session.review
        if review.path and review.named and review.path.exists() and not review.read_only:
            self._session.save_as(review.path)
        else:
            self._save_as()

    def _save_as(self) -> None:
        suggested = suggested_path(self._bench, self._session, SUFFIX)
        if path := ask_path(self._shell, "Save the review", suggested, {"Review": SUFFIX}):
            self._session.save_as(path)

    def _remember(self) -> None:
        if (path := self._session.review.path) and self._session.review.named:
            self._bench.files.remember(path)

    def _list_sources(self) -> None:
        self.removal.clear()
        for id, source in self._session.review.used_sources().items():
            if source.kind != "manual":
                self.removal.addAction(source.name.replace("&", "&&")).setData(id)
        self.removal.setEnabled(not self.removal.isEmpty())

    def _recover(self) -> None:
        self._worker.submit(lambda _: leftovers(), self._offer)

    def _offer_new(self, found: list[Leftover]) -> None:
        """Once for each time that one was left."""
        stamps = {f"{one.path.name} {one.changed}": one for one in found}
        offered = self._bench.preferences.get("offered_reviews", [])
        if any(one.judged or one.crashed for stamp, one in stamps.items() if stamp not in offered):
            self._offer(found)
            self._bench.preferences.set("offered_reviews", list(stamps))

    def _offer(self, found: list[Leftover]) -> None:
        if not found:
            self._bench.messages.info("There is no unnamed review to recover.")
            return
        self.dialog = RecoveryDialog(found, self._shell)
        self.dialog.chosen.connect(self._session.open)
        self.dialog.open()


def suggested_path(bench: Workbench, session: Session, ending: str) -> Path:
    """Beside the review if it has a name, or else the first run; never inside the installation."""
    review = session.review
    known = [review.path] if review.path and review.named else []
    known += [run.path for run in bench.runs.all if run.path.is_absolute()]
    model = known[0] if known else Path.home() / "review"
    if model == example_files()[0]:
        model = Path.home() / model.name
    return model.with_name(Path(model.name.removesuffix(".gz")).stem + ending)


def ask_path(parent: QWidget, title: str, suggested: Path, kinds: Mapping[str, str]) -> Path | None:
    """`kinds` gives each format's ending, which is added to a name that has none of them."""
    filters = {f"{name} (*{ending})": ending for name, ending in kinds.items()}
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(suggested), ";;".join(filters))
    if not name or name.lower().endswith(tuple(ending.lower() for ending in kinds.values())):
        return Path(name) if name else None
    path = Path(name + filters.get(chosen, next(iter(kinds.values()))))
    if path.exists():  # the dialog asked about another name
        question = "A file of this name, with its ending, exists. Replace it?"
        if QMessageBox.question(parent, title, question) != QMessageBox.StandardButton.Yes:
            return None
    return path
