"""How fast figures are drawn: SVG files beside spectrum_utils, and frames on the canvas.

python -m benchmarks.figures
"""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication

from benchmarks.common import DATA, PEER_PYTHON, measure, milliseconds, print_table
from spectraview.annotation.matching import annotate
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import parse_peptides
from spectraview.chem.tolerance import Tolerance
from spectraview.figure.content import Figure
from spectraview.figure.export import save_figure
from spectraview.formats.runs import open_run
from spectraview.gui.canvas.canvas import SpectrumCanvas
from spectraview.model.settings import AnnotationSettings
from spectraview.model.spectrum import Spectrum, SpectrumInfo

Case = tuple[Spectrum, Sequence[Peptide], Tolerance]
SPECTRA = 40
PROFILE_POINTS = 200_000
# The peer draws the spectrum alone, with the same series and losses: no ladder, no error panel.
PEER = """
import json, statistics, sys, time
import matplotlib
matplotlib.use("svg")
import matplotlib.pyplot as plt, numpy as np
import spectrum_utils.plot as plot, spectrum_utils.spectrum as su
times = []
for peptide, mz, charge, peaks, heights in json.load(open(sys.argv[1])):
    start = time.perf_counter()
    spectrum = su.MsmsSpectrum("", mz, charge, np.array(peaks), np.array(heights))
    losses = {"NH3": -17.026549, "H2O": -18.010565}
    spectrum.annotate_proforma(peptide, 20, "ppm", "abxy", neutral_losses=losses)
    figure, axes = plt.subplots(figsize=(7.2, 4.1))
    plot.spectrum(spectrum, ax=axes, grid=False)
    figure.savefig(sys.argv[2])
    plt.close(figure)
    times.append((time.perf_counter() - start) * 1000)
times = sorted(times[1:])  # the first one compiles
print(statistics.median(times), times[int(0.95 * len(times))])
"""


def labelled(name: str, tolerance: Tolerance) -> list[Case]:
    with open_run(DATA / "labelled" / "dev" / name) as run:
        chosen = run.infos[:: len(run) // SPECTRA][:SPECTRA]
        return [(run[i.index], parse_peptides(i.sequences[0]), tolerance) for i in chosen]


def figure(case: Case) -> Figure:
    spectrum, peptides, tolerance = case
    annotation = annotate(spectrum, peptides, AnnotationSettings(tolerance=tolerance))
    return Figure(annotation, raw=spectrum)


def profile() -> Case:
    """A real profile scan, repeated along the m/z axis until it is long enough."""
    with open_run(DATA / "formats" / "mzml" / "profile_three_scans.mzML") as run:
        scan = max(run, key=len)
    copies, span = -(-PROFILE_POINTS // len(scan)), scan.mz[-1] - scan.mz[0] + 1
    mz = np.concatenate([scan.mz + n * span for n in range(copies)])[:PROFILE_POINTS]
    intensity = np.tile(scan.intensity, copies)[:PROFILE_POINTS]
    return Spectrum(SpectrumInfo(ms_level=1, profile=True), mz, intensity), (), Tolerance(20)


def files(cases: list[Case], folder: Path) -> None:
    def save(ending: str, case: Case) -> None:
        save_figure(figure(case), folder / f"figure.{ending}")

    listed = [
        (p.proforma(charge=False), ion.mz, ion.charge, s.mz.tolist(), s.intensity.tolist())
        for s, (p,), _ in cases
        for ion in s.info.precursors[:1]
    ]
    (folder / "cases.json").write_text(json.dumps(listed))
    done = measure(PEER_PYTHON, "-c", PEER, folder / "cases.json", folder / "peer.svg")
    peer = tuple(map(float, done.output.split()[-2:]))
    rows: list[tuple[object, ...]] = [("spectrum_utils, SVG", *peer, "")]
    for ending in ("svg", "pdf", "png"):
        save(ending, cases[0])
        median, slow = milliseconds(partial(save, ending), cases[1:])
        ratio = f"{peer[0] / median:.1f}" if ending == "svg" else ""
        rows.append((f"SpectraView, {ending.upper()}", median, slow, ratio))
    print_table(("annotate and write a figure", "median ms", "95% ms", "times faster"), rows)


def frames(sets: dict[str, list[Case]]) -> None:
    """Each action is timed until its picture has been painted."""
    canvas = SpectrumCanvas()
    canvas.resize(1000, 520)
    canvas.show()

    def painted(action: Callable[[], object]) -> None:
        action()
        QApplication.processEvents()

    def show(case: Case) -> None:
        canvas.set_figure(figure(case))

    def zooms(cases: list[Case]) -> Iterator[Callable[[], object]]:
        """In on the tallest peak and out again; a profile until single points show."""
        for case in cases:
            painted(partial(show, case))
            spectrum = case[0]
            centre = float(spectrum.mz[spectrum.intensity.argmax()])
            steps = 25 if spectrum.info.profile else 4
            for factor in [1.3] * steps + [1 / 1.3] * steps:
                yield partial(canvas.zoom, factor, centre)

    rows = []
    for name, cases in sets.items():
        painted(partial(show, cases[0]))
        shown = milliseconds(painted, (partial(show, case) for case in cases))
        rows.append((name, *shown, *milliseconds(painted, zooms(cases[:: len(cases) // 8]))))
    header = ("annotate and draw, median ms", "95%", "zoom frame, median ms", "95%")
    print_table(("canvas of 1000 × 520", *header), rows)


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    QApplication([])
    hcd = labelled("hcd.mgf", Tolerance(20))
    with tempfile.TemporaryDirectory() as folder:
        files(hcd, Path(folder))
    with open_run(DATA / "runs" / "human" / "hek293_a.mzML") as run:
        pair = run.scan(193), parse_peptides("KADVEEEFLALR/3+KISLEDIQAFEK/3"), Tolerance(20)
    frames(
        {
            "HCD": hcd,
            "ion trap": labelled("cid.mgf", Tolerance(0.5, "da")),
            "a pair (scan 193)": [pair] * 24,
            f"profile, {PROFILE_POINTS:,} points": [profile()] * 8,
        }
    )


if __name__ == "__main__":
    main()
