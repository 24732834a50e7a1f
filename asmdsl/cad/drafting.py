"""From an assembly's geometry to a product without times."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache

import numpy as np

from asmdsl.cad.axes import is_parallel, own_axes
from asmdsl.cad.blocking import BOTH_WAYS, Blocking
from asmdsl.cad.contacts import Contacts
from asmdsl.cad.dividing import Divider, Piece
from asmdsl.cad.ordering import Order, Orderer
from asmdsl.cad.scanning import Scanner
from asmdsl.cad.solids import Assembly, Floats, Solid, diagonal_of
from asmdsl.control import Control, Progress
from asmdsl.directions import ALL_DIRECTIONS, DIRECTIONS, Vector, opposite, reversed_names
from asmdsl.jit import Array
from asmdsl.product import Base, Direction, Liaison, Product, Step

# The tolerance, as a share of the assembly's diagonal; and of a part's, or of its thickness.
_OF_THE_WHOLE, _OF_A_PART, _OF_THE_THICKNESS = 0.001, 0.01, 0.4
_FINEST, _FINEST_IF_OPEN = 0.01, 0.125  # of the assembly's; an open mesh's thickness is a guess


@dataclass
class Draft:
    """`solids` goes by the name of a part or a subassembly. The lists say what was assumed."""

    tolerance: float
    tolerances: Floats  # by solid
    product: Product = field(default_factory=lambda: Product(()))
    solids: dict[str, tuple[int, ...]] = field(default_factory=dict)
    overlaps: list[tuple[str, str]] = field(default_factory=list)
    threads: list[tuple[str, str]] = field(default_factory=list)
    clearances: list[tuple[str, str]] = field(default_factory=list)
    lacks_axes: bool = False

    @property
    def subassemblies(self) -> list[str]:
        return list(dict.fromkeys(step.within for step in self.product.steps if step.within))

    @property
    def parts(self) -> dict[str, tuple[int, ...]]:
        wholes = set(self.subassemblies)
        return {name: solids for name, solids in self.solids.items() if name not in wholes}


def draft_of(assembly: Assembly, tolerance: float | None, control: Control) -> Draft:
    """A `tolerance` that is given holds for all parts alike."""
    widest = tolerance or float(f"{_OF_THE_WHOLE * assembly.diagonal:.2g}")
    tolerances = np.full(len(assembly.solids), widest) if tolerance else _by_size(assembly, widest)
    contacts = Contacts(assembly, widest, control)
    blocking = Blocking(Scanner(assembly, tolerances, control), len(assembly.solids))
    control.report(Progress("taking it apart"))
    divider = Divider(assembly, blocking, contacts)
    pieces = divider.pieces(range(len(assembly.solids)))
    draft = Draft(widest, tolerances, lacks_axes=divider.lacks_axes)
    return _Drafter(assembly, blocking, contacts, draft).finish(pieces)


def _by_size(assembly: Assembly, widest: float) -> Floats:
    def own(solid: Solid) -> float:
        floor = widest * (_FINEST if solid.is_closed else _FINEST_IF_OPEN)
        by_thickness = max(_OF_THE_THICKNESS * solid.thickness, floor)
        return min(widest, _OF_A_PART * diagonal_of(solid.box), by_thickness)

    return np.array(list(map(own, assembly.solids)))


class _Drafter:
    def __init__(
        self, assembly: Assembly, blocking: Blocking, contacts: Contacts, draft: Draft
    ) -> None:
        self._assembly, self._blocking, self._contacts, self._draft = (
            assembly,
            blocking,
            contacts,
            draft,
        )
        self._taken = {solid.name for solid in assembly.solids}
        self._own_axes = cache(lambda solid: own_axes(assembly.solids[solid]))
        self._axes: dict[Vector, str] = {}
        self._steps: list[Step] = []
        self._liaisons: list[Liaison] = []
        self._bases: list[Base] = []

    def finish(self, pieces: list[Piece]) -> Draft:
        self._add_level(pieces, None)
        draft, directions = self._draft, self._axes.items()
        draft.product = Product(
            self._steps,
            self._liaisons,
            self._assembly.name,
            bases=self._bases,
            directions=[
                Direction(name, (Fraction(f"{c:.6f}") for c in axis)) for axis, name in directions
            ],
        )
        part_of = {solid: name for name, solids in draft.parts.items() for solid in solids}
        for pairs, named in (
            (self._blocking.overlaps, draft.overlaps),
            (self._blocking.threads, draft.threads),
        ):
            named += dict.fromkeys(
                (part_of[a], part_of[b]) for a, b in sorted(pairs) if part_of[a] != part_of[b]
            )
        return draft

    def _add_level(self, pieces: Sequence[Piece], within: str | None) -> None:
        axes = list(dict.fromkeys(piece.oblique for piece in pieces if piece.oblique))
        for axis in axes:
            self._axes.setdefault(axis, f"slant{len(self._axes) + 1}")
        directions = [*DIRECTIONS, *(sign + self._axes[axis] for axis in axes for sign in "+-")]
        named = cache(
            lambda mask: frozenset(d for bit, d in enumerate(directions) if mask >> bit & 1)
        )
        stops, ways = self._stops(pieces, axes)
        touching = _by_piece(self._contacts.touching, pieces, pieces)
        near = cache(lambda: _by_piece(self._contacts.near, pieces, pieces))
        bulk = [self._assembly.bulk(piece.solids) for piece in pieces]
        order = Orderer(stops, ways, bulk, touching, near).best()
        names = {index: self._name(pieces[index]) for index in order.sequence}
        for a, b in order.bridged:
            touching[a, b] = touching[b, a] = True
            self._draft.clearances.append((names[a], names[b]))
        if len(pieces) > 1:
            self._bases.append(Base(names[order.sequence[0]]))
        for index, name in names.items():
            step = Step(name, 0, within=within, fixture=index in order.fixed)
            self._steps.append(replace(step, insert=named(int(ways[index]))) if axes else step)
        for a, b in _pairs(order, touching, stops, ways):
            leaving = named(int(ways[a] | ways[b]) & ~int(stops[a, b]))
            # A subassembly is carried, so its parts are taken as fastened.
            is_loose = (
                touching[a, b] and within is None and not self._is_fastened(pieces[a], pieces[b])
            )
            along, free = reversed_names(leaving), leaving if is_loose else ()
            self._liaisons.append(Liaison(names[a], names[b], not touching[a, b], along, free))
        for index, name in names.items():
            if pieces[index].inner:
                self._add_level(pieces[index].inner, name)

    def _stops(self, pieces: Sequence[Piece], axes: list[Vector]) -> tuple[Array, Array]:
        """By piece and piece, as in `Blocking`; and by piece, the directions that it may take."""
        stops = _by_piece(self._blocking.stops, pieces, pieces).astype(np.int64)
        ways = np.full(len(pieces), ALL_DIRECTIONS)
        everyone = [solid for piece in pieces for solid in piece.solids]
        for shift, axis in zip(range(len(DIRECTIONS), 64, 2), axes, strict=False):
            users = [index for index, piece in enumerate(pieces) if self._may_take(piece, axis)]
            movers = [solid for index in users for solid in pieces[index].solids]
            found = np.zeros_like(self._blocking.stops)
            found[np.ix_(movers, everyone)] = self._blocking.along(axis, movers, everyone)
            own = (
                _by_piece(found, [pieces[index] for index in users], pieces).astype(np.int64)
                << shift
            )
            stops[users] |= own
            stops[:, users] |= opposite(own).T  # type: ignore[attr-defined]
            ways[users] |= BOTH_WAYS << shift
        np.fill_diagonal(stops, 0)
        return stops, ways

    def _may_take(self, piece: Piece, axis: Vector) -> bool:
        """If it needs the axis, or lies along it."""
        own = (each for solid in piece.solids for each in self._own_axes(solid))
        return piece.oblique == axis or any(is_parallel(axis, each) for each in own)

    def _is_fastened(self, one: Piece, other: Piece) -> bool:
        return any(self._blocking.is_fastened(a, b) for a in one.solids for b in other.solids)

    def _name(self, piece: Piece) -> str:
        largest = max(sorted(piece.solids), key=lambda solid: self._assembly.bulk([solid]))
        name = self._assembly.solids[largest].name
        if len(piece.solids) > 1:
            name += "_assembly" if piece.inner else "_unit"
            while name in self._taken:
                name += "_2"
            self._taken.add(name)
        self._draft.solids[name] = tuple(sorted(piece.solids))
        return name


def _by_piece(matrix: Array, rows: Sequence[Piece], columns: Sequence[Piece]) -> Array:
    """What any solid of the one has to do with any of the other."""
    for axis, pieces in enumerate((rows, columns)):
        solids = [solid for piece in pieces for solid in piece.solids]
        starts = np.cumsum([0, *(len(piece.solids) for piece in pieces[:-1])])
        matrix = np.bitwise_or.reduceat(matrix.take(solids, axis), starts, axis)
    if rows is columns:
        np.fill_diagonal(matrix, 0)
    return matrix


def _pairs(order: Order, touching: Array, stops: Array, ways: Array) -> list[tuple[int, int]]:
    """The contacts, then the other pairs that restrict something; the later piece first."""
    sequence = np.array(order.sequence)
    restricts = ~touching & (stops & np.bitwise_or.outer(ways, ways) != 0)
    found = (
        np.argwhere(np.tril(each[np.ix_(sequence, sequence)], -1)) for each in (touching, restricts)
    )
    return [(a, b) for places in found for a, b in sequence[places].tolist()]
