"""The text in the cells of a saved plan, which must read back whatever the names and labels are.

Tables are read leniently: cells are trimmed, `7.0` is 7, and an apostrophe may guard a formula. A
name that this would change is written as a JSON string, and its row is marked as quoted.
"""

from __future__ import annotations

import json
import re
from collections.abc import Sequence

from asmdsl.diagnostics import UsageError
from asmdsl.formats.findings import quoted
from asmdsl.formats.tables.grid import Cell, trimmed, unguarded
from asmdsl.formats.tables.references import id_names
from asmdsl.language.lines import UNPRINTABLE, spelled_out, split_lines

QUOTED = "quoted"  # the header of the column of marks
WITHIN, FEEDER_STATION = "in subassembly", "at its feeder"
# It has no station, for which a release that knows only version 1 refuses the plan.
VERSION_ROW = re.compile(r"saved plan format (\d+)")

_MOST_CHARACTERS = 32_767  # of a spreadsheet's cell
_WORKBOOK_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def name_cells(names: Sequence[str]) -> list[str]:
    """Each name as it is or, if it would not read back so, in quotes."""
    texts = [_in_quotes(name) if _is_fragile(name) else name for name in names]
    read = id_names([Cell(text, 0, 0) for text in texts])
    texts = [text if text == it else _in_quotes(text) for text, it in zip(texts, read, strict=True)]
    for name, text in zip(names, texts, strict=True):
        if len(text) >= _MOST_CHARACTERS:
            raise UsageError(f"the name {quoted(name)} is too long for a cell; save it as .json")
    return texts


def unquoted(text: str) -> str:
    """The name in a row that is marked as quoted. One that was typed over is taken as it is."""
    try:
        return str(json.loads(text)) if text.startswith('"') else text
    except ValueError:
        return text


def label_cell(label: str | None) -> str | None:
    """A label is only there to be read by people, so what they could not see is spelled out."""
    if label is None:
        return None
    text = "\n".join(spelled_out(line.replace("\t", " ")) for line in split_lines(label))
    return text if len(text) < _MOST_CHARACTERS else text[: _MOST_CHARACTERS - 2] + "…"


def _is_fragile(name: str) -> bool:
    has_escape = UNPRINTABLE.search(name) or _WORKBOOK_ESCAPE.search(name)
    return bool(name != unguarded(trimmed(name)) or has_escape)


def _in_quotes(name: str) -> str:
    text = json.dumps(name, ensure_ascii=False)
    if text != trimmed(text) or UNPRINTABLE.search(text):
        text = json.dumps(name)
    return _WORKBOOK_ESCAPE.sub(r"\\u005f", text)
