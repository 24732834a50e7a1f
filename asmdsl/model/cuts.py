"""Where a sequence is cut into stations."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, chain
from typing import NamedTuple

from asmdsl.model.arrays import Model
from asmdsl.model.workplace import (
    EMPTY,
    Ticks,
    cycles_for,
    fits,
    keeps_limits,
    least_grains,
    load_of,
    members_of,
)

# On a longer sequence, a station with copies is tried only as full as it can be.
_MOST_STEPS_CUT_ANYWHERE = 400
_MOST_STEPS_CUT_FINELY, _ROUGHNESS = 40, Fraction(1, 5)


def cuts_of(model: Model, order: Sequence[int], is_rough: bool = False) -> list[int]:
    """Each step's station: at the shortest cycle if that is free, then for the fewest operators.

    On a long real line, `is_rough` settles for a cycle near the shortest, and for full stations.
    """
    if model.is_textbook:
        capacity = least_capacity(model, order) if model.cycle_is_free else model.capacity
        return earliest_cuts(model, order, capacity)
    is_rough &= model.size > _MOST_STEPS_CUT_FINELY
    cycle = _least_cycle(model, order, is_rough) if model.cycle_is_free else model.cycle_ticks
    return _cuts_at(model, order, cycle, model.size <= _MOST_STEPS_CUT_ANYWHERE and not is_rough)


def earliest_cuts(model: Model, order: Sequence[int], capacity: Ticks) -> list[int]:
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
    done = [0, *accumulate(model.times[list(order)].tolist())]

    def has_room(capacity: int) -> bool:
        placed = 0
        for _ in range(min(model.station_limit, model.size)):
            placed = bisect_right(done, done[placed] + capacity) - 1
        return placed == model.size

    def keeps_rules(capacity: int) -> bool:
        return _keeps_rules(model, earliest_cuts(model, order, capacity))

    least = max(1, int(model.times.max()))
    least += bisect_left(range(least, model.total), True, key=has_room)
    if model.has_station_rules and not keeps_rules(least):
        least += bisect_left(range(least, model.total), True, key=keeps_rules)
    return least


def _keeps_rules(model: Model, station_of: list[int]) -> bool:
    is_split = any(len({station_of[step] for step in group}) > 1 for group in model.together)
    last_station = model.last_station.clip(max=model.station_limit - 1)
    return not is_split and bool((station_of <= last_station).all())


def _least_cycle(model: Model, order: Sequence[int], is_rough: bool) -> Ticks:
    grain, high = model.grain / model.tick, model.grains
    longest = max(cycles_for(model, load_of(model, [step]), grain) for step in order)
    staff = min(model.operator_limit, model.station_limit * model.most_copies)
    low = max(-(-longest // model.most_copies), model.total // (staff * grain))
    slack = _ROUGHNESS * is_rough
    has_improved = False
    while high - low > slack * high:
        # Many grains lie between two cycles at which cuts change: a new best is often the least.
        grains = high - 1 if has_improved and not slack else min((low + high) // 2, low + low // 4)
        station_of, least = _cuts_at(model, order, grains * grain, is_thorough=False), high
        if _keeps_rules(model, station_of):
            members = members_of(order, station_of)
            loads = [load_of(model, members[at]) for at in range(max(station_of) + 1)]
            if sum(cycles_for(model, load, grains * grain) for load in loads) <= staff:
                least = least_grains(model, loads)
        has_improved = least <= grains and not has_improved
        low, high = low if least <= grains else grains + 1, min(high, least)
    return high * grain


def _cuts_at(model: Model, order: Sequence[int], cycle: Ticks, is_thorough: bool) -> list[int]:
    found = model.most_copies > 1 and _cuts_with_copies(model, order, cycle, is_thorough)
    return found or earliest_cuts(model, order, cycle)


class _Way(NamedTuple):
    """Stations for the first `blocks` blocks. Ways compare by the first three, as plans do."""

    operators: int
    copied: int
    stations: int
    blocks: int
    before: _Way | None


def _cuts_with_copies(
    model: Model, order: Sequence[int], cycle: Ticks, is_thorough: bool
) -> list[int] | None:
    """By shortest paths. Even if not thorough, they have the fewest operators."""
    blocks, apart_rules = list(_blocks(model, order, cycle)), model.apart.inverted(model.size)
    firsts, lasts = model.first_station.tolist(), model.last_station.tolist()
    counts_stations = model.has_station_rules or model.station_limit < model.operator_limit

    may_wait = any(firsts)

    def stations_from(start: int) -> Iterator[tuple[int, int, int, int, int]]:
        """Each station's end, copies, steps, and its first and last place on the line."""
        load, count, first, last, present = EMPTY, 0, 0, model.station_limit - 1, set[int]()
        held = None
        for end in range(start, len(blocks)):
            block = blocks[end]
            load, count = load_of(model, block, load), count + len(block)
            rules = {rule for step in block for rule in apart_rules[step]}
            copies = cycles_for(model, load, cycle)
            if copies > model.most_copies or rules & present or not keeps_limits(model, load):
                break
            present |= rules
            window = first, last
            first = max(first, *(firsts[step] for step in block))
            last = min(last, *(lasts[step] for step in block))
            if held and (is_thorough or held[1] < copies or window != (first, last)):
                yield held
            held = end + 1, copies, count, first, last
        yield from [held] if held else []

    ways: list[dict[int, _Way]] = [{} for _ in range(len(blocks) + 1)]
    ways[0][0] = _Way(0, 0, 0, 0, None)
    for start in range(len(blocks)):
        reaching = _undominated(ways[start].values(), may_wait)
        for end, copies, count, first, last in stations_from(start) if reaching else ():
            for way in reaching:
                if (station := max(way.stations, first)) <= last:
                    operators = way.operators + station - way.stations + copies
                    new = _Way(operators, way.copied + count * (copies > 1), station + 1, end, way)
                    if (
                        new[:3]
                        <= ways[end].setdefault(key := new.stations * counts_stations, new)[:3]
                    ):
                        ways[end][key] = new
    best = min(ways[-1].values(), key=lambda way: way[:3], default=None)
    if best is None:
        return None
    station_of = [0] * model.size
    while best.before:
        for step in chain(*blocks[best.before.blocks : best.blocks]):
            station_of[step] = best.stations - 1
        best = best.before
    return station_of


def _undominated(ways: Iterable[_Way], may_wait: bool) -> list[_Way]:
    """A way on fewer stations that may have to wait for a later one pays for those between."""
    kept: list[tuple[tuple[int, int], _Way]] = []
    for way in sorted(ways, key=lambda way: way.stations):
        cost = way.operators - way.stations * may_wait, way.copied
        if not kept or cost < kept[-1][0]:
            kept.append((cost, way))
    return [way for _, way in kept]


def _blocks(model: Model, order: Sequence[int], capacity: Ticks) -> Iterator[Sequence[int]]:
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
