"""The compiled model: a product and the question asked of it, as integer arrays."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction
from functools import cache, cached_property
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from asmdsl.directions import ALL_MOTIONS, MOTIONS, opposite
from asmdsl.model.measures import Measures, is_ordered
from asmdsl.product import Product

Ints = NDArray[np.int64]

NO_LIMIT = 1 << 30
NO_HOME = -1


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)


class Rows:
    """Rows of different lengths. Kernels read row `i` as `items[starts[i] : starts[i + 1]]`."""

    def __init__(self, rows: Iterable[Iterable[int]]) -> None:
        self._rows = list(map(tuple, rows))
        self.starts: Ints = np.cumsum([0, *map(len, self._rows)], dtype=np.int64)
        self.items = ints(chain.from_iterable(self._rows))

    def __getitem__(self, index: int) -> tuple[int, ...]:
        return self._rows[index]

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def inverted(self, size: int) -> Rows:
        """For each of `size` items, the rows that hold it."""
        rows = np.repeat(np.arange(len(self)), np.diff(self.starts))
        holders = rows[self.items.argsort(kind="stable")].tolist()
        ends = np.bincount(self.items, minlength=size).cumsum().tolist()
        return Rows(holders[start:end] for start, end in pairwise([0, *ends]))


class Objective(StrEnum):
    STATIONS = "stations"
    ENERGY = "energy"
    COST = "cost"


@dataclass(frozen=True, eq=False)
class Goal:
    """What makes one plan better than another; `figures.ranked` spells it out.

    `home` is each step's station on the line being rebalanced, from 0, or `NO_HOME` if it is new.
    """

    objective: Objective = Objective.STATIONS
    smooth: bool = False
    home: Ints | None = None
    max_moves: int | None = None
    home_order: tuple[int, ...] = ()  # that line's sequence, where known; it only guides the search

    @property
    def chooses_cuts(self) -> bool:
        """Whether cuts other than a sequence's earliest ones can be better."""
        return self.smooth or self.home is not None


class Contact(NamedTuple):
    """A liaison as one of its two parts sees it."""

    other: int
    liaison: int
    real: bool
    along: int  # directions in which this part can meet the other
    held: int  # motions against which the other holds this part


