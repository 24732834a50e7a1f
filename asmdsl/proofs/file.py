"""The proof file, which is JSON. Nothing in it is trusted; docs/reference has the format."""

from __future__ import annotations

import json
import re
from fractions import Fraction
from typing import Any, NamedTuple

from asmdsl.diagnostics import Diagnostic, Position, Source, SpecError
from asmdsl.model.compiler import LineSize
from asmdsl.proofs.claims import CLAIMS

FORMAT, VERSION = "asmdsl proof", 1
MOST_ROWS, MOST_STATIONS, MOST_WEIGHT = 500_000, 100_000, 1 << 63
_ROW = re.compile(r"[0-9a-f]{1,900}(?: [0-9a-f]{1,900}){6}")
_AMOUNT = re.compile(r"[1-9][0-9]{0,99}(?:/[1-9][0-9]{0,99})?")


class Entry(NamedTuple):
    """A step of the plan. Its station counts from 1."""

    name: str
    station: int
    side: str | None


class Weights(NamedTuple):
    of: str
    weights: list[int]  # in the order of the plan


class Table(NamedTuple):
    time_unit: Fraction
    energy_unit: Fraction
    rows: list[tuple[int, ...]]


Evidence = Weights | Table | None


class Proof(NamedTuple):
    size: LineSize  # as options gave it; empty for the spec's own
    plan: list[Entry]
    claims: dict[str, Evidence]


class _Malformed(Exception):
    """The place, and what belongs there."""


def proof_text(proof: Proof) -> str:
    def written(evidence: Evidence) -> dict[str, Any]:
        if isinstance(evidence, Table):
            rows = [" ".join(f"{number:x}" for number in row) for row in evidence.rows]
            units = {"time_unit": str(evidence.time_unit), "energy_unit": str(evidence.energy_unit)}
            return {"by": "table", **units, "rows": rows}
        return {"by": "weights", **evidence._asdict()} if evidence else {"by": "sight"}

    line = proof.size._replace(cycle=proof.size.cycle and str(proof.size.cycle))._asdict()
    content = {
        "format": FORMAT,
        "version": VERSION,
        "line": {key: value for key, value in line.items() if value},
        "plan": [
            {key: value for key, value in e._asdict().items() if value is not None}
            for e in proof.plan
        ],
        "claims": {claim: written(evidence) for claim, evidence in proof.claims.items()},
    }
    return json.dumps(content, ensure_ascii=False, indent=1) + "\n"


def parse_proof(text: str, name: str) -> Proof:
    position, advice = None, "write it again with `asmdsl certify --proof`"
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats, parse_int=_short_int)
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            message = "this is not a proof file"
        elif type(version := content.get("version")) is int and version > VERSION:
            message, advice = f"this proof has a later version than {VERSION}", "upgrade asmdsl"
        else:
            return _proof(content)
    except json.JSONDecodeError as error:
        message = "this proof file is damaged or cut short: its JSON breaks off here"
        position = Position(error.lineno, error.colno)
    except RecursionError:
        message = "this is not a proof file: it is nested too deeply"
    except _Malformed as error:
        message = "in this proof, {} must be {}".format(*error.args)
    raise SpecError([Diagnostic("bad-proof", message, position, Source(name), advice)])


def _short_int(digits: str) -> int:
    """A longer one is out of every range anyway, and would take long to read."""
    return int(digits[:30])


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise _Malformed("each key of an object", "there once")
    return found


def _proof(content: dict[str, Any]) -> Proof:
    _object(content, "the file", "format", "version", "line", "plan", "claims")
    _whole(content.get("version"), "`version`", 1, VERSION)
    line = _object(content.get("line"), "`line`", *LineSize._fields)
    counts = {k: _whole(line[k], f"`line.{k}`", 1, 1 << 30) for k in line.keys() - {"cycle"}}
    cycle = _amount(line["cycle"], "`line.cycle`") if "cycle" in line else None
    plan: list[Entry] = []
    for number, item in enumerate(_list(content.get("plan"), "`plan`"), 1):
        entry = _object(item, place := f"step {number} of `plan`", *Entry._fields)
        least = plan[-1].station if plan else 1
        station = _whole(entry.get("station"), f"the station of {place}", least, MOST_STATIONS)
        side = _text(entry["side"], f"the side of {place}") if "side" in entry else None
        plan.append(Entry(_text(entry.get("name"), f"the name of {place}"), station, side))
    claims = _object(content.get("claims"), "`claims`", *CLAIMS)
    evidence = {
        claim: _evidence(each, f"claims.{claim}", len(plan)) for claim, each in claims.items()
    }
    return Proof(LineSize(cycle, **counts), plan, evidence)


def _evidence(content: Any, place: str, steps: int) -> Evidence:
    kind = content.get("by") if isinstance(content, dict) else None
    if kind == "weights":
        _object(content, f"`{place}`", "by", *Weights._fields)
        if len(listed := _list(content.get("weights"), f"`{place}.weights`")) != steps:
            raise _Malformed(f"`{place}.weights`", "as many as the plan's steps")
        weights = [_whole(each, f"each of `{place}.weights`", 0, MOST_WEIGHT) for each in listed]
        return Weights(_text(content.get("of"), f"`{place}.of`"), weights)
    if kind == "table":
        _object(content, f"`{place}`", "by", *Table._fields)
        rows = []
        for number, row in enumerate(_list(content.get("rows"), f"`{place}.rows`"), 1):
            if not (isinstance(row, str) and _ROW.fullmatch(row)):
                raise _Malformed(f"row {number} of `{place}`", "seven hexadecimal numbers")
            rows.append(tuple([int(field, 16) for field in row.split()]))
        time, energy = (_amount(content.get(k), f"`{place}.{k}`") for k in Table._fields[:2])
        return Table(time, energy, rows)
    if content != {"by": "sight"}:
        raise _Malformed(f"`{place}`", "evidence by `sight`, `weights` or `table`")
    return None


def _object(value: Any, place: str, *keys: str) -> dict[str, Any]:
    if not (isinstance(value, dict) and value.keys() <= set(keys)):
        raise _Malformed(place, f"an object with no other keys than {', '.join(keys)}")
    return value


def _list(value: Any, place: str) -> list[Any]:
    if not (isinstance(value, list) and 0 < len(value) <= MOST_ROWS):
        raise _Malformed(place, f"a list of 1 to {MOST_ROWS:,} entries")
    return value


def _whole(value: Any, place: str, least: int, most: int) -> int:
    if type(value) is not int or not least <= value <= most:
        raise _Malformed(place, f"a whole number from {least:,} to {most:,}")
    return value


def _text(value: Any, place: str) -> str:
    if not isinstance(value, str):
        raise _Malformed(place, "text")
    return value


def _amount(value: Any, place: str) -> Fraction:
    if not (isinstance(value, str) and _AMOUNT.fullmatch(value)):
        raise _Malformed(place, 'more than 0, and written like "12" or "25/2"')
    return Fraction(value)
