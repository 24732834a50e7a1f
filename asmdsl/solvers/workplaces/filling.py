"""The ways to fill the next station, by a depth-first walk over the tasks that are ready."""

from __future__ import annotations

from typing import NamedTuple

from asmdsl.jit import Array, helper, kernel
from asmdsl.jit.chance import tolerance
from asmdsl.jit.records import record
from asmdsl.solvers.workplaces.fit import LEEWAY, add, cycles_of, overuse_of
from asmdsl.solvers.workplaces.floor import Floor

# Tasks are `owed` to the station if it is their last, or once one of their group is on it.
DEPTH = record("task next ready owed moves is_full", real="worth mean owed_mean cycles")
SETTINGS = record(
    "copies keep tries walks may_wait node count start worst is_partial",
    wide="work",
    real="noise step_cost move_cost",
)


class Filling(NamedTuple):
    settings: Array
    weights: Array  # by task and measure
    urgency: Array  # by task: what is tried first
    waiting: Array  # by task: those before it that are not placed, or -1 if it is
    ready: Array
    keys: Array
    present: Array  # by `apart` rule
    begun: Array  # by group
    depths: Array
    held: Array
    random: Array


class Nodes(NamedTuple):
    """The first stations of a line. `least` is the mean load that the next one must reach."""

    sets: Array
    stations: Array
    prices: Array
    least: Array


class Loads(NamedTuple):
    """A row of `tasks` ends at its `sizes`. `sets` has them and those of their node.

    `moves` counts the tasks that it takes from a later home, and those of its own that it leaves.
    """

    nodes: Array
    worths: Array
    sizes: Array
    moves: Array
    tasks: Array
    sets: Array
    weights: Array


@helper
def _start(floor: Floor, filling: Filling, nodes: Nodes, node: int) -> None:
    root, station = filling.depths[0], nodes.stations[node]
    root.ready = root.owed = root.moves = 0
    root.owed_mean = 0.0
    for task in range(len(floor.tasks)):
        own, waiting = floor.tasks[task], -1
        if not nodes.sets[node, task >> 5] >> (task & 31) & 1:
            waiting = int(own.first > station)
            for link in range(own.before, own.before_end):
                other = floor.links[link]
                waiting += 1 - (nodes.sets[node, other >> 5] >> (other & 31) & 1)
            root.moves += own.home == station
            if own.last <= station:
                root.owed, root.owed_mean = root.owed + 1, root.owed_mean + own.mean
        filling.waiting[task] = waiting
        if waiting == 0:
            filling.ready[root.ready] = task
            root.ready += 1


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
def _try(floor: Floor, filling: Filling, depth: int, task: int, station: int) -> bool:
    """Whether the task fits. If so, the next depth has its figures."""
    own, here, there = floor.tasks[task], filling.depths[depth], filling.depths[depth + 1]
    room = filling.settings[0].copies * (1 + LEEWAY)
    owed, owed_mean = here.owed - 1, here.owed_mean - own.mean
    if own.last > station and not filling.begun[own.group]:
        owed, owed_mean = owed + own.group_size, owed_mean + own.group_mean
    if here.mean + own.mean + owed_mean > room:
        return False
    for link in range(own.apart, own.apart_end):
        if filling.present[floor.links[link]]:
            return False
    add(floor, filling.held, depth, depth + 1, task)
    if overuse_of(floor, filling.held, depth + 1) > 0:
        return False
    there.cycles = cycles_of(floor, filling.held, depth + 1)
    there.task, there.mean, there.owed, there.owed_mean = (
        task,
        here.mean + own.mean,
        owed,
        owed_mean,
    )
    return bool(there.cycles <= room)


@helper
def _mark(floor: Floor, filling: Filling, depth: int, sign: int) -> None:
    """Put the depth's task on the station (`sign` 1), or take it off (-1)."""
    here = filling.depths[depth]
    own = floor.tasks[here.task]
    filling.waiting[here.task] -= sign
    filling.begun[own.group] += sign
    for link in range(own.apart, own.apart_end):
        filling.present[floor.links[link]] += sign
    for link in range(own.later, own.later_end):
        other = floor.links[link]
        filling.waiting[other] -= sign
        if filling.waiting[other] == 0:
            filling.ready[here.ready] = other
            here.ready += 1


