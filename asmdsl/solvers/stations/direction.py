"""A balance as a search meets it, from the front of the line or from the back."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from asmdsl.model.arrays import NO_LIMIT, Ints, Rows
from asmdsl.solvers.stations.balance import Balance
from asmdsl.solvers.stations.measures import Measure

# The table of who follows whom grows with the square of the size.
_MOST_TASKS_IN_TABLE = 2000
_MOST_RIVALS = 24


class Direction:
    def __init__(self, balance: Balance, is_backward: bool) -> None:
        self.balance, self.is_backward = balance, is_backward
        self.before = balance.later if is_backward else balance.before
        self.later = balance.before if is_backward else balance.later
        self.topological = range(balance.size)[:: -1 if is_backward else 1]

    def windows(self, stations: int) -> tuple[Ints, Ints]:
        """Each task's first and last station on a line of this length, counted from this end."""
        first, last = self.balance.first, self.balance.last.clip(max=stations - 1)
        return (stations - 1 - last, stations - 1 - first) if self.is_backward else (first, last)

    @cached_property
    def followers(self) -> NDArray[np.bool_] | None:
        """Row by row, all that comes after a task, directly or not."""
        size = self.balance.size
        if size > _MOST_TASKS_IN_TABLE:
            return None
        table = np.zeros((size, size), dtype=np.bool_)
        for task in reversed(self.topological):
            for other in self.later[task]:
                table[task] |= table[other]
                table[task, other] = True
        return table

    def tail_weights(self, weights: Ints) -> Ints:
        """The weight of each task with its followers, or with their heaviest chain if too many."""
        if self.followers is not None:
            return weights + np.einsum("ij,j->i", self.followers, weights)  # type: ignore[no-any-return]
        tails = weights.tolist()
        for task in reversed(self.topological):
            tails[task] += max((tails[other] for other in self.later[task]), default=0)
        return np.array(tails, dtype=np.int64)

    @cached_property
    def tail_times(self) -> Ints:
        return self.tail_weights(self.balance.times)

    def tails(self, measures: Sequence[Measure]) -> Ints:
        """How many stations, its own included, each task needs from there to the far end."""
        tails = np.ones(self.balance.size, dtype=np.int64)
        for weights, limit in measures:
            summed = (
                self.tail_times if weights is self.balance.times else self.tail_weights(weights)
            )
            tails = np.maximum(tails, -(-summed // limit))
        return tails

    @cached_property
    def rivals(self) -> Rows:
        """By task, those that dominate it (Jackson), the nearest in time first.

        A rival is as long, as urgent, and has all the task's followers. If it could take the
        task's place on a station, the two can be exchanged in any plan at no cost.
        """
        balance, followers = self.balance, self.followers
        if followers is None:
            return Rows([()] * balance.size)
        last = self.windows(NO_LIMIT)[1]
        ranking = np.lexsort((followers.sum(axis=1), balance.times))
        ranking = ranking[np.diff(balance.apart.starts)[ranking] == 0]
        leads_to = np.ascontiguousarray(followers[ranking].T)
        rivals: list[list[int]] = [[] for _ in range(balance.size)]
        for place, task in enumerate(ranking.tolist(), 1):
            dominates = last[ranking[place:]] <= last[task]
            for other in self.later[task]:
                dominates &= leads_to[other, place:]
            rivals[task] = ranking[place:][dominates][:_MOST_RIVALS].tolist()
        return Rows(rivals)
