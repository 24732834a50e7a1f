import re

import pytest

from asmdsl.cli.main import main
from asmdsl.diagnostics import SpecError
from asmdsl.language.lint import lint
from asmdsl.language.parser import parse
from asmdsl.language.syntax import grammar
from asmdsl.model.compiler import compile_model
from tests.support.products import PRODUCTS, ROOT

EXAMPLES = ROOT / "examples"


@pytest.mark.parametrize("command", [["check", "--strict"], ["fmt", "--check"]])
def test_examples_are_clean(command):
    assert main([*command, str(EXAMPLES)]) == 0


@pytest.mark.parametrize("name", ["relay.asm", "pen.asm"])
def test_classic_examples_are_the_products_with_known_answers(name):
    assert parse((EXAMPLES / name).read_text()) == parse((PRODUCTS / name).read_text())


def test_the_scale_needs_its_turn():
    model = compile_model(parse((EXAMPLES / "scale.asm").read_text()))
    assert not any(all(pose & directions for directions in model.insert) for pose in model.poses)


def test_the_reference_names_every_keyword():
    page = (ROOT / "docs" / "language.md").read_text(encoding="utf-8")
    keywords = {t.name.lower() for t in grammar().terminals if t.name.lower() in t.pattern.value}
    assert len(keywords) > 30
    assert {word for word in keywords if not re.search(rf"`[^`\n]*\b{word}\b", page)} == set()


def test_each_documented_example_gives_its_code():
    page = (ROOT / "docs" / "reference" / "diagnostics.md").read_text(encoding="utf-8")
    examples = re.findall(r"^### (\S+)\n(?:(?!###).*\n)*?```asm\n([^`]*)```", page, re.MULTILINE)
    assert len(examples) > 20
    for code, text in examples:
        try:
            findings = lint(parse(text))
        except SpecError as error:
            findings = error.diagnostics
        assert {found.code for found in findings} == {code}
