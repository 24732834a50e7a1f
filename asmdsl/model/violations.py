"""The rules that a plan can break, each reported at its line in the spec."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from asmdsl.diagnostics import Diagnostic, Position, Related
from asmdsl.model.arrays import Model
from asmdsl.model.overloads import overloads
from asmdsl.model.workplace import Loads, fits


def quoted(names: Iterable[str], most: int = 12) -> str:
    """Names as a message lists them."""
    listed = [f"`{name}`" for name in names]
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest


def _broken(model: Model, code: str, message: str, position: Position | None) -> Diagnostic:
    return Diagnostic(code, message, position, model.product.source)


def directions_left(model: Model, step: int, placed: set[str]) -> int:
    directions = int(model.insert[step])
    for contact in model.contacts[step]:
        if model.names[contact.other] in placed:
            directions &= contact.along
    return directions


def order_violations(
    model: Model, step: int, placed: set[str], directions: int | None = None
) -> Iterator[Diagnostic]:
    """Why mu is 1 for this step, if it is. `directions` are those left, if they are known."""
    own = model.product.steps[step]
    for rule in own.after:
        if placed.isdisjoint(rule.names) if rule.any else not placed.issuperset(rule.names):
            missing = [name for name in rule.names if name not in placed]
            which = "one of " if rule.any else ""
            message = f"`{own.name}` must come after {which}{quoted(missing)}"
            yield _broken(model, "broken-after", message, rule.position)
    for rule in model.product.base_rule(own):
        if placed.isdisjoint(rule.names):
            one_of = "one of " * (len(rule.names) > 1)
            message = f"`{own.name}` must come after the base, {one_of}{quoted(rule.names)}"
            yield _broken(model, "wrong-base", message, rule.position)
    met = [
        (contact, model.product.liaisons[contact.liaison])
        for contact in model.contacts[step]
        if model.names[contact.other] in placed
    ]
    for contact, liaison in met:
        for rule in liaison.after:
            if missing := [name for name in rule.names if name not in placed]:
                other = model.names[contact.other]
                message = f"`{own.name}` meets `{other}`, which must wait for {quoted(missing)}"
                yield _broken(model, "broken-precedence-set", message, rule.position)
    if not (directions or directions_left(model, step, placed)):
        related = tuple(
            Related(
                liaison.clauses.get("along", liaison.position),
                f"it meets `{model.names[contact.other]}` only along "
                + " ".join(model.product.compass.named(contact.along)),
            )
            for contact, liaison in met
            if contact.along != model.product.compass.everything
        )
        position = own.clauses.get("insert", own.position)
        message = f"`{own.name}` has no direction left to go in"
        yield Diagnostic("no-direction", message, position, model.product.source, related=related)


def connection_violation(model: Model, step: int, placed: set[str]) -> Diagnostic | None:
    """Why lambda is 1 for a part other than the base, if it is."""
    if model.is_fixed[step]:
        return None
    if any(c.real and model.names[c.other] in placed for c in model.contacts[step]):
        return None
    own = model.product.steps[step]
    message = f"`{own.name}` touches no part that is placed before it"
    return _broken(model, "not-connected", message, own.position)


def station_violations(
    model: Model,
    station_of: Sequence[int],
    side_of: Sequence[int],
    line: Sequence[Loads],
    operators: int,
) -> Iterator[Diagnostic]:
    """Overloads, and broken `side`, `station`, `together`, `apart` and `stations` rules."""
    product = model.product
    for number, loads in enumerate(line, 1):
        for side, load in loads.items():
            if not fits(model, load):
                yield from overloads(model, number, side, load)
    for step, side in zip(product.steps, side_of, strict=True) if product.sides else ():
        if step.sides and (name := product.sides[side]) not in step.sides:
            message = f"`{step.name}` is on the side `{name}`, but belongs on {quoted(step.sides)}"
            yield _broken(model, "wrong-side", message, step.clauses.get("side"))
    if operators > model.operator_limit:
        message = f"the plan needs {operators} operators, but the line has {model.operator_limit}"
        yield _broken(model, "too-many-operators", message, product.statements.get("operators"))
    elif len(line) > model.station_limit:
        message = f"the plan has {len(line)} stations, but the line has {model.station_limit}"
        yield _broken(model, "too-many-stations", message, product.statements.get("stations"))
    at = {name: station + 1 for name, station in zip(model.names, station_of, strict=True)}
    for step in product.steps:
        if step.station and not step.station[0] <= at[step.name] <= step.station[1]:
            allowed = "..".join(map(str, dict.fromkeys(step.station)))
            message = f"`{step.name}` is on station {at[step.name]}, but belongs on {allowed}"
            yield _broken(model, "wrong-station", message, step.clauses.get("station"))
    for zone in product.zones:
        sharing: dict[int, list[str]] = defaultdict(list)
        for name in dict.fromkeys(zone.names):
            sharing[at[name]].append(name)
        if zone.kind == "together" and len(sharing) > 1:
            numbers = ", ".join(map(str, sorted(sharing)))
            message = f"{quoted(zone.names)} must share a station, but are on stations {numbers}"
            yield _broken(model, "broken-together", message, zone.position)
        for number, names in sharing.items():
            if zone.kind == "apart" and len(names) > 1:
                message = f"{quoted(names)} must be apart, but share station {number}"
                yield _broken(model, "broken-apart", message, zone.position)
