"""The peptide masses of a fingerprint."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import PROTON
from spectraview.errors import InputError
from spectraview.formats.runs import FileRun, open_run, read_spectra_head
from spectraview.formats.spectra.mgf import BEGIN
from spectraview.formats.spectra.peak_table import is_peak_table, read_peak_table
from spectraview.formats.spectra.reader import BadRecord, Peaks, parse_charges, tidy_peaks
from spectraview.formats.spectra.recognise import PEAK_LIST, spectrum_format
from spectraview.formats.text import read_lines
from spectraview.model.spectrum import Floats

_PARAMETER = re.compile(r"\s*([A-Za-z_]\w*)\s*=(.*)")
_LONE_DECIMAL_COMMA = re.compile(r"^[ \t]*(\d+),(\d+)[ \t]*$", re.M)
_MOST_CHARACTERS = 2**26


class MassList(NamedTuple):
    mz: Floats  # rising
    intensity: Floats  # all 1 if the file has none
    charge: int  # of every entry: 1 for MH+ unless the file says otherwise, 0 for neutral masses
    problems: list[InputError]
    profile: bool | None = False  # as a spectrum's file states it; if so, centroid the points


def read_masses(path: str | Path) -> MassList:
    """From a plain list, the masses before an MGF's first spectrum, or an MS1 spectrum."""
    path = Path(path)
    head = read_spectra_head(path)
    format = spectrum_format(head, path.name)
    if not format:
        cause = "holds no masses: give one on each line, or a file with an MS1 spectrum"
        raise InputError(cause if head.strip() else "is empty", path)
    loose = _loose_text(path) if format in ("MGF", "DTA", PEAK_LIST) else ""
    if is_peak_table(_without_parameters(loose)):
        masses = _from_text(loose, path)
    else:
        with open_run(path) as run:
            masses = _from_run(run)
    if not len(masses.mz):
        raise masses.problems[0] if masses.problems else InputError("holds no masses", path)
    return masses


def _loose_text(path: Path) -> str:
    lines, length = [], 0
    for line in read_lines(path):
        if BEGIN.match(line):
            break
        lines.append(line)
        length += len(line) + 1
        if length > _MOST_CHARACTERS:
            raise InputError(
                f"is over the limit of {_MOST_CHARACTERS >> 20} MB for a mass list", path
            )
    return "\n".join(lines)


def _without_parameters(text: str) -> str:
    return "\n".join("" if _PARAMETER.match(line) else line for line in text.split("\n"))


def _from_text(text: str, path: Path) -> MassList:
    def fault(error: BadRecord) -> InputError:
        return InputError(str(error), path, "" if error.line is None else f"line {error.line + 1}")

    try:
        table = read_peak_table(_one_mass_a_line(_with_points(_without_parameters(text))))
        peaks, dropped = tidy_peaks(table.peaks)
        charge = _charge(text)
    except BadRecord as error:
        raise fault(error) from None
    problems = list(map(fault, table.faults))
    if dropped:
        problems.append(InputError(f"left out {dropped} negative or impossible masses", path))
    return MassList(*peaks, charge, problems)


def _with_points(text: str) -> str:
    """`927,49` alone on a line is a decimal, since whole-number masses identify nothing."""
    return text if re.search(r"\d\.\d", text) else _LONE_DECIMAL_COMMA.sub(r"\1.\2", text)


def _one_mass_a_line(text: str) -> str:
    """Masses that were typed side by side on a single line."""
    words = re.split(r"[\s;,]+" if "." in text else r",?[\s;]+", text.strip().rstrip(",;"))
    return "\n".join(words) if len(words) > 2 and "\n" not in text.strip() else text


def _charge(text: str) -> int:
    for found in filter(None, map(_PARAMETER.match, text.split("\n"))):
        if found[1].upper() == "CHARGE":
            charges = (0,) if found[2].strip().lower() == "mr" else parse_charges(found[2])
            return charges[0] if len(charges) == 1 else 1  # several are for the MS/MS spectra
    return 1


def _from_run(run: FileRun) -> MassList:
    problems = list(run.problems)
    surveys = [info for info in run.infos if not info.precursors and info.peak_count != 0]
    if not surveys:
        return _from_precursors(run)
    info = max(surveys, key=lambda info: info.total_ion_current or 0.0)
    if len(surveys) > 1:
        cause = f"has {len(surveys)} MS1 spectra; only {info.label} is used"
        problems.append(InputError(cause, run.path))
    spectrum = run[info.index]
    charge = -1 if info.negative else 1
    return MassList(spectrum.mz, spectrum.intensity, charge, problems, info.profile)


def _from_precursors(run: FileRun) -> MassList:
    ions = [ion for info in run.infos for ion in info.precursors]
    if not ions:
        raise InputError("holds no masses", run.path)
    singly = [ion.mz * abs(ion.charge or 1) - ((ion.charge or 1) - 1) * PROTON for ion in ions]
    peaks, _ = tidy_peaks(Peaks(np.array(singly), np.array([i.intensity or 1.0 for i in ions])))
    note = InputError("has no MS1 spectrum, so the masses of its precursors are used", run.path)
    return MassList(*peaks, 1, [*run.problems, note])
