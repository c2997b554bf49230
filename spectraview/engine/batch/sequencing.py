"""Sequence every fragment spectrum of a run."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from spectraview.engine.classic import METHODS
from spectraview.engine.denovo.tags import confident_tags, uncertain_text
from spectraview.errors import InputError
from spectraview.model.candidate import Candidate
from spectraview.model.match import Match, as_matches
from spectraview.model.query import Query
from spectraview.model.run import Run
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import SpectrumInfo
from spectraview.peaks.query import prepare
from spectraview.progress import Progress

Sequencer = Callable[[Query, Progress], list[Candidate]]
_BATCH = 8
_MOST_REASONS = 5


def sequencer_for(
    settings: EngineSettings, top: int, pairs: bool, method: str | None, average: bool
) -> Sequencer:
    if method is None:
        from spectraview.engine.denovo.sequencer import sequence

        if average:
            raise InputError(f"average masses need a classic method: {', '.join(METHODS)}")
        return lambda query, step: sequence(query, settings, top=top, pairs=pairs, progress=step)
    if method not in METHODS:
        raise InputError(f"'{method}' is not a method: choose from {', '.join(METHODS)}")
    if pairs:
        raise InputError(f"the {method} method reads one peptide: pairs need the default method")
    classic = METHODS[method]
    return lambda query, step: classic(query, settings, top=top, progress=step, average=average)


def _rows(run: Run, info: SpectrumInfo, candidates: list[Candidate]) -> list[Match]:
    """Where residues have a confidence, a row also says which parts to trust."""
    rows = as_matches(run.name, info, candidates)
    hits = [hit for candidate in candidates for hit in candidate.hits]
    for n, (row, hit) in enumerate(zip(rows, hits, strict=True)):
        if hit.confidence:
            tags = " ".join(tag.sequence for tag in confident_tags(hit))
            rows[n] = replace(row, extra={**row.extra, "gapped": uncertain_text(hit), "tags": tags})
    return rows


def sequence_run(
    run: Run,
    sequencer: Sequencer,
    settings: EngineSettings,
    scans: Sequence[int],
    threads: int,
    progress: Progress,
) -> tuple[list[Match], tuple[str, ...]]:
    """The rows in file order, and notes on the tolerance and on what was left out."""
    infos = [run.scan(scan).info for scan in scans] or [i for i in run.infos if i.ms_level == 2]
    silent = progress.silent()

    def one(info: SpectrumInfo) -> tuple[list[Match], str, str]:
        """Its rows, the tolerance used, and why there are no rows."""
        silent.check()
        try:
            query = prepare(run, info.index, settings)
            rows = _rows(run, info, sequencer(query, silent))
        except InputError as error:
            return [], "", error.cause
        return rows, str(query.tolerance), "" if rows else "no sequence fits"

    batches = [infos[at : at + _BATCH] for at in range(0, len(infos), _BATCH)]
    done: list[tuple[list[Match], str, str]] = []
    workers = ThreadPoolExecutor(threads, "denovo")
    try:
        for batch in workers.map(lambda batch: list(map(one, batch)), batches):
            done += batch
            progress.update(len(done) / len(infos), "Sequencing")
    finally:
        workers.shutdown(cancel_futures=True)

    tolerances = " and ".join(dict.fromkeys(tolerance for _, tolerance, _ in done if tolerance))
    notes = [f"{run.name}: fragments within {tolerances}"] if tolerances else []
    reasons = [reason for _, _, reason in done]
    notes += [
        f"{run.name}: no candidate for {count} of {len(done)} spectra "
        f"(the first is {infos[reasons.index(reason)].label}): {reason}"
        for reason, count in Counter(filter(None, reasons)).most_common(_MOST_REASONS)
    ]
    rows = [row for found, _, _ in done for row in found]
    return rows, tuple(notes if infos else [f"{run.name} has no MS2 spectra"])
