"""The comments that tie a spec to its assembly. Reading them needs no geometry library."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path

from asmdsl.language.lines import split_lines
from asmdsl.language.literals import read_text, write_name, write_text
from asmdsl.language.syntax import comment_of, read_statement, terminal
from asmdsl.product import Product

ASSEMBLY, TOLERANCE, ASSUMED, GENERATED = "assembly", "tolerance", "assumed", "generated"

_MOST_LEVELS_UP = 2


def mark(kind: str, text: str) -> str:
    """A line that `convert` owns, unlike any comment that a person would write."""
    return f"#| {kind}: {text}"


def marked(kind: str, text: str) -> list[str]:
    """What each line with this mark says."""
    return re.findall(rf"(?m)^#\| {kind}: (.*?)\s*$", text)


def assembly_mark(assembly: str, spec: str) -> str:
    """From the spec's folder, so that both can move together."""
    path, folder = os.path.abspath(assembly), os.path.dirname(os.path.abspath(spec))
    if Path(path).drive == Path(folder).drive:
        relative = Path(os.path.relpath(path, folder))
        path = relative.as_posix() if relative.parts.count("..") <= _MOST_LEVELS_UP else path
    return mark(ASSEMBLY, write_text(path))


def assembly_of(product: Product) -> str | None:
    for written in marked(ASSEMBLY, product.source.text):
        if terminal("TEXT").fullmatch(written):
            return os.path.join(os.path.dirname(product.source.name), read_text(written))
    return None


def solids_mark(names: Iterable[str]) -> str:
    return f"# solids: {', '.join(map(write_name, names))}"


def solids_pattern() -> re.Pattern[str]:
    name = terminal("NAME").pattern
    return re.compile(rf"\s*# solids: ((?:{name})(?:, (?:{name}))*)(?=\s*(?:#|$))")


def solids_of(product: Product) -> dict[str, list[str]]:
    """By the name of a part that lists them, of any level."""
    found, pattern = {}, solids_pattern()
    for line in split_lines(product.source.text):
        if "# solids: " in line and (statement := read_statement(line)):
            listed = pattern.search(comment_of(line, statement))
            if listed and statement.keyword == "part":
                names = terminal("NAME").finditer(listed[1])
                found[read_text(statement.tokens[1].text)] = [read_text(name[0]) for name in names]
    return found
