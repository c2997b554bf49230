"""X!Tandem's own output."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from spectraview.chem.masses import PROTON, to_mz
from spectraview.chem.modifications import ModRule
from spectraview.chem.peptide import Peptide
from spectraview.errors import InputError
from spectraview.formats.identifications import notation, shifts
from spectraview.formats.identifications.references import clues, file_name
from spectraview.formats.identifications.rows import (
    Draft,
    Row,
    attempt,
    charge_of,
    line_of,
    looks_decoy,
    number,
    positive,
    whole,
)
from spectraview.formats.xml import Element, iter_elements
from spectraview.progress import Progress

ROOTS = ("bioml",)
_ENDS = {"[": "N-term", "]": "C-term"}


def read_xtandem(draft: Draft, path: Path, progress: Progress) -> None:
    draft.score_name = "hyperscore"
    run = ""
    try:
        for group in iter_elements(path, ("group",), progress):
            parent = group.getparent()
            if group.get("type") == "model":
                draft.rows += _rows(group, len(draft.rows))
                label = "" if parent is None else parent.get("label", "")
                run = run or "".join(re.findall(r"models from '(.*)'", label))
            elif group.get("label") == "input parameters":
                notes = {note.get("label"): note.text or "" for note in group.iter("{*}note")}
                run = notes.get("spectrum, path") or run
                draft.fixed += _fixed_rules(notes.get("residue, modification mass", ""))
    finally:
        for row in draft.rows:
            row.file = file_name(run)


def _rows(group: Element, contest: int) -> Iterator[Row]:
    """One for each domain: a peptide in a protein. All of a group's are tied."""
    notes = (note.text for note in group.iter("{*}note") if note.get("label") == "Description")
    title = (next(notes, None) or "").strip()
    # The id is the scan number or the position from 1, depending on the spectrum file's format.
    scan = clues(title).scan or whole(group.get("id"))
    charge, protonated = charge_of(group.get("z")), positive(group.get("mh"))
    mz = to_mz(protonated - PROTON, charge) if protonated and charge else None
    for protein in group.iter("{*}protein"):
        label = protein.get("label", "")
        proteins = tuple(label.split()[:1])
        for domain in protein.iter("{*}domain"):
            peptide = attempt(domain.get("seq", ""), _chains, domain)
            row = Row(peptide, line_of(domain), "", scan, title, charge=charge, mz=mz)
            calculated = positive(domain.get("mh"))
            row.mass = calculated and calculated - PROTON
            row.score, row.contest = number(domain.get("hyperscore")), contest
            row.proteins, row.decoy = proteins, looks_decoy(proteins) or ":reversed" in label
            if (expect := number(domain.get("expect"))) is not None:
                row.extra["expect"] = expect
            yield row


def _chains(domain: Element) -> tuple[Peptide, ...]:
    residues, start = list(domain.get("seq", "")), whole(domain.get("start")) or 0
    changes = []
    for element in domain.iter("{*}aa"):
        site, mass = (whole(element.get("at")) or 0) - start + 1, number(element.get("modified"))
        if mass is None or not 1 <= site <= len(residues):
            raise InputError("a modification has no mass, or lies outside the peptide")
        if mutated := element.get("pm"):
            residues[site - 1] = mutated
        elif mass:
            changes.append((site, mass))
    sequence = "".join(residues)
    mods = [(site, shifts.from_mass(mass, shifts.place(sequence, site))) for site, mass in changes]
    return (notation.build(sequence, notation.with_terminus(sequence, mods)),)


def _fixed_rules(text: str) -> Iterator[ModRule]:
    for mass, site in re.findall(r"([+-]?\d+\.?\d*)@([A-Z\[\]])", text):
        with suppress(InputError):
            residue, terminus = ("", _ENDS[site]) if site in _ENDS else (site, "")
            if float(mass):
                yield ModRule(
                    shifts.from_mass(float(mass), residue or terminus[0].lower()), residue, terminus
                )
