"""`model/timing.py` for kernels. A row is a workplace so far, with its ends as its times."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from asmdsl.jit import Array, helper
from asmdsl.solvers.workplaces.floor import Floor

FORWARD, BACK = 0, 1


class Clock(NamedTuple):
    held: Array
    firsts: Array  # by row and model: a task, or -1
    lasts: Array
    ends: Array  # by task and model: 0 unless it is on the station; then a spare row
    tools: Array  # by side and tool: the tasks that need it


def new_clock(floor: Floor, rows: int) -> Clock:
    firsts, lasts = np.full((2, rows, len(floor.shares)), -1, dtype=np.int32)
    ends = np.zeros((len(floor.tasks) + 1, len(floor.shares)))
    tools = np.zeros((floor.sides, floor.tasks["tool"].max() + 1), dtype=np.int32)
    return Clock(np.zeros((rows, floor.amounts.shape[1])), firsts, lasts, ends, tools)


@helper
def setup_of(floor: Floor, a: int, b: int, way: int) -> float:
    own = floor.tasks[a]
    low, high = own.setups + 0, own.setups_end + 0
    if high - low == len(floor.tasks):
        return float(floor.setups[way, low + b] * floor.tick)
    while low < high:
        middle = (low + high) >> 1
        if floor.partners[middle] == b:
            return float(floor.setups[way, middle] * floor.tick)
        low, high = (middle + 1, high) if floor.partners[middle] < b else (low, middle)
    return float(floor.toolchange * (own.tool != floor.tasks[b].tool))


@helper
def extend(floor: Floor, clock: Clock, source: int, to: int, task: int, slot: int) -> float:
    """Do the task next, and put its ends in their row `slot`. Returns its mean start."""
    own, held, models, mean_start = floor.tasks[task], clock.held, len(floor.shares), 0.0
    for model in range(models):
        ready, end = 0.0, held[source, model]
        for link in range(own.waits, own.waits_end):
            ready = max(ready, clock.ends[floor.links[link], model])
        first, last = clock.firsts[source, model] + 0, clock.lasts[source, model] + 0
        start = max(end, ready)
        if floor.has[task, model]:
            if last < 0:
                first = task
            else:
                start = max(end + setup_of(floor, last, task, FORWARD), ready)
            end = ready = start + floor.amounts[task, model]
            last = task
        held[to, model], clock.ends[slot, model] = end, ready
        clock.firsts[to, model], clock.lasts[to, model] = first, last
        mean_start += floor.shares[model] * start
    for column in range(models, held.shape[1]):
        held[to, column] = held[source, column] + floor.amounts[task, column]
    return mean_start


@helper
def close(floor: Floor, clock: Clock, source: int, to: int) -> None:
    """Add the setups back, which makes the times loads."""
    for column in range(clock.held.shape[1]):
        clock.held[to, column] = clock.held[source, column]
    for model in range(len(floor.shares)):
        if clock.lasts[source, model] >= 0:
            last, first = clock.lasts[source, model], clock.firsts[source, model]
            clock.held[to, model] += setup_of(floor, last, first, BACK)


@helper
def forget(floor: Floor, clock: Clock, task: int) -> None:
    """The task leaves the station."""
    for model in range(len(floor.shares)):
        clock.ends[task, model] = 0
