"""FASTA files as a searchable table of peptides, cached by their content and the settings."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from spectraview.chem.masses import WATER
from spectraview.chem.peptide import Peptide
from spectraview.engine.search import store
from spectraview.engine.search.fdr import Flags, Ints
from spectraview.engine.search.proteins import Proteins
from spectraview.engine.search.sites import UNITS, Sites, decoy_of, modified, sites_for
from spectraview.engine.search.table import COLUMNS, HEAVIEST, Digestion, Table, table_of
from spectraview.errors import InputError
from spectraview.formats.fasta import Protein, read_fasta
from spectraview.formats.text import read_head
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Floats
from spectraview.paths import cache_dir
from spectraview.progress import Progress

DECOY_PREFIX = "DECOY_"
_FORMAT = 3  # raise it when the same input would give another table
_MOST_LETTERS = 2**31 - 1


@dataclass(frozen=True, eq=False)
class Database:
    """Any thread may search it.

    Unless the FASTA brought decoys, each row also stands for its mirror image: the peptide with
    the residues between its two ends reversed. That has the same mass, ends and modifications,
    and takes no room.
    """

    paths: tuple[Path, ...]
    settings: EngineSettings
    proteins: Proteins
    table: Table
    sites: Sites
    problems: list[InputError]  # FASTA entries that were left out

    def __len__(self) -> int:
        """Target peptides, counting each modified form and each occurrence."""
        return len(self.table.keys)

    def rows_between(self, low: Floats, high: Floats) -> tuple[Ints, Ints]:
        """For each range of neutral masses, its first row and the row after its last."""
        first, last = (
            np.clip(np.ceil((mass - WATER) * UNITS), 0, HEAVIEST + 1).astype(np.int64) << 32
            for mass in (low, high)
        )
        return self.table.keys.searchsorted(first), self.table.keys.searchsorted(last)

    def peptides_between(self, low: float, high: float, decoys: bool) -> tuple[Ints, Flags]:
        """The row of each distinct peptide in a range of mass, and whether it is mirrored."""
        (first,), (end,) = self.rows_between(np.array([low]), np.array([high]))
        rows = first + np.flatnonzero(np.diff(self.table.keys[first:end], prepend=-1))
        if decoys and not self.proteins.has_decoys:
            return np.repeat(rows, 2), np.tile([False, True], len(rows))
        mirrored = np.zeros(len(rows), bool)
        wanted = decoys | ~self.are_decoys(rows, mirrored)
        return rows[wanted], mirrored[wanted]

    def masses(self, rows: Ints) -> Floats:
        return (self.table.keys[rows] >> 32) / UNITS + WATER

    def are_decoys(self, rows: Ints, mirrored: Flags) -> Flags:
        return mirrored | (self.table.starts[rows] >= self.proteins.starts[self.proteins.targets])

    def peptide(self, row: int, mirrored: bool = False) -> Peptide:
        traits, placed = int(self.table.traits[row]), int(self.table.mods[row])
        peptide = modified(self._sequence(row), traits, placed, self.settings)
        return decoy_of(peptide) if mirrored else peptide

    def proteins_of(self, row: int, mirrored: bool = False) -> tuple[str, ...]:
        """The identifiers of all that yield this peptide, with I and L taken as one."""
        keys, proteins = self.table.keys, self.proteins
        numbers = [proteins.number_at(int(self.table.starts[row]))]
        other = row + 1
        while other < len(keys) and keys[other] == keys[row]:
            if self._sequence(other).replace("I", "L") == self._sequence(row).replace("I", "L"):
                numbers.append(proteins.number_at(int(self.table.starts[other])))
            other += 1
        prefix = DECOY_PREFIX if mirrored else ""
        return tuple(
            prefix + proteins.headers[number].partition(" ")[0]
            for number in dict.fromkeys(numbers)
            if number < proteins.targets or numbers[0] >= proteins.targets
        )

    def _sequence(self, row: int) -> str:
        start = int(self.table.starts[row])
        return (
            self.proteins.letters[start : start + int(self.table.lengths[row])].tobytes().decode()
        )


def open_database(
    fasta_paths: Sequence[str | Path],
    settings: EngineSettings | None = None,
    progress: Progress | None = None,
) -> Database:
    """From the cache or, if it is not there or is damaged, built anew."""
    paths = tuple(dict.fromkeys(map(Path, fasta_paths)))
    if not paths:
        raise InputError("a search needs a FASTA file")
    settings, progress = settings or EngineSettings(), progress or Progress()
    sites = sites_for(settings)
    path = cache_dir() / "peptides" / f"{_fingerprint(paths, settings, sites)}{store.SUFFIX}"
    arrays = store.load(path) or _build(path, paths, settings, progress)
    about = json.loads(arrays["about"].tobytes())
    return Database(
        paths,
        settings,
        Proteins(arrays["letters"], arrays["protein_starts"], about["headers"], about["targets"]),
        table_of(arrays),
        sites,
        [InputError(cause, paths[file], place) for file, place, cause in about["problems"]],
    )


def _fingerprint(paths: Sequence[Path], settings: EngineSettings, sites: Sites) -> str:
    digestion = (settings.enzyme, settings.specificity, settings.missed_cleavages)
    limits = (settings.min_length, settings.max_length, settings.max_variable_mods)
    whole = hashlib.sha256(repr((_FORMAT, digestion, limits)).encode())
    for table in sites:
        whole.update(table.tobytes())
    for path in paths:
        read_head(path)  # says plainly why a file cannot be read
        with path.open("rb") as stream:
            whole.update(hashlib.file_digest(stream, "sha256").digest())
    return whole.hexdigest()[:32]


def _build(
    path: Path, paths: Sequence[Path], settings: EngineSettings, progress: Progress
) -> store.Arrays:
    proteins, problems = _read(paths, progress.part(0, 0.15))
    files = ", ".join(map(str, paths))
    try:
        digestion = Digestion(proteins.letters, settings, progress.part(0.15, 0.4))
    except InputError as error:
        raise InputError(error.cause, files) from None
    if not digestion.size:
        lengths = f"{settings.min_length} to {settings.max_length} residues"
        raise InputError(f"{settings.enzyme} cuts no peptide of {lengths} from it", files)
    about = {"headers": proteins.headers, "targets": proteins.targets, "problems": problems}
    known: store.Arrays = {
        "about": np.frombuffer(json.dumps(about).encode(), np.uint8),
        "letters": proteins.letters,
        "protein_starts": proteins.starts,
    }
    layout = {name: (array.dtype.str, len(array)) for name, array in known.items()}
    layout |= {name: (kind, count * digestion.size) for name, (kind, count) in COLUMNS.items()}

    def fill(arrays: store.Arrays) -> None:
        for name, array in known.items():
            arrays[name][:] = array
        digestion.write(table_of(arrays), progress.part(0.4, 1))

    return store.build(path, layout, fill)


def _read(paths: Sequence[Path], progress: Progress) -> tuple[Proteins, list[tuple[int, str, str]]]:
    entries: list[Protein] = []
    problems = []
    for number, path in enumerate(paths):
        fasta = read_fasta(path, progress.part(number / len(paths), (number + 1) / len(paths)))
        entries += fasta.proteins
        problems += [(number, problem.place, problem.cause) for problem in fasta.problems]
        if sum(len(entry.sequence) + 1 for entry in entries) >= _MOST_LETTERS:
            raise InputError(f"a search takes at most {_MOST_LETTERS:,} residues", path)
    distinct = dict.fromkeys(entries)
    proteins = Proteins.of(distinct)
    if dropped := len(distinct) - len(proteins):
        counts = f"{dropped:,} decoy proteins do not balance {len(proteins):,} targets"
        problems.append((0, "", f"{counts}: they are left out, and new decoys are made"))
    return proteins, problems
