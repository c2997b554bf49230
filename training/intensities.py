"""Train the fragment intensity models: `python -m training.intensities` (needs torch).

HCD is trained from nothing. CID labels are few, so that model starts from the HCD one.
"""

from __future__ import annotations

import copy
from collections import Counter
from typing import NamedTuple

import numpy as np
import torch
from torch import nn

from spectraview.chem.tolerance import Tolerance
from spectraview.engine.fragmentation.context import FEATURES, VALUES, bond_context, pack
from spectraview.engine.fragmentation.intensities import CHANNEL_CHARGE, CHANNELS, channel_mz
from spectraview.paths import resource
from training.labelled import Labelled, held_out, read_labelled

BATCH = 128


class Example(NamedTuple):
    context: np.ndarray
    roots: np.ndarray  # square roots of the observed intensities, as a unit vector
    visible: np.ndarray  # which ions could have been recorded
    weight: float


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.embedding = nn.EmbeddingBag(FEATURES * VALUES, 128, mode="sum")
        nn.init.normal_(self.embedding.weight, std=0.02)
        self.hidden = nn.Linear(128, 64)
        self.output = nn.Linear(64, len(CHANNELS))

    def forward(self, context: torch.Tensor) -> torch.Tensor:
        return self.output(self.hidden(self.embedding(context).relu()).relu())


def example(item: Labelled, tolerance: Tolerance, weight: float) -> Example:
    spectrum, mz = item.spectrum, channel_mz(item.peptide)
    width = mz * tolerance.relative + tolerance.absolute
    first, last = np.searchsorted(spectrum.mz, mz - width), np.searchsorted(spectrum.mz, mz + width)
    visible = np.broadcast_to(item.peptide.charge >= CHANNEL_CHARGE, mz.shape).copy()
    if tolerance.high_resolution:  # an ion trap's low-mass cut-off is physics, and is learned
        visible &= mz > min(spectrum.mz[0] - 1, 200)
    heights, taken = np.zeros(mz.shape), np.zeros(len(spectrum), bool)
    for column in (1, 0, 3, 2, *range(4, len(CHANNELS))):  # a peak goes to its likeliest ion
        for bond in np.flatnonzero((last[:, column] > first[:, column]) & visible[:, column]):
            start = first[bond, column]
            peak = start + spectrum.intensity[start : last[bond, column]].argmax()
            visible[bond, column] = not taken[peak]
            heights[bond, column] = 0 if taken[peak] else spectrum.intensity[peak]
            taken[peak] = True
    roots = np.sqrt(heights / max(heights.sum(), 1e-9)).astype(np.float32)
    context = bond_context(*pack([item.peptide]))[:-1].astype(np.int64)
    return Example(context, roots, visible, weight)


def examples(pattern: str, tolerance: Tolerance) -> tuple[list[Example], list[Example]]:
    """Training and validation sets. Repeated peptides and the one large file count for less."""
    items = list(read_labelled(pattern))
    repeats, sizes = Counter(i.peptide for i in items), Counter(i.source for i in items)
    sets: tuple[list[Example], list[Example]] = [], []
    for item in items:
        weight = repeats[item.peptide] ** -0.5 * (3 if sizes[item.source] < 5000 else 1)
        sets[held_out(item.peptide)].append(example(item, tolerance, weight))
    return sets


def cosines(network: Network, batch: list[Example]) -> torch.Tensor:
    context, roots, visible = (
        torch.from_numpy(np.concatenate([one[field] for one in batch])) for field in range(3)
    )
    owner = torch.repeat_interleave(torch.tensor([len(one.context) for one in batch]))
    predicted = (network(context).clamp(max=30) / 2).exp() * visible
    dots = torch.zeros(len(batch)).index_add(0, owner, (predicted * roots).sum(1))
    norms = torch.zeros(len(batch)).index_add(0, owner, predicted.square().sum(1))
    return dots / (norms + 1e-12).sqrt()


def train(network: Network, sets: tuple[list[Example], ...], epochs: int, rate: float) -> None:
    training, validation = sets
    optimiser = torch.optim.AdamW(network.parameters(), rate, weight_decay=0.05, fused=True)
    steps = len(training) // BATCH
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, total_steps=epochs * steps)
    for epoch in range(epochs):
        for chosen in torch.randperm(len(training))[: steps * BATCH].view(steps, BATCH):
            batch = [training[n] for n in chosen.tolist()]
            weights = torch.tensor([one.weight for one in batch])
            # The angle, unlike the cosine, does not let wrong labels dominate.
            angles = cosines(network, batch).clamp(max=0.9999).acos()
            optimiser.zero_grad()
            ((angles * weights).sum() / weights.sum()).backward()
            optimiser.step()
            schedule.step()
        with torch.no_grad():
            median = cosines(network, validation).median()
        print(f"epoch {epoch + 1}: median cosine on held-out peptides {median:.3f}", flush=True)


def save(network: Network, name: str) -> None:
    arrays = {
        key.removesuffix(".weight").replace(".", "_"): value.numpy().astype(np.float16)
        for key, value in network.state_dict().items()
    }
    np.savez_compressed(resource(f"models/intensities_{name}.npz"), **arrays)


def forget_unseen(network: Network, seen: list[Example]) -> None:
    """A feature value that no example had should add nothing, not its random starting value."""
    unseen = torch.ones(FEATURES * VALUES, dtype=torch.bool)
    unseen[np.concatenate([one.context for one in seen]).ravel()] = False
    network.embedding.weight.data[unseen] = 0


def main() -> None:
    torch.manual_seed(0)
    torch.set_num_threads(1)
    hcd_sets, cid_sets = examples("hcd_*", Tolerance(20)), examples("cid_*", Tolerance(0.5, "da"))
    hcd = Network()
    forget_unseen(hcd, hcd_sets[0])
    train(hcd, hcd_sets, epochs=12, rate=5e-3)
    save(hcd, "hcd")
    cid = copy.deepcopy(hcd)
    train(cid, cid_sets, epochs=20, rate=3e-3)
    save(cid, "cid")


if __name__ == "__main__":
    main()
