"""Each model as a product of its own."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from asmdsl.product import After, Base, Product, Step


class Build(NamedTuple):
    """The product as some `models` have it.

    A step that they lack stays as a task with only its plain `after` rules, since order passes
    through it. So steps have the same numbers in every build.
    """

    models: tuple[str, ...]
    lacks: frozenset[str]
    product: Product

    @property
    def where(self) -> str:
        """For the end of a message."""
        return in_models(self.models)


def in_models(models: Iterable[str]) -> str:
    names = [f"`{name}`" for name in models]
    return f" in model{'s' * (len(names) > 1)} {', '.join(names)}" if names else ""


def builds_of(product: Product) -> list[Build]:
    """One for each set of steps. If all models have all steps, that is the product itself."""
    optional = [step for step in product.steps if step.time is None]
    by_lack: dict[frozenset[str], list[str]] = {}
    for name in sorted(model.name for model in product.models):
        lacks = frozenset(step.name for step in optional if step.time_in(name) is None)
        by_lack.setdefault(lacks, []).append(name)
    if not any(by_lack):
        return [Build((), frozenset(), product)]
    return [Build(tuple(m), lacks, _without(product, lacks)) for lacks, m in by_lack.items()]


def _without(product: Product, lacks: frozenset[str]) -> Product:
    every_way = frozenset(product.compass.names)

    def thinned(rules: Iterable[After]) -> Iterator[After]:
        for rule in rules:
            if lacks.isdisjoint(rule.names):
                yield rule
            elif names := [name for name in rule.names if name not in lacks]:
                yield After(names, rule.any, rule.position)

    def as_built(step: Step) -> Step:
        plain = tuple(rule for rule in step.after if not rule.any)
        if step.name in lacks:
            return replace(step, kind="task", insert=every_way, after=plain, fixture=False)
        if len(plain) == len(step.after):
            return step
        return replace(step, after=(*plain, *thinned(rule for rule in step.after if rule.any)))

    liaisons = tuple(
        replace(liaison, after=tuple(thinned(liaison.after))) if liaison.after else liaison
        for liaison in product.liaisons
        if lacks.isdisjoint((liaison.a, liaison.b))
    )
    kept = (Base([n for n in b.names if n not in lacks], b.position) for b in product.bases)
    bases, steps = tuple(base for base in kept if base.names), tuple(map(as_built, product.steps))
    return replace(product, steps=steps, liaisons=liaisons, bases=bases)
