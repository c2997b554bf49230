"""The review's entries in the Export menu. The writing is done in the background."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from spectraview.errors import InputError
from spectraview.gui.review.file_actions import ask_path, suggested_path
from spectraview.gui.review.list_panel import MatchList
from spectraview.gui.review.session import Session
from spectraview.gui.shell import Shell
from spectraview.gui.widgets import counted
from spectraview.gui.workbench import Workbench
from spectraview.progress import Progress
from spectraview.review import exports
from spectraview.review.records import Entry
from spectraview.review.selection import Warn, reviewed_spectra

_TSV, _CSV = {"Tab-separated": ".tsv"}, {"Comma-separated": ".csv"}
_SELECTION = "Of the selected identifications if there are several, or else of all that are listed"
_SPECTRA = ("spectrum", "spectra")


class ExportActions:
    def __init__(
        self, bench: Workbench, shell: Shell, session: Session, matches: MatchList
    ) -> None:
        self._bench = bench
        self._shell = shell
        self._session = session
        self._matches = matches
        self._worker = bench.jobs.worker("exporting")
        add, verdicts, accepted = (
            partial(shell.add_action, "Export"),
            self._verdicts,
            self._accepted,
        )
        every = "Every match with its verdict, note and correction"
        add("&Verdicts as a table…", "Ctrl+Shift+T", partial(verdicts, _TSV | _CSV), every)
        add("Verdicts as m&zTab…", "Ctrl+Shift+B", partial(verdicts, {"mzTab": ".mzTab"}), every)
        add("Accepted spectra as &MGF…", "Ctrl+Shift+M", partial(accepted, {"MGF": ".mgf"}))
        library = partial(accepted, {"mzSpecLib": ".mzSpecLib.txt"})
        add("Accepted spectra as a &library…", "Ctrl+Shift+Y", library)
        add("F&ragment tables of the list…", "Ctrl+Shift+D", self._fragments, _SELECTION)
        add("F&igures of the list…", "Ctrl+Shift+P", self._figures, _SELECTION)

    def _verdicts(self, kinds: dict[str, str]) -> None:
        review, runs = self._session.review, self._session.runs
        if path := self._ask("verdicts", kinds):
            write = partial(exports.write_verdicts, review, path, runs)
            self._write(path, ("match", "matches"), lambda *_: write())

    def _accepted(self, kinds: dict[str, str]) -> None:
        review, runs = self._session.review, self._session.runs
        if not review.select().counts()["accepted"]:
            raise InputError("No match has been accepted yet.")
        if path := self._ask("accepted spectra", kinds):
            write = partial(exports.write_accepted, review, path)
            self._write(path, _SPECTRA, lambda warn, progress: write(warn, runs, progress))

    def _fragments(self) -> None:
        review, runs, entries = self._session.review, self._session.runs, self._chosen()
        if path := self._ask("fragments", _TSV | _CSV):
            write = partial(exports.write_fragment_tables, review, entries, path)
            self._write(path, _SPECTRA, lambda warn, progress: write(warn, runs, progress))

    def _figures(self) -> None:
        from spectraview.figure.batch import save_figures
        from spectraview.figure.matches import reviewed_figure
        from spectraview.gui.export.batch_dialog import BatchDialog

        review, entries, picture = self._session.review, self._chosen(), self._bench.picture
        folder = suggested_path(self._bench, self._session, "").parent
        dialog = BatchDialog(len(entries), picture.style, folder, self._shell)
        agreed = dialog.exec()
        dialog.deleteLater()
        if not agreed:
            return
        target, form, style = dialog.target, dialog.format, dialog.figure_style
        one_file, runs = dialog.one_file, exports.by_id(review, self._session.runs)
        picture.set_style(style)

        def write(warn: Warn, progress: Progress) -> int:
            spectra = reviewed_spectra(review, entries, warn, progress, runs)
            items = (("", partial(reviewed_figure, one)) for one in spectra)
            result = save_figures(items, target, form, style, progress, one_file)
            for problem in result.problems:
                warn(problem)
            return result.figures

        self._write(target, ("figure", "figures"), write)

    def _chosen(self) -> list[Entry]:
        selected = self._matches.selected()
        if entries := selected if selected[1:] else list(self._matches.table.listing):
            return entries
        raise InputError("No identifications are listed.")

    def _ask(self, what: str, kinds: dict[str, str]) -> Path | None:
        if not self._session.review.entries:
            raise InputError("The review has no matches yet.")
        ending = f"_{what.split()[0]}{next(iter(kinds.values()))}"
        suggested = suggested_path(self._bench, self._session, ending)
        path = ask_path(self._shell, f"Export {what}", suggested, kinds)
        if path and self._bench.runs.find(path):
            raise InputError("is an open run: choose another name", path)
        return path

    def _write(
        self, path: Path, nouns: tuple[str, str], write: Callable[[Warn, Progress], int]
    ) -> None:
        problems: list[InputError] = []
        messages = self._bench.messages

        def done(count: int) -> None:
            text = f"Wrote {counted(count, *nouns)} to {path}"
            if problems:
                more = f" (and {len(problems) - 1:,} more)" if problems[1:] else ""
                messages.warn(f"{text}; {problems[0]}{more}", problems[:1000])
            else:
                messages.info(text)

        self._worker.append(partial(write, problems.append), done, f"Writing {path.name}")
