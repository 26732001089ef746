"""A study with every path found and every quantity read."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from phreatic.errors import InputError, under
from phreatic.model.file import relinked
from phreatic.model.model import Model
from phreatic.model.table import plain
from phreatic.study.definition.distributions import Distribution
from phreatic.study.definition.inputs import Input, Variable
from phreatic.study.definition.keys import Design, StudyKeys
from phreatic.study.definition.outputs import Output
from phreatic.study.definition.parametric_model import ParametricModel

Values = list[Any] | Distribution


@dataclass(frozen=True)
class Plan:
    """Every number is in the model's units."""

    study: StudyKeys
    design: Design
    model: Model
    """Before it is varied; or the first that the study's function makes."""
    inputs: dict[str, Input] = field(default_factory=dict)
    table: dict[str, list[Any]] = field(default_factory=dict)
    """The user's points."""
    values: dict[str, Values] = field(default_factory=dict)
    outputs: dict[str, Output] = field(default_factory=dict)
    limits: dict[str, tuple[str, float]] = field(default_factory=dict)
    """Where each output fails: "below" or "above" a value."""
    target: dict[str, float] = field(default_factory=dict)
    observed: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Values and their errors."""
    constraints: list[tuple[str, str, float]] = field(default_factory=list)
    """Each an output, and the side and value at which it fails."""
    warnings: list[str] = field(default_factory=list)

    @property
    def ranges(self) -> dict[str, Distribution]:
        """The inputs that have a continuous range or a distribution."""
        return {path: v for path, v in self.values.items() if isinstance(v, Distribution)}

    @property
    def listed(self) -> list[str]:
        """The inputs that have a list of values. A probability is found for each combination."""
        return [path for path in self.inputs if path not in self.ranges]

    @property
    def variables(self) -> dict[str, Variable]:
        return {**self.inputs, **self.outputs}

    @property
    def variants(self) -> list[str]:
        """Those that the outputs need; "" stands for a model with none."""
        return list(dict.fromkeys(output.variant for output in self.outputs.values()))

    @property
    def files(self) -> list[str]:
        """Those that the model or any of its inputs names, and that are there."""
        names: list[str] = []

        def note(name: str) -> str:
            names.append(name)
            return name

        lists = {path: v for path, v in (self.table | self.values).items() if isinstance(v, list)}
        listed = [{path: value} for path, values in lists.items() for value in values]
        relinked([self.model.to_dict(), plain(self.study.set), *listed], note)
        return [name for name in dict.fromkeys(names) if Path(name).is_file()]

    @cached_property
    def parametric(self) -> ParametricModel:
        if callable(self.study.model):
            return ParametricModel(
                self.study.model, plain(self.study.set), linked=self.study.linked
            )
        return ParametricModel.of_model(self.model, self.variants, self.study.linked)


@contextmanager
def at_key(*key: str) -> Iterator[None]:
    """Place any problem under a key of the study, unless it is in another file."""
    try:
        yield
    except InputError as error:
        raise (error if error.source else under(error, *key)) from None
