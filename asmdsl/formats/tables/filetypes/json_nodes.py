"""A JSON file as a tree of values that know their place."""

from __future__ import annotations

import json
import re
from bisect import bisect_right
from dataclasses import dataclass, field
from typing import Any

from asmdsl.diagnostics import Position
from asmdsl.formats.file_sizes import check_cell_count
from asmdsl.formats.findings import Findings, quoted

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|[^\s\[\]{},:"]+|[\[{]')
_FILLED = re.compile(r"\S")
_DEEPEST = 20


@dataclass(frozen=True, eq=False)
class Node:
    """`kind` is `list`, `object`, `number` or `text`. A list's `children` are keyed by index."""

    kind: str
    position: Position
    text: str = ""
    children: dict[str, Node] = field(default_factory=dict)

    @property
    def items(self) -> list[Node]:
        return list(self.children.values())

    @property
    def is_single(self) -> bool:
        return self.kind in ("number", "text")

    def is_list_of(self, kind: str) -> bool:
        return self.kind == "list" and {item.kind for item in self.items} == {kind}


class _Pairs(list[tuple[str, Any]]):
    """An object, with any key that it repeats."""


def parse_json(findings: Findings) -> Node:
    """The document or, if there is one on each line, a list of them."""
    text = findings.source.text
    check_cell_count(text.count(",") + text.count("\n") // 4, findings)
    documents = _documents(findings)
    line_starts = [0, *(end.end() for end in re.finditer("\n", text))]
    tokens = _TOKEN.finditer(text)  # keys and values, in the order in which they were parsed

    def node(value: Any, path: str, depth: int) -> Node:
        token = next(tokens)
        line = bisect_right(line_starts, token.start())
        position = Position(line, token.start() - line_starts[line - 1] + 1, len(token[0]), path)
        if depth > _DEEPEST:
            raise findings.fatal("bad-json", "this is nested too deeply", position)
        if not isinstance(value, list):
            kind = "number" if isinstance(value, str) and token[0][0] != '"' else "text"
            return Node(kind, position, "" if value is None else _whole(str(value)))
        if not isinstance(value, _Pairs):
            items = (node(item, f"{path}[{i}]", depth + 1) for i, item in enumerate(value))
            return Node("list", position, children={str(i): n for i, n in enumerate(items)})
        children: dict[str, Node] = {}
        for key, item in value:
            key, _ = _whole(key), next(tokens)
            child = node(item, f"{path}.{key}".lstrip("."), depth + 1)
            if children.setdefault(key, child) is not child:
                message = f"{quoted(key)} is given twice"
                raise findings.fatal("bad-json", message, child.position, "delete or rename one")
        return Node("object", position, children=children)

    if len(documents) == 1:
        return node(documents[0], "", 0)
    lines = {str(i): node(document, f"[{i}]", 1) for i, document in enumerate(documents)}
    return Node("list", Position(1), children=lines)


def _documents(findings: Findings) -> list[Any]:
    decoder = json.JSONDecoder(object_pairs_hook=_Pairs, parse_int=str, parse_float=str)
    text, documents, end = findings.source.text, [], 0
    try:
        while start := _FILLED.search(text, end):
            document, end = decoder.raw_decode(text, start.start())
            documents.append(document)
    except (json.JSONDecodeError, RecursionError) as error:
        known = error if isinstance(error, json.JSONDecodeError) else None
        message = f"this is not valid JSON: {known.msg if known else 'it is nested too deeply'}"
        position = Position(known.lineno, known.colno) if known else None
        raise findings.fatal("bad-json", message, position) from None
    return documents


def _whole(text: str) -> str:
    """JSON can escape half a character, which no file could hold."""
    return text.encode(errors="replace").decode()
