"""The parts of a line that rebalancing may change: ever more of it, around its faults."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from asmdsl.model.arrays import Ints
from asmdsl.model.plan import Plan
from asmdsl.solvers.stations.balance import Balance


def neighbourhoods(balance: Balance, line: Plan) -> Iterator[Balance]:
    """The balance with its tasks pinned to `line`, but for ever more stations around its faults."""
    station_of = balance.task_stations(line.station_of)
    faulty = np.unique(station_of[_faulty_tasks(balance, line, station_of)])
    if not len(faulty):
        return
    distance = np.abs(np.arange(line.station_count)[:, None] - faulty[:200]).min(axis=1)
    distance[faulty] = 0
    radius = 0
    while radius < distance.max():
        is_free = distance[station_of] <= radius
        first = np.where(is_free, balance.first, station_of)
        yield balance.within(first, np.where(is_free, balance.last, station_of))
        radius += 1 + radius // 2


def _faulty_tasks(balance: Balance, line: Plan, station_of: Ints) -> Ints:
    is_faulty = (station_of < balance.first) | (station_of > balance.last)
    is_faulty |= np.array([station.idle < 0 for station in line.stations])[station_of]
    is_faulty[balance.task_of[station_of[balance.task_of] != line.station_of]] = True
    sharing: set[tuple[int, int]] = set()
    for task, earlier in enumerate(balance.before):
        for other in earlier:
            if station_of[other] > station_of[task]:
                is_faulty[[other, task]] = True
        for rule in balance.apart[task]:
            is_faulty[task] |= (rule, station_of[task]) in sharing
            sharing.add((rule, station_of[task]))
    return np.flatnonzero(is_faulty)
