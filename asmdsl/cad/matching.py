"""Which solid of a changed assembly is which part of the spec."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from asmdsl.cad.fingerprints import Fingerprints, Key
from asmdsl.cad.marks import solids_of
from asmdsl.cad.naming import as_word
from asmdsl.cad.solids import Assembly, Solid, diagonal_of
from asmdsl.product import Product


def places_of(assembly: Assembly) -> dict[Key, object]:
    """For the fingerprints."""
    return {("place", solid.name): _place(solid) for solid in assembly.solids}


def named_as_in(old: Product, assembly: Assembly) -> Assembly:
    """An instance that has not moved keeps its name, whatever its number in the tree is now.

    The others take the names that are left. `# solids:` links a part that a person has renamed.
    """
    written, solids = Fingerprints(old.source.text), assembly.solids
    links = {own[0]: name for name, own in solids_of(old).items() if len(own) == 1}
    # A link that `convert` wrote is to a number that may have changed again.
    links = {solid: name for solid, name in links.items() if not _is_instance(name, solid)}
    names = {index: links[solid.name] for index, solid in enumerate(solids) if solid.name in links}
    known = [step.name for step in old.steps if written.knows(("place", step.name))]
    known.sort(key=lambda name: (len(name), name))
    stems: dict[str, list[int]] = {}
    for index, solid in enumerate(solids if assembly.unit else ()):  # a mesh's file names it
        stems.setdefault(as_word(solid.title), []).append(index)
    taken = set(names.values())
    for stem, members in stems.items():
        own = [name for name in known if re.fullmatch(rf"{re.escape(stem)}(_\d+)?", name)]
        own = [name for name in own if name == stem or name not in stems]
        for must_stay in (True, False):
            for index in (index for index in members if index not in names):
                place = _place(solids[index])
                free = (name for name in own if name not in taken)
                if name := next(
                    (n for n in free if not must_stay or written.has(("place", n), place)), ""
                ):
                    names[index] = name
                    taken.add(name)
    spare = {solid.name for solid in solids} | set(known)
    for index, solid in enumerate(solids):
        name = names.get(index, solid.name)
        if index not in names and name in taken:
            numbered = (f"{as_word(solid.title)}_{n}" for n in range(1, len(spare) + 2))
            spare.add(name := next(each for each in numbered if each not in spare))
        names[index] = name
    renamed = (replace(s, name=names[index], listed_as=s.name) for index, s in enumerate(solids))
    return replace(assembly, solids=tuple(renamed))


def _is_instance(name: str, other: str) -> bool:
    return re.sub(r"_\d+$", "", name) == re.sub(r"_\d+$", "", other)


def _place(solid: Solid) -> list[int]:
    grain = 10.0 ** (math.floor(math.log10(diagonal_of(solid.box))) - 2)
    return [round(centre / grain + 0.137) for centre in solid.box.mean(axis=0).tolist()]
