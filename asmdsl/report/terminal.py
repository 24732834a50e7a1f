"""Text for a terminal: colour, bars and aligned tables, in any script."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from asmdsl.language.lines import display_width, spelled_out

_STYLES = {"bold": "1", "dim": "2", "good": "1;32", "bad": "1;31", "warn": "1;33", "bar": "36"}
_STYLES |= {"margin": "1;34", "open": "1;35", "note": "1;36"}  # of diagnostics
_COLOR = re.compile(r"\x1b\[[0-9;]*m")
_EIGHTHS = " ▏▎▍▌▋▊▉"


def printable(text: str) -> str:
    """A user's text on one line, with the characters that could steer a display spelled out."""
    return text if text.isprintable() else spelled_out(re.sub(r"[\t\r\n]", " ", text))


def width_of(text: str) -> int:
    """The columns that text takes once it is painted: colour codes take none."""
    return display_width(_COLOR.sub("", text))


def shorten(text: str, width: int, ellipsis: str = "…") -> str:
    if width_of(text) <= width:
        return text
    text = text[:width]
    while text and width_of(text + ellipsis) > width:
        text = text[:-1]
    return text.rstrip() + ellipsis


def wrap(items: Iterable[str], width: int) -> list[str]:
    """Items joined by spaces, on lines of at most `width` columns where each item fits."""
    lines: list[list[str]] = []
    used = width
    for item in items:
        size = width_of(item)
        if used + 1 + size > width:
            lines.append([])
            used = -1
        lines[-1].append(item)
        used += 1 + size
    return [" ".join(line) for line in lines]


@dataclass(frozen=True)
class Terminal:
    """What the output can show."""

    color: bool = False
    unicode: bool = True
    width: int = 100

    def paint(self, text: str, style: str) -> str:
        if not (self.color and text and style):
            return text
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m"

    def bar(self, share: float, width: int) -> str:
        """A bar filled to this share of its width. One that overflows ends in `!`."""
        if share > 1:
            return self.paint(("█" if self.unicode else "#") * (width - 1) + "!", "bad")
        whole, part = divmod(int(share * width * 8), 8)
        filled = "█" * whole + _EIGHTHS[part].strip() if self.unicode else "#" * whole
        rest = ("·" if self.unicode else ".") * (width - len(filled))
        return self.paint(filled, "bar") + self.paint(rest, "dim")

    def paragraph(self, text: str, style: str = "") -> list[str]:
        return [self.paint(line, style) for line in wrap(printable(text).split(" "), self.width)]

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str]], align: str) -> list[str]:
        """Lines of aligned columns. `align` has `<` or `>` for each; the header may be empty."""
        cells = [[self.paint(title, "bold") for title in header]] if header else []
        cells += map(list, rows)
        widths = [max(map(width_of, column)) for column in zip(*cells, strict=True)]

        def pad(cell: str, width: int, side: str) -> str:
            gap = " " * (width - width_of(cell))
            return gap + cell if side == ">" else cell + gap

        return ["  ".join(map(pad, row, widths, align)).rstrip() for row in cells]


def join_blocks(blocks: Iterable[Sequence[str]]) -> str:
    """Blocks of lines, with an empty line between those that have any."""
    return "\n\n".join("\n".join(block) for block in blocks if block)
