"""The checker of proof files. It searches nothing, and uses only the plain model."""

from asmdsl.diagnostics import UsageError


def refuse_subassemblies(has_any: bool) -> None:
    if has_any:
        raise UsageError("proof files do not cover subassemblies, and this spec has some (`in`)")
