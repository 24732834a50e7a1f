"""From rules that clash to a minimal set of them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from asmdsl.control import Control
from asmdsl.model.arrays import Model
from asmdsl.model.written_rules import LINE_SIZE, Kind, Rule, rules_of, steps_under
from asmdsl.solvers.conflicts.breaches import Layout, breaches, satisfies
from asmdsl.solvers.conflicts.oracle import Oracle
from asmdsl.solvers.conflicts.suspects import pockets

_WORK = 2.0
_WORK_PER_QUESTION = 0.4
_WORK_FOR_A_SHORTER_ONE = 0.25
_WORK_PER_POCKET = 0.02
_EASY_TO_FOLLOW = 6
_MOST_UNANSWERED = 3  # by then, the clash is a packing problem that will not yield
_RULE_TESTS = 2_000_000
_MOVES_PER_RULE = 8


@dataclass(frozen=True)
class Conflict:
    """Rules that cannot all hold. If `minimal`, the rest can once any one of them is left out."""

    rules: tuple[Rule, ...]
    minimal: bool


def shrink(model: Model, clash: list[Rule], control: Control) -> Conflict:
    """A minimal part of the clash or, if that is hard to follow, a shorter conflict beside it."""
    oracle = Oracle(model, control, _WORK)
    best = _Shrinker(model, clash, oracle, control).run()
    is_of_size = any(rule.kind in (Kind.STATIONS, Kind.OPERATORS) for rule in best.rules)
    if len(best.rules) <= _EASY_TO_FOLLOW or is_of_size:
        return best
    prober = Oracle(model, control, _WORK_FOR_A_SHORTER_ONE)
    for pocket in pockets(rules_of(model), best.rules):
        if len(best.rules) <= _EASY_TO_FOLLOW or prober.exhausted:
            break
        answer = prober.ask(pocket, _WORK_PER_POCKET)
        if isinstance(answer, list) and len(answer) < 2 * len(best.rules):
            other = _Shrinker(model, answer, prober, control).run()
            best = min(best, other, key=lambda found: (not found.minimal, len(found.rules)))
    return best


class _Shrinker:
    def __init__(self, model: Model, clash: list[Rule], oracle: Oracle, control: Control) -> None:
        self._model = model
        self._control = control
        self._oracle = oracle
        # Without the line's size the questions that follow are far easier, so it is tried first.
        self._clash = sorted(clash, key=lambda rule: rule.kind not in LINE_SIZE)
        self._needed: set[Rule] = set()
        self._tests_left = _RULE_TESTS

    def run(self) -> Conflict:
        """Leave out ever smaller chunks of rules, as long as the rest still clash."""
        undecided: set[Rule] = set()
        chunk_size, unanswered = len(self._clash), 0
        while open_ := [r for r in self._clash if r not in self._needed and r not in undecided]:
            chunk_size = max(1, min(chunk_size, len(open_) // 2))
            chunk = set(open_[: 1 if open_[0].kind in LINE_SIZE else chunk_size])
            rest = [rule for rule in self._clash if rule not in chunk]
            answer = self._oracle.ask(rest, _WORK_PER_QUESTION)
            unanswered += answer is None
            if isinstance(answer, list):
                self._clash = answer
            elif answer is None and (self._oracle.exhausted or unanswered == _MOST_UNANSWERED):
                break
            elif len(chunk) > 1:
                chunk_size //= 2
            elif answer is None:
                undecided |= chunk
            else:
                self._rotate(open_[0], answer.completed(steps_under(self._model, self._clash)))
        return Conflict(tuple(self._clash), self._needed.issuperset(self._clash))

    def _rotate(self, rule: Rule, layout: Layout) -> None:
        """A layout that breaks one rule alone shows that the clash needs it.

        Mending that rule by a single move often breaks just one other, and so on round a loop.
        """
        self._needed.add(rule)
        waiting = [(rule, layout)]
        while waiting and self._tests_left > 0 and not self._control.expired:
            for moved in _mendings(*waiting.pop()):
                for culprit in self._sole_culprits(moved):
                    self._needed.add(culprit)
                    waiting.append((culprit, moved))

    def _sole_culprits(self, layout: Layout) -> Iterator[Rule]:
        self._tests_left -= len(self._clash)
        first_breach = next(breaches(self._model, self._clash, layout), [])
        for culprit in first_breach:
            if culprit not in self._needed:
                self._tests_left -= len(self._clash)
                if satisfies(self._model, [r for r in self._clash if r is not culprit], layout):
                    yield culprit


def _mendings(rule: Rule, layout: Layout) -> Iterator[Layout]:
    """Layouts in which the rule's first step has changed sides with one of its others."""
    for other in rule.steps[1:_MOVES_PER_RULE]:
        if other != rule.steps[0]:
            early, late = sorted((rule.steps[0], other), key=layout.order.index)
            yield layout.moved(early, beside=late, behind=True)
            yield layout.moved(late, beside=early, behind=False)
