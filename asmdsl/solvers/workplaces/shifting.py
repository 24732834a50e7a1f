"""Annealing on a given number of stations and operators. A move keeps to order and windows."""

from __future__ import annotations

from typing import NamedTuple

from asmdsl.jit import Array, helper, kernel
from asmdsl.jit.chance import below, tolerance
from asmdsl.jit.records import record
from asmdsl.model.arrays import NO_HOME
from asmdsl.solvers.workplaces.clock import BACK, FORWARD, Clock, close, extend, forget, setup_of
from asmdsl.solvers.workplaces.fit import LEEWAY, add, cycles_of, overuse_of
from asmdsl.solvers.workplaces.floor import Floor

# What a station adds to the cost: two faults, and then figures in the order of the rank.
OVERLOAD, MISPLACED, COPIED, MOVES, SQUARES, EXTRA = range(6)
EXCESS_MOVES = TERMS = 6  # a fault of the whole line, which has a weight but no column

SETTINGS = record("stations most_copies ideal_stations max_moves is_smooth is_fresh is_hunt")
_GIVE_A_COPY_EVERY = 32
_TOOL_COST, _NEGLIGIBLE = 0.3, 0.01  # in cycles: a tool too many, and a task


class Line(NamedTuple):
    """The two rows after the last station hold the stations of the move being tried."""

    settings: Array
    tasks: Array
    sizes: Array
    copies: Array
    staffed: Array  # a bit for each side; work on another is all overload
    terms: Array
    totals: Array
    station_of: Array
    side_of: Array
    moved: Array  # a row of tasks, and a row of the sides that they had
    seen: Array  # by `apart` rule, then by group
    clock: Clock  # a row for each side
    random: Array


class Best(NamedTuple):
    tasks: Array
    sizes: Array
    side_of: Array
    rank: Array


@helper
def _clock_in(floor: Floor, line: Line, row: int) -> float:
    """Do the row's tasks, on the clock's rows. Returns how many tools are too many."""
    clock, excess = line.clock, 0
    for side in range(floor.sides):
        for column in range(clock.held.shape[1]):
            clock.held[side, column] = 0
        for model in range(len(floor.shares)):
            clock.lasts[side, model] = -1
    if not floor.is_ordered:
        for index in range(line.sizes[row]):
            add(floor, clock.held, 0, 0, line.tasks[row, index])
        return 0.0
    for index in range(line.sizes[row]):
        task = line.tasks[row, index]
        side, tool = line.side_of[task], floor.tasks[task].tool
        extend(floor, clock, side, side, task, task)
        if tool and not clock.tools[side, tool]:  # tool 0 counts the others
            clock.tools[side, tool], clock.tools[side, 0] = 1, clock.tools[side, 0] + 1
    for index in range(line.sizes[row]):
        task = line.tasks[row, index]
        forget(floor, clock, task)
        if floor.tasks[task].tool:
            clock.tools[line.side_of[task], floor.tasks[task].tool] = 0
    for side in range(floor.sides):
        close(floor, clock, side, side)
        excess += max(0, clock.tools[side, 0] - floor.most_tools)
        clock.tools[side, 0] = 0
    return float(excess)


@helper
def _work_on(floor: Floor, line: Line, row: int, side: int) -> float:
    work = 0.0
    for index in range(line.sizes[row]):
        task = line.tasks[row, index]
        work += floor.tasks[task].mean * (line.side_of[task] == side)
    return work


@helper
def _rate(floor: Floor, line: Line, row: int, station: int) -> None:
    settings, held, size = line.settings[0], line.clock.held, line.sizes[row]
    groups, overload = len(line.seen) - len(floor.tasks), _TOOL_COST * _clock_in(floor, line, row)
    misplaced = moves = steps = 0
    work = squares = 0.0
    for index in range(size):
        task = line.tasks[row, index]
        own = floor.tasks[task]
        work += own.mean
        is_staffed = line.staffed[station] >> line.side_of[task] & 1
        misplaced += not is_staffed and own.mean < _NEGLIGIBLE  # as an overload, it would not tell
        steps += own.is_step
        moves += own.home != NO_HOME and own.home != station
        for link in range(own.apart, own.apart_end):
            misplaced += line.seen[floor.links[link]]
            line.seen[floor.links[link]] = 1
        if own.group_size > 1:  # the pairs of the group that have one task here
            misplaced += own.group_size - 1 - 2 * line.seen[groups + own.group]
            line.seen[groups + own.group] += 1
    for index in range(size):
        own = floor.tasks[line.tasks[row, index]]
        line.seen[groups + own.group] = 0
        for link in range(own.apart, own.apart_end):
            line.seen[floor.links[link]] = 0
    copies, terms = line.copies[row], line.terms[row]
    for side in range(floor.sides):
        room = copies * (1 + LEEWAY) * (line.staffed[station] >> side & 1)
        overload += max(0.0, cycles_of(floor, held, side) - room) + overuse_of(floor, held, side)
        squares += _work_on(floor, line, row, side) ** 2 if settings.is_smooth else 0.0
    terms[OVERLOAD], terms[MISPLACED] = overload + 0.001 * (overload > 0), misplaced
    terms[COPIED], terms[MOVES] = steps * (copies > 1), moves
    terms[SQUARES] = squares / copies
    terms[EXTRA] = work * (station >= settings.ideal_stations)


