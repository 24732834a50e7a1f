"""What steps take of a workplace on a real line, in whole numbers."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from statistics import NormalDist
from typing import NamedTuple

from asmdsl.model.changeovers import Changeovers, has_changeovers
from asmdsl.product import Product, Step

# A least cycle time is rounded up to this, where no coarser unit holds it exactly.
_FINEST_GRAIN = Fraction(1, 10**6)


class Load(NamedTuple):
    """`ticks` is the mean by share. On a textbook line there is nothing else."""

    ticks: int = 0
    times: tuple[int, ...] = ()  # by model; a product without models has one
    variances: tuple[int, ...] = ()  # by model
    uses: tuple[int, ...] = ()  # by limit
    tools: int = 0  # a bit for each that is named
    waits: int = 0  # the mean ticks of those among its times


@dataclass(frozen=True, eq=False)
class Measures:
    loads: tuple[Load, ...]  # by step
    peak: Fraction | None
    variance_unit: Fraction  # in squared ticks
    reserve: Fraction  # the squared ticks to keep free for each unit of variance
    use_units: tuple[Fraction, ...]
    most_uses: tuple[int, ...]
    parts: tuple[int, ...]  # by model: whole numbers in the ratio of the shares
    has: tuple[tuple[bool, ...], ...]  # by step and model
    changeovers: Changeovers


def is_textbook(product: Product) -> bool:
    """Whether a station holds just a sum of times, and has one operator."""
    varies = product.confidence is not None and any(step.variance for step in product.steps)
    is_real = product.models or product.limits or varies or product.parallel > 1
    return not (is_real or product.sides or limits_tools(product) or has_changeovers(product))


def is_ordered(product: Product) -> bool:
    """Whether the order within a station changes its loads."""
    return len(product.sides) > 1 or has_changeovers(product)


def limits_tools(product: Product) -> bool:
    return bool(product.tools and len({s.tool for s in product.steps if s.tool}) > product.tools)


def measures_of(product: Product, tick: Fraction) -> Measures:
    steps, limits = product.steps, product.limits
    variance_unit = common_unit(step.variance for step in steps)
    uses = [dict(step.uses) for step in steps]
    use_units = tuple(common_unit(own.get(limit.name, 0) for own in uses) for limit in limits)
    changeovers, shares = Changeovers(product, tick), list(product.shares.values()) or [Fraction(1)]

    def load(step: Step, mean: Fraction, own: dict[str, Fraction], tool: int) -> Load:
        times = [step.time_in(model.name) for model in product.models] or [step.time]
        variance = in_units(step.variance, variance_unit) if product.confidence else 0
        return Load(
            in_units(mean, tick),
            tuple(in_units(time or 0, tick) for time in times),
            tuple(0 if time is None else variance for time in times),
            tuple(
                in_units(own.get(li.name, 0), u) for li, u in zip(limits, use_units, strict=True)
            ),
            1 << tool >> 1,
        )

    is_reserved = product.peak is not None and any(step.variance for step in steps)
    return Measures(
        loads=tuple(map(load, steps, product.mean_times, uses, changeovers.tools)),
        peak=product.peak,
        variance_unit=variance_unit / tick**2,
        reserve=quantile(product.confidence) ** 2 * variance_unit / tick**2 * is_reserved,
        use_units=use_units,
        most_uses=tuple(li.most // unit for li, unit in zip(limits, use_units, strict=True)),
        parts=tuple(in_units(share, common_unit(shares)) for share in shares),
        has=tuple(
            tuple(step.time_in(name) is not None for name in product.shares or [""])
            for step in steps
        ),
        changeovers=changeovers,
    )


def grain_of(product: Product, tick: Fraction, measures: Measures) -> Fraction:
    """Every cycle time at which a station is just full is a multiple, or is rounded up to one."""
    parts = math.lcm(*range(1, product.parallel + 1)) * (product.peak or 1).numerator
    finest = min(tick, _FINEST_GRAIN)
    return finest if measures.reserve else max(tick / parts, finest)


def quantile(confidence: Fraction | None) -> Fraction:
    """The normal distribution's, to three decimals."""
    return Fraction(round(NormalDist().inv_cdf(float(confidence or 0.5)) * 1000), 1000)


def common_unit(amounts: Iterable[Fraction | int]) -> Fraction:
    """The largest amount of which all are whole multiples."""
    amounts = list(amounts)
    return Fraction(
        math.gcd(*(amount.numerator for amount in amounts)) or 1,
        math.lcm(*(amount.denominator for amount in amounts)),
    )


def in_units(amount: Fraction | int, unit: Fraction) -> int:
    return amount.numerator * unit.denominator // (amount.denominator * unit.numerator)
