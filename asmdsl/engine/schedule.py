"""Whose turn it is, and for how long. A share is of the time that is then left in the phase.

The turns are yielded one by one, so each sees what those before it have found. A turn is skipped if
its solver does not suit the board, and the phase ends once the board is answered.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from asmdsl.engine.question import Prover, Question
from asmdsl.model.arrays import Model, Objective
from asmdsl.model.figures import ANY_PLAN
from asmdsl.solvers import Board, Budget, Solver
from asmdsl.solvers.bottlenecks import Bottlenecks
from asmdsl.solvers.conflicts.solver import Clashes
from asmdsl.solvers.construction import Construction, Restacking
from asmdsl.solvers.cpsat.solver import CpSat
from asmdsl.solvers.paper.runs import PaperAnnealing
from asmdsl.solvers.sequences.aims import SMALL
from asmdsl.solvers.sequences.solver import Annealing, Polishing
from asmdsl.solvers.stations.solver import Bounds, FrozenSearch, Mending, StationSearch
from asmdsl.solvers.subassemblies.solver import FEW_LABELS, Subassemblies
from asmdsl.solvers.workplaces.solver import LineSearch

# Sizes, in steps.
TINY = 12  # the exact search settles it at once, and the annealer nearly always finds the best
CHECKED = 30  # CP-SAT proves it anew, and sooner than a fresh machine compiles the search
WITHIN_REACH = 500  # the provers may well find a better plan

# The search's nominal seconds on two cores by size, where no time limit is given.
EFFORT = {1: 0.01, 10: 0.15, 18: 0.9, 40: 1.6, 100: 2.2, 1000: 13, 10_000: 25}
# Its share of a time limit where provers follow.
SEARCH_WITHIN_REACH, SEARCH_BEYOND_REACH = 0.3, 0.6
SEARCH_IF_CHECKED = 1.0  # seconds at most: the provers find the best plan themselves
DECISION = 0.8  # `check` has several questions, and one that is hard must not take all the time
NEGLIGIBLE = 0.05  # seconds an offer: so small a product gets its bounds however late it is
RESERVE = 2.5  # offers' time, kept for the last plan and for showing it

# Shares of the search.
BOTTLENECKS = 0.6  # it seldom needs that much, and where it suits nothing else is as strong
GLANCE = 0.1  # for the exact search to settle an easy case
MENDING = 0.4
RESCUES = (0.15, 0.05, 0.15)  # with a restacking after each
LAST_RESCUES = (0.125, 0.04, 0.1)
PACKING_ALONE = 0.97  # where the stations are all there is to find
PACKING = 0.6
PACKING_IF_IN_DOUBT = 0.5  # of a tiny product, or one without a plan
STAFFING, SETTLING = 0.75, 0.5  # on a real line: for the operators, then for the rest of the rank
FIRST_ALTERNATION, ALTERNATION = 0.02, 0.65
FIRST_ROUND, FIRST_ROUND_A_STEP, ROUND_GROWTH = 0.04, 8e-4, 1.3
SQUEEZING = 0.5  # of the frozen search's round
BEAMS, BEAM_LABELS = 0.7, 15_000_000
POLISHING_IF_UNSTABLE = 0.7  # the rest is for settling whether a stable plan exists
POLISHING = 0.97
PATIENCE = 8  # times the effort: past that, a search with only the energy left ends early
# Seconds for an energy that nobody asked about.
PATIENCE_IF_PLAIN, PATIENCE_IF_PLAIN_A_STEP = 0.01, 3e-4


class Allowance(NamedTuple):
    """A prover's share of a time limit, and its nominal seconds without one."""

    share: float
    effort: float


SUBASSEMBLIES = Allowance(0.7, 30)
SUBASSEMBLIES_IF_LAST = Allowance(1, 30)  # only the energy is open, and too hard for CP-SAT
SUBASSEMBLIES_IF_PLAIN = Allowance(0.3, 4)  # there are far more, and CP-SAT has the better odds
STATIONS = Allowance(0.85, 15)
STATIONS_IF_RELAXED = Allowance(0.25, 1.5)
CLASHES = Allowance(0.5, 3)
CP_SAT = Allowance(1, 8)
CP_SAT_FIRST = Allowance(0.5, 8)


class Turn(NamedTuple):
    solver: Solver
    seconds: float
    is_due: bool = False  # even if the board is answered, or no time is left
    beside: Solver | None = None  # has the other cores meanwhile, under a time limit


def default_effort(model: Model) -> float:
    sizes, seconds = np.log(list(EFFORT)), np.log(list(EFFORT.values()))
    return float(np.exp(np.interp(np.log(model.size), sizes, seconds)))


