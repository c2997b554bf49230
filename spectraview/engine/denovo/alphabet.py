"""The residues that sequencing may use, and how likely a stretch of any mass is."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from spectraview.chem.enzymes import find_enzyme
from spectraview.chem.masses import WATER
from spectraview.chem.modifications import ModRule
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import with_fixed
from spectraview.engine.denovo.arrays import Doubles, Ints, Singles
from spectraview.errors import InputError
from spectraview.jit import inner_kernel
from spectraview.model.settings import EngineSettings

# Rounded shares of proteins, in per cent. L stands for I too.
_SHARES = {
    "G": 6.8, "A": 7.8, "S": 7.4, "P": 5.3, "V": 6.8, "T": 5.6, "C": 1.4, "L": 15.0, "N": 4.2,
    "D": 5.8, "Q": 4.4, "K": 6.0, "E": 7.4, "M": 2.0, "H": 2.2, "F": 3.7, "R": 5.2, "Y": 2.9,
    "W": 1.0,
}  # fmt: skip
LETTERS = "".join(_SHARES)
OXIDISED_M = len(LETTERS)
KINDS = OXIDISED_M + 1  # what the networks tell apart: other modified residues count as plain
INSIDE, FIRST, LAST = range(3)
NEVER = -1e4  # the log of a chance of nothing
RAREST = -9.0  # a stretch whose log density is lower cannot be made of residues

_VARIABLE_SHARE, _TERMINAL_SHARE = 0.25, 0.03
_MISSED_CLEAVAGE = 0.2
_OTHER_END = {"full": 0.004, "semi": 0.04, "none": 1.0}
# Every residue more in a stretch is one more bond that left no peak, so heavy residues gain.
_TILT = 0.0105
_TABLE_MASS, _PERIOD = 1000.0, 100.05
_LIGHTEST = 30.0


class Tables(NamedTuple):
    """An alphabet as kernels see it. A token is a residue with its modifications."""

    masses: Doubles
    kinds: Ints
    variable: Ints  # how many variable modifications each token has
    priors: Doubles  # [place, token], log chances
    density: Singles  # [place, fewest residues - 1, mass / step], log chance per dalton
    step: float


class Alphabet(NamedTuple):
    tokens: tuple[Peptide, ...]
    tables: Tables
    codes: np.typing.NDArray[np.uint8]  # with `shifts`, what the intensity model takes
    shifts: Doubles

    def peptide(self, tokens: Sequence[int], charge: int) -> Peptide:
        parts = [self.tokens[token] for token in tokens]
        mods = tuple((n + site, mod) for n, part in enumerate(parts) for site, mod in part.mods)
        return Peptide("".join(part.sequence for part in parts), mods, charge)

    def extended(self, residues: Sequence[Peptide]) -> Alphabet:
        """With further tokens at its end, which are never chosen freely."""
        none = np.zeros(len(residues), np.int64)
        variable = np.concatenate([self.tables.variable, none])
        priors = np.hstack([self.tables.priors, np.full((3, len(residues)), NEVER)])
        tokens = (*self.tokens, *residues)
        return _assemble(tokens, variable, priors, self.tables.density, self.tables.step)


def split_residues(peptide: Peptide) -> list[Peptide]:
    """One peptide a residue. The end ones keep the terminal modifications."""
    return [
        Peptide(letter, tuple((s - n, m) for s, m in peptide.mods if peptide.residue_of(s) == n))
        for n, letter in enumerate(peptide.sequence)
    ]


@lru_cache(maxsize=16)
def alphabet_for(settings: EngineSettings, accuracy: float) -> Alphabet:
    """`accuracy` is the usual error of a distance between two peaks, in daltons."""
    found: dict[Peptide, tuple[int, Doubles]] = {}
    for place in (INSIDE, FIRST, LAST):
        plain = [next(_forms(letter, place, settings))[0].mass - WATER for letter in LETTERS]
        for letter in LETTERS:
            share = _SHARES[letter] * _cleavage_factor(letter, place, settings)
            for token, count, rarity in _forms(letter, place, settings):
                mass = token.mass - WATER
                if mass < _LIGHTEST:
                    raise InputError(f"{token} is too light to be sequenced: {mass:.2f} Da")
                if count and any(abs(mass - other) < 1e-4 for other in plain):
                    continue  # no spectrum tells deamidated N from D
                chances = found.setdefault(token, (count, np.zeros(3)))[1]
                chances[place] += share * rarity * np.exp(_TILT * min(mass, 200))
    chances = np.array([own for _, own in found.values()]).T
    chances /= chances.sum(axis=1, keepdims=True)
    masses = np.array([token.mass - WATER for token in found])
    step = min(max(accuracy / 2, 0.002), 0.02)
    density = _density(masses, chances, step, max(accuracy, step))
    priors = np.where(chances > 0, np.log(chances + 1e-300), NEVER).copy(order="C")
    variable = np.array([count for count, _ in found.values()], np.int64)
    return _assemble(tuple(found), variable, priors, density, step)


def _assemble(
    tokens: tuple[Peptide, ...], variable: Ints, priors: Doubles, density: Singles, step: float
) -> Alphabet:
    masses = np.array([token.mass - WATER for token in tokens])
    shifts = np.array([sum(mod.mass for _, mod in token.mods) for token in tokens], np.float64)
    kinds = np.array([_kind(t.sequence, s) for t, s in zip(tokens, shifts, strict=True)], np.int64)
    codes = np.array([ord(token.sequence) - ord("A") for token in tokens], np.uint8)
    return Alphabet(tokens, Tables(masses, kinds, variable, priors, density, step), codes, shifts)


def _kind(letter: str, shift: float) -> int:
    if letter == "M" and abs(shift - 16) < 0.5:
        return OXIDISED_M
    return LETTERS.index(letter if letter in LETTERS else {"U": "C", "O": "K"}.get(letter, "L"))


def _cleavage_factor(letter: str, place: int, settings: EngineSettings) -> float:
    enzyme = find_enzyme(settings.enzyme)
    if settings.specificity == "none":
        return 1.0
    cut = {INSIDE: "", FIRST: enzyme.before, LAST: enzyme.after}[place]
    if cut:
        return 1.0 if letter in cut else _OTHER_END[settings.specificity]
    return _MISSED_CLEAVAGE if letter in enzyme.after + enzyme.before else 1.0


def _forms(
    letter: str, place: int, settings: EngineSettings
) -> Iterator[tuple[Peptide, int, float]]:
    """A residue in each modified form, with the number of variable ones and how rare it is."""

    def fits(rule: ModRule) -> bool:
        end = {INSIDE: "none", FIRST: "N-term", LAST: "C-term"}[place]
        named = not rule.residues or letter in rule.residues.replace("I", "L")
        return named and (not rule.terminus or rule.terminus.endswith(end))

    def put(token: Peptide, rule: ModRule) -> Peptide:
        return with_fixed(token, ModRule(rule.modification, letter, rule.terminus))

    fixed = Peptide(letter)
    for rule in filter(fits, settings.fixed_mods):
        fixed = put(fixed, rule)
    rules = list(filter(fits, settings.variable_mods))
    for side in (None, *(rule for rule in rules if not rule.terminus)):
        for end in (None, *(rule for rule in rules if rule.terminus)):
            token, count = fixed, bool(side) + bool(end)
            for chosen in filter(None, (side, end)):
                token = put(token, chosen)
            if count <= settings.max_variable_mods:
                yield token, count, _VARIABLE_SHARE ** bool(side) * _TERMINAL_SHARE ** bool(end)


def _density(masses: Doubles, chances: Doubles, step: float, accuracy: float) -> Singles:
    bins = np.rint(masses / step).astype(np.int64)
    inside = np.zeros(int(_TABLE_MASS / step) + 1)
    inside[0] = 1
    # No residue is lighter than a block is wide, so a block depends on earlier ones alone.
    for start in range(0, len(inside), bins.min()):
        block = inside[start : start + bins.min()].copy()
        for shift, chance in zip(bins, chances[INSIDE], strict=True):
            target = inside[start + shift : start + shift + len(block)]
            target += chance * block[: len(target)]
    inside[0] = 0
    reach = int(min(9 * accuracy, max(0.6, 3 * accuracy)) / step)
    errors = np.arange(-reach, reach + 1) * step / accuracy
    blur = np.exp(-(errors**2) / 2) + 0.04 * np.exp(-((errors / 3.5) ** 2) / 2)
    table = np.zeros((3, 2, len(inside)))
    for place in (INSIDE, FIRST, LAST):
        for shift, chance in zip(bins, chances[place], strict=True):
            if chance and shift < len(inside):
                table[place, 0, shift] += chance
                table[place, 1, shift:] += chance * inside[: len(inside) - shift]
        table[place, 0] += table[place, 1]
        for row in table[place]:
            row[:] = np.convolve(row, blur / blur.sum() / step, "same")
    return np.log(table + 1e-12).astype(np.float32)


@inner_kernel
def log_density(density: Singles, step: float, place: int, fewest: int, mass: float) -> float:
    """How likely a stretch of at least `fewest` residues (1 or 2) is to weigh this much."""
    if mass < 0:
        return NEVER
    if mass > _TABLE_MASS:  # heavy stretches repeat the pattern of lighter ones
        mass -= _PERIOD * (int((mass - _TABLE_MASS) / _PERIOD) + 1)
    return float(density[place, fewest - 1, int(mass / step + 0.5)])
