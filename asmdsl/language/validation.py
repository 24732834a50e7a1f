"""The errors that a `Product` can have, whether it came from a spec, a table or code."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import get_args
from weakref import WeakValueDictionary

from asmdsl.diagnostics import Diagnostic, Position, Related
from asmdsl.directions import MAX_OBLIQUES
from asmdsl.language import obliques, real_lines, real_stations, spec_sizes
from asmdsl.language.amounts import Problem, amount, share
from asmdsl.language.references import References, Unread
from asmdsl.product import Expectation, Liaison, Metric, Product, Step
from asmdsl.quantities import decimal_text

# A product is frozen, and to check a large one again takes a second.
_VALID: WeakValueDictionary[int, Product] = WeakValueDictionary()
_WEIGHTS = ("precedence", "connectivity", "cost", "idle", "instability", "turns")


def validate(product: Product) -> list[Diagnostic]:
    """Every error that shows without a cycle time or a search, in the order of the source."""
    return (
        []
        if _VALID.get(id(product)) is product
        else in_source_order(find_errors(product, Unread()))
    )


def in_source_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    return sorted(diagnostics, key=lambda diagnostic: diagnostic.position or Position(0))


def find_errors(product: Product, unread: Unread) -> list[Diagnostic]:
    source = product.source
    for what, items, limit in (
        ("steps", product.steps, spec_sizes.MAX_STEPS),
        ("liaisons", product.liaisons, spec_sizes.MAX_LIAISONS),
        ("models", product.models, spec_sizes.MAX_MODELS),
        ("limits", product.limits, spec_sizes.MAX_LIMITS),
        ("directions", product.directions, MAX_OBLIQUES),
    ):
        if len(items) > limit:
            return [spec_sizes.too_large(what, limit, source, items[limit].position)]
    for what, count, limit in (
        ("sides", len(product.sides), spec_sizes.MAX_SIDES),
        ("setups", len(product.setups), spec_sizes.MAX_SETUPS),
    ):
        if count > limit:
            return [spec_sizes.too_large(what, limit, source, product.statements.get(what))]
    if _references(product) > spec_sizes.MAX_REFERENCES:
        return [
            spec_sizes.too_large(spec_sizes.REFERENCES, spec_sizes.MAX_REFERENCES, source, None)
        ]
    problems = [*_line_problems(product), *_weight_problems(product), *_rule_problems(product)]
    problems += obliques.problems(product)
    problems += real_lines.statement_problems(product)
    problems += real_stations.statement_problems(product)
    for step in product.steps:
        problems += _step_problems(step)
    for expectation in product.expectations:
        problems += _expectation_problems(expectation)
    if not product.steps:
        advice = "add a line such as `part base time 4.5 s`"
        problems.append(("no-steps", "the spec has no steps", None, advice))
    errors = [Diagnostic(code, text, at, source, advice) for code, text, at, advice in problems]
    errors += [*_cycle_and_demand(product), *real_lines.name_errors(product, unread.declared)]
    errors += real_stations.side_errors(product)
    errors += References(product, unread).errors(bool(errors))
    if not errors and unread == Unread():
        _VALID[id(product)] = product
    return errors


def _references(product: Product) -> int:
    owners: tuple[Step | Liaison, ...] = (*product.steps, *product.liaisons)
    return sum(len(rule.names) for owner in owners for rule in owner.after)


def _station(what: str, numbers: Iterable[object], at: Position | None) -> Iterator[Problem]:
    for number in numbers:
        if not isinstance(number, int) or not 1 <= number <= spec_sizes.MAX_STATIONS:
            advice = f"stations are whole numbers from 1 to {spec_sizes.MAX_STATIONS:,}"
            yield "out-of-range", f"{what} cannot be {number}", at, advice
            return


def _line_problems(product: Product) -> Iterator[Problem]:
    at = product.statements.get
    if product.cycle is not None:
        yield from amount("the cycle time", product.cycle, at("cycle"), zero=False)
    if product.stations is not None:
        yield from _station("the number of stations", [product.stations], at("stations"))
    if demand := product.demand:
        yield from amount("the demand", demand.units, at("demand"), zero=False)
        yield from amount("the period of the demand", demand.period, at("demand"), zero=False)
        yield from share("the uptime", demand.uptime, at("uptime"), zero=False)
    if not product.robot:
        yield "malformed", "the robot has no direction", at("robot"), "give at least one"
    positions = {step.name: step.position for step in product.steps if product.current_stations}
    for name, number in product.current_stations:
        yield from _station(f"the current station of `{name}`", [number], positions.get(name))


def _cycle_and_demand(product: Product) -> Iterator[Diagnostic]:
    if product.cycle is not None and product.demand:
        cycle = product.statements.get("cycle")
        yield Diagnostic(
            "cycle-and-demand",
            "`demand` sets the cycle time, and so does `cycle`",
            product.statements.get("demand"),
            product.source,
            "keep one of the two",
            (Related(cycle, "the cycle time is also set here"),) if cycle else (),
        )


def _weight_problems(product: Product) -> Iterator[Problem]:
    weights, whole = product.weights, product.statements.get("weights")
    at = {name: product.statements.get(f"weights {name}") for name in _WEIGHTS}
    for name in _WEIGHTS[:4]:
        yield from amount(f"the weight `{name}`", getattr(weights, name), at[name] or whole, True)
    position = at["turns"] or at["instability"] or whole
    if min(weights.instability, weights.turns) < 0:
        message = "the weights `instability` and `turns` must lie between 0 and 1"
        yield "out-of-range", message, position, "they are shares that sum to 1"
    elif (total := weights.instability + weights.turns) != 1:
        message = f"the weights `instability` and `turns` sum to {decimal_text(total, 40)}, not 1"
        yield "weights-sum", message, position, "give one of them, and the other follows"


def _step_problems(step: Step) -> Iterator[Problem]:
    at = step.clauses.get
    if step.time is not None:
        yield from amount(f"the time of `{step.name}`", step.time, at("time", step.position), True)
    if step.time is None or step.times or step.uses or step.variance:
        yield from real_lines.clause_problems(step)
    if step.station is not None:
        position = at("station", step.position)
        wrong = list(_station(f"the station of `{step.name}`", step.station, position))
        yield from wrong
        if len(step.station) != 2:
            yield "malformed", f"the station of `{step.name}` is no pair", position, "give two"
        elif not wrong and (first := step.station[0]) > (last := step.station[1]):
            message = f"the range of stations {first}..{last} is empty"
            yield "out-of-range", message, position, f"did you mean `{last}..{first}`?"
    if step.kind not in ("part", "task"):
        message = f"`{step.name}` is of the unknown kind {step.kind!r}"
        yield "malformed", message, step.position, "a step is a 'part' or a 'task'"
    if step.fixture and step.kind == "task":
        message = f"`{step.name}` is a task, and the fixture holds only parts"
        yield "not-a-part", message, at("fixture", step.position), "remove `fixture`"
    if not step.insert:
        message = f"`{step.name}` has no `insert` direction"
        yield "malformed", message, step.position, "give at least one"
    if any(rule.any and not rule.names for rule in step.after):
        message = f"an `after any` of `{step.name}` names no step"
        yield "malformed", message, step.position, "name at least one"


def _rule_problems(product: Product) -> Iterator[Problem]:
    """What the grammar rules out, but code can build."""
    for liaison in product.liaisons:
        what = f"the liaison of `{liaison.a}` to `{liaison.b}`"
        if not liaison.along:
            yield "malformed", f"{what} has no direction", liaison.position, "give at least one"
        if any(rule.any for rule in liaison.after):
            yield "malformed", f"{what} has an `after any`", liaison.position, "put it on a step"
    for base in (base for base in product.bases if not base.names):
        yield "malformed", "`base` names no part", base.position, "name one or more"
    for zone in product.zones:
        if zone.kind not in ("together", "apart"):
            advice = "a zone is 'together' or 'apart'"
            yield "malformed", f"unknown kind of zone {zone.kind!r}", zone.position, advice
        elif not zone.names:
            yield "malformed", f"`{zone.kind}` names no step", zone.position, "name two or more"


def _expectation_problems(expectation: Expectation) -> Iterator[Problem]:
    metric, limit, at = expectation.metric, expectation.limit, expectation.position
    what = f"the limit on {metric}"
    if metric not in get_args(Metric):
        advice = f"choose from {', '.join(get_args(Metric))}"
        yield "malformed", f"unknown expectation {metric!r}", at, advice
    elif (limit is None) != (metric == "stable"):
        message = f"`expect {metric}` {'needs a' if limit is None else 'takes no'} limit"
        yield "malformed", message, at, "every expectation but `stable` has one"
    elif limit is None:
        return
    elif metric == "efficiency":
        yield from share(what, limit, at, zero=True)
    elif metric != "energy" and limit.denominator != 1:
        yield "bad-number", f"{what} is not a whole number", at, "round it down"
    else:
        yield from amount(what, limit, at, zero=metric not in ("stations", "operators"))
