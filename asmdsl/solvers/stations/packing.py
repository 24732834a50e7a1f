"""A balance at one cycle time, and the lower bound on its stations."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass

from asmdsl.model.arrays import NO_LIMIT, Ints
from asmdsl.solvers.stations.balance import Balance
from asmdsl.solvers.stations.direction import Direction
from asmdsl.solvers.stations.measures import Measure, dual_feasible_measures

MEASURES = 4


class Packing:
    def __init__(self, directions: tuple[Direction, Direction], capacity: int) -> None:
        self.directions, self.capacity = directions, capacity
        self.balance = directions[0].balance
        times = self.balance.times
        self.is_possible = times.max() <= capacity and not self.balance.is_contradictory
        self.measures = dual_feasible_measures(times, max(capacity, times.max()))[:MEASURES]
        self.tails = [direction.tails(self.measures[:2]) for direction in directions]
        self.bound = self._bound() if self.is_possible else NO_LIMIT
        self.has_programme = False  # whether the bin-packing programme was needed, and solved

    @classmethod
    def of(cls, balance: Balance, capacity: int) -> Packing:
        return cls((Direction(balance, False), Direction(balance, True)), capacity)

    def at(self, capacity: int) -> Packing:
        return Packing(self.directions, capacity)

    def least_capacity(self, stations: int) -> int:
        """A bound on the ticks a station must hold if there are to be no more than `stations`."""
        times = self.balance.times
        low = max(1, int(times.max()), -(-int(times.sum()) // stations))

        def is_allowed(capacity: int) -> bool:
            return self.at(capacity).bound <= stations

        if is_allowed(low):
            return low
        # Bounds need not fall steadily as the capacity grows, but the true count does, and the
        # answer is one above a capacity that was refuted.
        higher = range(low + 1, min(self.capacity, 4 * low))
        return low + 1 + bisect_left(higher, True, key=is_allowed)

    @property
    def strongest(self) -> Measure:
        return max(self.measures, key=lambda measure: measure.stations)

    @property
    def is_coarse(self) -> bool:
        """Whether the tasks are too long to fill their stations, so that time is a weak bound."""
        return math.ceil(self.strongest.stations) > math.ceil(self.measures[0].stations)

    def strengthen(self, measure: Measure) -> None:
        if measure.stations <= self.strongest.stations:
            return
        self.measures = [self.measures[0], measure, *self.measures[1:-1]]
        self.bound = max(self.bound, math.ceil(measure.stations))

    def _bound(self) -> int:
        """The best of the measures, of heads and tails, and of the largest `apart` rule."""
        balance = self.balance
        earliest = (self.tails[1] - 1).clip(min=balance.first)
        if (earliest > balance.last).any():
            return NO_LIMIT
        # The tasks that cannot start before some station must fit from there on.
        latest_first = (-earliest).argsort()
        filled = -(-balance.times[latest_first].cumsum() // self.capacity)
        rules = int(balance.apart.items.max(initial=-1)) + 1
        return max(
            *(math.ceil(measure.stations) for measure in self.measures),
            int((earliest + self.tails[0]).max()),
            int((earliest[latest_first] + filled).max()),
            *map(len, balance.apart.inverted(rules)),
        )


@dataclass
class Bracket:
    """What is known of a packing's fewest stations. Only plans on fewer than `above` are wanted."""

    packing: Packing
    above: int
    station_of: Ints | None = None  # by task: a plan on `above` stations
    enough: int = 0  # a plan on this many ends the search

    @property
    def gap(self) -> int:
        return self.above - max(self.packing.bound, self.enough)

    def improve(self, station_of: Ints) -> None:
        if station_of.max() + 1 < self.above:
            self.station_of, self.above = station_of, int(station_of.max()) + 1