def search_seconds(board: Board, question: Question, left: float | None) -> float:
    model = board.model
    if left is None:
        return default_effort(model)
    if board.within is None and not question.needs_proofs:
        return left
    if model.size <= CHECKED:
        return min(SEARCH_WITHIN_REACH * left, SEARCH_IF_CHECKED)
    is_within_reach = model.size <= WITHIN_REACH and not model.goal.chooses_cuts
    return left * (SEARCH_WITHIN_REACH if is_within_reach else SEARCH_BEYOND_REACH)


def opening(board: Board, budget: Budget, question: Question) -> Iterator[Turn]:
    """What needs no kernel."""
    yield from _first_sequence(board, budget)
    if board.within is None:
        yield Turn(
            Bounds(), budget.left, is_due=board.scoring_seconds < NEGLIGIBLE or not budget.is_spent
        )
        return
    if board.record.sketch is None:
        return
    # Packing a tight line is work for the search; any other failure hints at a conflict.
    faults = {violation.code for violation in board.start.violations} - {"too-many-stations"}
    is_dear = not board.model.is_textbook and board.start.keeps_order_rules  # as is what fits
    if faults and board.within == ANY_PLAN and not is_dear:
        yield _allowed(Clashes(), CLASHES, budget, question)
    if board.model.size <= CHECKED:
        yield _allowed(CpSat(), CP_SAT_FIRST, budget, question)
    yield Turn(Bounds(), budget.left)


def paper(board: Board, budget: Budget, question: Question) -> Iterator[Turn]:
    yield Turn(PaperAnnealing(), budget.left, is_due=True)


def search(board: Board, budget: Budget, question: Question) -> Iterator[Turn]:
    yield from (_textbook_search if board.model.is_textbook else _real_search)(
        board, budget, question
    )


def _textbook_search(board: Board, budget: Budget, question: Question) -> Iterator[Turn]:
    model, is_tiny = board.model, board.model.size <= TINY
    yield Turn(Mending(), 0 if is_tiny else MENDING * budget.left, is_due=True)
    if not (question.is_cross_checked and is_tiny):
        yield Turn(Bottlenecks(), BOTTLENECKS * budget.left)
        if is_tiny or not model.is_plain:
            yield Turn(Subassemblies(FEW_LABELS), GLANCE * budget.left)
    if not board.start.is_sound:
        yield from _rescue(budget, RESCUES)
    if model.has_only_precedence and model.goal.max_moves is None:
        is_alone = model.is_plain and not model.goal.chooses_cuts
        share = PACKING_ALONE if is_alone else PACKING
        share = PACKING_IF_IN_DOUBT if is_tiny or not board.best else share
        yield Turn(StationSearch(), share * budget.left)
        if not is_tiny and (model.size <= SMALL or not model.is_plain):
            yield _beams(budget)
    elif not is_tiny:
        yield from _alternate(board, budget, FIRST_ALTERNATION)
        yield _beams(budget)
        yield from _alternate(board, budget, ALTERNATION)
    if board.best is None:
        yield from _rescue(budget, LAST_RESCUES)
    yield Turn(Polishing(squeezes=True), _polishing_seconds(board, budget))


def _real_search(board: Board, budget: Budget, question: Question) -> Iterator[Turn]:
    """The sequence annealer does not know what fits, so it takes turns with a search that does."""
    model, staffing = board.model, LineSearch()
    if not board.start.is_sound:
        yield from _rescue(budget, RESCUES)
    if model.is_plain:
        has_more = model.goal.chooses_cuts or model.most_operators > 1
        if model.size > CHECKED and not has_more:
            yield Turn(staffing, GLANCE * budget.left)
            yield Turn(StationSearch(is_exact=True), GLANCE * budget.left)
        yield Turn(staffing, (STAFFING if has_more else PACKING_ALONE) * budget.left)
        yield Turn(LineSearch(settles=True), _polishing_seconds(board, budget))
        return
    seconds = max(FIRST_ROUND * budget.left, FIRST_ROUND_A_STEP * model.size)
    end = max((1 - STAFFING) * budget.left, budget.left - PATIENCE * default_effort(model))
    while budget.left > max(end, board.scoring_seconds):
        before = _line(board)
        yield Turn(staffing, seconds)
        yield Turn(Polishing() if board.best else Annealing(), SQUEEZING * seconds)
        if board.is_line_open and _line(board) == before:
            yield Turn(staffing, seconds)
            yield Turn(Construction(), seconds)
        seconds *= ROUND_GROWTH
    yield Turn(LineSearch(settles=True), SETTLING * _polishing_seconds(board, budget))
    yield Turn(Polishing(), _polishing_seconds(board, budget))


