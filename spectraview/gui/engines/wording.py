"""What the candidate list says about a candidate."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from spectraview.engine.denovo.tags import confident_tags
from spectraview.figure.facts import alpha_text
from spectraview.gui.widgets import signed
from spectraview.model.candidate import Candidate, Hit

_MOST_PROTEINS = 8


def small_print(candidate: Candidate, columns: Mapping[str, float | None]) -> tuple[str, ...]:
    """`columns` holds the further scores that the user has switched on."""
    facts = [f"score {_score(candidate.score)}"]
    if any(hit.q_value is not None for hit in candidate.hits):
        facts.append("q " + ", ".join(_q(hit.q_value) for hit in candidate.hits))
    if candidate.alpha is not None:
        facts.append(alpha_text(candidate.alpha))
    if candidate.cosine is not None:
        facts.append(f"cos {candidate.cosine:.2f}")
    if tags := [tag for hit in candidate.hits for tag in _tags(hit)]:
        facts.append(f"tag {', '.join(tags)}")
    further = [f"{title} {_score(value)}" for title, value in columns.items() if value is not None]
    proteins = " + ".join(filter(None, map(_protein, candidate.hits)))
    note = candidate.note.partition(". ")[0]  # the tooltip has the rest
    return tuple(filter(None, (" · ".join(facts), " · ".join(further), proteins, note)))


def in_full(candidate: Candidate) -> str:
    """For the tooltip and for screen readers."""
    lines = [f"From {candidate.source}: {small_print(candidate, {})[0]}", candidate.note]
    for hit in candidate.hits:
        lines += _hit_lines(hit)
    return "\n".join(filter(None, lines))


def _hit_lines(hit: Hit) -> Iterator[str]:
    yield hit.peptide.proforma() + (" (a decoy)" if hit.decoy else "")
    if hit.precursor_mz is not None and hit.error_ppm is not None:
        yield f"– precursor m/z {hit.precursor_mz:.4f}, {signed(hit.error_ppm, 1)} ppm"
    if hit.proteins:
        more = len(hit.proteins) - _MOST_PROTEINS
        yield f"– {', '.join(hit.proteins[:_MOST_PROTEINS])}" + f" and {more} more" * (more > 0)
    if hit.confidence:
        chances = zip(hit.peptide.sequence, hit.confidence, strict=False)
        yield "– chance of being right: " + " ".join(f"{r}\u00a0{c:.0%}" for r, c in chances)
        yield "– (brackets) hold an uncertain stretch; L stands for I or L"


def _tags(hit: Hit) -> list[str]:
    return [tag.sequence for tag in confident_tags(hit) if len(tag.sequence) < len(hit.peptide)]


def _protein(hit: Hit) -> str:
    if hit.decoy:
        return "decoy"
    if not hit.proteins:
        return ""
    first = hit.proteins[0]
    name = first.rstrip("|").rpartition("|")[2] if first.startswith(("sp|", "tr|")) else first
    return name + (f" (+{len(hit.proteins) - 1})" if hit.proteins[1:] else "")


def _q(value: float | None) -> str:
    return "–" if value is None else "<0.001" if value < 0.001 else f"{value:.3f}"


def _score(value: float) -> str:
    return (f"{value:.0f}" if 999 <= abs(value) < 1e6 else f"{value:.3g}").replace("-", "−")
