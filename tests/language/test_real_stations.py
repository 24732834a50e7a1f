"""The statements about tools, setups and sides."""

import pytest

import asmdsl
from asmdsl import Setup, SpecError, UsageError, format_text, parse, to_text
from asmdsl.language.lint import lint
from tests.support.real_lines import STATION_COMBINATIONS, real_product

SPEC = """\
sides left, right
tools 2
toolchange 0.5 min
task seat time 20 tool "big jaw" side right, left
task roof after seat side left time 45
setup seat to roof 4 s back 1 min
setup roof to roof 2
"""
WORDS = ("side", "sides", "tool", "tools", "toolchange", "setup", "back")


def test_what_a_spec_says():
    product = parse(SPEC)
    assert (product.sides, product.tools, product.toolchange) == (("left", "right"), 2, 30)
    assert [(s.tool, s.sides) for s in product.steps] == [
        ("big jaw", product.sides),
        (None, ("left",)),
    ]
    assert list(product.setups) == [Setup("roof", "roof", 2, 2), Setup("seat", "roof", 4, 60)]
    assert parse(format_text(SPEC)) == product


@pytest.mark.parametrize("features", STATION_COMBINATIONS[::4], ids="-".join)
def test_a_product_is_written_as_it_reads(features):
    text = to_text(product := real_product(1, features))
    assert parse(text) == product and format_text(text) == text


@pytest.mark.parametrize("word", WORDS)
def test_a_new_word_is_still_a_name(word):
    product = parse(f"""
        sides {word}, x
        task {word} time 1 tool {word} side {word}
        task a after any {word} time 1
        task b time 1 after any {word}, a
        task c time 1 after any {word}
        setup {word} to {word} 1 back 2
    """)
    assert all(step.after[0].any and word in step.after[0].names for step in product.steps[1:])
    assert parse(to_text(product)) == product


def test_a_step_named_any_can_stand_before_the_new_clauses():
    step = parse("task any time 1\ntask b time 1 after any tool jaw").steps[1]
    assert (step.after[0].names, step.tool) == (("any",), "jaw")


@pytest.mark.parametrize(
    ("old", "new", "code", "line", "advice"),
    [
        ("side left time", "side lfet time", "unknown-side", 5, "`left`"),
        ("seat to roof", "seat to rof", "unknown-name", 6, "`roof`"),
        ("roof to roof 2", "seat to roof 2", "given-twice", 7, "keep one"),
        ("roof to roof 2", "roof to roof -2", "out-of-range", 7, "0 or more"),
        ("roof to roof 2", "roof to roof", "syntax", 7, "setup seat to"),
        ("sides left, right", "sides left, right, left", "duplicate-name", 1, "keep one"),
        ("sides left, right", "side left, right", "unknown-keyword", 1, "`sides`"),
        ("tools 2", "tools 0", "out-of-range", 2, "from 1"),
        ("tools 2", "robot -z", "sides-with-robot", 1, "`robot`"),
    ],
)
def test_one_mistake_gives_one_error(old, new, code, line, advice):
    with pytest.raises(SpecError) as failure:
        parse(SPEC.replace(old, new))
    (found,) = failure.value.diagnostics
    assert (found.code, found.position.line) == (code, line) and advice in found.help


def test_a_toolchange_without_tools_gets_a_warning():
    assert [found.code for found in lint(parse("toolchange 2\ntask a time 1"))] == ["no-effect"]


def test_options_stand_in_for_statements():
    bare = SPEC.split("\n", 3)[3].encode()
    line = {"sides": "left,right", "tools": 2, "toolchange": "30 s"}
    assert asmdsl.load_bytes(bare, "a.asm", **line) == parse(SPEC)
    for wrong in ({"tools": 0}, {"toolchange": -1}, {"sides": "left,,right"}):
        with pytest.raises(UsageError):
            asmdsl.load_bytes(bare, "a.asm", **line | wrong)
