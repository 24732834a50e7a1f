"""The ways to fill the next station where order takes no time: a walk over sets of tasks."""

from __future__ import annotations

from asmdsl.jit import Array, helper, kernel
from asmdsl.jit.chance import tolerance
from asmdsl.solvers.workplaces.fit import LEEWAY, add, cycles_of, overuse_of
from asmdsl.solvers.workplaces.floor import Floor
from asmdsl.solvers.workplaces.loads import (
    Filling,
    Loads,
    Nodes,
    admit,
    descend,
    is_known,
    is_wanted,
    keep,
    mark,
    start,
    sum_up,
)


@helper
def _shuffle(floor: Floor, filling: Filling, station: int, noise: float) -> None:
    """By urgency, with noise. Shell sort, as there may be thousands."""
    ready, keys, count = filling.ready, filling.keys, filling.depths[0].ready
    for index in range(count):
        keys[index] = filling.urgency[ready[index]] * (1 + noise * tolerance(filling.random))
        if filling.settings[0].move_cost > 0 and floor.tasks[ready[index]].home <= station:
            keys[index] += 1
    gap = count // 3 + 1
    while gap:
        for index in range(gap, count):
            task, key, to = ready[index], keys[index], index
            while to >= gap and keys[to - gap] < key:
                ready[to], keys[to], to = ready[to - gap], keys[to - gap], to - gap
            ready[to], keys[to] = task, key
        gap = (gap + 1) // 3


@helper
def _try(floor: Floor, filling: Filling, held: Array, depth: int, task: int, station: int) -> bool:
    """Whether the task fits. If so, the next depth has its figures."""
    if not admit(floor, filling, depth, task, station):
        return False
    add(floor, held, depth, depth + 1, task)
    if overuse_of(floor, held, depth + 1) > 0:
        return False
    cycles = filling.depths[depth + 1].cycles = cycles_of(floor, held, depth + 1)
    return bool(cycles <= filling.settings[0].copies * (1 + LEEWAY))


@helper
def _walk(
    floor: Floor, filling: Filling, held: Array, nodes: Nodes, loads: Loads, is_first: bool
) -> bool:
    """Whether it came to an end. Unless moves cost, only loads with no room left are kept."""
    settings, depths, ready = filling.settings[0], filling.depths, filling.ready
    depth, tries = 0, 0
    station, depths[0].next, depths[0].is_full = nodes.stations[settings.node], 0, 1
    is_whole, second_look = True, -1  # at the tasks that the walk had passed over
    while depth >= 0:
        here = depths[depth]
        if tries > settings.tries and not here.is_full:
            is_whole &= here.next >= here.ready
            here.next = here.ready
        index = here.next if second_look < 0 else second_look
        if index < here.ready:
            task, tries = ready[index], tries + 1
            fits = filling.waiting[task] == 0 and _try(floor, filling, held, depth, task, station)
            here.is_full &= not (fits and floor.tasks[task].group_size == 1)
            if second_look >= 0:
                second_look = second_look + 1 if here.is_full else here.ready
                continue
            here.next += 1
            if fits and tries <= 8 * settings.tries + len(ready) * len(depths):
                depth += 1
                depths[depth].next, depths[depth].is_full = here.next, 1
                descend(floor, filling, nodes, depth)
                tries += 2
            else:
                is_whole &= not fits
            continue
        if (
            (here.is_full or settings.move_cost > 0)
            and (settings.copies == 1 or here.cycles > settings.copies - 1 - LEEWAY)
            and is_wanted(filling, nodes, loads, depth)
        ):
            if second_look < 0 and settings.move_cost == 0:
                second_look = 0
                continue
            if is_first or not is_known(floor, filling, loads, depth):
                keep(floor, filling, loads, depth)
        if depth > 0:
            mark(floor, filling, depth, -1)
        depth, second_look = depth - 1, -1
    settings.work += tries
    return is_whole


@kernel
def fill(
    floor: Floor, filling: Filling, held: Array, nodes: Nodes, loads: Loads, work: int
) -> None:
    """Add the best loads of `settings.node` and the next nodes, until work or room runs out."""
    settings = filling.settings[0]
    settings.work = settings.count = 0
    while settings.node < len(nodes.sets) and settings.work <= work:
        if settings.count + settings.keep > len(loads.nodes):
            return
        settings.start = settings.count
        start(floor, filling, nodes, settings.node)
        settings.work += len(floor.tasks) // 2 + 10
        for walk in range(settings.walks):
            noise = settings.noise * min(walk + 0.3, 3)
            _shuffle(floor, filling, nodes.stations[settings.node], noise)
            settings.work += 3 * filling.depths[0].ready
            if _walk(floor, filling, held, nodes, loads, walk == 0):
                break
            settings.is_partial = 1
        sum_up(floor, filling, nodes, loads)
        settings.node += 1
