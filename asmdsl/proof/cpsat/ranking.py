"""The best plan, proven one term of its rank at a time.

A term is settled in one way only: by the proof that no plan is one better in it and as good in
the earlier ones. The solver's own word that an objective is optimal is never relied on.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from asmdsl.control import Control, Progress
from asmdsl.model.arrays import Model, Objective
from asmdsl.model.evaluator import score
from asmdsl.model.plan import Plan, Rank
from asmdsl.proof.cpsat.bounds import LineBounds, Precedence
from asmdsl.proof.cpsat.budget import Budget
from asmdsl.proof.cpsat.deciding import Answer, decide
from asmdsl.proof.cpsat.query import EnergyLimit, Query
from asmdsl.proof.cpsat.scope import MAX_STEPS_FOR_INSTABILITY, scopes
from asmdsl.proof.evidence import Evidence, Term, standing

NAME = "cp-sat"
WORK = 8.0
_LIMITS = {
    Term.CYCLE: "capacity",
    Term.STATIONS: "stations",
    Term.MOVES: "moves",
    Term.SMOOTHNESS: "roughness",
}


def prove_rank(
    model: Model, control: Control, known: Plan | None = None, settled: Rank = ()
) -> Evidence:
    """Prove `known` best, or improve on it. The terms in `settled` are taken on trust."""
    if control.expired:
        return Evidence(NAME)
    return _Prover(model, known, settled).run(Budget(control, WORK))


class _Prover:
    def __init__(self, model: Model, known: Plan | None, settled: Rank) -> None:
        self._model, self._graph = model, Precedence(model)
        self._plans = [known] if known else []
        self._floor, self._borrowed = list(settled), len(settled)
        self._station_bound, self._cycle_bound = 1, 0

    @property
    def _leader(self) -> Plan:
        return min(self._plans, key=standing)

    @property
    def _best(self) -> Plan:
        return min(self._plans, key=lambda plan: plan.rank)

    def run(self, budget: Budget) -> Evidence:
        if not self._plans and self._ask(Query(), budget).is_impossible:
            return Evidence(NAME, infeasible=True)
        self._derive_bounds(budget)
        least = None
        if self._plans:
            if self._model.goal.objective != Objective.STATIONS:
                least = self._least_of_objective(budget.share(0.7))
            self._settle_terms(budget)
        return Evidence(
            NAME,
            self._best if self._plans else None,
            station_bound=self._station_bound,
            cycle_bound=self._cycle_bound,
            floor=tuple(self._floor),
            borrowed=self._borrowed,
            least=least,
            witnesses=tuple(self._plans),
        )

    def _ask(self, query: Query, budget: Budget) -> Answer:
        is_known = bool(self._plans) and (self._leader.stable or not query.stable)
        answer = decide(self._graph, query, budget, is_sequence_known=is_known)
        if plan := answer.plan:
            if self._graph.model is not self._model:
                plan = score(self._model, plan.order, plan.station_of)
            self._plans.append(plan)
        return answer

    def _derive_bounds(self, budget: Budget) -> None:
        model = self._model
        if not model.cycle_is_free:
            self._station_bound = LineBounds(self._graph, model.capacity).stations
            return
        low = max(int(model.times.max()), -(-model.total // model.station_limit))
        high = min((int(plan.rank[Term.CYCLE]) for plan in self._plans), default=low)
        while low < high and not budget.control.expired:
            middle = (low + high) // 2
            if scopes(self._graph, Query(capacity=middle), is_sequence_known=True):
                high = middle
            else:
                low = middle + 1
        self._cycle_bound = low

    def _settle_terms(self, budget: Budget) -> None:
        for term in map(Term, range(len(self._floor), len(standing(self._leader)))):
            leader = self._leader
            budget.control.report(
                Progress(f"CP-SAT: {term.name.lower()}", None, leader.station_count)
            )
            if term > Term.CYCLE and self._graph.model.cycle_is_free:
                self._graph = Precedence(leader.model)  # which has the proven cycle time
            self._floor.append(self._least(term, budget))
            if self._floor[-1] < standing(self._leader)[term]:
                return
            if term == Term.STATIONS:
                count = self._leader.station_count
                budget.control.report(Progress("proving", stations=count, lower_bound=count))

    def _least(self, term: Term, budget: Budget) -> int | Fraction:
        """A lower bound on a term, among the plans that equal the leader in the earlier ones."""
        if term == Term.STABILITY:
            if self._leader.stable:
                return 0
            return int(self._ask(Query(stable=True), budget).is_impossible)
        query = Query(stable=self._leader.stable, improve=term > Term.STATIONS)
        for earlier, name in _LIMITS.items():
            if earlier < term and self._applies(earlier):
                query = _limited(query, name, int(self._floor[earlier]))
        if term == Term.ENERGY:
            return self._least_energy(query, budget) or 0
        return self._least_count(term, query, budget) if self._applies(term) else 0

    def _applies(self, term: Term) -> bool:
        return {
            Term.CYCLE: self._model.cycle_is_free,
            Term.MOVES: self._model.goal.home is not None,
            Term.SMOOTHNESS: self._model.goal.smooth,
        }.get(term, True)

    def _least_count(self, term: Term, query: Query, budget: Budget) -> int:
        """Ask for one less than the leader has, and after each success for half the gap."""
        low, is_halving = self._plain_bound(term), False
        while low < (high := int(standing(self._leader)[term])):
            limit = (low + high - 1) // 2 if is_halving else high - 1
            share = budget.share(1 if limit == high - 1 else 0.3)
            answer = self._ask(_limited(query, _LIMITS[term], limit), share)
            if answer.is_impossible:
                low = limit + 1
            elif not answer.plan and limit == high - 1:
                break
            if answer.plan or not answer.is_impossible:
                is_halving = answer.plan is not None and not query.improve
        return low

    def _plain_bound(self, term: Term) -> int:
        if term == Term.SMOOTHNESS:
            count = int(self._floor[Term.STATIONS])
            load, fuller = divmod(self._model.total, count)
            return (count - fuller) * load**2 + fuller * (load + 1) ** 2
        return {Term.CYCLE: self._cycle_bound, Term.STATIONS: self._station_bound}.get(term, 0)

    def _least_of_objective(self, budget: Budget) -> Fraction | None:
        budget.control.report(Progress(f"CP-SAT: {self._model.goal.objective}"))
        return self._least_energy(Query(improve=True), budget)

    def _least_energy(self, query: Query, budget: Budget) -> Fraction | None:
        """The last term of the best rank, if it is proven."""
        model = self._model
        cost_only = model.goal.objective == Objective.COST
        none_is_stable = self._floor[:1] == [1]
        least = model.product.weights.cost if none_is_stable else 0
        is_too_large = model.has_liaisons and model.size > MAX_STEPS_FOR_INSTABILITY
        while (energy := Fraction(self._best.rank[-1])) > least:
            if is_too_large and not none_is_stable:
                return None
            limit = EnergyLimit(energy, strict=True, cost_only=cost_only)
            answer = self._ask(replace(query, energy=limit), budget)
            if not answer.plan:
                return energy if answer.is_impossible else None
        return energy


def _limited(query: Query, name: str, limit: int) -> Query:
    return replace(query, **{name: limit})  # type: ignore[arg-type]
