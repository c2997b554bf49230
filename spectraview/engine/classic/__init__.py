"""The textbook sequencers. Each reads singly charged fragments of one peptide."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from spectraview.model.candidate import Candidate
    from spectraview.model.query import Query
    from spectraview.model.settings import EngineSettings
    from spectraview.progress import Progress


@dataclass(frozen=True, slots=True)
class Method:
    """A sequencer. Its code is imported on the first call, so that listing the names is free."""

    name: str
    summary: str
    module: str
    solver: str

    def __call__(
        self,
        query: Query,
        settings: EngineSettings,
        *,
        top: int = 5,
        progress: Progress | None = None,
        average: bool = False,
    ) -> list[Candidate]:
        """Best first. Raises `InputError` for a spectrum that it cannot take on."""
        from spectraview.engine.classic.problem import solve

        solver = getattr(import_module(f"{__name__}.{self.module}"), self.solver)
        return solve(self.name, solver, query, settings, top, progress, average)


METHODS = {
    method.name: method
    for method in (
        Method("y-ladder", "the most intensity in y ions", "ladders", "solve_y_ladder"),
        Method("sandwich", "the most intensity in b and y ions", "ladders", "solve_sandwich"),
        Method("graph", "the likeliest path through the spectrum graph", "graph", "solve_graph"),
        Method("leaderboard", "the most sub-peptide masses", "leaderboard", "solve_leaderboard"),
    )
}
