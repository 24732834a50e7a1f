"""Where to look for a clash. Rules that clash tend to lie close together."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence

from asmdsl.model.arrays import Model
from asmdsl.model.written_rules import LINE_SIZE, ON_ALL_STEPS, ON_STATIONS, Rule
from asmdsl.solvers.conflicts.breaches import Layout, breaches

_FIRST_SIZE = 100
_FIRST_PLACES = 12
_GROWTH = 4
# How many rules a search for a shorter clash takes at a time, and in how many places at most.
_PROBES = ((40, 100), (160, 12))


def suspects(model: Model, rules: list[Rule], attempt: Layout) -> Iterator[list[Rule]]:
    """Ever larger sets of rules round those that the attempt breaks, ending with all.

    The order of the steps goes first: if it clashes, the line is not to blame.
    """
    on_size = [rule for rule in rules if rule.kind in LINE_SIZE]
    asked = 0
    on_endless_line = _on_endless_line(rules)
    for subset in (_on_order(rules), on_endless_line):
        broken = [rule for breach in breaches(model, subset, attempt) for rule in breach]
        if broken and len(subset) > asked:
            neighbours, size = _Neighbours(subset), max(_FIRST_SIZE, len(broken))
            # Packing stations is slow work, so there each broken rule is first tried alone.
            if subset is on_endless_line and len(subset) > 2 * _FIRST_SIZE:
                for centre in _spread(broken, _FIRST_PLACES):
                    yield neighbours.nearest([centre], _FIRST_SIZE)
            while 2 * size < len(subset):
                yield neighbours.nearest(broken, size)
                size *= _GROWTH
            yield subset
            asked = len(subset)
    if asked < len(rules):
        if 1 < len(on_size) < len(rules):
            yield on_size
        yield rules


def pockets(rules: list[Rule], clash: Sequence[Rule]) -> Iterator[list[Rule]]:
    """Small sets of rules along a long clash, which may be a detour round a short one."""
    is_on_line = any(rule.kind in ON_STATIONS for rule in clash)
    subset = _on_endless_line(rules) if is_on_line else _on_order(rules)
    neighbours, centres = _Neighbours(subset), [rule for rule in clash if rule.steps]
    for size, most in _PROBES if len(subset) > len(clash) else ():
        for centre in _spread(centres, most):
            yield neighbours.nearest([centre], min(size, len(subset) // 2))


def _spread(rules: list[Rule], most: int) -> list[Rule]:
    return rules[:: len(rules) // most + 1]


def _on_order(rules: list[Rule]) -> list[Rule]:
    return [rule for rule in rules if rule.kind not in ON_STATIONS]


def _on_endless_line(rules: list[Rule]) -> list[Rule]:
    return [rule for rule in rules if rule.kind not in ON_ALL_STEPS]


class _Neighbours:
    """Rules are neighbours if they name the same step. One that names none is near to all."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._everywhere = [rule for rule in rules if not rule.steps]
        self._naming: dict[int, list[Rule]] = defaultdict(list)
        for rule in rules:
            for step in rule.steps:
                self._naming[step].append(rule)

    def nearest(self, centres: Sequence[Rule], count: int) -> list[Rule]:
        """About `count` rules, by their distance from the centres."""
        near = dict.fromkeys([*self._everywhere, *centres])
        waiting, seen = deque(centres), set[int]()
        while waiting and len(near) < count:
            for step in waiting.popleft().steps:
                if step not in seen:
                    seen.add(step)
                    waiting += [rule for rule in self._naming[step] if rule not in near]
                    near |= dict.fromkeys(self._naming[step])
        return list(near)
