"""Every list of keywords is the grammar's."""

import json
import re

import pytest
from pygments import token
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename

from asmdsl.editing.meanings import MEANINGS
from asmdsl.editing.tokens import keywords_among
from asmdsl.language.syntax import first_state, grammar
from tests.support.products import ROOT

KEYWORDS = set(keywords_among({terminal.name for terminal in grammar().terminals})) - {
    "space",
    "comment",
}
TOUR = ROOT / "editors" / "vscode" / "test" / "keywords.asm"


def test_each_keyword_has_a_meaning():
    assert set(MEANINGS) == KEYWORDS


def test_the_textmate_grammar_has_the_same_keywords():
    rules = json.loads((ROOT / "editors" / "vscode" / "asmdsl.tmLanguage.json").read_text())[
        "repository"
    ]

    def listed(*names):
        patterns = (rules[name].get("match") or rules[name]["begin"] for name in names)
        return {
            word
            for each in patterns
            for group in re.findall(r"\(\?i:([a-z|]+)\)", each)
            for word in group.split("|")
        }

    assert listed(*rules) - {"s", "min", "h"} == KEYWORDS
    statements = listed("step", "declaration", "list", "statement")
    assert statements == set(keywords_among(first_state().expected))


def test_pygments_marks_keywords_by_their_place():
    text = TOUR.read_text("utf-8")
    tokens = list(get_lexer_by_name("asmdsl").get_tokens(text))
    assert "".join(piece for _, piece in tokens) == text
    assert {piece.lower() for kind, piece in tokens if kind is token.Keyword} == KEYWORDS
    assert (token.Name.Function, "time") in tokens


@pytest.mark.parametrize(
    ("text", "is_ours"),
    [("part a time 1", True), ("mov ax, 1\nsection .text", False), (None, False)],
)
def test_pygments_leaves_assembler_alone(text, is_ours):
    assert (get_lexer_for_filename("a.asm", text).name == "asmdsl") == is_ours
