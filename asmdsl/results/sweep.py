"""What `sweep` hands back."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

from asmdsl.model.plan import Plan
from asmdsl.product import Product
from asmdsl.results.solution import Status


@dataclass(frozen=True)
class CostOnly:
    """The least-cost sequences at one cycle time: their fewest operators and least energy.

    `share` of them reach that count. If it is None, they were too many to go through, and the
    figures are those of the one sequence that was found.
    """

    station_count: int
    share: float | None
    energy: float
    operator_count: int = 0


@dataclass(frozen=True)
class SweepRow:
    """One cycle time. Where there is no `plan`, `note` says why."""

    cycle: float
    status: Status
    plan: Plan | None = None
    lower_bound: int | None = None
    stations_proven: bool = False
    energy_proven: bool = False
    cost_only: CostOnly | None = None
    note: str | None = None
    operator_bound: int | None = None
    operators_proven: bool = False

    @property
    def saves_station(self) -> bool:
        """Whether the plan has fewer operators than the cost-only planner's best."""
        if self.plan is None or self.cost_only is None:
            return False
        return self.plan.operator_count < (
            self.cost_only.operator_count or self.cost_only.station_count
        )

    def to_dict(self) -> dict[str, Any]:
        plan = self.plan
        return {
            "cycle": self.cycle,
            "status": self.status.value,
            "station_count": plan and plan.station_count,
            "energy": plan and plan.energy.total,
            "stable": plan and plan.stable,
            "sequence": plan and list(plan.sequence),
            "lower_bound": self.lower_bound,
            "stations_proven": self.stations_proven,
            "energy_proven": self.energy_proven,
            "cost_only": self.cost_only and asdict(self.cost_only),
            "saves_station": self.saves_station,
            "note": self.note,
            "operator_count": plan and plan.operator_count,
            "total_operators": plan and plan.total_operators,
            "operator_bound": self.operator_bound,
            "operators_proven": self.operators_proven,
        }


@dataclass(frozen=True)
class Sweep:
    """The rows, by rising cycle time. `least_cost` is the cost-only planner's cost term.

    `least_cost_sequences` is how many sequences have that cost, or None if they were too many to
    go through.
    """

    rows: tuple[SweepRow, ...]
    least_cost: float | None
    least_cost_proven: bool
    least_cost_sequences: int | None
    product: Product = field(repr=False, compare=False)
    interrupted: bool
    seconds: float = field(compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as `asmdsl sweep --json` prints it."""
        return {
            "rows": [row.to_dict() for row in self.rows],
            "least_cost": self.least_cost,
            "least_cost_proven": self.least_cost_proven,
            "least_cost_sequences": self.least_cost_sequences,
            "interrupted": self.interrupted,
        }
