"""Train both de novo models and write them to resources/models."""

from __future__ import annotations

import argparse
from itertools import islice
from pathlib import Path

import numpy as np
import torch

from spectraview.paths import resource
from training.denovo.calibration import train_calibration
from training.denovo.graphs import Arrays, train_graph, train_sieve
from training.denovo.ion_trap import TrapSupply
from training.denovo.problems import Supply, read_scans
from training.denovo.ranker import contests, train_ranker
from training.denovo.scans import Random, Scan
from training.labelled import held_out


def train_hcd(training: list[Scan], unseen: list[Scan], scale: float, rng: Random) -> Arrays:
    supply = Supply([scan for scan in training if not scan.source.startswith("cid")], rng)
    arrays = train_sieve(supply, int(400 * scale))
    arrays |= train_graph(supply, arrays, int(3000 * scale), 4e-3)
    held = list(islice(contests(supply, arrays), int(40_000 * scale)))
    arrays |= train_ranker(held, arrays, 2.5, 3e-3, rng)
    supply = Supply([scan for scan in unseen if not scan.source.startswith("cid")], rng)
    return arrays | train_calibration(supply, arrays, int(2000 * scale), int(240 * scale))


def train_cid(
    training: list[Scan], unseen: list[Scan], scale: float, rng: Random, hcd: Arrays
) -> Arrays:
    """Its ranker starts from the HCD one."""
    supply = TrapSupply(training, rng)
    arrays = {name: array for name, array in hcd.items() if name.startswith("ranker.")}
    arrays |= train_sieve(supply, int(400 * scale))
    arrays |= train_graph(supply, arrays, int(1500 * scale), 4e-3)
    held = list(islice(contests(supply, arrays), int(30_000 * scale)))
    arrays |= train_graph(supply, arrays, int(2200 * scale), 2.5e-3)
    arrays |= train_ranker(held, arrays, 2.5, 2.5e-3, rng)
    supply = TrapSupply(unseen, rng, real=6)  # simulated scans alone would make it too sure
    return arrays | train_calibration(supply, arrays, int(1500 * scale), int(240 * scale))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1.0, help="train this many times as long")
    parser.add_argument("--output", type=Path, default=resource("models"), metavar="FOLDER")
    args = parser.parse_args()
    torch.manual_seed(0)
    torch.set_num_threads(1)
    rng, scans = np.random.default_rng(0), read_scans("*.mgf.gz")
    training, unseen = ([s for s in scans if held_out(s.peptide) == out] for out in (False, True))
    hcd = train_hcd(training, unseen, args.scale, rng)
    save(hcd, args.output / "denovo_hcd.npz")
    save(train_cid(training, unseen, args.scale, rng, hcd), args.output / "denovo_cid.npz")


def save(arrays: Arrays, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savez_compressed(path, **{name: array.astype(np.float16) for name, array in arrays.items()})


if __name__ == "__main__":
    main()
