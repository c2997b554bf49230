"""How far an instrument's masses are off, and how much they scatter."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spectraview.model.spectrum import Floats

_FEWEST = 12
_NARROWEST = 0.06


class Accuracy(NamedTuple):
    """Both in tolerances. The defaults serve where nothing has been measured."""

    shift: float = 0.0
    spread: float = 0.25

    def log_odds(self, errors: Floats) -> Floats:
        """Of errors left after the shift: Student's t (4 degrees) against an even spread."""
        tails = (1 + (errors / self.spread) ** 2 / 4) ** -2.5
        return np.log(0.97 * 0.75 / self.spread * tails + 0.03)

    def refined(self, errors: Floats) -> Accuracy:
        """From the errors that good matches have left. A few of them move it only a little."""
        errors = errors[np.isfinite(errors)]
        if len(errors) < _FEWEST:
            return self
        middle = float(np.median(errors))
        spread = max(1.4 * float(np.median(np.abs(errors - middle))), _NARROWEST)
        trust = len(errors) / (len(errors) + _FEWEST / 2)
        return Accuracy(self.shift + middle, self.spread + trust * (spread - self.spread))


class Calibration(NamedTuple):
    precursor: Accuracy = Accuracy()
    fragment: Accuracy = Accuracy()
