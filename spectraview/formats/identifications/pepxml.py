"""pepXML."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from spectraview.chem.masses import AVERAGE_RESIDUE_MASS, to_mz
from spectraview.chem.modifications import Modification, ModRule
from spectraview.chem.peptide import Peptide
from spectraview.errors import InputError
from spectraview.formats.identifications import notation, scores, shifts
from spectraview.formats.identifications.references import clues, file_name
from spectraview.formats.identifications.rows import (
    Draft,
    Row,
    attempt,
    charge_of,
    line_of,
    number,
    positive,
    rank_of,
    whole,
)
from spectraview.formats.xml import Element, iter_elements, local_name
from spectraview.progress import Progress

ROOTS = ("msms_pipeline_analysis",)
_NOTHING = 0.01  # Da: writers list unmodified termini too


def read_pepxml(draft: Draft, path: Path, progress: Progress) -> None:
    average, search = False, 0
    for n, element in enumerate(
        iter_elements(path, ("search_summary", "spectrum_query"), progress)
    ):
        parent = element.getparent()
        run = "" if parent is None else parent.get("base_name", "")
        if local_name(element) == "search_summary":
            search = n
            average = element.get("precursor_mass_type") == "average"
            # Merged searches may differ, and then only the masses can tell.
            rules = list(_fixed_rules(element, average))
            draft.fixed = [r for r in draft.fixed if r in rules] if draft.rows else rules
        else:
            for row in _rows(element, run, draft, average):
                row.contest, row.search = n, search
                draft.rows.append(row)


def _fixed_rules(summary: Element, average: bool) -> Iterator[ModRule]:
    for element in summary.iter("{*}aminoacid_modification", "{*}terminal_modification"):
        mass = number(element.get("massdiff"))
        residue = element.get("aminoacid", "")[:1]
        end = (element.get("terminus") or element.get("peptide_terminus") or "").upper()
        anywhere = element.get("protein_terminus", "N").upper() != "Y"
        if mass and element.get("variable", "").upper() == "N" and anywhere and (residue or end):
            with suppress(InputError):
                name = shifts.from_nominal if average else shifts.from_mass
                terminus = f"{end}-term" if end in ("N", "C") else ""
                yield ModRule(name(mass, residue or end.lower()), residue, terminus)


def _rows(query: Element, run: str, draft: Draft, average: bool) -> Iterator[Row]:
    title = query.get("spectrum", "")
    hints = clues(title)
    file = hints.run if hints.run and run in ("", "NA") else file_name(run)
    scan = whole(query.get("start_scan")) or hints.scan
    reference = query.get("spectrumNativeID") or query.get("native_id") or title
    charge = charge_of(query.get("assumed_charge"))
    neutral = positive(query.get("precursor_neutral_mass"))
    mz = to_mz(neutral, charge) if neutral and charge else None
    for hit in query.iter("{*}search_hit"):
        given, parts = _children(hit)
        sequence, info = hit.get("peptide", ""), next(iter(parts["modification_info"]), None)
        peptide = attempt(sequence, _chains, sequence, info, average)
        row = Row(peptide, line_of(hit), file, scan, reference, title, charge=charge, mz=mz)
        row.rank = rank_of(hit.get("hit_rank"))
        row.mass = positive(hit.get("calc_neutral_pep_mass"))
        named = [one.get("protein", "").split() for one in (hit, *parts["alternative_protein"])]
        row.proteins = tuple({words[0]: 0 for words in named if words})
        name, row.score, row.q_value = scores.choose(given, draft.score_name)
        draft.score_name = draft.score_name or name
        for analysis in parts["analysis_result"]:
            for result in analysis.iter("{*}peptideprophet_result", "{*}interprophet_result"):
                if (probability := number(result.get("probability"))) is not None:
                    row.extra["probability"] = probability
        yield row


def _children(hit: Element) -> tuple[dict[str, str | None], dict[str, list[Element]]]:
    """Its scores, and its other children by tag. One pass is quicker than a filter for each."""
    given, parts = {}, defaultdict(list)
    for child in hit:
        if name := child.get("name"):
            given[name] = child.get("value")
        else:
            parts[local_name(child)].append(child)
    return given, parts


def _chains(sequence: str, info: Element | None, average: bool) -> tuple[Peptide, ...]:
    if info is None:
        return notation.read_sequence(sequence)
    totals = [(0, info.get("mod_nterm_mass")), (len(sequence) + 1, info.get("mod_cterm_mass"))]
    for element in info.iter("{*}mod_aminoacid_mass"):
        site = whole(element.get("position"))
        if not site or not 1 <= site <= len(sequence):
            raise InputError(f"a modification is at position '{element.get('position')}'")
        totals.append((site, element.get("mass", "none")))
    if not any(total for _, total in totals):
        return notation.read_sequence(info.get("modified_peptide") or sequence)
    mods = [(at, _shift(shifts.place(sequence, at), mass, average)) for at, mass in totals if mass]
    return (notation.build(sequence, [(site, mod) for site, mod in mods if mod]),)


@lru_cache(1024)
def _shift(where: str, total: str, average: bool) -> Modification | None:
    """pepXML gives the whole mass of the modified residue or terminal group."""
    mass = number(total)
    if mass is None:
        raise InputError(f"the modified mass '{total}' is not a number")
    if not mass:
        return None
    if average and where[-1] in AVERAGE_RESIDUE_MASS:
        return shifts.from_nominal(mass - AVERAGE_RESIDUE_MASS[where[-1]], where)
    shift = mass - shifts.base_mass(where)
    return shifts.from_mass(round(shift, 4), where) if abs(shift) > _NOTHING else None
