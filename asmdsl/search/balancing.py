"""Fewer stations, or a shorter cycle, by the station searches on one balance of a model."""

from __future__ import annotations

import random

import numpy as np

from asmdsl.model.arrays import NO_LIMIT, Ints
from asmdsl.model.plan import Plan
from asmdsl.search.crew import Crew
from asmdsl.search.incumbent import Incumbent
from asmdsl.search.stations.balance import relaxed
from asmdsl.search.stations.packing import Packing
from asmdsl.search.stations.solver import Bracket, StationSolver

_FIRST_ROUND, _LONGEST_ROUND = 0.01, 0.6
# From this gap on, a tree search is lost and annealing does better.
_WIDE_GAP = 3


def bound_by_relaxation(incumbent: Incumbent) -> Packing:
    """Give the incumbent the bounds that need no search, and return their packing."""
    model = incumbent.model
    packing = Packing.of(relaxed(model), model.capacity)
    incumbent.station_bound = max(packing.bound, model.ideal_stations)
    if model.cycle_is_free and packing.bound <= model.station_limit:
        incumbent.capacity_bound = packing.least_capacity(model.station_limit)
    return packing


class Balancing:
    """Offers what it finds to the incumbent, each station's steps in the order of `guide`.

    Bounds are passed on only if `is_relaxation`: those of a frozen balance hold for it alone.
    """

    def __init__(
        self,
        incumbent: Incumbent,
        crew: Crew,
        rng: random.Random,
        packing: Packing,
        guide: Plan,
        memory: int,
        is_relaxation: bool,
        is_proof: bool = False,
    ) -> None:
        self._incumbent, self._model, self._crew = incumbent, incumbent.model, crew
        self._packing, self._balance, self._guide = packing, packing.balance, guide
        self._is_relaxation, self._is_proof = is_relaxation, is_proof
        self._solver = StationSolver(packing.directions, crew, rng, memory, has_beams=not is_proof)
        self._offered: Ints | None = None
        self._latest: Plan | None = None

    def run(self, seconds: float) -> None:
        end = max(0.0, self._crew.left - seconds)
        packing = self._packing
        if self._model.cycle_is_free:
            self._least_cycle(end + 0.03 * seconds)
            if self._is_proof or not self._to_beat():
                return
            packing = packing.at(self._incumbent.capacity)
            end = max(end, self._crew.left - 0.03 * seconds)
        self._fewest_stations(packing, end)

    def fit(self, stations: int, seconds: float) -> Plan | None:
        """Any plan on at most this many stations, whether or not it beats the best."""
        bracket = Bracket(self._packing, stations + 1, enough=stations)
        self._explore(bracket, max(0.0, self._crew.left - seconds))
        return self._latest

    def _to_beat(self) -> Plan | None:
        """The best plan, unless it is unstable and any solution of this balance beats it."""
        plan = self._incumbent.plan
        is_outclassed = plan and not plan.stable and self._guide.blocked_turn is None
        return None if is_outclassed else plan

    def _fewest_stations(self, packing: Packing, end: float) -> None:
        model, crew, plan = self._model, self._crew, self._to_beat()
        most = min(model.station_limit, model.most_stations)
        bracket = Bracket(packing, plan.station_count if plan else most + 1)
        if plan is self._guide:
            bracket.station_of = self._offered = self._balance.task_stations(plan.station_of)
        self._explore(bracket, crew.left - min(0.08 * (crew.left - end), 1.0))
        if bracket.gap > 0:
            self._solver.strengthen(packing)
        if not self._is_proof and not self._balance.has_windows:
            if bracket.gap < _WIDE_GAP:
                self._explore(bracket, end + 0.45 * (crew.left - end))
            # A long line needs all the time for one slow cooling.
            self._anneal(bracket, end + (0.5 * (crew.left - end) if bracket.above < 100 else 0))
        self._explore(bracket, end)

    def _least_cycle(self, end: float) -> None:
        """Bisection with a limit on each probe. One that runs out moves the low end for this pass
        only, and the next pass has longer probes."""
        model, incumbent, crew = self._model, self._incumbent, self._crew
        stations = min(model.station_limit, model.most_stations)
        above = incumbent.capacity + (self._to_beat() is None)
        bound, probe = incumbent.capacity_bound, 2 * _FIRST_ROUND + 1e-4 * self._balance.size
        while bound < above and crew.left > end:
            low = bound
            while low < above and crew.left > end:
                capacity = (low + above - 1) // 2
                bracket = Bracket(self._packing.at(capacity), stations + 1, enough=stations)
                crew.charge(1e-3 + 1e-5 * self._balance.size)
                if probe > 0.1 and bracket.gap > 0:
                    self._solver.strengthen(bracket.packing)
                self._explore(bracket, max(end, crew.left - probe))
                if bracket.station_of is not None:
                    above = max(1, int(np.bincount(bracket.station_of, self._balance.times).max()))
                else:
                    low = capacity + 1
                    bound = low if bracket.gap <= 0 else bound
            probe *= 3
        if self._is_relaxation:
            incumbent.capacity_bound = bound

    def _explore(self, bracket: Bracket, end: float) -> None:
        crew, length = self._crew, _FIRST_ROUND + 4e-5 * self._balance.size
        while bracket.gap > 0 and crew.left > end + 1e-6:
            self._solver.explore(bracket, min(length, crew.left - end))
            length = min(1.5 * length, max(length, _LONGEST_ROUND))
            self._publish(bracket)
        self._publish(bracket)

    def _anneal(self, bracket: Bracket, end: float) -> None:
        crew, start = self._crew, bracket.station_of
        seconds, published = crew.left - end, crew.left
        if start is None or bracket.gap <= 0 or seconds <= 0:
            return
        annealers = [self._solver.annealer(bracket.packing, start) for _ in range(crew.lanes)]
        while bracket.gap > 0 and crew.left > end + 1e-6:
            self._solver.anneal(bracket, annealers, 1 - (crew.left - end) / seconds)
            # The evaluator is slow beside the kernel, so it sees only some of the gains.
            if published - crew.left > 1e-3 * self._model.size:
                published = crew.left
                self._publish(bracket)

    def _publish(self, bracket: Bracket) -> None:
        model, incumbent = self._model, self._incumbent
        if bracket.station_of is not None and bracket.station_of is not self._offered:
            self._offered = bracket.station_of
            station_of = bracket.station_of[self._balance.task_of]
            order = np.array(self._guide.order)
            order = order[station_of[order].argsort(kind="stable")]
            self._latest = incumbent.offer(order.tolist(), station_of.tolist())
            self._crew.charge(2e-5 * model.size)
        if self._is_relaxation and not model.cycle_is_free:
            bound = bracket.packing.bound
            bound = NO_LIMIT if bound > model.most_stations else bound
            incumbent.station_bound = max(incumbent.station_bound, bound)
