import random
from fractions import Fraction

import lark
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.language.formatter import format_text
from asmdsl.language.lines import split_lines
from asmdsl.language.lint import lint
from asmdsl.language.parser import parse
from asmdsl.language.syntax import BrokenLine, comment_of, grammar, read_statement
from asmdsl.language.vocabulary import CLAUSE_OWNERS
from asmdsl.language.writer import to_text
from asmdsl.product import After, Demand, Expectation, Liaison, Product, Step, Weights, Zone
from asmdsl.report.diagnostics import render_github, render_json, render_text
from tests.support.products import ROOT, random_product, seeds

SCALE = (ROOT / "examples" / "scale.asm").read_text()
WORDS = "time after any insert station along free virtual to per uptime stable turns s0 s1 s2"
SIGNS = '" “ ” \\ # , .. % <= >= = - + . 0 1 -1 2.5 1,5 1e99 s min h x -z rz é 덮'
SCRAPS = [
    *sorted({word for line in SCALE.split("\n") if "#" not in line for word in line.split()[:1]}),
    *WORDS.split(),
    *SIGNS.split(),
    *["\n", "\r", "\t", " ", "\x1b", "\xa0", "\u2028", "\u202e", "\ufeff", "\u0301", "\ud800"],
]
TRICKY_NAMES = ["any", "ANY", "time", "after", "to", "x", "s", "1", "a b", "e\u0301", "“a”", '"\\']
names = st.sampled_from(TRICKY_NAMES) | st.text(min_size=1, max_size=5).filter(str.strip)
amounts = st.decimals(0, 10**6, places=4).map(Fraction)


def test_the_standard_layout():
    messy = """

  # Lamp
PRODUCT lamp
demand 360  per 7H uptime 90 %
weights cost 1,5, idle 2.


part base "Cast" station 1 … 2 insert −Z,x time 4.80S   #heavy\t
# in the group
task   덮개 after any base,"7" time 1min

part "7" time 1
liaison 7 to base after 덮개 free rz along -z
expect   stations≤2
"""
    assert format_text(messy).split("\n") == [
        "# Lamp",
        'product "lamp"',
        "demand 360 per 7 h  uptime 90%",
        "weights cost 1.5  idle 2",
        "",
        'part base  "Cast"  time 4.80 s  insert -z x  station 1..2  #heavy',
        "# in the group",
        "task 덮개          time 1 min   after any base, 7",
        "",
        "part 7  time 1",
        "liaison 7 to base  along -z  free rz  after 덮개",
        "expect stations <= 2",
        "",
    ]


def test_one_long_label_does_not_widen_its_group():
    text = format_text(f'part a "{"x" * 50}" time 1\npart b time 2')
    assert text.endswith('"  time 1\npart b  time 2\n')


def comments_and_groups(text):
    rows = [(read_statement(line), line) for line in split_lines(text)]
    marks = [(row.keyword if row else "") + comment_of(line, row) for row, line in rows]
    return [group.strip("\n") for group in "\n".join(marks).split("\n\n") if group.strip("\n")]


def mangled(seed):
    rng = random.Random(seed)
    text = to_text(random_product(seed, 4, station_rules=True))
    text += "expect efficiency >= 5%  # note\n" + rng.choice(
        ["", "weights turns 0.5", "stations 9"]
    )
    pieces = text.replace("\n", " \n ").split(" ")
    for _ in range(rng.choice([1, 1, 2, 6])):
        at = rng.randrange(len(pieces))
        scrap = rng.choice(SCRAPS)
        pieces[at] = rng.choice(
            ["", scrap, pieces[at] + scrap, f"{scrap} {pieces[at]}", pieces[at].upper()]
        )
    return " ".join(pieces)


@settings(max_examples=600)
@given(seeds)
def test_a_mangled_spec_is_explained_or_formatted_faithfully(seed):
    text = mangled(seed)
    try:
        product = parse(text)
    except SpecError as error:
        findings = error.diagnostics
        assert all(found.message and found.help for found in findings)
    else:
        findings = lint(product)
        formatted = format_text(text)
        assert parse(formatted) == product
        assert format_text(formatted) == formatted
        assert comments_and_groups(formatted) == comments_and_groups(text)
    lines = split_lines(text)
    for at in filter(None, (found.position for found in findings)):
        assert 1 <= at.column <= len(lines[at.line - 1]) + 1
    for render in (render_text, render_json, render_github):
        assert b"\x1b" not in render(findings).encode()


@settings(max_examples=200)
@given(seeds)
def test_lines_read_as_lark_itself_reads_them(seed):
    for line in split_lines(mangled(seed)):
        try:
            tree = grammar().parse(line)
            expected = [(t.type, t.value) for t in tree.scan_values(lambda _: True)]
        except lark.UnexpectedInput:
            # Lark's lexer also looks for the other statement's clauses after a direction.
            with pytest.raises(BrokenLine):
                read_statement(line, lambda word: word.lower() not in CLAUSE_OWNERS)
            continue
        statement = read_statement(line)
        phrases = [statement, *statement.clauses] if statement else []
        assert [(t.type, t.text) for phrase in phrases for t in phrase.tokens] == expected


@given(seeds)
def test_written_products_read_back_and_are_tidy(seed):
    product = random_product(seed, 8, station_rules=True)
    text = to_text(product)
    assert parse(text) == product
    assert format_text(text) == text


@given(st.lists(names, min_size=3, max_size=3, unique=True), st.text(max_size=8), amounts)
def test_any_name_label_and_number_reads_back(step_names, label, amount):
    a, b, c = step_names
    product = Product(
        [
            Step(a, amount, label=label),
            Step(b, 1, after=[a, After([c, a], any=True), After(a, any=True), a]),
            Step(c, 2, "task", after=a, station=(2, 3)),
        ],
        [Liaison(a, b, free="z +rx", after=c)],
        name=label,
        stations=3,
        demand=Demand(amount + 1, amount + 36, "0.925"),
        weights=Weights(idle=amount, turns="0.1"),
        zones=[Zone("apart", [c, a])],
        expectations=[Expectation("energy", amount), Expectation("efficiency", "0.855")],
    )
    text = to_text(product)
    assert parse(text) == product
    assert format_text(text) == text


def test_a_number_is_never_rounded_in_writing():
    with pytest.raises(UsageError, match="1/3"):
        to_text(Product([Step("a", Fraction(1, 3))]))
