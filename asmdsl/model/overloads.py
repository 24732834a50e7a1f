"""Why a load does not fit, as errors at the lines that are to blame."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from asmdsl.builds import in_models
from asmdsl.diagnostics import Diagnostic, Position, Related
from asmdsl.model.arrays import Model
from asmdsl.model.compiler import spec_cycle
from asmdsl.model.measures import Load
from asmdsl.model.usage import Usage, usages
from asmdsl.model.workplace import cycles_for, fits, keeps_tools, load_of
from asmdsl.quantities import decimal_text


def overlong_steps(model: Model) -> Iterator[Diagnostic]:
    """An error for each step that no station can hold."""
    product = model.product
    for index, step in enumerate(product.steps):
        if fits(model, load := load_of(model, [index])):
            continue
        for usage, message in _excesses(model, load):
            place = cause_of(model, usage)
            if usage.rule == "limit":
                code, clause, what = "step-over-limit", f"uses {usage.name}", "limit"
                advice = "split the step, or raise the limit"
            else:
                code, clause = "step-too-long", f"for {usage.name}"
                is_peak = place is not None and place == product.statements.get("peak")
                what = "peak" if is_peak else "cycle time"
                copies = cycles_for(model, load)
                advice = (
                    f"build its station {copies} times, with `parallel {copies}` or "
                    f"--parallel {copies}; or split the step, or lengthen the cycle time"
                )
            if "its steps" in step.clauses:
                message += ", with the steps that build it in place"
                advice = f"give it a line of its own, with `feeder {step.name}`; or {advice}"
            yield Diagnostic(
                code,
                f"`{step.name}` {message}",
                step.clauses.get(clause) or step.clauses.get("time", step.position),
                product.source,
                help=advice,
                related=(Related(place, f"the {what} is set here"),) if place else (),
            )


def overloads(model: Model, station: int, side: int, load: Load) -> Iterator[Diagnostic]:
    """For a workplace's load that does not fit. `station` counts from 1."""
    sides = model.product.sides
    where = f"station {station}" + (f", side `{sides[side]}`," if sides else "")
    codes = {"limit": "over-limit", "tools": "too-many-tools"}
    for usage, message in _excesses(model, load):
        if usage.is_time and model.is_ordered:
            message += ", with its setups and waits" if sides[1:] else ", with its setups"
        code = codes.get(usage.rule, "overloaded-station")
        found = Diagnostic(code, f"{where} {message}", None, model.product.source)
        yield replace(found, position=cause_of(model, usage) or _cycle_line(model, usage))


def cause_of(model: Model, usage: Usage) -> Position | None:
    """The line that sets what is allowed, unless an option does."""
    product = model.product
    if usage.rule == "limit":
        return next(limit.position for limit in product.limits if limit.name == usage.name)
    if usage.rule == "tools":
        return product.statements.get("tools")
    if usage.rule == "model" and product.peak != 1:
        return product.statements.get("peak")
    return _cycle_line(model, usage) if model.cycle == spec_cycle(product) else None


def _cycle_line(model: Model, usage: Usage) -> Position | None:
    stated = model.product.statements
    return stated.get("cycle") or stated.get("demand") if usage.is_time else None


def _excesses(model: Model, load: Load) -> Iterator[tuple[Usage, str]]:
    """The worst excess in time, and each limit that is passed."""
    found, copies = usages(model, load, model.most_copies), model.most_copies
    if cycles_for(model, load) > copies:
        worst = max((usage for usage in found if usage.is_time), key=lambda u: u.share)
        yield worst, _too_long(model, worst)
    if measures := model.measures:
        limits = (usage for usage in found if usage.rule == "limit")
        for usage, used, most in zip(limits, load.uses, measures.most_uses, strict=True):
            if used > most:
                amount, limit = decimal_text(usage.used), decimal_text(usage.allowed)
                yield usage, f"uses {amount} of `{usage.name}`, more than its limit of {limit}"
    if not keeps_tools(model, load):
        yield found[-1], f"needs {found[-1].used} tools, but may have {found[-1].allowed}"


def _too_long(model: Model, usage: Usage) -> str:
    product, copies = model.product, model.most_copies
    takes, allowed = (
        f"{decimal_text(usage.used)} s",
        f"the cycle time of {decimal_text(model.cycle)} s",
    )
    if usage.rule == "mean":
        takes += " on average" * bool(product.models)
    else:
        takes += in_models(filter(None, [usage.name]))
    if usage.reserve and product.confidence:
        sure = decimal_text(100 * product.confidence)
        takes += f", and {decimal_text(usage.reserve, 3)} s more to be {sure}% sure"
    if copies > 1:
        allowed = f"{copies} times {allowed}"
    if usage.rule == "model" and product.peak and product.peak != 1:
        allowed = f"{decimal_text(100 * product.peak)}% of {allowed}"
    return f"takes {takes}, longer than {allowed}"
