"""What is left of a spectrum once peptides are taken out."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from spectraview.annotation.result import Annotation
from spectraview.chem.masses import ISOTOPE_STEP
from spectraview.chem.peptide import Peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.model.query import Query
from spectraview.model.spectrum import Precursor, Spectrum

_SAME_ION = Tolerance(15, "ppm")


def residual_spectrum(annotation: Annotation, slots: Collection[int] = ()) -> Spectrum:
    """Without the peaks that these peptides (default: all) explain and no other one does."""
    taken = set(slots or range(1, len(annotation.peptides) + 1))
    keep = np.ones(len(annotation.spectrum), bool)
    keep[[peak for peak in annotation.by_peak if annotation.slots(peak) <= taken]] = False
    spectrum = annotation.spectrum
    info = replace(spectrum.info, sequences=(), peak_count=int(keep.sum()))
    return Spectrum(info, spectrum.mz[keep], spectrum.intensity[keep])


def residual_query(query: Query, annotation: Annotation, slots: Collection[int] = ()) -> Query:
    """The residual spectrum, with the precursors that the peptides taken out do not account for.

    These are the query's own, unless MS1 does not bear a lone one out; or else the strongest other
    ion in MS1. If there is none they stay, as a second peptide may have the same mass.
    """
    taken = [p for slot, p in enumerate(annotation.peptides, 1) if not slots or slot in slots]

    def free(precursor: Precursor) -> bool:
        # A recorded m/z may be a heavier isotope; one that MS1 shows to be monoisotopic is not.
        isotopes = 1 if any(one.mz == precursor.mz for one in query.envelopes) else 3
        return not any(_is_ion_of(peptide, precursor, isotopes) for peptide in taken)

    envelopes = tuple(one for one in query.envelopes if free(one.precursor))
    own = tuple(filter(free, query.precursors))
    if len(query.precursors) == 1 and envelopes:
        own = tuple(one for one in own if any(one.mz == seen.mz for seen in envelopes))
    precursors = own or tuple(one.precursor for one in envelopes[:1]) or query.precursors
    return Query(residual_spectrum(annotation, slots), query.tolerance, precursors, envelopes)


def _is_ion_of(peptide: Peptide, precursor: Precursor, isotopes: int) -> bool:
    charge = peptide.charge or 1
    return precursor.charge in (None, charge) and any(
        abs(precursor.mz - peptide.mz - isotope * ISOTOPE_STEP / charge)
        <= _SAME_ION.width(precursor.mz)
        for isotope in range(isotopes)
    )
