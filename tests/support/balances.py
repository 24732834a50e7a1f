"""Random balances, and their fewest stations by a plain search over sets of tasks."""

import random

from asmdsl.control import Control
from asmdsl.model.compiler import compile_model
from asmdsl.product import After, Product, Step, Zone
from asmdsl.solvers.budget import Budget
from asmdsl.solvers.stations.balance import relaxed
from asmdsl.solvers.stations.packing import Packing


def meter(seconds):
    return Budget(Control(), seconds)


def random_packing(seed, size=9, windows=True):
    """Few distinct times, so that ties and dominance are common."""
    rng = random.Random(seed)
    cycle = rng.choice([10, 12, 30, 200, 100_003])
    times = [rng.randint(0, cycle * rng.choice([4, 7, 10]) // 10) for _ in range(rng.randint(2, 8))]
    names, has_rules = [str(index) for index in range(size)], rng.random() < 0.5
    density, steps = rng.choice([0, 0.1, 0.3]), []
    for index, name in enumerate(names):
        after = [After(other) for other in names[:index] if rng.random() < density]
        first = rng.randint(1, 2 + index // 2)
        is_bound = windows and has_rules and rng.random() < 0.15
        station = (first, first + rng.randint(0, 3)) if is_bound else None
        steps.append(Step(name, rng.choice(times), "task", after=after, station=station))
    kinds = [kind for kind in ("together", "apart", "apart") if has_rules and rng.random() < 0.4]
    zones = [Zone(kind, rng.sample(names, 2 + (kind == "apart"))) for kind in kinds]
    model = compile_model(Product(steps, cycle=cycle, zones=zones))
    return Packing.of(relaxed(model), model.capacity)


def loads(packing):
    """Every set of tasks, as a tuple, that one station can hold."""
    balance = packing.balance
    found = [()]
    for task in range(balance.size):
        for load in list(found):
            rules = [rule for other in (*load, task) for rule in balance.apart[other]]
            is_light = balance.times[[*load, task]].sum() <= packing.capacity
            if is_light and len(set(rules)) == len(rules):
                found.append((*load, task))
    return found


def fewest_stations(packing):
    """None if no number will do."""
    balance, options = packing.balance, []
    for load in loads(packing):
        needs = sum({1 << other for task in load for other in balance.before[task]})
        first, last = balance.first[list(load)], balance.last[list(load)]
        options.append(
            (sum(1 << t for t in load), needs, first.max(initial=0), last.min(initial=99))
        )
    reached = {0}
    for station in range(balance.size + balance.first.max()):
        allowed = [
            (load, needs) for load, needs, first, last in options if first <= station <= last
        ]
        reached = {
            done | load
            for done in reached
            for load, needs in allowed
            if not done & load and not needs & ~(done | load)
        }
        if (1 << balance.size) - 1 in reached:
            return station + 1
    return None


def is_valid(packing, station_of):
    balance, possible = packing.balance, set(loads(packing))
    stations = [tuple((station_of == k).nonzero()[0]) for k in range(station_of.max() + 1)]
    return (
        all(load in possible for load in stations)
        and all(station_of[o] <= station_of[t] for t, row in enumerate(balance.before) for o in row)
        and ((balance.first <= station_of) & (station_of <= balance.last)).all()
    )
