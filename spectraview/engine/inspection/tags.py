"""A sequence tag read off a chain of peaks: as a peptide with gaps, and in the proteins."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product
from typing import Literal, NamedTuple

from spectraview.chem.enzymes import find_enzyme
from spectraview.chem.masses import WATER, to_mass
from spectraview.chem.modifications import Modification
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import with_fixed
from spectraview.engine.classic.alphabet import INNER, Letter, alphabet, spell
from spectraview.engine.inspection.readings import with_pieces
from spectraview.engine.inspection.ruler import Fit
from spectraview.engine.scores.peak_odds import PeakOdds
from spectraview.engine.search.digestion import WEIGHABLE
from spectraview.engine.search.proteins import Occurrence, Proteins
from spectraview.errors import InputError
from spectraview.formats.fasta import Protein
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.progress import Progress

Series = Literal["b", "y"]
SHORTEST_LOOKUP = 3
_MOST_ORDERS = 16
_MOST_OCCURRENCES = 4000
_MOST_SCORED = 200
_LIGHTEST_FLANK = 30.0


class Tag(NamedTuple):
    """Steps between peaks, from low m/z to high."""

    start: float  # the m/z of the lightest peak
    steps: tuple[Fit, ...]

    @property
    def letters(self) -> list[Letter]:
        return [letter for step in self.steps for letter in step.letters]

    def __str__(self) -> str:
        return " ".join(f"({s.label})" if len(s.letters) > 1 else s.label for s in self.steps)


class TagHit(NamedTuple):
    peptide: Peptide
    protein: Protein
    start: int  # of the peptide in the protein, from 0
    series: Series  # what the tag's peaks would be
    difference: float | None  # the nearest precursor's mass less the peptide's
    score: float  # log odds of all the peptide's ions


class TagHits(NamedTuple):
    hits: list[TagHit]  # best first
    note: str


def tag_peptide(tag: Tag, series: Series, query: Query) -> Peptide:
    """The tag between gaps `X[+mass]`, so that its ions fall on the peaks it was read from."""
    inner, outer = _flanks(tag, series, query)
    if min(inner, outer or 0.0) < -_LIGHTEST_FLANK:
        raise InputError(f"as {series} ions, these peaks do not fit into the precursor's mass")
    letters = tag.letters if series == "b" else tag.letters[::-1]
    before, after = (inner, outer) if series == "b" else (outer, inner)
    charge = query.precursors[0].charge if query.precursors else None
    middle = spell(letters, charge)
    frame = Peptide("XXX", charge=charge)
    return with_pieces(frame, {0: _gap(before), 1: middle, 2: _gap(after)})


def look_up(
    tag: Tag, query: Query, proteins: Proteins, settings: EngineSettings, progress: Progress
) -> TagHits:
    """The enzyme's peptides that hold the tag in either direction, whatever their mass."""
    if len(tag.letters) < SHORTEST_LOOKUP:
        raise InputError(f"a tag needs {SHORTEST_LOOKUP} residues to be looked up")
    parts = [_spellings(step, settings) for step in tag.steps]
    orders = [
        [letter for part in order for letter in part]
        for order in islice(product(*parts), _MOST_ORDERS + 1)
    ]
    notes = [f"only {_MOST_ORDERS} readings of its pairs were tried"] * (len(orders) > _MOST_ORDERS)
    limit = _MOST_OCCURRENCES // (2 * max(len(orders), 1))
    found: dict[Peptide, tuple[float, TagHit]] = {}
    both: tuple[Series, ...] = ("y", "b")
    for order, series in product(orders[:_MOST_ORDERS], both):
        word = spell(order if series == "b" else order[::-1], None)
        occurrences = proteins.find(word.sequence, limit)
        if len(occurrences) == limit:
            notes.append("the tag is so common that not all its places were looked at")
        for occurrence in occurrences:
            progress.check()
            misfit, hit = _best_around(occurrence, word, tag, series, query, settings)
            if hit and misfit < found.get(hit.peptide, (float("inf"),))[0]:
                found[hit.peptide] = misfit, hit
    nearest = [hit for _, hit in sorted(found.values(), key=lambda pair: pair[0])[:_MOST_SCORED]]
    if len(found) > _MOST_SCORED:
        notes.append(f"the {_MOST_SCORED} nearest in mass of {len(found):,} peptides are listed")
    if nearest:
        odds = PeakOdds(query, nearest[0].peptide.mass, nearest[0].peptide.charge or 2)
        nearest = [hit._replace(score=odds.score([hit.peptide])) for hit in nearest]
    return TagHits(sorted(nearest, key=lambda hit: -hit.score), "; ".join(dict.fromkeys(notes)))


