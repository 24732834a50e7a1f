"""The planner that the paper compares itself with: least cost first, the line afterwards."""

from __future__ import annotations

from asmdsl import engine
from asmdsl.control import Control
from asmdsl.engine.question import Question
from asmdsl.levels import without_line
from asmdsl.model.arrays import Goal, Model, Objective
from asmdsl.model.compiler import compile_unhurried
from asmdsl.model.evaluator import score
from asmdsl.product import Product
from asmdsl.results.sweep import CostOnly
from asmdsl.solvers.subassemblies.least_cost import least_cost_sequences

# Under station rules, and on a real line, the evaluator cuts each sequence by itself.
_MAX_STEPS_SCORED = 20_000


class CostOnlyPlanner:
    """Finds the least-cost sequences once, then cuts them at any cycle time."""

    def __init__(self, product: Product, control: Control) -> None:
        model = compile_unhurried(without_line(product), Goal(Objective.COST))
        board = engine.new_board(model, control.one_of(2))
        engine.answer(board, Question.for_reference(board.model))
        self.plan, self.is_infeasible = board.best, board.is_infeasible
        self.is_proven = board.is_proven("cost") or self.is_infeasible
        self._all = None
        if self.plan and self.is_proven and not board.model.mix:
            self._all = least_cost_sequences(self.plan, control)

    @property
    def sequence_count(self) -> int | None:
        return self._all.count if self._all else None

    def at(self, model: Model, control: Control) -> CostOnly | None:
        """For a board's model. None if no sequence is known that keeps to the station rules."""
        if self.plan is None:
            return None
        sequences, orders = self._all, [self.plan.order]
        if sequences and model.is_textbook and not model.has_station_rules:
            if tally := sequences.tally(model, control):
                idle = model.product.weights.idle * tally.least_extra * model.tick / model.cycle
                energy = float(self.plan.energy.exact_cost + idle)
                share = tally.reaching / sequences.count
                return CostOnly(tally.stations, share, energy, tally.stations)
        elif sequences and sequences.count * model.size <= _MAX_STEPS_SCORED:
            orders = list(sequences.orders())
        plans = [plan for order in orders if (plan := score(model, order)).feasible]
        if not plans:
            return None
        counts = [plan.operator_count for plan in plans]
        best = min(plans, key=lambda plan: (plan.operator_count, plan.station_count))
        is_complete = len(orders) == self.sequence_count
        reaching = counts.count(min(counts)) / len(orders) if is_complete else None
        least_energy = min(plan.energy.total for plan in plans)
        return CostOnly(best.station_count, reaching, least_energy, best.operator_count)
