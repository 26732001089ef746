"""A model's variants beside their results."""

from collections.abc import Iterator

from phreatic.model.model import Model
from phreatic.results.results import Results


def variants_of(
    model: Model, results: Results | None
) -> Iterator[tuple[str, Model, Results | None]]:
    """Each variant's name, model and results. A model with none is its own, and has no name."""
    if not model.variants:
        yield "", model, results
    for name in model.variants:
        yield name, model.variant(name), results.variants.get(name) if results else None
