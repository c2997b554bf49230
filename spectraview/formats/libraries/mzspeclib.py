"""HUPO-PSI's mzSpecLib, as text and as JSON."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import parse_peptides
from spectraview.errors import InputError
from spectraview.formats.identifications.rows import charge_of, looks_decoy, positive, whole
from spectraview.formats.libraries.entries import (
    MAX_PEAKS,
    LibraryEntry,
    LibraryFile,
    checked,
    make_spectrum,
)
from spectraview.formats.text import quoted
from spectraview.model.spectrum import Precursor

Attributes = dict[str, list[str]]  # the values of each accession

_SECTION = re.compile(r"<(\w+)(?: (\w+))?(?:=(.*?))?>")
_ATTRIBUTE = re.compile(r"(?:\[\d+\])?(\w+:\w+)\|[^=]*=(.*)")
_NAME, _PEAK_COUNT, _SET = "MS:1003061", "MS:1003059", "MS:1003212"
_MEMBERS, _PROTEIN, _SOURCE = "MS:1003163", "MS:1000885", "MS:1003203"
_PEPTIDE = ("MS:1003270", "MS:1003169", "MS:1000889", "MS:1000888")
_CHARGE = ("MS:1000041", "MS:1000633")
_PRECURSOR = ("MS:1003208", "MS:1000744")
_ORIGIN = "MS:1003072"


@dataclass(slots=True)
class _Record:
    place: str
    attributes: Attributes = field(default_factory=dict)
    analytes: dict[str, Attributes] = field(default_factory=dict)
    interpretations: list[Attributes] = field(default_factory=list)
    mz: list[object] = field(default_factory=list)
    intensity: list[object] = field(default_factory=list)
    annotations: list[str] = field(default_factory=list)


Sets = dict[tuple[str, str], Attributes]  # by the kind of section, and name


def recognises_text(head: str) -> bool:
    return bool(re.search(r"^\s*<mzSpecLib[ >]", head[:2000], re.IGNORECASE | re.MULTILINE))


def recognises_json(head: str) -> bool:
    marks = ('"spectrum_attribute_sets"', '"analyte_attribute_sets"', '"MS:1003186"')
    return head.lstrip().startswith("{") and any(mark in head for mark in marks)


def read_text_form(path: Path, lines: Iterable[str], found: LibraryFile) -> None:
    sets: Sets = {}
    for record in _text_records(lines, sets):
        _add(path, record, sets, found)


def read_json_form(path: Path, text: str, found: LibraryFile) -> None:
    try:
        library = json.loads(text)
        sets = {
            (kind, name): _json_attributes(listed)
            for kind in ("spectrum", "analyte")
            for name, listed in library.get(f"{kind}_attribute_sets", {}).items()
        }
        spectra = list(library.get("spectra", []))
    except json.JSONDecodeError as error:
        raise InputError(
            f"the JSON is damaged: {error.msg}", path, f"line {error.lineno}"
        ) from None
    except (AttributeError, TypeError, KeyError, ValueError, RecursionError):
        raise InputError("is not laid out as mzSpecLib JSON is", path) from None
    for n, spectrum in enumerate(spectra, 1):
        try:
            record = _json_record(f"spectrum {n}", spectrum)
        except (AttributeError, TypeError, KeyError):
            found.problems.append(
                InputError("is not laid out as a spectrum is", path, f"spectrum {n}")
            )
        else:
            _add(path, record, sets, found)


def _text_records(lines: Iterable[str], sets: Sets) -> Iterator[_Record]:
    record: _Record | None = None
    target: Attributes | None = {}  # None among the peaks
    for number, line in enumerate(lines, 1):
        line = line.strip()
        if section := line.startswith("<") and _SECTION.fullmatch(line):
            kind = section[1].lower()
            target = None if kind == "peaks" else {}
            if kind in ("spectrum", "cluster"):
                if record:
                    yield record
                record = _Record(f"line {number}", {} if target is None else target)
                record = record if kind == "spectrum" else None
            elif kind == "attributeset":
                target = sets.setdefault(((section[2] or "").lower(), section[3]), {})
            elif record and kind == "analyte":
                target = record.analytes.setdefault(section[3], {})
            elif record and kind == "interpretation":
                record.interpretations.append(target := {})
        elif target is not None:
            if attribute := _ATTRIBUTE.fullmatch(line):
                target.setdefault(attribute[1], []).append(attribute[2].strip().strip('"'))
        elif record and line and line[0] != "#" and len(record.mz) <= MAX_PEAKS:
            mz, intensity, annotation, *_ = *line.split("\t" if "\t" in line else None), "", ""
            record.mz.append(mz)
            record.intensity.append(intensity)
            record.annotations.append(annotation)
    if record:
        yield record


def _json_attributes(listed: Iterable[dict[str, Any]]) -> Attributes:
    attributes: Attributes = {}
    for one in listed:
        value = one.get("value", "")
        text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
        attributes.setdefault(one["accession"], []).append(text)
    return attributes


def _json_record(place: str, spectrum: dict[str, Any]) -> _Record:
    analytes, interpretations = (spectrum.get(name, {}) for name in ("analytes", "interpretations"))
    notes = spectrum.get("peak_annotations", [])
    return _Record(
        place,
        _json_attributes(spectrum["attributes"]),
        {name: _json_attributes(one["attributes"]) for name, one in analytes.items()},
        [_json_attributes(one.get("attributes", [])) for one in interpretations.values()],
        list(spectrum["mzs"]),
        list(spectrum["intensities"]),
        list(notes) if all(isinstance(note, str) for note in notes) else [],
    )


def _add(path: Path, record: _Record, sets: Sets, found: LibraryFile) -> None:
    try:
        found.entries.append(_entry(record, sets))
    except InputError as error:
        name = quoted(_first(record.attributes, [_NAME]) or "the spectrum")
        found.problems.append(InputError(f"{name} is left out: {error.cause}", path, record.place))


def _first(attributes: Attributes, accessions: Sequence[str]) -> str:
    return next((attributes[one][0] for one in accessions if one in attributes), "")


def _inherited(kind: str, own: Attributes, sets: Sets) -> Attributes:
    merged: Attributes = {}
    for name in ("all", *own.get(_SET, ())):
        merged |= sets.get((kind, name), {})
    return merged | own


def _entry(record: _Record, sets: Sets) -> LibraryEntry:
    attributes = _inherited("spectrum", record.attributes, sets)
    mz = positive(_first(attributes, _PRECURSOR))
    members = _first(record.interpretations[0], [_MEMBERS]) if record.interpretations else ""
    chosen = re.findall(r"\d+", members) or list(record.analytes)
    analytes = [_inherited("analyte", record.analytes.get(name, {}), sets) for name in chosen]
    if not analytes:
        raise InputError("it names no peptide")
    groups = [_chains(analyte, _first(attributes, _CHARGE), mz) for analyte in analytes]
    peptides = tuple(peptide for group in groups for peptide in group)
    if len(peptides) == 1:
        peptides = (checked(peptides[0], mz),)
    if len(record.mz) < min(count := whole(_first(attributes, [_PEAK_COUNT])) or 0, MAX_PEAKS):
        raise InputError(f"it has {len(record.mz)} of its {count} peaks")
    precursor = Precursor(mz or peptides[0].mz, peptides[0].charge)
    spectrum, order = make_spectrum(
        _first(attributes, [_NAME]), precursor, record.mz, record.intensity
    )
    proteins = tuple(
        tuple(text.split()[0] for text in analyte.get(_PROTEIN, ()) if text.strip())
        for analyte, group in zip(analytes, groups, strict=True)
        for _ in group
    )
    decoy = "decoy" in " ".join(attributes.get(_ORIGIN, ())).lower() or looks_decoy(proteins[0])
    entry = LibraryEntry(spectrum, peptides, (), proteins, decoy, _first(attributes, [_SOURCE]))
    if len(record.annotations) != len(order):
        return entry
    return replace(
        entry,
        annotations=[
            record.annotations[n].removeprefix("?") and record.annotations[n] for n in order
        ],
    )


def _chains(analyte: Attributes, spectrum_charge: str, mz: float | None) -> list[Peptide]:
    text = _first(analyte, _PEPTIDE)
    if not text:
        raise InputError("an analyte is not a peptide")
    stated = charge_of(_first(analyte, _CHARGE) or spectrum_charge)
    peptides = []
    for peptide in parse_peptides(text):
        charge = peptide.charge or stated or (mz and charge_of(str(round(peptide.mass / mz))))
        if not charge:
            raise InputError("it has no charge")
        peptides.append(peptide.with_charge(int(charge)))
    return peptides
