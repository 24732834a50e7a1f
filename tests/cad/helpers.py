import asmdsl
from benchmarks.assemblies import write_folder
from benchmarks.collisions import collisions
from tests.support.products import ROOT

MADE_UP = ROOT / "tests" / "data" / "cad"
PUMP = ROOT / "examples" / "pump.step"


def converted(parts, tmp_path, **options):
    """The conversion of these solids, and the spec's path."""
    folder, spec = write_folder(parts, tmp_path / "parts"), tmp_path / "product.asm"
    return asmdsl.convert_assembly(folder, spec, **options), spec


def planned(parts, tmp_path):
    """The conversion and a plan, which is held to the solids."""
    result, spec = converted(parts, tmp_path)
    assert {found.code for found in asmdsl.check(spec)} == {"placeholder-time"}
    plan = asmdsl.solve(spec, workers=1).plan
    solids = {p.name: [parts[s.name] for s in p.solids or [p]] for p in result.parts}
    assert plan.stable and not list(collisions(plan.to_dict(), solids, result.tolerance))
    return result, plan


def codes(result):
    return {found.code for found in result.diagnostics} - {"tolerance", "placeholder-time"}
