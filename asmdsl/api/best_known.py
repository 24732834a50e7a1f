"""The search between two short exact searches: the reference figure of sweeps and studies."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from asmdsl.control import Control
from asmdsl.model.arrays import Model, Objective
from asmdsl.model.evaluator import score
from asmdsl.model.plan import Plan
from asmdsl.proof.subassemblies import Attempt, attempt_proof

# A sweep pays these at every cycle time, whether or not a proof comes of them. The first try
# takes a fraction of a second, and spares small products the search; the last takes a few seconds.
_FIRST_LABELS = 200_000
_LAST_LABELS = 3_000_000


@dataclass(frozen=True)
class BestKnown:
    """`lower_bound` holds for the stations of every feasible plan."""

    plan: Plan | None
    lower_bound: int
    rank_proven: bool

    @property
    def is_infeasible(self) -> bool:
        return self.rank_proven and self.plan is None

    @property
    def stations_proven(self) -> bool:
        if self.plan is None:
            return False
        if self.rank_proven and self.plan.model.goal.objective == Objective.STATIONS:
            return True
        return self.plan.stable and self.plan.station_count <= self.lower_bound

    @property
    def energy_proven(self) -> bool:
        """Under the objective `cost`, this is about the cost term, as in a certificate."""
        return self.rank_proven and self.plan is not None


def best_known(model: Model, control: Control, orders: Iterable[Sequence[int]] = ()) -> BestKnown:
    """The best plan at a fixed cycle time. It is no worse than any of `orders`."""
    given = _best(score(model, order) for order in orders)
    attempt = attempt_proof(model, control.share(0.2), given, _FIRST_LABELS)
    lower_bound = model.ideal_stations
    if not attempt.is_proven and not (control.expired and attempt.plan):
        from asmdsl.search.portfolio import search

        found = search(model, control.share(0.6), start=attempt.plan)
        lower_bound = max(lower_bound, found.station_bound)
        best = _best([attempt.plan, found.plan])
        if found.infeasible or (best and _is_flawless(best, lower_bound)):
            attempt = Attempt(best, True)
        else:
            attempt = attempt_proof(model, control, best, _LAST_LABELS)
    lower_bound = max(lower_bound, attempt.outcome(model).station_bound)
    plan = attempt.plan and replace(attempt.plan, lower_bound=lower_bound)
    return BestKnown(plan, lower_bound, attempt.is_proven)


def _best(plans: Iterable[Plan | None]) -> Plan | None:
    feasible = (plan for plan in plans if plan and plan.feasible)
    return min(feasible, key=lambda plan: plan.rank, default=None)


def _is_flawless(plan: Plan, lower_bound: int) -> bool:
    if plan.model.goal.objective != Objective.STATIONS:
        return not any(plan.rank)
    return plan.stable and plan.station_count <= lower_bound and not plan.energy.exact_total
