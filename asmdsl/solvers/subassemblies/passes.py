"""Passes of rising width over one kind of plan: the stable ones, or all priced as unstable."""

from __future__ import annotations

from dataclasses import dataclass

from asmdsl.control import Control
from asmdsl.diagnostics import InternalError
from asmdsl.model.arrays import NO_LIMIT, Model, Objective
from asmdsl.model.evaluator import score
from asmdsl.model.plan import Plan
from asmdsl.solvers.subassemblies.masks import Prices
from asmdsl.solvers.subassemblies.tables import tables_of

_NO_COST = 1 << 62
# Narrow passes find a good plan cheaply, against which the wider ones prune.
_WIDTHS = (128, 2048, 32_768, NO_LIMIT)


@dataclass(frozen=True)
class Attempt:
    """The best feasible plan known. If `is_proven`, none ranks lower, or there is none at all."""

    plan: Plan | None
    is_proven: bool


@dataclass(frozen=True)
class Passes:
    control: Control
    max_labels: int
    is_stable: bool
    tried: set[object]  # the passes that proved nothing

    def improve(self, model: Model, best: Plan | None) -> Attempt:
        """The better of `best` and the best plan of this kind."""
        if model.cycle_is_free:
            return self._least_cycle(model, best)
        return self._at_fixed_cycle(model, best)

    def _covers(self, plan: Plan) -> bool:
        return plan.stable or not self.is_stable

    def _at_fixed_cycle(
        self, model: Model, best: Plan | None, any_will_do: bool = False
    ) -> Attempt:
        with self.control.clock.loading():
            from asmdsl.solvers.subassemblies.layers import Pass, run_pass

        prices = Prices.of(model)
        if prices.unstable + prices.extra * max(model.total, 1) >= _NO_COST:
            return Attempt(best, False)
        tables = tables_of(model, prices, self.is_stable)
        surcharge = 0 if self.is_stable else prices.unstable
        for width in _WIDTHS:
            if (key := (model.capacity, model.goal.objective, self.is_stable, width)) in self.tried:
                continue
            bar = NO_LIMIT + 1, _NO_COST
            if best and (self._covers(best) or model.goal.objective != Objective.STATIONS):
                bar = best.station_count * tables.counts_stations, _price(best, prices) - surcharge
            if not (found := run_pass(tables, Pass(bar, width, self.max_labels), self.control)):
                break
            if found.order:
                best = score(model, found.order)
                is_as_claimed = best.feasible and self._covers(best)
                if not is_as_claimed or _price(best, prices) > found.cost + surcharge:
                    raise InternalError("the search over subassemblies and the evaluator disagree")
            if found.is_complete or (best and any_will_do):
                return Attempt(best, found.is_complete)
            self.tried.add(key)
        return Attempt(best, False)

    def _least_cycle(self, model: Model, best: Plan | None) -> Attempt:
        """Bisect on the cycle time, then find the best plan at the least one."""
        shortest = max(1, int(model.times.max()), -(-model.total // model.station_limit))
        fitting = best if best and self._covers(best) else None
        # A known plan is often optimal, so the first try is just below it.
        capacity = fitting.model.capacity - 1 if fitting else model.capacity
        while capacity >= shortest:
            at_capacity = model.at_cycle(capacity * model.tick)
            attempt = self._at_fixed_cycle(at_capacity, None, any_will_do=True)
            if attempt.plan:
                fitting = score(model, attempt.plan.order)
            elif not (attempt.is_proven and fitting):
                return Attempt(fitting or best, attempt.is_proven)
            else:
                shortest = capacity + 1
            capacity = (shortest + fitting.model.capacity - 1) // 2
        assert fitting is not None
        attempt = self._at_fixed_cycle(fitting.model, fitting)
        return Attempt(score(model, (attempt.plan or fitting).order), attempt.is_proven)


def _price(plan: Plan, prices: Prices) -> int:
    is_cost = plan.model.goal.objective == Objective.COST
    return int((plan.figures.cost if is_cost else plan.figures.energy) * prices.scale)
