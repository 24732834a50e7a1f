import json
import re
from dataclasses import replace

from asmdsl.diagnostics import Diagnostic, Position, Related, Severity, Source
from asmdsl.report.diagnostics import render_github, render_json, render_text

TWICE = Diagnostic(
    "duplicate-name",
    "`base` is declared twice",
    Position(10, 6, 4),
    Source("lamp.asm", "part base time 1\r\n" + "\r\n" * 8 + "task base time 2"),
    "rename one",
    (Related(Position(1, 6, 4), "first declared here"), Related(None, "names are shared")),
)
IN_A_CELL = Diagnostic("x", "no time", Position(7, 3, cell="row 7, column C"), Source("a.xlsx"))


def excerpt(line, column, length=1):
    found = Diagnostic("x", "m", Position(1, column, length), Source("a.asm", line))
    return [row[4:] for row in render_text([found]).split("\n")[3:]]


def test_text_shows_each_place_in_its_line():
    assert render_text([TWICE]).split("\n") == [
        "error[duplicate-name]: `base` is declared twice",
        "  --> lamp.asm:10:6",
        "   |",
        " 1 | part base time 1",
        "   |      ---- first declared here",
        "...",
        "10 | task base time 2",
        "   |      ^^^^",
        "   = note: names are shared",
        "   = help: rename one",
    ]


def test_colour_adds_nothing_but_colour():
    coloured = render_text([TWICE, IN_A_CELL], color=True)
    assert "\x1b[" in coloured
    assert re.sub(r"\x1b\[[0-9;]*m", "", coloured) == render_text([TWICE, IN_A_CELL])


def test_the_marker_follows_tabs_wide_letters_and_accents():
    assert excerpt("\t덮e\u0301 底座", 6, 2) == ["    덮e\u0301 底座", "        ^^^^"]


def test_a_long_line_is_cut_around_the_marker():
    line, marker = excerpt("a" * 9000 + "X" + "b" * 9000, 9001)
    assert len(line) < 200
    assert line.index("X") == marker.index("^")


def test_control_characters_are_shown_and_not_obeyed():
    assert excerpt("\x1b[2J\u202e x", 7) == ["\\x1b[2J\\u202e x", " " * 14 + "^"]
    assert "\n::" not in render_text([replace(TWICE, message="a\n::error::b")])


def test_a_cell_is_named_in_every_format():
    assert render_text([IN_A_CELL]) == "error[x]: no time\n --> a.xlsx, row 7, column C"
    assert json.loads(render_json([IN_A_CELL]))[0]["cell"] == "row 7, column C"
    assert render_github([IN_A_CELL]).endswith("::row 7, column C: no time")


def test_json():
    assert json.loads(render_json([])) == []
    assert json.loads(render_json([TWICE])) == [
        {
            "file": "lamp.asm",
            "line": 10,
            "column": 6,
            "severity": "error",
            "code": "duplicate-name",
            "message": "`base` is declared twice",
            "help": "rename one",
            "related": [
                {"line": 1, "column": 6, "message": "first declared here"},
                {"line": None, "column": None, "message": "names are shared"},
            ],
        }
    ]


def test_github():
    assert render_github([TWICE]) == (
        "::error file=lamp.asm,line=10,col=6,endColumn=10,title=duplicate-name::"
        "`base` is declared twice%0Aline 1: first declared here%0Anames are shared"
        "%0Ahelp: rename one"
    )


def test_github_text_cannot_start_a_command():
    found = Diagnostic("x", "90%\r\n::error::", None, Source("a,b:c.asm"), severity=Severity.NOTE)
    assert render_github([found]) == "::notice file=a%2Cb%3Ac.asm,title=x::90%25%0D%0A::error::"
