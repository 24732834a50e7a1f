"""What a search or a prover hands back."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from asmdsl.model.plan import Plan


class Status(StrEnum):
    OPTIMAL = "optimal"  # a plan, proven best in the figure that the question puts first
    FEASIBLE = "feasible"  # a plan, without that proof
    INFEASIBLE = "infeasible"  # a proof that no plan exists
    UNDECIDED = "undecided"  # neither a plan nor a proof within the limit


@dataclass(frozen=True)
class Improvement:
    """A moment at which a search found a better plan."""

    seconds: float
    station_count: int
    energy: float
    cycle: float
    stable: bool


@dataclass(frozen=True)
class Outcome:
    """The best plan found, and bounds that hold for every feasible plan, stable or not."""

    plan: Plan | None
    station_bound: int
    cycle_bound: Fraction | None = None  # where the cycle is free
    infeasible: bool = False  # proven
    history: tuple[Improvement, ...] = ()
    is_best: bool = False  # proven in stability, cycle and stations, or in the other objective
    has_no_stable_plan: bool = False  # proven
