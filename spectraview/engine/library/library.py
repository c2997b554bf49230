"""The entries of one or more library files, looked up by charge and mass."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from spectraview.chem.peptide import Peptide
from spectraview.engine.library.templates import (
    Template,
    accuracy_of,
    distance,
    make_decoy,
    make_template,
    plain_ions,
)
from spectraview.errors import InputError
from spectraview.formats.libraries import LibraryEntry, read_library
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Spectrum
from spectraview.progress import Progress

_ENOUGH_DECOYS = 0.8  # for each target, to go by a library's own


class Library:
    """Any thread may search it. A spectrum is prepared when it is first a candidate."""

    def __init__(
        self,
        entries: Iterable[LibraryEntry],
        settings: EngineSettings | None = None,
        paths: Sequence[Path] = (),
        problems: Sequence[InputError] = (),
    ) -> None:
        self.settings = settings or EngineSettings()  # its tolerances and isotope errors count
        self.paths = tuple(paths)
        self.problems = list(problems)
        given = list(entries)
        singles = [one for entry in given if not entry.peptides[0].link for one in _singles(entry)]
        self._targets = sum(not entry.decoy for entry in singles)
        # Too few decoys would make the error rate look lower than it is.
        self._own_decoys = len(singles) - self._targets >= _ENOUGH_DECOYS * self._targets
        usable = (entry for entry in singles if self._own_decoys or not entry.decoy)
        self.entries = sorted(usable, key=lambda entry: entry.peptides[0].mass)
        self.notes = list(self._notes(sum(bool(entry.peptides[0].link) for entry in given)))
        self._masses = np.array([entry.peptides[0].mass for entry in self.entries])
        self._charges = np.array([entry.peptides[0].charge for entry in self.entries])
        self._templates: dict[int, Template] = {}
        self._decoys: dict[int, Template | None] = {}
        self._by_letters: dict[str, list[LibraryEntry]] = defaultdict(list)
        for entry in self.entries:
            if not entry.decoy:
                self._by_letters[entry.peptides[0].sequence.replace("I", "L")].append(entry)

    def __len__(self) -> int:
        return self._targets

    def between(self, charge: int, low: float, high: float) -> list[int]:
        """The positions in `entries` of the peptides with this charge and neutral mass."""
        first, last = np.searchsorted(self._masses, [low, high])
        return (first + np.flatnonzero(self._charges[first:last] == charge)).tolist()

    def templates(self, position: int, decoys: bool) -> Iterator[Template]:
        """An entry's template and, if decoys are wanted, that of the decoy made from it."""
        if position not in self._templates:
            entry = self.entries[position]
            self._templates[position] = make_template(
                entry.spectrum, entry.peptides[0], entry.proteins_of(0), entry.decoy
            )
        template = self._templates[position]
        if decoys and not self._own_decoys:  # first, so that it wins a tie
            if position not in self._decoys:
                self._decoys[position] = self._decoy_of(template)
            yield from filter(None, [self._decoys[position]])
        if decoys or not template.decoy:
            yield template

    def entry_for(self, peptide: Peptide) -> LibraryEntry | None:
        """The entry of this very peptide, for a mirror plot; at its charge if there is one."""
        masses = peptide.residue_masses()
        same = [
            entry
            for entry in self._by_letters.get(peptide.sequence.replace("I", "L"), ())
            if np.allclose(entry.peptides[0].residue_masses(), masses, rtol=0, atol=0.01)
        ]
        return min(same, key=lambda e: e.peptides[0].charge != peptide.charge, default=None)

    def _decoy_of(self, target: Template) -> Template | None:
        decoy = make_decoy(target)
        real = decoy and decoy.peptide.sequence.replace("I", "L") in self._by_letters
        return None if real else decoy

    def _notes(self, linked: int) -> Iterator[str]:
        if self._own_decoys and self.entries:
            yield "q-values rest on the library's own decoys"
        if linked:
            yield f"{linked:,} library spectra of cross-linked peptides are not searched"


def open_library(
    paths: Sequence[str | Path],
    settings: EngineSettings | None = None,
    progress: Progress | None = None,
) -> Library:
    """Read MSP, sptxt, mzSpecLib or labelled MGF files. Each needs one usable entry."""
    progress = progress or Progress()
    entries, problems = [], []
    for n, path in enumerate(paths):
        found = read_library(path, progress.part(n / len(paths), (n + 1) / len(paths)))
        if all(entry.decoy for entry in found.entries):
            first = found.problems[0] if found.problems else InputError("")
            reason = first.cause and f": {first.cause}"
            raise InputError(f"holds no spectrum of a target peptide{reason}", path, first.place)
        entries += found.entries
        problems += found.problems
    return Library(entries, settings, [Path(path) for path in paths], problems)


def _singles(entry: LibraryEntry) -> Iterator[LibraryEntry]:
    """A spectrum of several peptides gives each the peaks that are its b and y ions alone."""
    if len(entry.peptides) == 1:
        yield entry
        return
    mz, intensity = entry.spectrum.mz, entry.spectrum.intensity
    accuracy = min(
        (accuracy_of(entry.spectrum, p) for p in entry.peptides), key=lambda t: t.width(500)
    )
    width = mz * accuracy.relative + accuracy.absolute
    near = np.array([distance(mz, plain_ions(peptide)) <= width for peptide in entry.peptides])
    for n, peptide in enumerate(entry.peptides):
        own = near[n] & (near.sum(axis=0) == 1)
        if own.any():
            spectrum = Spectrum(entry.spectrum.info, mz[own], intensity[own])
            proteins = (entry.proteins_of(n),)
            yield replace(
                entry, spectrum=spectrum, peptides=(peptide,), annotations=(), proteins=proteins
            )
