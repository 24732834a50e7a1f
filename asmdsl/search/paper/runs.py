"""Many runs of the paper's annealer, spread over threads."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from asmdsl.control import Control, Progress
from asmdsl.diagnostics import InternalError, UsageError
from asmdsl.model.arrays import Model
from asmdsl.model.evaluator import score
from asmdsl.model.outcome import Improvement, Outcome
from asmdsl.model.plan import Plan

if TYPE_CHECKING:
    from asmdsl.search.paper.chain import Chain

INITIAL_TEMPERATURE = 0.2
RUNS = 20
# A run that is too hot or too large never settles. Work counts the steps and rules evaluated.
_MAX_WORK = 100_000_000
_CHUNK_WORK = 200_000


@dataclass(frozen=True)
class Run:
    """Where a run ended, and the best feasible sequence that it visited."""

    last: tuple[int, ...]
    ends_feasible: bool
    steps: int
    has_settled: bool
    best: tuple[int, ...] | None
    best_rank: tuple[int, float]
    seconds: float  # at its end, on the control's clock


def require_paper_model(model: Model) -> None:
    """Refuse the questions for which the paper's energy has no term."""
    if model.cycle_is_free:
        raise UsageError("the paper's annealer needs a cycle time: pass --cycle")
    if model.goal.chooses_cuts:
        raise UsageError("the paper's annealer fills stations in order, so no --smooth or --from")
    if model.has_station_rules:
        raise UsageError("the paper's annealer knows no `together`, `apart` or `station` rules")


def search_paper(model: Model, control: Control) -> Outcome:
    """The best feasible plan that 20 runs visit."""
    require_paper_model(model)
    plan, history = None, []
    runs = anneal(model, control, RUNS, INITIAL_TEMPERATURE)
    for count, run in enumerate(runs, 1):
        if run.best is not None and run is _best_run(runs[:count]):
            plan = _checked(model, run.best)
            seconds = max(earlier.seconds for earlier in runs[:count])
            figures = plan.station_count, plan.energy.total, plan.cycle, plan.stable
            history.append(Improvement(seconds, *figures))
    return Outcome(plan, model.ideal_stations, history=tuple(history))


def best_visited(model: Model, runs: Sequence[Run]) -> Plan | None:
    run = _best_run(runs)
    return _checked(model, run.best) if run and run.best else None


def anneal(model: Model, control: Control, runs: int, temperature: float) -> list[Run]:
    """The runs that began in time. Each draws from its own stream, whichever thread takes it."""
    from asmdsl.jit import SLOWDOWN, loading
    from asmdsl.search.paper.chain import Chain
    from asmdsl.search.paper.energy import tables_of

    tables = tables_of(model)
    rules = (tables.after, tables.members, tables.contacts, tables.sets)
    step_work = model.size + sum(map(len, rules))
    chunk = max(1, min(_CHUNK_WORK // SLOWDOWN // step_work, 2048))
    max_steps = _MAX_WORK // SLOWDOWN // step_work if control.deadline is None else np.inf
    abandoned = threading.Event()

    def start(number: int) -> Chain:
        return Chain(tables, temperature, np.random.default_rng([control.seed, number]))

    def run(number: int) -> Run | None:
        if control.expired or abandoned.is_set():
            return None
        chain = start(number)
        while not (chain.has_settled or chain.steps >= max_steps):
            if control.expired or abandoned.is_set():
                break
            chain.advance(chunk)
        return Run(
            last=chain.order,
            ends_feasible=chain.is_feasible,
            steps=chain.steps,
            has_settled=chain.has_settled,
            best=chain.best,
            best_rank=chain.best_rank,
            seconds=control.elapsed,
        )

    with loading(control):
        start(0)
    made: list[Run] = []
    with ThreadPoolExecutor(min(control.workers, runs)) as pool:
        try:
            for result in filter(None, pool.map(run, range(runs))):
                made.append(result)
                control.report(Progress(f"annealing from {temperature:g}", len(made) / runs))
        finally:
            abandoned.set()
    return made


def _best_run(runs: Sequence[Run]) -> Run | None:
    return min(runs, key=lambda run: run.best_rank, default=None)


def _checked(model: Model, order: Sequence[int]) -> Plan:
    plan = score(model, order)
    if not plan.feasible:
        raise InternalError("the paper's annealer took an infeasible sequence for a feasible one")
    return plan
