"""A conflict in plain words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby

from asmdsl.builds import in_models
from asmdsl.diagnostics import Diagnostic, Position, Related, Severity
from asmdsl.directions import opposite
from asmdsl.model.arrays import Model
from asmdsl.model.plan import Plan, SubassemblyPlan
from asmdsl.model.timing import loads_of
from asmdsl.model.violations import quoted
from asmdsl.model.workplace import fits
from asmdsl.model.written_rules import ON_STATIONS, Kind, Rule
from asmdsl.quantities import decimal_text
from asmdsl.solvers.conflicts.shrinking import Conflict

_MOST_LINES = 12
_MOST_UNSHRUNK = 20


def describe_conflict(model: Model, conflict: Conflict) -> Diagnostic:
    """One error, at the last of the rules, with every rule as a related place."""
    rules = sorted(conflict.rules, key=lambda rule: rule.position or Position(0))
    is_on_line = any(rule.kind in ON_STATIONS for rule in rules)
    verdict = "no feasible plan" if is_on_line else "no feasible sequence"
    message = f"{verdict}: {_reason(model, rules)}{_lines(rules)}"
    advice = "change or remove one of these rules: each is needed for the clash"
    if len(rules) == 1:
        advice = "change or remove this rule"
    if not conflict.minimal:
        message += "; fewer of these rules may be enough to clash"
        advice = "the search for the smallest set of rules that clash reached its limit"
        if len(rules) > _MOST_UNSHRUNK:
            advice += f"; {_MOST_UNSHRUNK} of {len(rules)} are shown"
            rules = sorted(rules, key=lambda rule: rule.kind not in ON_STATIONS)[:_MOST_UNSHRUNK]
    return Diagnostic(
        "conflicting-stations" if is_on_line else "conflicting-order",
        message,
        max((rule.position for rule in rules if rule.position), default=None),
        model.product.source,
        advice,
        tuple(
            Related(rule.position, _sentence(model, rule) + _where(model, rule)) for rule in rules
        ),
    )


def describe_instability(plan: Plan) -> Diagnostic:
    """The warning for a product that is proven to have no stable sequence."""
    product, turn = plan.product, plan.blocked_turn
    assert turn is not None
    steps = {step.name: step for step in product.steps}
    verb = "is" if len(turn.loose_parts) == 1 else "are"
    loose = [Related(steps[name].position, f"`{name}` is loose then") for name in turn.loose_parts]
    robot = product.statements.get("robot")
    works = f"the robot works only along {_directions(sorted(product.robot, key=_axis_first))}"
    return Diagnostic(
        "no-stable-sequence",
        "no stable sequence: each one turns the product while parts are loose; the one found "
        f"turns it before `{turn.before}`, while {quoted(turn.loose_parts)} {verb} loose"
        + in_models(turn.models),
        steps[turn.before].position,
        product.source,
        "fasten the loose parts before the turn, or give the robot another direction",
        (*loose[:_MOST_LINES], *([Related(robot, works)] if robot else [])),
        Severity.WARNING,
    )


def describe_loose_end(subassembly: SubassemblyPlan, is_proven: bool) -> Diagnostic:
    """The warning for a subassembly that cannot be carried."""
    product, loose = subassembly.plan.product, subassembly.loose_parts
    return Diagnostic(
        "loose-subassembly",
        f"`{subassembly.name}` cannot be carried{', in any sequence' * is_proven}: "
        f"{quoted(loose)} {'is' if len(loose) == 1 else 'are'} loose when it is finished",
        next(step.position for step in product.steps if step.name == loose[0]),
        product.source,
        "fasten these parts, or fit them on the level above",
        severity=Severity.WARNING,
    )


def _reason(model: Model, rules: Sequence[Rule]) -> str:
    kinds = {rule.kind for rule in rules}
    steps = list(dict.fromkeys(step for rule in rules for step in _subjects(rule)))
    names, cycle = quoted(model.names[step] for step in steps), decimal_text(model.cycle)
    if not model.is_textbook and (reason := _real_reason(model, rules, steps)):
        return reason
    if kinds == {Kind.CYCLE}:
        return f"`{model.names[model.times.argmax()]}` takes longer than the cycle of {cycle} s"
    if kinds == {Kind.CYCLE, Kind.STATIONS}:
        work, line = _time(model, range(model.size)), _line(model, model.station_limit)
        if model.total * model.tick > model.station_limit * model.cycle:
            return f"{work} of work is more than {line} can do at a cycle of {cycle} s"
        return f"the steps' times, {work} in all, cannot be packed into {line} of {cycle} s"
    if kinds == {Kind.CYCLE, Kind.TOGETHER}:
        work = _time(model, steps)
        return f"{names} must share a station, but take {work}, more than the cycle of {cycle} s"
    if kinds & ON_STATIONS == {Kind.CYCLE, Kind.TOGETHER}:
        return (
            "steps that must share a station, with those that must come between them, "
            f"take longer than the cycle of {cycle} s"
        )
    if kinds & ON_STATIONS == {Kind.CYCLE, Kind.STATIONS}:
        line = _line(model, model.station_limit)
        return f"in the order that the rules ask for, the steps do not fit on {line} of {cycle} s"
    if kinds <= {Kind.INSERT, Kind.ALONG}:
        return f"in any order of {names}, one of them has no direction left to go in"
    clash = "cannot all hold" if len(rules) > 2 else "contradict each other"
    if len(rules) == 1:
        return f"a rule{f' on {names}' if steps else ''} cannot be met"
    return f"{len(rules)} rules{f' on {names}' if steps else ''} {clash}"


def _real_reason(model: Model, rules: Sequence[Rule], steps: list[int]) -> str | None:
    """Where the cycle or one limit clashes with the line's size, or with one rule on stations."""
    rooms = [rule for rule in rules if rule.kind in (Kind.CYCLE, Kind.LIMIT, Kind.TOOLS)]
    kinds = {rule.kind for rule in rules if rule not in rooms} & ON_STATIONS
    if not rooms or len(kinds) > 1:
        return None
    within = " and ".join(_bound(model, room) for room in rooms)
    if kinds == {Kind.TOGETHER}:
        between = ", with those that must come between them," * (len(rules) > len(rooms) + 1)
        names = quoted(model.names[step] for step in steps)
        return f"{'steps that' if between else names} must share a station{between} " + (
            f"{'' if between else 'but '}do not fit within {within}"
        )
    if kinds == {Kind.STATIONS}:
        return f"the steps do not fit on {_line(model, model.station_limit)} within {within}"
    if kinds == {Kind.OPERATORS}:
        return f"the steps are too much for {_operators(model.operator_limit)} within {within}"
    if kinds:
        return None
    steps_with_setups = range(model.size) if model.product.setups else ()
    alone = ((step, loads_of(model, [step], {step: 0})[0]) for step in steps_with_setups)
    if long := [model.names[step] for step, load in alone if not fits(model, load)]:
        return f"the setup back to itself keeps {quoted(long)} from standing alone within {within}"
    return f"a step does not fit within {within}"


