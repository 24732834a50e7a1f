"""How the paper's annealer fares at each initial temperature."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from asmdsl import engine
from asmdsl.control import Control
from asmdsl.diagnostics import UsageError
from asmdsl.engine.question import Question
from asmdsl.model.arrays import Model
from asmdsl.model.evaluator import score
from asmdsl.planning.solving import status_of
from asmdsl.quantities import Number, exact
from asmdsl.results.study import Study, StudyRow
from asmdsl.solvers.paper.runs import Run, anneal, offer_run, require_paper_model

MAX_RUNS = 100_000


def study_of(model: Model, temperatures: Iterable[Number], runs: int, control: Control) -> Study:
    wanted = _positive(temperatures)
    if not isinstance(runs, int) or not 1 <= runs <= MAX_RUNS:
        raise UsageError(f"the number of runs must be 1 to {MAX_RUNS}, not {runs}")
    require_paper_model(model)
    with control.catching_interrupts():
        board = engine.new_board(model, control.one_of(len(wanted) + 1))
        engine.answer(board, Question.for_reference(model))
        batches = [
            list(anneal(board.model, control.one_of(len(wanted) - index), runs, temperature))
            for index, temperature in enumerate(wanted)
        ]
    for run in {run.best: run for batch in batches for run in batch}.values():
        offer_run(board, run)
    optimum = board.best.figures.energy if board.best else None
    return Study(
        rows=tuple(_row(board.model, *pair, optimum) for pair in zip(wanted, batches, strict=True)),
        cycle=float(model.cycle),
        status=status_of(board),
        optimum=None if optimum is None else float(optimum),
        product=model.product,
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
