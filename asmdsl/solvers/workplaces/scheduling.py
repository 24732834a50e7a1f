"""The ways to fill the next station where order takes time: a walk over sequences of tasks.

Adding a task can shorten a load, so any sequence that fits is a load, full or not. A sequence is
left once its *waste*, the time that its workplaces have spent on anything but work, is too much.
"""

from __future__ import annotations

from typing import NamedTuple

from asmdsl.jit import Array, helper, kernel
from asmdsl.jit.chance import below
from asmdsl.solvers.workplaces.clock import FORWARD, Clock, close, extend, forget, setup_of
from asmdsl.solvers.workplaces.fit import LEEWAY, cycles_of, mean_of, overuse_of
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

_ROUNDING = 1e-9


class Schedule(NamedTuple):
    """A depth's row of the clock is the workplace that its task went to; row 0 is an empty one."""

    clock: Clock
    tops: Array  # by side: the depth of its last task
    hopeful: Array  # the tasks that may be options
    options: Array  # by depth: task × sides + side, the most promising first
    scores: Array
    codes: Array  # by task: three random numbers, for being placed, first and last
    seen: Array  # the codes of sequences that were walked to their end
    wastes: Array  # beside those
    by_reach: Array  # the tasks, from the longest chain ahead
    reaches: Array
    has_all: bool  # whether every model has every step, so that starts rise along a walk


@helper
def _is_in_turn(floor: Floor, filling: Filling, depth: int) -> bool:
    """Of two tasks that could change places to no effect, the one that starts sooner is first."""
    here, there = filling.depths[depth], filling.depths[depth + 1]
    if depth == 0 or here.side == there.side or there.start > here.start:
        return True
    if there.start == here.start and there.side > here.side:
        return True
    own = floor.tasks[there.task]
    for link in range(own.before, own.before_end):  # noqa: SIM110
        if floor.links[link] == here.task:
            return True
    return False


@helper
def _try(
    floor: Floor, filling: Filling, schedule: Schedule, depth: int, side: int, shortest: float
) -> bool:
    """Whether the admitted task can go on this side. No other ready one is under `shortest`."""
    settings, depths, clock = filling.settings[0], filling.depths, schedule.clock
    here, there, top = depths[depth], depths[depth + 1], schedule.tops[side]
    own, room = floor.tasks[there.task], settings.copies * (1 + LEEWAY)
    there.side, there.below, there.staffed = side, top, here.staffed + (top == 0)
    there.tools = depths[top].tools + (own.tool > 0 and clock.tools[side, own.tool] == 0)
    if there.staffed > settings.workplaces or there.tools > floor.most_tools:
        return False
    there.start = extend(floor, clock, top, depth + 1, there.task, len(floor.tasks))
    there.end = mean_of(floor, clock.held, depth + 1)
    if there.end > room or not _is_in_turn(floor, filling, depth):
        return False
    spent = there.end
    if settings.workplaces > 1:
        now = there.start if schedule.has_all or not settings.is_exact else 0.0
        spent += (settings.workplaces - there.staffed) * now
        for other in range(floor.sides):
            if other != side and schedule.tops[other]:
                spent += max(now, depths[schedule.tops[other]].end)
    elif spent + min(shortest, own.shortest_later) > room:
        spent = settings.copies
    there.waste = spent - there.mean
    if there.waste > settings.most_waste or overuse_of(floor, clock.held, depth + 1) > 0:
        return False
    return bool(cycles_of(floor, clock.held, depth + 1) <= room)


@helper
def _gather(floor: Floor, filling: Filling, schedule: Schedule, depth: int, station: int) -> None:
    """The depth's options."""
    settings, here, there = filling.settings[0], filling.depths[depth], filling.depths[depth + 1]
    options, scores, shortest = schedule.options[depth], schedule.scores, settings.copies + 1.0
    here.count = here.next = 0
    settings.work += here.ready + 4
    # Most tasks are turned away by their setup alone, which is quick to see on a simple station.
    last = schedule.clock.lasts[depth, 0]
    is_simple = last >= 0 and settings.workplaces == len(floor.shares) == 1
    spare = settings.most_waste - here.end + here.mean + _ROUNDING
    count = 0
    for index in range(here.ready):
        task = filling.ready[index]
        if filling.waiting[task] == 0:
            own = floor.tasks[task]
            shortest = min(shortest, own.mean)
            if own.last <= station and own.latest < here.start:
                return
            schedule.hopeful[count] = task
            count += not (
                is_simple and own.is_step and setup_of(floor, last, task, FORWARD) > spare
            )
    for index in range(count):
        task = schedule.hopeful[index]
        if not admit(floor, filling, depth, task, station):
            continue
        own = floor.tasks[task]
        for side in range(floor.sides):
            if not own.sides >> side & 1:
                continue
            settings.work += 1 + len(floor.shares)
            if not _try(floor, filling, schedule, depth, side, shortest):
                continue
            noise = settings.noise * below(filling.random, 1024) / 512
            score = filling.urgency[task] * (1 + noise) - settings.thrift * there.waste
            score += own.last <= station or (settings.move_cost > 0 and own.home <= station)
            to = here.count + 0
            if to == len(options):
                settings.is_partial, to = 1, to - 1
                if score <= scores[to]:
                    continue
            here.count = to + 1
            while to > 0 and scores[to - 1] < score:
                options[to], scores[to], to = options[to - 1], scores[to - 1], to - 1
            options[to], scores[to] = task * floor.sides + side, score


