"""Which peak each peptide explains."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from spectraview.chem.fragments import Fragment
from spectraview.chem.peptide import Peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.model.spectrum import Spectrum


class Explanation(NamedTuple):
    """A fragment that fits a peak."""

    peak: int  # position in the annotation's spectrum
    slot: int  # which peptide, from 1
    fragment: Fragment
    error_ppm: float


@dataclass(frozen=True, eq=False)
class Annotation:
    """Peptides matched against a centroided spectrum. Every peptide has its charge."""

    spectrum: Spectrum
    peptides: tuple[Peptide, ...]
    tolerance: Tolerance
    series: tuple[str, ...]
    fragments: tuple[tuple[Fragment, ...], ...]  # all that were looked for, by peptide
    by_peak: Mapping[int, tuple[Explanation, ...]]  # in m/z order; likeliest explanation first

    def explanations(self, slot: int | None = None) -> Iterator[Explanation]:
        return iter(self._by_slot.get(slot, ()))

    def slots(self, peak: int) -> set[int]:
        """The peptides that explain a peak."""
        return {one.slot for one in self.by_peak.get(peak, ())}

    def shared_peaks(self) -> list[int]:
        return list(self._by_owner.get(None, ()))

    def own_peaks(self, slot: int) -> list[int]:
        """Peaks that no other peptide explains, not even as a loss or an isotope."""
        return list(self._by_owner.get(slot, ()))

    def explained_intensity(self, slot: int | None = None) -> float:
        """The share of the total intensity, from 0 to 1, that one peptide or all explain."""
        peaks = list({one.peak for one in self.explanations(slot)})
        intensity = self.spectrum.intensity
        return float(intensity[peaks].sum() / intensity.sum()) if peaks else 0.0

    def shows_bond(self, one: Explanation) -> bool:
        """Whether it is a plain backbone ion on a peak that is not likelier to be an isotope."""
        return one.fragment.is_plain and not self.by_peak[one.peak][0].fragment.isotope

    def bonds(self, slot: int) -> set[int]:
        """The bonds that a plain backbone ion shows; bond n follows residue n."""
        length = len(self.peptides[slot - 1])
        plain = (one.fragment for one in self.explanations(slot) if self.shows_bond(one))
        return {bond for fragment in plain if (bond := fragment.bond(length))}

    @cached_property
    def _by_slot(self) -> dict[int | None, list[Explanation]]:
        """With all of them under None."""
        every = [one for found in self.by_peak.values() for one in found]
        slots = range(1, len(self.peptides) + 1)
        return {None: every, **{n: [one for one in every if one.slot == n] for n in slots}}

    @cached_property
    def _by_owner(self) -> dict[int | None, list[int]]:
        """The explained peaks, with the shared ones under None."""
        owned: dict[int | None, list[int]] = {}
        for peak in self.by_peak:
            first, *others = self.slots(peak)
            owned.setdefault(None if others else first, []).append(peak)
        return owned
