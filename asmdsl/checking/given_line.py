"""Scoring a plan that someone else made."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from asmdsl.checking.fitting_order import in_a_fitting_order
from asmdsl.diagnostics import Diagnostic, Position, Severity, Source, SpecError, UsageError
from asmdsl.formats.findings import OnNote
from asmdsl.formats.plan_names import Line, names_in, repeated_steps, respelled, stations_of
from asmdsl.formats.plans import SavedPlan, read_plan
from asmdsl.formats.side_names import means_any, side_named
from asmdsl.language.suggestions import did_you_mean
from asmdsl.model.arrays import Model
from asmdsl.model.compiler import LineSize, compile_model, is_sized, spec_cycle
from asmdsl.model.evaluator import score
from asmdsl.model.plan import Plan
from asmdsl.model.siding import WIDE, best_sides
from asmdsl.model.violations import quoted
from asmdsl.model.workplace import members_of
from asmdsl.product import Product
from asmdsl.quantities import decimal_text
from asmdsl.solvers.station_order import order_within_stations

UNDECIDED_ORDER = "undecided-order"

_MOST_UNKNOWN = 20  # listed one by one; beyond that, the plan is another product's
_ROUNDING = Fraction(1, 10**6)  # of a cycle time in a saved plan


@dataclass(frozen=True)
class _Listing:
    """A line as it was given, before its names are looked up."""

    names: Sequence[str]
    stations: Sequence[int] | None  # beside the names, from 0
    source: Source
    ordered: bool = True
    cycle: Fraction | None = None
    positions: Mapping[str, Position] = field(default_factory=dict)
    sides: Mapping[str, str] = field(default_factory=dict)


def evaluate_given(
    product: Product,
    sequence: str | Iterable[str | int] | None,
    plan: Line | None,
    size: LineSize,
    on_note: OnNote | None,
) -> Plan:
    listing = _given(product, sequence, plan, on_note)
    if size == LineSize():
        size, remark = _own_line_size(product, listing)
        if remark and on_note:
            advice = "pass --cycle to evaluate it at another"
            note = Diagnostic("plan-cycle", remark, None, listing.source, advice)
            on_note(replace(note, severity=Severity.NOTE))
    scored = _score(compile_model(product, **size._asdict()), listing, on_note)
    return _at_unrounded_cycle(scored) if size.cycle is listing.cycle is not None else scored


def _at_unrounded_cycle(plan: Plan) -> Plan:
    """A least cycle such as 100/3 s was rounded when it was saved, and may now be too short."""
    model = plan.model
    if model.is_textbook:
        return plan
    grains = (model.cycle + _ROUNDING) // model.grain
    exact = grains * model.grain
    is_rounded = model.cycle < exact and model.grain > _ROUNDING
    return (
        score(model.at_cycle(exact), plan.order, plan.station_of, plan.side_of)
        if is_rounded
        else plan
    )


def evaluate_sequence(model: Model, names: Sequence[str]) -> Plan:
    return _score(model, _Listing(names, None, Source("<sequence>")), None)


def evaluate_line(model: Model, line: Line, on_note: OnNote | None = None) -> Plan:
    """Score a line with its own cuts, at the model's cycle time."""
    return _score(model, _listing_of(line, model.product, on_note), on_note)


def current_line(model: Model) -> Plan | None:
    """The line that a table gave, if it places every step."""
    line = dict(model.product.current_stations)
    return evaluate_line(model.as_built(), line) if len(line) == model.size else None


def _given(
    product: Product,
    sequence: str | Iterable[str | int] | None,
    plan: Line | None,
    on_note: OnNote | None,
) -> _Listing:
    if sequence is not None and plan is not None:
        raise UsageError("give a sequence or a plan, not both")
    if sequence is not None:
        names = split_names(sequence, product) if isinstance(sequence, str) else map(str, sequence)
        return _Listing(list(names), None, Source("<sequence>"))
    if plan is None and not product.current_stations:
        raise UsageError("nothing to evaluate: pass --sequence a,b,c or --plan FILE")
    return _listing_of(dict(product.current_stations) if plan is None else plan, product, on_note)


def split_names(text: str, product: Product) -> list[str]:
    """Names between commas or, where there is none, between spaces. Quotes protect both."""
    if len(product.steps) == 1 and text == product.steps[0].name:
        return [text]
    text = " ".join(text.replace("\t", " ").splitlines())
    has_commas = any("," in outside for outside in text.split('"')[::2])
    try:
        fields = next(csv.reader([text], delimiter=", "[not has_commas], skipinitialspace=True))
    except csv.Error as error:
        raise UsageError(f"cannot read the sequence: {error}") from None
    known = {step.name for step in product.steps}
    return [name if name in known else name.strip() for name in fields if name.strip()]


