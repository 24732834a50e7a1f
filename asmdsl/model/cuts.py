"""Where a sequence is cut into stations."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from asmdsl.model.arrays import Model
from asmdsl.model.workplace import EMPTY, fits, load_of


def earliest_cuts(model: Model, order: Sequence[int], capacity: int) -> list[int]:
    """Each step's station when it goes on the earliest one that the rules allow.

    Every rule bounds a station or the difference of two, so if any cuts satisfy them all, these
    do, with no step later than it need be. Without station rules this is the greedy filling.
    """
    first_station = model.first_station.tolist()
    apart_rules = model.apart.inverted(model.size)
    station_of = [0] * model.size
    station, load = 0, EMPTY
    present: set[int] = set()  # `apart` rules with a step on the open station
    for block in _blocks(model, order, capacity):
        rules = {rule for step in block for rule in apart_rules[step]}
        is_full = load != EMPTY and not fits(model, load_of(model, block, load), capacity)
        is_closed = is_full or bool(rules & present)
        earliest = max(station + is_closed, *(first_station[step] for step in block))
        if earliest > station:
            station, load, present = earliest, EMPTY, set()
        load = load_of(model, block, load)
        present |= rules
        for step in block:
            station_of[step] = station
    return station_of


def least_capacity(model: Model, order: Sequence[int]) -> int:
    """The shortest cycle, in ticks, at which a sequence keeps to the line and its rules."""
    last_station = model.last_station.clip(max=model.station_limit - 1)

    done = [0, *accumulate(model.times[list(order)].tolist())]

    def has_room(capacity: int) -> bool:
        placed = 0
        for _ in range(min(model.station_limit, model.size)):
            placed = bisect_right(done, done[placed] + capacity) - 1
        return placed == model.size

    def keeps_rules(capacity: int) -> bool:
        station_of = earliest_cuts(model, order, capacity)
        is_split = any(len({station_of[step] for step in group}) > 1 for group in model.together)
        return not is_split and bool((station_of <= last_station).all())

    least = max(1, int(model.times.max()))
    least += bisect_left(range(least, model.total), True, key=has_room)
    if model.has_station_rules and not keeps_rules(least):
        least += bisect_left(range(least, model.total), True, key=keeps_rules)
    return least


def _blocks(model: Model, order: Sequence[int], capacity: int) -> Iterator[Sequence[int]]:
    """The stretches that `together` rules keep uncut. One that no station holds falls apart."""
    position = {step: index for index, step in enumerate(order)}
    reach = list(range(len(order)))
    for group in model.together:
        places = [position[step] for step in group]
        reach[min(places)] = max(reach[min(places)], *places)
    start = end = 0
    for index in range(len(order)):
        end = max(end, reach[index])
        if index == end:
            block, start = order[start : end + 1], end + 1
            if len(block) == 1 or fits(model, load_of(model, block), capacity):
                yield block
            else:
                yield from ([step] for step in block)