@dataclass(frozen=True, eq=False)
class Model:
    """Steps and liaisons are numbered as in the product, and stations from 0. Of a liaison's two
    parts, `a` has the lower number, whichever the spec names first.

    Times count in ticks of `tick` seconds, and `times` are means by share. Where `cycle_is_free`,
    the question is the least cycle within the line's limits, in grains of `grain` seconds, and
    `cycle` is one at which a single station has time for all.

    The rules of order, direction and contact bind each of the `builds`. Of this model's own, only
    `after` binds if there is a `mix`.
    """

    product: Product
    goal: Goal
    cycle: Fraction
    cycle_is_free: bool
    station_limit: int  # or NO_LIMIT; no more than `operator_limit`
    tick: Fraction
    times: Ints
    is_part: NDArray[np.bool_]
    is_fixed: NDArray[np.bool_]  # held by the fixture
    insert: Ints  # direction masks
    after: Rows  # by step: all of these come earlier
    any_owner: Ints  # by any-of rule: its step; `base` gives each other part one
    any_members: Rows  # by any-of rule: one of these comes earlier
    liaison_a: Ints
    liaison_b: Ints
    liaison_real: NDArray[np.bool_]
    liaison_along: Ints  # a's directions onto b
    liaison_free: Ints  # a's free motions on b
    liaison_after: Rows  # precedence sets
    poses: tuple[int, ...]  # the directions that each pose serves
    first_station: Ints
    last_station: Ints  # or NO_LIMIT
    together: Rows
    apart: Rows
    grain: Fraction
    operator_limit: int = NO_LIMIT
    measures: Measures | None = None  # None on a textbook line
    mix: tuple[Model, ...] = ()
    # Of one of a `mix`: its models, their share, and the steps that they lack.
    built_as: tuple[str, ...] = ()
    share: Fraction = Fraction(1)
    lacks: frozenset[int] = frozenset()

    @property
    def builds(self) -> tuple[Model, ...]:
        return self.mix or (self,)

    @property
    def built_size(self) -> int:
        """The n of the energy's terms."""
        return max(1, self.size - len(self.lacks))

    @property
    def is_textbook(self) -> bool:
        return self.measures is None

    @property
    def most_copies(self) -> int:
        return self.product.parallel

    @property
    def side_count(self) -> int:
        return max(1, len(self.product.sides))

    @property
    def most_operators(self) -> int:
        """Of one station."""
        return self.product.most_operators

    @property
    def most_staff(self) -> int:
        """The most operators that the line's limits allow."""
        return min(self.operator_limit, self.station_limit * self.most_operators)

    @cached_property
    def is_ordered(self) -> bool:
        return is_ordered(self.product)

    @cached_property
    def sides(self) -> tuple[tuple[int, ...], ...]:
        """By step: those from which it can be done."""
        number = {name: side for side, name in enumerate(self.product.sides)}
        every = tuple(range(self.side_count))
        return tuple(
            tuple(sorted(map(number.__getitem__, s.sides))) or every for s in self.product.steps
        )

    @cached_property
    def links(self) -> Rows:
        """By step: those that it waits for, if they are earlier on its station."""
        linked = [set(row) for row in self.after]
        for step, members in zip(self.any_owner.tolist(), self.any_members, strict=True):
            linked[step].update(members)
        for step, contacts in enumerate(self.contacts):
            for contact in contacts:
                linked[step].update((contact.other, *self.liaison_after[contact.liaison]))
        return Rows(sorted(row - {step}) for step, row in enumerate(linked))

    @property
    def chooses_cuts(self) -> bool:
        """Whether a sequence can do better than on the cuts that the evaluator gives it."""
        return self.goal.chooses_cuts or self.most_copies > 1 or self.is_ordered

    @property
    def size(self) -> int:
        return len(self.times)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(step.name for step in self.product.steps)

    @cached_property
    def ticks(self) -> list[int]:
        """`times`, which plain code reads faster from a list."""
        return self.times.tolist()  # type: ignore[no-any-return]

    @cached_property
    def followers(self) -> Rows:
        """By step: those that are `after` it."""
        return self.after.inverted(self.size)

    @cached_property
    def energy_unit(self) -> Fraction:
        """The energies and costs of feasible plans are whole multiples of this."""
        weights = self.product.weights
        units = [weights.idle * self.tick / self.cycle]
        for build in self.builds:
            cost, size = weights.cost * build.share, build.built_size
            units += cost, cost * weights.instability / (len(MOTIONS) * size)
            units.append(cost * weights.turns / size)
        return Fraction(1, math.lcm(*(unit.denominator for unit in units)))

    @cached_property
    def total(self) -> int:
        return int(self.times.sum())

    @cached_property
    def capacity(self) -> int:
        """The most ticks of work that a station can hold, with all its copies and sides."""
        most = math.floor(self.most_copies * self.cycle_ticks) * self.side_count
        return min(most, self.total) if self.total else 1

    @cached_property
    def cycle_ticks(self) -> Fraction:
        return self.cycle / self.tick

    @cached_property
    def grains(self) -> int:
        """The cycle time, where it is free or was."""
        return math.floor(self.cycle / self.grain)

    @cached_property
    def ideal_stations(self) -> int:
        """The paper's m*: total time over cycle time, rounded up."""
        return max(1, math.ceil(self.total * self.tick / self.cycle))

    @property
    def has_liaisons(self) -> bool:
        return len(self.liaison_a) > 0

    @cached_property
    def has_station_rules(self) -> bool:
        """Whether any step is `together`, `apart` or bound to stations."""
        return bool(self.product.zones) or any(step.station for step in self.product.steps)

    @property
    def most_stations(self) -> int:
        """If any plan exists, one exists on at most this many stations."""
        home = 0 if self.goal.home is None else int(self.goal.home.max())
        return self.size + max(int(self.first_station.max()), home)

    @property
    def has_only_precedence(self) -> bool:
        """Whether `after` alone decides which sequences are feasible, and all those are stable."""
        return not self.has_liaisons and not len(self.any_owner)

    @cached_property
    def is_plain(self) -> bool:
        """Whether, beyond `has_only_precedence`, no sequence needs a turn, so none has a cost."""
        needs_no_turn = any((self.insert & served).all() for served in self.poses)
        return self.has_only_precedence and needs_no_turn

    @cached_property
    def pose_masks(self) -> Ints:
        """The poses that serve one of some directions: 64 entries for each six bits of a mask."""
        return ints(
            sum(1 << pose for pose, served in enumerate(self.poses) if served & six << shift)
            for shift in range(0, len(self.product.compass.names), 6)
            for six in range(64)
        )

    @cached_property
    def serving(self) -> Callable[[int], int]:
        """From a mask of directions to that of the poses which serve one of them."""
        poses = list(enumerate(self.poses))
        return cache(lambda mask: sum(1 << pose for pose, served in poses if served & mask))

    @cached_property
    def fixed_parts(self) -> list[int]:
        return self.is_fixed.nonzero()[0].tolist() if self.has_liaisons else []

    @cached_property
    def any_rules(self) -> Rows:
        """By step: its any-of rules."""
        return Rows([owner] for owner in self.any_owner.tolist()).inverted(self.size)

    @cached_property
    def contacts(self) -> tuple[tuple[Contact, ...], ...]:
        """By step: its liaisons."""
        found: list[list[Contact]] = [[] for _ in range(self.size)]
        holds = (ALL_MOTIONS & ~self.liaison_free) * self.liaison_real
        columns = (self.liaison_a, self.liaison_b, self.liaison_real, self.liaison_along, holds)
        for index, (a, b, real, along, held) in enumerate(
            zip(*(c.tolist() for c in columns), strict=True)
        ):
            found[a].append(Contact(b, index, real, along, held))
            found[b].append(Contact(a, index, real, opposite(along), opposite(held)))
        return tuple(map(tuple, found))

    @cached_property
    def touching(self) -> tuple[tuple[int, ...], ...]:
        """By step: the parts that it has a real liaison to."""
        return tuple(tuple(c.other for c in row if c.real) for row in self.contacts)

    def at_cycle(self, cycle: Fraction) -> Model:
        """The same model with its cycle time fixed."""
        return replace(self, cycle=cycle, cycle_is_free=False)

    def with_earliest_cuts(self) -> Model:
        """The model without smoothing or rebalancing. Every plan of this one is still a plan."""
        return replace(self, goal=Goal()) if self.goal.chooses_cuts else self

    def as_built(self) -> Model:
        """The model for scoring today's line, which need not fit the stations being asked for."""
        is_staffing = self.cycle_is_free and self.most_copies > 1  # its operators set its cycle
        operators = self.operator_limit if is_staffing else NO_LIMIT
        return replace(self, goal=Goal(), station_limit=NO_LIMIT, operator_limit=operators)
