"""Which of the model's figures mean something to the reader of a report."""

from __future__ import annotations

from dataclasses import dataclass

from asmdsl.directions import DIRECTIONS
from asmdsl.model.arrays import Model
from asmdsl.product import Product, Weights


@dataclass(frozen=True)
class Topics:
    """`handling` is directions, turns and stability. A plain task list has neither topic."""

    handling: bool
    energy: bool
    copies: bool = False

    @classmethod
    def of(cls, *products: Product, objective: str = "stations") -> Topics:
        """What any of the products has, and what the user asks about by name."""
        asked = {e.metric for product in products for e in product.expectations}
        is_physical = not all(map(_is_task_list, products))
        is_weighted = any(product.weights != Weights() for product in products)
        return cls(
            handling=is_physical or bool(asked & {"stable", "turns"}),
            energy=is_physical or is_weighted or "energy" in asked or objective != "stations",
            copies=any(product.parallel > 1 for product in products),
        )

    @classmethod
    def of_model(cls, model: Model) -> Topics:
        return cls.of(model.product, objective=model.goal.objective)

    def covers(self, term: str) -> bool:
        """Whether to speak of a term of the ranking, such as `stations` or `energy`."""
        if term in ("energy", "cost"):
            return self.energy
        if term == "copies":
            return self.copies
        return self.handling or term != "stability"


def _is_task_list(product: Product) -> bool:
    has_directions = len(product.robot) < len(DIRECTIONS) or any(
        len(step.insert) < len(product.compass.names) for step in product.steps
    )
    has_parts = any(step.kind == "part" for step in product.steps)
    return not (has_parts or product.liaisons or has_directions)
