"""A slow and literal reading of what a station with sides, tools and setups takes."""

from fractions import Fraction
from functools import lru_cache
from statistics import NormalDist


def links_of(product, step):
    names = {name for rule in step.after for name in rule.names}
    for liaison in product.liaisons if product.sides else ():
        if step.name in (liaison.a, liaison.b):
            names |= {
                liaison.a,
                liaison.b,
                *(name for rule in liaison.after for name in rule.names),
            }
    return names


@lru_cache(maxsize=1)
def _stated(setups):
    return {(setup.a, setup.b): (setup.time, setup.back) for setup in setups}


def loads_by_side(product, station, model):
    """`station` has each step and its side, in order."""
    stated = _stated(product.setups)

    def between(a, b):
        return stated.get((a.name, b.name)) or (product.toolchange * (a.tool != b.tool),) * 2

    ends, done = {}, {side: [] for _, side in station}
    for step, side in station:
        start = max([0, *(ends[name] for name in links_of(product, step) if name in ends)])
        if (time := step.time_in(model)) is not None:
            for previous in done[side][-1:]:
                start = max(start, ends[previous.name] + between(previous, step)[0])
            done[side].append(step)
        ends[step.name] = start + (time or 0)
    return {
        side: ends[own[-1].name] + between(own[-1], own[0])[1] if own else 0
        for side, own in done.items()
    }


def staffing(product, station, cycle):
    """The fewest copies at which it fits, or None; and each side's mean load."""
    shares = product.shares or {"": 1}
    loads = {model: loads_by_side(product, station, model) for model in shares}
    z = Fraction(str(round(NormalDist().inv_cdf(float(product.confidence or 0.5)), 3)))
    means = {side: sum(shares[m] * loads[m][side] for m in shares) for _, side in station}

    def fits(side, copies):
        own = [step for step, at in station if at == side]
        for model in shares if product.peak else ():
            left = copies * product.peak * cycle - loads[model][side]
            variance = sum(step.sd**2 for step in own if step.time_in(model) is not None)
            if left < 0 or left**2 < z**2 * variance:
                return False
        used = (sum(dict(s.uses).get(x.name, 0) for s in own) <= x.most for x in product.limits)
        tools = {step.tool for step in own} - {None}
        return means[side] <= copies * cycle and all(used) and len(tools) <= (product.tools or 99)

    counts = range(1, product.parallel + 1)
    return next((k for k in counts if all(fits(side, k) for side in means)), None), means
