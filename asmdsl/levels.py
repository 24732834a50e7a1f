"""A product and each of its subassemblies, as products of one level."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeVar

import numpy as np

from asmdsl.product import Expectation, Product, Step
from asmdsl.setups import NO_SETUPS, Setups

MAX_DEPTH = 50

_Item = TypeVar("_Item")


@dataclass(frozen=True, eq=False)
class Level:
    """`name` is None for the main line. A part of `product` has the work of building it in place.

    The steps of a subassembly that is built in place have no rules about stations: they all share
    that of their part.
    """

    name: str | None
    product: Product
    has_line: bool
    below: tuple[Level, ...] = ()

    def walk(self) -> Iterator[Level]:
        """This level, then all those below it."""
        yield self
        for level in self.below:
            yield from level.walk()


def levels_of(product: Product) -> Level:
    """For a product whose subassemblies nest properly, and whose rules keep to one level."""
    return (
        _Splitter(product).level(None) if product.has_subassemblies else Level(None, product, True)
    )


def without_line(product: Product) -> Product:
    """With no rule about what fits a station, or where a step is done."""
    steps = tuple(replace(step, station=None, uses=(), sides=()) for step in product.steps)
    product = replace(product, steps=steps, zones=(), limits=(), confidence=None, parallel=1)
    return replace(product, sides=(), tools=None, toolchange=Fraction(0), setups=NO_SETUPS)


class _Splitter:
    def __init__(self, product: Product) -> None:
        self._whole, self._feeders = product, {feeder.name for feeder in product.feeders}
        self._within = within = {step.name: step.within for step in product.steps}
        self._steps = _grouped(product.steps, lambda step: step.within)
        self._liaisons = _grouped(product.liaisons, lambda liaison: within[liaison.a])
        self._zones = _grouped(product.zones, lambda zone: within[zone.names[0]])
        self._bases = _grouped(product.bases, lambda base: within[base.names[0]])
        self._models = [model.name for model in product.models]

    def level(self, part: Step | None) -> Level:
        return self._level_and_steps(part)[0]

    def _level_and_steps(self, part: Step | None) -> tuple[Level, list[Step]]:
        """The steps still have their rules about stations, for the part to take over."""
        whole, name = self._whole, part.name if part else None
        steps, below = [], []
        for written in self._steps[name]:
            step = self._where_built(written, part)
            if step.name in self._steps:
                level, inner = self._level_and_steps(step)
                below.append(level)
                step = step if level.has_line else self._with_work_of(step, inner)
            steps.append(step)
        product = replace(
            whole,
            steps=tuple(steps),
            liaisons=tuple(self._liaisons.get(name, ())),
            zones=tuple(self._zones.get(name, ())),
            bases=tuple(self._bases.get(name, ())),
            setups=self._setups_of(name),
            feeders=(),
            current_stations=tuple(
                pair for pair in whole.current_stations if self._within[pair[0]] == name
            ),
        )
        has_line = part is None or name in self._feeders
        if part:
            asked = [e for e in whole.expectations if e.metric in ("stable", "turns")][:1]
            stable = tuple(Expectation("stable", None, e.position) for e in asked)
            product = replace(product, name=name, stations=None, operators=None)
            product = replace(product, expectations=stable)
        product = product if has_line else without_line(product)
        return Level(name, product, has_line, tuple(below)), steps

    def _setups_of(self, level: str | None) -> Setups:
        setups = self._whole.setups
        is_own = np.array([self._within[name] == level for name in setups.names], dtype=np.bool_)
        rows = setups.codes[is_own[setups.codes[:, 0]]]
        return Setups(setups.names, setups.times, rows, setups.places) if len(rows) else NO_SETUPS

    def _where_built(self, step: Step, part: Step | None) -> Step:
        """A model that lacks a subassembly lacks its steps too."""
        if part is None:
            return step
        if part.time is not None:
            return replace(step, within=None)
        times = ((model, step.time_in(model)) for model, _ in part.times)
        kept = tuple((model, time) for model, time in times if time is not None)
        return replace(step, within=None, time=None, times=kept)

    def _with_work_of(self, part: Step, inner: Sequence[Step]) -> Step:
        steps, uses = (part, *inner), defaultdict[str, Fraction](Fraction)
        for name, amount in (pair for step in steps for pair in step.uses):
            uses[name] += amount
        named = {model for step in steps for model, _ in step.times}
        times = tuple(
            (model, _sum(step.time_in(model) for step in steps))
            for model in self._models
            if model in named and part.time_in(model) is not None
        )
        sides = [set(step.sides) for step in steps if step.sides]
        ranges = [step.station for step in steps if step.station]
        clauses = {key: at for step in reversed(steps) for key, at in step.clauses.items()}
        return replace(
            part,
            time=None if part.time is None else _sum(step.time for step in steps),
            times=times,
            uses=tuple(uses.items()),
            variance=_sum(step.variance for step in steps),
            sides=tuple(set.intersection(*sides)) if sides else (),
            station=(max(r[0] for r in ranges), min(r[1] for r in ranges)) if ranges else None,
            clauses={
                **{k: clauses[k] for k in ("side", "station") if k in clauses},
                **part.clauses,
                **({"its steps": inner[0].position} if inner[0].position else {}),
            },
        )


def _sum(amounts: Iterable[Fraction | None]) -> Fraction:
    return sum(filter(None, amounts), Fraction(0))


def _grouped(
    items: Iterable[_Item], level_of: Callable[[_Item], str | None]
) -> dict[str | None, list[_Item]]:
    groups: dict[str | None, list[_Item]] = {}
    for item in items:
        groups.setdefault(level_of(item), []).append(item)
    return groups
