import re
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings

from asmdsl.diagnostics import Diagnostic, Position, Severity, Source
from asmdsl.formats.loading import load_bytes
from asmdsl.language.implied import implied_rules
from asmdsl.language.lint import lint
from asmdsl.language.parser import parse
from asmdsl.language.silencing import unsilenced
from asmdsl.language.writer import to_text
from asmdsl.model.compiler import compile_model
from asmdsl.model.stability import Subassembly
from asmdsl.product import After
from tests.support.brute_force import feasible_orders
from tests.support.products import PRODUCTS, random_product, seeds

CHAIN = "part a time 1\npart b time 1 after a\n"
JOINED = CHAIN + "part c time 1\nliaison b to a\nliaison c to b\n"
IMPLIED = "task c time 1 after a, b"


@pytest.mark.parametrize(
    "code, marked",
    [
        ("implied-rule", CHAIN + "task c time 1 after b, ^a"),
        ("implied-rule", CHAIN + "task d time 1\ntask c time 1 after b ^after any d, a"),
        ("implied-rule", CHAIN + "part c time 1\nliaison b to a\nliaison c to b after ^a"),
        ("loose-part", CHAIN + "part ^c time 1\nliaison b to a\nliaison c to b free +z"),
        ("loose-part", "part ^c time 1\n" + CHAIN + "liaison b to a\nliaison b to c free rz"),
        ("repeated-name", CHAIN + "task c time 1 after b after ^b"),
        ("repeated-name", CHAIN + "apart a, b, ^a"),
        ("no-effect", CHAIN + "task c time 1 after any a, ^c"),
        ("no-effect", CHAIN + "^together a"),
        ("no-effect", JOINED + "liaison c to a virtual along z ^free z"),
        ("no-effect", JOINED + "liaison ^c to a virtual"),
    ],
)
def test_fires_once_at_the_mark(code, marked):
    before = marked.partition("^")[0].split("\n")
    (found,) = lint(parse(marked.replace("^", "")))
    assert (found.code, found.severity) == (code, Severity.WARNING)
    assert (found.position.line, found.position.column) == (len(before), len(before[-1]) + 1)


def test_a_cover_holds_what_lies_under_it():
    text = "liaison b to a free +z\nliaison c to b free +z\nliaison c to a"
    assert lint(parse(CHAIN + "part c time 1\n" + text)) == []


@given(seeds)
def test_loose_parts_agree_with_the_model_whatever_the_base(seed):
    product = random_product(seed, 7)
    assume(not any(step.fixture for step in product.steps))
    model = compile_model(product)
    parts = [step for step in range(model.size) if model.is_part[step]]
    is_warned = any(found.code == "loose-part" for found in lint(product))
    for base in parts:
        finished = Subassembly(model)
        for part in sorted(parts, key=lambda part: part != base):
            finished.add(part)
        assert is_warned == (finished.instability > 0)


@settings(max_examples=150)
@given(seeds)
def test_implied_rules_can_all_go(seed):
    product = parse(to_text(random_product(seed, 6)))
    implied = {found.position for found in implied_rules(product)}

    def trimmed(owner):
        rules = [rule for rule in owner.after if rule.position not in implied]
        kept = [
            After(
                [n for n, at in zip(r.names, r.name_positions, strict=True) if at not in implied],
                r.any,
            )
            for r in rules
        ]
        return replace(owner, after=kept)

    if implied:
        steps, liaisons = map(trimmed, product.steps), map(trimmed, product.liaisons)
        smaller = replace(product, steps=steps, liaisons=liaisons)
        assert smaller != product
        orders = [set(feasible_orders(compile_model(p))) for p in (product, smaller)]
        assert orders[0] == orders[1]


def test_warnings_of_a_kind_are_one_and_are_silenced_singly():
    lines = [f"task t{index} time 1 after a, b" for index in range(20)]
    lines[0] += " # allow: implied-rule"
    (found,) = lint(parse(CHAIN + "\n".join(lines)))
    assert found.position.line == 4
    assert "18 more" in found.message
    assert len(found.related) < 10


@pytest.mark.parametrize(
    "text, is_silenced",
    [
        (IMPLIED + "  # allow: implied-rule", True),
        (IMPLIED + "  # for clarity  #Allow: loose-part, implied-rule because", True),
        ("# allow: implied-rule\n# as on the drawing\n" + IMPLIED, True),
        (IMPLIED + "\n\n# allow-file: implied-rule", True),
        (IMPLIED + "  # allow: loose-part", False),
        ("# allow: implied-rule\n\n" + IMPLIED, False),
        ("task d time 1  # allow: implied-rule\n" + IMPLIED, False),
        ('task c "# allow: implied-rule" time 1 after a, b', False),
    ],
)
def test_a_comment_silences_a_warning(text, is_silenced):
    assert len(lint(parse(CHAIN + text))) == (not is_silenced)


def test_only_warnings_can_be_silenced():
    error = Diagnostic("some-code", "", Position(1), Source("a.asm", "# allow-file: some-code"))
    warning = replace(error, severity=Severity.WARNING, position=None)
    assert list(unsilenced([error, warning])) == [error]


def test_imported_lists_may_name_implied_predecessors():
    alb = "<number of tasks>\n3\n<task times>\n1 1\n2 1\n3 1\n"
    alb += "<precedence relations>\n1,2\n2,3\n1,3\n<end>"
    product = load_bytes(alb.encode(), "line.alb")
    assert lint(product) == []
    assert [found.code for found in lint(parse(to_text(product)))] == ["implied-rule"]


def test_known_products_do_not_drown():
    for path in PRODUCTS.rglob("*.asm"):
        codes = ",".join(sorted(found.code for found in lint(parse(path.read_text()))))
        assert re.fullmatch("(implied-rule)?,?(loose-part)?", codes), path
