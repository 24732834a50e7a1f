"""Annealing on a given number of stations and operators. A move keeps to order and windows."""

from __future__ import annotations

from typing import NamedTuple

from asmdsl.jit import Array, helper, kernel
from asmdsl.jit.chance import below, tolerance
from asmdsl.jit.records import record
from asmdsl.model.arrays import NO_HOME
from asmdsl.solvers.workplaces.fit import LEEWAY, add, cycles_of, mean_of, overuse_of
from asmdsl.solvers.workplaces.floor import Floor

# What a station adds to the cost: two faults, and then figures in the order of the rank.
OVERLOAD, MISPLACED, COPIED, MOVES, SQUARES, EXTRA = range(6)
EXCESS_MOVES = TERMS = 6  # a fault of the whole line, which has a weight but no column

SETTINGS = record("stations most_copies ideal_stations max_moves is_smooth is_fresh is_hunt")
_GIVE_A_COPY_EVERY = 32


class Line(NamedTuple):
    """The two rows after the last station hold the stations of the move being tried."""

    settings: Array
    tasks: Array
    sizes: Array
    copies: Array
    terms: Array
    totals: Array
    station_of: Array
    moved: Array
    seen: Array  # by `apart` rule, then by group
    held: Array
    random: Array


class Best(NamedTuple):
    tasks: Array
    sizes: Array
    rank: Array


@helper
def _rate(floor: Floor, line: Line, row: int, station: int) -> None:
    settings, held, size = line.settings[0], line.held, line.sizes[row]
    groups = len(line.seen) - len(floor.tasks)
    for column in range(held.shape[1]):
        held[0, column] = 0
    misplaced = moves = steps = 0
    for index in range(size):
        task = line.tasks[row, index]
        own = floor.tasks[task]
        add(floor, held, 0, 0, task)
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
    mean, copies, terms = mean_of(floor, held, 0), line.copies[row], line.terms[row]
    overload = max(0.0, cycles_of(floor, held, 0) - copies * (1 + LEEWAY))
    overload += overuse_of(floor, held, 0)
    terms[OVERLOAD], terms[MISPLACED] = overload + 0.001 * (overload > 0), misplaced
    terms[COPIED], terms[MOVES] = steps * (copies > 1), moves
    terms[SQUARES] = mean * mean / copies * settings.is_smooth
    terms[EXTRA] = mean * (station >= settings.ideal_stations)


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
    if there == here:
        return there, 0
    count, size = 1, line.sizes[there]
    line.moved[0] = task
    first = below(line.random, size)
    for index in range(min(size, (0, 0, 1, 1, 1, 1, 2, 2)[choice & 7])):
        place = (first + index * (1 + below(line.random, size - 1))) % size
        line.moved[count] = line.tasks[there, place]
        count += 1
    return there, count


@helper
def _swap_stations(line: Line, count: int, here: int, there: int) -> None:
    for index in range(count):
        line.station_of[line.moved[index]] = here + there - line.station_of[line.moved[index]]


@helper
def _stage(floor: Floor, line: Line, count: int, here: int, there: int, gift: int) -> bool:
    """Fill and rate the trial rows, in which the first station gives `gift` copies to the other."""
    for index in range(count):
        low, high = _window(floor, line, line.moved[index])
        if not low <= line.station_of[line.moved[index]] <= high:
            return False
    for side in range(2):
        station, row, size = there if side else here, line.settings[0].stations + side, 0
        for index in range(line.sizes[station]):
            task = line.tasks[row, size] = line.tasks[station, index]
            size += line.station_of[task] == station
        line.sizes[row], line.copies[row] = size, line.copies[station] + gift * (2 * side - 1)
        for index in range(count):
            task = line.moved[index]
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
            best.tasks[station, index] = line.tasks[station, index]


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
        if here == there or (gift and line.copies[there] == settings.most_copies):
            continue
        _swap_stations(line, count, here, there)
        rise, is_staged = 0.0, _stage(floor, line, count, here, there, gift)
        if is_staged:
            for term in range(TERMS):
                change = terms[trial, term] + terms[trial + 1, term]
                change -= terms[here, term] + terms[there, term]
                rise += weights[term] * change
                if term == MOVES:
                    excess = totals[MOVES] - settings.max_moves
                    rise += weights[EXCESS_MOVES] * (max(0, excess + change) - max(0, excess))
        if not is_staged or (rise > 0 and (rise > 20 or rise > tolerance(line.random))):
            _swap_stations(line, count, here, there)
            continue
        for row, station in ((trial, here), (trial + 1, there)):
            line.sizes[station], line.copies[station] = line.sizes[row], line.copies[row]
            for index in range(line.sizes[row]):
                line.tasks[station, index] = line.tasks[row, index]
            for term in range(TERMS):
                totals[term] += terms[row, term] - terms[station, term]
                terms[station, term] = terms[row, term]
        _keep_if_best(line, best)
        if settings.is_hunt and best.rank[OVERLOAD] < 1:
            return
