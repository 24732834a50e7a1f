"""A diff for a terminal, and as Markdown for a pull request."""

from __future__ import annotations

import re

from asmdsl.diagnostics import Related
from asmdsl.report.numbers import counted, duration, number, percent, yes_or_no
from asmdsl.report.terminal import Terminal, join_blocks, printable
from asmdsl.report.topics import Topics
from asmdsl.results.diff import Change, Claim, Diff, Version

_NO_CHANGE = "No change in meaning."
_FOUND = " (not proven)"
_SIGNS = {"added": "+", "removed": "-", "changed": "~"}
_STYLES = {"added": "good", "removed": "bad", "changed": "warn"}
_VERDICTS = {
    "not-worse": ("Not worse", "good"),
    "worse": ("Worse", "bad"),
    "undecided": ("Undecided", "warn"),
}
# A comment on GitHub holds 65,536 characters.
_MOST_ITEMS_IN_MARKDOWN = 100
_LONGEST_ITEM_IN_MARKDOWN = 300


def render_diff(diff: Diff, terminal: Terminal) -> str:
    if not diff.changes:
        return _NO_CHANGE
    changes = [
        f"{terminal.paint(_SIGNS[change.kind], _STYLES[change.kind])} {printable(_words(change))}"
        for change in diff.changes
    ]
    table = terminal.table(("", "Old", "New"), _figure_rows(diff), "<<<")
    return join_blocks([changes, table, terminal.paragraph(*_verdict(diff))])


def render_diff_markdown(diff: Diff, title: str) -> str:
    heading = [f"### {_code(title)}"]
    if not diff.changes:
        return join_blocks([heading, [_NO_CHANGE]])
    rows = [("", "Old", "New"), ("---",) * 3, *_figure_rows(diff)]
    causes = [
        f"line {cause.position.line}: {cause.message}" if cause.position else cause.message
        for finding in (diff.new.diagnostics if diff.new else ())
        for cause in (Related(finding.position, finding.message), *finding.related)
    ]
    return join_blocks(
        [
            heading,
            [f"**{_verdict(diff)[0]}**"],
            [f"| {' | '.join(row)} |" for row in rows],
            _listing(causes, ""),
            [f"{counted(len(diff.changes), 'change')}:"],
            _listing([f"{_SIGNS[c.kind]} {_words(c)}" for c in diff.changes], "diff"),
        ]
    )


def _words(change: Change) -> str:
    value = " -> ".join(side for side in (change.old, change.new) if side)
    subject = f"{change.subject}: {change.clause}" if change.clause else change.subject
    return f"{subject} {value}".rstrip()


def _verdict(diff: Diff) -> tuple[str, str]:
    word, style = _VERDICTS[diff.verdict]
    return f"{word}: {diff.reason}." if diff.reason else f"{word}.", style


def _figure_rows(diff: Diff) -> list[tuple[str, str, str]]:
    old, new = _cells(diff.old), _cells(diff.new)
    products = [side.plan.product for side in (diff.old, diff.new) if side and side.plan]
    topics = Topics.of(*products)
    is_shown = {"Stable": topics.handling, "Turns": topics.handling, "Energy": topics.energy}
    is_shown["Operators"] = any(product.most_operators > 1 for product in products)
    plans = [side.plan for side in (diff.old, diff.new) if side and side.plan]
    is_shown["With feeders"] = any(p.total_operators > p.operator_count for p in plans)
    names = (name for name in {**old, **new} if is_shown.get(name, True))
    return [(name, old.get(name, "-"), new.get(name, "-")) for name in names]


def _cells(figures: Version | None) -> dict[str, str]:
    if figures is None:
        return {}
    cells = {"Feasible": _answer(figures.feasible)}
    if figures.stable.value is not None:
        cells["Stable"] = _answer(figures.stable)
    if figures.cycle.value is not None:
        cells["Cycle"] = duration(figures.cycle.value) + ("" if figures.cycle.proven else _FOUND)
    for name, figure, spell in (
        ("Operators", figures.operators, number),
        ("Stations", figures.stations, number),
        ("With feeders", figures.total_operators, number),
        ("Efficiency", figures.efficiency, percent),
        ("Turns", figures.turns, number),
        ("Energy", figures.energy, number),
    ):
        if figure.value is not None:
            cells[name] = spell(figure.value) + (" (proven)" if figure.proven else _FOUND)
    return cells


def _answer(figure: Claim) -> str:
    if not figure.proven:
        return "undecided"
    return yes_or_no(bool(figure.value)) + ("" if figure.value else " (proven)")


def _listing(items: list[str], language: str) -> list[str]:
    """A code block, in which nothing that a user wrote is taken for markup or a mention."""
    lines = [printable(item)[:_LONGEST_ITEM_IN_MARKDOWN] for item in items]
    if (hidden := len(lines) - _MOST_ITEMS_IN_MARKDOWN) > 0:
        lines[-hidden:] = [f"... and {hidden:,} more"]
    fence = _fence("\n".join(lines), shortest=3)
    return [fence + language, *lines, fence] if lines else []


def _code(text: str) -> str:
    fence, gap = _fence(text, shortest=1), " " if "`" in text else ""
    return f"{fence}{gap}{printable(text)}{gap}{fence}"


def _fence(text: str, shortest: int) -> str:
    return "`" * max([shortest, *(len(run) + 1 for run in re.findall("`+", text))])