def _spellings(step: Fit, settings: EngineSettings) -> list[tuple[Letter, ...]]:
    """A pair stands for every pair of its mass, in either order: A+V is G+L too."""
    if len(step.letters) == 1:
        return [step.letters]
    letters = [letter for letter in alphabet(settings) if letter.places & INNER]
    mass = sum(letter.piece.residue_masses()[0] for letter in step.letters)
    return [(a, b) for a, b in product(letters, repeat=2) if abs(a.mass + b.mass - mass) < 1e-3]


def _flanks(tag: Tag, series: Series, query: Query) -> tuple[float, float | None]:
    """The residue mass below the tag's lightest peak, and that beyond its heaviest, if known."""
    inner = to_mass(tag.start, tag.steps[0].charge) - (WATER if series == "y" else 0.0)
    if not query.precursors:
        return inner, None
    total = to_mass(query.precursors[0].mz, query.precursors[0].charge or 2) - WATER
    return inner, total - inner - sum(letter.mass for letter in tag.letters)


def _gap(mass: float | None) -> Peptide:
    """With no precursor, a far flank of any mass keeps the heaviest peak a fragment."""
    if mass is not None and mass < _LIGHTEST_FLANK:
        return Peptide("")
    return Peptide("X", ((1, Modification(round(100.0 if mass is None else mass, 4))),))


def _best_around(
    occurrence: Occurrence,
    word: Peptide,
    tag: Tag,
    series: Series,
    query: Query,
    settings: EngineSettings,
) -> tuple[float, TagHit | None]:
    """Extend each side to the cleavage site that brings it nearest to the flank's mass."""
    inner, outer = _flanks(tag, series, query)
    protein, start = occurrence.protein, occurrence.start
    wanted = (inner, outer) if series == "b" else (outer, inner)
    sides, misses = [], []
    for edge, direction, mass in ((start, -1, wanted[0]), (start + len(word), 1, wanted[1])):
        options = [
            (0.0 if mass is None else mass - (one.mass - WATER), one)
            for one in _extensions(protein.sequence, edge, direction, settings)
        ]
        if not options:
            return 0.0, None
        miss, side = min(options, key=lambda option: abs(option[0]))
        sides.append(side)
        misses.append(abs(miss))
    charge = query.precursors[0].charge if query.precursors else None
    middle = Peptide(occurrence.sequence, word.mods)
    peptide = with_pieces(Peptide("XXX", charge=charge), {0: sides[0], 1: middle, 2: sides[1]})
    for rule in settings.fixed_mods:
        if rule.terminus in ("N-term", "C-term"):
            peptide = with_fixed(peptide, rule)
    ions = [*query.precursors[:1], *(e.precursor for e in query.envelopes if e.charge == charge)]
    differences = (to_mass(ion.mz, charge or 2) - peptide.mass for ion in ions)
    difference = min(differences, key=abs, default=None)
    # One flank that fits is what counts: the other may hold the unknown modification.
    misfit = min(misses) + 0.01 * max(misses) if outer is not None else max(misses)
    return misfit, TagHit(peptide, protein, start - len(sides[0]), series, difference, 0.0)


def _extensions(
    sequence: str, edge: int, direction: int, settings: EngineSettings
) -> Iterator[Peptide]:
    """The stretches from `edge` to each of the next cleavage sites, with fixed modifications."""
    enzyme, left = find_enzyme(settings.enzyme), settings.missed_cleavages + 1
    for at in range(edge, edge + direction * settings.max_length, direction):
        stretch = sequence[min(at, edge) : max(at, edge)]
        if not left or not WEIGHABLE.issuperset(stretch):
            return
        end = at in (0, len(sequence))
        if end or enzyme.cuts(sequence[at - 1], sequence[at]):
            peptide = Peptide(stretch)
            for rule in settings.fixed_mods:
                if not rule.terminus:
                    peptide = with_fixed(peptide, rule)
            yield peptide
            left = 0 if end else left - 1
