"""The planner that the paper compares itself with: least cost first, the line afterwards."""

from __future__ import annotations

from dataclasses import replace

from asmdsl import engine
from asmdsl.control import Control
from asmdsl.engine.question import Question
from asmdsl.model.arrays import Goal, Model, Objective
from asmdsl.model.compiler import compile_model
from asmdsl.model.evaluator import score
from asmdsl.product import Product
from asmdsl.results.sweep import CostOnly
from asmdsl.solvers.subassemblies.least_cost import least_cost_sequences

# Under station rules the evaluator cuts each sequence by itself.
_MAX_STEPS_SCORED = 20_000


class CostOnlyPlanner:
    """Finds the least-cost sequences once, then cuts them at any cycle time."""

    def __init__(self, product: Product, control: Control) -> None:
        board = engine.new_board(_without_line(product), control.one_of(2))
        engine.answer(board, Question.for_reference(board.model))
        self.plan, self.is_infeasible = board.best, board.is_infeasible
        self.is_proven = board.is_proven("cost") or self.is_infeasible
        self._all = None
        if self.plan and self.is_proven:
            self._all = least_cost_sequences(self.plan, control)

    @property
    def sequence_count(self) -> int | None:
        return self._all.count if self._all else None

    def at(self, model: Model, control: Control) -> CostOnly | None:
        """For a board's model. None if no sequence is known that keeps to the station rules."""
        if self.plan is None:
            return None
        sequences, orders = self._all, [self.plan.order]
        if sequences and not model.has_station_rules:
            if tally := sequences.tally(model, control):
                idle = model.product.weights.idle * tally.least_extra * model.tick / model.cycle
                energy = float(self.plan.energy.exact_cost + idle)
                return CostOnly(tally.stations, tally.reaching / sequences.count, energy)
        elif sequences and sequences.count * model.size <= _MAX_STEPS_SCORED:
            orders = list(sequences.orders())
        plans = [plan for order in orders if (plan := score(model, order)).feasible]
        if not plans:
            return None
        counts = [plan.station_count for plan in plans]
        is_complete = len(orders) == self.sequence_count
        share = counts.count(min(counts)) / len(orders) if is_complete else None
        return CostOnly(min(counts), share, min(plan.energy.total for plan in plans))


def _without_line(product: Product) -> Model:
    """The product with no station rule, at a cycle time that holds all of it."""
    steps = tuple(replace(step, station=None) for step in product.steps)
    cycle = sum(step.time for step in steps) or 1
    product = replace(product, steps=steps, zones=())
    return compile_model(product, cycle=cycle, goal=Goal(Objective.COST))
