"""What `certify` hands back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from asmdsl.diagnostics import Diagnostic
from asmdsl.model.arrays import Model
from asmdsl.model.plan import Plan
from asmdsl.results.solution import Improvement, Status


@dataclass(frozen=True)
class ProverReport:
    """A prover's best plan and bounds, and what it proved about the certificate's plan.

    `proved` holds any of `infeasible`, `unstable` (no plan is stable), `cycle`, `operators`,
    `copies`, `stations`, `moves`, `smoothness`, `energy` and `cost`.
    """

    name: str
    plan: Plan | None
    bound: int | None  # on the stations
    cycle_bound: float | None
    proved: tuple[str, ...]
    seconds: float
    operator_bound: int | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "plan": _summary(self.plan),
            "lower_bound": self.bound,
            "operator_bound": self.operator_bound,
            "cycle_bound": self.cycle_bound,
            "proved": list(self.proved),
        }


@dataclass(frozen=True)
class Certificate:
    """The best plan known and what is proven about it; docs/proofs.md defines each claim.

    `annealer` is the plan that the provers started from. The bounds hold for the plans that are
    stable if `plan` is and, for the stations, have its cycle time.
    """

    status: Status
    plan: Plan | None
    annealer: Plan | None
    provers: tuple[ProverReport, ...]
    lower_bound: int
    cycle_bound: float | None  # only where the cycle was free
    stability_proven: bool
    cycle_proven: bool
    stations_proven: bool
    energy_proven: bool
    diagnostics: tuple[Diagnostic, ...]
    history: tuple[Improvement, ...] = field(repr=False)
    current: Plan | None = field(repr=False)  # the line that a table gave
    interrupted: bool
    seconds: float
    model: Model = field(repr=False)
    operator_bound: int = 1
    operators_proven: bool = False

    @property
    def improved(self) -> bool:
        """Whether a prover found a better plan than the annealer did."""
        if self.plan is None or self.annealer is None:
            return self.plan is not None
        return self.plan.rank < self.annealer.rank

    def to_dict(self) -> dict[str, Any]:
        """The certificate as `certify --json` prints it. Without timings, runs compare equal."""
        return {
            **(self.plan.to_dict() if self.plan else {}),
            "status": self.status.value,
            "lower_bound": self.lower_bound,
            "operator_bound": self.operator_bound,
            "cycle_bound": self.cycle_bound,
            "stability_proven": self.stability_proven,
            "cycle_proven": self.cycle_proven,
            "operators_proven": self.operators_proven,
            "stations_proven": self.stations_proven,
            "energy_proven": self.energy_proven,
            "annealer": _summary(self.annealer),
            "improved": self.improved,
            "provers": [report.to_dict() for report in self.provers],
            "interrupted": self.interrupted,
            "current": self.current and self.current.to_dict(),
        }


def _summary(plan: Plan | None) -> dict[str, Any] | None:
    if plan is None:
        return None
    return {
        "station_count": plan.station_count,
        "operator_count": plan.operator_count,
        "energy": plan.energy.total,
        "cycle": plan.cycle,
        "stable": plan.stable,
    }
