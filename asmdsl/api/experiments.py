"""Questions about many sequences, cycle times or runs."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Unpack

from asmdsl.api.arguments import Spec, choose, prepare, product_of
from asmdsl.control import Control, ProgressCallback
from asmdsl.diagnostics import UsageError
from asmdsl.language.overrides import LineOptions
from asmdsl.levels import levels_of
from asmdsl.model.arrays import Goal, Objective
from asmdsl.model.compiler import compile_model, spec_cycle
from asmdsl.planning.studying import study_of
from asmdsl.planning.sweeping import sweep_of
from asmdsl.quantities import Number
from asmdsl.results.count import Count
from asmdsl.results.study import Study
from asmdsl.results.sweep import Sweep
from asmdsl.solvers.subassemblies.counting import count_sequences


def count(
    spec: Spec, *, time_limit: float | None = None, on_progress: ProgressCallback | None = None
) -> Count:
    """Count the sequences that keep to the rules of order, direction and contact.

    The line plays no part: no cycle time is needed, and station rules are not applied. The
    counts of the subassemblies multiply.
    """
    control = Control.create(time_limit, on_progress=on_progress)
    product = product_of(spec)
    with control.catching_interrupts():
        levels = levels_of(product).walk()
        counts = [count_sequences(compile_model(e.product, stations=1), control) for e in levels]
    known = [each for each in counts if each is not None]
    sequences = math.prod(known) if len(known) == len(counts) or 0 in known else None
    return Count(sequences, product, control.interrupted, control.elapsed)


def sweep(
    spec: Spec,
    cycles: Iterable[Number],
    *,
    objective: Objective | str = Objective.STATIONS,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    on_progress: ProgressCallback | None = None,
    **line: Unpack[LineOptions],
) -> Sweep:
    """Plan the line at each of `cycles`. The time limit is for the whole sweep."""
    control = Control.create(time_limit, seed, workers, on_progress)
    return sweep_of(product_of(spec, **line), cycles, Goal(choose(Objective, objective)), control)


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
    product = product_of(spec)
    if product.has_subassemblies:
        raise UsageError("`study` takes no subassemblies (`in`): it follows one sequence's energy")
    cycle = spec_cycle(product) if cycle is None else cycle
    model = prepare(product, cycle=cycle, objective=Objective.ENERGY)
    return study_of(model, temperatures, runs, control)
