"""`after` rules that the other rules already enforce."""

from __future__ import annotations

from collections.abc import Iterator

from asmdsl.diagnostics import Diagnostic, Position, Related
from asmdsl.graphs import strong_components
from asmdsl.language.messages import named, warning
from asmdsl.language.references import precedence_graph
from asmdsl.product import Liaison, Product, Step

_ADVICE = "the same sequences are feasible without it; remove it, or add `# allow: implied-rule`"


class _Order:
    """What the plain `after` clauses put before each step, as bit sets of step numbers."""

    def __init__(self, product: Product) -> None:
        self.number = {step.name: index for index, step in enumerate(product.steps)}
        self._product = product
        self._graph = precedence_graph(product, self.number)
        self._earlier = [0] * len(self._graph)
        self._implied = [0] * len(self._graph)
        for step, *_ in strong_components(self._graph):
            direct = indirect = 0
            for before in self._graph[step]:
                direct |= 1 << before
                indirect |= self._earlier[before]
            self._earlier[step] = direct | indirect
            self._implied[step] = direct & indirect

    def is_before(self, name: str, later: str) -> bool:
        return bool(self._earlier[self.number[later]] >> self.number[name] & 1)

    def witnesses(self, index: int) -> dict[int, Step]:
        """For each implied predecessor of a step, another one that comes after it."""
        found: dict[int, Step] = {}
        unexplained = self._implied[index]
        for via in self._graph[index]:
            explained = unexplained & self._earlier[via]
            unexplained ^= explained
            while explained:
                step = explained.bit_length() - 1
                found[step] = self._product.steps[via]
                explained ^= 1 << step
        return found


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
    witnesses = order.witnesses(order.number[step.name])
    for rule in step.after:
        if rule.any:
            if met := [name for name in rule.names if order.is_before(name, step.name)]:
                message = f"this `after any` is always met: `{step.name}` is after `{met[0]}`"
                yield _implied(product, message, rule.position or step.position)
            continue
        for name, position in named(rule, step.position):
            if via := witnesses.get(order.number[name]):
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
