"""The Metropolis loop over sequences and cuts."""

from __future__ import annotations

import math

from asmdsl.jit import Array, helper, kernel
from asmdsl.jit.chance import tolerance
from asmdsl.solvers.sequences.chain import (
    BLOCKED,
    BROKEN,
    EXCESS_MOVES,
    EXTRA,
    INSTABILITY,
    MISPLACED,
    MOVES,
    OVERLOAD,
    SQUARES,
    TERMS,
    TURNS,
    Chain,
)
from asmdsl.solvers.sequences.moves import NOBODY, Move, propose
from asmdsl.solvers.sequences.terms import account, check_rules, place
from asmdsl.solvers.sequences.trials import first_part, rise, try_move, undo

# Rows of `weights`: each term's weight over the temperature, at the start and the end of a call,
# and now; and its weight in the energy.
START, END, NOW, ENERGY = range(4)
# Entries of `tally`: first the rank of the best plan; then the energy steps taken, to fit a
# temperature by; and the weight that squared loads have in the rank.
BEST_STATIONS, BEST_MOVES, BEST_SQUARES, BEST_ENERGY, STEP_SUM, STEP_COUNT, SMOOTH = range(7)

MOVES_A_POSITION = 6


@helper
def begin(chain: Chain, best: Array) -> None:
    """Give a fresh chain its plan, and every term but those of holding and turning."""
    for step in range(len(chain.order)):
        chain.order[step] = best[2, step]
        chain.steps[chain.order[step]].position = step
        account(chain, step, best[3, step], 1)
    for step in range(len(chain.order)):
        check_rules(chain, step)
    base = first_part(chain.order, chain.steps)
    if base != NOBODY:
        chain.terms[BROKEN] -= chain.steps[base].must_touch


@helper
def cool(weights: Array, share: float) -> None:
    for term in range(TERMS):
        start, end = weights[START, term], weights[END, term]
        weights[NOW, term] = end and start * math.pow(end / start, share)


@helper
def advance_cursor(chain: Chain, base: int) -> None:
    settings = chain.settings[0]
    place(chain, settings.cursor, base, 0)
    settings.cursor += 1
    if settings.cursor == len(chain.order):
        settings.cursor, settings.loose_parts = 0, 0
        for motion in range(12):
            chain.loose[motion] = 0


@helper
def commit(chain: Chain, first: int, reach: int, energy_step: float, tally: Array) -> None:
    for position in range(first, reach + 1):
        chain.places[position] = chain.trial[position]
    if energy_step > 0:
        tally[STEP_SUM] += energy_step
        tally[STEP_COUNT] += 1


@helper
def keep_if_best(chain: Chain, weights: Array, tally: Array, best: Array) -> bool:
    terms, settings = chain.terms, chain.settings[0]
    faults = terms[BROKEN] + terms[OVERLOAD] + terms[MISPLACED] + terms[EXCESS_MOVES]
    if faults + terms[BLOCKED] * settings.needs_stable > 0:
        return False
    energy = 0.0
    for term in (INSTABILITY, TURNS, EXTRA):
        energy += weights[ENERGY, term] * terms[term]
    stations = float(settings.counts_stations * (chain.steps[chain.order[-1]].station + 1))
    rank = (stations, terms[MOVES], terms[SQUARES] * tally[SMOOTH], energy)
    for entry in range(4):
        if rank[entry] > tally[entry] or (entry == 3 and energy == tally[entry]):
            return False
        if rank[entry] < tally[entry]:
            break
    for entry in range(4):
        tally[entry] = rank[entry]
    for step in range(len(chain.order)):
        best[0, step], best[1, step] = chain.order[step], chain.steps[step].station
    return True


@kernel
def anneal(
    chain: Chain, weights: Array, boldness: int, work: int, tally: Array, best: Array
) -> None:
    """Run for about `work` elementary steps, cooling geometrically from `START` to `END`.

    `best` receives the order and the stations of the best plan without faults. A fresh chain has
    its order in `best[2]` and its stations in `best[3]`, and all its terms at zero.
    """
    steps, order, settings, size = chain.steps, chain.order, chain.settings[0], len(chain.order)
    is_fresh, settings.is_fresh = settings.is_fresh != 0, 0
    if is_fresh:
        begin(chain, best)
    base = first_part(order, steps)
    has_order_cost = weights[END, INSTABILITY] + weights[END, TURNS] + weights[END, BLOCKED] > 0
    tries, done, next_cooling, next_keep = 0, 0, 0, 0
    while done < work or is_fresh:
        if done >= next_cooling:
            next_cooling = done + work // 32 + 1
            cool(weights, done / (work + 1))
        tries, done = tries + 1, done + 3
        if tries % MOVES_A_POSITION == 0:
            advance_cursor(chain, base)
        if is_fresh:  # moving nobody, over the whole sequence, works out the remaining terms
            move, limit = Move(0, size - 1, NOBODY, 0, 0, NOBODY, 0, 0), math.inf
        else:
            move = propose(chain, settings.cursor, boldness)
            if move.pushed == NOBODY and move.pulled == NOBODY:
                continue
            limit = tolerance(chain.random)
        pushed_from, pulled_from = steps[order[move.first]].station, steps[order[move.last]].station
        trial = try_move(chain, move, base, weights[NOW], limit, has_order_cost)
        done += trial.work
        if not trial.is_accepted:
            undo(chain, move, trial, pushed_from, pulled_from)
            continue
        energy_step = 0.0 if is_fresh else math.fabs(rise(chain.terms, weights[ENERGY]))
        commit(chain, move.first, trial.reach, energy_step, tally)
        base, is_fresh = trial.base, False
        # Copying a long plan at every small gain would cost more than finding it.
        if done >= next_keep and keep_if_best(chain, weights, tally, best):
            next_keep = done + size // 64 * 64
    keep_if_best(chain, weights, tally, best)
