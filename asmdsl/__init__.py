"""Plan an assembly line from a text spec: sequence, stations and proofs."""

from asmdsl.api.checking import check, diff, evaluate
from asmdsl.api.converting import convert, convert_assembly
from asmdsl.api.experiments import count, study, sweep
from asmdsl.api.planning import certify, solve
from asmdsl.api.proofs import save_proof, verify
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
from asmdsl.engine.question import Method, Prover
from asmdsl.formats.loading import TableOptions, load, load_bytes
from asmdsl.formats.plans import SavedPlan, read_plan
from asmdsl.language.formatter import format_text
from asmdsl.language.parser import parse
from asmdsl.language.writer import to_text
from asmdsl.model.arrays import Objective
from asmdsl.model.plan import (
    BlockedTurn,
    Energy,
    Move,
    Plan,
    PlannedStep,
    Station,
    SubassemblyPlan,
    Workplace,
)
from asmdsl.product import (
    After,
    Base,
    Demand,
    Direction,
    Expectation,
    Feeder,
    Liaison,
    Limit,
    Product,
    Step,
    Variant,
    Weights,
    Zone,
)
from asmdsl.report.saving import save
from asmdsl.results.certificate import Certificate, ProverReport
from asmdsl.results.conversion import Conversion, PlacedPart
from asmdsl.results.count import Count
from asmdsl.results.diff import Diff
from asmdsl.results.solution import Improvement, Solution, Status
from asmdsl.results.study import Study, StudyRow
from asmdsl.results.sweep import CostOnly, Sweep, SweepRow
from asmdsl.results.verification import Verification
from asmdsl.setups import Setup

__all__ = [
    "After",
    "AsmError",
    "Base",
    "BlockedTurn",
    "Certificate",
    "Conversion",
    "CostOnly",
    "Count",
    "Demand",
    "Diagnostic",
    "Diff",
    "Direction",
    "Energy",
    "Expectation",
    "Feeder",
    "Improvement",
    "InternalError",
    "Liaison",
    "Limit",
    "Method",
    "Move",
    "Objective",
    "PlacedPart",
    "Plan",
    "PlannedStep",
    "Position",
    "Product",
    "Progress",
    "Prover",
    "ProverReport",
    "SavedPlan",
    "Setup",
    "Severity",
    "Solution",
    "SpecError",
    "Station",
    "Status",
    "Step",
    "Study",
    "StudyRow",
    "SubassemblyPlan",
    "Sweep",
    "SweepRow",
    "TableOptions",
    "UsageError",
    "Variant",
    "Verification",
    "Weights",
    "Workplace",
    "Zone",
    "certify",
    "check",
    "convert",
    "convert_assembly",
    "count",
    "diff",
    "evaluate",
    "format_text",
    "load",
    "load_bytes",
    "parse",
    "read_plan",
    "save",
    "save_proof",
    "solve",
    "study",
    "sweep",
    "to_text",
    "verify",
]
