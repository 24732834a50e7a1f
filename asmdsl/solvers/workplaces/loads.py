"""What the walks that fill a station share: the tasks that are ready, and the loads found."""

from __future__ import annotations

from typing import NamedTuple

from asmdsl.jit import Array, helper
from asmdsl.jit.records import record
from asmdsl.solvers.workplaces.fit import LEEWAY
from asmdsl.solvers.workplaces.floor import Floor

# Tasks are `owed` to the station if it is their last, or once one of their group is on it.
# The fields from `side` on are those of `scheduling`.
DEPTH = record(
    "task next ready owed moves is_full side below count staffed tools",
    wide="code",
    real="worth mean owed_mean cycles start end waste",
)
SETTINGS = record(
    "copies workplaces keep tries walks may_wait node count start worst is_partial is_exact",
    wide="work",
    real="noise step_cost move_cost thrift margin most_waste",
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
    random: Array


class Nodes(NamedTuple):
    """The first stations of a line. `least` is the mean load that the next one must reach."""

    sets: Array
    stations: Array
    prices: Array
    least: Array


class Loads(NamedTuple):
    """A row of `tasks` ends at its `sizes`, and has task × sides + side. `sets` has them and
    those of their node. `reaches` is the longest chain that is left.

    `moves` counts the tasks that it takes from a later home, and those of its own that it leaves.
    """

    nodes: Array
    worths: Array
    sizes: Array
    moves: Array
    tasks: Array
    sets: Array
    weights: Array
    means: Array
    reaches: Array


@helper
def start(floor: Floor, filling: Filling, nodes: Nodes, node: int) -> None:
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
def admit(floor: Floor, filling: Filling, depth: int, task: int, station: int) -> bool:
    """Whether the mean work and the zoning allow the task. If so, the next depth has the sums."""
    own, here, there = floor.tasks[task], filling.depths[depth], filling.depths[depth + 1]
    room = filling.settings[0].copies * filling.settings[0].workplaces * (1 + LEEWAY)
    owed, owed_mean = here.owed - 1, here.owed_mean - own.mean
    if own.last > station and not filling.begun[own.group]:
        owed, owed_mean = owed + own.group_size, owed_mean + own.group_mean
    if here.mean + own.mean + owed_mean > room:
        return False
    for link in range(own.apart, own.apart_end):
        if filling.present[floor.links[link]]:
            return False
    there.task, there.mean = task, here.mean + own.mean
    there.owed, there.owed_mean = owed, owed_mean
    return True


@helper
def descend(floor: Floor, filling: Filling, nodes: Nodes, depth: int) -> None:
    """Put the task that was admitted for this depth on the station."""
    settings, here, there = filling.settings[0], filling.depths[depth - 1], filling.depths[depth]
    home, station = floor.tasks[there.task].home, nodes.stations[settings.node]
    change = int(home > station) - (home == station)
    there.ready, there.moves = here.ready, here.moves + change
    there.worth = here.worth - settings.step_cost - settings.move_cost * change
    for measure in range(nodes.prices.shape[1]):
        there.worth += nodes.prices[settings.node, measure] * filling.weights[there.task, measure]
    mark(floor, filling, depth, 1)


@helper
def mark(floor: Floor, filling: Filling, depth: int, sign: int) -> None:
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
def is_wanted(filling: Filling, nodes: Nodes, loads: Loads, depth: int) -> bool:
    """Whether the tasks so far would be kept, if they fit."""
    settings, here = filling.settings[0], filling.depths[depth]
    is_crowded = settings.count - settings.start == settings.keep
    return bool(
        here.owed == 0
        and (depth > 0 or (settings.may_wait and settings.copies * settings.workplaces == 1))
        and here.mean >= nodes.least[settings.node]
        and not (is_crowded and here.worth <= loads.worths[settings.worst])
    )


@helper
def is_known(floor: Floor, filling: Filling, loads: Loads, depth: int) -> bool:
    """Whether these tasks are kept already or, unless `is_exact`, others of the same worth."""
    settings = filling.settings[0]
    for slot in range(settings.start, settings.count):
        is_same = abs(loads.worths[slot] - filling.depths[depth].worth) < LEEWAY
        if is_same and settings.is_exact:
            is_same = loads.sizes[slot] == depth
            for index in range(loads.sizes[slot]):
                is_same &= filling.waiting[loads.tasks[slot, index] // floor.sides] < 0
        if is_same:
            settings.is_partial |= not settings.is_exact
            return True
    return False


@helper
def keep(floor: Floor, filling: Filling, loads: Loads, depth: int) -> None:
    settings, here = filling.settings[0], filling.depths[depth]
    is_crowded = settings.count - settings.start == settings.keep
    slot = settings.worst if is_crowded else settings.count
    settings.count += not is_crowded
    loads.nodes[slot], loads.worths[slot], loads.sizes[slot] = settings.node, here.worth, depth
    loads.moves[slot], loads.means[slot] = here.moves, here.mean
    for index in range(depth):
        there = filling.depths[index + 1]
        loads.tasks[slot, index] = there.task * floor.sides + there.side
    if settings.count - settings.start == settings.keep:
        settings.is_partial, settings.worst = 1, slot
        for other in range(settings.start, settings.count):
            if loads.worths[other] < loads.worths[settings.worst]:
                settings.worst = other


@helper
def sum_up(floor: Floor, filling: Filling, nodes: Nodes, loads: Loads) -> None:
    """The sets and weights of the node's loads."""
    settings = filling.settings[0]
    for slot in range(settings.start, settings.count):
        for word in range(loads.sets.shape[1]):
            loads.sets[slot, word] = nodes.sets[settings.node, word]
        for measure in range(loads.weights.shape[1]):
            loads.weights[slot, measure] = 0
        for index in range(loads.sizes[slot]):
            task = loads.tasks[slot, index] // floor.sides
            loads.sets[slot, task >> 5] |= 1 << (task & 31)
            for measure in range(loads.weights.shape[1]):
                loads.weights[slot, measure] += filling.weights[task, measure]
