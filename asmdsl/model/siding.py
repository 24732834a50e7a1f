"""The sides for steps whose order is given."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from asmdsl.model.arrays import Model
from asmdsl.model.timing import Timetable
from asmdsl.model.workplace import Ticks, cycles_of, fits, keeps_limits

# Ways kept for each number of workplaces. With two sides, the widest has all for eight free steps.
WIDE, NARROW, GREEDY = 256, 6, 0


def width_for(model: Model) -> int:
    return WIDE if model.size <= 24 else NARROW if model.size <= 400 else GREEDY


def sidings(
    model: Model,
    blocks: Iterable[Sequence[int]],
    cycle: Ticks | None,
    width: int,
    given: Mapping[int, int] | None = None,
) -> Iterator[list[Timetable]]:
    """After each block, the ways to do all so far on one station that may yet fit the cycle.

    The one way of a `GREEDY` walk goes on growing after it is yielded.
    """
    ways = [Timetable(model)]
    for block in blocks:
        for step in block:
            sides = [given[step]] if given and step in given else model.sides[step]
            tried = ((way, way.entry(step, side)) for way in ways for side in sides)
            loads = ((way, entry, way.load(entry, is_closed=False)) for way, entry in tried)
            fitting = [each for each in loads if cycle is None or fits(model, each[2], cycle)]
            if not fitting:
                return
            if width == GREEDY or model.side_count == 1:
                ways[0].add(min(fitting, key=lambda each: each[2].ticks)[1])
            else:
                ways = _shortest((way.then(entry) for way, entry, _ in fitting), width)
        yield ways


def best_sides(
    model: Model, steps: Sequence[int], given: Mapping[int, int], width: int
) -> dict[int, int]:
    """For a station that fits, with the fewest operators. Where the cycle is free, the shortest."""

    def standing(way: Timetable) -> tuple[int, ...]:
        loads = way.loads()
        longest, copies = cycles_of(model, loads, model.grain / model.tick), cycles_of(model, loads)
        is_over = not all(keeps_limits(model, load) for load in loads.values())
        if is_over or model.cycle_is_free or copies > model.most_copies:
            return 1, is_over, longest, len(loads)
        return 0, copies * len(loads), copies, longest

    ways = next(sidings(model, [steps], model.cycle_ticks, width, given), None)
    best = min(ways or next(sidings(model, [steps], None, min(width, NARROW), given)), key=standing)
    return {step: best.entries[step].side for step in steps}


def _shortest(ways: Iterable[Timetable], width: int) -> list[Timetable]:
    def squares(way: Timetable) -> int:
        return sum(lane.end**2 for entry in way.latest.values() for lane in entry.lanes)

    by_count: dict[int, list[Timetable]] = {}
    for way in ways:
        by_count.setdefault(len(way.latest), []).append(way)
    return [way for found in by_count.values() for way in sorted(found, key=squares)[:width]]
