"""Is there a plan within given limits? A plan is believed only once the evaluator has passed it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from asmdsl.control import Control
from asmdsl.diagnostics import InternalError
from asmdsl.model.arrays import Model
from asmdsl.model.evaluator import score
from asmdsl.model.outcome import Outcome
from asmdsl.model.plan import Plan
from asmdsl.proof.cpsat.bounds import Precedence
from asmdsl.proof.cpsat.budget import Budget, OutOfReach
from asmdsl.proof.cpsat.query import EnergyLimit, Query
from asmdsl.proof.cpsat.scope import Scope, scopes

WORK_TO_FIND_A_PLAN = 8.0
WORK_PER_STEP = 5e-5  # for the bounds and the evaluator


@dataclass(frozen=True)
class Answer:
    """A plan within the limits, or the proof that there is none, or neither."""

    plan: Plan | None = None
    is_impossible: bool = False


def find_plan(
    model: Model,
    control: Control,
    *,
    stable: bool = False,
    max_stations: int | None = None,
    max_turns: int | None = None,
    max_energy: Fraction | None = None,
    hint: Plan | None = None,
) -> Outcome:
    """Any feasible plan within the limits, or `infeasible` if there is none, or neither.

    Only a stable plan has turns, so `max_turns` implies `stable`. The model need not be valid.
    `hint` is a plan of the same steps, perhaps under other rules.
    """
    query = Query(
        stable=stable or max_turns is not None,
        stations=max_stations,
        turns=max_turns,
        energy=None if max_energy is None else EnergyLimit(max_energy),
    )
    if hint is not None and hint.model.names != model.names:
        hint = None
    if hint is not None and (plan := _admitted(model, query, hint.order, hint.station_of)):
        return Outcome(plan, model.ideal_stations)
    answer = decide(Precedence(model), query, Budget(control, WORK_TO_FIND_A_PLAN), hint=hint)
    return Outcome(answer.plan, model.ideal_stations, infeasible=answer.is_impossible)


def decide(
    graph: Precedence,
    query: Query,
    budget: Budget,
    *,
    hint: Plan | None = None,
    is_sequence_known: bool = False,
) -> Answer:
    """Answer a query. `is_sequence_known` says that only the stations can be the obstacle."""
    if query.energy is None or query.stable:
        return _decide_by_scope(graph, query, budget, hint, is_sequence_known)
    # A plan's cost term is the full one, or else the plan is stable.
    at_full_cost = Answer(is_impossible=True)
    if query.energy.value >= graph.model.product.weights.cost:
        at_full_cost = _decide_by_scope(graph, query, budget.share(0.5), hint, is_sequence_known)
    if at_full_cost.plan:
        return at_full_cost
    stable = _decide_by_scope(graph, replace(query, stable=True), budget, hint, is_sequence_known)
    return Answer(stable.plan, stable.is_impossible and at_full_cost.is_impossible)


def _decide_by_scope(
    graph: Precedence, query: Query, budget: Budget, hint: Plan | None, is_sequence_known: bool
) -> Answer:
    if query.turns is not None and query.turns < 0:
        return Answer(is_impossible=True)
    if budget.control.expired:
        return Answer()
    budget.spend(graph.model.size * WORK_PER_STEP)
    if not (to_try := scopes(graph, query, is_sequence_known)):
        return Answer(is_impossible=True)
    for scope in to_try:
        with suppress(OutOfReach):
            answer = _solve(graph, query, scope, budget.share(1 if scope.is_whole else 0.5), hint)
            if answer.plan or answer.is_impossible:
                return answer
    return Answer()


def _solve(
    graph: Precedence, query: Query, scope: Scope, budget: Budget, hint: Plan | None
) -> Answer:
    if budget.is_spent:
        return Answer()
    from asmdsl.proof.cpsat.formulation import Formulation
    from asmdsl.proof.cpsat.running import run

    formulation = Formulation(graph, query, scope, budget)
    if hint is not None:
        formulation.hint(hint)
    solver = run(formulation.cp, budget, formulation.slowness)
    if solver is None:
        return Answer(is_impossible=scope.rounds is None)
    plan = _admitted(graph.model, query, *formulation.read(solver))
    if plan is None and formulation.is_exact:
        raise InternalError(f"the evaluator rejects the plan that CP-SAT found for {query}")
    return Answer(plan)


def _admitted(
    model: Model, query: Query, order: Sequence[int], station_of: Sequence[int] | None
) -> Plan | None:
    """The better of the sequence on its earliest cuts and on the given ones, within the limits."""
    plans = [score(model, order)]
    if station_of is not None and (model.goal.chooses_cuts or not query.admits(plans[0])):
        plans.append(score(model, order, station_of))
    return min(filter(query.admits, plans), key=lambda plan: plan.rank, default=None)
