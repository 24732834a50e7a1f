"""How large a spec may be. Anything larger is refused before work on it starts."""

from __future__ import annotations

from asmdsl.diagnostics import Diagnostic, Position, Source

MAX_CHARACTERS = 32 * 2**20
MAX_STEPS = 20_000
MAX_LIAISONS = 200_000
MAX_REFERENCES, REFERENCES = 1_000_000, "names in `after` clauses"
MAX_STATIONS = 20_000
MAX_MODELS = MAX_LIMITS = MAX_COPIES = 100
MAX_SIDES, MAX_SETUPS = 8, 1_000_000
MAX_NUMBER = 10**12
MAX_ERRORS = 1_000


def too_large(what: str, limit: int, source: Source, position: Position | None) -> Diagnostic:
    message = f"the spec has more than {limit:,} {what}, which is the limit"
    advice = "split the product into subassemblies, with a spec for each"
    if what == REFERENCES:
        advice = "name only a step's direct predecessors: those before them follow"
    elif what in ("models", "limits", "sides", "directions"):
        advice = "merge those that are alike"
    elif what == "setups":
        advice = "give the steps tools, and the line a `toolchange`"
    return Diagnostic("too-large", message, position, source, advice)
