"""Makes the state objects and connects them. A view is given only the ones that it needs."""

from __future__ import annotations

from spectraview.gui.jobs import Jobs
from spectraview.gui.state.annotator import Annotator
from spectraview.gui.state.candidates import Candidates
from spectraview.gui.state.databases import Indexed, load_library, load_proteins, retuned_library
from spectraview.gui.state.files import Files
from spectraview.gui.state.messages import Messages
from spectraview.gui.state.peptides import Peptides
from spectraview.gui.state.picture import Picture
from spectraview.gui.state.preferences import Preferences
from spectraview.gui.state.run_search import RunSearch
from spectraview.gui.state.runs import Runs
from spectraview.gui.state.selection import Selection
from spectraview.gui.state.settings import Settings
from spectraview.gui.state.warmup import Warmup
from spectraview.paths import data_dir


class Workbench:
    """Data flows one way: files, runs, selection, candidates, peptides, annotator."""

    def __init__(self) -> None:
        self.messages = messages = Messages()
        self.jobs = jobs = Jobs(messages)
        self.preferences = Preferences(data_dir() / "preferences.json")
        self.settings = settings = Settings(self.preferences)
        self.warmup = Warmup()
        self.runs = Runs(jobs, messages)
        self.files = Files(jobs, messages, self.preferences, self.runs)
        self.proteins = Indexed(load_proteins, jobs, messages, settings, self.warmup)
        self.library = Indexed(load_library, jobs, messages, settings, self.warmup, retuned_library)
        self.selection = Selection(jobs, self.runs, settings)
        self.peptides = Peptides(self.runs, self.selection)
        self.annotator = Annotator(
            jobs, messages, settings, self.selection, self.peptides, self.warmup
        )
        self.candidates = Candidates(jobs, self.warmup, self.selection, self.peptides)
        self.picture = Picture(
            self.runs, self.selection, self.peptides, self.annotator, self.candidates
        )
        self.run_search = RunSearch(jobs, messages, self.runs, self.proteins, self.library)
        self.files.handle("spectra", self.runs.open)
        self.files.handle("fasta", self.proteins.add)
        self.files.handle("library", self.library.add)

    @property
    def idle(self) -> bool:
        waiting = self.candidates.busy or self.picture.busy or self.warmup.running
        return not (self.jobs.pending or waiting)

    def shut_down(self, patience: float = 2.0) -> bool:
        """False if a thread could not be stopped in time."""
        self.warmup.shut_down()
        stopped = self.jobs.shut_down(patience)
        if stopped:
            self.runs.shut_down()
        return stopped
