"""Starts for rebalancing: the line as it stands, and that line mended only where it is broken."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from asmdsl.model.arrays import NO_HOME, Ints, Model
from asmdsl.model.evaluator import score
from asmdsl.model.plan import Plan
from asmdsl.search.stations.balance import Balance


def standing_line(model: Model, guide: Plan) -> Plan:
    """The line being rebalanced, with each new step just after what it follows in `guide`.

    It may break any rule. `guide.model` will not do for `model`: its cycle time is never free.
    """
    home = model.goal.home
    assert home is not None
    listed = model.goal.home_order or guide.order
    places = {
        step: (home[step], index) for index, step in enumerate(listed) if home[step] != NO_HOME
    }
    seen: set[int] = set()
    for step in guide.order:
        if step not in places:
            needs = [*model.after[step], *(contact.other for contact in model.contacts[step])]
            needs += [other for rule in model.any_rules[step] for other in model.any_members[rule]]
            earliest = (model.first_station[step], -1)
            places[step] = max([earliest, *(places[other] for other in needs if other in seen)])
        seen.add(step)
    order = sorted(guide.order, key=places.__getitem__)
    return score(model, order, [places[step][0] for step in range(model.size)])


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
    is_faulty |= (np.bincount(station_of, balance.times) > line.model.capacity)[station_of]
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