def proofs(board: Board, budget: Budget, question: Question) -> Iterator[Turn]:
    is_small = board.model.size <= CHECKED
    if board.best is None:
        yield from _first_sequence(board, budget)
    if question.prover == Prover.AUTO and question.needs_proofs:
        yield from exact_searches(board, budget, question)
    if question.prover == Prover.AUTO:
        yield _allowed(Clashes(), CLASHES, budget, question)
    is_alone = question.prover == Prover.CP_SAT or (question.is_cross_checked and is_small)
    turn = _allowed(CpSat(is_alone), CP_SAT, budget, question)
    yield turn._replace(is_due=is_alone and not budget.is_spent)


def exact_searches(board: Board, budget: Budget, question: Question) -> Iterator[Turn]:
    model, is_small = board.model, board.model.size <= CHECKED
    is_exact = model.has_only_precedence and not model.has_station_rules
    is_last = model.size > 2 * CHECKED and not (board.is_open("unstable") or board.is_line_open)
    share = SUBASSEMBLIES_IF_LAST if is_last and not model.goal.chooses_cuts else SUBASSEMBLIES
    turns: list[tuple[Solver, Allowance]] = [
        (Subassemblies(), SUBASSEMBLIES_IF_PLAIN if model.is_plain else share)
    ]
    # Of other products it sees only a relaxation, and CP-SAT settles the small ones sooner.
    if is_exact or not is_small:
        search = StationSearch(is_exact=True) if model.is_textbook else LineSearch(is_exact=True)
        stations = search, STATIONS if is_exact else STATIONS_IF_RELAXED
        turns.insert(0 if model.has_only_precedence and not is_small else 1, stations)
    for solver, allowance in turns:
        yield _allowed(solver, allowance, budget, question)


def last_word(board: Board, budget: Budget, question: Question) -> Iterator[Turn]:
    """On a decision that the searches have left open."""
    if not board.model.is_textbook:
        yield _allowed(Clashes(), CLASHES, budget, question)
    if board.model.size > CHECKED or budget.is_timed:
        yield _allowed(CpSat(), CP_SAT, budget, question)


def blaming(board: Board, budget: Budget, question: Question) -> Iterator[Turn]:
    yield from _first_sequence(board, budget)
    yield _allowed(Clashes(), CLASHES, budget, question)._replace(is_due=True)


def _first_sequence(board: Board, budget: Budget) -> Iterator[Turn]:
    if board.record.sketch is None:
        yield Turn(Construction(), budget.left, is_due=board.best is None)


def _allowed(solver: Solver, allowance: Allowance, budget: Budget, question: Question) -> Turn:
    share, effort = allowance
    return Turn(solver, share * budget.left if budget.is_timed else effort * question.effort)


def _rescue(budget: Budget, shares: tuple[float, ...]) -> Iterator[Turn]:
    annealing = Annealing()
    for share in shares:
        yield Turn(annealing, share * budget.left)
        yield Turn(Restacking(), budget.left)


def _beams(budget: Budget) -> Turn:
    return Turn(Subassemblies(BEAM_LABELS), BEAMS * budget.left, beside=Polishing())


def _alternate(board: Board, budget: Budget, share: float) -> Iterator[Turn]:
    """Pack the stations under one sequence's choices, then let the annealer change those."""
    frozen, annealing = FrozenSearch(board), Annealing(squeezes=True)
    seconds = max(FIRST_ROUND * budget.left, FIRST_ROUND_A_STEP * board.model.size)
    end = max((1 - share) * budget.left, board.scoring_seconds)
    while board.is_line_open and budget.left > end:
        before = _line(board)
        yield Turn(frozen, seconds)
        if budget.left > end:
            yield Turn(annealing, SQUEEZING * seconds)
        if budget.left > end and _line(board) == before:
            yield Turn(Construction(), seconds)
        seconds *= ROUND_GROWTH


def _line(board: Board) -> tuple[bool, float, int] | None:
    return (best.stable, best.cycle, best.operator_count) if (best := board.best) else None


def _polishing_seconds(board: Board, budget: Budget) -> float:
    model, seconds = board.model, budget.left
    is_open = board.is_line_open or (
        model.most_operators > 1 and board.is_open("copied", "stations")
    )
    if model.is_plain and not (model.goal.chooses_cuts or is_open):
        patience = PATIENCE_IF_PLAIN + PATIENCE_IF_PLAIN_A_STEP * model.size
        is_asked = model.goal.objective != Objective.STATIONS
        seconds = min(seconds, default_effort(model), math.inf if is_asked else patience)
    elif model.size <= TINY or not board.is_line_open:
        seconds = min(POLISHING * seconds, PATIENCE * default_effort(model))
    return seconds * (POLISHING_IF_UNSTABLE if budget.is_timed and board.is_open("unstable") else 1)