def _bound(model: Model, room: Rule) -> str:
    if room.kind == Kind.LIMIT:
        return f"the limit on `{model.product.limits[room.limit].name}`"
    if room.kind == Kind.TOOLS:
        return "the limit on tools"
    return f"the cycle of {decimal_text(model.cycle)} s" + _lost(model, ", with {}")


def _lost(model: Model, form: str) -> str:
    has_setups = model.measures and model.measures.changeovers.longest
    lost = ["setups"] * bool(has_setups) + ["waits"] * (model.side_count > 1)
    return form.format(" and ".join(lost)) if lost else ""


def _where(model: Model, rule: Rule) -> str:
    is_own = rule.kind in (Kind.INSERT, Kind.ALONG, Kind.TOUCH, Kind.AFTER_ANY)
    return in_models(model.builds[rule.build].built_as * is_own)


def _room(model: Model) -> str:
    """What a station's time is held to, beyond the mean."""
    product, terms = model.product, []
    if model.most_copies > 1:
        terms.append(f"for each of up to {model.most_copies} copies")
    if product.models and product.peak is not None:
        terms.append(f"and no model may take over {decimal_text(100 * product.peak)}% of that")
    if product.confidence and model.measures and model.measures.reserve:
        terms.append(f"with a confidence of {decimal_text(100 * product.confidence)}%")
    return "".join(f", {term}" for term in terms)


