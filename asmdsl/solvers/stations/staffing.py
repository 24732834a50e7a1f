"""Bounds on a real line. What holds for one measure alone holds for the whole."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from operator import mul

import numpy as np

from asmdsl.graphs import strong_components
from asmdsl.model.arrays import NO_LIMIT, Model, ints
from asmdsl.model.compiler import MAX_TICKS
from asmdsl.model.figures import ANY_PLAN, Limits, headcount
from asmdsl.model.workplace import cycles_for, fits, least_where, load_of
from asmdsl.solvers import Board, Budget
from asmdsl.solvers.chains import reaches
from asmdsl.solvers.stations.balance import Balance, relaxed
from asmdsl.solvers.stations.measures import dual_feasible_measures
from asmdsl.solvers.stations.packing import Packing
from asmdsl.solvers.stations.setup_floors import SetupFloors

_MOST_PROBES = 12
_FINENESS = 1024  # parts of a tick, to which a step's share of the reserve is rounded down


def post_bounds(board: Board, budget: Budget, by: str) -> None:
    model, floors = board.model, _Floors(board.model, board.prepared(relaxed))
    staff = model.most_staff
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
        self._by_limits = max(map(self._workplaces, uses, model.measures.most_uses), default=1)
        tools = load_of(model, range(model.size)).tools.bit_count()
        self._by_limits = max(self._by_limits, -(-tools // (model.product.tools or NO_LIMIT)))
        models = range(len(self._times) if model.measures.changeovers.longest else 0)
        self._setups = [SetupFloors(model, index) for index in models]

    def at(self, cycle: Fraction) -> tuple[int, int]:
        """The fewest stations and operators at a cycle of so many ticks."""
        model, workplaces, operators = self._model, self._by_limits, 1
        groups = model.together if model.side_count == 1 else ()
        are_groups_small = all(fits(model, load_of(model, group), cycle) for group in groups)
        if self._balance.is_contradictory or not are_groups_small:
            return NO_LIMIT, NO_LIMIT
        stations = self._by_chains(cycle) if model.side_count > 1 else 1
        for index, (amounts, room) in enumerate(self._measures_of_time(cycle)):
            by_side = [math.ceil(Fraction(work) / room) for work in self._by_side(amounts)]
            operators = max(operators, math.ceil(sum(amounts) / room), sum(by_side))
            stations = max(stations, -(-max(by_side) // model.most_copies))
            # With copies, only the operators count for much.
            if index == 0 or model.most_copies == 1:
                workplaces = max(workplaces, self._workplaces(amounts, room * model.most_copies))
            if model.side_count > 1 and index == 0:
                stations = max(stations, self._packed(amounts, room * model.most_operators))
        operators = self._with_setups(cycle, max(operators, workplaces))
        stations = max(stations, -(-workplaces // model.side_count))
        return max(stations, -(-operators // model.most_operators)), max(stations, operators)

    def _by_side(self, amounts: Sequence[int]) -> list[int]:
        """What only that side can do."""
        sums = [0] * self._model.side_count
        for amount, (side, *others) in zip(amounts, self._model.sides, strict=True):
            sums[side] += 0 if others else amount
        return sums

    def _by_chains(self, cycle: Fraction) -> int:
        """Within a station, a step waits for those that it follows."""
        model, peak = self._model, self._measures.peak
        timed = [(times, cycle * peak) for times in self._times] if peak else []
        timed += [(tuple(model.ticks), cycle)] * all(map(all, self._measures.has))
        order, stations = [step for (step,) in strong_components(list(model.after))], 1
        for times, room in dict.fromkeys(timed):
            whole = max(1, math.floor(room * model.most_copies))
            stations = max(stations, -(-max(reaches(model.after, order, times, whole)) // whole))
        return stations

    def _with_setups(self, cycle: Fraction, least: int) -> int:
        """The operators, who have to do the setups too."""
        model, parts, peak = self._model, self._measures.parts, self._measures.peak
        if not self._setups:
            return least
        if len(parts) == 1:
            lost = self._setups[0].lost_to_tools(cycle)
            least = max(least, math.ceil((model.total + lost) / cycle))
        room = cycle * model.most_copies * (1 if len(parts) == 1 else peak or MAX_TICKS)
        losses = [floors.lost(room) for floors in self._setups]

        def has_time(operators: int) -> bool:
            loads = [sum(t) + lost(operators) for t, lost in zip(self._times, losses, strict=True)]
            is_within_peak = peak is None or max(loads) <= operators * cycle * peak
            return is_within_peak and sum(map(mul, parts, loads)) <= operators * cycle * sum(parts)

        return least_where(has_time, least, max(least, model.size * model.most_copies))

    def _workplaces(self, amounts: Sequence[int], room: Fraction | int) -> int:
        """Those of one station may wait for each other, so with sides no order holds among them."""
        if self._model.side_count == 1 or not 0 < sum(amounts) <= MAX_TICKS:
            return self._packed(amounts, room)
        capacity = max(min(math.floor(room), sum(amounts)), *amounts)
        return max(math.ceil(m.stations) for m in dual_feasible_measures(ints(amounts), capacity))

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
