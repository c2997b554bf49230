"""The PSM section of mzTab 1.0."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from spectraview.chem.masses import to_mass
from spectraview.chem.modifications import ModRule
from spectraview.chem.peptide import Peptide
from spectraview.errors import InputError
from spectraview.formats.identifications import notation, results, scores, shifts
from spectraview.formats.identifications.any_table import split_proteins
from spectraview.formats.identifications.listed import with_listed
from spectraview.formats.identifications.references import clues, file_name
from spectraview.formats.identifications.rows import (
    Draft,
    Identifications,
    Row,
    Written,
    attempt,
    charge_of,
    number,
    positive,
    rank_of,
    truth,
)
from spectraview.formats.identifications.table import Header, records

OWN_SOFTWARE = "SpectraView"
PROFORMA_COLUMN = "opt_global_cv_MS:1003169_proforma_peptidoform_sequence"
DECOY_COLUMN = "opt_global_cv_MS:1002217_decoy_peptide"
_START = re.compile(r'^[ "]*(MTD|PSH)[ "]*([\t,;])', re.MULTILINE | re.IGNORECASE)
_REFERENCE = re.compile(r"ms_run\[(\d+)\]:([^|]*)")
_PARAMETER = r"\[[^\[\]]*\]"
# 3-UNIMOD:35, 3|4-UNIMOD:21, 3[MS, MS:1001876, probability, 0.8]|4[...]-UNIMOD:21
_MODIFICATION = re.compile(r"(?:(?P<sites>[\d|]+|null)-)?(?P<what>.+)")
_OWN_COLUMNS = {
    "search_engine_score[1]": "score",
    "exp_mass_to_charge": "precursor_mz",
    "charge": "charge",
}


def recognises(head: str) -> bool:
    return bool(_START.search(head))


def read_mztab(path: Path, head: str, lines: Iterator[str]) -> Draft | Identifications:
    start = _START.search(head)
    metadata: dict[str, str] = {}
    names: list[str] = []
    psms = []
    draft = Draft(path, "mzTab")
    for line, cells in records(lines, Header(0, start[2] if start else "\t", ["", "", ""])):
        kind = cells[0].upper()
        if kind == "MTD":
            metadata[cells[1].lower()] = cells[2]
        elif kind == "PSH":
            names = cells
        elif kind == "PSM" and names:
            psms.append((line, cells, names))
        elif kind == "PSM":
            raise InputError(
                "a PSM row comes before the PSH row that names its columns", path, f"line {line}"
            )
    if OWN_SOFTWARE in metadata.get("software[1]", "") and PROFORMA_COLUMN in names:
        return _own(path, metadata, psms)
    reader = _Reader(draft, metadata, [name.lower() for name in names])
    for line, cells, own_names in psms:
        reader.add(
            line,
            {n.lower(): c for n, c in zip(own_names, cells, strict=False) if c.lower() != "null"},
        )
    return draft


class _Reader:
    def __init__(self, draft: Draft, metadata: dict[str, str], names: list[str]) -> None:
        self.draft = draft
        self.metadata = metadata
        draft.fixed += _fixed_rules(metadata)
        draft.score_name = _name(metadata.get("psm_search_engine_score[1]", "")) or "score"
        described = {
            _name(metadata.get(f"psm_{name}", ""))
            or re.sub(r"^opt_global_(cv_ms:\d+_)?", "", name): name
            for name in names
        }
        self.q_value = described.get(scores.q_value_name(*described), "")
        self.rank = described.get("rank", "")
        # A de novo engine's rows for one spectrum are its guesses, not a mixture.
        draft.unranked = "casanovo" in metadata.get("software[1]", "").lower() and not self.rank
        self.proforma = next((name for name in names if "proforma" in name), "")

    def add(self, line: int, cells: dict[str, str]) -> None:
        text = cells.get(self.proforma) or cells.get("sequence")
        if not text:
            cause = "has no peptide, and is left out"
            return self.draft.problems.append(InputError(cause, self.draft.path, f"line {line}"))
        peptide, doubt = _peptide(
            text, "" if cells.get(self.proforma) else cells.get("modifications", "")
        )
        row = Row(peptide, line, charge=charge_of(cells.get("charge")))
        row.file, row.reference = _spectrum(cells.get("spectra_ref", ""), self.metadata)
        row.scan = clues(row.reference).scan
        row.rank = rank_of(cells.get(self.rank))
        row.contest = 0 if self.draft.unranked else None
        row.mz = positive(cells.get("exp_mass_to_charge"))
        if row.charge and (calculated := positive(cells.get("calc_mass_to_charge"))):
            row.mass = to_mass(calculated, row.charge)
        score = number(cells.get("search_engine_score[1]"))
        row.score = scores.upward(self.draft.score_name, score)
        row.q_value = number(cells.get(self.q_value))
        row.decoy = truth(cells.get(DECOY_COLUMN.lower()))
        row.proteins = split_proteins(cells.get("accession", ""))
        if doubt:
            row.extra["note"] = doubt
        self.draft.rows.append(row)


def _name(parameter: str) -> str:
    """The third part of `[MS, MS:1001171, Mascot:score, ]`."""
    parts = parameter.strip("[] ").split(",")
    return parts[2].strip(' "') if len(parts) > 2 else ""


def _spectrum(text: str, metadata: dict[str, str]) -> tuple[str, str]:
    found = _REFERENCE.match(text)
    if not found:
        return "", text
    location = metadata.get(f"ms_run[{found[1]}]-location", "null")
    if location.lower() == "null":  # unnamed runs must still be kept apart
        return ("" if found[1] == "1" else f"ms_run[{found[1]}]"), found[2]
    return file_name(location), found[2]


@lru_cache(2**16)
def _peptide(text: str, listed: str) -> tuple[Written, str]:
    # What stands in brackets is a site's probability or a neutral loss.
    listed = re.sub(rf"{_PARAMETER}(?=[-|])|\|?{_PARAMETER}", "", listed)
    doubt = f"the file leaves the site open: {listed}" if re.search(r"\d\|\d", listed) else ""
    return attempt(text, _chains, text, listed), doubt


def _chains(text: str, listed: str) -> tuple[Peptide, ...]:
    first, *others = chains = notation.read_sequence(text)
    mods: list[notation.Placed] = []
    # Casanovo writes "3-Oxidation (M):UNIMOD:35; 5-...".
    for item in filter(None, (item.strip() for item in re.split("[,;]", listed))):
        parts = _MODIFICATION.fullmatch(item)
        if not parts or item == "0" or item.upper().startswith("SUBST"):
            continue
        what = re.sub(r".*:(?=UNIMOD:\d+$)", "", parts["what"])
        sites = [int(site) for site in re.findall(r"\d{1,9}", parts["sites"] or "")]
        if not sites:
            raise InputError(f"the modification {what} has no position")
        site = next((s for s in sites if all(s != taken for taken, _ in mods)), sites[0])
        where = shifts.place(first.sequence, site)
        mass = number(what.removeprefix("CHEMMOD:")) if what.startswith("CHEMMOD:") else None
        mods.append(
            (site, shifts.from_text(what, where) if mass is None else shifts.from_mass(mass, where))
        )
    return chains if others or not mods else (with_listed(first, mods),)


def _fixed_rules(metadata: dict[str, str]) -> Iterator[ModRule]:
    for name, value in metadata.items():
        if re.fullmatch(r"fixed_mod\[\d+\]", name):
            site, position = metadata.get(f"{name}-site", ""), metadata.get(f"{name}-position", "")
            term = re.search(r"(?:UNIMOD|MOD|CHEMMOD):[+-]?[\d.]+", value)
            where = position if position.startswith("Protein") else site
            if term and where:
                with suppress(InputError):  # the masses may still show it
                    mod = shifts.from_name(term[0], site if len(site) == 1 else "")
                    yield ModRule.parse(f"{mod}@{where}")


def _own(
    path: Path, metadata: dict[str, str], psms: list[tuple[int, list[str], list[str]]]
) -> Identifications:
    """Our own export holds the whole results table, with a row for each protein."""
    tables: dict[str, tuple[int, dict[str, str]]] = {}
    for line, cells, names in psms:
        given = {
            n: results.unguarded(c)
            for n, c in zip(names, cells, strict=False)
            if c not in ("null", "")
        }
        values = {
            name.removeprefix("opt_global_"): text
            for name, text in given.items()
            if name.startswith("opt_global_") and not name.startswith("opt_global_cv_")
        }
        values |= {ours: given[name] for name, ours in _OWN_COLUMNS.items() if name in given}
        values["file"] = _spectrum(given.get("spectra_ref", ""), metadata)[0]
        values["peptide"] = given.get(PROFORMA_COLUMN, "")
        values["decoy"] = given.get(DECOY_COLUMN, "")
        first = tables.setdefault(given.get("PSM_ID", f"line {line}"), (line, values))[1]
        first["proteins"] = f"{first.get('proteins', '')};{given.get('accession', '')}"
    found = Identifications([], format="mzTab", score_name="score")
    for line, values in tables.values():
        results.add_match(found, values, path, line)
    return found
