"""The best plan so far. Nothing gets in without passing the plain evaluator."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from asmdsl.control import Control, Progress
from asmdsl.diagnostics import InternalError
from asmdsl.model.arrays import NO_LIMIT, Model, Objective
from asmdsl.model.evaluator import score
from asmdsl.model.outcome import Improvement, Outcome
from asmdsl.model.plan import Plan, Rank


class Incumbent:
    def __init__(self, model: Model, control: Control) -> None:
        self.model, self._control = model, control
        self.plan: Plan | None = None
        self.station_bound = 1
        self.capacity_bound = 1  # where the cycle is free, in ticks
        self.is_proven = False  # no plan ranks lower or, without a plan, none exists
        self.least_line: Rank = ()  # proven: the least stability, cycle and stations of any rank
        self._history: list[Improvement] = []

    @property
    def is_infeasible(self) -> bool:
        has_no_room = self.station_bound > min(self.model.station_limit, NO_LIMIT - 1)
        has_no_cycle = self.capacity_bound > self.model.capacity
        return has_no_room or has_no_cycle or (self.is_proven and self.plan is None)

    @property
    def is_settled(self) -> bool:
        """Whether every term of the rank is at its bound, so that searching on is pointless."""
        if self.plan is None or self.is_proven:
            return self.is_infeasible or self.is_proven
        if self.model.goal.objective != Objective.STATIONS:
            return self.plan.rank == (0,)
        cycle = self.capacity_bound if self.model.cycle_is_free else 0
        return self.plan.rank == (0, cycle, self.plan.lower_bound, 0, 0, 0)

    @property
    def is_line_open(self) -> bool:
        """Whether a first plan, a shorter cycle or fewer stations are wanted and may exist."""
        if self.plan is None or self.has_least_line:
            return self.plan is None
        if self.model.cycle_is_free:
            return self.capacity > self.capacity_bound
        is_wanted = self.model.goal.objective != Objective.COST
        return is_wanted and self.plan.station_count > self.station_bound

    @property
    def is_in_doubt(self) -> bool:
        """Whether the line, or that no plan is stable, still lacks a proof."""
        is_unproven = self.is_line_open or (self.plan is not None and not self.plan.stable)
        return is_unproven and not (self.is_settled or self.least_line)

    @property
    def capacity(self) -> int:
        """The ticks that a station may hold in a plan as good as the best."""
        return (self.plan or self).model.capacity

    def offer(self, order: Sequence[int], station_of: Sequence[int] | None = None) -> Plan:
        """Score a sequence and keep it if it is the best. Its own cuts count where they matter."""
        cuts = station_of if self.model.goal.chooses_cuts else None
        plan = self.consider(score(self.model, order, cuts))
        if cuts is not None and not plan.feasible:
            self.consider(score(self.model, order))
        return plan

    def consider(self, plan: Plan) -> Plan:
        if self.model.cycle_is_free and self.model.total and not plan.rank[1]:
            raise InternalError("a plan was ranked at a fixed cycle time, but the cycle is free")
        if plan.feasible and (self.plan is None or plan.rank < self.plan.rank):
            self.plan = plan
            figures = plan.station_count, plan.energy.total, plan.cycle, plan.stable
            self._history.append(Improvement(self._control.elapsed, *figures))
        return plan

    def accept_proof(self, best: Plan | None, is_whole: bool) -> None:
        """`best` has the least rank of this model or, unless `is_whole`, of a looser one."""
        self.is_proven = is_whole or best is None
        if best and self.model.goal.objective == Objective.STATIONS:
            self.least_line = best.rank[:3]

    @property
    def has_least_line(self) -> bool:
        return self.plan is not None and self.plan.rank[:3] == self.least_line

    def report(self, phase: str, fraction: float) -> None:
        plan, is_free = self.plan, self.model.cycle_is_free
        stations = plan.station_count if plan else None
        cycle = plan.cycle if plan and is_free else None
        bound = None if is_free else self.station_bound
        self._control.report(Progress(phase, fraction, stations, bound, cycle=cycle))

    def outcome(self) -> Outcome:
        model, plan, bound = self.model, self.plan, self.station_bound
        if plan is None:
            return Outcome(None, 1 if bound >= NO_LIMIT else bound, infeasible=self.is_infeasible)
        cycle_bound = self.capacity_bound * model.tick if model.cycle_is_free else None
        plan = replace(plan, lower_bound=max(bound, plan.lower_bound))
        return Outcome(
            plan,
            bound,
            cycle_bound,
            history=tuple(self._history),
            is_best=self.is_proven or self.has_least_line,
        )
