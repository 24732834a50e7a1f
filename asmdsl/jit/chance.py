"""Random numbers inside kernels. Each chain owns its state, so threads cannot disturb a run."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from asmdsl.jit import IS_INTERPRETED, Array, helper

# Outside compiled code, numpy's integers warn when they wrap around.
_unsigned: Any = int if IS_INTERPRETED else np.uint64
_signed: Any = int if IS_INTERPRETED else np.int64

# Knuth's 64-bit linear congruential generator, of which only the high bits are used.
_MULTIPLIER = _unsigned(6364136223846793005)
_INCREMENT = _unsigned(1442695040888963407)
_SHIFT = _unsigned(33)


def new_state(seed: int) -> Array:
    # Padded, so that the states of two threads never share a cache line.
    return np.full(16, seed, dtype=np.uint64)


@helper
def _draw(state: Array) -> int:
    state[0] = state[0] * _MULTIPLIER + _INCREMENT
    return _signed(state[0] >> _SHIFT)  # type: ignore[no-any-return]


@helper
def below(state: Array, limit: int) -> int:
    """A whole number from 0 to `limit` - 1."""
    return _draw(state) * limit >> 31


@helper
def tolerance(state: Array) -> float:
    """The largest rise in cost, in units of the temperature, that a Metropolis step accepts."""
    return -math.log((_draw(state) + 0.5) / 2147483648.0)
