"""How much of a line each task stands for, by every measure."""

from __future__ import annotations

import random
from dataclasses import dataclass, replace

import numpy as np

from asmdsl.jit import Array
from asmdsl.model.arrays import NO_LIMIT
from asmdsl.solvers.workplaces.floor import Floor, Tasks


@dataclass(frozen=True)
class Style:
    """No one setting suits every line, so each beam draws its own. Bonuses are in cycles."""

    length_bonus: float  # for large tasks, which are the hardest to place later
    tail_bonus: float  # for tasks with much work behind them
    softness: float  # a measure counts if it is within about so many operators of the tightest
    copy_cost: float  # for each step on a station with copies
    noise: float
    keep: int
    tries: int
    walks: int
    is_exact: bool = False
    # Where order takes time:
    breadth: int = 0  # of the walk, in options at each depth
    thrift: float = 0  # how much a task's waste counts against its urgency
    margin: float = 0  # of waste beyond that of the worst load kept, before a sequence is left
    station_cost: float = 0
    haste: float = 0  # the share by which the stations still needed are overestimated

    @classmethod
    def drawn(cls, rng: random.Random, tasks: Tasks) -> Style:
        style = cls(
            length_bonus=rng.choice((0.02, 0.05, 0.15, 0.3)),
            tail_bonus=rng.choice((0, 0.02, 0.06)),
            softness=rng.choice((0.3, 0.6, 1.2)),
            copy_cost=rng.choice((0.0005, 0.003, 0.015)),
            noise=rng.choice((0.1, 0.3)),
            keep=rng.choice((4, 8)),
            tries=rng.choice((300, 1000)),
            walks=rng.choice((2, 4, 8)),
        )
        if not tasks.is_ordered:
            return style
        return replace(
            style,
            length_bonus=rng.choice((0, 0.02, 0.02, 0.05)),
            tail_bonus=rng.choice((0.02, 0.05, 0.05, 0.12, 0.12, 0.3)),
            noise=rng.choice((1, 3, 5)),
            keep=rng.choice((2, 3, 4)),
            tries=rng.choice((15, 30, 60)),
            walks=rng.choice((8, 16, 24, 48)),
            breadth=32,
            thrift=rng.choice((30, 100, 400, 1000)),
            margin=rng.choice((0, -1e-6)),
            station_cost=rng.choice((0.002, 0.01, 0.03)) * (tasks.model.side_count > 1),
            haste=rng.choice((0.02, 0.05, 0.1)),
        )


class Weights:
    """The columns of `table`: first the measures of `time` and of `uses`, by which no operator
    can take more than 1; then estimates of what the reserves add; the work that is bound to each
    of the `sides`; and last a bonus."""

    def __init__(self, tasks: Tasks, floor: Floor, style: Style, is_backward: bool) -> None:
        models, mean = tasks.models, floor.tasks["mean"]
        times, squares = floor.amounts[:, :models], floor.amounts[:, models : 2 * models]
        uses = floor.amounts[:, 2 * models :]
        self.time, self.uses = slice(0, 1 + models), slice(1 + models, 1 + models + uses.shape[1])
        columns = [mean[:, None], times * floor.inverse_peak, uses]
        if squares.any():
            # The tangent to the root, at a typical station's reserve.
            reserve = np.sqrt(squares.sum(axis=0) / max(1, mean.sum())).clip(min=1e-9)
            room = (1 / floor.inverse_peak - reserve / 2).clip(min=0.3)
            columns.append((times + squares / (2 * reserve)) / room)
        if floor.sides > 1:
            columns.append(
                mean[:, None] * (floor.tasks["sides"][:, None] == 1 << np.arange(floor.sides))
            )
        self.sides = slice(-1 - floor.sides * (floor.sides > 1), -1)
        table, self._softness = np.hstack(columns), style.softness
        size = table @ self.prices(np.append(table.sum(axis=0), 0)[None])[0, :-1]
        size = (size + table.max(axis=1)) / 2
        tails = _tails(tasks, size, is_backward)
        bonus = size * (style.length_bonus * size.clip(max=1) + style.tail_bonus * tails)
        self.table: Array = np.column_stack([table, bonus])
        self.urgency: Array = size + (0.1 + 5 * style.tail_bonus) * tails
        self.urgency[~floor.tasks["is_step"].astype(bool)] = NO_LIMIT

    def prices(self, left: Array) -> Array:
        """What each measure is worth, where so much of each is left."""
        pull = self._pull(left)
        return np.column_stack([pull / pull.sum(axis=1, keepdims=True), np.ones(len(left))])

    def outlook(self, left: Array) -> Array:
        """About how many operators it takes to do what is left."""
        spread = self._softness * np.log(self._pull(left).sum(axis=1))
        return left[:, :-1].max(axis=1) + spread + left[:, -1]

    def _pull(self, left: Array) -> Array:
        return np.exp((left[:, :-1] - left[:, :-1].max(axis=1, keepdims=True)) / self._softness)


def _tails(tasks: Tasks, size: Array, is_backward: bool) -> Array:
    """From 0 to 1: the work behind each task, and how soon its last station comes."""
    later, tails = tasks.before if is_backward else tasks.later, size.tolist()
    for task in tasks.order if is_backward else reversed(tasks.order):
        if behind := [tails[other] for other in later[task]]:
            tails[task] += 0.7 * max(behind) + 0.3 * min(sum(behind), 3 * max(behind))
    scaled = np.log1p(np.nan_to_num(tails, posinf=1e300))
    return scaled / max(scaled.max(), 1e-9) + 8 * np.clip(1 - tasks.last / max(1, size.sum()), 0, 1)
