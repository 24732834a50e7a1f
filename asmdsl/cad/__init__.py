"""CAD assemblies: a spec from their geometry, and pictures of a plan. It needs the extra `cad`."""

from __future__ import annotations

from importlib.util import find_spec

from asmdsl.diagnostics import UsageError

_LIBRARIES = ("cascadio", "fcl", "PIL", "trimesh")


def require_libraries() -> None:
    """Call this before importing any module here that has geometry."""
    try:
        is_installed = all(map(find_spec, _LIBRARIES))
    except (ImportError, ValueError):
        is_installed = False
    if not is_installed:
        raise UsageError(
            "reading CAD needs the extra `cad`: pip install 'asmdsl[cad]', "
            "or in a clone, pip install '.[cad]'"
        )
