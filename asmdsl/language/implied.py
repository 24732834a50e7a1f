"""`after` rules that the other rules already enforce."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from asmdsl.diagnostics import Diagnostic, Position, Related
from asmdsl.graphs import strong_components
from asmdsl.language.messages import named, warning
from asmdsl.language.references import precedence_graph
from asmdsl.product import Liaison, Product, Step

_BITS = np.array([1 << bit for bit in range(8)], dtype=np.uint8)
_ADVICE = "the same sequences are feasible without it; remove it, or add `# allow: implied-rule`"


class _Order:
    """What the plain `after` clauses put before each step, as rows of bits."""

    def __init__(self, product: Product) -> None:
        self.number = {step.name: index for index, step in enumerate(product.steps)}
        self._product, graph = product, precedence_graph(product, self.number)
        self._direct = [np.array(row, dtype=np.intp) for row in graph]
        self._earlier = np.zeros((len(graph), len(graph) // 8 + 1), dtype=np.uint8)
        self.has_implied = [False] * len(graph)
        for step, *_ in strong_components(graph):
            if len(direct := self._direct[step]):
                row = np.bitwise_or.reduce(self._earlier[direct], out=self._earlier[step])
                bits = _BITS[direct & 7]
                self.has_implied[step] = len(direct) > 1 and (row[direct >> 3] & bits).any()
                np.bitwise_or.at(row, direct >> 3, bits)

    def is_before(self, name: str, later: str) -> bool:
        step = self.number[name]
        return bool(self._earlier[self.number[later], step >> 3] & _BITS[step & 7])

    def witness(self, name: str, later: str) -> Step | None:
        """Another predecessor of `later`, which comes after `name`."""
        step, direct = self.number[name], self._direct[self.number[later]]
        vias = direct[self._earlier[direct, step >> 3] & _BITS[step & 7] > 0]
        return self._product.steps[vias[0]] if len(vias) else None


def implied_rules(product: Product) -> Iterator[Diagnostic]:
    """Removing all of these at once leaves the feasible sequences as they are."""
    order = _Order(product)
    for step in product.steps:
        yield from _of_step(product, order, step)
    for liaison in product.liaisons:
        yield from _of_liaison(product, order, liaison)


def _implied(product: Product, message: str, at: Position | None, *related: Related) -> Diagnostic:
    return warning(product, "implied-rule", message, at, _ADVICE, *related)


def _of_step(product: Product, order: _Order, step: Step) -> Iterator[Diagnostic]:
    has_implied = order.has_implied[order.number[step.name]]
    for rule in step.after:
        if rule.any:
            in_all = (n for n in rule.names if product.steps[order.number[n]].time is not None)
            if met := [name for name in in_all if order.is_before(name, step.name)]:
                message = f"this `after any` is always met: `{step.name}` is after `{met[0]}`"
                yield _implied(product, message, rule.position or step.position)
            continue
        for name, position in named(rule, step.position) if has_implied else ():
            if via := order.witness(name, step.name):
                message = f"`{step.name}` is already after `{name}`, by way of `{via.name}`"
                related = Related(via.position, f"`{via.name}` comes after `{name}`")
                yield _implied(product, message, position, related)


def _of_liaison(product: Product, order: _Order, liaison: Liaison) -> Iterator[Diagnostic]:
    for rule in liaison.after:
        for name, position in named(rule, liaison.position):
            for end in (liaison.a, liaison.b):
                if order.is_before(name, end):
                    message = f"this liaison already waits for `{name}`, as `{end}` is after it"
                    yield _implied(product, message, position)
                    break
