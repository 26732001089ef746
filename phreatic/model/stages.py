"""A model as one analysis sees it: at one stage of construction, with one set of strengths."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from inspect import isclass
from typing import Any, NamedTuple, get_args

from phreatic.errors import InputError, Problem, suggest
from phreatic.model.geometry import Staged
from phreatic.model.materials import with_strengths
from phreatic.model.model import Model
from phreatic.model.sides import upstream_side
from phreatic.model.stability import all_waters
from phreatic.model.structures import GeotextileWall, seepage_sources
from phreatic.model.table import Analysis

_PLACED = ("zones", "barriers", "loads", "line_loads", "reinforcement", "piles")
_ANALYSES = tuple(
    name
    for name, field in Model.model_fields.items()
    if any(isclass(one) and issubclass(one, Analysis) for one in get_args(field.annotation))
)


class State(NamedTuple):
    """What an analysis chooses. The default is the finished section with its own strengths."""

    stage: str | None = None
    """None is the last."""
    strengths: str | None = None


def state_of(model: Model, kind: str, name: str) -> State:
    """That of the table `kind`.`name`. A displacement has that of its stability analysis."""
    table = getattr(model, kind)[name]
    table = model.stability.get(getattr(table, "stability", ""), table)
    stage = getattr(table, "stage", None)
    is_last = stage in model.stages[-1:]
    return State(None if is_last else stage, getattr(table, "strengths", None))


def states_of(model: Model) -> list[State]:
    """Those that the model's analyses choose, after the default."""
    tables = ((kind, name) for kind in _ANALYSES for name in getattr(model, kind))
    return list(dict.fromkeys([State(), *(state_of(model, *table) for table in tables)]))


def model_in(model: Model, state: State) -> Model:
    """Only what stands in this state, and the analyses that choose it, with their seepage."""
    if not model.stages and states_of(model) == [state]:
        return model

    def is_kept(kind: str, name: str) -> bool:
        own = state_of(model, kind, name)
        return own.stage == state.stage if kind == "seepage" else own == state

    changes: dict[str, Any] = {
        kind: {name: one for name, one in getattr(model, kind).items() if is_kept(kind, name)}
        for kind in _ANALYSES
    }
    for key in _PLACED:
        changes[key] = tuple(one for one in getattr(model, key) if _stands(one, model, state))
    refine = tuple(one for one in model.mesh.refine if _stands(one, model, state))
    changes["mesh"] = model.mesh.model_copy(update={"refine": refine})
    if state.stage:
        changes["dam"] = model.dam.model_copy(update={"crest": None})
    if chosen := state.strengths:
        changes["materials"] = {k: with_strengths(m, chosen) for k, m in model.materials.items()}
    part = model.model_copy(update=changes)
    if part.stability and state != State():
        part = part.model_copy(update={"geotextile_walls": _walls_in(part, model)})
    return _facing_as(part, model)


def in_whole_model(problem: Problem, model: Model, state: State) -> Problem:
    """A problem of `model_in`, at the key that the user wrote."""
    key, message = problem.key, problem.message
    match key:
        case (str(table), int(index), *rest) if table in _PLACED:
            key = (table, _places(getattr(model, table), model, state)[index], *rest)
        case ("mesh", "refine", int(index), *rest):
            key = ("mesh", "refine", _places(model.mesh.refine, model, state)[index], *rest)
        case ("materials", str(name), str(own), *rest) if state.strengths:
            chosen = model.materials[name].strengths.get(state.strengths)
            if chosen and own in type(chosen).model_fields:
                key = ("materials", name, "strengths", state.strengths, own, *rest)
    message += f" (at stage {state.stage!r})" if state.stage else ""
    return replace(problem, key=key, message=message)


def check_states(model: Model) -> None:
    """Raise `InputError` unless every stage and set of strengths that is named can be made."""
    if problems := [*_unknown_stages(model), *_unknown_strengths(model)] or [*_mixed(model)]:
        raise InputError(*dict.fromkeys(problems))


