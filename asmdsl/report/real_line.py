"""A real line in words: how full each rule is on each station, and which binds."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from asmdsl.model.plan import Plan
from asmdsl.model.timing import loads_of
from asmdsl.model.usage import Usage, usages
from asmdsl.model.workplace import cycles_for, load_of, members_of
from asmdsl.quantities import decimal_text
from asmdsl.report.numbers import counted, duration, number, percent
from asmdsl.report.operators import places_of
from asmdsl.report.tables import NOTHING, Table


class RealLine:
    def __init__(self, plan: Plan) -> None:
        self._plan, model = plan, plan.model
        members, self._places = members_of(plan.order, plan.station_of), places_of(plan)
        self.usages = [
            usages(model, load, station.copies)
            for index, station in enumerate(plan.stations)
            for load in loads_of(model, members[index], plan.side_of).values()
        ]
        self._rules = usages(model, load_of(model, ()), 1)
        self._noun = "workplace" if model.side_count > 1 else "station"
        self.has_rules = sum(rule.rule != "tools" for rule in self._rules) > 1

    def stations(self) -> Table:
        """A time is that of one unit, for which a station has as many cycles as it has copies."""
        plan, confidence = self._plan, self._plan.product.confidence
        has_copies = plan.model.most_copies > 1
        varies = confidence is not None and any(place.workplace.chance for place in self._places)
        first = ["One may take" if has_copies else "Allowed", *[""] * has_copies]
        first += [_amount(rule, rule.allowed) for rule in self._rules]
        rows = [[*first, *[_chance(float(confidence or 0))] * varies, ""]]
        shares: list[list[float | None]] = [[None] * len(rows[0])]
        for place, own in zip(self._places, self.usages, strict=True):
            tightest, station, chance = _tightest(own), place.station, place.workplace.chance
            rows.append(
                [
                    place.name,
                    *[str(station.copies)] * has_copies,
                    *map(_taken, own),
                    *[_chance(1 if chance is None else chance)] * varies,
                    f"{_title(tightest)} {percent(tightest.share)}" if station.steps else NOTHING,
                ]
            )
            filled = [None if math.isinf(usage.allowed) else usage.share for usage in own]
            shares.append([*[None] * (1 + has_copies), *filled, *[None] * (1 + varies)])
        header = ["Station", *["Copies"] * has_copies, *map(_title, self._rules)]
        header += [*["In time"] * varies, "Tightest"]
        return Table(header, rows, ">" * (len(header) - 1) + "<", shares=shares)

    def rules(self) -> Table:
        """Each rule, by how much of the line it would need if it were the only one."""
        tightest = Counter(own.index(_tightest(own)) for own in self.usages)
        rows = [
            [
                self._described(self._rules[index]),
                f"{need:.1f} {'operator' if self._rules[index].is_time else self._noun}s",
                counted(tightest[index], self._noun),
            ]
            for index, need in self._needs()
        ]
        return Table(("Rule", "Work for", "Tightest on"), rows, "<>>")

    def remarks(self) -> Iterator[str]:
        plan = self._plan
        if self.has_rules and plan.feasible:
            (index, need), *others = self._needs()
            noun = "operator" if self._rules[index].is_time else self._noun
            count = plan.operator_count if noun == "operator" else len(self._places)
            is_free = plan.figures.cycle > 0
            rivals = sum(other > plan.operator_count - 1 and not is_free for _, other in others)
            if need <= count - 1 and not is_free:
                yield "No rule alone needs so long a line: order and step sizes leave room idle."
            yield (
                f"What binds most is {self._described(self._rules[index])}: "
                f"by that alone, there is work for {need:.1f} of the {counted(count, noun)}."
                + f" {counted(rivals, 'other rule')} would need them all too."
                * (rivals > 0)
            )

            yield from (
                self._partings()
                if is_free and plan.model.side_count == 1 < plan.model.most_copies
                else ()
            )

        if most := plan.product.tools:
            full = sum(len(place.workplace.tools) == most for place in self._places)
            places = counted(len(self._places), self._noun)
            yield f"The limit of {counted(most, 'tool')} is reached on {full:,} of {places}."

    def _partings(self) -> Iterator[str]:
        """Neighbours that join share their idle time, so a limit that parts them costs time."""
        plan = self._plan
        for index, rule in enumerate(self._rules):
            count = sum(
                a.copies + b.copies <= plan.model.most_copies
                and one[index].share + two[index].share > 1
                for (a, one), (b, two) in pairwise(zip(plan.stations, self.usages, strict=True))
            )
            if rule.rule == "limit" and count:
                pairs = counted(count, "pair")
                yield f"Also, {self._described(rule)} keeps {pairs} of neighbours from joining."

    def _needs(self) -> list[tuple[int, float]]:
        """The rules by their number, the fullest first, with the room that each one fills."""
        needs = []
        for index, rule in enumerate(self._rules):
            rooms = [place.station.copies if rule.is_time else 1 for place in self._places]
            need = sum(
                own[index].share * room for own, room in zip(self.usages, rooms, strict=True)
            )
            needs.append((-round(need / sum(rooms), 9), index, need))
        # A tool may be needed at many workplaces, so their sum is no work that must be done.
        finite = [(i, need) for _, i, need in sorted(needs) if self._rules[i].allowed < math.inf]
        return [(i, need) for i, need in finite if self._rules[i].rule != "tools"]

    def _described(self, rule: Usage) -> str:
        product = self._plan.product
        if rule.rule == "limit":
            return f"the limit of {number(rule.allowed)} on `{rule.name}`"
        if rule.rule == "mean":
            mean = ", for the mean" * bool(product.models)
            lost = ", with the time lost" * self._plan.model.is_ordered
            return f"the cycle of {duration(rule.allowed)}{mean}{lost}"
        room = "the cycle"
        if product.peak and product.peak != 1:
            room = f"the peak of {decimal_text(100 * product.peak)}%"
        room += f", for model `{rule.name}`" * bool(rule.name)
        if product.confidence and (measures := self._plan.model.measures) and measures.reserve:
            room += f", with a reserve for {decimal_text(100 * product.confidence)}% confidence"
        return room


def pacing_step(plan: Plan) -> Iterator[str]:
    """Where the cycle time was the question, and one step alone allows no shorter."""
    model, grains = plan.model, plan.figures.cycle
    shorter = (grains - 1) * model.grain / model.tick
    for step in plan.order if grains > 1 else ():
        if cycles_for(model, load_of(model, [step]), shorter) > model.most_copies:
            more = f"--parallel {model.most_copies + 1}"
            yield f"`{model.names[step]}` alone allows no shorter cycle: split it, or try {more}."
            return


def _tightest(own: list[Usage]) -> Usage:
    return max(own, key=lambda usage: round(usage.share, 9) * (usage.rule != "tools"))


def _title(usage: Usage) -> str:
    return {"mean": "Mean", "tools": "Tools"}.get(usage.rule) or usage.name or "With reserve"


def _amount(usage: Usage, value: float) -> str:
    if math.isinf(value):
        return "any"
    if usage.rule == "limit" and 0 < value < 0.1:
        return f"{value:.2g}"
    return duration(round(value, 2) or value) if usage.is_time else number(value)


def _taken(usage: Usage) -> str:
    if not usage.reserve:
        return _amount(usage, usage.used)
    return f"{decimal_text(usage.used, 2)} + {decimal_text(usage.reserve, 1)} s"


def _chance(share: float) -> str:
    return "over 99.99%" if share > 0.99995 else f"{decimal_text(100 * share, 2)}%"
