"""The station searches as one team, working on one balance."""

from __future__ import annotations

import random
from functools import partial
from itertools import permutations

import numpy as np

from asmdsl.jit import loading
from asmdsl.model.arrays import Ints
from asmdsl.solvers.budget import Budget
from asmdsl.solvers.stations.assignments.annealer import AssignmentAnnealer
from asmdsl.solvers.stations.balance import Balance
from asmdsl.solvers.stations.direction import Direction
from asmdsl.solvers.stations.packing import Bracket, Packing
from asmdsl.solvers.stations.patterns import pattern_measure
from asmdsl.solvers.stations.stretches import squeezed
from asmdsl.solvers.stations.tree.explorer import Explorer, load_kernel

_ANNEALING_ROUND = 0.04
_MOST_BEAMS = 14
_MEMORY, _MEMORY_IF_EXACT = 450_000_000, 1_200_000_000  # bytes, for all the explorers together


class Team:
    def __init__(
        self,
        directions: tuple[Direction, Direction],
        budget: Budget,
        rng: random.Random,
        is_exact: bool,
    ) -> None:
        self._budget, self._rng = budget, rng
        beams = 0 if is_exact else min(max(2, budget.lanes - 2), _MOST_BEAMS)
        memory = _MEMORY_IF_EXACT if is_exact else _MEMORY
        # Two are exact. Beams need less memory for as much time.
        shares = [1 / 3] * 2 + [1 / (3 * beams)] * beams if beams else [1 / 2] * 2
        self._explorers = [
            Explorer(directions[index % 2], index < 2, int(share * memory), rng.getrandbits(63))
            for index, share in enumerate(shares)
        ]
        self._strengthened: Packing | None = None
        self._is_loaded = False

    def explore(self, bracket: Bracket, budget: Budget, seconds: float) -> None:
        """One round of tree search, which may narrow the bracket from either side."""
        packing = bracket.packing
        if not self._is_loaded:
            self._is_loaded = True
            with loading(self._budget.control):
                load_kernel()
        jobs = [partial(_descend, explorer, bracket) for explorer in self._explorers]
        for station_of, refuted in budget.run(jobs, seconds):
            packing.bound = max(packing.bound, refuted + 1)
            if station_of is not None:
                bracket.improve(station_of)
        for explorer, other in permutations(self._explorers, 2):
            explorer.meet(other)

    def strengthen(self, packing: Packing) -> None:
        """Add the linear programme's measure, once a search has shown that it is needed."""
        if self._strengthened is not packing and self._budget.left:
            self._strengthened = packing
            if measure := pattern_measure(
                packing.balance.times, packing.capacity, self._budget.control
            ):
                packing.strengthen(measure)
                packing.has_programme = True
                self._budget.charge(0.03)

    def squeeze(
        self, balance: Balance, start: Ints, stations: int, least: int, budget: Budget
    ) -> Ints:
        """The best of each lane's try at a shorter cycle."""
        seeds = [self._rng.getrandbits(63) for _ in range(budget.lanes)]
        jobs = [partial(squeezed, balance, start, stations, least, seed) for seed in seeds]
        found = budget.run(jobs, budget.left)
        return min(found, key=lambda each: sorted(np.bincount(each, balance.times), reverse=True))

    def annealers(self, packing: Packing, start: Ints) -> list[AssignmentAnnealer]:
        seeds = [self._rng.getrandbits(63) for _ in range(self._budget.lanes)]
        made = [AssignmentAnnealer(packing, start, seed) for seed in seeds]
        with loading(self._budget.control):
            made[0].load_kernel()
        return made

    def anneal(self, bracket: Bracket, annealers: list[AssignmentAnnealer], budget: Budget) -> None:
        """One round. Where a line is too short to share, lanes are left to the other annealers."""
        lanes, progress, rounds = budget.lanes, 1 - budget.left / budget.seconds, []
        for annealer in annealers:
            if lanes > 0:
                rounds.append((annealer, jobs := annealer.jobs(lanes, progress)))
                lanes -= len(jobs)
        results = iter(budget.run([job for _, jobs in rounds for job in jobs], _ANNEALING_ROUND))
        for annealer, jobs in rounds:
            annealer.gather([next(results) for _ in jobs])
            bracket.improve(annealer.best)


def _descend(explorer: Explorer, bracket: Bracket, budget: Budget) -> tuple[Ints | None, int]:
    """The best plan found, and a number of stations that is proven too few (or 0)."""
    packing, best = bracket.packing, None
    target = bracket.above - 1
    while target >= max(packing.bound, bracket.enough):
        found = explorer.search(packing, target, budget)
        if found is None and not explorer.refuted:
            return best, 0
        if found is None:
            budget.settle()
            return best, target
        best, target = found, int(found.max())
    budget.settle()
    return best, 0
