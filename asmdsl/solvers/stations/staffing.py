"""Bounds on a real line. What holds for one measure alone holds for the whole."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from asmdsl.model.arrays import NO_LIMIT, Model
from asmdsl.model.compiler import MAX_TICKS
from asmdsl.model.figures import ANY_PLAN, Limits, headcount
from asmdsl.model.workplace import cycles_for, fits, load_of
from asmdsl.solvers import Board, Budget
from asmdsl.solvers.stations.balance import Balance, relaxed
from asmdsl.solvers.stations.packing import Packing

_MOST_PROBES = 12
_FINENESS = 1024  # parts of a tick, to which a step's share of the reserve is rounded down


def post_bounds(board: Board, budget: Budget, by: str) -> None:
    model, floors = board.model, _Floors(board.model, board.prepared(relaxed))
    staff = min(model.operator_limit, model.station_limit * model.most_copies)
    stations, operators = floors.at(model.cycle_ticks)
    if stations > model.most_stations:
        board.refute(ANY_PLAN, by)
        return
    board.refute(Limits(stations=stations - 1), by)
    board.refute(ANY_PLAN.at_most(headcount(model), operators - 1), by)
    loads = [load_of(model, [step]) for step in range(model.size)]
    if not model.cycle_is_free:
        if copied := sum(cycles_for(model, load) > 1 for load in loads):
            board.refute(Limits(copied=copied - 1), by)
        return

    # The bounds need not fall steadily, but `low` is always one above a cycle that was refuted.
    grain = model.grain / model.tick
    longest = max(cycles_for(model, load, grain) for load in loads)
    low = max(board.bound("cycle", ANY_PLAN), -(-longest // model.most_copies))
    high, leap = board.best.figures.cycle if board.best else model.grains, 0
    for _ in range(_MOST_PROBES):
        if low >= high or budget.control.expired:
            break
        grains = min(low + leap, (low + high) // 2)
        stations, operators = floors.at(grains * grain)
        if stations <= model.station_limit and operators <= staff:
            high = grains
        else:
            low, leap = grains + 1, max(4 * leap, low // 100 + 1)
    board.refute(Limits(cycle=low - 1), by)


class _Floors:
    def __init__(self, model: Model, balance: Balance) -> None:
        assert model.measures
        self._model, self._balance, self._measures = model, balance, model.measures
        loads = model.measures.loads
        self._times = list(zip(*(load.times for load in loads), strict=True))
        self._variances = list(zip(*(load.variances for load in loads), strict=True))
        # By model: the steps that vary most for their time come first.
        self._by_spread = [
            sorted((pair for pair in zip(*own, strict=True) if pair[1]), key=lambda p: Fraction(*p))
            for own in zip(self._times, self._variances, strict=True)
        ]
        uses = zip(*(load.uses for load in loads), strict=True)
        self._by_limits = max(map(self._packed, uses, model.measures.most_uses), default=1)

    def at(self, cycle: Fraction) -> tuple[int, int]:
        """The fewest stations and operators at a cycle of so many ticks."""
        model, stations, operators = self._model, self._by_limits, 1
        are_groups_small = all(fits(model, load_of(model, g), cycle) for g in model.together)
        if self._balance.is_contradictory or not are_groups_small:
            return NO_LIMIT, NO_LIMIT
        for index, (amounts, room) in enumerate(self._measures_of_time(cycle)):
            operators = max(operators, math.ceil(sum(amounts) / room))
            # With copies, only the operators count for much.
            if index == 0 or model.most_copies == 1:
                stations = max(stations, self._packed(amounts, room * model.most_copies))
        return max(stations, -(-operators // model.most_copies)), max(stations, operators)

    def _packed(self, amounts: Sequence[int], room: Fraction | int) -> int:
        if not 0 < sum(amounts) <= MAX_TICKS:
            return 1
        times = np.zeros(self._balance.size, dtype=np.int64)
        np.add.at(times, self._balance.task_of, amounts)
        capacity = max(1, min(math.floor(room), sum(amounts)))
        return Packing.of(replace(self._balance, times=times), capacity).bound

    def _measures_of_time(self, cycle: Fraction) -> Iterator[tuple[Sequence[int], Fraction]]:
        """Each step's amount, and the room that an operator has for it."""
        yield self._model.ticks, cycle
        peak, reserve = self._measures.peak, self._measures.reserve
        for times, variances, ranked in zip(
            self._times, self._variances, self._by_spread, strict=True
        ):
            if peak is not None and (self._times[1:] or not reserve):
                yield times, cycle * peak
            if peak is not None and reserve and ranked:
                most = _most_variance(ranked, cycle * peak * self._model.most_copies)
                # A root lies above its chord, so each unit of variance takes at least this much.
                price = math.isqrt(math.floor(reserve * most * _FINENESS**4))
                pairs = zip(times, variances, strict=True)
                amounts = [t * _FINENESS + v * price // (most * _FINENESS) for t, v in pairs]
                yield amounts, cycle * peak * _FINENESS


def _most_variance(ranked: list[tuple[int, int]], room: Fraction) -> int:
    """No station has more than the first of these steps that fill it, the last of them in part."""
    total = 0
    for time, variance in ranked:
        if time > room:
            return total + math.ceil(variance * room / time) + 1
        total, room = total + variance, room - time
    return total
