"""Trying a move on a chain, and then keeping or undoing it.

`weights` has each term's weight over the temperature, and `limit` is the largest rise to accept.
"""

from __future__ import annotations

from typing import NamedTuple

from asmdsl.jit import Array, helper
from asmdsl.solvers.sequences.chain import BLOCKED, BROKEN, INSTABILITY, TERMS, TURNS, Chain
from asmdsl.solvers.sequences.moves import NOBODY, Move, shift
from asmdsl.solvers.sequences.terms import account, check_rules, try_instability, try_turns


class Trial(NamedTuple):
    is_accepted: bool
    is_reordered: bool
    logged: int  # rows of the chain's log to undo
    base: int
    reach: int  # the last position of the chain's `trial` that was filled
    work: int


@helper
def rise(terms: Array, weights: Array) -> float:
    """Of the weighted terms, since the move began."""
    total = 0.0
    for term in range(TERMS):
        total += weights[term] * (terms[term] - terms[TERMS + term])
    return total


@helper
def first_part(order: Array, steps: Array) -> int:
    for step in order:
        if steps[step].is_joined:
            return int(step)
    return NOBODY


# Each call of a helper is compiled as a copy of it, so these two loop over a move's steps.
@helper
def _restation(chain: Chain, moved: tuple[int, int], stations: tuple[int, int]) -> None:
    for index in range(2):
        step, station = moved[index], stations[index]
        if step != NOBODY and chain.steps[step].station != station:
            account(chain, step, chain.steps[step].station, -1)
            account(chain, step, station, 1)


@helper
def _recheck(chain: Chain, move: Move) -> int:
    """Check the rules that look at the moved steps. Returns the length of the log."""
    logged = 0
    for step in (move.pushed, move.pulled):
        if step == NOBODY:
            continue
        for link in range(chain.steps[step].watchers, chain.steps[step].watchers_end):
            watcher = chain.links[link]
            own = chain.steps[watcher]
            if move.first <= own.position <= move.last:
                chain.log[logged, 0], chain.log[logged, 1] = watcher, own.broken
                chain.log[logged, 2] = own.directions
                logged += 1
                check_rules(chain, watcher)
    return logged


@helper
def try_move(
    chain: Chain, move: Move, base: int, weights: Array, limit: float, has_order_cost: bool
) -> Trial:
    """The terms go from cheap to dear, and a move is dropped once the rest cannot save it."""
    order, steps, terms, first, last = chain.order, chain.steps, chain.terms, move.first, move.last
    for term in range(TERMS):
        terms[TERMS + term] = terms[term]
    hope = (
        weights[INSTABILITY] * min(terms[INSTABILITY], 12 * (last - first + 1))
        + weights[TURNS] * min(terms[TURNS], 2)
        + weights[BLOCKED] * terms[BLOCKED]
    )
    _restation(chain, (move.pushed, move.pulled), (move.pushed_on, move.pulled_on))
    if not rise(terms, weights) <= limit + hope + weights[BROKEN] * terms[BROKEN]:
        return Trial(False, False, 0, base, 0, 5)

    if move.pushed != NOBODY:
        shift(order, steps, first, move.push_to)
    if move.pulled != NOBODY:
        shift(order, steps, last, move.pull_to)
    logged = _recheck(chain, move)
    work = 7 + (last - first) // 3 + 2 * logged
    new_base, reach = base, first - 1
    if base != NOBODY and first <= steps[base].position <= last:
        new_base = first_part(order, steps)
        terms[BROKEN] += steps[base].must_touch - steps[new_base].must_touch  # a base is excused
    if not rise(terms, weights) <= limit + hope:
        return Trial(False, True, logged, base, 0, work)

    if has_order_cost:
        last_held = try_instability(chain, first, last, new_base, new_base != base, logged)
        reach = try_turns(chain, first, last_held)
        work += 2 + 2 * (last_held - first) + (reach - first) // 2
    return Trial(rise(terms, weights) <= limit, True, logged, new_base, reach, work)


@helper
def undo(chain: Chain, move: Move, trial: Trial, pushed_from: int, pulled_from: int) -> None:
    for entry in range(trial.logged - 1, -1, -1):
        own = chain.steps[chain.log[entry, 0]]
        own.broken, own.directions = chain.log[entry, 1], chain.log[entry, 2]
    if trial.is_reordered and move.pulled != NOBODY:
        shift(chain.order, chain.steps, move.pull_to, move.last)
    if trial.is_reordered and move.pushed != NOBODY:
        shift(chain.order, chain.steps, move.push_to, move.first)
    _restation(chain, (move.pulled, move.pushed), (pulled_from, pushed_from))
    for term in range(TERMS):
        chain.terms[term] = chain.terms[TERMS + term]
