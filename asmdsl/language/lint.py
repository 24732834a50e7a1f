"""Warnings for what is legal but probably wrong. None needs a search, and none is a guess."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from asmdsl.diagnostics import Diagnostic, Position, Related, Severity
from asmdsl.language import obliques
from asmdsl.language.implied import implied_rules
from asmdsl.language.lines import split_lines
from asmdsl.language.loose import loose_parts
from asmdsl.language.messages import named, warning
from asmdsl.language.real_lines import idle_statements
from asmdsl.language.silencing import is_allowed_throughout, unsilenced
from asmdsl.language.validation import in_source_order
from asmdsl.levels import Level, levels_of
from asmdsl.product import After, Liaison, Product, Step, Zone

_MOST_SHOWN = 5
_MOST_COUNTED = 10_000  # a dense spec may have a million implied rules


def lint(product: Product) -> list[Diagnostic]:
    """The warnings of a valid product that no comment silences, one for each code."""
    is_habit = _is_imported(product) or is_allowed_throughout("implied-rule", product.source.text)
    levels = list(levels_of(product).walk())
    found = [
        *(a for a in product.assumptions if a.severity is Severity.WARNING),
        *(() if is_habit else islice(unsilenced(implied_rules(product)), _MOST_COUNTED)),
        *(found for level in levels for found in loose_parts(level.product)),
        *(found for level in levels for found in _idle_in_level(level)),
        *obliques.unused(product),
        *_repeated_names(product),
        *_idle_rules(product),
        *idle_statements(product),
    ]
    by_code: dict[str, list[Diagnostic]] = defaultdict(list)
    # Silence before merging, or a comment on the first place would hide all the others.
    for finding in unsilenced(in_source_order(found)):
        by_code[finding.code].append(finding)
    return [_merged(*findings) for findings in by_code.values()]


def _is_imported(product: Product) -> bool:
    """Tables and benchmarks list implied predecessors by habit, and have no comments to say so."""
    position = product.steps[0].position if product.steps else None
    if position is None:
        return False
    lines = split_lines(product.source.text)[position.line - 1 : position.line]
    return bool(position.cell) or not re.search(r"(?i)\btime\b", "".join(lines))


def _merged(first: Diagnostic, *others: Diagnostic) -> Diagnostic:
    if not others:
        return first
    related = [Related(other.position, other.message) for other in others[:_MOST_SHOWN]]
    if len(others) > _MOST_SHOWN:
        related.append(Related(None, f"and {len(others) - _MOST_SHOWN:,} more, not shown"))
    at_least = "at least " * (len(others) + 1 == _MOST_COUNTED)
    message = f"{first.message} (and {at_least}{len(others):,} more like it)"
    return replace(first, message=message, related=(*first.related, *related))


def _repeated_names(product: Product) -> Iterator[Diagnostic]:
    lists: list[tuple[list[After] | list[Zone], Position | None]] = []
    owners: list[Step | Liaison] = [*product.steps, *product.liaisons]
    for owner in (owner for owner in owners if owner.after):
        lists.append(([rule for rule in owner.after if not rule.any], owner.position))
        lists += [([rule], owner.position) for rule in owner.after if rule.any]
    lists += [([zone], None) for zone in product.zones]
    for rules, fallback in lists:
        names, seen = [name for rule in rules for name in rule.names], set[str]()
        for rule in rules if len(set(names)) < len(names) else ():
            for name, position in named(rule, fallback):
                if name in seen:
                    message, advice = f"`{name}` is listed twice", "was another step meant?"
                    yield warning(product, "repeated-name", message, position, advice)
                seen.add(name)


def _idle_in_level(level: Level) -> Iterator[Diagnostic]:
    for step in () if level.product.liaisons else level.product.steps:
        if step.fixture:
            message = "`fixture` has no effect without liaisons: no part needs a contact"
            at = step.clauses.get("fixture", step.position)
            yield warning(level.product, "no-effect", message, at, "remove it")


def _idle_rules(product: Product) -> Iterator[Diagnostic]:
    def idle(message: str, position: Position | None, advice: str) -> Diagnostic:
        return warning(product, "no-effect", message, position, advice)

    for step in product.steps:
        for rule in step.after:
            for name, position in named(rule, step.position):
                if rule.any and name == step.name:
                    message = f"`{name}` cannot be the step that comes before itself"
                    yield idle(message, position, "remove it from the list")
    every_way = len(product.compass.names)
    for liaison in product.liaisons:
        if liaison.virtual and liaison.free:
            message = "`free` has no effect on a virtual liaison, which holds nothing"
            position = liaison.clauses.get("free", liaison.position)
            yield idle(message, position, "remove `free`; or `virtual`, if the parts touch")
        elif liaison.virtual and not liaison.after and len(liaison.along) == every_way:
            message = f"the virtual liaison of `{liaison.a}` to `{liaison.b}` restricts nothing"
            yield idle(message, liaison.position, "add `along` or `after`")
    for zone in product.zones:
        if len(zone.names) == 1:
            message = f"`{zone.kind}` has no effect on one step alone"
            yield idle(message, zone.position, "list two or more steps, with commas between")
