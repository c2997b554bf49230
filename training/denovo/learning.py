"""The torch twin of the engine's network, and the loop that trains it."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import torch
from torch import nn


class Block(nn.Module):
    def __init__(self, width: int, message: int, links: int) -> None:
        super().__init__()
        self.send = nn.Linear(width, message, bias=False)
        self.own = nn.Linear(width, width)
        self.hear = nn.Linear(links * message, width, bias=False)
        self.back = nn.Linear(width, width, bias=False)
        nn.init.zeros_(self.back.weight)

    def forward(self, state: torch.Tensor, links: torch.Tensor) -> torch.Tensor:
        heard = (links.flatten(1, 2) @ self.send(state)).view(*state.shape[:2], -1)
        return state + self.back((self.own(state) + self.hear(heard)).relu())


class Network(nn.Module):
    def __init__(
        self,
        inputs: int,
        width: int,
        outputs: int,
        blocks: int = 0,
        message: int = 0,
        links: int = 0,
    ) -> None:
        super().__init__()
        self.enter = nn.Linear(inputs, width)
        self.blocks = nn.ModuleList(Block(width, message, links) for _ in range(blocks))
        self.leave = nn.Linear(width, outputs)

    def forward(self, rows: torch.Tensor, links: torch.Tensor | None = None) -> torch.Tensor:
        with torch.autocast("cpu", torch.bfloat16, enabled=bool(self.blocks)):
            state = self.enter(rows).relu()
            for block in self.blocks:
                state = block(state, links)
            return self.leave(state).float()

    def arrays(self, name: str) -> dict[str, np.ndarray]:
        return {f"{name}.{key}": value.numpy().copy() for key, value in self.state_dict().items()}

    def restore(self, name: str, arrays: dict[str, np.ndarray]) -> None:
        self.load_state_dict({k: torch.tensor(arrays[f"{name}.{k}"]) for k in self.state_dict()})


def fit(
    network: Network,
    batches: Iterator,
    backward: Callable[[Network, object], float],
    steps: int,
    rate: float,
) -> None:
    """`backward` leaves the gradients of one batch in the network and returns its loss."""
    inner = [p for n, p in network.named_parameters() if p.ndim == 2 and "leave" not in n]
    outer = [p for p in network.parameters() if not any(p is matrix for matrix in inner)]
    # Muon needs about half as many steps as Adam on matrices of this size.
    optimisers = [
        torch.optim.Muon(inner, rate, weight_decay=0.03, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(outer, rate, betas=(0.9, 0.98), weight_decay=0.01, fused=True),
    ]
    losses, start = [], time.process_time()
    for step in range(steps):
        network.zero_grad()
        losses.append(backward(network, next(batches)))
        nn.utils.clip_grad_norm_(network.parameters(), 2.0)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate * min(
                (step + 1) / 30, 1, 1.4 * (1 - step / steps)
            )
            optimiser.step()
        if (step + 1) % max(steps // 10, 1) == 0:
            seconds = time.process_time() - start
            print(f"step {step + 1}: loss {np.mean(losses):.4f}, {seconds:.0f} s", flush=True)
            losses.clear()


def like_sized(
    items: Iterator, size: Callable[[object], int], batch: int, rng: np.random.Generator
) -> Iterator[list]:
    """Batches that need little padding."""
    while True:
        pool = sorted((next(items) for _ in range(6 * batch)), key=size)
        for start in rng.permutation(6) * batch:
            yield pool[start : start + batch]


def padded(arrays: Sequence[np.ndarray], multiple: int = 1) -> torch.Tensor:
    """Stacked, with zeros after each. Few distinct lengths let torch reuse its kernels."""
    shape = np.max([array.shape for array in arrays], axis=0)
    rows = -(-shape[0] // multiple) * multiple
    shape = (rows, shape[1], rows) if len(shape) == 3 else (rows, *shape[1:])
    stack = np.zeros((len(arrays), *shape), np.float32)
    for place, array in zip(stack, arrays, strict=True):
        place[tuple(map(slice, array.shape))] = array
    return torch.from_numpy(stack)
