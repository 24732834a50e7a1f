"""HTML and SVG in which text is escaped unless it is known to be markup."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from typing import TypeAlias

from asmdsl.report.terminal import printable


class Markup(str):
    """Text that is already safe to put in a page."""

    __slots__ = ()


Content: TypeAlias = "str | int | Iterable[Content] | None"

_VOID = frozenset({"input", "meta", "link", "circle", "line"})


def join(*content: Content) -> Markup:
    return Markup("".join(map(_render, content)))


def tag(name: str, /, *content: Content, **attributes: str | float | None) -> Markup:
    """An element. `class_` stands for `class`, `data_step` for `data-step`; None is left out."""
    opening = name + "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_value(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    if name in _VOID and not content:
        return Markup(f"<{opening}/>")
    return Markup(f"<{opening}>{join(*content)}</{name}>")


def _render(content: Content) -> str:
    if isinstance(content, Markup):
        return content
    if isinstance(content, str | int):
        return escape(printable(str(content)), quote=False)
    return "" if content is None else "".join(map(_render, content))


def _value(value: str | float) -> str:
    return escape(printable(value)) if isinstance(value, str) else f"{round(value, 1):.10g}"
