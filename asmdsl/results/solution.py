"""What `solve` hands back."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from asmdsl.diagnostics import Diagnostic
from asmdsl.model.arrays import Model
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
    operator_count: int = 0


@dataclass(frozen=True)
class Solution:
    """`plan` is feasible, or None if `status` is `INFEASIBLE` or `UNDECIDED`.

    `diagnostics` say why there is no plan, or why it is unstable. `current` is the line that a
    table gave, and `cycle_bound` is set where the cycle time was the question.
    """

    status: Status
    plan: Plan | None
    lower_bound: int
    cycle_bound: float | None
    diagnostics: tuple[Diagnostic, ...]
    history: tuple[Improvement, ...] = field(repr=False)
    current: Plan | None = field(repr=False)
    interrupted: bool
    seconds: float
    model: Model = field(repr=False, compare=False)
    operator_bound: int = 1

    def to_dict(self) -> dict[str, Any]:
        """The solution as `solve --json` prints it. It holds no timings, so runs compare equal."""
        return {
            **(self.plan.to_dict() if self.plan else {}),
            "status": str(self.status),
            "lower_bound": self.lower_bound,
            "operator_bound": self.operator_bound,
            "cycle_bound": self.cycle_bound,
            "interrupted": self.interrupted,
            "current": self.current and self.current.to_dict(),
        }
