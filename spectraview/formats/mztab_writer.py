"""Write matches as mzTab 1.0: a summary of identifications, with a PSM section."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from spectraview.chem.masses import to_mz
from spectraview.chem.modifications import Modification, ModRule
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import parse_peptides
from spectraview.formats.identifications.mztab import DECOY_COLUMN, OWN_SOFTWARE, PROFORMA_COLUMN
from spectraview.formats.identifications.rows import attempt
from spectraview.formats.output import spreadsheet_text, text_output
from spectraview.model.match import Match
from spectraview.model.run import Run
from spectraview.model.spectrum import SpectrumInfo
from spectraview.version import __version__

_COLUMNS = (
    "sequence", "PSM_ID", "accession", "unique", "database", "database_version", "search_engine",
    "search_engine_score[1]", "modifications", "retention_time", "charge", "exp_mass_to_charge",
    "calc_mass_to_charge", "spectra_ref", "pre", "post", "start", "end",
)  # fmt: skip
_FIELDS = ("index", "scan", "slot", "rank", "q_value", "alpha", "cosine", "reference", "problem")
_SOFTWARE = f"[, , {OWN_SOFTWARE}, {__version__}]"
_ID_FORMATS = {
    "index=": "[MS, MS:1000774, multiple peak list nativeID format, ]",
    "scan=": "[MS, MS:1000776, scan number only nativeID format, ]",
    "controllerType=": "[MS, MS:1000768, Thermo nativeID format, ]",
}
_OTHER_IDS = "[MS, MS:1001530, mzML unique identifier, ]"
_FILE_FORMATS = {
    ".mzml": "[MS, MS:1000584, mzML format, ]",
    ".mzxml": "[MS, MS:1000566, ISB mzXML format, ]",
    ".mgf": "[MS, MS:1001062, Mascot MGF format, ]",
    ".ms2": "[MS, MS:1001466, MS2 format, ]",
}
_NONE_SEARCHED = {
    "fixed": "[MS, MS:1002453, No fixed modifications searched, ]",
    "variable": "[MS, MS:1002454, No variable modifications searched, ]",
}


def write_mztab(
    matches: Sequence[Match],
    path: str | Path,
    *,
    runs: Iterable[Run] = (),
    fixed_mods: Sequence[ModRule] = (),
    variable_mods: Sequence[ModRule] = (),
    score_name: str = "",
    database: str = "",
    description: str = "Peptide-spectrum matches",
) -> None:
    """`Match.extra` becomes `opt_global_` columns. `-` is standard output.

    With `runs`, spectra are cited by native id and with their retention time. A modification that
    occurs and is not among `fixed_mods` is declared as variable. As the format asks, a match has
    one row for each of its proteins.
    """
    by_name = {run.name: run for run in runs}
    files = {name: n for n, name in enumerate(dict.fromkeys(m.file for m in matches) or [""], 1)}
    chains = {
        text: attempt(text, parse_peptides, text).chains for text in {m.peptide: 0 for m in matches}
    }
    fields = [f for f in _FIELDS if any(getattr(m, f) not in (None, "") for m in matches)]
    extra = _extra_columns(matches)
    infos = [_info(match, by_name) for match in matches]
    citations = {
        m.file: _citation(m, info) for m, info in zip(matches[::-1], infos[::-1], strict=True)
    }
    score = re.sub(r"[,\[\]]", " ", score_name or f"{OWN_SOFTWARE} score")
    metadata = [
        ("mzTab-version", "1.0.0"),
        ("mzTab-mode", "Summary"),
        ("mzTab-type", "Identification"),
        ("description", description),
        ("software[1]", _SOFTWARE),
        ("psm_search_engine_score[1]", f"[, , {score}, ]"),
        *_declared("fixed", fixed_mods),
        *_declared("variable", _variable(chains.values(), fixed_mods, variable_mods)),
    ]
    for name, n in files.items():
        metadata += _ms_run(n, name, by_name.get(name), citations.get(name, ""))
    with text_output(path) as stream:
        stream.writelines(_line("MTD", *item) for item in metadata)
        optional = [f"opt_global_{name}" for name in (*fields, *extra.values())]
        stream.write("\n" + _line("PSH", *_COLUMNS, PROFORMA_COLUMN, DECOY_COLUMN, *optional))
        for n, (match, info) in enumerate(zip(matches, infos, strict=True), 1):
            cited = _citation(match, info)
            spectrum = cited and f"ms_run[{files[match.file]}]:{cited}"
            more = [getattr(match, f) for f in fields] + [match.extra.get(name) for name in extra]
            for row in _rows(n, match, chains[match.peptide], info, spectrum, database):
                stream.write(_line("PSM", *row, match.peptide, int(match.decoy), *more))


def _rows(
    number: int,
    match: Match,
    chains: tuple[Peptide, ...],
    info: SpectrumInfo | None,
    spectrum: str,
    database: str,
) -> Iterator[tuple[object, ...]]:
    # Of two linked chains the first stands here, with the other as a mass on its link site.
    peptide = chains[0] if chains else None
    sequence = peptide.sequence if peptide else re.sub(r"\[.*?\]|\(.*?\)|[^A-Z]", "", match.peptide)
    mods = peptide and ",".join(f"{site}-{_accession(mod)}" for site, mod in peptide.mods)
    calculated = to_mz(peptide.mass, match.charge) if peptide and match.charge else None
    unique = int(len(match.proteins) == 1) if match.proteins else None
    for protein in match.proteins or (None,):
        yield (
            sequence, number, protein, unique, database, None, _SOFTWARE, match.score, mods,
            info and info.retention_time, match.charge, match.precursor_mz, calculated, spectrum,
            None, None, None, None,
        )  # fmt: skip


def _extra_columns(matches: Sequence[Match]) -> dict[str, str]:
    """Each key of `Match.extra`, and a name for it that the format allows."""
    taken = {*_FIELDS, "file", "peptide", "decoy", "proteins", "score", "charge", "precursor_mz"}
    columns = {}
    for name in {name: None for match in matches for name in match.extra}:
        allowed = re.sub(r"[^A-Za-z0-9_\[\]:-]", "_", name)
        while allowed in taken or allowed.startswith("cv_"):
            allowed = f"_{allowed}"
        taken.add(allowed)
        columns[name] = allowed
    return columns


def _info(match: Match, runs: Mapping[str, Run]) -> SpectrumInfo | None:
    run = runs.get(match.file)
    known = run is not None and match.index is not None and match.index < len(run)
    return run.infos[match.index] if known and run and match.index is not None else None


def _citation(match: Match, info: SpectrumInfo | None) -> str:
    if match.index is not None and _suffix(match.file) in (".mgf", ".dta", ".pkl"):
        return f"index={match.index}"
    for text in (info.native_id if info else "", match.reference):
        if re.fullmatch(r"\w+=\S+( \w+=\S+)*", text) and "|" not in text:
            return text
    if match.scan is not None:
        return f"scan={match.scan}"
    return "" if match.index is None else f"index={match.index}"


def _suffix(name: str) -> str:
    return "." + name.lower().removesuffix(".gz").rpartition(".")[2]


def _ms_run(n: int, name: str, run: Run | None, citation: str) -> Iterator[tuple[str, str]]:
    if file_format := _FILE_FORMATS.get(_suffix(name)):
        yield f"ms_run[{n}]-format", file_format
    location = run.path.resolve().as_uri() if run else name and f"file:///{quote(name)}"
    yield f"ms_run[{n}]-location", location
    if file_format:
        known = (term for start, term in _ID_FORMATS.items() if citation.startswith(start))
        yield f"ms_run[{n}]-id_format", next(known, _OTHER_IDS)


def _variable(
    chains: Iterable[tuple[Peptide, ...]], fixed: Sequence[ModRule], searched: Sequence[ModRule]
) -> list[ModRule]:
    declared = {_accession(rule.modification) for rule in (*fixed, *searched)}
    seen: dict[ModRule, None] = {}
    for peptide in (peptides[0] for peptides in chains if peptides):
        for site, mod in peptide.mods:
            if _accession(mod) not in declared and not mod.link:
                terminus = {0: "N-term", len(peptide) + 1: "C-term"}.get(site, "")
                seen[ModRule(mod, "" if terminus else peptide.sequence[site - 1], terminus)] = None
    return [*searched, *seen]


def _declared(kind: str, rules: Sequence[ModRule]) -> Iterator[tuple[str, str]]:
    if not rules:
        yield f"{kind}_mod[1]", _NONE_SEARCHED[kind]
    placed = [(rule, site) for rule in rules for site in rule.residues or [rule.terminus[-6:]]]
    for n, (rule, site) in enumerate(placed, 1):
        mod = rule.modification
        name = f'"{mod.name}"' if "," in mod.name else mod.name
        term = f"UNIMOD, {_accession(mod)}, {name}" if mod.accession else f", , {_accession(mod)}"
        anywhere = f"Any {rule.terminus}" if rule.terminus else "Anywhere"
        yield f"{kind}_mod[{n}]", f"[{term}, ]"
        yield f"{kind}_mod[{n}]-site", site
        yield f"{kind}_mod[{n}]-position", rule.terminus if " " in rule.terminus else anywhere


def _accession(mod: Modification) -> str:
    return f"UNIMOD:{mod.accession}" if mod.accession else f"CHEMMOD:{Modification(mod.mass)}"


def _line(*values: object) -> str:
    return "\t".join(map(_cell, values)) + "\n"


def _cell(value: object) -> str:
    if isinstance(value, float):
        infinite = "INF" if value > 0 else "-INF"
        return "NaN" if math.isnan(value) else infinite if math.isinf(value) else f"{value:.9g}"
    if isinstance(value, int):
        return str(int(value))
    text = " ".join(str(value).split()) if value else ""
    # mzTab has no quoting, and is often opened in a spreadsheet.
    return spreadsheet_text(text.replace('"', "'") if text.startswith('"') else text) or "null"