def _listing_of(line: Line, product: Product, on_note: OnNote | None) -> _Listing:
    if isinstance(line, Plan):
        numbers = [step.station - 1 for step in line.steps]
        sides = {step.name: step.side for step in line.steps if step.side}
        return _Listing(line.sequence, numbers, Source("<plan>"), True, line.model.cycle, {}, sides)
    if isinstance(line, Mapping):
        at = stations_of(line, product)
        numbers = [number - 1 for number in at.values()]
        return _Listing(list(at), numbers, product.source, ordered=False)
    saved = line if isinstance(line, SavedPlan) else read_plan(line, on_note=on_note)
    names = names_in(saved, product)
    numbers = [number for number, station in enumerate(saved.stations) for _ in station]
    listed = zip(names, saved.sequence, strict=True)
    sides = {name: saved.sides[written] for name, written in listed if written in saved.sides}
    return _Listing(
        names, numbers, saved.source, saved.ordered, saved.cycle, saved.positions, sides
    )


def _own_line_size(product: Product, listing: _Listing) -> tuple[LineSize, str]:
    """The size that stands in for the spec's, if one does, and how to say so."""
    stated = spec_cycle(product)
    if listing.cycle and not (stated and abs(stated - listing.cycle) <= _ROUNDING):
        remark = f"using the plan's own cycle time of {decimal_text(listing.cycle)} s"
        if stated:
            remark += f", not the spec's {decimal_text(stated)} s"
        return LineSize(listing.cycle), remark
    if not is_sized(product) and listing.stations:
        remark = "no cycle time is given, so the longest station sets it"
        length = max(listing.stations) + 1
        if product.sides[1:] and not listing.sides:
            return LineSize(operators=length * len(product.sides)), remark
        staffed = set(zip(listing.stations, map(listing.sides.get, listing.names), strict=True))
        further = len(staffed) - len(set(listing.stations)) if product.sides else 0
        return LineSize(operators=length + further), remark
    return LineSize(), ""


def _score(model: Model, listing: _Listing, on_note: OnNote | None) -> Plan:
    steps = _look_up(model, listing)
    if listing.stations is None:
        return score(model, steps)
    station_of = [0] * model.size
    for step, station in zip(steps, listing.stations, strict=True):
        station_of[step] = station
    side_of = _sides(model, listing, steps, on_note)
    if listing.ordered:
        for own in members_of(steps, station_of).values() if model.side_count > 1 else ():
            if any(step not in side_of for step in own):
                side_of |= best_sides(model, own, side_of, WIDE)
        return score(model, steps, station_of, side_of)
    plan, is_settled = order_within_stations(model, steps, station_of)
    if model.is_ordered:
        plan, is_timed = in_a_fitting_order(
            model, score(model, plan.order, station_of, side_of), side_of
        )
        is_settled &= is_timed
    if on_note and not is_settled:
        wanted = "stable" if plan.feasible else "feasible"
        message = f"the search for a {wanted} order within the stations gave up; one may exist"
        advice = "list the steps in their order of work, as a plan that `-o` saved does"
        on_note(
            Diagnostic(UNDECIDED_ORDER, message, None, listing.source, advice, (), Severity.NOTE)
        )
    return plan


def _sides(
    model: Model, listing: _Listing, steps: list[int], on_note: OnNote | None
) -> dict[int, int]:
    known, side_of, errors = model.product.sides, {}, dict[str, Diagnostic]()
    if listing.sides and not known:
        if on_note:
            message = "the spec has no sides, so those of the plan are not used"
            on_note(
                Diagnostic("unknown-side", message, None, listing.source, severity=Severity.NOTE)
            )
        return {}
    for name, step in zip(listing.names, steps, strict=True):
        if (written := listing.sides.get(name)) is None or means_any(written, known):
            continue
        if side := side_named(written, known):
            side_of[step] = known.index(side)
        else:
            message, advice = (
                f"`{name}` is on `{written}`, and the spec has no such side",
                f"it has {quoted(known)}",
            )
            at = listing.positions.get(name)
            errors.setdefault(
                written, Diagnostic("unknown-side", message, at, listing.source, advice)
            )
    if errors:
        raise SpecError(errors.values())
    return side_of


def _look_up(model: Model, listing: _Listing) -> list[int]:
    """The step numbers of the listed names, which must name every step once."""
    number = {name: step for step, name in enumerate(model.names)}
    steps: dict[int, None] = {}
    unknown: dict[str, None] = {}
    repeated: dict[str, None] = {}
    for name in respelled(listing.names, model.product):
        step = number.get(name)
        if step is None:
            unknown[name] = None
        elif step in steps:
            repeated[name] = None
        else:
            steps[step] = None
    missing = [step for step in range(model.size) if step not in steps]
    missing_names = [model.names[step] for step in missing]
    errors = []
    groups = [[name] for name in unknown] if len(unknown) <= _MOST_UNKNOWN else [list(unknown)]
    for names in groups:
        likely = did_you_mean(names[0], missing_names)
        advice = f"did you mean `{likely}`?" if likely else "take it out, or add it to the spec"
        message, position = f"the spec has no step {quoted(names)}", listing.positions.get(names[0])
        errors.append(Diagnostic("unknown-step", message, position, listing.source, advice))
    if repeated:
        errors.append(repeated_steps(list(repeated), listing.source, listing.positions))
    if missing:
        message = f"the plan leaves out {quoted(missing_names)}"
        advice = "a plan lists every step; `solve --from` finds places for new ones"
        position = model.product.steps[missing[0]].position
        errors.append(Diagnostic("missing-step", message, position, model.product.source, advice))
    if errors:
        raise SpecError(errors)
    return list(steps)
