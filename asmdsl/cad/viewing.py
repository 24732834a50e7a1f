"""Showing a plan on its assembly. The geometry libraries are imported only if there is one."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from asmdsl.cad import require_libraries
from asmdsl.cad.marks import assembly_of
from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.formats.files import FilePath
from asmdsl.formats.findings import Findings, OnNote
from asmdsl.model.plan import Plan
from asmdsl.product import Product

if TYPE_CHECKING:
    from asmdsl.cad.staging import Stage


@dataclass(frozen=True)
class Viewing:
    """`assembly` is as for `save`."""

    assembly: FilePath | Literal[False] | None
    on_note: OnNote | None = None

    def path(self, product: Product) -> str | None:
        if self.assembly is None:
            return assembly_of(product)
        return None if self.assembly is False else os.fspath(self.assembly)

    def required(self, product: Product) -> str:
        """Its path. Raises `UsageError` if it is plain that it cannot be shown."""
        if (path := self.path(product)) is None:
            raise UsageError("an animation needs the CAD model: pass --assembly FILE")
        require_libraries()
        if not os.path.exists(path):
            raise UsageError(f"cannot open the assembly {path}: there is no such file or folder")
        return path

    def pictures(self, plan: Plan) -> dict[str, str]:
        """A data URI by step. Unless it was asked for, a page does without them if it must."""
        if self.path(plan.product) is None:
            return {}
        try:
            stage = self._stage(plan)
        except (SpecError, UsageError) as error:
            if self.assembly:
                raise
            cause = error.diagnostics[0].message if isinstance(error, SpecError) else error
            findings = Findings(plan.product.source, self.on_note)
            findings.note("no-pictures", f"the page has no pictures: {cause}")
            return {}
        from asmdsl.cad.pictures import pictures_of

        return pictures_of(stage)

    def animation(self, plan: Plan) -> bytes:
        stage = self._stage(plan)
        from asmdsl.cad.animation import animation_of

        return animation_of(stage)

    def _stage(self, plan: Plan) -> Stage:
        path = self.required(plan.product)
        from asmdsl.cad.staging import stage_of

        return stage_of(plan, path, Findings(plan.product.source, self.on_note))
