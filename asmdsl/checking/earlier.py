"""The product that a spec described at a git revision, under whatever name it had then."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory

from asmdsl.checking.history import Revision
from asmdsl.diagnostics import AsmError, Diagnostic, SpecError, UsageError
from asmdsl.formats.findings import OnNote
from asmdsl.formats.loading import TableOptions, load_bytes
from asmdsl.language.overrides import LineOptions
from asmdsl.product import Product

_SUFFIXES = (".asm", ".csv", ".tsv", ".xlsx", ".alb", ".in2")
_LEAST_LIKENESS = 0.5


def earlier_path(
    revision: Revision, product: Product, table: TableOptions, line: LineOptions
) -> str | None:
    """Where the revision has the product's file; None if it is new.

    Git misses a rename where the bytes differ much: in a workbook, or a spec that was laid out
    anew. So the files that have since vanished are also compared by their meaning.
    """
    path = revision.path_of(product.source.name) or ""
    if former := revision.former_path(path):
        return former
    suffixes = (*_SUFFIXES, PurePath(path).suffix.lower())
    own, likeness = _traits(product), {}
    for gone in revision.vanished():
        if PurePath(gone).suffix.lower() in suffixes:
            content = revision.read(gone)  # one that cannot be had might be the very one
            with suppress(AsmError):
                other = _traits(_load(revision, gone, content, table, line, None))
                likeness[gone] = 2 * len(own & other) / (len(own) + len(other))
    best = max(likeness, key=likeness.__getitem__, default=None)
    return best if best and likeness[best] >= _LEAST_LIKENESS else None


def load_earlier(
    revision: Revision, path: str, table: TableOptions, line: LineOptions, on_note: OnNote
) -> Product:
    """Raises `SpecError` if that version was wrong, and `UsageError` if it cannot be had."""
    return _load(revision, path, revision.read(path), table, line, on_note)


def _traits(product: Product) -> set[tuple[object, ...]]:
    """Unrelated tables share the ids 1, 2, 3 or A, B, C, so those alone say nothing."""
    traits: set[tuple[object, ...]] = {("liaison", *sorted((x.a, x.b))) for x in product.liaisons}
    for step in product.steps:
        traits.add(("time", step.name, step.time, step.times))
        traits.update(("after", step.name, name) for rule in step.after for name in rule.names)
        if step.label:
            traits.add(("label", step.label))
        if len(step.name) > 1 and not step.name.isdigit():
            traits.add(("name", step.name))
    return traits | ({("product", product.name)} if product.name else set())


def _load(
    revision: Revision,
    path: str,
    content: bytes,
    table: TableOptions,
    line: LineOptions,
    on_note: OnNote | None,
) -> Product:
    name = f"{revision.name}:{path}"
    with _earlier_edges(revision, table.edges) as edges:

        def named(found: Diagnostic) -> Diagnostic:
            if found.source.name != edges or edges == table.edges:
                return found
            source = replace(found.source, name=f"{revision.name}:{table.edges}")
            return replace(found, source=source)

        tell = (lambda note: on_note(named(note))) if on_note else None
        try:
            return load_bytes(
                content, name, table=replace(table, edges=edges), on_note=tell, **line
            )
        except SpecError as error:
            raise SpecError(map(named, error.diagnostics)) from None
        except UsageError as error:
            raise UsageError(f"{name}: {error}") from None


@contextmanager
def _earlier_edges(revision: Revision, edges: str | None) -> Iterator[str | None]:
    """What `--edges` stands for at the revision: a copy of the file, if it had that file."""
    path = revision.path_of(edges) if edges and os.path.isfile(edges) else None
    if not (former := path and revision.former_path(path)):
        yield edges
        return
    with TemporaryDirectory() as folder:
        (copy := Path(folder, PurePath(former).name)).write_bytes(revision.read(former))
        yield str(copy)
