"""Shifts, swaps and slides of stations within one stretch of the line. No move breaks a rule."""

from __future__ import annotations

import math
from typing import NamedTuple

from asmdsl.jit import Array, helper, kernel
from asmdsl.jit.chance import below, tolerance
from asmdsl.jit.records import record

NOBODY = -1
# `low` and `high` bound the stations that a task's neighbours leave it; `next` links a station's
# tasks. A pair `x`, `x_end` is a slice of `links`. `bulk` is its share of a station, for the cost.
TASK = record(
    "station low high next before before_end later later_end apart apart_end",
    wide="time",
    real="bulk",
)
STATION = record("head", wide="load", real="bulk cost")
STATE = record("start end used fewest is_fresh", wide="capacity")

_SLIDE_EVERY, _LONGEST_SLIDE = 256, 100  # moves, and stations


class Stretch(NamedTuple):
    tasks: Array
    links: Array
    stations: Array
    state: Array
    own: Array  # the tasks on stations `start` to `end` - 1
    best: Array  # their stations when the fewest were in use
    random: Array


@helper
def _cost(bulk: float) -> float:
    """Concave, so that idle time gathers until a whole station is free."""
    return 0.05 + 0.5 * math.sqrt(abs(1.005 - bulk))  # half a swap may overload it


@helper
def _bound(stretch: Stretch, task: int) -> None:
    tasks, own = stretch.tasks, stretch.tasks[task]
    low, high = stretch.state[0].start, stretch.state[0].end - 1
    for link in range(own.before, own.before_end):
        low = max(low, tasks[stretch.links[link]].station)
    for link in range(own.later, own.later_end):
        high = min(high, tasks[stretch.links[link]].station)
    own.low, own.high = low, high


@helper
def _relocate(stretch: Stretch, task: int, to: int) -> None:
    """Give a task another station, and update the bounds that this can change."""
    tasks, own = stretch.tasks, stretch.tasks[task]
    source, own.station = own.station, to
    for link in range(own.before, own.before_end):
        other = stretch.links[link]
        if to < tasks[other].high or source == tasks[other].high:
            _bound(stretch, other)
    for link in range(own.later, own.later_end):
        other = stretch.links[link]
        if to > tasks[other].low or source == tasks[other].low:
            _bound(stretch, other)


@helper
def _attach(stretch: Stretch, task: int) -> None:
    own, state = stretch.tasks[task], stretch.state[0]
    station = stretch.stations[own.station]
    state.used += station.head == NOBODY
    own.next, station.head = station.head, task
    station.load += own.time
    station.bulk += own.bulk
    station.cost = _cost(station.bulk)


@helper
def _move(stretch: Stretch, task: int, to: int) -> None:
    tasks, own, state = stretch.tasks, stretch.tasks[task], stretch.state[0]
    station = stretch.stations[own.station]
    if station.head == task:
        station.head = own.next
    else:
        previous = station.head
        while tasks[previous].next != task:
            previous = tasks[previous].next
        tasks[previous].next = own.next
    station.load -= own.time
    station.bulk -= own.bulk
    state.used -= station.head == NOBODY
    station.cost = 0.0 if station.head == NOBODY else _cost(station.bulk)
    _relocate(stretch, task, to)
    _attach(stretch, task)


@helper
def _clashes(stretch: Stretch, task: int, station: int, leaving: int) -> bool:
    """Whether a task, replacing `leaving`, would pass it or meet one that it is kept apart from."""
    tasks, links, own = stretch.tasks, stretch.links, stretch.tasks[task]
    if station == own.high:
        for link in range(own.later, own.later_end):
            if links[link] == leaving:
                return True
    for link in range(own.apart, own.apart_end):
        other = stretch.stations[station].head
        while other != NOBODY:
            for other_link in range(tasks[other].apart, tasks[other].apart_end):
                if other != leaving and links[link] == links[other_link]:
                    return True
            other = tasks[other].next
    return False


@helper
def _exchange(stretch: Stretch, station: int) -> bool:
    """Let a station and the next one change places, if no precedence links them."""
    tasks, one, other = stretch.tasks, stretch.stations[station], stretch.stations[station + 1]
    task = one.head
    while task != NOBODY:
        for link in range(tasks[task].later, tasks[task].later_end):
            if tasks[stretch.links[link]].station == station + 1:
                return False
        task = tasks[task].next
    one.head, other.head = other.head, one.head
    one.load, other.load = other.load, one.load
    one.bulk, other.bulk = other.bulk, one.bulk
    one.cost, other.cost = other.cost, one.cost
    for to in range(station, station + 2):
        task = stretch.stations[to].head
        while task != NOBODY:
            _relocate(stretch, task, to)
            task = tasks[task].next
    return True


@helper
def _slide(stretch: Stretch) -> None:
    """Carry a whole station along the line, so that its tasks meet others."""
    state, random = stretch.state[0], stretch.random
    at = state.start + below(random, state.end - state.start - 1)
    way, left = 2 * below(random, 2) - 1, 1 + below(random, _LONGEST_SLIDE)
    while left and state.start <= at < state.end - 1 and _exchange(stretch, at):
        at, left = at + way, left - 1


@kernel
def anneal(stretch: Stretch, temperature: float, moves: int) -> None:
    """Try `moves` moves. A fresh stretch has its tasks' stations set and its stations empty."""
    tasks, stations, state, random = (
        stretch.tasks,
        stretch.stations,
        stretch.state[0],
        stretch.random,
    )
    capacity, count = state.capacity, len(stretch.own)
    if state.is_fresh:
        for task in stretch.own:
            _bound(stretch, task)
            _attach(stretch, task)
        state.is_fresh, state.fewest = 0, state.used
    turn = 0
    for move in range(moves if count else 0):
        if move % _SLIDE_EVERY == 0 and state.end - state.start > 1:
            _slide(stretch)
        turn = turn + 1 if turn + 1 < count else 0
        task = stretch.own[turn]
        own = tasks[task]
        here, there = own.station, own.low + below(random, own.high - own.low + 1)
        if here == there:
            continue
        source, target = stations[here], stations[there]
        least, most = own.time + target.load - capacity, own.time + capacity - source.load
        other, is_shift = target.head, least <= 0 and (target.head == NOBODY or move & 1 == 0)
        moved = own.bulk
        if is_shift:
            other = NOBODY
        else:
            while other != NOBODY:
                partner = tasks[other]
                taken = partner.time
                if (
                    (least <= taken)
                    & (taken <= most)
                    & (partner.low <= here)
                    & (here <= partner.high)
                ):
                    break
                other = partner.next
            if other == NOBODY:
                continue
            moved -= tasks[other].bulk
        is_emptied = is_shift and source.head == task and own.next == NOBODY
        rise = 0.0 if is_emptied else _cost(source.bulk - moved)
        rise += _cost(target.bulk + moved) - source.cost - target.cost
        if rise > 0 and (rise > 12 * temperature or rise > temperature * tolerance(random)):
            continue
        if _clashes(stretch, task, there, other):
            continue
        if not is_shift:
            if _clashes(stretch, other, here, task):
                continue
            _move(stretch, other, here)
        _move(stretch, task, there)
        if state.used < state.fewest:
            state.fewest = state.used
            for index in range(count):
                stretch.best[index] = tasks[stretch.own[index]].station
