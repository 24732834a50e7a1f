"""Parsing one version of a spec after another."""

from __future__ import annotations

from collections.abc import Callable

from asmdsl.language.overrides import Overrides
from asmdsl.language.parser import obliques_in, parse_with
from asmdsl.language.syntax import Phrase, read_statement
from asmdsl.product import Product


class Rereader:
    """Like `parse`, but it scans only the lines that the version before did not have."""

    def __init__(self) -> None:
        self._obliques: frozenset[str] = frozenset()
        self._statements: dict[str, Phrase | None] = {}

    def parse(self, text: str) -> Product:
        obliques = obliques_in(text.removeprefix("\ufeff"))
        known = self._statements if obliques == self._obliques else {}
        self._obliques, self._statements = obliques, {}

        def read(line: str, is_oblique: Callable[[str], bool]) -> Phrase | None:
            statement = known[line] if line in known else read_statement(line, is_oblique)
            self._statements[line] = statement
            return statement

        return parse_with(text, "<string>", Overrides(), read)
