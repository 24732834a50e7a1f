"""The station searches as one team, working on one balance."""

from __future__ import annotations

import random
from dataclasses import dataclass
from functools import partial

from asmdsl.jit import loading
from asmdsl.model.arrays import Ints
from asmdsl.search.crew import Crew, Meter
from asmdsl.search.stations.assignments.annealer import AssignmentAnnealer
from asmdsl.search.stations.direction import Direction
from asmdsl.search.stations.packing import Packing
from asmdsl.search.stations.patterns import pattern_measure
from asmdsl.search.stations.tree.explorer import Explorer, load_kernel

_ANNEALING_ROUND = 0.04
_MOST_BEAMS = 14


@dataclass
class Bracket:
    """What is known of a packing's fewest stations. Only plans on fewer than `above` are wanted."""

    packing: Packing
    above: int
    station_of: Ints | None = None  # by task: a plan on `above` stations
    enough: int = 0  # a plan on this many ends the search

    @property
    def gap(self) -> int:
        return self.above - max(self.packing.bound, self.enough)

    def improve(self, station_of: Ints) -> None:
        if station_of.max() + 1 < self.above:
            self.station_of, self.above = station_of, int(station_of.max()) + 1


class StationSolver:
    def __init__(
        self,
        directions: tuple[Direction, Direction],
        crew: Crew,
        rng: random.Random,
        memory: int,
        has_beams: bool,
    ) -> None:
        """`memory` is in bytes, for all the explorers together."""
        self._crew, self._rng = crew, rng
        beams = min(max(2, crew.lanes - 2), _MOST_BEAMS) if has_beams else 0
        # Two are exact. Beams need less memory for as much time.
        shares = [1 / 3] * 2 + [1 / (3 * beams)] * beams if beams else [1 / 2] * 2
        self._explorers = [
            Explorer(directions[index % 2], index < 2, int(share * memory), rng.getrandbits(63))
            for index, share in enumerate(shares)
        ]
        self._strengthened: Packing | None = None
        self._is_loaded = False

    def explore(self, bracket: Bracket, seconds: float) -> None:
        """One round of tree search, which may narrow the bracket from either side."""
        packing = bracket.packing
        if not self._is_loaded:
            self._is_loaded = True
            with loading(self._crew.control):
                load_kernel()
        jobs = [partial(_descend, explorer, bracket) for explorer in self._explorers]
        for station_of, refuted in self._crew.run(jobs, seconds):
            packing.bound = max(packing.bound, refuted + 1)
            if station_of is not None:
                bracket.improve(station_of)

    def strengthen(self, packing: Packing) -> None:
        """Add the linear programme's measure, once a search has shown that it is needed."""
        if self._strengthened is not packing and self._crew.left:
            self._strengthened = packing
            if measure := pattern_measure(
                packing.balance.times, packing.capacity, self._crew.control
            ):
                packing.strengthen(measure)
                self._crew.charge(0.03)

    def annealer(self, packing: Packing, start: Ints) -> AssignmentAnnealer:
        seed = self._rng.getrandbits(63)
        annealer = AssignmentAnnealer(packing.balance, packing.capacity, start, seed)
        with loading(self._crew.control):
            annealer.load_kernel()
        return annealer

    def anneal(
        self, bracket: Bracket, annealers: list[AssignmentAnnealer], progress: float
    ) -> None:
        """One round. Where a line is too short to share, lanes are left to the other annealers."""
        lanes, rounds = self._crew.lanes, []
        for annealer in annealers:
            if lanes > 0:
                rounds.append((annealer, jobs := annealer.jobs(lanes, progress)))
                lanes -= len(jobs)
        results = iter(
            self._crew.run([job for _, jobs in rounds for job in jobs], _ANNEALING_ROUND)
        )
        for annealer, jobs in rounds:
            annealer.gather([next(results) for _ in jobs])
            bracket.improve(annealer.best)


def _descend(explorer: Explorer, bracket: Bracket, meter: Meter) -> tuple[Ints | None, int]:
    """The best plan found, and a number of stations that is proven too few (or 0)."""
    packing, best = bracket.packing, None
    target = bracket.above - 1
    while target >= max(packing.bound, bracket.enough):
        found = explorer.search(packing, target, meter)
        if found is None and not explorer.refuted:
            return best, 0
        if found is None:
            meter.settle()
            return best, target
        best, target = found, int(found.max())
    meter.settle()
    return best, 0
