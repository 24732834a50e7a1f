"""One step of the model on a textbook line, from a subassembly to the next."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from operator import or_
from typing import NamedTuple

from asmdsl.directions import ALL_MOTIONS, MOTIONS, opposite
from asmdsl.proofs.claims import Rival, unavoidable_energy

_WIDTH = len(MOTIONS)

Workpiece = tuple[int, int]
"""A bit for each placed step; and twelve for each part, set for the motions that it still has."""

Progress = tuple[int, int, int, int, int]
"""The open station, from 0; its load; its steps under `apart`; the poses possible; the energy."""


class Placing(NamedTuple):
    step: int
    workpiece: Workpiece
    poses: int  # those that serve the step
    energy: int  # of the instability after it
    work_left: int
    must_stay: bool  # a `together` group is then partly placed


class Stepper:
    """The bits of a mask go by `order`, the plan's sequence, and so outlast a reordered spec."""

    def __init__(self, rival: Rival, order: Sequence[int]) -> None:
        self.rival, self.model, self.order = rival, (model := rival.model), order
        self.place = place = {step: index for index, step in enumerate(order)}

        def mask(steps: Iterable[int]) -> int:
            return sum(1 << place[step] for step in steps)

        self.parts = mask(step for step in order if model.is_part[step]) * model.has_liaisons
        self.fixed = mask(model.fixed_parts)
        self.needs = [mask(row) for row in model.after]
        self.needs_any = [[mask(model.any_members[r]) for r in row] for row in model.any_rules]
        self.touching = [mask(row) for row in model.touching]
        self.meetings = [
            [(1 << place[c.other], c.along, mask(model.liaison_after[c.liaison])) for c in row]
            for row in model.contacts
        ]
        self.holders = [
            [(place[c.other], c.held) for c in model.contacts[s] if c.held] for s in order
        ]
        self.together = [mask(row) for row in model.together]
        self.apart = [
            mask({s for row in model.apart if step in row for s in row})
            for step in range(model.size)
        ]
        self.insert, self.first = model.insert.tolist(), model.first_station.tolist()
        self.last = [min(last, rival.stations - 1) for last in model.last_station.tolist()]
        self.latest_first, self.every_pose = max(self.first), (1 << len(model.poses)) - 1
        self.room = int(model.cycle_ticks)

        def units(energy: Fraction) -> int:
            return 0 if rival.energy is None else int(energy / model.energy_unit)

        weights = model.product.weights
        cost = weights.cost * rival.stable / model.size
        self.per_motion = units(cost * weights.instability / _WIDTH)
        self.per_turn = units(cost * weights.turns)
        self.per_late_tick = units(weights.idle * model.tick / model.cycle)
        self.too_much = (
            1 if rival.energy is None else units(rival.energy - unavoidable_energy(rival))
        )
        self.minds_holding = rival.stable and (self.per_motion > 0 or len(model.poses) > 1)
        self.work_a_workpiece = model.size + len(model.liaison_a)
        self.start: Progress = 0, 0, 0, self.every_pose, 0

    def placings(self, workpiece: Workpiece) -> Iterator[Placing]:
        """Each step that the rules of order, direction and contact allow next."""
        placed, loose = workpiece
        open_steps = [(1 << i, step) for i, step in enumerate(self.order) if not placed >> i & 1]
        ticks = self.model.ticks
        work = sum(ticks[step] for _, step in open_steps)
        for bit, step in open_steps:
            if self.needs[step] & ~placed or not all(m & placed for m in self.needs_any[step]):
                continue
            is_held = not bit & self.parts & ~self.fixed or not placed & self.parts
            if not (is_held or self.touching[step] & placed):
                continue
            directions = self.insert[step]
            for other, along, awaited in self.meetings[step]:
                if other & placed:
                    directions &= 0 if awaited & ~placed else along
            if not directions:
                continue
            after, motions = 0, 0
            if self.minds_holding:
                after, motions = self._holding(placed | bit, loose, self.place[step], is_held)
            yield Placing(
                step,
                (placed | bit, after),
                self.model.serving(directions) if self.rival.stable else self.every_pose,
                self.per_motion * motions.bit_count(),
                work - ticks[step],
                self.must_stay(placed | bit),
            )

    def _holding(self, placed: int, loose: int, new: int, is_held: bool) -> tuple[int, int]:
        """The parts' motions once the new step holds what it can, and all of them together."""
        free = {}
        while loose:
            part = (loose.bit_length() - 1) // _WIDTH
            free[part], loose = divmod(loose, 1 << _WIDTH * part)
        free[new] = 0 if is_held else ALL_MOTIONS
        for other, held in self.holders[new]:
            if placed >> other & 1:
                free[new] &= free.get(other, 0) | ~held
        gained = [new]
        while gained:
            holder = gained.pop()
            for other, held in self.holders[holder]:
                if other in free and (lost := free[other] & opposite(held) & ~free[holder]):
                    free[other] ^= lost
                    gained.append(other)
        return sum(m << _WIDTH * part for part, m in free.items()), reduce(or_, free.values())

    def must_stay(self, placed: int) -> bool:
        return any(placed & group not in (0, group) for group in self.together)

    def following(
        self, progress: Progress, placing: Placing, may_turn: bool, must_stay: bool
    ) -> Iterator[Progress]:
        """Each way to make the placing that could still end in a rival."""
        station, load, watched, poses, energy = progress
        step, room, ideal = placing.step, self.room, self.model.ideal_stations
        time, mates = self.model.ticks[step], self.apart[step]
        fits = load + time <= room and not watched & mates
        earliest = max(station + (not fits), self.first[step])
        # Waiting for a later station gains nothing, unless the rest of a group must join there.
        latest = max(earliest, station + 1, self.latest_first) if placing.must_stay else earliest
        choices = [(poses & placing.poses, 0)] if poses & placing.poses else []
        if may_turn and placing.poses & ~poses:
            choices.append((placing.poses, self.per_turn))
        for at in range(
            earliest, min(station if must_stay else latest, latest, self.last[step]) + 1
        ):
            filled, beside = (load + time, watched) if at == station else (time, 0)
            beside |= bool(mates) << self.place[step]
            if filled > room or placing.work_left > (self.rival.stations - at) * room - filled:
                continue
            in_time = (ideal - at) * room - filled if at < ideal else 0
            spent = energy + placing.energy + self.per_late_tick * time * (at >= ideal)
            to_come = self.per_late_tick * max(0, placing.work_left - in_time)
            for served, turn in choices:
                if spent + turn + to_come < self.too_much:
                    yield at, filled, beside, served, spent + turn

    def covers(self, one: Progress, other: Progress, may_turn: bool, must_stay: bool) -> bool:
        """Whether `one` can go on as the other can, on no later stations and for no more energy."""
        if one[0] == other[0]:
            if one[1] > other[1] or one[2] & ~other[2]:
                return False
        elif one[0] > other[0] or must_stay:
            return False
        if other[3] & ~one[3]:
            return may_turn and one[4] + self.per_turn <= other[4]
        return one[4] <= other[4]
