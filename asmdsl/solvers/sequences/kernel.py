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
from asmdsl.solvers.sequences.moves import NOBODY, propose, shift
from asmdsl.solvers.sequences.terms import account, check_rules, place, try_instability, try_turns

# Rows of `weights`: each term's weight over the temperature, at the start and the end of a call,
# and now; and its weight in the energy.
START, END, NOW, ENERGY = range(4)
# Entries of `tally`: first the rank of the best plan; then the energy steps taken, to fit a
# temperature by; and the weight that squared loads have in the rank.
BEST_STATIONS, BEST_MOVES, BEST_SQUARES, BEST_ENERGY, STEP_SUM, STEP_COUNT, SMOOTH = range(7)

_MOVES_A_POSITION = 6


@helper
def _rise(terms: Array, weights: Array, row: int) -> float:
    rise = 0.0
    for term in range(TERMS):
        rise += weights[row, term] * (terms[term] - terms[TERMS + term])
    return rise


@helper
def _first_part(chain: Chain) -> int:
    for step in chain.order:
        if chain.steps[step].must_touch:
            return int(step)
    return NOBODY


@helper
def _restation(chain: Chain, step: int, station: int) -> None:
    if step != NOBODY and chain.steps[step].station != station:
        account(chain, step, chain.steps[step].station, -1)
        account(chain, step, station, 1)


@helper
def _recheck(chain: Chain, step: int, first: int, last: int, logged: int) -> int:
    if step != NOBODY:
        for link in range(chain.steps[step].watchers, chain.steps[step].watchers_end):
            watcher = chain.links[link]
            own = chain.steps[watcher]
            if first <= own.position <= last:
                chain.log[logged, 0], chain.log[logged, 1] = watcher, own.broken
                chain.log[logged, 2] = own.directions
                logged += 1
                check_rules(chain, watcher)
    return logged


@helper
def _keep_if_best(chain: Chain, weights: Array, tally: Array, best: Array) -> bool:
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
    steps, order, terms, settings = chain.steps, chain.order, chain.terms, chain.settings[0]
    size = len(order)
    is_fresh, settings.is_fresh = settings.is_fresh != 0, 0
    if is_fresh:
        for step in range(size):
            order[step] = best[2, step]
            steps[order[step]].position = step
            account(chain, step, best[3, step], 1)
    base = _first_part(chain)
    has_order_cost = weights[END, INSTABILITY] + weights[END, TURNS] + weights[END, BLOCKED] > 0
    tries, done, next_cooling, next_keep = 0, 0, 0, 0
    while done < work or is_fresh:
        if done >= next_cooling:
            next_cooling = done + work // 32 + 1
            for term in range(TERMS):
                start, end = weights[START, term], weights[END, term]
                weights[NOW, term] = end and start * math.pow(end / start, done / (work + 1))
        tries += 1
        if tries % _MOVES_A_POSITION == 0:
            place(chain, settings.cursor, base, 0)
            settings.cursor += 1
            if settings.cursor == size:
                settings.cursor, settings.loose_parts = 0, 0
                chain.loose[:12] = 0
        first = last = int(settings.cursor)
        pushed, push_to, pushed_on, pulled, pull_to, pulled_on = NOBODY, 0, 0, NOBODY, 0, 0
        done += 3
        if not is_fresh:
            pushed, push_to, pushed_on, pulled, pull_to, pulled_on = propose(chain, first, boldness)
            if pushed == NOBODY and pulled == NOBODY:
                continue
            last = push_to if pulled == NOBODY else steps[pulled].position

        # The terms go from cheap to dear, and a move is dropped once the rest cannot save it.
        for term in range(TERMS):
            terms[TERMS + term] = terms[term]
        limit = math.inf if is_fresh else tolerance(chain.random)
        hope = (
            weights[NOW, INSTABILITY] * min(terms[INSTABILITY], 12 * (last - first + 1))
            + weights[NOW, TURNS] * min(terms[TURNS], 2)
            + weights[NOW, BLOCKED] * terms[BLOCKED]
        )
        pushed_from, pulled_from = steps[order[first]].station, steps[order[last]].station
        _restation(chain, pushed, pushed_on)
        _restation(chain, pulled, pulled_on)
        done += 5
        mendable = weights[NOW, BROKEN] * terms[BROKEN]
        is_accepted = is_reordered = _rise(terms, weights, NOW) <= limit + hope + mendable
        logged, new_base, reach = 0, base, first - 1
        if is_reordered:
            if pushed != NOBODY:
                shift(order, steps, first, push_to)
            if pulled != NOBODY:
                shift(order, steps, last, pull_to)
            if is_fresh:
                last = size - 1
                for step in range(size):
                    check_rules(chain, step)
                terms[BROKEN] -= base != NOBODY
            logged = _recheck(chain, pulled, first, last, _recheck(chain, pushed, first, last, 0))
            done += 2 + (last - first) // 3 + 2 * logged
            is_accepted = _rise(terms, weights, NOW) <= limit + hope
        if is_accepted:
            if base != NOBODY and first <= steps[base].position <= last:
                new_base = _first_part(chain)
            if has_order_cost:
                last_held = try_instability(chain, first, last, new_base, new_base != base, logged)
                reach = try_turns(chain, first, last_held)
                done += 2 + 2 * (last_held - first) + (reach - first) // 2
            is_accepted = _rise(terms, weights, NOW) <= limit

        if is_accepted:
            base, is_fresh = new_base, False
            for position in range(first, reach + 1):
                chain.places[position] = chain.trial[position]
            change = math.fabs(_rise(terms, weights, ENERGY))
            if change > 0 and limit < math.inf:
                tally[STEP_SUM] += change
                tally[STEP_COUNT] += 1
            # Copying a long plan at every small gain would cost more than finding it.
            if done >= next_keep and _keep_if_best(chain, weights, tally, best):
                next_keep = done + size // 64 * 64
            continue
        for entry in range(logged - 1, -1, -1):
            own = steps[chain.log[entry, 0]]
            own.broken, own.directions = chain.log[entry, 1], chain.log[entry, 2]
        if is_reordered and pulled != NOBODY:
            shift(order, steps, pull_to, last)
        if is_reordered and pushed != NOBODY:
            shift(order, steps, push_to, first)
        _restation(chain, pulled, pulled_from)
        _restation(chain, pushed, pushed_from)
        for term in range(TERMS):
            terms[term] = terms[TERMS + term]
    _keep_if_best(chain, weights, tally, best)