@helper
def _window(floor: Floor, line: Line, task: int) -> tuple[int, int]:
    own = floor.tasks[task]
    low, high = own.first + 0, min(own.last + 0, line.settings[0].stations - 1)
    for link in range(own.before, own.before_end):
        low = max(low, line.station_of[floor.links[link]])
    for link in range(own.later, own.later_end):
        high = min(high, line.station_of[floor.links[link]])
    return low, high


@helper
def _cheapest_place(floor: Floor, line: Line, row: int, task: int, low: int, high: int) -> int:
    """By the setups to its neighbours on its side, as if every model had them."""
    size, side, first, last = line.sizes[row], line.side_of[task], -1, -1
    for index in range(size):
        if line.side_of[line.tasks[row, index]] == side:
            last = line.tasks[row, index] + 0
            first = last if first < 0 else first
    best, least, previous, start = low, 1e300, -1, 0
    for index in range(size + 1):
        following = line.tasks[row, index] + 0 if index < size else -1
        if following >= 0 and line.side_of[following] != side:
            continue
        if start <= high and index >= low:
            cost = 1e-12 * below(line.random, 1024)
            if first >= 0:
                a, b = last if previous < 0 else previous, first if following < 0 else following
                cost += setup_of(floor, a, task, BACK if previous < 0 else FORWARD)
                cost += setup_of(floor, task, b, BACK if following < 0 else FORWARD)
                cost -= setup_of(floor, a, b, BACK if min(previous, following) < 0 else FORWARD)
            if cost < least:
                earliest = max(start, low)
                best, least = earliest + below(line.random, min(index, high) - earliest + 1), cost
        previous, start = following, index + 1
    return best


@helper
def _insert(floor: Floor, line: Line, row: int, task: int) -> bool:
    """Anywhere between the tasks that it follows and those that follow it."""
    own, size = floor.tasks[task], line.sizes[row]
    low, high = 0, size + 0
    for index in range(size):
        other = line.tasks[row, index]
        for link in range(own.before, own.before_end):
            low = index + 1 if floor.links[link] == other else low
        for link in range(own.later, own.later_end):
            high = min(high, index) if floor.links[link] == other else high
    if low > high or size == line.tasks.shape[1]:
        return False
    place = low + below(line.random, high - low + 1)
    if floor.is_ordered and below(line.random, 4):
        place = _cheapest_place(floor, line, row, task, low, high)
    for index in range(size, place, -1):
        line.tasks[row, index] = line.tasks[row, index - 1]
    line.tasks[row, place], line.sizes[row] = task, size + 1
    return True


@helper
def _propose(floor: Floor, line: Line, task: int) -> tuple[int, int]:
    """The other station, and the number of `moved` tasks: this one, and up to two in return."""
    here, (low, high) = line.station_of[task], _window(floor, line, task)
    choice = below(line.random, 64)
    if choice & 8:
        low, high = max(low, here - 2), min(high, here + 2)
    there, home = low + below(line.random, high - low + 1), floor.tasks[task].home
    there = home if choice >> 4 == 0 and low <= home <= high else there
    count, size = 1, line.sizes[there]
    line.moved[0, 0] = task
    if there == here and not floor.is_ordered:
        return there, 0
    first = below(line.random, size)
    for index in range(min(size, (0, 0, 1, 1, 1, 1, 2, 2)[choice & 7])):
        place = (first + index * (1 + below(line.random, size - 1))) % size
        other = line.moved[0, count] = line.tasks[there, place]
        count += other != task and (count == 1 or other != line.moved[0, 1])
    return there, count


