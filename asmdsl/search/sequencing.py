"""Rounds of the sequence annealer, each job aimed at one way to beat the best plan."""

from __future__ import annotations

import random
from collections.abc import Callable
from functools import partial

import numpy as np

from asmdsl.model.arrays import Objective
from asmdsl.model.plan import Plan
from asmdsl.search.construct.phases import build_in_phases
from asmdsl.search.construct.stacking import Stacking
from asmdsl.search.crew import Crew, Meter
from asmdsl.search.incumbent import Incumbent
from asmdsl.search.sequences.annealer import SMALL, Aim, Layout, SequenceAnnealer

Job = Callable[[Meter], Layout | None]

_ROUNDS = 8


class Sequencing:
    def __init__(self, incumbent: Incumbent, crew: Crew, rng: random.Random, first: Plan) -> None:
        """`first` is where to start while there is no plan. It may break any rule."""
        self._incumbent, self._crew, self._rng = incumbent, crew, rng
        self._model, self._first = incumbent.model, first
        self._annealer = SequenceAnnealer(self._model, crew.control)
        self._turn = 0

    def rescue(self, seconds: float) -> None:
        """Look for a first plan, then for a stable one: by restacking it, or else by annealing."""
        model, incumbent, end = self._model, self._incumbent, self._crew.left - seconds
        for share in (0.5, 0.3, 1):
            if self._crew.left > end and (aims := self.rescues()):
                self.round(aims, share * (self._crew.left - end))
                if incumbent.plan and not incumbent.plan.stable:
                    stacking = Stacking.of_order(model, incumbent.plan.order)
                    incumbent.offer(build_in_phases(model, stacking))

    def polish(self, seconds: float) -> None:
        """Improve the whole rank. Many short rounds suit small products, and rebalancing."""
        model, crew, end = self._model, self._crew, self._crew.left - seconds
        is_varied = model.size <= SMALL or model.goal.home is not None
        for left in range(_ROUNDS if is_varied else 2 if model.size < 2000 else 1, 0, -1):
            if crew.left and not self._incumbent.is_settled:
                others = self.rescues() + self.squeezes() if left > 1 else []
                self.round(others + self.polishes(), max(0.0, crew.left - end) / left)

    def round(self, aims: list[Aim], seconds: float) -> None:
        """The lanes take the aims in turn, from round to round."""
        if aims:
            self.offer(self._crew.run(self.jobs(aims, self._crew.lanes), seconds))

    def jobs(self, aims: list[Aim], count: int) -> list[Job]:
        self._turn += count
        chosen = [aims[turn % len(aims)] for turn in range(self._turn - count, self._turn)]
        return [
            partial(self._annealer.run, self._start(aim), aim, self._rng.getrandbits(63))
            for aim in chosen
        ]

    def offer(self, layouts: list[Layout | None]) -> None:
        for layout in filter(None, layouts):
            self._incumbent.offer(layout.order.tolist(), layout.station_of.tolist())
            self._crew.charge(2e-5 * self._model.size)

    def rescues(self) -> list[Aim]:
        """Aims for a first plan, or a first stable one, on as many stations as it takes."""
        model, plan = self._model, self._incumbent.plan
        if plan and (plan.stable or self._incumbent.has_least_line):
            return []
        kinds = [True] if plan or model.is_plain else [True, False]
        return [self._roomy(stable, is_hunt=True) for stable in kinds]

    def squeezes(self) -> list[Aim]:
        """Aims for a shorter cycle, or one station fewer."""
        incumbent, model, plan = self._incumbent, self._model, self._incumbent.plan
        if plan is None or model.goal.objective == Objective.COST or incumbent.has_least_line:
            return []
        aims, capacity = [], incumbent.capacity
        if model.cycle_is_free and capacity > incumbent.capacity_bound:
            gain = self._rng.randint(1, capacity - incumbent.capacity_bound)
            stations = min(model.station_limit, model.most_stations)
            aims += [Aim(capacity - less, stations, plan.stable, True) for less in {1, gain}]
        if plan.station_count > max(incumbent.station_bound, plan.lower_bound):
            aims.append(Aim(capacity, plan.station_count - 1, plan.stable, is_hunt=True))
        return aims

    def polishes(self) -> list[Aim]:
        """Aims for the rest of the rank."""
        model, plan = self._model, self._incumbent.plan
        if plan is None:
            return []
        if model.goal.objective == Objective.STATIONS:
            return [Aim(self._incumbent.capacity, plan.station_count, plan.stable)]
        aims = [self._roomy(plan.stable, is_hunt=False)]
        may_pay = plan.energy.exact_total > model.product.weights.cost
        if model.goal.objective == Objective.ENERGY and not model.is_plain:
            aims += [self._roomy(not plan.stable, is_hunt=False)] * (may_pay or not plan.stable)
        return aims

    def _roomy(self, stable: bool, is_hunt: bool) -> Aim:
        model, plan = self._model, self._incumbent.plan or self._first
        has_line_rules = model.has_station_rules or model.goal.max_moves is not None
        is_unbounded = model.station_limit >= model.size and not has_line_rules
        if is_unbounded and (is_hunt or model.goal.objective == Objective.COST):
            return Aim(max(model.total, 1), 1, stable, is_hunt)  # any sequence can be cut later
        home = 0 if model.goal.home is None else int(model.goal.home.max()) + 1
        stations = max(plan.station_count, home) + self._rng.randint(1, 3) + model.size // 20
        return Aim(model.capacity, min(stations, model.station_limit), stable, is_hunt)

    def _start(self, aim: Aim) -> Layout:
        model, plan = self._model, self._incumbent.plan or self._first
        home = model.goal.home
        if home is not None and self._rng.random() < 0.3:
            plan = self._first
        order, station_of = np.array(plan.order), np.array(plan.station_of)
        is_tied = model.has_station_rules or home is not None or model.size <= SMALL
        if not is_tied and (
            plan.station_count > aim.stations or (model.cycle_is_free and aim.is_hunt)
        ):
            # Spread the overload: it would take long to travel from the last station.
            times = model.times[order]
            station_of[order] = (times.cumsum() - times / 2) * aim.stations // max(model.total, 1)
        return Layout(order, station_of.clip(max=aim.stations - 1))
