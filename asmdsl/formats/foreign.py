"""Text that lists tasks in a form that asmdsl does not read. Saying which saves a wrong guess."""

from __future__ import annotations

import re
from itertools import combinations, groupby

from asmdsl.diagnostics import Position
from asmdsl.formats.findings import Findings

_AS_TABLE = "write the tasks as a table, with a row for each: id, time, predecessors"
_SAVE_AGAIN = "open it in a spreadsheet, and save it as .xlsx or .csv"
_SIGNS = (
    (r"^ *(param|set)\b[^;,=]{0,200}:=", "AMPL data", _AS_TABLE),
    (r"(?i)^ *(sets?|parameters?)\s[^;=/]{1,200}/[^;]{1,5000}/ *;", "GAMS data", _AS_TABLE),
    (r"^ *\w+ *= *(array\dd\(|[\[{])[^;=]*+; *$", "MiniZinc or OPL data", _AS_TABLE),
    (r"^ *\w+ *= *[\[{]", "source code", _AS_TABLE),
    (r"(?i)\A\s*<(!doctype html|html|table|meta)\b", "a web page", _SAVE_AGAIN),
    (r"\A\s*<(\?xml|Workbook|Project)\b", "XML", _SAVE_AGAIN),
    (r"\A\s*(strict )?digraph\b", "a Graphviz graph", _AS_TABLE),
    (r"^jobnr\. +#modes", "a PSPLIB project", _AS_TABLE),
    (r"\\begin\{tabular", "LaTeX", _AS_TABLE),
    (r"^ *- +\w+: .*\n +\w+: ", "YAML", "save it as JSON, or as a table"),
)
_SHORTEST_BLOCK = 4


def check_not_foreign(findings: Findings) -> None:
    text = findings.source.text[:65536].replace("\t", " ")
    for sign, name, advice in _SIGNS:
        if found := re.search(sign, text, re.MULTILINE):
            position = Position(text.count("\n", 0, found.start()) + 1)
            message = f"this is {name}, not a spec or a table"
            raise findings.fatal("unsupported-format", message, position, advice)


def check_not_stacked(lines: list[str], findings: Findings) -> None:
    """All the names, then all the times, and so on: any one block alone would pass for a table."""
    kinds = list(map(_kind, lines[:10_000]))
    for index, line in enumerate(lines[1 : len(kinds) - 1], 1):
        if line.strip() and kinds[index - 1] == kinds[index + 1] == "names":
            kinds[index] = "names"  # one with a number in it
    blocks, number = [], 1
    for kind, run in groupby(kinds):
        block = lines[number - 1 : number - 1 + len(list(run))]
        if kind and len(block) >= _SHORTEST_BLOCK:
            blocks.append((number, block))
        number += len(block)
    for (_, above), (start, below) in combinations(blocks[:20], 2):
        short, long = sorted((len(above), len(below)))
        is_in_step = any((long + a) % (short + b) == 0 for a in (0, -1) for b in (0, -1))
        if is_in_step and long <= 4 * short and (_is_one_column(above) or _is_one_column(below)):
            message = "this is no table: it has blocks below each other, with a line for each task"
            advice = "put the blocks side by side, as the columns of a table"
            raise findings.fatal("unsupported-format", message, Position(start), advice)


def _kind(line: str) -> str:
    """`names` or `values`, and nothing for a gap, a remark, an edge or a row that has both."""
    line = line.strip()
    if not line or re.search(r"^(#|//)|>|→", line):
        return ""
    if not re.search(r"[^\W\d]{3}|[^\W\d\x00-\x7f]{2}", re.sub("(?i)none", "", line)):
        return "values"
    return "" if re.search(r"[\t;|]|, ?[\d,]|^\d|\d$|[.:]$", line) else "names"


def _is_one_column(block: list[str]) -> bool:
    lone = sum(not re.search(r"[\s,;|]|\w-\w", line.strip()) for line in block)
    return _kind(block[0]) == "names" or 2 * lone > len(block)
