"""What lies under the pointer, and what there is to say about it."""

from __future__ import annotations

from typing import NamedTuple

from spectraview.annotation.result import Annotation, Explanation
from spectraview.figure.layout import Layout
from spectraview.figure.panel import PlacedLabel

PEAK_REACH = 6.0
_DOT_REACH = 5.0


class Target(NamedTuple):
    """A peak, its label or its error's dot, or else a ladder's tick."""

    half: int  # 0, or 1 for the mirrored spectrum
    explanations: tuple[Explanation, ...]
    peak: int | None = None
    label: PlacedLabel | None = None


def target_at(layout: Layout, x: float, y: float) -> Target | None:
    for half, ticks in enumerate((layout.ticks, layout.mirror_ticks)):
        for tick in ticks:
            if tick.rect.contains(x, y):
                return Target(half, tick.explanations)
    for half, panel in enumerate(layout.panels):
        if panel.area.contains(x, y):
            label = next((one for one in panel.labels if one.rect.contains(x, y)), None)
            peak = label.peak if label else panel.peak_near(x, y, PEAK_REACH)
            if peak is not None:
                return Target(half, panel.annotation.by_peak.get(peak, ()), peak, label)
    distance, dot = min(
        ((abs(dot.point[0] - x) + abs(dot.point[1] - y), dot) for dot in layout.dots),
        key=lambda pair: pair[0],
        default=(0.0, None),
    )
    if dot and distance <= _DOT_REACH:
        return Target(0, (dot.explanation,), dot.explanation.peak)
    return None


def peak_text(annotation: Annotation, peak: int) -> str:
    spectrum = annotation.spectrum
    height = float(spectrum.intensity[peak])
    share = 100 * height / float(spectrum.intensity.max())
    amount = f"{height:,.0f}" if height >= 1000 else f"{height:.4g}"
    return f"m/z {spectrum.mz[peak]:.4f}, intensity {amount} ({share:.3g}%)"
