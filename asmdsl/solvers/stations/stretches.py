"""A shorter cycle, by packing a few neighbouring stations anew at a time."""

from __future__ import annotations

import random

import numpy as np

from asmdsl.model.arrays import Ints, Rows
from asmdsl.solvers.budget import Budget
from asmdsl.solvers.stations.balance import Balance
from asmdsl.solvers.stations.packing import Packing
from asmdsl.solvers.stations.tree.explorer import Explorer

_LONGEST, _SECONDS_A_STATION, _MEMORY = 12, 2e-3, 2_000_000
_AIMED = 0.7  # the share of stretches that have a fullest station
_LOOSE = 0.3  # and of those that need only stay within the whole line's cycle


def squeezed(
    balance: Balance, start: Ints, stations: int, least: int, seed: int, budget: Budget
) -> Ints:
    """Stations by task, none fuller than the fullest of `start`. For a balance without windows."""
    rng, station_of = random.Random(seed), start.copy()
    while not budget.is_spent:
        loads = np.bincount(station_of, balance.times, stations).astype(np.int64)
        if (fullest := int(loads.max())) <= least:
            budget.settle()
            break
        length = rng.randint(2, min(_LONGEST, stations - 1))
        among = np.flatnonzero(loads >= fullest * (rng.random() < _AIMED)).tolist()
        first = min(max(0, rng.choice(among) - rng.randrange(length)), stations - length)
        own = loads[first : first + length]
        tasks = np.flatnonzero((station_of >= first) & (station_of < first + length))
        budget.charge(2e-3)
        # Where it cannot be evened out, another packing may leave its idle time elsewhere.
        mean, most = -(-int(own.sum()) // length), int(own.max())
        capacity = rng.randint((mean + most) // 2, most - 1) if mean < most else most
        capacity = fullest - (mean < fullest) if rng.random() < _LOOSE else capacity
        if not (len(tasks) and capacity):
            continue
        packing = Packing.of(_only(balance, tasks), capacity)
        if packing.bound <= length:
            explorer = Explorer(rng.choice(packing.directions), True, _MEMORY, rng.getrandbits(63))
            found = explorer.search(packing, length, budget.part(_SECONDS_A_STATION * length))
            if found is not None:
                station_of[tasks] = first + found
    return station_of


def _only(balance: Balance, tasks: Ints) -> Balance:
    """All that lies between two tasks of a stretch is in it, so no order is lost."""
    number = {task: index for index, task in enumerate(tasks.tolist())}
    before = Rows([number[t] for t in balance.before[task] if t in number] for task in number)
    apart = Rows(balance.apart[task] for task in number)
    windows = balance.first[tasks], balance.last[tasks]
    return Balance(balance.times[tasks], before, *windows, apart, np.arange(len(tasks)))
