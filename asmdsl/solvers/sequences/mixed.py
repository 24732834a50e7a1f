"""The Metropolis loop where models differ: a chain for each build, and every move on them all."""

from __future__ import annotations

import math
from typing import NamedTuple

from asmdsl.jit import Array, helper, kernel
from asmdsl.jit.chance import below, tolerance
from asmdsl.jit.records import record
from asmdsl.solvers.sequences.chain import TERMS, Chain
from asmdsl.solvers.sequences.kernel import (
    ENERGY,
    MOVES_A_POSITION,
    NOW,
    STEP_COUNT,
    STEP_SUM,
    advance_cursor,
    begin,
    commit,
    cool,
    keep_if_best,
)
from asmdsl.solvers.sequences.moves import NOBODY, Move, propose
from asmdsl.solvers.sequences.trials import Trial, first_part, rise, try_move, undo

TRIAL = record("base new_base is_reordered logged reach")
_HOPE = 8.0  # how much of one build's rise the later ones may make up for


class Mix(NamedTuple):
    chains: Chain  # stacked
    scales: Array  # by build: what each term counts for in the whole
    weights: Array  # by build: `NOW`, so scaled
    terms: Array  # of the whole
    trials: Array


@helper
def _chain(mix: Mix, build: int, terms: Array) -> Chain:
    c = mix.chains
    return Chain(
        c.steps[build],
        c.contacts[build],
        c.links[build],
        c.pose_masks[build],
        c.settings[build],
        c.order[build],
        c.places[build],
        c.trial[build],
        c.loads[build],
        terms,
        c.loose[build],
        c.log[build],
        c.pending[build],
        c.random[0],
    )


@helper
def _add_up(mix: Mix) -> None:
    for term in range(TERMS):
        mix.terms[TERMS + term], mix.terms[term] = mix.terms[term], 0.0
        for build in range(len(mix.trials)):
            mix.terms[term] += mix.scales[build, term] * mix.chains.terms[build, term]


@helper
def _try_on_all(mix: Mix, move: Move, limit: float, tally: Array) -> tuple[bool, int]:
    """Whether the move was made, and the work that it took."""
    steps, order = mix.chains.steps[0], mix.chains.order[0]
    pushed_from, pulled_from = steps[order[move.first]].station, steps[order[move.last]].station
    tried, work, is_made = 0, 0, True
    while is_made and tried < len(mix.trials):
        chain, own = _chain(mix, tried, mix.chains.terms[tried]), mix.trials[tried]
        weights, tried = mix.weights[tried], tried + 1
        hope = _HOPE * (tried < len(mix.trials))
        trial = try_move(chain, move, own.base, weights, limit + hope, True)
        own.new_base, own.reach = trial.base, trial.reach
        own.is_reordered, own.logged = trial.is_reordered, trial.logged
        limit, work, is_made = (
            limit - rise(chain.terms, weights),
            work + trial.work,
            trial.is_accepted,
        )
    for build in range(tried):
        chain, own = _chain(mix, build, mix.chains.terms[build]), mix.trials[build]
        if is_made:
            commit(chain, move.first, own.reach, 0.0, tally)
            own.base = own.new_base
        else:
            trial = Trial(False, own.is_reordered != 0, own.logged + 0, 0, 0, 0)
            undo(chain, move, trial, pushed_from, pulled_from)
    return is_made, work


@kernel
def anneal(mix: Mix, weights: Array, boldness: int, work: int, tally: Array, best: Array) -> None:
    """As `kernel.anneal`."""
    whole, builds = _chain(mix, 0, mix.terms), len(mix.trials)
    settings = whole.settings[0]
    is_fresh, settings.is_fresh = settings.is_fresh != 0, 0
    for build in range(builds if is_fresh else 0):
        chain = _chain(mix, build, mix.chains.terms[build])
        begin(chain, best)
        mix.trials[build].base = first_part(chain.order, chain.steps)
    tries, done, next_cooling = 0, 0, 0
    while done < work or is_fresh:
        if done >= next_cooling:
            next_cooling = done + work // 32 + 1
            cool(weights, done / (work + 1))
            for build in range(builds):
                for term in range(TERMS):
                    mix.weights[build, term] = weights[NOW, term] * mix.scales[build, term]
        tries, done = tries + 1, done + 3
        for build in range(builds if tries % MOVES_A_POSITION == 0 else 0):
            advance_cursor(_chain(mix, build, mix.chains.terms[build]), mix.trials[build].base)
        if is_fresh:
            move, limit = Move(0, len(whole.order) - 1, NOBODY, 0, 0, NOBODY, 0, 0), math.inf
        else:
            proposer = _chain(mix, below(whole.random, builds), mix.terms)
            move, limit = propose(proposer, settings.cursor, boldness), tolerance(whole.random)
            if move.pushed == NOBODY and move.pulled == NOBODY:
                continue
        is_made, spent = _try_on_all(mix, move, limit, tally)
        done += spent
        if is_made:
            _add_up(mix)
            energy_step = 0.0 if is_fresh else math.fabs(rise(mix.terms, weights[ENERGY]))
            if energy_step > 1e-12:
                tally[STEP_SUM] += energy_step
                tally[STEP_COUNT] += 1
            is_fresh = False
            keep_if_best(whole, weights, tally, best)
