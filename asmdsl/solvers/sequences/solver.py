"""Rounds of the sequence annealer, each job aimed at one way to beat the best plan.

Of a real line it sees only the mean times. There it orders the steps within their stations, or
leaves a sketch for the search that knows what fits.
"""

from __future__ import annotations

from functools import partial
from itertools import count

import numpy as np

from asmdsl.model.arrays import Objective
from asmdsl.model.plan import Plan
from asmdsl.solvers import Board, Budget
from asmdsl.solvers.sequences.aims import SMALL, Aim, Layout
from asmdsl.solvers.standing_line import standing_line

_ROUNDS_IF_VARIED = 8
_LONG = 2000  # steps, which need all the time for one cooling
_FROM_THE_OLD_LINE = 0.3  # the share of jobs that start there, when rebalancing


class Annealing:
    """Looks for a first plan, a first stable one and, if it `squeezes`, a shorter line."""

    name = "annealer"

    def __init__(self, squeezes: bool = False) -> None:
        self._squeezes, self._turns = squeezes, count()

    def suits(self, board: Board) -> bool:
        return board.is_open("unstable") or (self._squeezes and board.is_line_open)

    def run(self, board: Board, budget: Budget) -> None:
        self._round(board, budget, _rescues(board) + (_squeezes(board) if self._squeezes else []))

    def _round(self, board: Board, budget: Budget, aims: list[Aim]) -> None:
        """The lanes take the aims in turn, from round to round."""
        with budget.control.clock.loading():
            from asmdsl.solvers.sequences.annealer import SequenceAnnealer

        if not aims:
            return
        annealer, rng = board.prepared(SequenceAnnealer), board.record.rng
        annealer.load_kernel(budget.control)
        chosen = [aims[next(self._turns) % len(aims)] for _ in range(budget.lanes)]
        jobs = [partial(annealer.run, _start(board, a), a, rng.getrandbits(63)) for a in chosen]
        for aim, layout in zip(chosen, budget.run(jobs, budget.left), strict=True):
            if layout:
                plan = board.offer(layout.order.tolist(), layout.station_of.tolist())
                budget.charge(board.scoring_seconds)
                if not (board.model.is_textbook or aim.is_pinned) and plan is not board.best:
                    board.record.sketch = plan


class Polishing(Annealing):
    """Improves the whole rank. Many short rounds suit small products, and rebalancing."""

    def suits(self, board: Board) -> bool:
        return board.best is not None

    def run(self, board: Board, budget: Budget) -> None:
        model = board.model
        is_varied = model.size <= SMALL or model.goal.home is not None
        rounds = _ROUNDS_IF_VARIED if is_varied else 2 if model.size < _LONG else 1
        for left in range(rounds if self._squeezes else 1, 0, -1):
            if not (budget.is_spent or board.is_answered):
                others = _rescues(board) + _squeezes(board) if left > 1 else []
                self._round(board, budget.share(1 / left), others + _polishes(board))


def _rescues(board: Board) -> list[Aim]:
    """Aims for a first plan, or a first stable one, on as many stations as it takes."""
    if not board.is_open("unstable"):
        return []
    kinds = [True] if board.best or board.model.is_plain else [True, False]
    return [_roomy(board, stable, is_hunt=True) for stable in kinds]


def _squeezes(board: Board) -> list[Aim]:
    """Aims for a shorter cycle, or one station fewer."""
    model, plan = board.model, board.best
    if plan is None or model.goal.objective == Objective.COST or not model.is_textbook:
        return []
    aims, capacity = [], plan.model.capacity
    if model.cycle_is_free and board.is_open("cycle"):
        gain = board.record.rng.randint(1, capacity - board.least("cycle"))
        stations = min(model.station_limit, model.most_stations)
        aims += [Aim(capacity - less, stations, plan.stable, True) for less in {1, gain}]
    if board.is_open("stations"):
        aims.append(Aim(capacity, plan.station_count - 1, plan.stable, is_hunt=True))
    return aims


def _polishes(board: Board) -> list[Aim]:
    """Aims for the rest of the rank."""
    model, plan = board.model, board.start
    pinned = Aim(max(model.total, 1), plan.station_count, plan.stable, is_pinned=True)
    aims = [] if model.is_textbook else [pinned]
    if model.goal.objective == Objective.STATIONS:
        return [*aims, Aim(plan.model.capacity, plan.station_count, plan.stable)]
    aims.append(_roomy(board, plan.stable, is_hunt=False))
    may_pay = plan.energy.exact_total > model.product.weights.cost or not plan.stable
    if model.goal.objective == Objective.ENERGY and may_pay and not model.is_plain:
        aims.append(_roomy(board, not plan.stable, is_hunt=False))
    return aims


def _roomy(board: Board, stable: bool, is_hunt: bool) -> Aim:
    model, plan = board.model, board.best or _origin(board)
    has_line_rules = model.has_station_rules or model.goal.max_moves is not None
    is_unbounded = model.station_limit >= model.size and not has_line_rules
    if is_unbounded and (is_hunt or model.goal.objective == Objective.COST):
        return Aim(max(model.total, 1), 1, stable, is_hunt)  # any sequence can be cut later
    home = 0 if model.goal.home is None else int(model.goal.home.max()) + 1
    stations = max(plan.station_count, home) + board.record.rng.randint(1, 3) + model.size // 20
    return Aim(model.capacity, min(stations, model.station_limit), stable, is_hunt)


def _origin(board: Board) -> Plan:
    """The sketch or, when rebalancing, the old line: mended, if one of the plans is that."""
    if board.model.goal.home is None:
        return board.start
    nearest = min(board.record.plans, key=lambda plan: plan.figures.moves, default=None)
    is_mended = nearest and nearest is not board.record.sketch
    return nearest if nearest and is_mended else standing_line(board.model, board.start)


def _start(board: Board, aim: Aim) -> Layout:
    model, plan, home = board.model, board.best, board.model.goal.home
    may_go_home = home is not None and not aim.is_pinned
    if plan is None or (may_go_home and board.record.rng.random() < _FROM_THE_OLD_LINE):
        plan = _origin(board)
    order, station_of = np.array(plan.order), np.array(plan.station_of)
    is_tied = model.has_station_rules or home is not None or model.size <= SMALL
    is_squeezed = plan.station_count > aim.stations or (model.cycle_is_free and aim.is_hunt)
    if is_squeezed and not is_tied:
        # Spread the overload: it would take long to travel from the last station.
        times = model.times[order]
        station_of[order] = (times.cumsum() - times / 2) * aim.stations // max(model.total, 1)
    return Layout(order, station_of.clip(max=aim.stations - 1))
