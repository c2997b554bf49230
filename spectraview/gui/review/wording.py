"""How verdicts, matches and evidence are put into words."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping

from PySide6.QtGui import QColor

from spectraview.annotation.evidence import PeptideEvidence, UnexplainedPeak
from spectraview.gui import theme
from spectraview.gui.widgets import counted, signed
from spectraview.review.importing import Imported
from spectraview.review.judging import standing
from spectraview.review.records import Entry, Verdict
from spectraview.review.review import Review

MARKS: dict[Verdict, str] = {"": "", "accepted": "✓", "rejected": "✗", "unsure": "?"}
VERBS: dict[Verdict, str] = {
    "": "clear the verdict on",
    "accepted": "accept",
    "rejected": "reject",
    "unsure": "unsure about",
}
COLOURS: dict[Verdict, Callable[[], QColor]] = {
    "": theme.muted, "accepted": theme.good, "rejected": theme.alarm, "unsure": theme.caution,
}  # fmt: skip
NO_PEPTIDE = "(no peptide)"
_LONG_NAME = re.compile(r"\[([A-Za-z]{3})[^\[\]]{2,}\]")
_LONG_MASS = re.compile(r"\[([+-]\d{1,6}\.\d+)\]", re.ASCII)
# A heading and a tooltip for each value of `evidence_cells`.
EVIDENCE_ROWS = (
    ("Bonds", "Peptide bonds that have a tick on the ladder, and the most in a row"),
    (
        "Ions",
        "Matched plain ions of the main series, such as b and y; ⚠ if chance gets as many",
    ),
    (
        "By chance",
        "Ions that match when the residues, but for the last, are shuffled: the mean of 300 "
        "orders, and the number that 99% of them stay within",
    ),
    ("Intensity", "Share of the total that this peptide explains; for a pair, also alone"),
    ("Error", "Median and standard deviation of the ions' mass errors"),
)


def evidence_cells(found: PeptideEvidence, unit: str, pair: bool) -> tuple[str, ...]:
    decimals = 1 if unit == "ppm" else 3 if (found.error_spread or 0) < 0.02 else 2
    error = "–" if found.median_error is None else signed(found.median_error, decimals)
    if found.error_spread is not None:
        error += f" ± {found.error_spread:.{decimals}f}"
    return (
        f"{found.bonds_covered}/{found.bonds}, run {found.longest_run}",
        f"{found.matched}" + (" ⚠" if found.matched <= found.chance_limit else ""),
        f"{found.by_chance:.1f}, up to {found.chance_limit}",
        f"{found.explained_intensity:.0%}" + (f", {found.own_intensity:.0%} own" if pair else ""),
        error,
    )


def unexplained(peaks: Iterable[UnexplainedPeak], decimals: int = 2) -> str:
    return ", ".join(f"{peak.mz:.{decimals}f} ({peak.height:.0%})" for peak in peaks)


def tally(counts: Mapping[Verdict, int]) -> str:
    total = sum(counts.values())
    if not total:
        return "No verdicts yet"
    left = f"{counts['']:,} of {total:,} left" if counts[""] else f"All {total:,} judged"
    return "    ".join([left, *(f"{MARKS[v]} {count:,}" for v, count in counts.items() if v)])


def marked(review: Review, entry: Entry) -> str:
    """As in "✓ PEPTIDEK", for the spectrum list."""
    return f"{MARKS[review.judgement(entry.id).verdict]} {brief(review, entry)}".strip()


def brief(review: Review, entry: Entry) -> str:
    """The peptide for a narrow column: C[Car] for C[Carbamidomethyl], M[+16] for M[+15.9949]."""
    text = review.judgement(entry.id).correction or entry.peptide or NO_PEPTIDE
    text = _LONG_NAME.sub(r"[\1]", text.removesuffix(f"/{entry.charge}"))
    return _LONG_MASS.sub(lambda found: f"[{float(found[1]):+.0f}]", text)


def score(value: float) -> str:
    """With the same decimals as its neighbours in a column."""
    size = abs(value)
    decimals = 3 if size < 1 else 2 if size < 100 else 1 if size < 1000 else 0
    return f"{value:.0e}" if size >= 100_000 else f"{value:.{decimals}f}"


def q_value(value: float) -> str:
    return f"{value:.0e}" if 0 < value < 0.001 else f"{value:.3f}" if value else "0"


def origin(review: Review, entry: Entry) -> str:
    """What the source says about a match, on one line."""
    source = review.sources[entry.source]
    parts = (
        "Decoy" if entry.decoy else "",
        f"Rank {entry.rank}" if entry.rank > 1 else "",
        "" if entry.score is None else f"Score {score(entry.score)}",
        "" if entry.q_value is None else f"q {q_value(entry.q_value)}",
        "Added by hand" if entry.manual else source.name,
    )
    return " · ".join(filter(None, parts))


def proteins(entry: Entry) -> str:
    return entry.proteins[:300].replace(";", "; ")


def details(review: Review, entry: Entry) -> str:
    """All that is known about a match, for a tooltip."""
    judgement, source = review.judgement(entry.id), review.sources[entry.source]
    extra = [
        f"{name} {value:.4g}" if isinstance(value, float) else f"{name} {str(value)[:60]}"
        for name, value in entry.as_match().extra.items()
    ]
    lines = (
        f"{standing(review, entry) or NO_PEPTIDE} {judgement.verdict}",
        judgement.correction and f"Corrected from {entry.proforma or NO_PEPTIDE}",
        judgement.note and f"Note: {judgement.note}",
        entry.problem,
        origin(review, entry),
        proteins(entry),
        source.score_name and f"The score is {source.score_name}",
        " ".join(filter(None, (review.file_of(entry), entry.reference))),
        ", ".join(extra[:20]),
    )
    return "\n".join(filter(None, lines))


def imported(name: str, result: Imported) -> str:
    if not result.reports:
        return f"{name} holds no matches."
    parts = [str(report) for report in result.reports[:2]]
    if more := len(result.reports[2:]):
        parts.append(f"and {counted(more, 'more run')}")
    if result.known:
        parts.append(f"{result.known:,} were in the review already and keep their verdicts")
    if result.problems:
        parts.append(f"{counted(len(result.problems), 'record')} had a problem")
    return f"{name and f'{name}: '}{'; '.join((*parts, *result.notes))}."
