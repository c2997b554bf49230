"""NIST's MSP and SpectraST's sptxt, which differ little."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from spectraview.chem.masses import to_mass
from spectraview.chem.modifications import Modification
from spectraview.chem.peptide import Peptide
from spectraview.errors import InputError
from spectraview.formats.identifications import fixed, notation, shifts
from spectraview.formats.identifications.rows import charge_of, looks_decoy, positive, whole
from spectraview.formats.identifications.scores import key
from spectraview.formats.libraries.entries import (
    MAX_PEAKS,
    PRECURSOR_REACH,
    LibraryEntry,
    LibraryFile,
    checked,
    make_spectrum,
)
from spectraview.formats.text import quoted
from spectraview.model.spectrum import Precursor

_NAME = re.compile(r"^[ \t]*name[ \t]*:", re.IGNORECASE | re.MULTILINE)
_COUNT = re.compile(r"^[ \t]*num ?peaks[ \t]*:", re.IGNORECASE | re.MULTILINE)
_COMMENT = re.compile(r'(?<!\S)"?(\w+)=("[^"]*"|\S*)')
_ION = re.compile(r"(?:.*\bID=)?(?P<peptide>[^/\s]+)/(?P<charge>\d{1,2})(?!\d).*")
# Mods=2/0,A,Acetyl/11,M,Oxidation  or  Mods=2(0,A,Acetyl)(11,M,Oxidation), counting from 0
_MOD = re.compile(r"[/(](-?\d{1,4}),([\w\[\]]),(.+?)(?=[/(]-?\d+,|$)")
_LABELS = ("TMT6plex", "TMTpro", "iTRAQ4plex", "iTRAQ8plex")
_OF_THE_AMINE = ("Acetyl", "Carbamyl", *_LABELS)


def recognises(head: str) -> bool:
    return bool(_NAME.search(head) and _COUNT.search(head))


def read_msp(path: Path, lines: Iterable[str], found: LibraryFile) -> None:
    for line, fields, peaks in _records(lines):
        try:
            found.entries.append(_entry(fields, peaks))
        except InputError as error:
            cause = f"{quoted(fields['name'])} is left out: {error.cause}"
            found.problems.append(InputError(cause, path, f"line {line}"))


def _records(lines: Iterable[str]) -> Iterator[tuple[int, dict[str, str], list[str]]]:
    start = 0
    fields: dict[str, str] = {}
    peaks: list[str] = []
    for number, line in enumerate(lines, 1):
        line = line.strip()
        if line[:1].isdigit():
            if len(peaks) <= MAX_PEAKS:
                peaks.append(line)
        elif line and line[0] != "#":
            name, _, value = line.partition(":")
            if key(name) == "name":
                if start:
                    yield start, fields, peaks
                start, fields, peaks = number, {}, []
            fields[key(name)] = value.strip()
    if start:
        yield start, fields, peaks


def _entry(fields: dict[str, str], lines: list[str]) -> LibraryEntry:
    text = fields.get("comment") or fields.get("comments", "")
    comment = {name.lower(): value.strip('"') for name, value in _COMMENT.findall(text)}
    stated = (comment.get("mz_exact"), fields.get("precursormz"), comment.get("parent"))
    mz = next(filter(None, map(positive, stated)), None)
    peptide = checked(_peptide(fields, comment, mz), mz)
    spectrum, _ = make_spectrum(
        fields["name"], Precursor(mz or peptide.mz, peptide.charge), *_peaks(lines, fields)
    )
    proteins = _proteins(comment.get("protein", ""))
    remark = f"{comment.get('remark', '')} {fields.get('status', '')}".lower()
    return LibraryEntry(
        spectrum, (peptide,), (), (proteins,), "decoy" in remark or looks_decoy(proteins)
    )


def _peaks(lines: list[str], fields: dict[str, str]) -> tuple[list[str], list[str]]:
    count = whole(fields.get("numpeaks"))
    if lines and count and len(lines) < count and ";" in lines[0]:  # several peaks to a line
        lines = [pair for line in lines for pair in line.split(";") if pair.strip()]
    pairs = [line.rstrip(";").split(None, 2) for line in lines]
    if any(len(pair) < 2 for pair in pairs):
        raise InputError("a peak has no intensity")
    if count and len(pairs) < min(count, MAX_PEAKS):
        raise InputError(f"it has {len(pairs)} of its {count} peaks")
    return [pair[0] for pair in pairs], [pair[1] for pair in pairs]


def _peptide(fields: dict[str, str], comment: dict[str, str], mz: float | None) -> Peptide:
    ion = _ION.fullmatch(fields["name"])
    written = ion["peptide"] if ion else fields["name"]
    charge = charge_of(ion["charge"] if ion else fields.get("charge") or comment.get("charge"))
    if not charge or (not ion and not notation.is_plain(written)):
        raise InputError("its name is not a peptide with a charge, such as PEPTIDEK/2")
    listed = _MOD.findall(comment.get("mods", ""))
    if not listed:
        return notation.read_sequence(written)[0].with_charge(charge)
    sequence = re.sub(r"\[.*?\]|\(.*?\)|[^A-Z]", "", written)
    # MS2PIP counts from 1, which the residues that it names give away.
    misses = [sum(sequence[int(at) - n :][:1] != r for at, r, _ in listed) for n in (0, 1)]
    first = int(misses[0] > misses[1] == 0)
    try:
        mods = [_placed(sequence, int(at) - first, name) for at, _, name in listed]
    except InputError:
        if "[" not in written:
            raise
        return notation.read_sequence(written)[0].with_charge(charge)  # sptxt has the masses too
    if mods.count(mods[0]) > 1:  # a lysine at the N-terminus, labelled twice
        mods[0] = 0, mods[0][1]
    return _with_hidden_label(notation.build(sequence, mods).with_charge(charge), mz)


def _placed(sequence: str, position: int, name: str) -> tuple[int, Modification]:
    site = {-1: 0, -2: len(sequence) + 1}.get(position, position + 1)
    name = name.removesuffix(")") if name.count(")") > name.count("(") else name
    mod = shifts.from_text(name, shifts.place(sequence, site))
    terminal = site == 1 and mod.name in _OF_THE_AMINE and sequence[:1] != "K"
    return (0 if terminal else site), mod


def _with_hidden_label(peptide: Peptide, mz: float | None) -> Peptide:
    """Some libraries list a label for the lysines only, and the precursor shows one more."""
    if not mz or not peptide.charge:
        return peptide
    gap, on_lysines = to_mass(mz, peptide.charge) - peptide.mass, {mod for _, mod in peptide.mods}
    labels = sorted(map(shifts.from_name, _LABELS), key=lambda mod: mod not in on_lysines)
    # The m/z may be that of a later isotope, or the middle of the isolation window.
    fitting = (mod for mod in labels if abs(gap - mod.mass) <= PRECURSOR_REACH * peptide.charge)
    label = next(fitting, None)
    # Four bare cysteines lack as much as a label weighs, and a bare lysine would be labelled too.
    if label is None or fixed.rules_for_gap(peptide, gap, 0.06):
        return peptide
    if "K" in peptide.sequence and label not in on_lysines and abs(gap - label.mass) > 0.06:
        return peptide
    return peptide.with_mod(0, label)


def _proteins(text: str) -> tuple[str, ...]:
    """SpectraST writes 2/first/second; NIST one whole FASTA header."""
    names = (text.split() or [""])[0].split("/")
    return tuple(name for name in names if name and not name.isdecimal())
