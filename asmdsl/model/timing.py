"""When each step of a station starts and ends, model by model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from operator import mul
from typing import NamedTuple

from asmdsl.model.arrays import Model
from asmdsl.model.measures import Load
from asmdsl.model.workplace import EMPTY, Loads, load_of

Sides = Sequence[int] | Mapping[int, int]
"""By step."""


class Lane(NamedTuple):
    """A workplace in one model: its first and last step, the end of that, and its waits."""

    first: int | None = None
    last: int | None = None
    end: int = 0
    waits: int = 0


class Slot(NamedTuple):
    """A step's setup lies right after the end of the one before, and any wait after that."""

    setup: int
    wait: int
    start: int
    end: int


class Entry(NamedTuple):
    """A step on a side, with that workplace after it. `lanes` and `slots` go by model."""

    step: int
    side: int
    work: Load
    lanes: tuple[Lane, ...]
    slots: tuple[Slot, ...]


class Timetable:
    """A station so far: each step's entry, and the latest on each side."""

    def __init__(self, model: Model) -> None:
        assert model.measures
        self._model, self._measures = model, model.measures
        self.entries: dict[int, Entry] = {}
        self.latest: dict[int, Entry] = {}

    def entry(self, step: int, side: int) -> Entry:
        """As it would be, if the step came next."""
        measures, before = self._measures, self.latest.get(side)
        links = self._model.links[step] if self._model.side_count > 1 else ()
        linked = [self.entries[other].slots for other in links if other in self.entries]
        lanes, slots = list(before.lanes if before else [Lane()] * len(measures.parts)), []
        for index, (first, last, end, waits) in enumerate(lanes):
            ready = max(other[index].end for other in linked) if linked else 0
            if not measures.has[step][index]:
                slots.append(Slot(0, 0, ready, ready))
                continue
            setup = 0 if last is None else measures.changeovers.between(last, step)[0]
            start = max(end + setup, ready)
            wait, end = start - end - setup, start + measures.loads[step].times[index]
            slots.append(Slot(setup, wait, start, end))
            lanes[index] = Lane(step if first is None else first, step, end, waits + wait)
        work = load_of(self._model, [step], before.work) if before else measures.loads[step]
        return Entry(step, side, work, tuple(lanes), tuple(slots))

    def add(self, entry: Entry) -> None:
        self.entries[entry.step] = self.latest[entry.side] = entry

    def then(self, entry: Entry) -> Timetable:
        """A copy with the entry added."""
        longer = Timetable(self._model)
        longer.entries, longer.latest = dict(self.entries), dict(self.latest)
        longer.add(entry)
        return longer

    def back(self, lane: Lane) -> int:
        """The setup for the next unit."""
        return (
            0 if lane.last is None else self._measures.changeovers.between(lane.last, lane.first)[1]
        )

    def load(self, entry: Entry, is_closed: bool = True) -> Load:
        """Unless it `is_closed`, without the setups back: no further step makes that shorter."""
        parts, work = self._measures.parts, entry.work
        times = tuple([lane.end + (is_closed and self.back(lane)) for lane in entry.lanes])
        mean = sum(map(mul, parts, times)) // sum(parts)
        waits = sum(map(mul, parts, [lane.waits for lane in entry.lanes])) // sum(parts)
        return Load(mean, times, work.variances, work.uses, work.tools, waits)

    def loads(self) -> Loads:
        found = {side: self.load(self.latest[side]) for side in sorted(self.latest)}
        return found or {0: EMPTY}


def timetable_of(model: Model, steps: Iterable[int], side_of: Sides) -> Timetable:
    timetable = Timetable(model)
    for step in steps:
        timetable.add(timetable.entry(step, side_of[step]))
    return timetable


def loads_of(model: Model, steps: Iterable[int], side_of: Sides) -> Loads:
    """Of a station with these steps, in their order of work."""
    if model.is_ordered:
        return timetable_of(model, steps, side_of).loads()
    return {0: load_of(model, steps)}
