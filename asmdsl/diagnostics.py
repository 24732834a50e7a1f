"""Findings about a user's files, and the exceptions that carry them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum


@dataclass(frozen=True)
class Source:
    """Where a product or a plan came from. `text` is empty if it has no lines to show."""

    name: str = "<product>"
    text: str = field(default="", repr=False)


@dataclass(frozen=True, order=True)
class Position:
    """A span of one line, counted from 1. In a table, `line` is the row and `cell` says where."""

    line: int
    column: int = 1
    length: int = 1
    cell: str = ""


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    UNDECIDED = "undecided"
    NOTE = "note"


@dataclass(frozen=True)
class Related:
    """A further place that helps to understand a diagnostic."""

    position: Position | None
    message: str


@dataclass(frozen=True)
class Diagnostic:
    """One finding. `code` is stable and explained in the docs; `help` says what to do."""

    code: str
    message: str
    position: Position | None = None
    source: Source = field(default=Source(), repr=False)
    help: str = ""
    related: tuple[Related, ...] = ()
    severity: Severity = Severity.ERROR

    def __str__(self) -> str:
        place = self.source.name
        if self.position:
            place += f":{self.position.line}:{self.position.column}"
        return f"{place}: {self.severity}[{self.code}]: {self.message}"


class AsmError(Exception):
    """The base of every error that asmdsl raises on purpose."""


class SpecError(AsmError):
    """A spec or a plan is wrong. `diagnostics` holds every finding."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class UsageError(AsmError, ValueError):
    """An argument is wrong, or a file cannot be opened or written."""


class InternalError(AsmError):
    """Two parts of asmdsl disagree, so no result can be trusted. Always a bug."""
