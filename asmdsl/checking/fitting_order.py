"""An order in which a line's stations fit, where order takes time and the line gives none."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from asmdsl import engine
from asmdsl.control import Control
from asmdsl.model.arrays import Model
from asmdsl.model.canonical import carried_over
from asmdsl.model.compiler import number_rules
from asmdsl.model.figures import ANY_PLAN, STABLE
from asmdsl.model.plan import Plan

_MENDABLE = {"overloaded-station", "over-limit", "too-many-tools", "too-many-operators"}
_CANNOT_FIT = "this is in the listed order; no order within the stations makes them all fit"
_MAY_FIT = "the line gives no order within its stations, and this one may fit in another"


def in_a_fitting_order(model: Model, plan: Plan, side_of: Mapping[int, int]) -> tuple[Plan, bool]:
    """The flag is False if no such order was found, and none was ruled out."""
    if not plan.keeps_order_rules or not _MENDABLE & {found.code for found in plan.violations}:
        return plan, True
    product = model.product
    steps = tuple(
        replace(
            step,
            station=(plan.station_of[key] + 1,) * 2,
            sides=(product.sides[side_of[key]],) if key in side_of else step.sides,
        )
        for key, step in enumerate(product.steps)
    )
    pinned = number_rules(replace(product, steps=steps, zones=()))
    pinned = replace(pinned, cycle=plan.model.cycle, operator_limit=model.operator_limit)
    board = engine.new_board(pinned, Control())
    if found := (plan.is_sound and engine.find(board, STABLE)) or engine.find(board, ANY_PLAN):
        return carried_over(found, model), True
    advice = _CANNOT_FIT if board.is_infeasible else _MAY_FIT
    hedged = (replace(v, help=advice) if v.code in _MENDABLE else v for v in plan.violations)
    return replace(plan, violations=tuple(hedged)), board.is_infeasible
