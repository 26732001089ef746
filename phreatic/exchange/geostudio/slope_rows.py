"""A slope's stored factors beside the new ones, and the cause where they differ."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from phreatic.analysis.cache import Cache
from phreatic.analysis.run import run
from phreatic.errors import InputError
from phreatic.exchange.geostudio import stored
from phreatic.exchange.geostudio.nodes import Keys
from phreatic.exchange.geostudio.project import Analysis
from phreatic.exchange.geostudio.rows import Answers, Row, Slips, by_time, own_time, saving_at
from phreatic.model.model import Model
from phreatic.results.record import Failure
from phreatic.results.stability import StabilityResult

_AGREEMENT = 0.02  # factors that differ by more than this share call for a reason
_WORTH_TRACING = 0.01
_NEAREST_NODES = 1500


def stability_answers(
    analysis: Analysis, source: Analysis | None, model: Model, cache: Cache
) -> Answers:
    """`source` gives its water. The model has no other slope's tables."""
    answers, folders = Answers(analysis.name, model), stored.steps(analysis, "slip_surface.csv")
    if not folders:
        return answers
    tables = list(model.to_dict()["stability"].values())
    cases: list[tuple[float | None, str, list[Keys]]] = [(None, folders[max(folders)], tables)]
    if source and source.is_transient and "time" in tables[0]["water"]:
        cases = [(source.start + tables[0]["water"]["time"], folders[max(folders)], tables)]
    elif source and source.is_transient:
        saved, cases = by_time(folders, analysis, source), []
        model = saving_at(saved, source, model)
        for at, folder in saved.items():
            water = {**tables[0]["water"], "time": own_time(at, source)}
            cases.append((at, folder, [{**table, "water": water} for table in tables]))
    for time, folder, timed in cases:
        slip = stored.critical_slip(analysis, folder)
        row = Row(analysis.name, "factor_of_safety", slip.factor, None, time)
        same = _on_stored_surface(row, slip, model, timed[0], cache)
        if source and any(abs(one.share or 0.0) > _WORTH_TRACING for one in same):
            row = replace(row, note=_with_their_water(slip, source, folder, model, timed[0], cache))
        results = [_solve(model, keys, cache) for keys in timed]
        solved = [result for result in results if isinstance(result, StabilityResult)]
        least = min(solved, key=lambda result: result.factor_of_safety, default=None)
        answers.rows += [*same, *_searched(row, slip, least or results[0], same)]
        if not answers.slips or slip.factor < answers.slips.stored.factor:
            answers.slips = Slips(time, slip, least)
    return answers


def _solve(model: Model, keys: Keys, cache: Cache) -> StabilityResult | Failure:
    case = Model(**{**model.to_dict(), "stability": {"case": keys}})
    return run(case, ["stability.case"], None, cache, nested=True).stability._outcomes["case"]


def _searched(
    row: Row, slip: stored.Slip, result: StabilityResult | Failure, same: list[Row]
) -> Iterator[Row]:
    """The least factor; and if GeoStudio failed on that trial, the least where it did not."""
    if isinstance(result, Failure):
        yield replace(row, error=result.error)
        return
    row = replace(row, computed=result.factor_of_safety)
    share = row.share or 0.0
    if result.search and result.surface.center and len(slip.failed) and share < -_AGREEMENT:
        trials = result.trials.sort_values("factor_of_safety")
        circles = trials[["center_x", "center_y", "radius"]].to_numpy()
        if _among(circles[:1], slip.failed)[0] and (shared := _among(circles, slip.solved)).any():
            yield replace(row, note="on a trial surface for which GeoStudio found no factor")
            least = float(trials.factor_of_safety[shared].min())
            yield replace(row, quantity="factor_on_trials_both_solve", computed=least)
            return
    agrees = any(one.share is not None and abs(one.share) <= _AGREEMENT for one in same)
    is_by_search = agrees and abs(share) > _AGREEMENT
    yield replace(row, note="the searches find different surfaces") if is_by_search else row


def _among(circles: np.ndarray, theirs: np.ndarray) -> np.ndarray:
    """With a moment axis GeoStudio stores that for every centre, and only the radii tell."""
    first = 0 if np.ptp(theirs[:, :2], axis=0).any() else 2
    gaps, _ = KDTree(theirs[:, first:]).query(circles[:, first:])
    return np.asarray(gaps < 1e-4 * circles[:, 2])


def _on_stored_surface(
    row: Row, slip: stored.Slip, model: Model, keys: Keys, cache: Cache
) -> list[Row]:
    """No row if the file lacks the surface's slices."""
    if not slip.surface:
        return []
    row = replace(row, quantity="factor_on_stored_surface")
    try:
        result = _solve(model, _on(slip, keys), cache)
    except InputError as error:
        return [replace(row, error=str(error))]
    if isinstance(result, Failure):
        return [replace(row, error=result.error)]
    return [replace(row, computed=result.factor_of_safety)]


def _on(slip: stored.Slip, keys: Keys) -> Keys:
    others = {key: value for key, value in keys.items() if key != "search"}
    return others | {"surface": slip.surface}


def _with_their_water(
    slip: stored.Slip, source: Analysis, folder: str, model: Model, keys: Keys, cache: Cache
) -> str:
    """A note that tells whether the pore pressures cause a difference, if the file holds them."""
    assert slip.points is not None  # the surface has been solved
    if "time" in model.to_dict()["stability"].popitem()[1]["water"] or not source.is_transient:
        folder = max(stored.steps(source, "node.csv").values(), default=folder)
    try:
        nodes, pressures = stored.pore_pressures(source, folder)
        _, first = np.unique(nodes, axis=0, return_index=True)
        near = first[KDTree(slip.points).query(nodes[first])[0].argsort()[:_NEAREST_NODES]]
        water = {"points": np.c_[nodes[near], pressures[near]].tolist(), "ponds": "pressure"}
        result = _solve(model, _on(slip, keys) | {"water": water}, cache)
    except (InputError, ValueError):
        return ""
    if isinstance(result, Failure):
        return ""
    return f"on SLOPE/W's surface with SEEP/W's pore pressures: {result.factor_of_safety:.3f}"
