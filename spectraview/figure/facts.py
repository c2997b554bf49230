"""The words of a figure: its title, the line of facts, and the notes beside each ladder."""

from __future__ import annotations

import re
from collections.abc import Sequence

from spectraview.annotation.precursor_fit import PrecursorFit, fit_precursor
from spectraview.annotation.result import Annotation
from spectraview.chem.proforma import format_peptides
from spectraview.figure.content import Figure
from spectraview.figure.shapes import Phrase, Span
from spectraview.figure.style import TITLE_FIELDS, Style
from spectraview.figure.typesetting import Typesetter, signed
from spectraview.model.spectrum import Precursor

_SIZE = 11
_NOTE_SIZE = 10
_NOTE_WIDTH = 150.0
_SAME_ION_PPM = 50.0  # beyond this, the recorded precursor is some other ion
_FIELD = re.compile(rf"\{{({'|'.join(TITLE_FIELDS)})\}}")


def title_text(figure: Figure, template: str) -> str:
    info = figure.annotation.spectrum.info
    values = {
        "protein": " + ".join(dict.fromkeys(names[0] for names in figure.proteins if names)),
        "peptide": format_peptides(figure.annotation.peptides),
        "file": figure.file,
        "scan": str(info.index + 1 if info.scan is None else info.scan),
        "title": info.title or info.native_id,
    }
    return _FIELD.sub(lambda found: values[found[1]], template).strip(" ,:·")


def facts_line(figure: Figure, setter: Typesetter, room: float) -> Phrase:
    """As many facts as fit; the least needed go first."""
    facts = _facts(figure, setter.fitted(figure.file, 220, _SIZE).plain)
    while True:
        line = "  ·  ".join(text for _, text in facts)
        phrase = setter.phrase(*_with_italics(line, _SIZE))
        if phrase.width <= room or len(facts) == 1:
            return phrase
        facts.remove(min(facts))


def own_precursor(
    annotation: Annotation, slot: int, seen: Sequence[Precursor]
) -> PrecursorFit | None:
    """The ion that a peptide's mass error is told against. `seen` starts with the likeliest."""
    peptide, info = annotation.peptides[slot - 1], annotation.spectrum.info
    seen = [one for one in seen if one.charge in (None, peptide.charge)]
    fit = fit_precursor(peptide, info, seen)
    if fit and abs(fit.error_ppm) > _SAME_ION_PPM and len(annotation.peptides) == 1:
        # A missing modification would be misread against whichever stray ion lies nearest.
        return fit_precursor(peptide, info, seen[:1])
    return fit


def alpha_text(alpha: float) -> str:
    """It grows without bound as the first peptide vanishes."""
    return f"α {alpha:.2f}" if alpha < 100 else "α > 100"


def ladder_notes(
    figure: Figure, annotation: Annotation, slot: int, style: Style, setter: Typesetter
) -> list[Phrase]:
    """Up to three short lines about one peptide."""
    peptide, upper = annotation.peptides[slot - 1], annotation is figure.annotation
    lines = []
    if not (peptide.link and slot > 1):  # linked chains share one precursor
        charge = f", {peptide.charge}+" if (peptide.charge or 1) > 1 else ""
        line = f"m/z {peptide.mz:.4f}{charge}"
        fit = own_precursor(annotation, slot, figure.precursors if upper else ())
        if fit and abs(fit.error_ppm) <= _SAME_ION_PPM:
            line += f", {signed(fit.error_ppm, 1)} ppm" + f" (+{fit.isotope}i)" * bool(fit.isotope)
        elif fit and (len(annotation.peptides) == 1 or peptide.link or not fit.in_window):
            line += f", {signed(fit.error_da, 2)} Da"
        lines.append(line)
    lines.append(f"{len(annotation.bonds(slot))} of {len(peptide) - 1} bonds")
    if len(annotation.peptides) > 1:
        lines[-1] += f", {annotation.explained_intensity(slot):.0%} of intensity"
    notes = [setter.phrase(*_with_italics(line, _NOTE_SIZE)) for line in lines]
    proteins = figure.proteins[slot - 1] if upper and slot <= len(figure.proteins) else ()
    if proteins and style.show_proteins:
        more = f" +{len(proteins) - 1}" * (len(proteins) > 1)
        name = setter.fitted(proteins[0], _NOTE_WIDTH - 6 * len(more), _NOTE_SIZE).plain
        notes.insert(0, setter.text(name + more, _NOTE_SIZE))
    return notes


def _facts(figure: Figure, file: str) -> list[tuple[int, str]]:
    """Each with its importance."""
    annotation = figure.annotation
    info = annotation.spectrum.info
    facts = [(4, file), (9, info.label)]
    if info.retention_time is not None:
        facts.append((1, f"{info.retention_time / 60:.2f} min"))
    if info.ion_mobility is not None:
        facts.append((0, f"ion mobility {info.ion_mobility:.4g}"))
    facts.append((3, info.activation if info.ms_level == 2 else f"MS{info.ms_level}"))
    if precursor := info.precursor:
        z = precursor.charge or 1
        charge = f", {abs(z)}{'+' if z > 0 else '−'}" * (z != 1)
        facts.append((2, f"precursor m/z {precursor.mz:.4f}{charge}"))
    if annotation.peptides:
        facts.append((5, f"±{annotation.tolerance}"))
        facts.append((6, f"{annotation.explained_intensity():.0%} explained"))
    else:
        count = len(annotation.spectrum)
        facts.append((6, f"{count:,} peak{'s' * (count != 1)}"))
    if figure.alpha is not None:
        facts.append((8, alpha_text(figure.alpha)))
    if figure.cosine is not None:
        facts.append((7, f"cosine {figure.cosine:.2f}"))
    return [fact for fact in facts if fact[1]]


def _with_italics(text: str, size: int) -> list[Span]:
    parts = re.split("(m/z)", text)
    return [Span(part, size, "italic" if part == "m/z" else "regular") for part in parts]
