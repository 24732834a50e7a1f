"""What there is to say about a result, whether a terminal or a page says it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Literal

from asmdsl.builds import in_models
from asmdsl.diagnostics import Diagnostic
from asmdsl.model.arrays import NO_LIMIT, Model, Objective
from asmdsl.model.plan import Plan
from asmdsl.model.violations import quoted
from asmdsl.product import Product
from asmdsl.report import subassemblies
from asmdsl.report.numbers import counted, duration, percent
from asmdsl.report.operators import losses
from asmdsl.report.real_line import RealLine, pacing_step
from asmdsl.report.tables import Table
from asmdsl.report.topics import Topics
from asmdsl.results.certificate import Certificate
from asmdsl.results.solution import Improvement, Solution, Status

Tone = Literal["good", "warn", "bad"]


@dataclass(frozen=True)
class Account:
    """`headline` is the answer, `claim` how sure it is, and `remarks` what else to know first."""

    product: Product
    plan: Plan | None
    headline: str
    claim: str
    tone: Tone
    remarks: tuple[str, ...] = ()
    lower_bound: int | None = None
    cycle_bound: float | None = None
    current: Plan | None = None
    history: tuple[Improvement, ...] = ()
    seconds: float = 0
    diagnostics: tuple[Diagnostic, ...] = ()
    provers: Table | None = None
    operator_bound: int | None = None


def title_of(product: Product) -> str:
    return product.name or PurePath(product.source.name).name.strip("<>")


def of_plan(plan: Plan) -> Account:
    tone: Tone = "good" if plan.stable else "warn" if plan.feasible else "bad"
    claim = {
        "good": "Feasible and stable" if Topics.of_model(plan.model).handling else "Feasible",
        "warn": "Feasible, but not stable",
        "bad": f"Infeasible: breaks {counted(len(plan.violations), 'rule')}",
    }[tone]
    remarks = tuple(_remarks(plan))
    account = Account(plan.product, plan, _size(plan), claim, tone, remarks, plan.lower_bound)
    return replace(account, diagnostics=plan.violations, operator_bound=plan.operator_bound)


def of_solution(result: Solution | Certificate) -> Account:
    model, plan = result.model, result.plan
    if plan is None:
        headline, claim, tone = _without_plan(model, result.status)
    else:
        headline, tone = _headline(model, plan), "good"
        claim = _claim(model, plan, result)
        if result.status != Status.OPTIMAL or not plan.stable:
            tone = "warn"
    remarks = list(_remarks(plan)) if plan else []
    if plan and result.cycle_bound is not None and not model.cycle_is_free:
        remarks.append("A feeder line sets the cycle time: the main line alone could be quicker.")
    if result.current and result.current.violations:
        broken = counted(len(result.current.violations), "rule")
        remarks.append(f"The current line breaks {broken}; `asmdsl evaluate` lists each.")
    if result.interrupted:
        remarks.insert(0, "Interrupted" + (": this is the best plan so far." if plan else "."))
    return Account(
        product=model.product,
        plan=plan,
        headline=headline,
        claim=claim,
        tone=tone,
        remarks=tuple(remarks),
        lower_bound=result.lower_bound,
        cycle_bound=result.cycle_bound,
        current=result.current,
        history=result.history,
        seconds=result.seconds,
        diagnostics=result.diagnostics,
        operator_bound=result.operator_bound,
    )


def _staff(plan: Plan) -> str:
    stations = counted(plan.station_count, "station")
    has_copies = plan.model.most_operators > 1
    return f"{counted(plan.operator_count, 'operator')} on {stations}" if has_copies else stations


def _size(plan: Plan) -> str:
    return f"{_staff(plan)} at a cycle time of {duration(plan.cycle)}"


def _headline(model: Model, plan: Plan) -> str:
    if model.cycle_is_free:
        word = "with" if model.most_operators > 1 else "on"
        return f"A cycle time of {duration(plan.cycle)} {word} {_staff(plan)}"
    if limits := _limits(model):
        counts = {"operator": plan.operator_count, "station": plan.station_count}
        used = " and ".join(
            f"{counts[noun]:,} of the line's {counted(most, noun)}" for noun, most in limits.items()
        )
        if model.most_operators > 1 and "operator" not in limits:
            used += f", with {counted(plan.operator_count, 'operator')}"
        return f"Fits: {used}, at a cycle time of {duration(plan.cycle)}"
    return _size(plan)


def _limits(model: Model) -> dict[str, int]:
    limits = {"operator": model.operator_limit} if model.operator_limit != NO_LIMIT else {}
    return limits | (
        {"station": model.station_limit} if model.station_limit < model.operator_limit else {}
    )


def _without_plan(model: Model, status: Status) -> tuple[str, str, Tone]:
    line = " and ".join(counted(most, noun) for noun, most in _limits(model).items())
    if not model.cycle_is_free:
        line += f" at a cycle time of {duration(model.cycle)}"
    has_limit = model.station_limit != NO_LIMIT
    if status == Status.INFEASIBLE:
        headline = f"Does not fit on {line}" if has_limit else "No feasible plan exists"
        return headline + _moves_allowed(model), "Proven: a longer search would not help", "bad"
    headline = f"No plan found on {line}" if has_limit else "No plan found"
    return headline + _moves_allowed(model), "Undecided: one may still exist", "warn"


def _claim(model: Model, plan: Plan, result: Solution | Certificate) -> str:
    is_proven = result.status == Status.OPTIMAL
    if model.goal.objective != Objective.STATIONS:
        least = f"least {model.goal.objective}"
        return f"Proven: the {least}" if is_proven else f"The {least} found; not proven"
    if model.cycle_is_free:
        if is_proven:
            fineness = ", to a microsecond" if model.measures and model.measures.reserve else ""
            return f"Proven: the shortest cycle time{_among(model, plan)}{fineness}"
        if result.cycle_bound and result.cycle_bound < plan.cycle:
            gap = percent(plan.cycle / result.cycle_bound - 1)
            return f"Not proven: {gap} above the lower bound of {duration(result.cycle_bound)}"
        return "Not proven"
    noun = "operator" if model.most_operators > 1 or model.operator_limit != NO_LIMIT else "station"
    if not is_proven and plan.subassemblies and plan.operator_count == result.operator_bound:
        return "The main line is at its lower bound; the whole is not proven"
    if is_proven:
        return f"Proven: the fewest {noun}s{_among(model, plan)}"
    if plan.operator_count > result.operator_bound:
        gap = counted(plan.operator_count - result.operator_bound, noun)
        return f"Not proven: {gap} above the lower bound of {result.operator_bound:,}"
    return "At the lower bound" if plan.stable else "At the lower bound, but not stable"


def _among(model: Model, plan: Plan) -> str:
    """The plans that a proof is about, where they are not all feasible ones."""
    kind = "stable plan" if plan.is_sound and model.has_liaisons else "plan"
    kind = "stable main line" if kind == "stable plan" and not plan.stable else kind
    kind += _moves_allowed(model)
    return "" if kind == "plan" else f" of any {kind}"


def _moves_allowed(model: Model) -> str:
    most = model.goal.max_moves
    return "" if most is None else f" with at most {counted(most, 'move')}"


def _remarks(plan: Plan) -> Iterator[str]:
    if blocked := plan.blocked_turn:
        loose = f"{quoted(blocked.loose_parts)} {'is' if len(blocked.loose_parts) == 1 else 'are'}"
        loose += f" loose{in_models(blocked.models)}"
        yield f"Not stable: the fixture must turn before `{blocked.before}`, while {loose}."
    yield from subassemblies.placeholders(plan)
    yield from subassemblies.remarks(plan)
    if not plan.model.is_textbook:
        yield from RealLine(plan).remarks()
    if lost := [f"{kind.lower()} {duration(time)}" for kind, time in losses(plan).items() if time]:
        yield f"Lost on each unit: {', '.join(lost)}."
    if not plan.model.is_textbook or plan.model.operator_limit != NO_LIMIT:
        yield from pacing_step(plan)
    empty = [str(number) for number, station in enumerate(plan.stations, 1) if not station.steps]
    if len(empty) == 1:
        yield f"Station {empty[0]} is empty, and counts all the same."
    elif empty:
        yield f"{len(empty):,} stations are empty, and count all the same."
    if plan.moves is not None:
        count = len(plan.moves) + sum(len(e.plan.moves or ()) for e in plan.all_subassemblies())
        moved = f"{counted(count, 'step')} move" if count else "No step move"
        yield f"{moved}{'s' if count < 2 else ''} to another station."
