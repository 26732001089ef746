"""A model's variants beside their results."""

from collections.abc import Iterator

from phreatic.model.model import Model, variants_of
from phreatic.results.results import Results


def with_results(
    model: Model, results: Results | None
) -> Iterator[tuple[str, Model, Results | None]]:
    """Each variant's name, model and results. A model with none is its own, and has no name."""
    solved = results.variants if results and model.variants else {"": results}
    for name, part in variants_of(model).items():
        yield name, part, solved.get(name)
