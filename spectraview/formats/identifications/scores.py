"""Pick an engine's main score, and turn it so that higher is better."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from functools import lru_cache

from spectraview.formats.identifications.rows import number

# Best first. Names are compared in lower case with everything but letters and digits removed.
_PREFERRED = tuple(
    re.compile(pattern)
    for pattern in (
        r"score|percolatorscore|mokapotscore|sagediscriminantscore|peptideshakerpsmscore",
        r".*specevalue|10lgp|peakspeptidescore",
        r"(mascot|andromeda|metamorpheus|amanda|byonic|morpheus)[a-z]*score|ions?score|.*mvh",
        r".*hyperscore|.*xcorr|xcorrscore|.*combinedscore",
        r"(.*[^n])?evalue|expect|.*expect(ation|score)?(value)?",
        r".*probability(?<!errorprobability)|lnevalue|rawscore|(?!.*(delta|next|fdr|denovo)).*score",
        r"pep|.*posteriorerror.*|.*pvalue|alc|confidence",
    )
)
_LOWER_IS_BETTER = re.compile(
    r"(?!ln|log|neg).*(evalue|expect|pvalue|qvalue|posteriorerror|fdr)|.*pep$"
)
_Q_VALUE = tuple(
    re.compile(pattern)
    for pattern in (
        r"qvalue|spectrumq|psm(level)?qvalue|(percolator|mokapot|msgf|tdc)qvalue|qval|q",
        r"(?!.*(pep|protein)).*qvalue(score)?",
    )
)


@lru_cache(1024)
def key(name: str) -> str:
    """A column's or a score's name without case, spaces and punctuation."""
    return re.sub(r"[^a-z0-9]", "", name.lower())


@lru_cache(1024)
def main_score(*names: str) -> str:
    return _first(names, _PREFERRED)


@lru_cache(1024)
def q_value_name(*names: str) -> str:
    return _first(names, _Q_VALUE)


def choose(given: Mapping[str, str | None], usual: str) -> tuple[str, float | None, float | None]:
    """Of a match's values by name: its score's name, the score, and its q-value.

    `usual` is the score of the file's earlier matches, if there were any.
    """
    name = usual if usual in given else main_score(*given)
    return name, upward(name, number(given.get(name))), number(given.get(q_value_name(*given)))


def upward(name: str, value: float | None) -> float | None:
    """An E-value, p-value or error probability becomes its negative logarithm."""
    if value is None or not _is_downward(name):
        return value
    return -math.log10(max(value, 1e-300)) + 0.0


def describe(name: str) -> str:
    return f"-log10({name})" if _is_downward(name) else name


@lru_cache(1024)
def _is_downward(name: str) -> bool:
    return bool(_LOWER_IS_BETTER.match(key(name)))


def _first(names: tuple[str, ...], patterns: tuple[re.Pattern[str], ...]) -> str:
    return next((name for wanted in patterns for name in names if wanted.fullmatch(key(name))), "")
