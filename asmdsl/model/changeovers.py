"""What it takes to go from one step to the next at a workplace, in ticks."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

import numpy as np

from asmdsl.product import Product


def has_changeovers(product: Product) -> bool:
    has_tools = product.toolchange and len({step.tool for step in product.steps}) > 1
    return bool(has_tools) or any(product.setups.times)


class Changeovers:
    """The stated `pairs` are a × size + b, in rising order, beside their `forward` and `back`."""

    def __init__(self, product: Product, tick: Fraction) -> None:
        steps, setups = product.steps, product.setups
        named = sorted({step.tool for step in steps if step.tool})
        code = {None: 0} | {name: index for index, name in enumerate(named, 1)}
        self.tools: list[int] = [code[step.tool] for step in steps]  # 0 is none
        self.toolchange = product.toolchange // tick if len(set(self.tools)) > 1 else 0
        number = {step.name: index for index, step in enumerate(steps)}
        step_of = np.array([number[name] for name in setups.names], dtype=np.int64)
        ticks = np.array([time // tick for time in setups.times], dtype=np.int64)
        pairs = step_of[setups.codes[:, 0]] * len(steps) + step_of[setups.codes[:, 1]]
        ranking = pairs.argsort()
        self.pairs = pairs[ranking]
        self.forward, self.back = ticks[setups.codes[ranking, 2:].T]
        self.longest = max(self.toolchange, int(ticks.max(initial=0)))
        self.between = lru_cache(maxsize=1 << 16)(self._between)

    def _between(self, a: int, b: int) -> tuple[int, int]:
        """Within a unit, and from one unit to the next."""
        pair = a * len(self.tools) + b
        at = self.pairs.searchsorted(pair) if len(self.pairs) else 0
        if at < len(self.pairs) and self.pairs[at] == pair:
            return int(self.forward[at]), int(self.back[at])
        change = self.toolchange * (self.tools[a] != self.tools[b])
        return change, change
