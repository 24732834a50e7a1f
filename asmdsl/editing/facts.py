"""What a spec says about one of its names, gathered from all its lines."""

from __future__ import annotations

from collections.abc import Iterator

from asmdsl.editing.spec_text import SpecText
from asmdsl.language.literals import write_name

_MOST_NAMES = 12


def facts_about(spec: SpecText, kind: str, name: str) -> list[str]:
    """The line that declares it, then a line for each way in which others name it."""
    place = spec.definition(kind, name)
    if place is None:
        return []
    related: dict[str, dict[str, None]] = {}
    for relation, other in _relations(spec, kind, name):
        related.setdefault(relation, {})[write_name(other)] = None
    lines = [
        f"tool {write_name(name)}" if kind == "tool" else " ".join(spec.lines[place.line].split())
    ]
    for relation, others in related.items():
        more = f" and {len(others) - _MOST_NAMES:,} more" if len(others) > _MOST_NAMES else ""
        lines.append(f"# {relation}: {', '.join(list(others)[:_MOST_NAMES])}{more}")
    return lines


def _relations(spec: SpecText, kind: str, name: str) -> Iterator[tuple[str, str]]:
    for number, word in spec.mentions[kind, name]:
        statement = spec.statement(number)
        others = [
            other
            for other in spec.names(number, statement, "to")
            if other != name or kind != "step"
        ]
        if word.is_declaration:
            continue
        if kind != "step":
            relation = "used by"
        elif word.under in ("after", "any"):
            relation = "comes before" if word.under == "after" else "may come before"
            relation += " the meeting of" * (statement == "liaison")
        elif statement == "liaison":
            is_virtual = any(
                w.kind == "keyword" and w.value == "virtual" for w in spec.words(number)
            )
            relation = "in the way of" if is_virtual else "touches"
        else:
            relation = {"in": "made of", "apart": "apart from"}.get(word.under, f"{statement} with")
        yield from ((relation, other) for other in others)
