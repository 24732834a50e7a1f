"""Where rebalancing starts."""

from __future__ import annotations

from asmdsl.model.arrays import NO_HOME, Model
from asmdsl.model.evaluator import score
from asmdsl.model.plan import Plan


def standing_line(model: Model, guide: Plan) -> Plan:
    """The line being rebalanced, with each new step just after what it follows in `guide`.

    It may break any rule. `guide.model` will not do for `model`: its cycle time is never free.
    """
    home = model.goal.home
    assert home is not None
    listed = model.goal.home_order or guide.order
    places = {
        step: (home[step], index) for index, step in enumerate(listed) if home[step] != NO_HOME
    }
    seen: set[int] = set()
    for step in guide.order:
        if step not in places:
            needs = [*model.after[step], *(contact.other for contact in model.contacts[step])]
            needs += [other for rule in model.any_rules[step] for other in model.any_members[rule]]
            earliest = (model.first_station[step], -1)
            places[step] = max([earliest, *(places[other] for other in needs if other in seen)])
        seen.add(step)
    order = sorted(guide.order, key=places.__getitem__)
    return score(model, order, [places[step][0] for step in range(model.size)])
