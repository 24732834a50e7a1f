"""What provers have shown, what that proves about a plan, and whether they agree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction

from asmdsl.diagnostics import InternalError
from asmdsl.model.arrays import Model, Objective
from asmdsl.model.evaluator import score
from asmdsl.model.outcome import Outcome
from asmdsl.model.plan import Plan, Rank


class Term(IntEnum):
    """The places in a plan's `standing`."""

    STABILITY = 0
    CYCLE = 1
    STATIONS = 2
    MOVES = 3
    SMOOTHNESS = 4
    ENERGY = 5


def standing(plan: Plan) -> Rank:
    """The plan's rank under the default objective; under the others, as far as the stations."""
    if plan.model.goal.objective == Objective.STATIONS:
        return plan.rank
    return (int(not plan.stable), 0, plan.station_count)


@dataclass(frozen=True)
class Evidence:
    """One prover's plan, and claims that hold for every feasible plan."""

    name: str
    plan: Plan | None = None
    infeasible: bool = False
    station_bound: int = 1
    cycle_bound: int = 0  # in ticks, where the cycle is free
    floor: Rank = ()  # no standing begins with less than this, in dictionary order
    borrowed: int = 0  # how many terms of `floor` another prover supplied
    least: Fraction | None = None  # of the energy or the cost, under those objectives
    witnesses: tuple[Plan, ...] = ()  # other feasible plans that it met
    seconds: float = 0

    @classmethod
    def of_bounds(cls, name: str, model: Model, outcome: Outcome) -> Evidence:
        if model.cycle_is_free:  # a bound on stations means little while the cycle is open
            ticks = -(-(outcome.cycle_bound or 0) // model.tick) if model.total else 0
            return cls(name, outcome.plan, outcome.infeasible, cycle_bound=ticks)
        return cls(name, outcome.plan, outcome.infeasible, outcome.station_bound)

    @classmethod
    def of_best(cls, name: str, model: Model, outcome: Outcome) -> Evidence:
        """From an outcome that the search over subassemblies has proven best."""
        plan = outcome.plan
        if plan is None:
            return cls(name, infeasible=outcome.infeasible)
        bound = cls.of_bounds(name, model, outcome).station_bound
        if model.goal.objective == Objective.STATIONS:
            # That search chooses no cuts, so it knows nothing of moves, even loads or what follows.
            floor = plan.rank[: Term.MOVES] if model.goal.chooses_cuts else plan.rank
            return cls(name, plan, station_bound=bound, floor=floor)
        return cls(name, plan, station_bound=bound, least=Fraction(plan.rank[0]))

    def bound(self, term: Term, earlier: Rank) -> int | Fraction:
        """The least that a term can be, in a plan whose earlier terms are these."""
        always = {Term.CYCLE: self.cycle_bound, Term.STATIONS: self.station_bound}.get(term, 0)
        if self.borrowed <= term < len(self.floor) and self.floor[:term] == earlier[:term]:
            return max(always, self.floor[term])
        return always

    def rules_out(self, plan: Plan) -> bool:
        own = standing(plan)
        return (
            self.infeasible
            or plan.station_count < self.station_bound
            or own[Term.CYCLE] < self.cycle_bound
            or own[: len(self.floor)] < self.floor
            or (self.least is not None and plan.rank[0] < self.least)
        )


def best_bound(evidence: Sequence[Evidence], term: Term, plan: Plan) -> int | Fraction:
    """The least that a term can be, in a plan that equals this one in the earlier terms."""
    plain = plan.model.ideal_stations if term == Term.STATIONS else 0
    return max([plain, *(piece.bound(term, standing(plan)) for piece in evidence)])


def settled_terms(evidence: Sequence[Evidence], plan: Plan) -> Rank:
    """The beginning of the plan's standing that is proven to be the least."""
    own = standing(plan)
    for term, value in enumerate(own):
        if best_bound(evidence, Term(term), plan) < value:
            return own[:term]
    return own


def is_best(evidence: Sequence[Evidence], plan: Plan) -> bool:
    """Whether no plan has a lower rank."""
    if plan.model.goal.objective == Objective.STATIONS:
        return settled_terms(evidence, plan) == plan.rank
    return plan.rank[0] == 0 or any(piece.least == plan.rank[0] for piece in evidence)


def cross_examine(evidence: Sequence[Evidence]) -> None:
    """Hold every claim to every plan."""
    for finder in evidence:
        for plan in filter(None, (finder.plan, *finder.witnesses)):
            for claimant in evidence:
                if claimant.rules_out(plan):
                    raise InternalError(
                        f"`{claimant.name}` rules out a plan from `{finder.name}` "
                        f"({plan.station_count} stations, energy {plan.energy.total:g})"
                    )


def recheck(model: Model, evidence: Evidence) -> None:
    """Hold a prover's plan to the evaluator."""
    if plan := evidence.plan:
        again = score(model, plan.order, plan.station_of)
        if not again.feasible or again.rank != plan.rank:
            raise InternalError(f"the evaluator disagrees with `{evidence.name}` about its plan")
