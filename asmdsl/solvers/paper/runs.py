"""Many runs of the paper's annealer, spread over threads."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from asmdsl.control import Control, Progress
from asmdsl.diagnostics import InternalError, UsageError
from asmdsl.model.arrays import Model
from asmdsl.solvers import Board, Budget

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


def require_paper_model(model: Model) -> None:
    """Refuse the questions for which the paper's energy has no term."""
    if not model.is_textbook:
        raise UsageError(
            "the paper's annealer knows no `model`, `limit`, `confidence`, `parallel`, "
            "`sides`, `tools`, `toolchange` or `setup`"
        )
    if model.cycle_is_free:
        raise UsageError("the paper's annealer needs a cycle time: pass --cycle")
    if model.goal.chooses_cuts:
        raise UsageError("the paper's annealer fills stations in order, so no --smooth or --from")
    if model.has_station_rules:
        raise UsageError("the paper's annealer knows no `together`, `apart` or `station` rules")


class PaperAnnealing:
    """Offers the best feasible sequence that each of 20 runs visits."""

    name = "paper"

    def suits(self, board: Board) -> bool:
        require_paper_model(board.model)
        return True

    def run(self, board: Board, budget: Budget) -> None:
        for run in anneal(board.model, budget.control, RUNS, INITIAL_TEMPERATURE):
            offer_run(board, run)


def offer_run(board: Board, run: Run) -> None:
    if run.best is not None and not board.offer(run.best).feasible:
        raise InternalError("the paper's annealer took an infeasible sequence for a feasible one")


def anneal(model: Model, control: Control, runs: int, temperature: float) -> Iterator[Run]:
    """The runs that began in time. Each draws from its own stream, whichever thread takes it."""
    with control.clock.loading():
        from asmdsl.jit import SLOWDOWN, loading
        from asmdsl.solvers.paper.chain import Chain
        from asmdsl.solvers.paper.energy import tables_of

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
        return Run(chain.order, chain.is_feasible, chain.steps, chain.has_settled, chain.best)

    with loading(control):
        start(0)
    with ThreadPoolExecutor(min(control.workers, runs)) as pool:
        try:
            for made, result in enumerate(filter(None, pool.map(run, range(runs))), 1):
                yield result
                control.report(Progress(f"annealing from {temperature:g}", made / runs))
        finally:
            abandoned.set()
