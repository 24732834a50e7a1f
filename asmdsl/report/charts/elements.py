"""SVG elements. Charts are mostly arithmetic, which a template would only obscure."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from markupsafe import Markup, escape

from asmdsl.report.terminal import printable

Content: TypeAlias = "str | Iterable[Content] | None"


def join(*content: Content) -> Markup:
    return Markup(_render(content))


def tag(name: str, /, *content: Content, **attributes: str | float | None) -> Markup:
    """An element. `class_` stands for `class`, `data_step` for `data-step`; None is left out."""
    opening = name + "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_value(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{opening}>{_render(content)}</{name}>" if content else f"<{opening}/>")


def _render(content: Content) -> str:
    if isinstance(content, str):
        return content if isinstance(content, Markup) else escape(printable(content))
    return "" if content is None else "".join(map(_render, content))


def _value(value: str | float) -> str:
    return escape(printable(value)) if isinstance(value, str) else f"{round(value, 1):.10g}"
