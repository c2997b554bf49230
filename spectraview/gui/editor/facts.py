"""What the editor says about the peptides, in words."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from spectraview.annotation.result import Annotation
from spectraview.chem.tolerance import Tolerance
from spectraview.figure.facts import alpha_text, own_precursor
from spectraview.gui.widgets import counted, signed
from spectraview.model.query import Query

if TYPE_CHECKING:
    from spectraview.engine.scores.mixture import MixtureFit

_MOST_PPM = 100  # beyond this a mass difference says more


class Fact(NamedTuple):
    text: str
    tip: str
    doubtful: bool = False


def precursor_fact(
    annotation: Annotation, slot: int, query: Query | None, tolerance: Tolerance
) -> Fact:
    """The error against the nearest precursor: the user's, one that MS1 shows, or the file's."""
    peptide, info = annotation.peptides[slot - 1], annotation.spectrum.info
    seen = [*query.precursors, *(e.precursor for e in query.envelopes)] if query else []
    fit = own_precursor(annotation, slot, seen)
    tip = f"Calculated: m/z {peptide.mz:.4f} at {peptide.charge}+, {peptide.mass:.4f} Da"
    if fit is None:
        return Fact("no precursor", tip)
    near = abs(fit.error_ppm) < _MOST_PPM
    text = f"{signed(fit.error_ppm, 1)} ppm" if near else f"{signed(fit.error_da, 3)} Da"
    source = "recorded" if fit.precursor in info.precursors else "from MS1 or given by you"
    tip += f"\nPrecursor: m/z {fit.precursor.mz:.4f}, {source}"
    tip += f"\nObserved less calculated: {signed(fit.error_da, 4)} Da"
    if fit.isotope:
        text += f" +{fit.isotope}i"
        tip += f", taking the precursor for isotope peak {fit.isotope}"
    off = abs(fit.error_da) / (peptide.charge or 1) > tolerance.width(peptide.mz)
    if off:
        tip += f"\nIt lies {'inside' if fit.in_window else 'outside'} the isolation window"
    return Fact(text, tip, off)


@lru_cache(maxsize=4)  # the editor asks again as the precursors and the fit arrive
def peaks_fact(annotation: Annotation, slot: int) -> Fact:
    own, share = len(annotation.own_peaks(slot)), annotation.explained_intensity(slot)
    bonds = f"{len(annotation.bonds(slot))} of {len(annotation.peptides[slot - 1]) - 1} bonds"
    tip = f"It explains {share:.1%} of the intensity and shows {bonds}"
    if len(annotation.peptides) == 1:
        return Fact(counted(own, "peak"), tip)
    return Fact(f"{own} own · {share:.0%}", f"{counted(own, 'peak')} of its own\n{tip}")


def summary(annotation: Annotation, fit: MixtureFit | None) -> Fact:
    parts = [f"{annotation.explained_intensity():.0%} of the intensity explained"]
    tips = []
    if len(annotation.peptides) > 1:
        parts.append(counted(len(annotation.shared_peaks()), "shared peak"))
    if fit:
        if fit.alpha is not None:
            parts.append(alpha_text(fit.alpha))
            tips.append("α: the second peptide's intensity over the first's")
        parts.append(f"cosine {fit.cosine:.2f}")
        tips.append("Cosine: how well the predicted intensities fit all peaks, from 0 to 1")
    return Fact(" · ".join(parts), "\n".join(tips))
