"""The best plan, and how far it is proven."""

from __future__ import annotations

from functools import partial
from threading import Event
from typing import Unpack

import asmdsl.engine as engine
from asmdsl.api.arguments import Spec, choose, request
from asmdsl.control import Control, ProgressCallback
from asmdsl.engine.question import Method, Prover, Question, every_figure
from asmdsl.formats.plan_names import Line
from asmdsl.language.overrides import LineOptions
from asmdsl.model.arrays import Objective
from asmdsl.planning.certifying import certify_model
from asmdsl.planning.nesting import on_every_level
from asmdsl.planning.solving import solve_model
from asmdsl.quantities import Number
from asmdsl.results.certificate import Certificate
from asmdsl.results.solution import Solution
from asmdsl.solvers import Board


def solve(
    spec: Spec,
    *,
    cycle: Number | None = None,
    stations: int | None = None,
    objective: Objective | str = Objective.STATIONS,
    method: Method | str = Method.AUTO,
    smooth: bool = False,
    from_plan: Line | None = None,
    max_moves: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    on_progress: ProgressCallback | None = None,
    operators: int | None = None,
    cancel: Event | None = None,
    **line: Unpack[LineOptions],
) -> Solution:
    """Search for the best plan. Ctrl-C, or setting `cancel`, returns the best one so far.

    Without `time_limit`, effort follows the product's size and the plan depends on `seed` alone.
    """
    control = Control.create(time_limit, seed, workers, on_progress, cancel)
    method = choose(Method, method)
    model, top, goals = request(
        spec,
        cycle=cycle,
        stations=stations,
        objective=objective,
        smooth=smooth,
        from_plan=from_plan,
        max_moves=max_moves,
        operators=operators,
        **line,
    )

    def work(board: Board) -> None:
        engine.answer(board, Question.for_best_plan(board.model, method))

    return on_every_level(top, model, goals, control, partial(solve_model, method=method), work)


def certify(
    spec: Spec,
    *,
    cycle: Number | None = None,
    stations: int | None = None,
    objective: Objective | str = Objective.STATIONS,
    method: Method | str = Method.AUTO,
    smooth: bool = False,
    from_plan: Line | None = None,
    max_moves: int | None = None,
    prover: Prover | str = Prover.AUTO,
    start: Line | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    on_progress: ProgressCallback | None = None,
    operators: int | None = None,
    cancel: Event | None = None,
    **line: Unpack[LineOptions],
) -> Certificate:
    """Run the annealer, or take the feasible plan `start` in its place, and then the provers.

    The time limit covers them all. When it runs out, and on Ctrl-C, the certificate holds what is
    known by then. Provers that disagree raise `InternalError`.
    """
    control = Control.create(time_limit, seed, workers, on_progress, cancel)
    prover, method = choose(Prover, prover), choose(Method, method)
    model, top, goals = request(
        spec,
        cycle=cycle,
        stations=stations,
        objective=objective,
        smooth=smooth,
        from_plan=from_plan,
        max_moves=max_moves,
        operators=operators,
        **line,
    )

    def work(board: Board) -> None:
        engine.answer(board, Question(every_figure(board.model), method, prover, True))

    ask = partial(certify_model, prover=prover, start=start, method=method)
    return on_every_level(top, model, goals, control, ask, work)
