"""How much work a product gets when no time limit is given, in nominal seconds on two cores."""

from __future__ import annotations

import numpy as np

from asmdsl.model.arrays import Model

_SIZES = (1, 10, 18, 40, 100, 1000, 10_000)
_SECONDS = (0.01, 0.15, 0.9, 1.6, 2.2, 13, 25)


def default_effort(model: Model) -> float:
    return float(np.exp(np.interp(np.log(model.size), np.log(_SIZES), np.log(_SECONDS))))