def _stands(item: Staged, model: Model, state: State) -> bool:
    if not model.stages:
        return True
    order = model.stages.index
    first, last = item.stage or model.stages[0], getattr(item, "until", None) or model.stages[-1]
    return order(first) <= order(state.stage or model.stages[-1]) <= order(last)


def _places(items: Iterable[Staged], model: Model, state: State) -> list[int]:
    return [index for index, one in enumerate(items) if _stands(one, model, state)]


def _walls_in(part: Model, whole: Model) -> dict[str, GeotextileWall]:
    """Those whose fill is there, for their layers alone. The default state checks their blocks."""
    built = {zone.material for zone in part.zones}
    later = {zone.material for zone in whole.zones} - built
    return {
        name: wall.model_copy(update={"retained": None, "foundation": None})
        for name, wall in whole.geotextile_walls.items()
        if wall.toe and wall.material not in later
    }


def _facing_as(part: Model, whole: Model) -> Model:
    """The whole model's water tells the reservoir's side, whatever part of it a state keeps."""
    corners = [corner for zone in whole.zones for corner in zone.polygon]
    if whole.dam.upstream or not corners:
        return part
    level = max(y for _, y in corners)
    top = [x for x, y in corners if y == level]
    side = upstream_side(whole, whole.dam.crest or (min(top), max(top)))
    dam = part.dam.model_copy(update={"upstream": side})
    dam.model_fields_set.discard("upstream")  # the checks must still see that it was not given
    return part.model_copy(update={"dam": dam})


def _unknown_stages(model: Model) -> Iterator[Problem]:
    stages = model.stages
    if len(set(stages)) < len(stages):
        yield Problem(("stages",), "has a name twice")
    if stages and model.mesh.file:
        yield Problem(("stages",), "need a mesh each, and so cannot use mesh.file")
    items: dict[tuple[Any, ...], Any] = {
        **{(key, i): one for key in _PLACED for i, one in enumerate(getattr(model, key))},
        **{("mesh", "refine", i): one for i, one in enumerate(model.mesh.refine)},
        **{(kind, name): one for kind in _ANALYSES for name, one in getattr(model, kind).items()},
    }
    for key, item in items.items():
        named = {own: name for own in ("stage", "until") if (name := getattr(item, own, None))}
        for own, name in named.items():
            if name not in stages:
                hint = suggest(name, stages) if stages else "list them in order as `stages`"
                yield Problem((*key, own), f"there is no stage {name!r}; {hint}")
        order = [stages.index(name) for name in named.values() if name in stages]
        if order != sorted(order):
            yield Problem((*key, "until"), f"is before its stage, {item.stage!r}")


def _unknown_strengths(model: Model) -> Iterator[Problem]:
    known = dict.fromkeys(name for one in model.materials.values() for name in one.strengths)
    for name, analysis in model.stability.items():
        if (chosen := analysis.strengths) and chosen not in known:
            message = f"no material has the strengths {chosen!r}; {suggest(chosen, known)}"
            yield Problem(("stability", name, "strengths"), message)
        for label, wall in model.geotextile_walls.items():
            fill = model.materials.get(wall.material)
            if wall.toe and wall.length is None and fill and chosen in fill.strengths:
                message = f"is missing, and the strengths of stability.{name} would change it"
                yield Problem(("geotextile_walls", label, "length"), message)


def _mixed(model: Model) -> Iterator[Problem]:
    """Analyses that rest on the seepage of another stage, whose section differs."""
    sources = [
        *(("seepage", name, one.initial) for name, one in model.seepage.items()),
        *(
            ("structures", n, s)
            for n, one in model.structures.items()
            for s in seepage_sources(one)
        ),
        *(
            ("stability", n, w.seepage)
            for n, one in model.stability.items()
            for w in all_waters(one)
        ),
    ]
    for kind, name, source in sources:
        if isinstance(source, str) and source in model.seepage:
            own, other = (
                state_of(model, *table).stage or "".join(model.stages[-1:])
                for table in ((kind, name), ("seepage", source))
            )
            if own != other:
                message = f"is at stage {own!r}, but rests on seepage.{source}, at stage {other!r}"
                yield Problem((kind, name), f"{message}; both must be at the same stage")
