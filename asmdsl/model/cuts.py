"""Where a sequence is cut into stations."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, chain
from typing import NamedTuple

from asmdsl.model import siding
from asmdsl.model.arrays import Model
from asmdsl.model.timing import Timetable, loads_of
from asmdsl.model.workplace import (
    EMPTY,
    Ticks,
    cycles_for,
    cycles_of,
    fits,
    least_grains,
    load_of,
    members_of,
)

# On a longer sequence, a station with copies is tried only as full as it can be.
_MOST_STEPS_CUT_ANYWHERE = 400
_MOST_STEPS_CUT_FINELY, _ROUGHNESS = 40, Fraction(1, 5)
_MOST_STEPS_TIMED_FINELY = 8


class Cuts(NamedTuple):
    """By step. Sides are left out where they are still to be chosen."""

    station_of: list[int]
    side_of: Mapping[int, int] = {}


def cuts_of(model: Model, order: Sequence[int], is_rough: bool = False) -> Cuts:
    """At the shortest cycle if that is free, then for the fewest operators.

    On a long real line, `is_rough` settles for a cycle near the shortest, and for full stations.
    """
    if model.is_textbook:
        capacity = least_capacity(model, order) if model.cycle_is_free else model.capacity
        return Cuts(earliest_cuts(model, order, capacity))
    is_rough &= model.size > (
        _MOST_STEPS_TIMED_FINELY if model.is_ordered else _MOST_STEPS_CUT_FINELY
    )
    is_thorough = model.size <= _MOST_STEPS_CUT_ANYWHERE and not is_rough
    cycle = _least_cycle(model, order, is_rough) if model.cycle_is_free else model.cycle_ticks
    return _cuts_at(model, order, cycle, is_thorough)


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
    staff = model.most_staff
    is_thorough = model.is_ordered and model.size <= _MOST_STEPS_CUT_ANYWHERE and not is_rough
    low = max(-(-longest // model.most_copies), model.total // (staff * grain))
    slack = _ROUGHNESS * is_rough
    has_improved = False

    def least_at(grains: int) -> int | None:
        """Of the cuts at this cycle, if they keep to the line."""
        station_of, side_of = _cuts_at(model, order, grains * grain, is_thorough)
        if not _keeps_rules(model, station_of) or (model.is_ordered and not side_of):
            return None
        members = members_of(order, station_of)
        line = [loads_of(model, members[at], side_of) for at in range(max(station_of) + 1)]
        operators = sum(cycles_of(model, loads, grains * grain) * len(loads) for loads in line)
        return least_grains(model, line) if operators <= staff else None

    # Each try is dear, and tools or sides can need more of the line than it has at any cycle.
    if model.is_ordered and not least_at(high):
        return high * grain
    while high - low > slack * high:
        # Many grains lie between two cycles at which cuts change: a new best is often the least.
        grains = high - 1 if has_improved and not slack else min((low + high) // 2, low + low // 4)
        least = least_at(grains) or high
        has_improved = least <= grains and not has_improved
        low, high = low if least <= grains else grains + 1, min(high, least)
    return high * grain


def _cuts_at(model: Model, order: Sequence[int], cycle: Ticks, is_thorough: bool) -> Cuts:
    has_choices = model.most_copies > 1 or model.is_ordered
    found = _cheapest_cuts(model, order, cycle, is_thorough) if has_choices else None
    return found or Cuts(earliest_cuts(model, order, cycle))


class _Staffing(NamedTuple):
    operators: int
    copies: int
    timetable: Timetable | None = None  # it may go on past the station's end


class _Stretch(NamedTuple):
    """A station that ends before the block `end`, with its first and last place on the line."""

    end: int
    staffing: _Staffing
    steps: int
    first: int
    last: int


class _Way(NamedTuple):
    """Stations for the first `blocks` blocks. Ways compare by the first three, as plans do."""

    operators: int
    copied: int
    stations: int
    blocks: int
    timetable: Timetable | None  # of the last station
    before: _Way | None


def _staffings(
    model: Model, blocks: Iterable[Sequence[int]], cycle: Ticks, is_thorough: bool
) -> Iterator[_Staffing | None]:
    """The cheapest for a station of ever more blocks. None where only a longer one may fit."""
    if not model.is_ordered:
        load = EMPTY
        for block in blocks:
            if not fits(model, load := load_of(model, block, load), cycle):
                return
            yield _Staffing(copies := cycles_for(model, load, cycle), copies)
        return
    width = siding.width_for(model) if is_thorough else siding.GREEDY
    for ways in siding.sidings(model, blocks, cycle, width):
        found = ((cycles_of(model, way.loads(), cycle), way) for way in ways)
        fitting = (
            _Staffing(k * len(way.latest), k, way) for k, way in found if k <= model.most_copies
        )
        yield min(fitting, key=lambda staffing: staffing[:2], default=None)


def _cheapest_cuts(
    model: Model, order: Sequence[int], cycle: Ticks, is_thorough: bool
) -> Cuts | None:
    """By shortest paths. Where order takes no time, even rough ones have the fewest operators."""
    blocks, apart_rules = list(_blocks(model, order, cycle)), model.apart.inverted(model.size)
    firsts, lasts = model.first_station.tolist(), model.last_station.tolist()
    counts_stations = model.has_station_rules or model.station_limit < model.operator_limit
    may_wait = any(firsts)

    def stretches_from(start: int) -> Iterator[_Stretch]:
        count, first, last, present, held = 0, 0, model.station_limit - 1, set[int](), None
        ahead = (blocks[index] for index in range(start, len(blocks)))
        for end, staffing in enumerate(_staffings(model, ahead, cycle, is_thorough), start):
            block = blocks[end]
            if (rules := {rule for step in block for rule in apart_rules[step]}) & present:
                break
            present, count = present | rules, count + len(block)
            first = max(first, *(firsts[step] for step in block))
            last = min(last, *(lasts[step] for step in block))
            if staffing:
                is_dearer = held and held.staffing.operators < staffing.operators
                is_dearer = is_dearer and not model.is_ordered
                if held and (is_thorough or is_dearer or held[3:] != (first, last)):
                    yield held
                held = _Stretch(end + 1, staffing, count, first, last)
        yield from [held] if held else []

    ways: list[dict[int, _Way]] = [{} for _ in range(len(blocks) + 1)]
    ways[0][0] = _Way(0, 0, 0, 0, None, None)
    for start in range(len(blocks)):
        reaching = _undominated(ways[start].values(), may_wait)
        for end, staffing, count, first, last in stretches_from(start) if reaching else ():
            for way in reaching:
                if (station := max(way.stations, first)) <= last:
                    operators = way.operators + station - way.stations + staffing.operators
                    copied = way.copied + count * (staffing.copies > 1)
                    new = _Way(operators, copied, station + 1, end, staffing.timetable, way)
                    key = new.stations * counts_stations
                    if new[:3] <= ways[end].setdefault(key, new)[:3]:
                        ways[end][key] = new
    best = min(ways[-1].values(), key=lambda way: way[:3], default=None)
    if best is None:
        return None
    station_of, side_of = [0] * model.size, dict[int, int]()
    while best.before:
        for step in chain(*blocks[best.before.blocks : best.blocks]):
            station_of[step] = best.stations - 1
            if best.timetable:
                side_of[step] = best.timetable.entries[step].side
        best = best.before
    return Cuts(station_of, side_of)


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
            is_shared = model.side_count > 1  # then no sum says that it is too much
            if len(block) == 1 or is_shared or fits(model, load_of(model, block), capacity):
                yield block
            else:
                yield from ([step] for step in block)