@helper
def _keep(filling: Filling, depth: int, loads: Loads, is_first_walk: bool) -> None:
    settings, worth = filling.settings[0], filling.depths[depth].worth
    for slot in range(settings.start, settings.start if is_first_walk else settings.count):
        if abs(loads.worths[slot] - worth) < LEEWAY:
            return
    is_crowded = settings.count - settings.start == settings.keep
    slot = settings.worst if is_crowded else settings.count
    settings.count += not is_crowded
    loads.nodes[slot], loads.worths[slot], loads.sizes[slot] = settings.node, worth, depth
    loads.moves[slot] = filling.depths[depth].moves
    for index in range(depth):
        loads.tasks[slot, index] = filling.depths[index + 1].task
    if settings.count - settings.start == settings.keep:
        settings.is_partial, settings.worst = 1, slot
        for other in range(settings.start, settings.count):
            if loads.worths[other] < loads.worths[settings.worst]:
                settings.worst = other


@helper
def _walk(floor: Floor, filling: Filling, nodes: Nodes, loads: Loads, is_first: bool) -> bool:
    """Whether it came to an end. Unless moves cost, only loads with no room left are kept."""
    settings, depths, ready = filling.settings[0], filling.depths, filling.ready
    node, depth, tries = settings.node, 0, 0
    station, depths[0].next, depths[0].is_full = nodes.stations[node], 0, 1
    is_whole, second_look = True, -1  # at the tasks that the walk had passed over
    while depth >= 0:
        here = depths[depth]
        if tries > settings.tries and not here.is_full:
            is_whole &= here.next >= here.ready
            here.next = here.ready
        index = here.next if second_look < 0 else second_look
        if index < here.ready:
            task, tries = ready[index], tries + 1
            fits = filling.waiting[task] == 0 and _try(floor, filling, depth, task, station)
            here.is_full &= not (fits and floor.tasks[task].group_size == 1)
            if second_look >= 0:
                second_look = second_look + 1 if here.is_full else here.ready
                continue
            here.next += 1
            if fits and tries <= 8 * settings.tries + len(ready) * len(depths):
                depth += 1
                there = depths[depth]
                there.next, there.ready, there.is_full = here.next, here.ready, 1
                change = int(floor.tasks[task].home > station) - (floor.tasks[task].home == station)
                there.moves = here.moves + change
                there.worth = here.worth - settings.step_cost - settings.move_cost * change
                for measure in range(nodes.prices.shape[1]):
                    there.worth += nodes.prices[node, measure] * filling.weights[task, measure]
                _mark(floor, filling, depth, 1)
                tries += 2
            else:
                is_whole &= not fits
            continue
        is_crowded = settings.count - settings.start == settings.keep
        if (
            (here.is_full or settings.move_cost > 0)
            and here.owed == 0
            and (depth > 0 or settings.may_wait)
            and here.mean >= nodes.least[node]
            and (settings.copies == 1 or here.cycles > settings.copies - 1 - LEEWAY)
            and not (is_crowded and here.worth <= loads.worths[settings.worst])
        ):
            if second_look < 0 and settings.move_cost == 0:
                second_look = 0
                continue
            _keep(filling, depth, loads, is_first)
        if depth > 0:
            _mark(floor, filling, depth, -1)
        depth, second_look = depth - 1, -1
    settings.work += tries
    return is_whole


@kernel
def fill(floor: Floor, filling: Filling, nodes: Nodes, loads: Loads, work: int) -> None:
    """Add the best loads of `settings.node` and the next nodes, until work or room runs out."""
    settings = filling.settings[0]
    settings.work = settings.count = 0
    while settings.node < len(nodes.sets) and settings.work <= work:
        if settings.count + settings.keep > len(loads.nodes):
            return
        settings.start = settings.count
        _start(floor, filling, nodes, settings.node)
        settings.work += len(floor.tasks) // 2 + 10
        for walk in range(settings.walks):
            _shuffle(
                floor, filling, nodes.stations[settings.node], settings.noise * min(walk + 0.3, 3)
            )
            settings.work += 3 * filling.depths[0].ready
            if _walk(floor, filling, nodes, loads, walk == 0):
                break
            settings.is_partial = 1
        for slot in range(settings.start, settings.count):
            for word in range(loads.sets.shape[1]):
                loads.sets[slot, word] = nodes.sets[settings.node, word]
            for measure in range(loads.weights.shape[1]):
                loads.weights[slot, measure] = 0
            for index in range(loads.sizes[slot]):
                task = loads.tasks[slot, index]
                loads.sets[slot, task >> 5] |= 1 << (task & 31)
                for measure in range(loads.weights.shape[1]):
                    loads.weights[slot, measure] += filling.weights[task, measure]
        settings.node += 1
