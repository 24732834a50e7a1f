"""Which solid is in the way of which, with what is forgiven: overlaps at rest, and threads."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from asmdsl.cad.kernels.lines import A_CUT, AS_DRAWN, B_CUT
from asmdsl.cad.scanning import Scanner
from asmdsl.cad.threads import thread_ring
from asmdsl.directions import ALL_DIRECTIONS, Vector, opposite
from asmdsl.jit import Array

AXES: tuple[Vector, ...] = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
BOTH_WAYS = 3

Pair = tuple[int, int]


class Blocking:
    """`stops[a, b]` has the directions, of the six, in which b keeps a from leaving.

    Parts that overlap can be read in two ways, with either one cut by the other. `stops` has the
    stricter reading that lets them part, and `least_stops` allows both.
    """

    def __init__(self, scanner: Scanner, size: int) -> None:
        self._scanner, everyone = scanner, range(size)
        self.overlaps: set[Pair] = set()
        self.threads: set[Pair] = set()
        self._buried: set[Pair] = set()
        self._oblique: dict[Vector, dict[Pair, int]] = {}
        pairs = [
            np.argwhere(np.triu(scanner.in_line(axis, everyone, everyone), 1)) for axis in AXES
        ]
        jobs = np.concatenate(list(map(scanner.jobs, AXES, pairs)))
        verdicts = scanner.run(jobs, "testing what blocks what")
        views = np.zeros((3, size, size), dtype=np.uint8)
        for number, own in enumerate(np.split(verdicts, np.cumsum(list(map(len, pairs)))[:2])):
            for view, shift in zip(views, (AS_DRAWN, B_CUT, A_CUT), strict=True):
                view[*pairs[number].T] |= ((own >> shift & BOTH_WAYS) << 2 * number).astype(
                    np.uint8
                )
        self.stops, self.least_stops = views[0].copy(), views[0] & views[1] & views[2]
        for a, b in np.argwhere(views[0] == ALL_DIRECTIONS).tolist():
            self._forgive(a, b, views[1:, a, b].tolist())
        for stops in (self.stops, self.least_stops):
            stops |= np.array(list(map(opposite, range(64))), dtype=np.uint8)[stops.T]

    def is_fastened(self, a: int, b: int) -> bool:
        pair = (min(a, b), max(a, b))
        return pair in self.overlaps or pair in self.threads

    def relent(self, mover: int, others: Sequence[int]) -> None:
        """Take the kinder reading of these pairs."""
        self.stops[mover, others] = self.least_stops[mover, others]
        self.stops[others, mover] = self.least_stops[others, mover]

    def along(self, axis: Vector, movers: Sequence[int], others: Sequence[int]) -> Array:
        """As `stops`, by mover and other, with a bit for each way along an oblique axis."""
        in_line = np.argwhere(self._scanner.in_line(axis, movers, others)).tolist()
        places = [(row, column) for row, column in in_line if movers[row] != others[column]]
        pairs = [(movers[row], others[column]) for row, column in places]
        self.prepare([(axis, pairs)])
        stops = np.zeros((len(movers), len(others)), dtype=np.uint8)
        for place, pair in zip(places, pairs, strict=True):
            stops[place] = self.between(axis, *pair)
        return stops

    def between(self, axis: Vector, a: int, b: int) -> int:
        """For a pair that is prepared."""
        return self._oblique[axis][a, b] if a < b else opposite(self._oblique[axis][b, a])

    def prepare(self, questions: Iterable[tuple[Vector, Iterable[Pair]]]) -> None:
        """Test many pairs at once, along oblique axes."""
        asked: dict[Vector, set[Pair]] = {}
        for axis, pairs in questions:
            ordered = {(min(pair), max(pair)) for pair in pairs}
            if new := ordered.difference(self._oblique.setdefault(axis, {})):
                asked.setdefault(axis, set()).update(new)
        if not asked:
            return
        jobs = np.concatenate(
            [self._scanner.jobs(axis, sorted(own)) for axis, own in asked.items()]
        )
        verdicts = iter(self._scanner.run(jobs, "trying oblique directions").tolist())
        for axis, own in asked.items():
            for pair, verdict in zip(sorted(own), verdicts, strict=False):
                self._oblique[axis][pair] = self._obliquely(axis, pair, verdict)

    def _forgive(self, a: int, b: int, cut_views: list[int]) -> None:
        # With nothing left to stop it, the part that is cut lies wholly inside the other.
        parting = [stops for stops in cut_views if 0 < stops < ALL_DIRECTIONS]
        self.least_stops[a, b] = np.bitwise_and.reduce([ALL_DIRECTIONS, *parting])
        if parting:
            self.overlaps.add((a, b))
            self.stops[a, b] = max(parting, key=int.bit_count)
            return
        if 0 in cut_views:
            self._buried.add((a, b))
            return
        for number, axis in enumerate(AXES):
            freed = (BOTH_WAYS ^ self._unscrewed(axis, (a, b))) << 2 * number
            self.stops[a, b] = self.least_stops[a, b] = int(self.stops[a, b]) & ~freed

    def _obliquely(self, axis: Vector, pair: Pair, verdict: int) -> int:
        as_drawn = verdict >> AS_DRAWN & BOTH_WAYS
        is_locked = self.stops[pair] == ALL_DIRECTIONS and pair not in self._buried
        if as_drawn != BOTH_WAYS or not (is_locked or pair in self.overlaps):
            return as_drawn
        if (stops := _kindest(verdict)) != BOTH_WAYS:
            self.overlaps.add(pair)
            return stops
        return self._unscrewed(axis, pair) if is_locked else stops

    def _unscrewed(self, axis: Vector, pair: Pair) -> int:
        """What stops the pair along the axis, if a thread does not."""
        job = self._scanner.jobs(axis, [pair])
        if not (job["may_overlap"][0] and (ring := thread_ring(*self._scanner.teeth(job)))):
            return BOTH_WAYS
        job["ring"] = ring
        if (stops := _kindest(int(self._scanner.run(job, "")[0]))) != BOTH_WAYS:
            self.threads.add(pair)
        return stops


def _kindest(verdict: int) -> int:
    return verdict >> B_CUT & verdict >> A_CUT & BOTH_WAYS
