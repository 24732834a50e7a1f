"""The best plan at each cycle time, beside a planner that ignores the line."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from asmdsl import engine
from asmdsl.control import Control, Progress
from asmdsl.diagnostics import UsageError
from asmdsl.engine.question import Question
from asmdsl.model.arrays import Goal, Model
from asmdsl.model.compiler import compile_model
from asmdsl.model.figures import headcount, ranked
from asmdsl.model.overloads import overlong_steps
from asmdsl.model.plan import Plan
from asmdsl.planning.cost_only import CostOnlyPlanner
from asmdsl.planning.solving import best_plan, status_of
from asmdsl.product import Product
from asmdsl.quantities import Number, decimal_text, seconds
from asmdsl.results.solution import Status
from asmdsl.results.sweep import Sweep, SweepRow

MAX_CYCLES = 1000
_PARTS_OF_A_ROW = 4  # of its time, of which the cost-only planner may take one


def sweep_of(product: Product, cycles: Iterable[Number], goal: Goal, control: Control) -> Sweep:
    written = _distinct(cycles)
    wanted = sorted(written)
    model = compile_model(product, cycle=written[wanted[0]], goal=goal)
    rows: list[SweepRow] = []
    with control.catching_interrupts():
        planner = CostOnlyPlanner(product, control.one_of(len(wanted) + 1))
        for index, cycle in enumerate(wanted):
            control.report(Progress(f"cycle {decimal_text(cycle)} s", index / len(wanted)))
            # A sequence that is good at one cycle time needs no more stations at a longer one.
            known = [planner.plan, *(row.plan for row in rows[-1:])]
            rows.append(
                _row(model.at_cycle(cycle), control.one_of(len(wanted) - index), planner, known)
            )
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
    model: Model, control: Control, planner: CostOnlyPlanner, known: list[Plan | None]
) -> SweepRow:
    cycle = float(model.cycle)
    if overlong := next(overlong_steps(model), None):
        return SweepRow(cycle, Status.INFEASIBLE, note=overlong.message)
    if planner.is_infeasible:
        return SweepRow(cycle, Status.INFEASIBLE, note="no sequence keeps to the rules")
    if control.expired:
        return SweepRow(cycle, Status.UNDECIDED, note="the sweep was stopped before this row")
    board = engine.new_board(model, control)
    cost_only = planner.at(board.model, control.one_of(_PARTS_OF_A_ROW))
    number = {name: step for step, name in enumerate(board.model.names)}
    for plan in filter(None, known):
        board.offer([number[name] for name in plan.sequence])
    engine.answer(board, Question.for_reference(model))
    if board.is_infeasible:
        return SweepRow(
            cycle, Status.INFEASIBLE, cost_only=cost_only, note="no plan keeps to the rules"
        )
    return SweepRow(
        cycle=cycle,
        status=status_of(board),
        plan=best_plan(board, model),
        lower_bound=board.least("stations"),
        stations_proven=board.is_proven("stations"),
        energy_proven=board.is_proven(ranked(model)[-1]),
        operator_bound=board.least(headcount(model)),
        operators_proven=board.is_proven(headcount(model)),
        cost_only=cost_only,
        note=None if board.best else "no plan was found within the limit",
    )
