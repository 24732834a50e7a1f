"""Plans within limits, or the proof that there are none, by the cheapest means that settle it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from asmdsl.checking.limits import Limits, figure
from asmdsl.control import Control
from asmdsl.diagnostics import InternalError
from asmdsl.model.arrays import Goal, Model, Objective
from asmdsl.model.evaluator import score
from asmdsl.model.outcome import Outcome
from asmdsl.model.plan import Plan
from asmdsl.product import Metric
from asmdsl.proof.cpsat import find_plan

# Up to this size CP-SAT answers sooner than a fresh CI machine compiles the search.
_SMALL = 30
_DESCENTS_IF_SMALL = 30
_DESCENTS_IF_LARGE = 3


class Finder:
    """Keeps every plan and proof that turns up, and asks each search and prover only once."""

    def __init__(self, model: Model, control: Control) -> None:
        self.model = model
        self.plans: list[Plan] = []
        self._control = control
        self._impossible = [
            Limits(stations=model.ideal_stations - 1),
            Limits().at_most("turns", -1),
        ]
        self._tried: set[tuple[object, ...]] = set()

    def add(self, plan: Plan | None) -> None:
        if plan and plan.feasible:
            self.plans.append(plan)

    def find(self, limits: Limits) -> Plan | None:
        """A plan within the limits. If there is none, `rules_out` tells whether that is proven."""
        for means in self._means(limits):
            if self._known(limits) or self.rules_out(limits) or self._control.expired:
                break
            if (key := (means.func, *means.args)) not in self._tried:
                self._tried.add(key)
                means()
        if any(map(self._known, self._impossible)):
            raise InternalError("a plan was found within limits that a prover had ruled out")
        return self._known(limits)

    def rules_out(self, limits: Limits) -> bool:
        is_negative = limits.energy is not None and limits.energy < 0
        return is_negative or any(map(limits.implies, self._impossible))

    def best(self, metric: Metric, limits: Limits) -> tuple[Plan | None, bool]:
        """The plan within the limits that is best in one figure, and whether that is proven."""
        if not self.find(limits):
            return None, self.rules_out(limits)
        descents = _DESCENTS_IF_SMALL if self.model.size <= _SMALL else _DESCENTS_IF_LARGE
        while True:
            plan = min(filter(limits.met_by, self.plans), key=partial(figure, metric=metric))
            better, descents = limits.beating(plan, metric), descents - 1
            if descents < 0 or not self.find(better):
                return plan, self.rules_out(better)

    def _known(self, limits: Limits) -> Plan | None:
        return min(filter(limits.met_by, self.plans), key=_default_rank, default=None)

    def _means(self, limits: Limits) -> Iterator[partial[None]]:
        objective = Objective.STATIONS if limits.energy is None else Objective.ENERGY
        limits_stations = limits.stations is not None or not self.plans
        if self.model.size <= _SMALL:
            yield partial(self._decide, limits)
        if limits_stations:
            yield partial(self._search, Objective.STATIONS)
        yield partial(self._search, Objective.COST if limits.turns is not None else objective)
        if limits_stations:
            yield partial(self._prove_stations)
        yield partial(self._prove_best, objective)
        yield partial(self._decide, limits)

    def _share(self) -> Control:
        return self._control.share(0.5)

    def _aiming_at(self, objective: Objective) -> Model:
        if self.model.cycle_is_free:
            return self.model
        return replace(self.model, goal=Goal(objective))

    def _decide(self, limits: Limits) -> None:
        outcome = find_plan(
            self.model,
            self._share(),
            stable=limits.stable,
            max_stations=limits.stations,
            max_turns=limits.turns,
            max_energy=limits.energy,
            hint=self._known(Limits()),
        )
        self.add(outcome.plan)
        if outcome.infeasible:
            self._impossible.append(limits)

    def _search(self, objective: Objective) -> None:
        from asmdsl.search.portfolio import search

        self._learn(search(self._aiming_at(objective), self._share()))

    def _prove_stations(self) -> None:
        from asmdsl.search.station_proof import prove_stations

        self._learn(prove_stations(self.model, self._best_under(self.model), self._share()))

    def _prove_best(self, objective: Objective) -> None:
        from asmdsl.proof.subassemblies import prove_best

        model = self._aiming_at(objective)
        if not (outcome := prove_best(model, self._share(), self._best_under(model))):
            return
        self._learn(outcome)
        if not (plan := outcome.plan):
            return
        if model.goal.objective == Objective.ENERGY:
            self._impossible.append(Limits().beating(plan, "energy"))
        elif not plan.stable:
            self._impossible.append(Limits(stable=True))
        if model.goal.objective == Objective.STATIONS and not model.cycle_is_free:
            self._impossible.append(Limits(plan.stable).beating(plan, "stations"))

    def _best_under(self, model: Model) -> Plan | None:
        rescored = (score(model, plan.order, plan.station_of) for plan in self.plans)
        return min(rescored, key=lambda plan: plan.rank, default=None)

    def _learn(self, outcome: Outcome) -> None:
        self.add(outcome.plan)
        if outcome.infeasible:
            self._impossible.append(Limits())
        elif not self.model.cycle_is_free:
            self._impossible.append(Limits(stations=outcome.station_bound - 1))


def _default_rank(plan: Plan) -> tuple[bool, int, float]:
    """Plans found under different objectives have ranks that do not compare."""
    return not plan.stable, plan.station_count, plan.energy.total
