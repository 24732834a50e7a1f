"""An order of work for a line that says only which station each step is on."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from asmdsl.model import violations
from asmdsl.model.arrays import Model
from asmdsl.model.evaluator import score
from asmdsl.model.plan import Plan
from asmdsl.model.stability import Subassembly

_SPARE_TRIES = 100_000  # beyond a few for each step; a count, so that results repeat
_GAVE_UP = "the search for an order within the stations gave up; a plan that lists one settles this"


def order_within_stations(
    model: Model, listed: Sequence[int], station_of: Sequence[int]
) -> tuple[Plan, bool]:
    """The line scored in a feasible and stable order if one is found, close to the listed one.

    The flag is False if the search gave up, so that such an order may exist all the same.
    """
    stations = _sorted_stations(model, listed, station_of)
    order = [step for steps in stations for step in steps]
    plan = score(model, order, station_of)
    if plan.stable or model.is_plain:
        return plan, True

    # Whether a station's steps can be done depends on which came before, not on their order.
    search, order, is_settled = _Search(model), [], True
    for steps in stations:
        search.tries += 4 * len(steps)
        found = search.extend([steps])
        is_settled &= found is not None or search.tries > 0
        order += found or search.force(steps)
    plan = score(model, order, station_of)
    if not is_settled:
        hedged = [replace(violation, help=_GAVE_UP) for violation in plan.violations]
        return replace(plan, violations=tuple(hedged)), False
    if plan.blocked_turn and plan.feasible:
        search = _StableSearch(model)
        if stable := search.extend(stations):
            return score(model, stable, station_of), True
        return plan, search.tries > 0
    return plan, True


def _sorted_stations(
    model: Model, listed: Sequence[int], station_of: Sequence[int]
) -> list[list[int]]:
    """The steps of each station that has any, as listed but for `after` rules among them."""
    place = {step: index for index, step in enumerate(listed)}
    followers = model.followers
    waiting = [
        sum(station_of[earlier] == station_of[step] for earlier in model.after[step])
        for step in range(model.size)
    ]
    ready = sorted((station_of[step], place[step], step) for step in listed if not waiting[step])
    stations: dict[int, list[int]] = {}
    while ready:
        station, _, step = heapq.heappop(ready)
        stations.setdefault(station, []).append(step)
        for later in followers[step]:
            waiting[later] -= station_of[later] == station
            if station_of[later] == station and not waiting[later]:
                heapq.heappush(ready, (station, place[later], later))
    return list(stations.values())


class _Search:
    """Depth-first, with a memory of dead ends and a bound on the steps that it tries."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.tries = _SPARE_TRIES
        self.placed: set[str] = set()
        self.parts = [0] * len(model.builds)
        self.mask = 0

    def extend(self, stations: Sequence[Sequence[int]]) -> list[int] | None:
        """Place these stations' steps and return their order, or else place none."""
        todo = [step for steps in stations for step in steps]
        peers = [members for steps in stations for members in [set(steps)] * len(steps)]
        ends = [0]
        for steps in stations:
            ends += [ends[-1] + len(steps)] * len(steps)
        dead: set[object] = set()
        picks: list[int] = []  # for each placed step, where in `todo` it was taken from
        pick = 0
        while (depth := len(picks)) < len(todo):
            if pick < ends[depth + 1] and self.tries > 0:
                self.tries -= 1
                step = todo[pick]
                if self.allows(step):
                    self.place(step)
                    if self.state() not in dead and not self._shuts_out(step, peers[depth]):
                        todo.insert(depth, todo.pop(pick))
                        picks.append(pick)
                        pick = depth + 1
                        continue
                    self.remove(step)
                pick += 1
            elif picks:
                dead.add(self.state())
                pick = picks.pop()
                todo.insert(pick, todo.pop(depth - 1))
                self.remove(todo[pick])
                pick += 1
            else:
                return None
        return todo

    def force(self, steps: Sequence[int]) -> list[int]:
        """Place steps that have no feasible order, breaking a rule only where nothing else goes."""
        left, order, tries = list(steps), [], _SPARE_TRIES // 10
        while left:
            allowed = (i for i, step in enumerate(left) if self.allows(step))
            pick = next(allowed, None) if tries > 0 else None
            tries -= len(left) if pick is None else pick
            order.append(left.pop(pick or 0))
            self.place(order[-1])
        return order

    def allows(self, step: int) -> bool:
        for build, parts in zip(self.model.builds, self.parts, strict=True):
            if any(violations.order_violations(build, step, self.placed)):
                return False
            must_touch = build.has_liaisons and parts and build.is_part[step]
            if must_touch and violations.connection_violation(build, step, self.placed):
                return False
        return True

    def place(self, step: int) -> None:
        self.placed.add(self.model.names[step])
        self._count(step, 1)

    def remove(self, step: int) -> None:
        self.placed.remove(self.model.names[step])
        self._count(step, -1)

    def _count(self, step: int, change: int) -> None:
        self.mask ^= 1 << step
        for index, build in enumerate(self.model.builds):
            self.parts[index] += change * bool(build.is_part[step])

    def state(self) -> object:
        return self.mask

    def _shuts_out(self, step: int, peers: set[int]) -> bool:
        """Whether a part of the same station has just lost its last way in."""
        return any(
            contact.other in peers
            and self.model.names[contact.other] not in self.placed
            and not violations.directions_left(build, contact.other, self.placed)
            for build in self.model.builds
            for contact in build.contacts[step]
        )


class _StableSearch(_Search):
    """Also keeps the fixture from turning while parts are loose."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.tries += 4 * model.size
        self._order: list[int] = []
        self._poses = [(-1,) * len(model.builds)]  # after each step, those open to the next
        self._subassemblies = list(map(Subassembly, model.builds))
        self._is_stale = False

    def allows(self, step: int) -> bool:
        return super().allows(step) and all(self._serving(step))

    def place(self, step: int) -> None:
        if self._is_stale:  # a subassembly cannot be taken apart, only built again
            self._subassemblies, self._is_stale = list(map(Subassembly, self.model.builds)), False
            self.tries -= len(self._order) // 4
            for subassembly, earlier in product(self._subassemblies, self._order):
                subassembly.add(earlier)
        poses = []
        for subassembly, serving in zip(self._subassemblies, self._serving(step), strict=True):
            subassembly.add(step)
            poses.append(serving if subassembly.instability else -1)
        self._poses.append(tuple(poses))
        self._order.append(step)
        super().place(step)

    def remove(self, step: int) -> None:
        self._order.pop()
        self._poses.pop()
        self._is_stale = True
        super().remove(step)

    def state(self) -> object:
        bases = (next((s for s in self._order if b.is_part[s]), None) for b in self.model.builds)
        return self.mask, *bases, self._poses[-1]

    def _serving(self, step: int) -> list[int]:
        return [
            poses & build.serving(violations.directions_left(build, step, self.placed))
            for build, poses in zip(self.model.builds, self._poses[-1], strict=True)
        ]
