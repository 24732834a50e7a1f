"""The errors and notes of reading one file."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from asmdsl.diagnostics import Diagnostic, Position, Severity, Source, SpecError

OnNote = Callable[[Diagnostic], None]

MAX_ERRORS = 100


class CellError(Exception):
    """A cell cannot be read. `cause` continues a sentence that starts with the cell's text."""

    def __init__(self, code: str, cause: str, help: str) -> None:
        self.code, self.cause, self.help = code, cause, help


@dataclass
class Findings:
    """Errors are gathered, so that one run shows them all. Notes are passed on at once."""

    source: Source
    on_note: OnNote | None = None
    errors: list[Diagnostic] = field(default_factory=list)
    has_setups: bool = False  # such a file may have more cells

    def error(self, code: str, message: str, position: Position | None, help: str = "") -> None:
        self.errors.append(Diagnostic(code, message, position, self.source, help))
        if len(self.errors) >= MAX_ERRORS:
            self.raise_errors()

    def cell_error(self, error: CellError, subject: str, position: Position) -> None:
        self.error(error.code, f"{subject} {error.cause}", position, error.help)

    def fatal(
        self, code: str, message: str, position: Position | None, help: str = ""
    ) -> SpecError:
        """The exception for an error after which reading cannot go on."""
        return SpecError([*self.errors, Diagnostic(code, message, position, self.source, help)])

    def note(
        self, code: str, message: str, position: Position | None = None, help: str = ""
    ) -> None:
        if self.on_note:
            note = Diagnostic(code, message, position, self.source, help, severity=Severity.NOTE)
            self.on_note(note)

    def warning(self, code: str, message: str, position: Position | None, help: str) -> Diagnostic:
        """Passed on as a note is, and returned."""
        found = Diagnostic(code, message, position, self.source, help, severity=Severity.WARNING)
        if self.on_note:
            self.on_note(found)
        return found

    def raise_errors(self) -> None:
        if self.errors:
            raise SpecError(sorted(self.errors, key=lambda error: error.position or Position(0)))


def position_at(text: str, index: int, length: int = 1) -> Position:
    return Position(text.count("\n", 0, index) + 1, index - text.rfind("\n", 0, index), length)


def quoted(text: str, limit: int = 40) -> str:
    """A user's text, short enough to stand in a message."""
    text = " ".join(text.split())
    return f"`{text if len(text) <= limit else text[: limit - 1] + '…'}`"