@helper
def _consider(
    floor: Floor, filling: Filling, schedule: Schedule, nodes: Nodes, loads: Loads, depth: int
) -> None:
    """Keep the sequence as a load, if it fits with its setups back."""
    settings, clock, cycles = filling.settings[0], schedule.clock, 0.0
    is_staffed = depth == 0 or filling.depths[depth].staffed == settings.workplaces
    if not (is_staffed and is_wanted(filling, nodes, loads, depth)):
        return
    for side in range(floor.sides):
        close(floor, clock, schedule.tops[side], depth + 1)
        cycles = max(cycles, cycles_of(floor, clock.held, depth + 1))
    is_fewest = settings.copies - 1 - LEEWAY < cycles <= settings.copies * (1 + LEEWAY)
    if not is_fewest or is_known(floor, filling, loads, depth):
        return
    keep(floor, filling, loads, depth)
    if settings.count - settings.start == settings.keep and settings.move_cost == 0:
        idle = settings.copies * settings.workplaces - loads.means[settings.worst]
        settings.most_waste = min(settings.most_waste, idle + settings.margin)


@helper
def _commit(floor: Floor, filling: Filling, schedule: Schedule, depth: int, sign: int) -> None:
    """Enter the depth's task in the clock (`sign` 1), or take it out (-1)."""
    here, clock = filling.depths[depth], schedule.clock
    clock.tools[here.side, floor.tasks[here.task].tool] += sign
    schedule.tops[here.side] = depth if sign > 0 else here.below
    if sign < 0:
        forget(floor, clock, here.task)
    for model in range(len(floor.shares) if sign > 0 else 0):
        clock.ends[here.task, model] = clock.ends[len(floor.tasks), model]


@helper
def _code(floor: Floor, filling: Filling, schedule: Schedule, depth: int) -> int:
    """Sequences with the same tasks, and the same first and last on each side, are about alike."""
    here, there, codes = filling.depths[depth], filling.depths[depth + 1], schedule.codes
    code = here.code ^ codes[there.task, 0] ^ (codes[there.task, 2] >> there.side)
    if there.below:
        return int(code ^ (codes[filling.depths[there.below].task, 2] >> there.side))
    return int(code ^ (codes[there.task, 1] >> there.side))


@helper
def _walk(floor: Floor, filling: Filling, schedule: Schedule, nodes: Nodes, loads: Loads) -> bool:
    """Whether it came to an end."""
    settings, depths = filling.settings[0], filling.depths
    station, depth, tries = nodes.stations[settings.node], 0, 0
    is_whole = is_new = True
    while depth >= 0:
        here = depths[depth]
        if is_new:
            _consider(floor, filling, schedule, nodes, loads, depth)
            _gather(floor, filling, schedule, depth, station)
            is_new = False
        if here.next < here.count and (tries <= settings.tries or here.next == 0):
            task, side = divmod(schedule.options[depth, here.next], floor.sides)
            here.next, there = here.next + 1, depths[depth + 1]
            admit(floor, filling, depth, task, station)
            if not _try(floor, filling, schedule, depth, side, 0.0):
                continue
            there.code = _code(floor, filling, schedule, depth)
            slot = there.code & len(schedule.seen) - 1
            if (
                schedule.seen[slot] == there.code
                and schedule.wastes[slot] <= there.waste + _ROUNDING
            ):
                settings.is_partial = 1
                continue
            depth, tries, is_new = depth + 1, tries + 1, True
            descend(floor, filling, nodes, depth)
            _commit(floor, filling, schedule, depth, 1)
            continue
        is_whole &= here.next == here.count
        if is_whole and not settings.is_exact:
            slot = here.code & len(schedule.seen) - 1
            schedule.seen[slot], schedule.wastes[slot] = here.code, here.waste
        if depth > 0:
            _commit(floor, filling, schedule, depth, -1)
            mark(floor, filling, depth, -1)
        depth -= 1
    return is_whole


@kernel
def fill(
    floor: Floor, filling: Filling, schedule: Schedule, nodes: Nodes, loads: Loads, work: int
) -> None:
    """As `filling.fill`, for stations with `settings.workplaces` staffed sides."""
    settings = filling.settings[0]
    settings.work = settings.count = 0
    while settings.node < len(nodes.sets) and settings.work <= work:
        if settings.count + settings.keep > len(loads.nodes):
            return
        settings.start = settings.count
        start(floor, filling, nodes, settings.node)
        settings.work += len(floor.tasks) + 10
        settings.most_waste = settings.copies * settings.workplaces - nodes.least[settings.node]
        filling.depths[0].code = below(filling.random, 1 << 30) << 30 | settings.node
        for _ in range(settings.walks):
            if _walk(floor, filling, schedule, nodes, loads):
                break
            settings.is_partial = 1
        sum_up(floor, filling, nodes, loads)
        for slot in range(settings.start, settings.count):
            loads.reaches[slot] = 0
            for task in schedule.by_reach:
                if not loads.sets[slot, task >> 5] >> (task & 31) & 1:
                    loads.reaches[slot] = schedule.reaches[task]
                    break
        settings.node += 1
