"""Taking an assembly apart by straight motions, to see what that needs.

To take a part away never blocks another, so the order does not matter. Each remedy is tried only
where nothing simpler comes off: an oblique direction, then a subassembly. What is left is a unit.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from asmdsl.cad.axes import distinct, own_axes
from asmdsl.cad.blocking import BOTH_WAYS, Blocking
from asmdsl.cad.contacts import Contacts
from asmdsl.cad.solids import Assembly
from asmdsl.directions import ALL_DIRECTIONS, DIRECTIONS, MAX_OBLIQUES, Vector
from asmdsl.graphs import component_numbers
from asmdsl.jit import Array
from asmdsl.levels import MAX_DEPTH

_AXES_FOR_GROUPS = 12


@dataclass(frozen=True)
class Piece:
    """Fitted in one step: a solid, a unit of several, or a subassembly of `inner` pieces."""

    solids: tuple[int, ...]
    inner: tuple[Piece, ...] = ()
    oblique: Vector | None = None  # an axis that it needs


class Divider:
    def __init__(self, assembly: Assembly, blocking: Blocking, contacts: Contacts) -> None:
        self._assembly, self._blocking, self._contacts = assembly, blocking, contacts
        self._own_axes = cache(lambda solid: own_axes(assembly.solids[solid]))
        self._axes: list[Vector] = []
        self.lacks_axes = False  # more were needed than a spec can have

    def pieces(self, solids: Sequence[int], depth: int = 0) -> list[Piece]:
        """In an order in which they come off."""
        left, pieces, anchor = list(solids), list[Piece](), None
        while len(left) > 1:
            off = self._free(left, anchor) or self._obliquely(left, anchor)
            if not off and depth < MAX_DEPTH:
                largest = max(left, key=lambda solid: self._assembly.bulk([solid]))
                off = self._groups(left, largest, depth)
                # Once there are subassemblies, the largest part is no longer fitted onto one.
                anchor = largest if any(piece.inner for piece in off) else anchor
            if not off:
                break
            pieces += off
            gone = {solid for piece in off for solid in piece.solids}
            left = [solid for solid in left if solid not in gone]
        return pieces + [Piece(tuple(left))] * bool(left)

    def _free(self, left: list[int], anchor: int | None) -> list[Piece]:
        blocking, among = self._blocking, np.ix_(left, left)
        for stops in (blocking.stops, blocking.least_stops):
            is_free = np.bitwise_or.reduce(stops[among], axis=1) != ALL_DIRECTIONS
            if free := [solid for solid in np.compress(is_free, left).tolist() if solid != anchor]:
                if stops is blocking.least_stops:
                    blocking.relent(free[0], left)
                    del free[1:]
                return [Piece((solid,)) for solid in free]
        return []

    def _obliquely(self, left: list[int], anchor: int | None) -> list[Piece]:
        blocking, found = self._blocking, []
        is_close = self._contacts.touching | (blocking.stops == ALL_DIRECTIONS)
        close = {s: np.compress(is_close[s, left], left).tolist() for s in left if s != anchor}
        tries = {solid: self._worth_a_try(solid, others) for solid, others in close.items()}
        blocking.prepare((axis, ((s, o) for o in close[s])) for s in close for axis in tries[s])

        def is_way_out(solid: int, axis: Vector) -> bool:
            blocking.prepare([(axis, ((solid, other) for other in close[solid]))])
            stops = [blocking.between(axis, solid, other) for other in close[solid]]
            if np.bitwise_or.reduce([0, *stops]) == BOTH_WAYS:
                return False
            return bool(np.bitwise_or.reduce(blocking.along(axis, [solid], left)[0]) != BOTH_WAYS)

        for solid in close:
            axes = dict.fromkeys([*self._axes, *tries[solid]])
            if axis := next((a for a in axes if is_way_out(solid, a) and self._adopt(a)), None):
                found.append(Piece((solid,), oblique=axis))
        return found

    def _worth_a_try(self, solid: int, close: list[int]) -> list[Vector]:
        """Its own axes, and those of the parts that lock it: a ball has none of its own."""
        locking = [other for other in close if self._blocking.stops[solid, other] == ALL_DIRECTIONS]
        return list(
            dict.fromkeys(axis for s in (solid, *locking[:2]) for axis in self._own_axes(s))
        )

    def _adopt(self, axis: Vector) -> bool:
        if axis not in self._axes:
            if len(self._axes) == MAX_OBLIQUES:
                self.lacks_axes = True
                return False
            self._axes.append(axis)
        return True

    def _groups(self, left: list[int], staying: int, depth: int) -> list[Piece]:
        """The smallest groups that can leave, sharing no solid; or only the units among them."""
        pieces, taken = [], {staying}
        for group in sorted(self._leaving(left, staying), key=lambda piece: len(piece.solids)):
            if taken.isdisjoint(group.solids) and (not group.oblique or self._adopt(group.oblique)):
                taken.update(group.solids)
                inner = self.pieces(group.solids, depth + 1)
                pieces.append(replace(group, inner=tuple(inner) if inner[1:] else ()))
        return [piece for piece in pieces if not piece.inner] or pieces

    def _leaving(self, left: list[int], staying: int) -> list[Piece]:
        def among(stops: Array, ways: int, axis: Vector | None = None) -> list[Piece]:
            groups = (g for bit in range(ways) for g in _unblocked(stops >> bit & 1, left))
            return [Piece(group, oblique=axis) for group in groups if staying not in group]

        blocking = self._blocking
        if found := among(blocking.stops[np.ix_(left, left)], len(DIRECTIONS)):
            return found
        if found := among(blocking.least_stops[np.ix_(left, left)], len(DIRECTIONS)):
            smallest = min(found, key=lambda piece: len(piece.solids))
            for solid in smallest.solids:
                blocking.relent(solid, [other for other in left if other not in smallest.solids])
            return [smallest]
        common = Counter(axis for solid in left for axis in self._own_axes(solid))
        new = distinct(axis for axis, _ in common.most_common(4 * _AXES_FOR_GROUPS))
        for axis in dict.fromkeys([*self._axes, *new[:_AXES_FOR_GROUPS]]):
            if found := among(blocking.along(axis, left, left), 2, axis):
                return found
        return []


def _unblocked(is_blocked: Array, solids: list[int]) -> Iterator[tuple[int, ...]]:
    """The strong components of a direction's blocking graph that nothing outside them blocks."""
    numbers = np.array(component_numbers([np.flatnonzero(row).tolist() for row in is_blocked]))
    is_held = (is_blocked & np.not_equal.outer(numbers, numbers)).any(axis=1)
    for number in sorted(set(numbers.tolist()) - set(numbers[is_held].tolist())):
        yield tuple(np.compress(numbers == number, solids).tolist())
