"""From parsed statements to a `Product`."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from asmdsl.diagnostics import Diagnostic, Position, Related, Source
from asmdsl.language.literals import plain_spelling, read_number, read_oblique, read_text
from asmdsl.language.placeholders import placeholder_in
from asmdsl.language.setup_lines import SetupLines
from asmdsl.language.syntax import Phrase, Token, span
from asmdsl.product import (
    After,
    Base,
    Demand,
    Direction,
    Expectation,
    Feeder,
    Liaison,
    Limit,
    Product,
    Step,
    Variant,
    Weights,
    Zone,
)
from asmdsl.quantities import SECONDS_PER_UNIT

# Stands in for a number that is wrong or missing. It is in range everywhere, so that the one
# mistake gives one error.
_PLACEHOLDER = Fraction(1)
_STATIONS_COUNT = "stations count 1, 2, 3 and so on; a range is written `2..4`"


class ProductBuilder:
    """Takes statements in any order. `errors` holds those that a `Product` could not show."""

    def __init__(self, source: Source) -> None:
        self.errors: list[Diagnostic] = []
        self._source = source
        self._line = 0
        self._steps: list[Step] = []
        self._liaisons: list[Liaison] = []
        self._zones: list[Zone] = []
        self._bases: list[Base] = []
        self._directions: list[Direction] = []
        self._feeders: list[Feeder] = []
        self._placeholders: list[Diagnostic] = []
        self._models: list[Variant] = []
        self._first_share = ""  # how the first model gives it
        self._limits: list[Limit] = []
        self._setups = SetupLines(self._duration)
        self._expectations: list[Expectation] = []
        self._settings: dict[str, Any] = {}
        self._statements: dict[str, Position] = {}
        self._weights: dict[str, Fraction] = {}
        self._weight_positions: dict[str, Position] = {}

    def add(self, statement: Phrase, line: int, text: str) -> None:
        self._line = line
        if found := placeholder_in(text, statement, line, self._source):
            self._placeholders.append(found)
        match statement.keyword:
            case "part" | "task":
                self._add_step(statement)
            case "liaison":
                self._add_liaison(statement)
            case "together" | "apart" as kind:
                names, positions = self._names(statement)
                self._zones.append(Zone(kind, names, self._span(statement), positions))
            case "base":
                names, positions = self._names(statement)
                self._bases.append(Base(names, self._span(statement), positions))
            case "feeder":
                self._feeders += map(Feeder, *self._names(statement))
            case "direction":
                self._add_direction(statement)
            case "model":
                self._add_model(statement)
            case "limit":
                _, name, most = statement.tokens
                limit = Limit(read_text(name.text), self._number(most), self._span(statement))
                self._limits.append(limit)
            case "setup":
                if first := self._setups.add(statement, line):
                    a, b = (read_text(name.text) for name in statement.of_type("NAME"))
                    words = f"setup {a} to {b}"
                    self._is_new(words, self._span(statement), {words: Position(first)})
            case "expect":
                self._add_expectation(statement)
            case "weights":
                self._add_weights(statement)
            case _:
                for setting in (statement, *statement.clauses):
                    if self._is_first(setting, self._statements):
                        self._settings[setting.keyword] = self._value(setting)

    def finish(self) -> Product:
        settings = dict(self._settings)
        uptime = settings.pop("uptime", None)
        if "demand" in settings:
            units, period = settings["demand"]
            settings["demand"] = Demand(units, period, 1 if uptime is None else uptime)
        elif uptime is not None:
            advice = "add a line such as `demand 360 per 7 h`, or allow for stops in the `cycle`"
            position = self._statements["uptime"]
            self._report("uptime-without-demand", "`uptime` needs a `demand`", position, advice)
        return Product(
            self._steps,
            self._liaisons,
            name=settings.pop("product", None),
            weights=Weights(**self._weights),
            zones=self._zones,
            bases=self._bases,
            directions=self._directions,
            feeders=self._feeders,
            assumptions=self._placeholders,
            models=self._models,
            limits=self._limits,
            setups=self._setups.finish(),
            expectations=self._expectations,
            source=self._source,
            statements=self._statements,
            **settings,
        )

    def _add_step(self, statement: Phrase) -> None:
        _, name, *label = statement.tokens
        positions: dict[str, Position] = {}
        values = self._clause_values(statement.clauses, positions)
        position = span(self._line, name)
        if "times" in values:
            values.setdefault("time", None)
        elif "time" not in values:
            message = f"`{read_text(name.text)}` has no time"
            self._report("missing-time", message, position, "add a clause such as `time 4.5 s`")
            values["time"] = _PLACEHOLDER
        self._steps.append(
            Step(
                read_text(name.text),
                kind="part" if statement.keyword == "part" else "task",
                label=read_text(label[0].text) if label else None,
                position=position,
                clauses=positions,
                **values,
            )
        )

    def _add_liaison(self, statement: Phrase) -> None:
        _, a, _, b = statement.tokens
        positions = {"a": span(self._line, a), "b": span(self._line, b)}
        values = self._clause_values(statement.clauses, positions)
        position = span(self._line, a, b)
        self._liaisons.append(
            Liaison(
                read_text(a.text), read_text(b.text), position=position, clauses=positions, **values
            )
        )

    def _add_direction(self, statement: Phrase) -> None:
        errors, (_, name, *numbers) = len(self.errors), statement.tokens
        vector = list(map(self._number, numbers))
        if len(self.errors) > errors:
            vector = [_PLACEHOLDER, _PLACEHOLDER, Fraction(self._line, 997)]  # unlike any other
        self._directions.append(Direction(read_text(name.text), vector, self._span(statement)))

    def _add_model(self, statement: Phrase) -> None:
        _, name, *label = statement.tokens
        share, kind = Fraction(1), "no share"
        for clause in statement.clauses:
            share = self._number(clause.tokens[1])
            kind = "a percentage" if clause.of_type("PERCENT") else "a count"
        model = Variant(
            read_text(name.text),
            share,
            read_text(label[0].text) if label else None,
            span(self._line, name, statement.last_token),
        )
        self._models.append(model)
        self._first_share = self._first_share or kind
        if kind != self._first_share:
            first = self._models[0].name
            message = f"`{model.name}` has {kind}, but `{first}` has {self._first_share}"
            advice = "give every model a percentage, or every model a count, or none a share"
            self._report("mixed-shares", message, span(self._line, statement.last_token), advice)

    def _add_expectation(self, statement: Phrase) -> None:
        metric: Any = statement.tokens[1].type.lower()
        limit = None
        for number in statement.of_type("NUMBER"):
            limit = self._number(number) / (100 if metric == "efficiency" else 1)
        self._expectations.append(Expectation(metric, limit, self._span(statement)))

    def _add_weights(self, statement: Phrase) -> None:
        whole = span(self._line, statement.tokens[0], statement.last_token)
        self._statements.setdefault("weights", whole)
        for weight in statement.clauses:
            if self._is_first(weight, self._weight_positions):
                errors = len(self.errors)
                value = self._number(weight.tokens[1])
                if len(self.errors) == errors:
                    self._weights[weight.keyword] = value
                    self._statements[f"weights {weight.keyword}"] = self._span(weight)

    def _clause_values(
        self, clauses: Iterable[Phrase], positions: dict[str, Position]
    ) -> dict[str, Any]:
        """The clauses as arguments of `Step` or `Liaison`, which has one for each keyword."""
        values: dict[str, Any] = {"after": []}
        for clause in clauses:
            keyword = clause.keyword
            if keyword == "after":
                names, name_positions = self._names(clause)
                is_any = clause.tokens[1].type == "ANY"
                values["after"].append(After(names, is_any, self._span(clause), name_positions))
            elif keyword == "uses":
                for name, amount in zip(
                    clause.of_type("NAME"), clause.of_type("NUMBER"), strict=True
                ):
                    limit, place = read_text(name.text), span(self._line, name, amount)
                    if self._is_new(f"uses {limit}", place, positions):
                        values.setdefault("uses", {})[limit] = self._number(amount)
            elif keyword == "time" and len(clause.tokens) > 3:
                time = self._duration(clause.tokens[1:])
                for model, place in zip(*self._names(clause), strict=True):
                    if self._is_new(f"for {model}", place, positions):
                        values.setdefault("times", {})[model] = time
            elif not self._is_first(clause, positions):
                continue
            elif keyword == "in":
                (values["within"],), (positions["within"],) = self._names(clause)
            elif keyword == "side":
                values["sides"], places = self._names(clause)
                positions |= {
                    f"side {n}": at for n, at in zip(values["sides"], places, strict=True)
                }
            else:
                values[keyword] = self._value(clause)
        return values

    def _value(self, phrase: Phrase) -> object:
        arguments = phrase.tokens[1:]
        match phrase.keyword:
            case "time" | "cycle" | "sd" | "toolchange":
                return self._duration(arguments)
            case "insert" | "along" | "free" | "robot":
                return [word for token in arguments for word in _directions(token)]
            case "station":
                numbers = [self._whole_number(token) for token in phrase.of_type("NUMBER")]
                return None if None in numbers else (numbers[0], numbers[-1])
            case "stations":
                return self._whole_number(arguments[0])
            case "operators" | "parallel" | "tools":
                number = self._whole_number(arguments[0], "write a count, such as 2")
                return 1 if number is None else number
            case "peak" | "confidence":
                errors = len(self.errors)
                share = self._number(arguments[0]) / 100 if arguments[1:] else None
                return share if len(self.errors) == errors else None
            case "demand":
                return self._number(arguments[0]), self._duration(arguments[2:])
            case "uptime":
                return self._number(arguments[0]) / 100
            case "sides":
                return self._names(phrase)[0]
            case "product" | "tool":
                return read_text(arguments[0].text)
        return True  # `virtual` and `fixture`

    def _names(self, phrase: Phrase) -> tuple[list[str], list[Position]]:
        names = phrase.of_type("NAME")
        return [read_text(name.text) for name in names], [span(self._line, name) for name in names]

    def _duration(self, tokens: list[Token]) -> Fraction:
        amount = self._number(tokens[0]) if tokens[0].type == "NUMBER" else Fraction(1)
        for token in tokens[:2]:
            if token.type == "UNIT":
                return amount * SECONDS_PER_UNIT[token.text.lower()]
        return amount

    def _number(self, token: Token) -> Fraction:
        try:
            return read_number(token.text)
        except ValueError as error:
            message, advice = error.args
            self._report("bad-number", message, span(self._line, token), advice)
            return _PLACEHOLDER

    def _whole_number(self, token: Token, advice: str = _STATIONS_COUNT) -> int | None:
        errors = len(self.errors)
        number = self._number(token)
        if number.denominator != 1 or "," in token.text:
            del self.errors[errors:]
            message = f"`{token.text}` is not a whole number"
            self._report("bad-number", message, span(self._line, token), advice)
        return int(number) if len(self.errors) == errors else None

    def _is_first(self, phrase: Phrase, positions: dict[str, Position]) -> bool:
        return self._is_new(phrase.keyword, self._span(phrase), positions)

    def _is_new(self, words: str, position: Position, positions: dict[str, Position]) -> bool:
        """Note where the words stand, or report that they were given before."""
        first = positions.setdefault(words, position)
        if first is not position:
            message = f"`{words}` is given twice"
            related = (Related(first, "first given here"),)
            self.errors.append(
                Diagnostic("given-twice", message, position, self._source, "keep one", related)
            )
        return first is position

    def _span(self, phrase: Phrase) -> Position:
        return span(self._line, phrase.tokens[0], phrase.tokens[-1])

    def _report(self, code: str, message: str, position: Position, advice: str) -> None:
        self.errors.append(Diagnostic(code, message, position, self._source, advice))


def _directions(token: Token) -> list[str]:
    if token.type == "OBLIQUE":
        sign, name = read_oblique(token.text)
        return [each + name for each in sign or "+-"]
    return [] if token.type == "_COMMA" else [plain_spelling(token.text)]
