"""The permanent displacement of one load case, from its own yield coefficient."""

from typing import Any

from phreatic.analysis.stability.solve import NO_YIELD
from phreatic.analysis.workspace import Workspace
from phreatic.design.shear_beam import PERIOD_FACTOR, makdisi_seed
from phreatic.design.sheet import Sheet, inputs_of
from phreatic.design.sliding_block import bray_macedo, bray_travasarou, newmark
from phreatic.design.spectrum import DesignMotion
from phreatic.errors import AnalysisError
from phreatic.model.cases import LoadCase
from phreatic.model.displacement import Displacement, Method
from phreatic.results.calculation import Calculation
from phreatic.results.stability import StabilityResult
from phreatic.section.freeboard import freeboard_of
from phreatic.units import ACCELERATION, LENGTH, TIME

_BRAY = {"bray-travasarou": (bray_travasarou, 1.5), "bray-macedo": (bray_macedo, 1.3)}
_BELOW_CREST = 0.5  # of the height, down to where a slide enters
# The least Y/H of a slide that the ground's own motion shakes. A shear beam's first mode, J0(2.405
# Y/H), has there an eighth of its size at the crest.
_NEAR_BASE = 0.9
_SHEAR_BEAM_KEYS = (
    "shear_wave_velocity", "magnitude", "spectrum", "record", "mean_stress", "plasticity_index",
    "soil_curves", "depth_curve", "displacement_curve",
)  # fmt: skip


def displace(
    settings: Displacement,
    method: Method,
    case: LoadCase,
    stability: StabilityResult,
    work: Workspace,
) -> Calculation:
    """The method's own working, after that of the values which the model gives it."""
    model, profile = work.model, work.profile
    ky, surface = stability.yield_coefficient, stability.yield_surface
    if stability.yield_lower_bound is not None:  # so that a pass is sure
        ky = stability.yield_lower_bound
    if not ky or surface is None:
        said = (text for text in stability.warnings if text.startswith(NO_YIELD))
        reason = next(said, "It is 0.").removeprefix(NO_YIELD)
        raise AnalysisError(f"stability.{case.name} has no ky, and so no displacement. {reason}")
    sheet, shaking = Sheet(model.units), DesignMotion(settings.spectrum, settings.record)
    sheet.step("yield_coefficient", f"ky, of stability.{case.name}", ky, ACCELERATION)
    height = profile.crest_level - profile.base_level
    reach = profile.crest_level - min(y for _, y in surface.points)
    depth = height * (case.shaking.depth_ratio or min(reach / height, 1))
    sheet.step("depth_ratio", "Y/H, to which the slide reaches, and at most 1", depth / height)
    if profile.crest_level - surface.entry[1] > _BELOW_CREST * height:
        sheet.warnings.append(
            "the slide at ky leaves the crest standing, so the dam's period and freeboard describe "
            "it poorly; set search.entry or search.min_depth"
        )
    freeboard = freeboard_of(settings, case, model, work.section, profile)
    formula = "given" if settings.freeboard else "from the crest to the highest water"
    sheet.step("freeboard", formula, freeboard, LENGTH)
    share = model.criteria.displacement
    limit = sheet.step("limit", f"{share:g} × freeboard", share * freeboard, LENGTH)
    _compare_peaks(sheet, shaking.peak, case, work)
    common: dict[str, Any] = {"yield_coefficient": ky, "limit": limit, "units": model.units}

    if method == "makdisi-seed":
        keys = {key: getattr(settings, key) for key in _SHEAR_BEAM_KEYS}
        found = makdisi_seed(depth_ratio=depth / height, height=height, **keys, **common)
        result = _joined(sheet, found)
    elif method == "newmark":
        result = _joined(sheet, newmark(record=settings.record, **common))  # type: ignore[arg-type]
    else:
        result = _by_bray(sheet, settings, shaking, method, depth, common)
    if method != "makdisi-seed" and depth < _NEAR_BASE * height:
        result = _without_pass(
            result,
            f"{method} takes the ground's motion and leaves out the dam's amplification, so it "
            f"cannot pass a slide high in the dam (Y/H below {_NEAR_BASE}): the displacement may "
            "be much greater; use makdisi-seed",
        )
    if stability.search and stability.search.weak_layer:
        result = _without_pass(
            result,
            "ky is that of a circle, and a slide along a thin weak layer is weaker; give "
            f"stability.{case.analysis} a noncircular search",
        )
    if stability.finite_elements and stability.finite_elements.weak_spots:
        result = _without_pass(
            result, f"ky may be lower at a weak spot; see the warnings of stability.{case.name}"
        )
    return result


def _by_bray(
    sheet: Sheet,
    settings: Displacement,
    shaking: DesignMotion,
    method: Method,
    depth: float,
    common: dict[str, Any],
) -> Calculation:
    function, lengthening = _BRAY[method]
    own = settings.period
    period = PERIOD_FACTOR * depth / (settings.shear_wave_velocity or 1) if own is None else own
    sheet.step("period", "Ts = 2.613 Y / Vs" if own is None else "Ts, given", period, TIME)
    spectral = shaking(lengthening * period)
    sheet.step("spectral_acceleration", f"Sa at {lengthening} Ts", spectral, ACCELERATION)
    sheet.sources.append("Sa is at 5 % damping.")
    keys: dict[str, Any] = {"spectral_acceleration": spectral, "magnitude": settings.magnitude}
    result = _joined(sheet, function(period=period, **keys, **common))
    motion = {
        name: given
        for name, given in inputs_of(settings, sheet.units, {"shear_wave_velocity": "Vs"})
        if name.startswith(("spectrum", "record", "shear_wave"))
    }
    return result.model_copy(update={"inputs": result.inputs | motion})


def _without_pass(result: Calculation, reason: str) -> Calculation:
    """The true displacement may be greater, so only a failure stands."""
    checks = [
        check.model_copy(update={"verdict": "incomplete"}) if check.verdict == "pass" else check
        for check in result.checks
    ]
    return result.model_copy(update={"checks": checks, "warnings": [*result.warnings, reason]})


def _compare_peaks(sheet: Sheet, peak: float | None, case: LoadCase, work: Workspace) -> None:
    quake = work.model.earthquakes.get(case.shaking.earthquake or "")
    if peak and quake and quake.pga and abs(peak / quake.pga - 1) > 0.1:
        name = case.shaking.earthquake
        sheet.warnings.append(f"the motion peaks at {peak:.3g} g, but {name} at {quake.pga:.3g} g")


def _joined(sheet: Sheet, result: Calculation) -> Calculation:
    before = sheet.done()
    working = {
        "steps": before.steps | result.steps,
        "warnings": [*before.warnings, *result.warnings],
        "source": f"{result.source} {before.source}".strip(),
    }
    return result.model_copy(update=before.values | working)
