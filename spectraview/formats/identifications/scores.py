"""Pick an engine's main score, and turn it so that higher is better."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from functools import lru_cache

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
        r"pep|.*posteriorerror.*|.*pvalue",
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


def main_score(names: Iterable[str]) -> str:
    return _first(tuple(names), _PREFERRED)


def q_value_name(names: Iterable[str]) -> str:
    return _first(tuple(names), _Q_VALUE)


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


@lru_cache(1024)
def _first(names: tuple[str, ...], patterns: tuple[re.Pattern[str], ...]) -> str:
    return next((name for wanted in patterns for name in names if wanted.fullmatch(key(name))), "")