@helper
def _move(floor: Floor, line: Line, count: int, here: int, there: int) -> None:
    """Each moved task goes to the other station, on a staffed side if it has one."""
    for index in range(count):
        task = line.moved[0, index]
        station = line.station_of[task] = here + there - line.station_of[task]
        line.moved[1, index], allowed = line.side_of[task], floor.tasks[task].sides
        if floor.sides > 1:
            side, sides = (
                below(line.random, floor.sides),
                allowed & line.staffed[station] or allowed,
            )
            while not sides >> side & 1:
                side = (side + 1) % floor.sides
            line.side_of[task] = side


@helper
def _take_back(line: Line, count: int, here: int, there: int) -> None:
    for index in range(count):
        task = line.moved[0, index]
        line.station_of[task] = here + there - line.station_of[task]
        line.side_of[task] = line.moved[1, index]


@helper
def _stage(floor: Floor, line: Line, count: int, here: int, there: int, gift: int) -> bool:
    """Fill and rate the trial rows, in which the first station gives `gift` copies to the other."""
    for index in range(count):
        low, high = _window(floor, line, line.moved[0, index])
        if not low <= line.station_of[line.moved[0, index]] <= high:
            return False
    for end in range(1 + (here != there)):
        station, row, size = there if end else here, line.settings[0].stations + end, 0
        for index in range(line.sizes[station]):
            task = line.tasks[row, size] = line.tasks[station, index]
            stays = True
            for moved in range(count):
                stays &= line.moved[0, moved] != task
            size += stays
        line.sizes[row], line.copies[row] = size, line.copies[station] + gift * (2 * end - 1)
        for index in range(count):
            task = line.moved[0, index]
            if line.station_of[task] == station and not _insert(floor, line, row, task):
                return False
        _rate(floor, line, row, station)
    return True


@helper
def _keep_if_best(line: Line, best: Best) -> None:
    totals, settings = line.totals, line.settings[0]
    if totals[OVERLOAD] > 5e-4 or totals[MISPLACED] > 0.5 or totals[MOVES] > settings.max_moves:
        return
    for term in range(COPIED, TERMS):
        if totals[term] < best.rank[term] - 1e-9:
            break
        if totals[term] > best.rank[term] + 1e-9 or term == EXTRA:
            return
    for term in range(TERMS):
        best.rank[term] = totals[term]
    for station in range(settings.stations):
        best.sizes[station] = line.sizes[station]
        for index in range(line.sizes[station]):
            task = best.tasks[station, index] = line.tasks[station, index]
            best.side_of[task] = line.side_of[task]


@kernel
def anneal(floor: Floor, line: Line, weights: Array, moves: int, best: Best) -> None:
    """`weights` are over the temperature. A hunt ends at the first line without faults."""
    settings, terms, totals = line.settings[0], line.terms, line.totals
    trial = settings.stations + 0
    for station in range(trial if settings.is_fresh else 0):
        _rate(floor, line, station, station)
        for term in range(TERMS):
            totals[term] += terms[station, term]
    settings.is_fresh = 0
    _keep_if_best(line, best)
    for move in range(moves):
        task = below(line.random, len(floor.tasks))
        here, (there, count) = line.station_of[task] + 0, _propose(floor, line, task)
        gift = int(move % _GIVE_A_COPY_EVERY == 0 and line.copies[here] > 1)
        if gift and move & _GIVE_A_COPY_EVERY:
            there, count = below(line.random, trial), 0
        may_take = here != there and line.copies[there] < settings.most_copies
        if (gift and not (may_take and line.staffed[here] == line.staffed[there])) or not (
            gift or count
        ):
            continue
        _move(floor, line, count, here, there)
        rise, is_staged = 0.0, _stage(floor, line, count, here, there, gift)
        if is_staged:
            for term in range(TERMS):
                change = terms[trial, term] - terms[here, term]
                change += (terms[trial + 1, term] - terms[there, term]) * (here != there)
                rise += weights[term] * change
                if term == MOVES:
                    excess = totals[MOVES] - settings.max_moves
                    rise += weights[EXCESS_MOVES] * (max(0, excess + change) - max(0, excess))
        if not is_staged or (rise > 0 and (rise > 20 or rise > tolerance(line.random))):
            _take_back(line, count, here, there)
            continue
        for row in range(trial, trial + 1 + (here != there)):
            station = here if row == trial else there
            line.sizes[station], line.copies[station] = line.sizes[row], line.copies[row]
            for index in range(line.sizes[row]):
                line.tasks[station, index] = line.tasks[row, index]
            for term in range(TERMS):
                totals[term] += terms[row, term] - terms[station, term]
                terms[station, term] = terms[row, term]
        _keep_if_best(line, best)
        if settings.is_hunt and best.rank[OVERLOAD] < 1:
            return
