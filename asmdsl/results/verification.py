"""What `verify` hands back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from asmdsl.diagnostics import Diagnostic
from asmdsl.model.plan import Plan


@dataclass(frozen=True)
class Verification:
    """The claims that the checker confirmed of a proof's plan, and the others that one could make.

    Each is one of `stability`, `cycle`, `operators`, `copies`, `stations` and `energy`.
    `diagnostics` says where the proof fails, if it does. There is no `plan` if that is at fault.
    """

    plan: Plan | None
    verified: tuple[str, ...]
    left_out: tuple[str, ...]
    diagnostics: tuple[Diagnostic, ...] = ()

    @property
    def operators_proven(self) -> bool:
        return "operators" in self.verified or self.stations_proven

    @property
    def stations_proven(self) -> bool:
        return "stations" in self.verified

    @property
    def energy_proven(self) -> bool:
        return "energy" in self.verified

    def to_dict(self) -> dict[str, Any]:
        """As `verify --json` prints it, but for the diagnostics."""
        status = "verified" if self.stations_proven else "incomplete"
        return {
            **(self.plan.to_dict() if self.plan else {}),
            "status": "failed" if self.diagnostics else status,
            "stability_proven": "stability" in self.verified,
            "cycle_proven": "cycle" in self.verified,
            "operators_proven": self.operators_proven,
            "stations_proven": self.stations_proven,
            "energy_proven": self.energy_proven,
            "left_out": list(self.left_out),
        }
