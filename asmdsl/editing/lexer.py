"""Highlighting with Pygments, which finds this lexer by its entry point."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from pygments import token
from pygments.lexer import Lexer

from asmdsl.editing.spec_text import SpecText

_TOKENS = {
    "keyword": token.Keyword,
    "text": token.String,
    "number": token.Number,
    "unit": token.Keyword.Type,
    "axis": token.Name.Constant,
    "direction": token.Name.Constant,
    "comment": token.Comment.Single,
    "sign": token.Punctuation,
    "model": token.Name.Class,
}
_STEP = re.compile(r"^[ \t]*(part|task)[ \t].*\btime[ \t]+[.\d]", re.IGNORECASE | re.MULTILINE)


class AsmdslLexer(Lexer):  # type: ignore[misc]
    """Specs of asmdsl. Assemblers keep `*.asm`, unless the content is that of a spec."""

    name, aliases, filenames, priority = "asmdsl", ("asmdsl",), ("*.asm",), -1

    @staticmethod
    def analyse_text(text: str) -> float:
        return 1.0 if _STEP.search(text) else 0.0

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, Any, str]]:
        starts, done = [0, *(end.end() for end in re.finditer(r"\r\n?|\n", text))], 0
        for line, word in SpecText(text).places():
            start, end = starts[line] + word.start, starts[line] + word.end
            yield from [(done, token.Text, text[done:start])] * (done < start)
            name = token.Name.Function if word.is_declaration else token.Name
            yield start, _TOKENS.get(word.kind, name), text[start:end]
            done = end
        yield from [(done, token.Text, text[done:])] * (done < len(text))
