"""The search followed by a short exact search: the reference figure of sweeps and studies."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from asmdsl.control import Control
from asmdsl.model.arrays import Model, Objective
from asmdsl.model.evaluator import score
from asmdsl.model.plan import Plan
from asmdsl.proof.subassemblies import attempt_proof

# A few seconds. A sweep pays this at every cycle time, whether or not a proof comes of it.
_PROOF_LABELS = 3_000_000


@dataclass(frozen=True)
class BestKnown:
    """`lower_bound` holds for the stations of every feasible plan."""

    plan: Plan | None
    lower_bound: int
    rank_proven: bool
    is_infeasible: bool

    @property
    def stations_proven(self) -> bool:
        if self.plan is None:
            return False
        is_at_bound = self.plan.station_count <= self.lower_bound
        if self.plan.model.goal.objective != Objective.STATIONS:
            return is_at_bound
        return self.rank_proven or (is_at_bound and self.plan.stable)

    @property
    def energy_proven(self) -> bool:
        if self.plan is None:
            return False
        return self.rank_proven and self.plan.model.goal.objective != Objective.COST


def best_known(model: Model, control: Control, orders: Iterable[Sequence[int]] = ()) -> BestKnown:
    """The best plan at a fixed cycle time. It is no worse than any of `orders`."""
    from asmdsl.search.portfolio import search

    plans = [plan for order in orders if (plan := score(model, order)).feasible]
    lower_bound = model.ideal_stations
    if not (control.expired and plans):
        found = search(model, control.share(0.6))
        if found.infeasible:
            return BestKnown(None, lower_bound, False, True)
        lower_bound = max(lower_bound, found.station_bound)
        plans += [found.plan] if found.plan else []
    best = min(plans, key=lambda plan: plan.rank, default=None)
    is_proven = best is not None and _is_flawless(best, lower_bound)
    if not is_proven:
        attempt = attempt_proof(model, control, best, _PROOF_LABELS)
        best, is_proven = attempt.plan, attempt.is_proven
        lower_bound = max(lower_bound, attempt.outcome(model).station_bound)
    if best is None:
        return BestKnown(None, lower_bound, False, is_proven)
    return BestKnown(replace(best, lower_bound=lower_bound), lower_bound, is_proven, False)


def _is_flawless(plan: Plan, lower_bound: int) -> bool:
    if plan.model.goal.objective != Objective.STATIONS:
        return not any(plan.rank)
    return plan.stable and plan.station_count <= lower_bound and not plan.energy.exact_total
