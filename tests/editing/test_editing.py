"""Words, completions, renames and fixes, without a server."""

import re
import threading

import pytest
from hypothesis import given, settings

import asmdsl
from asmdsl.editing.completion import completions
from asmdsl.editing.facts import facts_about
from asmdsl.editing.fixes import fixes_for
from asmdsl.editing.spec_text import SpecText
from asmdsl.editing.tokens import read_leniently
from asmdsl.language.formatter import format_leniently
from asmdsl.language.syntax import read_statement
from tests.language.test_formatter import mangled
from tests.support.nested import nested_product
from tests.support.products import ROOT, seeds
from tests.support.real_lines import FEATURES, STATION_FEATURES, real_product

DECLARED = (
    "model basic\nlimit bins 3\nsides left, right\ndirection slant 0 1 1\npart a time 1 tool jaw\n"
    "task t time 1\npart s time 1\npart inner time 1 in s\npart other time 1 in s\n"
)


def applied(text, edits):
    lines = text.split("\n")
    for line, start, end, new in sorted(edits, reverse=True):
        lines[line] = lines[line][:start] + new + lines[line][end:]
    return "\n".join(lines)


def findings(text, **options):
    try:
        return asmdsl.check(asmdsl.parse(text), **options)
    except asmdsl.SpecError as error:
        return list(error.diagnostics)


def any_product(seed):
    return nested_product(seed)[0] if seed % 2 else real_product(seed, FEATURES + STATION_FEATURES)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("part b time 1 after ", "a t s any"),
        ("part b time 1 after a, ", "t s"),
        ("part b time 1 in s after ot", "inner other any"),
        ("liaison inner to ", "other"),
        ("liaison ", "a s inner other"),
        ("part b time 1 for ", "basic"),
        ("part b time 1 uses ", "bins"),
        ("part b time 1 side left, ", "right"),
        ("part b time 1 tool j", "jaw"),
        ("part b tme 1 insert -", "+x -x +y -y +z -z x y z +slant -slant slant"),
        ("robot ", "+x -x +y -y +z -z x y z"),
        ("cycle 5 ", "s min h"),
        ("expect ", "efficiency energy operators stable stations turns"),
        ("liaison a to s ", "after along free virtual"),
        ("part ", ""),
        ("part b time 1 # after ", ""),
    ],
)
def test_completion_by_position(typed, expected):
    spec = SpecText(DECLARED + typed)
    _, choices = completions(spec, len(spec.lines) - 1, len(typed))
    assert " ".join(choice.text for choice in choices) == expected


@pytest.mark.parametrize(
    ("line", "names"),
    [
        ("prat b time 1 after a", ["b", "a"]),
        ("part b time after a t", ["b", "a", "t"]),
        ("part b time=1 afer a", ["b", "a"]),
        ("liaison a s along up after t", ["a", "s", "t"]),
        ('part b "open time 1 after a', ["b"]),
    ],
)
def test_names_are_found_past_a_slip(line, names):
    assert [word.value for word in SpecText(line).words(0) if word.kind == "step"] == names


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("part b time 1 after A", "part b time 1 after a"),
        ("prat b time 1", "part b time 1"),
        ("part b time 1 mins", "part b time 1 min"),
        ("part b time 1 insert z-", "part b time 1 insert -z"),
        ("part b time 1 insert +slnt", "part b time 1 insert +slant"),
        ("part b 4", "part b time 4"),
        ("part b time=4", "part b time 4"),
        ("part b time 1, after a", "part b time 1 after a"),
        ("part b time 1,200", "part b time 1.200"),
        ("part b time 1 after a t", "part b time 1 after a, t"),
        ("part b time 1 // why", "part b time 1 # why"),
        ("part b time 1 station 4..2", "part b time 1 station 2..4"),
        ("part b time 1 uses bnis 2", "part b time 1 uses bins 2"),
        ("part b time 1 side lfet", "part b time 1 side left"),
        (
            'part b time 1 uses "floor space" 2',
            'limit "floor space" 10\npart b time 1 uses "floor space" 2',
        ),
        ("part b time 1 after inner", "part b time 1 after s"),
        ("part b time 1 after a, t, a", "part b time 1 after a, t"),
        (
            "part b time 1 after a\npart c time 1 after a, b",
            "part b time 1 after a\npart c time 1 after b",
        ),
        (
            "part b time 1 after a\npart c time 1 after a after b",
            "part b time 1 after a\npart c time 1 after b",
        ),
        ("part b time 5  # placeholder: 5 s", "part b time 5"),
        ("together a", "together a  # allow: no-effect"),
    ],
)
def test_the_first_fix(wrong, right):
    start = f"{DECLARED}part z time 1 uses bins 1 insert slant\n"
    (found,) = findings(text := start + wrong, search=False)
    assert applied(text, [next(fixes_for(found, SpecText(text))).edit]) == start + right
    assert not findings(start + right, search=False)


@settings(max_examples=60)
@given(seeds)
def test_a_rename_reaches_every_mention_and_nothing_else(seed):
    product = any_product(seed)
    spec = SpecText(text := asmdsl.to_text(product))
    for line in filter(None, spec.lines):
        statement = read_statement(line)
        tokens = [token for phrase in (statement, *statement.clauses) for token in phrase.tokens]
        assert read_leniently(line, spec.obliques).tokens == tokens
    for (kind, name), places in list(spec.mentions.items())[seed % 3 :: 3]:
        assert facts_about(spec, kind, name)
        for new in ("새 이름", "free"):
            renamed = SpecText(applied(text, spec.renamed(places[-1].word, new)))
            assert len(asmdsl.parse(renamed.text).steps) == len(product.steps)
            back = renamed.renamed(renamed.mentions[kind, new][0].word, name)
            assert applied(renamed.text, back) == text


@settings(max_examples=150)
@given(seeds)
def test_nothing_fails_on_a_mangled_spec(seed):
    spec = SpecText(text := re.sub(r"\r\n?", "\n", mangled(seed)).removeprefix("\ufeff"))
    found = findings(text, search=False)
    for fix in (fix for each in found for fix in fixes_for(each, spec)):
        assert applied(text, [fix.edit]) != text
    for number, line in list(enumerate(spec.lines))[seed % 5 :: 5]:
        assert completions(spec, number, column := seed % (len(line) + 1))[0] <= column
    tidy = format_leniently(text)
    assert format_leniently(tidy) == tidy
    if all(each.severity != "error" for each in found):
        assert tidy == asmdsl.format_text(text)


@settings(max_examples=25)
@given(seeds)
def test_what_shows_without_a_search_is_part_of_the_whole_check(seed):
    product = any_product(seed)
    assert set(asmdsl.check(product, search=False)) <= set(asmdsl.check(product, workers=1))


def test_a_search_can_be_cancelled():
    (cancel := threading.Event()).set()
    assert asmdsl.solve(ROOT / "examples" / "scale.asm", cancel=cancel).interrupted
