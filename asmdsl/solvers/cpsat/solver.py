"""The best plan, proven one figure of its rank at a time.

A figure is settled in one way only: by the proof that no plan is one better in it and as good in
the earlier ones. The solver's own word that an objective is optimal is never relied on.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from asmdsl.control import Progress
from asmdsl.diagnostics import InternalError
from asmdsl.model.arrays import Objective
from asmdsl.model.canonical import carried_over
from asmdsl.model.figures import ANY_PLAN, STABLE, TERMS, Figure, Limits, Value, ranked
from asmdsl.model.workplace import least_where
from asmdsl.solvers import Board, Budget
from asmdsl.solvers.cpsat.bounds import LineBounds, Precedence
from asmdsl.solvers.cpsat.deciding import Answer, Decider
from asmdsl.solvers.cpsat.scope import MAX_STEPS_FOR_INSTABILITY, scopes

NAME = "cp-sat"
_COUNTS = ("cycle", "operators", "stations")  # which a model bounds, and does not minimise
_OBJECTIVE_SHARE = 0.7  # under `energy` and `cost`; the rest is for the stations
_LEAP_SHARE = 0.3  # for a question that is not the one that would settle the figure


@dataclass(frozen=True)
class CpSat:
    """It skips what others have proven, unless it `is_alone`. It never uses their bounds."""

    is_alone: bool = False
    name = NAME

    def suits(self, board: Board) -> bool:
        return True

    def run(self, board: Board, budget: Budget) -> None:
        prover = _Prover(replace(board, trusted=NAME) if self.is_alone else board)
        if board.within is not None:
            prover.ask(board.within, budget)
        elif board.best or prover.ask(ANY_PLAN, budget).plan:
            prover.settle_all(budget)


class _Prover:
    def __init__(self, board: Board) -> None:
        self._board, self._own = board, replace(board, trusted=NAME)
        self._model, self._graph = board.model, Precedence(board.model)

    def ask(self, limits: Limits, budget: Budget, improves: bool = False) -> Answer:
        board = self._board
        is_known = board.best_within(STABLE if limits.stable else ANY_PLAN) is not None
        hint = board.best if limits == STABLE or board.within is not None else None
        decider = Decider(self._graph, hint, is_known, not board.rules_out(STABLE), improves)
        answer = decider.decide(limits, budget)
        if answer.plan and not board.keep(carried_over(answer.plan, self._model)).feasible:
            raise InternalError("the evaluator disagrees with `cp-sat` about its plan")
        if answer.is_impossible:
            board.refute(limits, NAME)
        return answer

    def settle_all(self, budget: Budget) -> None:
        wanted, objective = self._board.wanted, self._model.goal.objective
        if wanted not in ((), ("unstable",)) and not budget.is_spent:
            self._derive_bounds(budget)
        for figure in wanted:
            budget.control.report(Progress(f"CP-SAT: {TERMS.get(figure, figure)}"))
            if objective != Objective.STATIONS and figure in ranked(self._model):
                self._settle(figure, objective, budget.share(_OBJECTIVE_SHARE))
            elif not self._settle(figure, Objective.STATIONS, budget):
                return
            budget.report()

    def _derive_bounds(self, budget: Budget) -> None:
        model, best = self._model, self._board.start
        if not model.cycle_is_free:
            stations = LineBounds(self._graph, model.capacity).stations
            self._board.refute(Limits(stations=stations - 1), NAME)
            return

        def may_fit(grains: int) -> bool:
            return budget.control.expired or bool(scopes(self._graph, Limits(cycle=grains), True))

        ticks = max(
            Fraction(int(model.times.max()), model.most_copies),
            Fraction(model.total, model.most_staff),
        )
        low = max(1, math.ceil(ticks * model.tick / model.grain))
        low = least_where(may_fit, low, best.figures.cycle)
        self._board.refute(Limits(cycle=low - 1), NAME)

    def _settle(self, figure: Figure, objective: Objective, budget: Budget) -> bool:
        """Ask for one less than the best plan has, and after each success for half the gap."""
        board, is_halving = self._board, False
        while plan := board.best_within(ANY_PLAN, objective):
            last = limits = board.to_beat(plan, figure)
            if figure == "roughness" and self._model.most_operators == 1:
                self._refute_even_loads(board.held(plan, figure), plan.station_count)
            if board.proofs_of(limits) or limits.unstable == -1:
                return True
            if figure in ("energy", "cost") and self._is_beyond_reach(plan.figures.of(figure)):
                return False
            if figure not in ("unstable", "cycle") and self._graph.model.cycle_is_free:
                self._graph = Precedence(plan.model)  # which has the proven cycle time
            if is_halving:
                low = self._own.bound(figure, board.held(plan, figure))
                limits = limits.at_most(figure, (low + plan.figures.of(figure) - 1) // 2)
            improves = figure not in ("unstable", *_COUNTS)
            answer = self.ask(limits, budget.share(1 if limits == last else _LEAP_SHARE), improves)
            if not any(answer) and limits == last:
                return False
            # Between two cycle times of a real line lie many grains at which nothing changes.
            if not (answer.is_impossible and self._model.is_textbook):
                is_halving = answer.plan is not None and figure in _COUNTS
        return False

    def _refute_even_loads(self, held: Limits, stations: int) -> None:
        load, fuller = divmod(self._model.total, stations)
        evenest = (stations - fuller) * load**2 + fuller * (load + 1) ** 2
        self._board.refute(held.at_most("roughness", evenest - 1), NAME)

    def _is_beyond_reach(self, energy: Value) -> bool:
        is_large = self._model.has_liaisons and self._model.size > MAX_STEPS_FOR_INSTABILITY
        return is_large and energy > 0 and not self._board.rules_out(STABLE)
