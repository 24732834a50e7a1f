"""Changing single lines of a spec, and leaving all others as they are."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from asmdsl.diagnostics import Diagnostic
from asmdsl.language.lines import split_lines
from asmdsl.language.syntax import Phrase, comment_of, read_statement

SET_ASIDE = "# no longer fits: "


class Editor:
    """Lines keep the numbers that they had at first, from 1."""

    def __init__(self, text: str) -> None:
        self.original = dict(enumerate(split_lines(text.rstrip()), 1))
        self._lines: dict[int, str | None] = dict(self.original)
        self._set_aside: set[int] = set()
        self._added: dict[int, list[str]] = defaultdict(list)

    def __getitem__(self, number: int) -> str:
        return self._lines[number] or ""

    def __setitem__(self, number: int, line: str | None) -> None:
        self._lines[number] = line

    def add_after(self, number: int, *lines: str) -> None:
        self._added[number] += lines

    def keep_a_copy(self, number: int) -> None:
        """As a comment above the line."""
        self._set_aside.add(number)

    def text(self) -> str:
        lines = list(self._added[0])
        for number, line in self._lines.items():
            lines += [SET_ASIDE + self.original[number].strip()] * (number in self._set_aside)
            lines += [*([] if line is None else [line]), *self._added[number]]
        return "\n".join(lines).rstrip() + "\n"


def pieces_of(line: str) -> tuple[str, list[tuple[str, str]], str]:
    """A statement's head, its clauses with their keywords, and its comment, all as written."""
    statement = read_statement(line)
    assert statement

    def written(phrase: Phrase) -> str:
        return line[phrase.tokens[0].start : phrase.tokens[-1].end]

    clauses = [(clause.keyword, written(clause)) for clause in statement.clauses]
    return written(statement), clauses, comment_of(line, statement)


def with_clauses(line: str, source: str, keywords: Iterable[str]) -> str:
    """The line, with those clauses as another line has them."""
    (head, clauses, comment), wanted = pieces_of(line), set(keywords)
    kept = [text for keyword, text in clauses if keyword not in wanted]
    taken = [text for keyword, text in pieces_of(source)[1] if keyword in wanted]
    return "  ".join([head, *taken, *kept, comment]).rstrip()


def without_culprits(line: str, errors: list[Diagnostic]) -> str | None:
    """The line without the names that the errors point at. None if nothing of use is left."""
    statement = read_statement(line)
    assert statement
    blamed = {error.position.column - 1 for error in errors if error.position}
    pieces = []
    for phrase in (statement, *statement.clauses):
        names = phrase.of_type("NAME")
        kept = [name.text for name in names if name.start not in blamed]
        if len(kept) == len(names):
            pieces.append(line[phrase.tokens[0].start : phrase.tokens[-1].end])
        elif phrase.keyword in ("after", "base", "feeder", "together", "apart") and kept:
            pieces.append(line[phrase.tokens[0].start : names[0].start] + ", ".join(kept))
        elif phrase is statement:
            return None
    is_mended = any(
        name.start in blamed for p in (statement, *statement.clauses) for name in p.of_type("NAME")
    )
    if not is_mended:
        return line if statement.keyword in ("part", "task") else None
    return "  ".join([*pieces, comment_of(line, statement)]).rstrip()
