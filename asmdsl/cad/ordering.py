"""A base for one level, and the fewest parts that the fixture must hold."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from asmdsl.jit import Array

_BASES, _RETRIES = 8, 3
_LEAST_BULK = 0.15  # of the largest part's, for one that is the base to spare a fixture


class Order(NamedTuple):
    """A feasible sequence. `bridged` pairs only nearly touch, and stand in for a fixture."""

    sequence: list[int]
    fixed: list[int]
    bridged: list[tuple[int, int]]


class Orderer:
    """Pieces are numbered in an order in which they come off. `stops` is as in `Blocking`."""

    def __init__(
        self,
        stops: Array,
        ways: Array,
        bulk: Sequence[float],
        touching: Array,
        near: Callable[[], Array],
    ) -> None:
        self._bulk, self._touching, self._near = bulk, touching, near
        bits = [bit for bit in range(int(ways.max()).bit_length()) if (ways >> bit & 1).any()]
        self._blocks = np.stack([(stops >> bit & 1).astype(np.bool_) for bit in bits], axis=2)
        self._is_allowed = np.stack([ways >> bit & 1 == 1 for bit in bits], axis=1)

    def best(self) -> Order:
        bulk, found = self._bulk, list[Order]()
        for base in sorted(range(len(bulk)), key=lambda piece: -bulk[piece]):
            is_minor = bulk[base] < _LEAST_BULK * max(bulk)
            if found and (is_minor or len(found) == _BASES or not found[-1].fixed):
                break
            if self._can_stay(base):
                found.append(self._on(base))
        return min(found, key=lambda order: len(order.fixed))

    def _can_stay(self, base: int) -> bool:
        blockers, is_left = self._blocks.sum(axis=1), np.arange(len(self._bulk)) != base
        while (is_free := is_left & self._is_free(blockers)).any():
            blockers -= self._blocks[:, is_free].sum(axis=1)
            is_left &= ~is_free
        return not is_left.any()

    def _is_free(self, blockers: Array) -> Array:
        return ((blockers == 0) & self._is_allowed).any(axis=1)

    def _on(self, base: int) -> Order:
        orders = [self._supported(self._peeled(base, self._touching, 0))]
        for seed in range(_RETRIES):
            if orders[-1].fixed:
                orders.append(self._supported(self._peeled(base, self._near(), seed)))
        return min(orders, key=lambda order: (len(order.fixed), len(order.bridged)))

    def _peeled(self, base: int, contacts: Array, seed: int) -> list[int]:
        """Take off the farthest from the base first, and if possible none that splits the rest."""
        neighbours = [set(np.flatnonzero(row).tolist()) for row in contacts]
        depth, rng = _depths(neighbours, base), random.Random(seed)
        rank = [
            (-depth.get(p, len(contacts)) - 3 * bool(seed) * rng.random(), bulk, -p)
            for p, bulk in enumerate(self._bulk)
        ]
        blockers, is_left = self._blocks.sum(axis=1), np.arange(len(contacts)) != base
        removed: list[int] = []
        while is_left.any():
            free = sorted(
                np.flatnonzero(is_left & self._is_free(blockers)).tolist(), key=rank.__getitem__
            )
            piece = next((piece for piece in free if not _splits(neighbours, piece)), free[0])
            for other in neighbours[piece]:
                neighbours[other].discard(piece)
            blockers -= self._blocks[:, piece]
            is_left[piece] = False
            removed.append(piece)
        return [base, *reversed(removed)]

    def _supported(self, sequence: list[int]) -> Order:
        order = Order(sequence, [], [])
        for place, piece in enumerate(sequence[1:], 1):
            if not self._touching[piece, earlier := sequence[:place]].any():
                near = np.compress(self._near()[piece, earlier], earlier).tolist()
                order.bridged.extend((piece, other) for other in near)
                order.fixed.extend([] if near else [piece])
        return order


def _depths(neighbours: list[set[int]], base: int) -> dict[int, int]:
    depths, queue = {base: 0}, [base]
    for piece in queue:
        queue += (new := sorted(neighbours[piece] - depths.keys()))
        depths |= dict.fromkeys(new, depths[piece] + 1)
    return depths


def _splits(neighbours: list[set[int]], piece: int) -> bool:
    """Whether some of its neighbours are joined by it alone."""
    queue = sorted(neighbours[piece], key=lambda other: len(neighbours[other]))[:1]
    seen, unreached = {piece, *queue}, neighbours[piece].difference(queue)
    for other in queue:
        if not unreached:
            break
        queue += (new := neighbours[other] - seen)
        seen |= new
        unreached -= new
    return bool(unreached)
