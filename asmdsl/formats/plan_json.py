"""A plan as JSON."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from asmdsl.diagnostics import Position, SpecError
from asmdsl.formats.findings import Findings, position_at, quoted
from asmdsl.formats.saved_plan import SavedPlan, check_version

_SHAPE = 'write it as "stations": [{"steps": ["a", "b"]}, {"steps": ["c"]}]'


def plan_json(document: Mapping[str, Any], version: int = 1) -> str:
    versioned = {"format_version": version, **document}
    text = json.dumps(versioned, indent=2, ensure_ascii=False) + "\n"
    return text.encode(errors="backslashreplace").decode()  # UTF-8 has no lone surrogates


def read_plan_json(findings: Findings) -> SavedPlan:
    """Only `format_version`, `stations`, `sequence`, `cycle`, sides and subassemblies are read."""
    document = _parse(findings)
    check_version(document.get("format_version", 1), _key("format_version", findings), findings)
    places = _places(findings)
    below: dict[str, SavedPlan] = {}
    owners = [document]
    for owner in owners:
        listed = owner.get("subassemblies") or []
        for entry in listed if isinstance(listed, list) else [listed]:
            name = entry.get("name") if isinstance(entry, dict) else None
            if not isinstance(name, str | int) or str(name) in below:
                message, at = (
                    "each subassembly needs a `name` of its own",
                    _key("subassemblies", findings),
                )
                raise findings.fatal(
                    "bad-plan", message, at, 'write it as {"name": "a", "stations": [...]}'
                )
            below[str(name)] = _level(entry, places, findings)
            owners.append(entry)
    return replace(_level(document, places, findings), subassemblies=below)


def _level(document: dict[str, Any], places: dict[str, Position], findings: Findings) -> SavedPlan:
    listed = document.get("stations")
    if not isinstance(listed, list) or not listed:
        raise _bad("the plan has no list of `stations`", "stations", findings)
    stations = tuple(
        _names(entry.get("steps") if isinstance(entry, dict) else entry, number, findings)
        for number, entry in enumerate(listed, 1)
    )
    plan = SavedPlan(stations, _cycle(document, findings), True, findings.source, places)
    sequence = document.get("sequence")
    if isinstance(sequence, list) and list(map(str, sequence)) != list(plan.sequence):
        message = "`sequence` differs from the steps under `stations`, which are the ones read"
        findings.note("plan-order", message, _key("sequence", findings))
    return replace(plan, sides=_sides(document, findings))


def _sides(document: Mapping[str, Any], findings: Findings) -> dict[str, str]:
    """From the stations' `workplaces` or, for a step that those lack, from `steps`."""

    def entries(owner: object, key: str) -> list[dict[str, Any]]:
        listed = owner.get(key) if isinstance(owner, dict) else None
        found = (
            (entry for entry in listed if isinstance(entry, dict))
            if isinstance(listed, list)
            else ()
        )
        return [entry for entry in found if entry.get("side") is not None]

    sides: dict[str, str] = {}
    for number, station in enumerate(document["stations"], 1):
        for workplace in entries(station, "workplaces"):
            for name in _names(workplace.get("steps"), number, findings):
                if sides.setdefault(name, side := str(workplace["side"])) != side:
                    message, at = f"{quoted(name)} is on two sides", _key("workplaces", findings)
                    raise findings.fatal("bad-plan", message, at, "list it under one workplace")
    others = {str(step.get("name")): str(step["side"]) for step in entries(document, "steps")}
    if any(sides.get(name, side) != side for name, side in others.items()):
        message = "the sides under `steps` differ from the `workplaces`, which are the ones read"
        findings.note("plan-order", message, _key("workplaces", findings))
    return others | sides


def _parse(findings: Findings) -> dict[str, Any]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        entries = [(key.strip().lower(), value) for key, value in pairs]
        if len(found := dict(entries)) < len(entries):
            key = Counter(key for key, _ in entries).most_common(1)[0][0]
            message = f"{quoted(key)} is given twice"
            raise findings.fatal("bad-plan", message, _key(key, findings), "delete one of them")
        return found

    try:
        document = json.loads(findings.source.text, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        known = error if isinstance(error, json.JSONDecodeError) else None
        position = Position(known.lineno, known.colno) if known else None
        message = f"the plan is not valid JSON: {known.msg if known else 'it is too deep or long'}"
        raise findings.fatal("bad-plan", message, position) from None
    if not isinstance(document, dict):
        raise _bad("the plan is not a JSON object", "stations", findings)
    return document


def _names(steps: object, station: int, findings: Findings) -> tuple[str, ...]:
    if not isinstance(steps, list) or any(type(name) not in (str, int) for name in steps):
        raise _bad(f"station {station} has no list of step names", "stations", findings)
    return tuple(map(str, steps))


def _cycle(document: Mapping[str, Any], findings: Findings) -> Fraction | None:
    if (written := document.get("cycle")) is None:
        return None
    try:
        value = float(str(written))
    except ValueError:
        value = 0
    if not 0 < value < float("inf"):
        message = f"the plan's cycle time {quoted(str(written))} is not a number above 0"
        raise findings.fatal("bad-plan", message, _key("cycle", findings), "give it in seconds")
    # A cycle from a demand, such as 200/3, was rounded to a float when it was saved.
    simple = Fraction(value).limit_denominator(10**6)
    return simple if float(simple) == value else Fraction(repr(value))


def _bad(message: str, key: str, findings: Findings) -> SpecError:
    return findings.fatal("bad-plan", message, _key(key, findings), _SHAPE)


def _key(key: str, findings: Findings) -> Position | None:
    text = findings.source.text
    match = re.search(rf'"{re.escape(key)}"(?=\s*:)', text)
    return position_at(text, match.start(), len(key) + 2) if match else None


def _places(findings: Findings) -> dict[str, Position]:
    """Where each string first stands as a value, from `stations` on."""
    first = _key("stations", findings) or Position(1)
    places: dict[str, Position] = {}
    for number, line in enumerate(findings.source.text.split("\n")[first.line - 1 :], first.line):
        for match in re.finditer(r'("(?:[^"\\]++|\\.)*+")(\s*:)?', line):
            if not match[2] and (number, match.start()) >= (first.line, first.column):
                position = Position(number, match.start() + 1, len(match[1]))
                places.setdefault(json.loads(match[1]), position)
    return places
