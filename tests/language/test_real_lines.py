"""The statements about real lines: reading, writing, errors and options."""

from fractions import Fraction

import pytest

import asmdsl
from asmdsl import SpecError, UsageError, parse
from asmdsl.language.lint import lint
from tests.support.real_lines import COMBINATIONS, real_product

SPEC = """\
cycle 60
model basic share 70%
model deluxe share 30%
limit strain 8
task seat time 20 time 26 for deluxe uses strain 5
task roof time 45 for deluxe after seat
"""
WORDS = "model share for peak none limit uses sd confidence parallel operators"


def errors_of(text, **options):
    with pytest.raises(SpecError) as failure:
        asmdsl.solve(asmdsl.load_bytes(text.encode(), "a.asm"), **options)
    return failure.value.diagnostics


@pytest.mark.parametrize("features", COMBINATIONS, ids="-".join)
def test_a_written_spec_reads_back_and_is_tidy(features):
    for seed in range(8):
        product = real_product(seed, features, zoning=True)
        text = asmdsl.to_text(product)
        assert parse(text) == product and asmdsl.format_text(text) == text


def test_fmt_puts_the_bare_time_first():
    text = (
        "model a\nmodel b\nlimit x 3\n"
        "limit y 1\n\nTASK t USES x 1,y 0,5 sd 2 time 4 FOR a time 1 MIN\n"
    )
    assert asmdsl.format_text(text).endswith(
        "task t  time 1 min  time 4 for a  sd 2  uses x 1, y 0.5\n"
    )


@pytest.mark.parametrize("word", WORDS.split())
def test_a_new_word_is_still_a_name(word):
    old = parse(f"task {word} time 1\ntask b after any {word} time 2\ntask c after {word} time 1")
    assert [(rule.names, rule.any) for step in old.steps for rule in step.after] == [
        ((word,), True),
        ((word,), False),
    ]
    text = f"model {word} share 1\nlimit {word} 2\ntask {word} time 1 for {word} uses {word} 1"
    (step,) = parse(text).steps
    assert (step.times, step.uses) == (((word, 1),), ((word, 1),))


def test_a_step_named_any_can_precede_a_new_clause():
    text = (
        "limit x 1\ntask any time 1\ntask b time 1 after any sd 2\ntask c time 1 after any uses x 1"
    )
    assert [step.after[0].names for step in parse(text).steps[1:]] == [("any",), ("any",)]


@pytest.mark.parametrize(
    ("old", "new", "code", "advice"),
    [
        ("26 for deluxe", "26 for delux", "unknown-model", "did you mean `deluxe`?"),
        ("uses strain", "uses strian", "unknown-limit", "did you mean `strain`?"),
        ("26 for deluxe", "26 for deluxe, deluxe", "given-twice", "keep one"),
        ("share 30%", "share 3", "mixed-shares", "every model a count"),
        (" share 30%", "", "mixed-shares", "none a share"),
        ("model basic", "model deluxe", "duplicate-name", "keep one"),
        ("cycle 60", "cycle 60\npeak 90%", "out-of-range", "at least 100%"),
        ("cycle 60", "cycle 60\nconfidence 100%", "out-of-range", "99.99%"),
        ("cycle 60", "cycle 60\nparallel 0", "out-of-range", "from 1"),
        ("cycle 60", "cycle 60\noperators 2.5", "bad-number", "a count"),
        ("strain 5", "strain -5", "out-of-range", "0 or more"),
        ("time 20", "time 20 sd -1", "out-of-range", "0 or more"),
        ("cycle 60", "cycle 40", "step-too-long", "`parallel 2`"),
    ],
)
def test_one_slip_gives_one_error_that_teaches(old, new, code, advice):
    (error,) = errors_of(SPEC.replace(old, new))
    assert error.code == code and advice in error.help and error.position


def test_a_step_over_a_limit_names_both_lines():
    (error,) = errors_of(SPEC.replace("strain 5", "strain 9"))
    assert (error.code, error.position.line, error.related[0].position.line) == (
        "step-over-limit",
        5,
        4,
    )


def test_each_models_parts_must_connect():
    text = (
        "model x\nmodel y\npart a time 1\npart b time 1 for x\npart c time 1\npart d time 1\n"
        "liaison b to a\nliaison c to b\nliaison d to a"
    )
    (error,) = errors_of(text)
    assert error.message == "`c` touches no other part in model `y`"


@pytest.mark.parametrize(
    "text",
    [
        "task a time 1 sd 1",
        "confidence 90%\ntask a time 1",
        "confidence 90%\npeak none\ntask a time 1 sd 1",
        "peak 120%\ntask a time 1",
        "model x\nmodel y\ntask a time 1",
        "limit x 1\ntask a time 1",
    ],
)
def test_a_statement_without_effect_gets_a_warning(text):
    assert [found.code for found in lint(parse(text))] == ["no-effect"]


def test_options_stand_in_for_statements():
    bare = "\n".join(line for line in SPEC.splitlines() if not line.startswith(("model", "limit")))
    line = {"mix": "basic=70%,deluxe=30%", "limits": {"strain": 8}}
    assert asmdsl.load_bytes(bare.encode(), "a.asm", **line) == parse(SPEC)
    plan = asmdsl.solve(parse(SPEC), peak="125%", parallel=2, mix={"deluxe": 1, "basic": 3}).plan
    assert (plan.product.peak, plan.product.work, plan.operator_count) == (
        1.25,
        Fraction(131, 4),
        1,
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ({"mix": "basic=1,delux=1"}, "did you mean `deluxe`"),
        ({"mix": "basic=1"}, "leaves out `deluxe`"),
        ({"mix": "basic"}, "NAME=NUMBER"),
        ({"mix": "basic=0,deluxe=0"}, "share is 0"),
        ({"limits": "stain=1"}, "did you mean `strain`"),
        ({"limits": "strain=x"}, "not a number"),
        ({"confidence": 0.95}, "as in 95%"),
        ({"parallel": 0}, "from 1"),
    ],
)
def test_a_wrong_option_is_refused(line, message):
    with pytest.raises(UsageError, match=message):
        asmdsl.solve(parse(SPEC), **line)
