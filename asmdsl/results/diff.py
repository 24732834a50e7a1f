"""What `diff` hands back."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from asmdsl.diagnostics import Diagnostic
from asmdsl.model.plan import Plan

Verdict = Literal["not-worse", "worse", "undecided"]
FIGURES = ("feasible", "stable", "cycle", "operators", "stations", "efficiency", "turns", "energy")


@dataclass(frozen=True)
class Claim:
    """`value` is None without a plan, without a cycle time or, for turns, without stability."""

    value: bool | int | float | None = None
    proven: bool = False


@dataclass(frozen=True)
class Version:
    """The figures of one version's best plan. `diagnostics` say why there is none, if so."""

    feasible: Claim
    stable: Claim = Claim()
    cycle: Claim = Claim()
    stations: Claim = Claim()
    efficiency: Claim = Claim()
    turns: Claim = Claim()
    energy: Claim = Claim()
    plan: Plan | None = field(default=None, repr=False)
    diagnostics: tuple[Diagnostic, ...] = ()
    _operator_bound: int = field(default=0, repr=False)  # of the main line
    _cycle_bound: float | None = field(default=None, repr=False)  # where the cycle is free
    operators: Claim = Claim()
    total_operators: Claim = Claim()  # with the feeder lines
    _total_bound: int = field(default=0, repr=False)

    def to_dict(self) -> dict[str, Any]:
        return {name: dict(vars(getattr(self, name))) for name in (*FIGURES, "total_operators")}


@dataclass(frozen=True)
class Change:
    """`subject` is a statement, such as `part base`, and `clause` is one of its keywords."""

    kind: Literal["added", "removed", "changed"]
    subject: str
    clause: str | None
    old: str | None
    new: str | None

    @property
    def affects_plans(self) -> bool:
        is_remark = self.subject == "product" or self.subject.startswith("expect ")
        return not is_remark and self.clause != "label"


@dataclass(frozen=True)
class Diff:
    """`old` and `new` are None if nothing changed, and `old` also if the spec is a new one."""

    changes: tuple[Change, ...]
    old: Version | None = None
    new: Version | None = None
    verdict: Verdict = "not-worse"
    reason: str = ""

    def to_dict(self) -> dict[str, Any]:
        """The result as `asmdsl diff --json` prints it."""
        return {
            "changes": [asdict(change) for change in self.changes],
            "old": self.old and self.old.to_dict(),
            "new": self.new and self.new.to_dict(),
            "verdict": self.verdict,
            "reason": self.reason or None,
        }
