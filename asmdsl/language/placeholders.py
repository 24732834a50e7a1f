"""The comment `# placeholder: 5 s`, which flags a made-up time for as long as the line has it."""

from __future__ import annotations

import re
from fractions import Fraction

from asmdsl.diagnostics import Diagnostic, Severity, Source
from asmdsl.language.literals import read_text, write_number
from asmdsl.language.syntax import Phrase, comment_of, span

PLACEHOLDER = "placeholder-time"
MARK = re.compile(r"#\s*placeholder:\s*(\d{1,12}(?:\.\d{1,12})?) s\b")


def mark(time: Fraction) -> str:
    return f"# placeholder: {write_number(time)} s"


def placeholder_in(text: str, statement: Phrase, line: int, source: Source) -> Diagnostic | None:
    if "placeholder" not in text or not (marked := MARK.search(comment_of(text, statement))):
        return None
    times = [each for each in (statement, *statement.clauses) if each.keyword in ("time", "cycle")]
    if [[token.text for token in each.tokens[1:]] for each in times] not in (
        [[marked[1]]],
        [[marked[1], "s"]],
    ):
        return None
    what, advice = "the cycle time", "write the line's own, or pass --cycle"
    if statement.keyword != "cycle":
        what = f"the time of `{read_text(statement.tokens[1].text)}`"
        advice = "write the real time, or take it from a table: `convert --update --times FILE`"
    return Diagnostic(
        PLACEHOLDER,
        f"{what} is a placeholder",
        span(line, times[0].tokens[0], times[0].tokens[-1]),
        source,
        f"{advice}; if it is right, delete the comment",
        severity=Severity.WARNING,
    )
