"""What `certify` hands back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from asmdsl.control import Control
from asmdsl.diagnostics import Diagnostic
from asmdsl.model.arrays import Model, Objective
from asmdsl.model.outcome import Improvement, Status
from asmdsl.model.plan import Plan
from asmdsl.proof.evidence import Evidence, Term, best_bound, is_best, settled_terms, standing


@dataclass(frozen=True)
class ProverReport:
    """A prover's best plan and bounds, and what it proved about the certificate's plan.

    `proved` holds any of `infeasible`, `unstable` (no plan is stable), `cycle`, `stations`,
    `moves`, `smoothness`, `energy` and `cost`.
    """

    name: str
    plan: Plan | None
    bound: int | None  # on the stations
    cycle_bound: float | None
    proved: tuple[str, ...]
    seconds: float

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "plan": _summary(self.plan),
            "lower_bound": self.bound,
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
            "cycle_bound": self.cycle_bound,
            "stability_proven": self.stability_proven,
            "cycle_proven": self.cycle_proven,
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
        "energy": plan.energy.total,
        "cycle": plan.cycle,
        "stable": plan.stable,
    }


def draw_up(
    model: Model,
    control: Control,
    plan: Plan | None,
    annealer: Plan | None,
    evidence: Sequence[Evidence],
) -> Certificate:
    """The certificate that the evidence supports, as yet with nothing but its claims."""
    reports = tuple(_report(model, piece, plan, evidence) for piece in evidence)
    settled = len(settled_terms(evidence, plan)) if plan else 0
    energy_proven = plan is not None and is_best(evidence, plan)
    if plan is None:
        is_infeasible = any(piece.infeasible for piece in evidence)
        status = Status.INFEASIBLE if is_infeasible else Status.UNDECIDED
        bound = max([model.ideal_stations, *(piece.station_bound for piece in evidence)])
        ticks = max((piece.cycle_bound for piece in evidence), default=0)
    else:
        first = Term.CYCLE if model.cycle_is_free else Term.STATIONS
        is_optimal = (
            settled > first if model.goal.objective == Objective.STATIONS else energy_proven
        )
        status = Status.OPTIMAL if is_optimal else Status.FEASIBLE
        bound = int(best_bound(evidence, Term.STATIONS, plan))
        ticks = int(best_bound(evidence, Term.CYCLE, plan))
    return Certificate(
        status=status,
        plan=replace(plan, lower_bound=bound) if plan else None,
        annealer=annealer,
        provers=reports,
        lower_bound=bound,
        cycle_bound=_seconds(model, ticks),
        stability_proven=settled > Term.STABILITY,
        cycle_proven=model.cycle_is_free and settled > Term.CYCLE,
        stations_proven=settled > Term.STATIONS,
        energy_proven=energy_proven,
        diagnostics=(),
        history=(),
        current=None,
        interrupted=control.interrupted,
        seconds=control.elapsed,
        model=model,
    )


def _seconds(model: Model, ticks: int) -> float | None:
    return float(max(ticks, 1) * model.tick) if model.cycle_is_free else None


def _report(
    model: Model, piece: Evidence, plan: Plan | None, evidence: Sequence[Evidence]
) -> ProverReport:
    own = standing(plan) if plan else ()
    stations, ticks = piece.station_bound, piece.cycle_bound
    proved = ["infeasible"] if piece.infeasible else []
    if plan:
        stations, ticks = (int(piece.bound(term, own)) for term in (Term.STATIONS, Term.CYCLE))
        is_asked = {
            Term.STABILITY: not plan.stable,
            Term.CYCLE: model.cycle_is_free,
            Term.MOVES: model.goal.home is not None,
            Term.SMOOTHNESS: model.goal.smooth,
        }
        for term in map(Term, range(len(settled_terms(evidence, plan)))):
            has_spoken = own[term] > 0 or piece.borrowed <= term < len(piece.floor)
            if is_asked.get(term, True) and has_spoken and piece.bound(term, own) == own[term]:
                proved.append("unstable" if term == Term.STABILITY else term.name.lower())
        if piece.least == plan.rank[0]:
            proved.append(model.goal.objective.value)
    has_bound = not piece.infeasible and (stations > 1 or "stations" in proved)
    return ProverReport(
        piece.name,
        piece.plan,
        stations if has_bound else None,
        _seconds(model, ticks) if ticks else None,
        tuple(proved),
        piece.seconds,
    )
