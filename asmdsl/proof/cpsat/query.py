"""The one kind of question put to CP-SAT: is there a plan within these limits?"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from asmdsl.model.plan import Plan


def station_loads(plan: Plan) -> list[int]:
    """In ticks."""
    loads = [0] * plan.station_count
    for station, time in zip(plan.station_of, plan.model.times.tolist(), strict=True):
        loads[station] += time
    return loads


@dataclass(frozen=True)
class EnergyLimit:
    """At most `value` or, if `strict`, less. With `cost_only`, the idle term does not count."""

    value: Fraction
    strict: bool = False
    cost_only: bool = False

    def admits(self, plan: Plan) -> bool:
        energy = plan.energy.exact_cost if self.cost_only else plan.energy.exact_total
        return energy < self.value or (energy == self.value and not self.strict)


@dataclass(frozen=True)
class Query:
    """Upper limits on a feasible plan, beyond the model's own. None is no limit.

    Unless `stable`, a plan is charged the full cost term, which no stable plan exceeds.
    """

    stable: bool = False
    capacity: int | None = None  # ticks on one station
    stations: int | None = None
    moves: int | None = None
    roughness: int | None = None  # the sum of the squared loads
    turns: int | None = None  # only with `stable`
    energy: EnergyLimit | None = None
    improve: bool = False  # go on to lower the last of moves, roughness and energy that is limited

    def admits(self, plan: Plan) -> bool:
        loads = station_loads(plan)
        figures = (
            (max(loads), self.capacity),
            (len(loads), self.stations),
            (len(plan.moves or ()), self.moves),
            (sum(load * load for load in loads), self.roughness),
            (plan.turns or 0, self.turns),
        )
        return (
            (plan.stable if self.stable else plan.feasible)
            and all(limit is None or figure <= limit for figure, limit in figures)
            and (self.energy is None or self.energy.admits(plan))
        )


def tightest(*limits: int | None) -> int | None:
    return min((limit for limit in limits if limit is not None), default=None)