def _subjects(rule: Rule) -> Sequence[int]:
    return rule.steps[:1] if rule.kind == Kind.TOUCH else rule.steps


def _lines(rules: Sequence[Rule]) -> str:
    """Where the rules stand, for readers who see the message alone."""
    places = [rule.position for rule in rules if rule.position]
    numbers = [str(line) for line, _ in groupby(place.line for place in places)]
    if not numbers or len(numbers) > _MOST_LINES:
        return ""
    noun = "row" if places[0].cell else "line"
    return f" ({noun}{'s' if len(numbers) > 1 else ''} {', '.join(numbers)})"


def _sentence(model: Model, rule: Rule) -> str:
    names = [model.names[step] for step in rule.steps]
    own, others = quoted(names[:1]), quoted(names[1:])
    place = "workplace" if model.side_count > 1 else "station"
    one_of, named = "one of " if len(names) > 2 else "", model.product.compass.named
    match rule.kind:
        case Kind.AFTER_ANY if any(b.position == rule.position for b in model.product.bases):
            return f"{own} must come after the base, {one_of}{others}"
        case Kind.AFTER | Kind.AFTER_ANY:
            return f"{own} must come after {one_of}{others}"
        case Kind.PRECEDENCE_SET:
            return f"`{names[2]}` must be done before {own} and `{names[1]}` meet"
        case Kind.INSERT:
            return f"{own} can go in only along {_directions(named(rule.directions))}"
        case Kind.ALONG:
            return (
                f"if {own} comes later, it goes in along {_directions(named(rule.directions))}"
                f"; if {others} does, along {_directions(named(opposite(rule.directions)))}"
            )
        case Kind.TOUCH if not others:
            return f"{own} touches no other part, so it must be the first part"
        case Kind.TOUCH:
            return f"{own} must be the first part, or come after a part it touches: {others}"
        case Kind.TOGETHER:
            return f"{quoted(names)} must share a station, and take {_time(model, rule.steps)}"
        case Kind.APART:
            return f"{quoted(names)} must each be on a different station"
        case Kind.STATION:
            first, last = model.first_station[rule.steps[0]], model.last_station[rule.steps[0]]
            where = f"station {first + 1}" + (f" to {last + 1}" if last > first else "")
            return f"{own} ({_time(model, rule.steps)}) must be on {where}"
        case Kind.CYCLE:
            by_demand = rule.position and model.product.cycle is None
            cause = "to meet the demand, " if by_demand else ""
            steps = f"its steps{_lost(model, ' with their {}')}"
            return f"{cause}a {place} has {decimal_text(model.cycle)} s for {steps}{_room(model)}"
        case Kind.SIDE:
            sides = model.product.steps[rule.steps[0]].sides
            return f"{own} must be on the side {' or '.join(f'`{side}`' for side in sides)}"
        case Kind.TOOLS:
            most = model.product.tools
            return f"a {place} may have {most} tool{'s' * (most != 1)}"
        case Kind.LIMIT:
            limit = model.product.limits[rule.limit]
            return f"a {place} may use {decimal_text(limit.most)} of `{limit.name}`"
        case Kind.OPERATORS:
            return f"the line has {_operators(model.operator_limit)}"
        case Kind.STATIONS:
            return f"the line has {_line(model, model.station_limit)}"
        case _:
            return f"at most {model.goal.max_moves} of the steps may move to another station"


def _time(model: Model, steps: Iterable[int]) -> str:
    return f"{decimal_text(int(model.times[list(steps)].sum()) * model.tick)} s"


def _line(model: Model, count: int) -> str:
    if count == model.operator_limit and model.most_operators == 1:
        return _operators(count)
    return "1 station" if count == 1 else f"{count} stations"


def _operators(count: int) -> str:
    return "1 operator" if count == 1 else f"{count} operators"


def _directions(names: Iterable[str]) -> str:
    return " or ".join(names)


def _axis_first(direction: str) -> str:
    return direction[::-1]
