"""A spec in the standard layout, with its comments and its author's order and grouping."""

from __future__ import annotations

from collections.abc import Callable

from asmdsl.diagnostics import InternalError
from asmdsl.language.columns import Row, lay_out, liaison_row, model_row, plain_row, step_row
from asmdsl.language.lines import split_lines
from asmdsl.language.literals import (
    plain_spelling,
    read_oblique,
    read_text,
    write_name,
    write_oblique,
    write_text,
)
from asmdsl.language.parser import obliques_in, parse
from asmdsl.language.syntax import BrokenLine, Phrase, Token, comment_of, read_statement

_SYMBOLS = {"AT_MOST": "<=", "AT_LEAST": ">=", "RANGE": "..", "PERCENT": "%"}


def format_text(text: str, name: str = "<string>") -> str:
    """The spec in the standard layout, with `\\n` line ends. Its errors raise `SpecError`."""
    product = parse(text, name)
    formatted = lay_out(map(_row, split_lines(product.source.text)))
    if formatted != text and parse(formatted, name) != product:
        raise InternalError(f"formatting would change the meaning of {name}")
    return formatted


def format_leniently(text: str) -> str:
    """For an editor: a line that does not parse stays as it is, and other errors do not matter."""
    obliques = obliques_in(text)

    def row(line: str) -> Row:
        try:
            return _row(line, lambda spelling: read_oblique(spelling)[1] in obliques)
        except BrokenLine:
            return Row(comment=line)

    return lay_out(map(row, split_lines(text)))


def _row(line: str, is_oblique: Callable[[str], bool] = bool) -> Row:
    statement = read_statement(line, is_oblique)
    comment = comment_of(line, statement)
    if statement is None:
        return Row(comment=comment)
    clauses = [_phrase(clause) for clause in statement.clauses]
    words = [_spelling(token) for token in statement.tokens]
    match statement.keyword:
        case "part" | "task":
            return step_row(words[0], words[1], "".join(words[2:]), clauses, comment)
        case "liaison":
            return liaison_row(words[1], words[3], clauses, comment)
        case "model":
            return model_row(words[1], "".join(words[2:]), "".join(clauses), comment)
        case "product":
            return plain_row(f"product {write_text(read_text(statement.tokens[1].text))}", comment)
        case "weights":
            return plain_row(f"weights {'  '.join(clauses)}", comment)
    return plain_row("  ".join([_phrase(statement), *clauses]), comment)


def _phrase(phrase: Phrase) -> str:
    pieces: list[str] = []
    previous = ""
    for token in phrase.tokens:
        if token.type == "_COMMA":
            continue
        if token.type == "NAME" and previous in ("NAME", "NUMBER"):
            pieces.append(", ")
        elif previous not in ("", "RANGE") and token.type not in ("RANGE", "PERCENT"):
            pieces.append(" ")
        pieces.append(_spelling(token))
        previous = token.type
    return "".join(pieces)


def _spelling(token: Token) -> str:
    match token.type:
        case "NAME":
            return write_name(read_text(token.text))
        case "TEXT":
            return write_text(read_text(token.text))
        case "NUMBER":
            return plain_spelling(token.text).removesuffix(".")
        case "OBLIQUE":
            return write_oblique(*read_oblique(token.text))
        case "UNIT" | "AXIS" | "MOTION":
            return plain_spelling(token.text)
    return _SYMBOLS.get(token.type, token.type.lower())
