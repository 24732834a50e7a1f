"""Errors in how steps refer to each other: names, liaisons, loops and connection."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from asmdsl.builds import Build, builds_of
from asmdsl.diagnostics import Diagnostic, Position, Related
from asmdsl.graphs import shortest_loop, strong_components
from asmdsl.language.messages import listed, named
from asmdsl.language.nesting import in_place_errors, nesting_errors
from asmdsl.language.suggestions import did_you_mean
from asmdsl.levels import levels_of
from asmdsl.product import Liaison, Product, Step

# Each suggestion looks at every name, so a large spec gets them for its first slips only.
_MOST_COMPARISONS = 100_000
_MOST_LOOP_LINES = 30


@dataclass(frozen=True)
class Unread:
    """The names that lines with a syntax error may declare, or join by a liaison."""

    declared: frozenset[str] = frozenset()
    joined: frozenset[str] = frozenset()


class References:
    def __init__(self, product: Product, unread: Unread) -> None:
        self._product = product
        self._unread = unread
        self._number: dict[str, int] = {}
        for index, step in enumerate(product.steps):
            self._number.setdefault(step.name, index)
        self._tools = {step.tool for step in product.steps}
        self._suggestions: dict[str, str | None] = {}

    def errors(self, has_errors: bool) -> Iterator[Diagnostic]:
        """`has_errors` says that other checks have found some."""
        found = [*self._declarations(), *self._unknown_names(), *self._liaisons(), *self._loops()]
        has_errors |= bool(found)
        yield from found
        if nesting := list(nesting_errors(self._product)):
            yield from nesting
            return
        is_nested = self._product.has_subassemblies
        known = {model.name for model in self._product.models}
        if not all(name in known for step in self._product.steps for name, _ in step.times):
            return
        if is_nested and (has_errors or self._unread != Unread()):
            return  # it cannot be taken apart into its levels yet
        for level in levels_of(self._product).walk():
            yield from in_place_errors(self._product, level)
            for build in builds_of(level.product) if level.product.liaisons else ():
                yield from self._connection(build)

    def _error(
        self, code: str, message: str, position: Position | None, advice: str, *related: Related
    ) -> Diagnostic:
        known = tuple(place for place in related if place.position)
        return Diagnostic(code, message, position, self._product.source, advice, known)

    def _step(self, name: str) -> Step | None:
        return self._product.steps[self._number[name]] if name in self._number else None

    def _declarations(self) -> Iterator[Diagnostic]:
        for index, step in enumerate(self._product.steps):
            if not step.name.strip():
                yield self._error("empty-name", "this step has no name", step.position, "name it")
            elif (first := self._number[step.name]) != index:
                yield self._error(
                    "duplicate-name",
                    f"`{step.name}` is declared twice",
                    step.position,
                    "give each step a name of its own",
                    Related(self._product.steps[first].position, "first declared here"),
                )

    def _doubtful_uses(self) -> Iterator[tuple[str, Position | None]]:
        product = self._product
        for step in product.steps:
            if step.within is not None:
                yield step.within, step.clauses.get("within", step.position)
            for rule in step.after:
                if not self._number.keys() >= set(rule.names):
                    yield from named(rule, step.position)
        for liaison in product.liaisons:
            yield from _ends(liaison)
            for rule in liaison.after:
                yield from named(rule, liaison.position)
        for zone in product.zones:
            yield from named(zone, None)
        for base in product.bases:
            yield from named(base, None)
        yield from ((feeder.name, feeder.position) for feeder in product.feeders)
        for name in product.setups.names:
            yield name, product.setups.places.get(name)
        for name, _ in product.current_stations:
            yield name, None

    def _suggestion(self, name: str) -> str | None:
        spent = len(self._suggestions) * len(self._number)
        if name not in self._suggestions and spent < _MOST_COMPARISONS:
            self._suggestions[name] = did_you_mean(name, self._number)
        return self._suggestions.get(name)

    def _unknown_names(self) -> Iterator[Diagnostic]:
        for name, position in self._doubtful_uses():
            if name not in self._number and name not in self._unread.declared:
                meant = self._suggestion(name)
                advice = f"did you mean `{meant}`?" if meant else "add that step, or fix the name"
                if not meant and name in self._product.setups.places and name in self._tools:
                    advice = "a `setup` is between steps; for any change of tools, use `toolchange`"
                yield self._error("unknown-name", f"no step is named `{name}`", position, advice)

    def _liaisons(self) -> Iterator[Diagnostic]:
        by_pair: dict[frozenset[str], Liaison] = {}
        for liaison in self._product.liaisons:
            pair = frozenset((liaison.a, liaison.b))
            if len(pair) == 1:
                message = f"a liaison joins `{liaison.a}` to itself"
                yield self._error("self-liaison", message, liaison.position, "name two parts")
                continue
            if pair in by_pair:
                yield self._error(
                    "duplicate-liaison",
                    f"`{liaison.a}` and `{liaison.b}` already have a liaison",
                    liaison.position,
                    "a pair has one liaison, whichever part comes first; merge the two",
                    Related(by_pair[pair].position, "first declared here"),
                )
            by_pair.setdefault(pair, liaison)
            for name, position in _ends(liaison):
                if (step := self._step(name)) and step.kind == "task":
                    yield self._error(
                        "liaison-to-task",
                        f"`{name}` is a task, and only parts have liaisons",
                        position,
                        "make it a `part`, or order it with `after`",
                        Related(step.position, "declared as a task here"),
                    )

    def _loops(self) -> Iterator[Diagnostic]:
        graph = precedence_graph(self._product, self._number)
        for component in strong_components(graph):
            start = min(component)
            if loop := shortest_loop(graph, start, set(component)):
                # The graph points at earlier steps; people read a loop in the order of work.
                yield self._loop_error([self._product.steps[i] for i in (start, *loop[:0:-1])])

    def _loop_error(self, loop: list[Step]) -> Diagnostic:
        links = [
            Related(
                _position_of_link(step, earlier.name), f"`{step.name}` is after `{earlier.name}`"
            )
            for earlier, step in zip([loop[-1], *loop], loop[:_MOST_LOOP_LINES], strict=False)
        ]
        if len(loop) == 1:
            message = f"`{loop[0].name}` must come after itself"
            return self._error("precedence-loop", message, links[0].position, "remove this name")
        names = [f"`{step.name}`" for step in loop]
        if len(names) > _MOST_LOOP_LINES:
            names[_MOST_LOOP_LINES - 1 : -1] = [f"({len(names) - _MOST_LOOP_LINES:,} more)"]
        message = f"these steps wait for each other in a loop: {' -> '.join([*names, names[0]])}"
        advice = "remove one of these rules, or turn it round"
        return self._error("precedence-loop", message, links[0].position, advice, *links)

    def _connection(self, build: Build) -> Iterator[Diagnostic]:
        """Whichever part is the base, a group without it or a fixture could never be attached."""
        product = build.product
        if not product.liaisons:
            return
        number = {step.name: index for index, step in reversed(list(enumerate(product.steps)))}
        graph: list[list[int]] = [[] for _ in product.steps]
        in_doubt: set[str | None] = {*self._unread.joined}
        for liaison in product.liaisons:
            ends = (liaison.a, liaison.b)
            is_sound = all((step := self._step(name)) and step.kind == "part" for name in ends)
            if not is_sound or liaison.a == liaison.b:
                in_doubt.update(ends)
                in_doubt.update(self._suggestions.get(name) for name in ends)
            elif not liaison.virtual:
                graph[number[liaison.a]].append(number[liaison.b])
                graph[number[liaison.b]].append(number[liaison.a])
        groups = [
            [product.steps[index] for index in sorted(component)]
            for component in strong_components(graph)
            if (step := product.steps[component[0]]).kind == "part"
            and number[step.name] == component[0]
            and not any(product.steps[index].fixture for index in component)
        ]
        main = max(groups, key=len, default=None)
        for group in groups:
            if group is not main and not any(step.name in in_doubt for step in group):
                assert main is not None
                yield self._unconnected(group, main[0], build.where)

    def _unconnected(self, group: list[Step], other: Step, where: str) -> Diagnostic:
        names = listed([step.name for step in group])
        if len(group) == 1:
            message = f"{names} touches no other part"
            advice = "add a `liaison` that is not `virtual`, or the clause `fixture`; "
            advice += "a step that adds no part is a `task`"
        else:
            message = f"{names} touch each other, but not the rest of the product"
            advice = f"add a `liaison` from one of them to another part, such as `{other.name}`"
        return self._error("unconnected-part", message + where, group[0].position, advice)


def precedence_graph(product: Product, number: dict[str, int]) -> list[list[int]]:
    """For each step, the known steps that its plain `after` clauses name."""
    return [
        [
            number[name]
            for rule in step.after
            if not rule.any
            for name in rule.names
            if name in number
        ]
        for step in product.steps
    ]


def _ends(liaison: Liaison) -> Iterator[tuple[str, Position | None]]:
    yield liaison.a, liaison.clauses.get("a", liaison.position)
    yield liaison.b, liaison.clauses.get("b", liaison.position)


def _position_of_link(step: Step, earlier: str) -> Position | None:
    plain = (rule for rule in step.after if not rule.any)
    return next(at for rule in plain for name, at in named(rule, step.position) if name == earlier)
