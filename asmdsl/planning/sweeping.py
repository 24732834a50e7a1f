"""The best plan at each cycle time, beside a planner that ignores the line."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from asmdsl import engine
from asmdsl.checking.soundness import best_plan
from asmdsl.checking.subassemblies import main_share, plan_below
from asmdsl.control import Control, Progress
from asmdsl.diagnostics import UsageError
from asmdsl.engine.question import Question
from asmdsl.levels import Level, levels_of
from asmdsl.model.arrays import Goal, Model
from asmdsl.model.compiler import compile_model
from asmdsl.model.figures import headcount, ranked
from asmdsl.model.overloads import overlong_steps
from asmdsl.model.plan import Plan
from asmdsl.planning.cost_only import CostOnlyPlanner
from asmdsl.planning.nesting import joined_status
from asmdsl.planning.solving import status_of
from asmdsl.product import Product
from asmdsl.quantities import Number, decimal_text, seconds
from asmdsl.results.solution import Status
from asmdsl.results.sweep import Sweep, SweepRow
from asmdsl.solvers import Board

MAX_CYCLES = 1000
_PARTS_OF_A_ROW = 4  # of its time, of which the cost-only planner may take one


def sweep_of(product: Product, cycles: Iterable[Number], goal: Goal, control: Control) -> Sweep:
    written, top = _distinct(cycles), levels_of(product)
    wanted = sorted(written)
    model = compile_model(top.product, cycle=written[wanted[0]], goal=goal)
    rows: list[SweepRow] = []
    with control.catching_interrupts():
        planner = CostOnlyPlanner(top.product, control.one_of(len(wanted) + 1))
        for index, cycle in enumerate(wanted):
            control.report(Progress(f"cycle {decimal_text(cycle)} s", index / len(wanted)))
            # A sequence that is good at one cycle time needs no more stations at a longer one.
            known = [planner.plan, *(row.plan for row in rows[-1:])]
            share = control.one_of(len(wanted) - index)
            row = _row(model.at_cycle(cycle), main_share(top, share), planner, known)
            rows.append(_with_subassemblies(row, top, goal, share) if top.below else row)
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


def _with_subassemblies(row: SweepRow, top: Level, goal: Goal, control: Control) -> SweepRow:
    def work(board: Board) -> None:
        engine.answer(board, Question.for_reference(board.model))

    if row.plan is None:
        return row
    goals = {level.name: goal for level in top.walk()}
    below = plan_below(top, row.plan.model.cycle, goals, control, work)
    plan = below.joined(top, row.plan)
    status = joined_status(row.status, plan, below, goal.objective)
    if plan is None:
        name, failed = next(pair for pair in below.outcomes.items() if not pair[1].plan)
        note = failed.overlong[0].message if failed.overlong else f"no plan for `{name}`"
        return SweepRow(row.cycle, status, note=note)
    return replace(
        row,
        status=status,
        plan=plan,
        stations_proven=row.stations_proven and below.is_proven("stations"),
        operators_proven=row.operators_proven and below.is_proven("operators"),
        energy_proven=row.energy_proven and below.is_proven("energy"),
    )
