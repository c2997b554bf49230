"""The peptides of mzIdentML, with their modifications and cross-links."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from spectraview.chem.modifications import Modification
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import link_chains
from spectraview.errors import InputError
from spectraview.formats.identifications import notation, shifts
from spectraview.formats.identifications.rows import UNREADABLE, Written, number, whole
from spectraview.formats.xml import Element

_DONOR, _ACCEPTOR = "MS:1002509", "MS:1002510"
_SAME_MASS = 0.02
Term = tuple[str, str, str]  # accession, name, value


class Chain(NamedTuple):
    text: str
    peptide: Peptide | None = None
    fault: str = ""
    donor: notation.Placed | None = None  # a cross-link's first end, with the linker
    acceptor: int | None = None  # the site of its other end


def read_chain(element: Element) -> Chain:
    text, changes = "", []
    for child in element:
        if (tag := str(child.tag)).endswith("Modification"):
            changes.append(child)
        elif tag.endswith(("PeptideSequence", "peptideSequence")):
            text = "".join((child.text or "").split()).upper()
    try:
        return _modified(text, changes)
    except InputError as error:
        return Chain(text or element.get("id", "?"), fault=error.cause)


def _modified(sequence: str, changes: list[Element]) -> Chain:
    mods, donor, acceptor = [], None, None
    for change in changes:
        site = whole(change.get("location"))
        if site is None:
            raise InputError("a modification has no position")
        if residue := change.get("replacementResidue"):
            if not 1 <= site <= len(sequence):
                raise InputError("a substitution lies outside the sequence")
            sequence = sequence[: site - 1] + residue + sequence[site:]
            continue
        site, terms = _corrected(sequence, site, change.get("residues", "")), terms_of(change)
        accessions = [term[0] for term in terms]
        if _ACCEPTOR in accessions:
            acceptor = site
            continue
        deltas = change.get("monoisotopicMassDelta"), change.get("avgMassDelta")
        mod = read_modification(terms, shifts.place(sequence, site), *deltas)
        if mod and _DONOR in accessions:
            donor = site, mod
        elif mod:
            mods.append((site, mod))
    return Chain(sequence, notation.build(sequence, mods), "", donor, acceptor)


def terms_of(element: Element) -> tuple[Term, ...]:
    return tuple([(t.get("accession", ""), t.get("name", ""), t.get("value", "")) for t in element])


def _corrected(sequence: str, site: int, residues: str) -> int:
    """Some converters count from 0, which the residue that they name gives away."""
    astray = 0 < site < len(sequence) and sequence[site - 1] not in residues
    return site + 1 if astray and sequence[site] in residues.removesuffix("N-term") else site


@lru_cache(1024)
def read_modification(
    terms: tuple[Term, ...], where: str, delta: str | None, average_delta: str | None = None
) -> Modification | None:
    """By the term, unless the stated mass belies it. None for a shift of zero."""
    mass = number(delta)
    names = [accession for accession, _, _ in terms if accession.upper().startswith("UNIMOD:")]
    if mass is None:
        names += [accession for accession, _, _ in terms if accession.startswith("MOD:")]
        names += [value if name == "unknown modification" else name for _, name, value in terms]
    for name in names:
        with suppress(InputError):
            mod = shifts.from_name(name, where[-1])
            # Some writers round the mass, or give the average one.
            if mass is None or abs(mod.mass - mass) <= (0.5 if mass.is_integer() else _SAME_MASS):
                return mod
    if mass is not None:
        return shifts.from_mass(mass, where) if mass else None
    if average := number(average_delta):
        return shifts.from_nominal(average, where)
    raise InputError(f"the modification '{names[0] if names else '?'}' has no known mass")


def written(chain: Chain, partners: Sequence[Chain], labels: Mapping[str, float]) -> Written:
    """`partners` are the chains of the same cross-link, and `labels` shifts by residue."""
    peptide = chain.peptide
    if peptide is None:
        return Written(chain.text, problem=f"{UNREADABLE}: {chain.fault}")
    if not (partners or chain.donor or labels):
        return Written(chain.text, (peptide,))
    first = next((one for one in partners if one.donor and one.acceptor is None), None)
    second = next((one for one in partners if one.acceptor is not None and not one.donor), None)
    if first and first.donor and first.peptide and second and second.peptide:
        site, linker = first.donor
        return Written(
            chain.text,
            link_chains(first.peptide, site, second.peptide, second.acceptor or 0, linker),
        )
    if chain.donor:  # a loop within the chain, or a partner that is missing: the masses will tell
        peptide = peptide.with_mod(*chain.donor)
    for site, residue in enumerate(peptide.sequence if labels else "", 1):
        shift = labels.get(residue)
        if shift and all(abs(mod.mass - shift) > 0.5 for mod in peptide.mods_at(site)):
            peptide = peptide.with_mod(
                site, shifts.from_mass(shift, shifts.place(peptide.sequence, site))
            )
    return Written(chain.text, (peptide,))
