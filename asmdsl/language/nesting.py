"""Errors in how a product is divided into subassemblies."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from asmdsl.diagnostics import Diagnostic, Position, Related
from asmdsl.language.messages import named
from asmdsl.levels import MAX_DEPTH, Level
from asmdsl.product import Product, Step

_MOST_SETUPS_SHOWN = 10
_Mention = tuple[str, Position | None]


def nesting_errors(product: Product) -> Iterator[Diagnostic]:
    """Names that are unknown are left to others."""
    if product.bases or product.feeders or product.has_subassemblies:
        nesting = _Nesting(product)
        if broken := list(nesting.structure_errors()):
            yield from broken
        else:
            yield from nesting.crossings()
            yield from nesting.repeated_bases()
            yield from nesting.line_errors()


def in_place_errors(whole: Product, level: Level) -> Iterator[Diagnostic]:
    """What shows once a part has taken over the rules of the steps that build it."""
    if level.name is None and not level.below:
        return
    for step in level.product.steps:
        if step.time is None and not step.times:
            message = f"`{step.name}` is in no model that has `{level.name}`"
            advice = f"give it a time for one that has `{level.name}`"
            yield Diagnostic("missing-time", message, step.position, whole.source, advice)
        for clause, is_empty in (
            ("station", step.station and step.station[0] > step.station[1]),
            ("side", level.has_line and "side" in step.clauses and not step.sides),
        ):
            if is_empty:
                message = f"`{step.name}` is built in place, and no {clause} suits all its steps"
                at = step.clauses.get(clause, step.position)
                yield Diagnostic("built-in-place", message, at, whole.source, "make them agree")


class _Nesting:
    def __init__(self, product: Product) -> None:
        self._product = product
        self._steps = {step.name: step for step in reversed(product.steps)}
        self._feeders = {feeder.name for feeder in product.feeders}

    def _error(self, code: str, message: str, at: Position | None, advice: str) -> Diagnostic:
        return Diagnostic(code, message, at, self._product.source, advice)

    def _path(self, name: str) -> list[str]:
        """The step, then the subassemblies around it. It is cut off past the limit."""
        path = [name]
        while len(path) <= MAX_DEPTH + 1 and (outer := self._steps[path[-1]].within) in self._steps:
            path.append(str(outer))
        return path

    def structure_errors(self) -> Iterator[Diagnostic]:
        product, inner = self._product, [s for s in self._product.steps if s.within is not None]
        must_be_parts = [(s.within, s.clauses.get("within", s.position), "in") for s in inner]
        must_be_parts += [(*pair, "base") for base in product.bases for pair in named(base, None)]
        for name, at, keyword in must_be_parts:
            if name in self._steps and self._steps[name].kind == "task":
                message = f"`{name}` is a task, and `{keyword}` takes a part"
                yield self._error("not-a-part", message, at, "make it a `part`")
        wholes = {step.within for step in inner}
        for feeder in product.feeders:
            if feeder.name in self._steps and feeder.name not in wholes:
                message = f"`{feeder.name}` is no subassembly, so it has no line of its own"
                advice = f"give its steps the clause `in {feeder.name}`"
                yield self._error("not-a-subassembly", message, feeder.position, advice)
        for step in inner:
            if len(path := self._path(step.name)) > MAX_DEPTH + 1:
                at, outer = step.clauses.get("within", step.position), path[-1]
                if outer not in path[:-1]:
                    message = f"subassemblies nest more than {MAX_DEPTH} deep, which is the limit"
                    yield self._error("too-large", message, at, "merge some of them")
                    return
                if outer_loop := path[1:].count(step.name) and path[: path.index(step.name, 1) + 1]:
                    message = " is in ".join(f"`{name}`" for name in outer_loop)
                    yield self._error("nesting-loop", message, at, "remove one `in` clause")
                    return

    def crossings(self) -> Iterator[Diagnostic]:
        product = self._product
        if not product.has_subassemblies:
            return
        for step in product.steps:
            for rule in step.after:
                yield from self._crossing("a rule", step.name, list(named(rule, step.position)))
        for liaison in product.liaisons:
            at = liaison.position
            if crossing := list(self._crossing("a liaison", liaison.a, [(liaison.b, at)])):
                yield from crossing
                continue
            for rule in liaison.after:
                yield from self._crossing("a rule", liaison.a, list(named(rule, at)))
        for group in (*product.zones, *product.bases):
            mentions = list(named(group, None))  # type: ignore[arg-type]
            for first, _ in mentions[:1]:
                yield from self._crossing(f"`{getattr(group, 'kind', 'base')}`", first, mentions)
        names, places = product.setups.names, product.setups.places
        crossing_setups = (
            error
            for a, b, _, _ in product.setups.rows()
            for error in self._crossing("a setup", names[a], [(names[b], places.get(names[b]))])
        )
        yield from islice(crossing_setups, _MOST_SETUPS_SHOWN)

    def _crossing(self, what: str, own: str, others: Sequence[_Mention]) -> Iterator[Diagnostic]:
        steps = self._steps
        for other, at in others if own in steps else ():
            if other not in steps or steps[other].within == steps[own].within:
                continue
            ours, theirs = self._path(own), self._path(other)
            if any(steps[path[-1]].within is not None for path in (ours, theirs)):
                continue  # it is in something unknown
            a = next((name for name in reversed(ours) if name not in theirs), None)
            b = next((name for name in reversed(theirs) if name not in ours), None)
            if a is None or b is None:
                whole = own if a is None else other
                advice = f"`{whole}` is finished before it is fitted; name one of its steps instead"
            else:
                swaps = [f"`{n}` in place of `{o}`" for n, o in ((a, own), (b, other)) if n != o]
                advice = f"name {' and '.join(swaps)}"
            message = f"{what} joins steps of one level, but {self._place(own)} and "
            yield self._error("crosses-levels", message + self._place(other), at, advice)

    def _place(self, name: str) -> str:
        within = self._steps[name].within
        return f"`{name}` is " + ("on the main line" if within is None else f"in `{within}`")

    def repeated_bases(self) -> Iterator[Diagnostic]:
        first: dict[str | None, int] = {}
        for index, base in enumerate(bases := self._product.bases):
            if base.names and (step := self._steps.get(base.names[0])):  # noqa: SIM102
                if (earlier := first.setdefault(step.within, index)) != index:
                    level = "the main line" if step.within is None else f"`{step.within}`"
                    at, source = bases[earlier].position, self._product.source
                    yield Diagnostic(
                        "given-twice",
                        f"the `base` of {level} is given twice",
                        base.position,
                        source,
                        "list all its choices on one line",
                        (Related(at, "first given here"),) if at else (),
                    )

    def line_errors(self) -> Iterator[Diagnostic]:
        """What a feeder, or a subassembly that is built in place, cannot have."""
        product = self._product
        for step in product.steps:
            if step.within not in self._steps:
                continue
            feeder = next((n for n in self._path(step.name)[1:] if n in self._feeders), None)
            if step.station and feeder:
                message = f"`station` speaks of the main line, but `{step.name}` is in a feeder"
                advice, at = "remove it", step.clauses.get("station", step.position)
                yield self._error("not-on-main-line", message, at, advice)
            yield from self._in_place(step)
        for zone in product.zones:
            if zone.kind == "apart" and len(set(zone.names)) > 1:
                yield from self._needs_a_line(zone.names[0], "`apart`", zone.position)
        for name in product.setups.names:
            yield from self._needs_a_line(name, "a `setup`", product.setups.places.get(name))

    def _in_place(self, step: Step) -> Iterator[Diagnostic]:
        product, part = self._product, self._steps[str(step.within)]
        if (product.tools or product.toolchange) and step.tool not in (None, part.tool):
            what, at = f"a `tool` that `{part.name}` lacks", step.clauses.get("tool", step.position)
            yield from self._needs_a_line(step.name, what, at)
        lacks = (
            step.time_in(m.name) is None and part.time_in(m.name) is not None
            for m in product.models
        )
        if step.variance and product.confidence and any(lacks):
            what, at = "an `sd` in only some models", step.clauses.get("sd", step.position)
            yield from self._needs_a_line(step.name, what, at)

    def _needs_a_line(self, name: str, what: str, at: Position | None) -> Iterator[Diagnostic]:
        whole = self._steps[name].within if name in self._steps else None
        if whole is not None and whole not in self._feeders:
            message = f"`{whole}` is built in place, as one step, so `{name}` cannot have {what}"
            advice = f"remove that, or give it a line of its own: `feeder {whole}`"
            yield self._error("built-in-place", message, at, advice)
