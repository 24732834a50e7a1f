"""The best plan at each cycle time, beside a planner that ignores the line."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from typing import Any

from asmdsl.api.best_known import BestKnown, best_known
from asmdsl.api.cost_only import CostOnly, CostOnlyPlanner
from asmdsl.api.question import Spec, choose, product_of
from asmdsl.control import Control, Progress, ProgressCallback
from asmdsl.diagnostics import UsageError
from asmdsl.model.arrays import Goal, Model, Objective
from asmdsl.model.compiler import compile_model, overlong_steps
from asmdsl.model.outcome import Status
from asmdsl.model.plan import Plan
from asmdsl.product import Product
from asmdsl.quantities import Number, decimal_text, seconds

MAX_CYCLES = 1000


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

    @property
    def saves_station(self) -> bool:
        """Whether the plan has fewer stations than the cost-only planner's best."""
        if self.plan is None or self.cost_only is None:
            return False
        return self.plan.station_count < self.cost_only.station_count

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


def sweep(
    spec: Spec,
    cycles: Iterable[Number],
    *,
    objective: Objective | str = Objective.STATIONS,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    on_progress: ProgressCallback | None = None,
) -> Sweep:
    """Plan the line at each of `cycles`. The time limit is for the whole sweep."""
    control = Control.create(time_limit, seed, workers, on_progress)
    written = _distinct(cycles)
    wanted, product = sorted(written), product_of(spec)
    model = compile_model(
        product, cycle=written[wanted[0]], goal=Goal(choose(Objective, objective))
    )
    rows: list[SweepRow] = []
    with control.catching_interrupts():
        planner = CostOnlyPlanner(product, control.share(1 / (len(wanted) + 1)))
        orders = [planner.plan.order] if planner.plan else []
        for index, cycle in enumerate(wanted):
            control.report(Progress(f"cycle {decimal_text(cycle)} s", index / len(wanted)))
            share = control.share(1 / (len(wanted) - index))
            # A sequence that is good at one cycle time needs no more stations at a longer one.
            previous = [row.plan.order for row in rows[-1:] if row.plan]
            rows.append(_row(model.at_cycle(cycle), share, planner, [*orders, *previous]))
    return Sweep(
        rows=tuple(rows),
        least_cost=planner.plan.energy.cost if planner.plan else None,
        least_cost_proven=planner.is_proven,
        least_cost_sequences=planner.sequence_count,
        product=product,
        interrupted=control.interrupted,
        seconds=control.elapsed,
    )


def _distinct(cycles: Iterable[Number]) -> dict[Fraction, Number]:
    """Each cycle time, and how it was written."""
    found: dict[Fraction, Number] = {}
    for cycle in cycles.split(",") if isinstance(cycles, str) else cycles:
        found.setdefault(seconds(cycle), cycle)
        if len(found) > MAX_CYCLES:
            raise UsageError(f"a sweep takes at most {MAX_CYCLES} cycle times")
    if not found:
        raise UsageError("a sweep needs at least one cycle time")
    return found


def _row(
    model: Model, control: Control, planner: CostOnlyPlanner, orders: list[Sequence[int]]
) -> SweepRow:
    cycle = float(model.cycle)
    if overlong := next(overlong_steps(model), None):
        return SweepRow(cycle, Status.INFEASIBLE, note=overlong.message)
    if planner.is_infeasible:
        return SweepRow(cycle, Status.INFEASIBLE, note="no sequence keeps to the rules")
    if control.expired:
        return SweepRow(cycle, Status.UNDECIDED, note="the sweep was stopped before this row")
    cost_only = planner.at(model, control.share(0.25))
    return replace(_row_of(cycle, best_known(model, control, orders)), cost_only=cost_only)


def _row_of(cycle: float, best: BestKnown) -> SweepRow:
    if best.is_infeasible:
        return SweepRow(cycle, Status.INFEASIBLE, note="no plan keeps to the rules")
    if best.plan is None:
        note = "no plan was found within the limit"
        return SweepRow(cycle, Status.UNDECIDED, lower_bound=best.lower_bound, note=note)
    counts_stations = best.plan.model.goal.objective == Objective.STATIONS
    is_optimal = best.stations_proven if counts_stations else best.rank_proven
    return SweepRow(
        cycle=cycle,
        status=Status.OPTIMAL if is_optimal else Status.FEASIBLE,
        plan=best.plan,
        lower_bound=best.lower_bound,
        stations_proven=best.stations_proven,
        energy_proven=best.energy_proven,
    )
