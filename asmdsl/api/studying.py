"""How the paper's annealer fares at each initial temperature."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import Any

from asmdsl.api.best_known import best_known
from asmdsl.api.question import Spec, prepare, product_of
from asmdsl.control import Control, ProgressCallback
from asmdsl.diagnostics import UsageError
from asmdsl.model.arrays import Model, Objective
from asmdsl.model.compiler import spec_cycle
from asmdsl.model.evaluator import score
from asmdsl.model.outcome import Status
from asmdsl.product import Product
from asmdsl.quantities import Number, exact
from asmdsl.search.paper import Run, anneal, best_visited, require_paper_model

MAX_RUNS = 100_000


@dataclass(frozen=True)
class StudyRow:
    """The runs at one initial temperature. Shares are of 1, and None if no run was made.

    `unfinished` runs were cut short by a limit, and count where they then stood.
    """

    temperature: float
    runs: int
    optimum_share: float | None
    feasible_share: float | None
    mean_steps: float | None
    unfinished: int


@dataclass(frozen=True)
class Study:
    """`optimum` is the least energy of a feasible sequence; unless proven, the least known."""

    rows: tuple[StudyRow, ...]
    cycle: float
    status: Status
    optimum: float | None
    product: Product = field(repr=False, compare=False)
    interrupted: bool
    seconds: float = field(compare=False)

    @property
    def optimum_proven(self) -> bool:
        return self.status == Status.OPTIMAL

    def to_dict(self) -> dict[str, Any]:
        """The result as `asmdsl study --json` prints it."""
        return {
            "cycle": self.cycle,
            "status": self.status.value,
            "optimum": self.optimum,
            "optimum_proven": self.optimum_proven,
            "rows": [asdict(row) for row in self.rows],
            "interrupted": self.interrupted,
        }


def study(
    spec: Spec,
    temperatures: Iterable[Number],
    *,
    runs: int = 100,
    cycle: Number | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    on_progress: ProgressCallback | None = None,
) -> Study:
    """Run the paper's annealer `runs` times at each temperature, and see where the runs end.

    The time limit is for the whole study. A limit on the number of stations is not applied.
    """
    control = Control.create(time_limit, seed, workers, on_progress)
    wanted = _positive(temperatures)
    if not isinstance(runs, int) or not 1 <= runs <= MAX_RUNS:
        raise UsageError(f"the number of runs must be 1 to {MAX_RUNS}, not {runs}")
    product = product_of(spec)
    cycle = spec_cycle(product) if cycle is None else cycle
    model = prepare(product, cycle=cycle, objective=Objective.ENERGY)
    require_paper_model(model)
    with control.catching_interrupts():
        best = best_known(model, control.share(1 / (len(wanted) + 1)))
        batches = [
            anneal(model, control.share(1 / (len(wanted) - index)), runs, temperature)
            for index, temperature in enumerate(wanted)
        ]
    plans = [best.plan, *(best_visited(model, batch) for batch in batches)]
    optimum = min((plan.energy.exact_total for plan in plans if plan), default=None)
    if optimum is None:
        status = Status.INFEASIBLE if best.is_infeasible else Status.UNDECIDED
    else:
        status = Status.OPTIMAL if best.rank_proven else Status.FEASIBLE
    return Study(
        rows=tuple(_row(model, *pair, optimum) for pair in zip(wanted, batches, strict=True)),
        cycle=float(model.cycle),
        status=status,
        optimum=None if optimum is None else float(optimum),
        product=product,
        interrupted=control.interrupted,
        seconds=control.elapsed,
    )


def _positive(temperatures: Iterable[Number]) -> list[float]:
    given = temperatures.split(",") if isinstance(temperatures, str) else temperatures
    values = [float(exact(temperature)) for temperature in given]
    if not values:
        raise UsageError("a study needs at least one temperature")
    if min(values) <= 0:
        raise UsageError(f"a temperature must be more than 0, not {min(values):g}")
    return sorted(set(values))


def _row(model: Model, temperature: float, runs: list[Run], optimum: Fraction | None) -> StudyRow:
    if not runs:
        return StudyRow(temperature, 0, None, None, None, 0)
    ends = [run.last for run in runs if run.ends_feasible]
    optimal = {end for end in set(ends) if score(model, end).energy.exact_total == optimum}
    return StudyRow(
        temperature=temperature,
        runs=len(runs),
        optimum_share=sum(end in optimal for end in ends) / len(runs),
        feasible_share=len(ends) / len(runs),
        mean_steps=sum(run.steps for run in runs) / len(runs),
        unfinished=sum(not run.has_settled for run in runs),
    )
