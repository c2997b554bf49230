"""Any table with a spectrum and a peptide column. Each engine's table is a dialect of it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import ClassVar

from spectraview.chem.masses import to_mz
from spectraview.chem.peptide import Peptide
from spectraview.errors import InputError
from spectraview.formats.identifications import notation, scores
from spectraview.formats.identifications.listed import read_listed, with_listed
from spectraview.formats.identifications.references import clues, file_name
from spectraview.formats.identifications.rows import (
    UNKNOWN,
    Draft,
    Row,
    Written,
    attempt,
    charge_of,
    number,
    positive,
    rank_of,
    truth,
    whole,
)
from spectraview.formats.identifications.table import Header, column
from spectraview.formats.text import quoted

# The names that a column may have, best first, without case, spaces or punctuation.
_NAMES = {
    "modified": "proforma peptidoform modifiedsequence modifiedpeptide fullsequence modsequence "
    "modifiedpeptidesequence peptidemodifiedsequence",
    "peptide": "peptide sequence peptidesequence annotatedsequence seq pepseq plainpeptide "
    "strippedsequence basesequence peptides",
    "mods": "assignedmodifications modifications mods modification pepvarmod",
    "scan": "scan scannumber scannum scannr scanno scans firstscan startscan ms2scan "
    "msmsscannumber ms2scannumber spectrumscannumber fragscan scanid spectrumnumber",
    "reference": "nativeid spectrumnativeid spectrumid specid usi spectrum spectrumreference",
    "title": "title spectrumtitle scantitle pepscantitle",
    "index": "index spectrumindex",
    "file": "file rawfile spectrumfile filename specfile sourcefile run runname spectrafile msrun",
    "rank": "rank hitrank xcorrrank peprank num",
    "charge": "charge z precursorcharge chargestate assumedcharge identificationcharge pepexpz",
    "mz": "precursormz observedmz experimentalmz expmz spectrumprecursormz mz mzda pepmass "
    "pepexpmz precursor",
    "observed": "precursorneutralmass expneutralmass spectrumneutralmass observedmass",
    "mass": "calcneutralpepmass calcneutralmass calculatedpeptidemass peptidemonoisotopicmass",
    "decoy": "decoy isdecoy targetdecoy reverse decoycontaminanttarget",
    "proteins": "proteins protein proteinids proteinid proteinaccessions proteinaccession "
    "accession accessions proteinlist masterproteinaccessions protacc",
}
_NUMBERS = ("rank", "charge", "mz", "observed", "mass", "score", "q_value")
_SPELLED_SCAN = re.compile(r"(?:F\d+:)?(\d{1,12})(?:-\d+)?")  # PEAKS' fraction, or a range
# MS-GF+ adds the flanking residues to a protein, and Python's lists have quotes.
_AROUND_PROTEINS = re.compile(r"\(pre=.,post=.\)|^\['|'\]$|'(?=, ')|(?<=', )'")


class AnyTable:
    """Turns cells into rows. A dialect changes `names`, or extends `amend` and `conclude`."""

    format: ClassVar[str] = "table"
    signature: ClassVar[frozenset[str]] = frozenset()
    names: ClassVar[Mapping[str, str]] = {}
    exact = False  # whether shifts are written as the engine computed with them

    @classmethod
    def recognises(cls, keys: set[str]) -> bool:
        def has(*fields: str) -> bool:
            return any(keys.intersection(_NAMES[field].split()) for field in fields)

        if cls.signature:
            return cls.signature <= keys
        return has("modified", "peptide") and has("scan", "reference", "title", "index")

    def __init__(self, path: Path, header: Header) -> None:
        self.header = header
        self.keys = header.keys
        self.draft = Draft(path, self.format)
        found = {
            f: column(self.keys, text.split()) for f, text in (_NAMES | dict(self.names)).items()
        }
        for field, choose in (("score", scores.main_score), ("q_value", scores.q_value_name)):
            if found.get(field) is None and (name := choose(*header.names)):
                found[field] = header.names.index(name)
        self.columns = {field: at for field, at in found.items() if at is not None}
        # Percolator, for one, gives each further protein a cell of its own.
        at = self.columns.get("proteins")
        self.ends_in_proteins = at is not None and not any(self.keys[at + 1 :])
        self.blank = dict.fromkeys((*_NAMES, *found, *_NUMBERS), "")
        if "score" in self.columns:
            self.draft.score_name = header.names[self.columns["score"]]
        self._peptides: dict[tuple[str, str], tuple[Written, ...]] = {}

    def add(self, line: int, cells: list[str]) -> None:
        values = self.blank | {field: cells[at] for field, at in self.columns.items()}
        if any(cells[len(self.keys) :]) and not self.ends_in_proteins:
            cause = "has more cells than the header, so its values may be in the wrong columns"
            self.complain(line, cause)
        written = self.peptides(values)
        if not written:
            self.complain(line, "has no peptide, and is left out")
        for peptide in written:
            row = self._row(line, values, peptide)
            if len(written) > 1:
                row.mz = row.mass = None  # one m/z cannot be that of both
            self.amend(row, values, cells)
            self.draft.rows.append(row)

    def amend(self, row: Row, values: dict[str, str], cells: list[str]) -> None:
        """What only the dialect knows about a row."""

    def conclude(self) -> Draft:
        return self.draft

    def complain(self, line: int, cause: str) -> None:
        self.draft.problems.append(InputError(cause, self.draft.path, f"line {line}"))

    def peptides(self, values: dict[str, str]) -> tuple[Written, ...]:
        text = (
            values["modified"] if values["modified"].lower() not in UNKNOWN else values["peptide"]
        )
        both = text, values["mods"]
        if both not in self._peptides:
            self._peptides[both] = tuple(self._read(*both))
        return self._peptides[both]

    def _read(self, text: str, listed: str) -> Iterator[Written]:
        if text.lower() in UNKNOWN:
            return
        written = attempt(text, self._chains, text, listed)
        if len(written.chains) > 1 and not written.chains[0].link:
            yield from (Written(text, (peptide,)) for peptide in written.chains)
        else:
            yield written

    def _chains(self, text: str, listed: str) -> tuple[Peptide, ...]:
        if listed.lower() in UNKNOWN or listed.lower() in ("unmodified", "0"):
            return notation.read_sequence(text, self.exact)
        if re.search(r"[(\[]", listed) and (letters := notation.without_flanks(text)).isalpha():
            text = letters.upper()  # Proteome Discoverer marks modified residues by lower case
        first, *others = chains = notation.read_sequence(text, self.exact)
        try:
            mods = read_listed(first.sequence, listed, self.exact)
        except InputError:
            if first.mods or others:
                return chains  # the column only sums up what the sequence shows
            if re.sub("[^A-Z]", "", listed) == first.sequence:
                return notation.read_sequence(listed, self.exact)
            raise
        return chains if others else (with_listed(first, mods),)

    def _row(self, line: int, values: dict[str, str], peptide: Written) -> Row:
        row = Row(peptide, line, file_name(values["file"]), title=values["title"])
        self._point(row, values)
        stated = charge_of(values["charge"])
        row.charge = (peptide.chains and peptide.chains[0].charge) or stated or row.charge
        row.rank = rank_of(values["rank"])
        row.mz, row.mass = positive(values["mz"]), positive(values["mass"])
        observed = positive(values["observed"])
        if not row.mz and observed and row.charge:
            row.mz = to_mz(observed, row.charge)
        row.score = scores.upward(self.draft.score_name, number(values["score"]))
        row.q_value = number(values["q_value"])
        row.decoy = truth(values["decoy"])
        row.proteins = split_proteins(values["proteins"])
        read = (whole(values["rank"]), stated, row.mz, observed, row.mass, row.score, row.q_value)
        for field, value in zip(_NUMBERS, read, strict=True):
            if value is None and values[field]:
                self._check_number(line, field, values[field])
        return row

    def _check_number(self, line: int, field: str, text: str) -> None:
        if text.lower() not in UNKNOWN and number(text) is None:
            name = self.header.names[self.columns[field]]
            self.complain(line, f"{quoted(text)} in the column '{name}' is not a number")

    def _point(self, row: Row, values: dict[str, str]) -> None:
        """A scan column may hold a native id or a title, and a reference a bare number."""
        text = values["scan"]
        scan = whole(text)
        row.reference = values["reference"]
        if scan is None and text.lower() not in UNKNOWN:
            spelled = _SPELLED_SCAN.fullmatch(text)
            scan, row.reference = (int(spelled[1]), row.reference) if spelled else (None, text)
        row.scan = scan if scan is not None and scan >= 0 else None
        if not row.reference:
            row.reference, row.title = row.title, ""
        if row.scan is None and row.reference:
            run, row.scan, row.charge = clues(row.reference)
            row.file = row.file or run
        elif row.scan is None and (index := whole(values["index"])) is not None:
            row.reference = f"index={index}"


def split_proteins(text: str) -> tuple[str, ...]:
    """The first word of each entry."""
    if " " not in text and ";" not in text and "," not in text and "'" not in text:
        return (text,) if text else ()
    text = _AROUND_PROTEINS.sub("", text)
    entries = (entry.split() for entry in text.split(";" if ";" in text or " OS=" in text else ","))
    return tuple(words[0] for words in entries if words)
