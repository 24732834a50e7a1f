"""Where to look for a clash: first near the rules that a best-effort plan breaks."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence

from asmdsl.model.arrays import Model
from asmdsl.proof.conflicts.layout import Layout, breaches
from asmdsl.proof.conflicts.rules import LINE_SIZE, ON_STATIONS, Kind, Rule

_FIRST_SIZE = 100
_GROWTH = 4


def suspects(model: Model, rules: list[Rule], attempt: Layout) -> Iterator[list[Rule]]:
    """Ever larger subsets of the rules, ending with all.

    The order of the steps goes first: if it clashes, the line is not to blame.
    """
    on_order = [rule for rule in rules if rule.kind not in ON_STATIONS]
    on_endless_line = [rule for rule in rules if rule.kind not in LINE_SIZE - {Kind.CYCLE}]
    on_size = [rule for rule in rules if rule.kind in LINE_SIZE]
    asked = 0
    for subset in (on_order, on_endless_line):
        broken = [rule for breach in breaches(model, subset, attempt) for rule in breach]
        if broken and len(subset) > asked:
            yield from _neighbourhoods(subset, broken)
            yield subset
            asked = len(subset)
    if asked < len(rules):
        if 1 < len(on_size) < len(rules):
            yield on_size
        yield rules


def _neighbourhoods(rules: Sequence[Rule], broken: Sequence[Rule]) -> Iterator[list[Rule]]:
    """The rules by their distance from the broken ones, in growing sets."""
    bearing: dict[int, list[Rule]] = defaultdict(list)
    for rule in rules:
        for step in rule.steps:
            bearing[step].append(rule)
    near = dict.fromkeys([*(rule for rule in rules if not rule.steps), *broken])
    waiting, size = deque(near), _FIRST_SIZE
    while waiting and 2 * size < len(rules):
        for step in waiting.popleft().steps:
            fresh = [rule for rule in bearing.pop(step, ()) if rule not in near]
            near |= dict.fromkeys(fresh)
            waiting += fresh
        if len(near) >= size or not waiting:
            yield list(near)
            size = _GROWTH * len(near)
