"""`after` rules that the other rules already enforce."""

from __future__ import annotations

from collections.abc import Iterator

from asmdsl.diagnostics import Diagnostic, Position, Related
from asmdsl.language.graphs import precedence_graph, strong_components
from asmdsl.language.wording import named, warning
from asmdsl.product import Liaison, Product, Step

_ADVICE = "the same sequences are feasible without it; remove it, or add `# allow: implied-rule`"


class _Order:
    """What the plain `after` clauses put before each step, as bit sets of step numbers."""

    def __init__(self, product: Product) -> None:
        self.number = {step.name: index for index, step in enumerate(product.steps)}
        self._product = product
        self._graph = precedence_graph(product, self.number)
        self.earlier = [0] * len(self._graph)
        self.indirectly_earlier = [0] * len(self._graph)
        for step, *_ in strong_components(self._graph):
            direct = 0
            for before in self._graph[step]:
                direct |= 1 << before
                self.indirectly_earlier[step] |= self.earlier[before]
            self.earlier[step] = direct | self.indirectly_earlier[step]

    def holds(self, steps: int, name: str) -> bool:
        return bool(steps >> self.number[name] & 1)

    def witness(self, step: Step, name: str) -> Step:
        """A step that `step` waits for, and that itself comes after `name`."""
        waits_for = self._graph[self.number[step.name]]
        return self._product.steps[next(i for i in waits_for if self.holds(self.earlier[i], name))]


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
    index = order.number[step.name]
    for rule in step.after:
        if rule.any:
            if met := [name for name in rule.names if order.holds(order.earlier[index], name)]:
                message = f"this `after any` is always met: `{step.name}` is after `{met[0]}`"
                yield _implied(product, message, rule.position or step.position)
            continue
        for name, position in named(rule, step.position):
            if order.holds(order.indirectly_earlier[index], name):
                via = order.witness(step, name)
                message = f"`{step.name}` is already after `{name}`, by way of `{via.name}`"
                related = Related(via.position, f"`{via.name}` comes after `{name}`")
                yield _implied(product, message, position, related)


def _of_liaison(product: Product, order: _Order, liaison: Liaison) -> Iterator[Diagnostic]:
    for rule in liaison.after:
        for name, position in named(rule, liaison.position):
            for end in (liaison.a, liaison.b):
                if order.holds(order.earlier[order.number[end]], name):
                    message = f"this liaison already waits for `{name}`, as `{end}` is after it"
                    yield _implied(product, message, position)
                    break
