"""A plan's report in a terminal."""

from __future__ import annotations

from asmdsl.model.plan import Plan, SubassemblyPlan
from asmdsl.report import subassemblies, tables
from asmdsl.report.account import Account, title_of
from asmdsl.report.numbers import counted, duration, number, percent
from asmdsl.report.operators import Place, places_of, time_table
from asmdsl.report.real_line import RealLine
from asmdsl.report.terminal import Terminal, join_blocks, printable, width_of, wrap
from asmdsl.report.topics import Topics


def render_account(account: Account, terminal: Terminal, with_steps: bool = False) -> str:
    """The verdict comes last, where the eye lands after a long table."""
    blocks = [heading(account, terminal)]
    if plan := account.plan:
        if with_steps:
            blocks.append(
                tables.sequence(plan, Topics.of_model(plan.model).handling).lines(terminal)
            )
        blocks.append(_stations(plan, account.current, terminal))
        if times := time_table(plan):
            blocks.append(times.lines(terminal))
        if not plan.model.is_textbook and (line := RealLine(plan)).has_rules:
            blocks += line.stations().lines(terminal), line.rules().lines(terminal)
        if changes := tables.changes(plan):
            blocks.append(changes.lines(terminal))
        for each in plan.all_subassemblies():
            blocks.append(_subassembly(each, terminal, with_steps))
        if account.current:
            blocks.append(tables.comparison(account.current, plan).lines(terminal))
        blocks.append(_figures(account, plan, terminal))
    if account.provers:
        blocks.append(account.provers.lines(terminal))
    verdict = terminal.paragraph(f"{account.headline}.", "bold")
    verdict += terminal.paragraph(f"{account.claim}.", account.tone)
    verdict += [line for remark in account.remarks for line in terminal.paragraph(remark)]
    return join_blocks([*blocks, verdict])


def heading(account: Account, terminal: Terminal) -> list[str]:
    steps = account.product.steps
    work, models = duration(account.product.work), len(account.product.models)
    mean = f" in the mean of {counted(models, 'model')}" if models > 1 else ""
    title = terminal.paint(printable(title_of(account.product)), "bold")
    main = " on the main line" if account.plan and account.plan.subassemblies else ""
    return [f"{title}: {counted(len(steps), 'step')}{main}, {work} of work{mean}"]


def _subassembly(subassembly: SubassemblyPlan, terminal: Terminal, with_steps: bool) -> list[str]:
    plan = subassembly.plan
    lines = [terminal.paint(printable(subassemblies.title(subassembly)), "bold")]
    if with_steps:
        lines += tables.sequence(plan, Topics.of_model(plan.model).handling).lines(terminal)
    if subassembly.feeder:
        changes = tables.changes(plan)
        return (
            lines + _stations(plan, None, terminal) + (changes.lines(terminal) if changes else [])
        )
    names = ["(turn) " * step.turn + _listed(step.name) for step in plan.steps]
    items = [f"{name}," for name in names[:-1]] + names[-1:]
    return (
        lines if with_steps else lines + [f"  {line}" for line in wrap(items, terminal.width - 2)]
    )


def _stations(plan: Plan, current: Plan | None, terminal: Terminal) -> list[str]:
    """One row a workplace; its steps run on over further lines."""
    bar_width = 20 if terminal.width >= 80 and not current else 10

    def load(place: Place | None, cycle: float) -> list[str]:
        if place is None:
            return ["", ""]
        time = place.workplace.time
        return [terminal.bar(time / place.station.copies / cycle, bar_width), duration(time)]

    def by_name(line: Plan | None) -> dict[tuple[int, int], Place]:
        places = places_of(line) if line else []
        return {(p.number, line.side_of[p.keys[0]] if line and p.keys else 0): p for p in places}

    rows, has_copies = [], any(station.copies > 1 for station in plan.stations)
    new, old = by_name(plan), by_name(current)
    pairs = [(new.get(name), old.get(name)) for name in sorted({*new, *old})]
    widest = max(width_of(printable(side)) for side in plan.product.sides or [""])
    for place, today in pairs:
        named = place or today
        assert named
        before = load(today, current.cycle) if current else []
        side = printable(named.workplace.side or "")
        side = f" {side}{' ' * (widest - width_of(side))}" * (widest > 0)
        copies = f" x{place.station.copies}" if place and place.station.copies > 1 else ""
        name = f"{named.number}{side}{copies or '   ' * has_copies}"
        rows.append(
            [name, *before, *load(place, plan.cycle), duration(place.idle) if place else ""]
        )
    header = ["Station", *(["Current", "", "New"] if current else ["Load"]), "Time", "Idle"]
    first, *starts = terminal.table(header, rows, "><><>>" if current else "><>>")
    indent = width_of(first) + 2
    lines = [f"{first}  {terminal.paint('Steps', 'bold')}"]
    turning = {step.name for step in plan.steps if step.turn}
    for start, (place, _) in zip(starts, pairs, strict=True):
        if place is None:
            lines.append(start)
            continue
        names = [
            (terminal.paint("(turn) ", "warn") if name in turning else "") + _listed(name)
            for name in place.workplace.steps
        ]
        items = [f"{name}," for name in names[:-1]] + names[-1:]
        wrapped = wrap(
            items or [terminal.paint("(empty)", "dim")], max(terminal.width - indent, 24)
        )
        lines += [f"{start}  {wrapped[0]}", *(" " * indent + line for line in wrapped[1:])]
    return lines


def _listed(name: str) -> str:
    return printable(f'"{name}"' if "," in name or name != name.strip() else name)


def _figures(account: Account, plan: Plan, terminal: Terminal) -> list[str]:
    terms = " + ".join(
        f"{term} {number(value)}" for term, value in tables.energy_terms(plan).items()
    )
    rows = [("Stations", str(plan.station_count)), ("Cycle time", duration(plan.cycle))]
    if plan.model.most_operators > 1:
        rows.insert(0, ("Operators", str(plan.operator_count)))
    if account.cycle_bound is not None:
        gap = duration(max(plan.cycle - account.cycle_bound, 0))
        rows.append(("Lower bound", f"{duration(account.cycle_bound)} (gap {gap})"))
    elif account.operator_bound is not None:
        gap = f" (gap {plan.operator_count - account.operator_bound})" if plan.feasible else ""
        rows.insert(1, ("Lower bound", f"{account.operator_bound}{gap}"))
    if not account.current:  # else they stand in the comparison
        rows += [
            ("Line efficiency", percent(plan.efficiency)),
            ("Idle time", duration(plan.idle_time)),
            ("Smoothness index", duration(plan.smoothness)),
        ]
    undefined = f"undefined: the plan is {'not stable' if plan.feasible else 'infeasible'}"
    topics = Topics.of_model(plan.model)
    if topics.handling:
        rows += [
            ("Turns", str(plan.turns) if plan.stable else undefined),
            ("Instability", str(plan.instability) if plan.stable else undefined),
        ]
    if topics.energy:
        rows.append(("Energy", f"{number(plan.energy.total)} = {terms}"))
    return terminal.table((), rows, "<<")
