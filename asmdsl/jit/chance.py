"""Random numbers inside kernels. Each chain owns its state, so threads cannot disturb a run."""

from __future__ import annotations

import math

import numpy as np

from asmdsl.jit import Array, helper

# Knuth's 64-bit linear congruential generator, of which only the high bits are used.
_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)
_SHIFT = np.uint64(33)


def new_state(seed: int) -> Array:
    # Padded, so that the states of two threads never share a cache line.
    return np.full(16, seed, dtype=np.uint64)


@helper
def _draw(state: Array) -> int:
    state[0] = state[0] * _MULTIPLIER + _INCREMENT
    return np.int64(state[0] >> _SHIFT)  # type: ignore[return-value]


@helper
def below(state: Array, limit: int) -> int:
    """A whole number from 0 to `limit` - 1."""
    return _draw(state) * limit >> 31


@helper
def tolerance(state: Array) -> float:
    """The largest rise in cost, in units of the temperature, that a Metropolis step accepts."""
    return -math.log((_draw(state) + 0.5) / 2147483648.0)
