"""Is there a plan within given limits? A plan is believed only once the evaluator has passed it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

from asmdsl.diagnostics import InternalError
from asmdsl.model.arrays import Model
from asmdsl.model.evaluator import score, score_roughly
from asmdsl.model.figures import Limits
from asmdsl.model.plan import Plan
from asmdsl.solvers import Budget
from asmdsl.solvers.cpsat.bounds import Precedence
from asmdsl.solvers.cpsat.reach import OutOfReach
from asmdsl.solvers.cpsat.scope import Scope, scopes

WORK_PER_STEP = 5e-5  # for the bounds and the evaluator
_LEAN_SHARE = 0.5  # for a model that may leave the question open
_MOST_BUILDS = 4  # of which every subset is tried as the stable ones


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
        model, cost = self.graph.model, self.graph.model.product.weights.cost
        builds = model.builds
        if most is None or limits.stable:
            return self._by_scope(limits, builds * limits.stable, budget)
        # A build's cost term is the full one, or else it is stable.
        is_impossible = len(builds) <= _MOST_BUILDS
        sizes = range(len(builds)) if is_impossible else [0]
        choices = [steady for size in sizes for steady in combinations(builds, size)]
        choices = [c for c in choices if most >= cost * (1 - sum(build.share for build in c))]
        is_impossible |= most < cost * min(build.share for build in builds)
        choices += [builds] * self.may_be_stable
        for steady in choices:
            share = budget.share(1 if steady == choices[-1] else _LEAN_SHARE)
            if (answer := self._by_scope(limits, steady, share)).plan:
                return answer
            is_impossible &= answer.is_impossible
        return Answer(is_impossible=is_impossible)

    def _by_scope(self, limits: Limits, steady: tuple[Model, ...], budget: Budget) -> Answer:
        if any(limit is not None and limit < 0 for limit in limits):
            return Answer(is_impossible=True)
        if budget.control.expired:
            return Answer()
        budget.charge(self.graph.model.size * WORK_PER_STEP)
        asked = limits.at_most("unstable", int(not steady))
        if not (to_try := scopes(self.graph, asked, self.is_sequence_known)):
            return Answer(is_impossible=True)
        for scope in (replace(scope, steady=steady) for scope in to_try):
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
        model, (order, station_of, side_of) = self.graph.model, formulation.read(solver)
        plans = [(score_roughly if model.is_ordered else score)(model, order)]
        if station_of is not None and (model.chooses_cuts or model.cycle_is_free):
            plans.append(score(model, order, station_of, side_of))
        admitted = [plan for plan in plans if plan.feasible and limits.admits(plan.figures)]
        if not admitted and formulation.is_exact:
            raise InternalError(f"the evaluator rejects the plan that CP-SAT found for {limits}")
        return Answer(min(admitted, key=lambda plan: plan.rank, default=None))
