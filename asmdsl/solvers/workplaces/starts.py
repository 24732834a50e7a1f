"""Where the annealer starts: a plan, forced onto a number of stations and operators."""

from __future__ import annotations

import random
from dataclasses import dataclass

from asmdsl.model.plan import Plan
from asmdsl.solvers.workplaces.floor import Layout, Tasks


@dataclass
class _Station:
    steps: list[int]
    copies: int
    sides: set[int]

    @property
    def operators(self) -> int:
        return self.copies * len(self.sides)


def layout_of(
    plan: Plan, tasks: Tasks, stations: int, operators: int, rng: random.Random
) -> Layout | None:
    """Merged or split to so many stations and at most so many operators, in order and windows."""
    model = tasks.model
    if tasks.first.max() >= stations or (tasks.first > tasks.last).any():
        return None
    if not stations <= operators <= stations * model.most_operators:
        return None
    line = [_Station([], station.copies, set()) for station in plan.stations]
    for step in plan.order:
        line[plan.station_of[step]].steps.append(step)
        line[plan.station_of[step]].sides.add(plan.side_of[step])
    for station in line:
        station.sides = station.sides or {rng.randrange(model.side_count)}
    _resize(line, stations, plan, rng)
    _staff(line, operators, plan, rng)

    wanted = {step: at for at, station in enumerate(line) for step in station.steps}
    station_of, repaired = [0] * tasks.size, list[list[int]]([] for _ in range(stations))
    for task in tasks.in_order_of(plan.order):
        earliest = max([tasks.first[task], *(station_of[other] for other in tasks.before[task])])
        station_of[task] = min(max(earliest, wanted.get(task, 0)), tasks.last[task])
        repaired[station_of[task]].append(task)
    side_of = [s if s in own else own[0] for s, own in zip(plan.side_of, model.sides, strict=True)]
    staffed = [sum(1 << side for side in station.sides) for station in line]
    gates = [0] * (tasks.size - model.size)
    return Layout(repaired, side_of + gates, [station.copies for station in line], staffed)


def _work(steps: list[int], plan: Plan, rng: random.Random) -> float:
    return sum(plan.model.ticks[step] for step in steps) * rng.uniform(0.9, 1.1)


def _resize(line: list[_Station], stations: int, plan: Plan, rng: random.Random) -> None:
    model = plan.model
    keeps_numbers = model.goal.home is not None and rng.random() < 0.7
    while len(line) > stations:
        pairs = range(len(line) - 1)[-keeps_numbers:]
        at = min(pairs, key=lambda at: _work(line[at].steps + line[at + 1].steps, plan, rng))
        first, second = line[at], line.pop(at + 1)
        copies = min(first.copies + second.copies, model.most_copies)
        line[at] = _Station(first.steps + second.steps, copies, first.sides | second.sides)
    while len(line) < stations:
        crowded = [at for at, station in enumerate(line) if station.operators > 1]
        at = rng.choice(crowded) if crowded and not keeps_numbers else len(line) - 1
        steps, copies, sides = line[at].steps, max(1, line[at].copies - 1), line[at].sides
        half = len(steps) // (1 if keeps_numbers else 2)
        line[at : at + 1] = (
            _Station(steps[:half], copies, sides),
            _Station(steps[half:], 1, {*sides}),
        )


def _staff(line: list[_Station], operators: int, plan: Plan, rng: random.Random) -> None:
    """Take operators from where they have least to do, and give any spare to the busiest."""
    model = plan.model

    def each(station: _Station, change: int) -> float:
        return _work(station.steps, plan, rng) / (station.operators + change)

    def on(station: _Station, side: int) -> float:
        """Work that no other side can do counts double."""
        own = [step for step in station.steps if plan.side_of[step] == side]
        return _work(own + [step for step in own if len(model.sides[step]) == 1], plan, rng)

    while sum(station.operators for station in line) > operators:
        station = min((s for s in line if s.operators > 1), key=lambda s: each(s, -1))
        if station.copies > 1:
            station.copies -= 1
        else:
            station.sides.remove(min(sorted(station.sides), key=lambda side: on(station, side)))
    while spare := operators - sum(station.operators for station in line):
        widened = [s for s in line if len(s.sides) < model.side_count and s.copies <= spare]
        copied = [s for s in line if s.copies < model.most_copies and len(s.sides) <= spare]
        if not (widened or copied):
            return
        station = max(widened or copied, key=lambda s: each(s, 0))
        if widened:
            station.sides.add(rng.choice(sorted({*range(model.side_count)} - station.sides)))
        else:
            station.copies += 1
