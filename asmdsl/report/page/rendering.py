"""Filling the templates, in which every value is text unless it is known to be markup."""

from __future__ import annotations

import base64
import hashlib
import re
from importlib.resources import files

import jinja2
from markupsafe import Markup

from asmdsl.directions import MOTIONS
from asmdsl.report import numbers, operators, subassemblies, tables
from asmdsl.report.account import title_of
from asmdsl.report.charts import drawing, graphs, loads, timeline
from asmdsl.report.terminal import printable


def render(template: str, **values: object) -> str:
    script = _read("page.js")
    page = _ENVIRONMENT.get_template(template).render(
        values,
        style=Markup(_read("page.css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        menu=[],  # each section adds its link
    )
    return f"{page}\n"


def _read(name: str) -> str:
    return (files(__package__) / "templates" / name).read_text("utf-8")


def _template(name: str) -> str:
    """Without the line breaks and indents after tags, which would show as gaps."""
    return re.sub(r"(?<=[>}])\n\s*(?=[<{])", "", _read(name))


def _spelled_out(value: object) -> object:
    is_text = isinstance(value, str) and not isinstance(value, Markup)
    return printable(str(value)) if is_text else value


_ENVIRONMENT = jinja2.Environment(
    loader=jinja2.FunctionLoader(_template),
    autoescape=True,
    finalize=_spelled_out,
    undefined=jinja2.StrictUndefined,
    extensions=["jinja2.ext.do"],
)
_ENVIRONMENT.filters.update(
    counted=numbers.counted,
    duration=numbers.duration,
    number=numbers.number,
    percent=numbers.percent,
    formatted=format,
    station_color=drawing.station_color,
    title_of=title_of,
)
_ENVIRONMENT.globals.update(
    graphs=graphs,
    loads=loads,
    tables=tables,
    operators=operators,
    subassemblies=subassemblies,
    timeline=timeline,
    MOTIONS=MOTIONS,
    zip=zip,
)
