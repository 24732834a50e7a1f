"""Is there a plan within given limits? A plan is believed only once the evaluator has passed it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from asmdsl.diagnostics import InternalError
from asmdsl.model.evaluator import score
from asmdsl.model.figures import Limits
from asmdsl.model.plan import Plan
from asmdsl.solvers import Budget
from asmdsl.solvers.cpsat.bounds import Precedence
from asmdsl.solvers.cpsat.reach import OutOfReach
from asmdsl.solvers.cpsat.scope import Scope, scopes

WORK_PER_STEP = 5e-5  # for the bounds and the evaluator
_LEAN_SHARE = 0.5  # for a model that may leave the question open


class Answer(NamedTuple):
    """A plan within the limits, or the proof that there is none, or neither."""

    plan: Plan | None = None
    is_impossible: bool = False


@dataclass(frozen=True)
class Decider:
    graph: Precedence
    hint: Plan | None = None
    is_sequence_known: bool = False  # so that only the stations can be the obstacle
    may_be_stable: bool = True
    improves: bool = False

    def decide(self, limits: Limits, budget: Budget) -> Answer:
        most = limits.cost if limits.energy is None else limits.energy
        if most is None or limits.stable:
            return self._by_scope(limits, budget)
        # A plan's cost term is the full one, or else the plan is stable.
        unstable = Answer(is_impossible=True)
        if most >= self.graph.model.product.weights.cost:
            unstable = self._by_scope(
                limits, budget.share(_LEAN_SHARE if self.may_be_stable else 1)
            )
        if unstable.plan or not self.may_be_stable:
            return unstable
        stable = self._by_scope(limits.at_most("unstable", 0), budget)
        return Answer(stable.plan, stable.is_impossible and unstable.is_impossible)

    def _by_scope(self, limits: Limits, budget: Budget) -> Answer:
        if any(limit is not None and limit < 0 for limit in limits):
            return Answer(is_impossible=True)
        if budget.control.expired:
            return Answer()
        budget.charge(self.graph.model.size * WORK_PER_STEP)
        if not (to_try := scopes(self.graph, limits, self.is_sequence_known)):
            return Answer(is_impossible=True)
        for scope in to_try:
            with suppress(OutOfReach):
                share = budget.share(1 if scope.is_whole else _LEAN_SHARE)
                if not share.is_spent and any(answer := self._solve(limits, scope, share)):
                    return answer
        return Answer()

    def _solve(self, limits: Limits, scope: Scope, budget: Budget) -> Answer:
        with budget.control.clock.loading():
            from asmdsl.solvers.cpsat.formulation import Formulation
            from asmdsl.solvers.cpsat.running import run

        formulation = Formulation(self.graph, limits, scope, budget, self.improves)
        if self.hint is not None:
            formulation.hint(self.hint)
        solver = run(formulation.cp, budget, formulation.slowness)
        if solver is None:
            return Answer(is_impossible=scope.rounds is None)
        model, (order, station_of) = self.graph.model, formulation.read(solver)
        plans = [score(model, order)]
        if station_of is not None and (model.goal.chooses_cuts or model.cycle_is_free):
            plans.append(score(model, order, station_of))
        admitted = [plan for plan in plans if plan.feasible and limits.admits(plan.figures)]
        if not admitted and formulation.is_exact:
            raise InternalError(f"the evaluator rejects the plan that CP-SAT found for {limits}")
        return Answer(min(admitted, key=lambda plan: plan.rank, default=None))
