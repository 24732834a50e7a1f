"""Plan an assembly line from a text spec: sequence, stations and proofs."""

from asmdsl.api.certifying import Certificate, Prover, ProverReport, certify
from asmdsl.api.checking import check
from asmdsl.api.converting import convert
from asmdsl.api.cost_only import CostOnly
from asmdsl.api.counting import Count, count
from asmdsl.api.diffing import Diff, diff
from asmdsl.api.evaluating import evaluate
from asmdsl.api.saving import save
from asmdsl.api.solving import Solution, solve
from asmdsl.api.studying import Study, StudyRow, study
from asmdsl.api.sweeping import Sweep, SweepRow, sweep
from asmdsl.control import Progress
from asmdsl.diagnostics import (
    AsmError,
    Diagnostic,
    InternalError,
    Position,
    Severity,
    SpecError,
    UsageError,
)
from asmdsl.formats.loading import TableOptions, load, load_bytes
from asmdsl.formats.plans import SavedPlan, read_plan
from asmdsl.language.formatter import format_text
from asmdsl.language.parser import parse
from asmdsl.language.writer import to_text
from asmdsl.model.arrays import Objective
from asmdsl.model.outcome import Improvement, Status
from asmdsl.model.plan import BlockedTurn, Energy, Move, Plan, PlannedStep, Station
from asmdsl.product import After, Demand, Expectation, Liaison, Product, Step, Weights, Zone
from asmdsl.search.method import Method

__all__ = [
    "After",
    "AsmError",
    "BlockedTurn",
    "Certificate",
    "CostOnly",
    "Count",
    "Demand",
    "Diagnostic",
    "Diff",
    "Energy",
    "Expectation",
    "Improvement",
    "InternalError",
    "Liaison",
    "Method",
    "Move",
    "Objective",
    "Plan",
    "PlannedStep",
    "Position",
    "Product",
    "Progress",
    "Prover",
    "ProverReport",
    "SavedPlan",
    "Severity",
    "Solution",
    "SpecError",
    "Station",
    "Status",
    "Step",
    "Study",
    "StudyRow",
    "Sweep",
    "SweepRow",
    "TableOptions",
    "UsageError",
    "Weights",
    "Zone",
    "certify",
    "check",
    "convert",
    "count",
    "diff",
    "evaluate",
    "format_text",
    "load",
    "load_bytes",
    "parse",
    "read_plan",
    "save",
    "solve",
    "study",
    "sweep",
    "to_text",
]
