"""What changed in meaning between two versions of a product."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from fractions import Fraction
from typing import Literal

from asmdsl.directions import in_usual_order, reversed_names
from asmdsl.language.literals import write_name, write_text
from asmdsl.model.compiler import spec_cycle
from asmdsl.product import After, Liaison, Product, Step
from asmdsl.quantities import decimal_text
from asmdsl.results.diff import Change
from asmdsl.setups import Setups

Clauses = dict[str, str | frozenset[str] | None]
"""By keyword: a value, or a set of items that come and go singly, or None for the default."""

_PLACES = 15


def changes_between(old: Product, new: Product) -> list[Change]:
    return [
        *_settings(old, new),
        *_models(old, new),
        *_steps(old, new),
        *_liaisons(old, new),
        *_setups(old.setups, new.setups),
        *_zones("removed", old, new),
        *_zones("added", new, old),
        *_singles(_expectations(old), _expectations(new)),
    ]


def _change(subject: str, clause: str | None, old: str | None, new: str | None) -> Change:
    if old is None or new is None:
        return Change("added" if old is None else "removed", subject, clause, old, new)
    return Change("changed", subject, clause, old, new)


def _singles(old: Mapping[str, str | None], new: Mapping[str, str | None]) -> Iterator[Change]:
    for subject in {**old, **new}:
        if old.get(subject) != new.get(subject):
            yield _change(subject, None, old.get(subject), new.get(subject))


def _settings(old: Product, new: Product) -> Iterator[Change]:
    # A demand means the cycle time that it implies, so it is listed only as the cause of a new one.
    is_paced_anew = spec_cycle(old) != spec_cycle(new)

    def settings(product: Product) -> dict[str, str | None]:
        cycle, demand = spec_cycle(product), product.demand if is_paced_anew else None
        return {
            "product": product.name and write_text(product.name),
            "demand": f"{_number(demand.units)} per {_time(demand.period)}" if demand else None,
            "uptime": _percent(demand.uptime) if demand and demand.uptime != 1 else None,
            "cycle": None if cycle is None else _time(cycle),
            "stations": None if product.stations is None else str(product.stations),
            "operators": None if product.operators is None else str(product.operators),
            "parallel": str(product.parallel),
            "sides": ", ".join(sorted(map(write_name, product.sides))) or None,
            "tools": None if product.tools is None else str(product.tools),
            "toolchange": _time(product.toolchange) if product.toolchange else None,
            "peak": "none" if product.peak is None else _percent(product.peak),
            "confidence": _percent(product.confidence) if product.confidence else None,
            **{f"limit {write_name(each.name)}": _number(each.most) for each in product.limits},
            "robot": _directions(product.robot),
            **{
                f"direction {write_name(d.name)}": " ".join(
                    decimal_text(share) for share in product.compass.vector(f"+{d.name}")
                )
                for d in product.directions
            },
            **{f"feeder {write_name(feeder.name)}": "" for feeder in product.feeders},
            **_bases(product),
        }

    yield from _singles(settings(old), settings(new))
    for weight in fields(old.weights):
        before, after = (getattr(product.weights, weight.name) for product in (old, new))
        if before != after:
            yield _change("weights", weight.name, _number(before), _number(after))


def _bases(product: Product) -> dict[str, str]:
    within, found = {step.name: step.within for step in product.steps}, {}
    for base in product.bases:
        level = within[base.names[0]]
        subject = "base" if level is None else f"base of {write_name(level)}"
        found[subject] = ", ".join(sorted(set(map(write_name, base.names))))
    return found


def _models(old: Product, new: Product) -> Iterator[Change]:
    def by_name(product: Product) -> dict[str, Clauses]:
        return {
            model.name: {
                "label": write_text(model.label) if model.label else None,
                "share": f"{decimal_text(100 * product.shares[model.name])}%",
            }
            for model in product.models
        }

    before, after = by_name(old), by_name(new)
    for name in {**before, **after}:
        yield from _compare(f"model {write_name(name)}", before.get(name), after.get(name))


def _steps(old: Product, new: Product) -> Iterator[Change]:
    before, after = ({step.name: step for step in product.steps} for product in (old, new))
    for name, step in {**before, **after}.items():
        subject = f"{step.kind} {write_name(name)}"
        if name in before and name in after and before[name].kind != step.kind:
            yield _change(subject, "kind", before[name].kind, step.kind)
        yield from _compare(
            subject, _of_step(before.get(name), old), _of_step(after.get(name), new)
        )


def _liaisons(old: Product, new: Product) -> Iterator[Change]:
    before, after = (
        {frozenset((liaison.a, liaison.b)): liaison for liaison in product.liaisons}
        for product in (old, new)
    )
    for pair, shown in {**before, **after}.items():
        yield from _compare(
            f"liaison {write_name(shown.a)} to {write_name(shown.b)}",
            _of_liaison(before.get(pair), old, seen_from=shown.a),
            _of_liaison(after.get(pair), new, seen_from=shown.a),
        )


def _setups(old: Setups, new: Setups) -> Iterator[Change]:
    def by_pair(setups: Setups) -> dict[str, str]:
        names, times = list(map(write_name, setups.names)), list(map(_time, setups.times))
        return {
            f"setup {names[a]} to {names[b]}": times[time] + f" back {times[back]}" * (back != time)
            for a, b, time, back in setups.rows()
        }

    return iter(()) if old == new else _singles(by_pair(old), by_pair(new))


def _compare(subject: str, old: Clauses | None, new: Clauses | None) -> Iterator[Change]:
    if old is None or new is None:
        yield _change(subject, None, _spelled(old), _spelled(new))
        return
    for clause in {**old, **new}:
        before, after = old.get(clause), new.get(clause)
        if isinstance(before, frozenset) or isinstance(after, frozenset):
            had, has = frozenset(before or ()), frozenset(after or ())
            yield from (_change(subject, clause, item, None) for item in sorted(had - has))
            yield from (_change(subject, clause, None, item) for item in sorted(has - had))
        elif before != after:
            yield _change(subject, clause, before, after)


def _spelled(clauses: Clauses | None) -> str | None:
    """The clauses of a whole statement that came or went."""
    if clauses is None:
        return None
    return "  ".join(
        f"{clause} {item}".strip()
        for clause, value in clauses.items()
        if value is not None
        for item in ([value] if isinstance(value, str) else sorted(value))
    )


def _of_step(step: Step | None, product: Product) -> Clauses | None:
    if step is None:
        return None
    required = _required(step.after)
    choices = {frozenset(map(write_name, rule.names)) for rule in step.after if rule.any}
    return {
        "label": write_text(step.label) if step.label else None,
        **_times(step, product),
        "sd": _time(step.sd) if step.variance else None,
        **{f"uses {write_name(name)}": _number(amount) for name, amount in step.uses if amount},
        "side": ", ".join(map(write_name, step.sides))
        if 0 < len(step.sides) < len(product.sides)
        else None,
        "tool": step.tool and write_name(step.tool),
        "in": step.within and write_name(step.within),
        "fixture": "" if step.fixture else None,
        "insert": _limited(step.insert, product),
        "station": "..".join(map(str, dict.fromkeys(step.station))) if step.station else None,
        "after": required,
        "after any": frozenset(", ".join(sorted(c)) for c in choices if not c & required),
    }


def _times(step: Step, product: Product) -> Clauses:
    """By model, unless all have the same: `time 5  time 7 for b` is `time 5 for a` too."""
    times = {model.name: step.time_in(model.name) for model in product.models} or {"": step.time}
    if len(set(times.values())) == 1:
        times = {"": next(iter(times.values()))}
    return {
        f"time for {write_name(name)}" if name else "time": None if time is None else _time(time)
        for name, time in times.items()
    }


def _of_liaison(liaison: Liaison | None, product: Product, seen_from: str) -> Clauses | None:
    if liaison is None:
        return None
    along, free = liaison.along, frozenset[str]() if liaison.virtual else liaison.free
    if liaison.a != seen_from:
        along, free = reversed_names(along), reversed_names(free)
    return {
        "virtual": "" if liaison.virtual else None,
        "along": _limited(along, product),
        "free": _directions(free) or None,
        "after": _required(liaison.after),
    }


def _required(rules: Iterable[After]) -> frozenset[str]:
    """An `after any` with a single name leaves no choice."""
    forced = (rule for rule in rules if not rule.any or len(set(rule.names)) == 1)
    return frozenset(write_name(name) for rule in forced for name in rule.names)


def _zones(kind: Literal["added", "removed"], own: Product, other: Product) -> Iterator[Change]:
    """The product's zones that the other's do not add up to."""
    group_of: dict[str, set[str]] = {}
    kept_apart: dict[str, list[frozenset[str]]] = {}
    for zone in other.zones:
        members = frozenset(zone.names)
        if zone.kind == "apart":
            for name in members:
                kept_apart.setdefault(name, []).append(members)
        else:
            _join(group_of, members)
    for keyword, names in dict.fromkeys((zone.kind, frozenset(zone.names)) for zone in own.zones):
        if keyword == "together":
            is_implied = names <= group_of.get(min(names), set())
        else:
            is_implied = all(_covered(names, kept_apart.get(name, [])) for name in names)
        if not is_implied and len(names) > 1:
            listed = ", ".join(sorted(map(write_name, names)))
            yield _change(keyword, None, *((None, listed) if kind == "added" else (listed, None)))


def _join(group_of: dict[str, set[str]], names: frozenset[str]) -> None:
    largest = max((group_of.setdefault(name, {name}) for name in names), key=len)
    for name in names:
        if name not in largest:
            largest |= group_of[name]
            group_of |= dict.fromkeys(group_of[name], largest)


def _covered(names: frozenset[str], groups: list[frozenset[str]]) -> bool:
    return names in groups or not names.difference(*groups)


def _expectations(product: Product) -> dict[str, str | None]:
    """Of several lines on one figure, only the tightest means anything."""
    found: dict[str, str | None] = {}
    for e in sorted(product.expectations, key=lambda e: e.limit or 0):
        if e.limit is None:
            found["expect stable"] = ""
        elif e.metric == "efficiency":
            found["expect efficiency"] = f">= {_percent(e.limit)}"
        else:
            found.setdefault(f"expect {e.metric}", f"<= {_number(e.limit)}")
    return found


def _limited(names: frozenset[str], product: Product) -> str | None:
    return None if len(names) == len(product.compass.names) else _directions(names)


def _directions(names: Iterable[str]) -> str:
    return " ".join(in_usual_order(names))


def _number(value: Fraction) -> str:
    return decimal_text(value, _PLACES)


def _time(value: Fraction) -> str:
    return f"{_number(value)} s"


def _percent(share: Fraction) -> str:
    return f"{_number(100 * share)}%"
