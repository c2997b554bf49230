"""Fit the hydrophobicity scale of the search:  python -m training.retention

The HCD training spectra come from one gradient, so their scan numbers stand for time.
"""

from __future__ import annotations

import json
import re
from collections import defaultdict

import numpy as np

from spectraview.chem.peptide import Peptide
from spectraview.engine.search.hydrophobicity import MODEL, descriptors
from spectraview.paths import resource
from training.labelled import held_out, read_labelled


def main() -> None:
    scans: dict[Peptide, list[int]] = defaultdict(list)
    for _, spectrum, peptide in read_labelled("hcd_pxd028735*"):
        if scan := re.search(r"scan=(\d+)", spectrum.info.title):
            scans[peptide.with_charge(None)].append(int(scan[1]))
    table = descriptors([p.sequence for p in scans], [p.proforma() for p in scans])
    time = np.array([np.median(seen) for seen in scans.values()])
    table, time = table - table.mean(axis=0), (time - time.mean()) / time.std()
    unseen = np.array([held_out(peptide) for peptide in scans])

    trust = (~unseen).astype(float)
    for _ in range(6):  # some labels are wrong: what lies far off counts less each time
        weighted = table.T * trust
        weights = np.linalg.solve(weighted @ table + np.eye(table.shape[1]), weighted @ time)
        off = time - table @ weights
        trust = ~unseen / (1 + (off / np.median(np.abs(off))) ** 2 / 9)
    print(f"held-out median error: {np.median(np.abs(off[unseen])):.2f} standard deviations")
    resource(MODEL).write_text(json.dumps(weights.round(3).tolist()) + "\n", "utf-8")


if __name__ == "__main__":
    main()
