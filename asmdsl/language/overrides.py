"""Options that stand in for a spec's statements about a real line."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypedDict

from asmdsl.diagnostics import UsageError
from asmdsl.language import real_stations, spec_sizes
from asmdsl.language.messages import listed
from asmdsl.language.real_lines import statement_problems
from asmdsl.language.suggestions import did_you_mean
from asmdsl.product import Limit, Product, Variant
from asmdsl.quantities import Number, exact, seconds

Named = Mapping[str, Number] | str


class LineOptions(TypedDict, total=False):
    """As on the command line: `peak` and `confidence` are percentages, and `peak` may be "none"."""

    mix: Named | None
    peak: Number | None
    limits: Named | None
    confidence: Number | None
    parallel: int | None
    sides: Iterable[str] | None
    tools: int | None
    toolchange: Number | None


class Overrides:
    def __init__(
        self,
        mix: Named | None = None,
        peak: Number | None = None,
        limits: Named | None = None,
        confidence: Number | None = None,
        parallel: int | None = None,
        sides: Iterable[str] | None = None,
        tools: int | None = None,
        toolchange: Number | None = None,
    ) -> None:
        self.mix, self.limits = _by_name("--mix", mix), _by_name("--limit", limits)
        counts = {"parallel": parallel, "tools": tools}
        self.settings: dict[str, Any] = {
            k: count for k, count in counts.items() if count is not None
        }
        if sides is not None:
            names = sides.split(",") if isinstance(sides, str) else map(str, sides)
            self.settings["sides"] = [unicodedata.normalize("NFC", n.strip()) for n in names]
        if toolchange is not None:
            self.settings["toolchange"] = seconds(toolchange)
        if peak is not None:
            is_lifted = str(peak).strip().lower() == "none"
            self.settings["peak"] = None if is_lifted else _number("--peak", peak) / 100
        if confidence is not None:
            self.settings["confidence"] = _number("--confidence", confidence) / 100
        bare = self._replace_in(Product(()))
        problems = *statement_problems(bare), *real_stations.statement_problems(bare)
        for _, message, _, advice in problems:
            raise UsageError(f"{message}; {advice}")

    def apply(self, product: Product) -> Product:
        if not (self.mix or self.limits or self.settings):
            return product
        models = dict.fromkeys(model.name for model in product.models)
        timed = dict.fromkeys(name for step in product.steps for name, _ in step.times)
        used = (name for step in product.steps for name, _ in step.uses)
        # A spec that declares no models can have one that only the bare times are for.
        if models or not timed:
            _check_known("--mix", "model", self.mix, models)
        _check_known("--limit", "limit", self.limits, {*used, *(li.name for li in product.limits)})
        if self.mix and (left_out := [name for name in models or timed if name not in self.mix]):
            raise UsageError(f"--mix leaves out {listed(left_out)}; give every model a share")
        return self._replace_in(product)

    def _replace_in(self, product: Product) -> Product:
        labels = {model.name: model.label for model in product.models}
        models = tuple(Variant(name, share, labels.get(name)) for name, share in self.mix.items())
        kept = (limit for limit in product.limits if limit.name not in self.limits)
        return replace(
            product,
            models=models or product.models,
            limits=(*kept, *(Limit(name, most) for name, most in self.limits.items())),
            statements={k: at for k, at in product.statements.items() if k not in self.settings},
            **self.settings,
        )


def _number(option: str, given: Number) -> Fraction:
    try:
        return exact(given.strip().removesuffix("%") if isinstance(given, str) else given)
    except UsageError as error:
        raise UsageError(f"{option}: {error}") from None


def _by_name(option: str, given: Named | None) -> dict[str, Fraction]:
    if isinstance(given, str):
        if not re.fullmatch(r"[^=]+=[^=,]+(?:,[^=]+=[^=,]+)*", given):
            example = "basic=70,deluxe=30" if option == "--mix" else "strain=8"
            raise UsageError(f"write {option} as NAME=NUMBER, such as {example}, not {given!r}")
        pairs = re.findall(r",?([^=]+)=([^=,]+)", given)
    else:
        pairs = list((given or {}).items())
    found = {unicodedata.normalize("NFC", str(n).strip()): _number(option, v) for n, v in pairs}
    if len({str(value).strip().endswith("%") for _, value in pairs}) > 1 and option == "--mix":
        raise UsageError("--mix: give every model a percentage, or none")
    if len(found) < len(pairs):
        raise UsageError(f"{option} has the same name twice")
    if len(found) > spec_sizes.MAX_MODELS:
        raise UsageError(f"{option} takes at most {spec_sizes.MAX_MODELS} names")
    return found


def _check_known(option: str, kind: str, names: Iterable[str], known: Iterable[str]) -> None:
    known = sorted(known)
    for name in (name for name in names if name not in known):
        meant = did_you_mean(name, known)
        advice = f"it has {listed(known)}" if known else f"it has no {kind}s"
        advice = f"did you mean `{meant}`?" if meant else advice
        raise UsageError(f"{option}: the spec has no {kind} `{name}`; {advice}")
