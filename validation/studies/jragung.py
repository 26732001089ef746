"""Jragung Dam: seismic coefficients, seepage, and 54 factors of safety on a rebuilt section."""

import math
import warnings
from itertools import product
from typing import Any

from matplotlib.figure import Figure

import phreatic
from phreatic import design
from validation import figures
from validation.inputs import read_toml
from validation.rows import REBUILT, Ledger, printed, within
from validation.studies import jragung_fit as fit
from validation.studies.jragung_fit import FACES, STUDY

DAY, LEAKAGE_LIMIT, PIPING_LIMIT = 86400, 45000, 4
PEER_DISCHARGES = {"existing": "5.3e-5", "curtain": "2.4e-6"}
CASES = list(product(STUDY["loads"], FACES))
FITTED_DEPTHS = {STUDY["loads"][load].get("depth") for load in fit.LIMITS}
EXAMPLE_VARIANTS = {"existing": "existing", "curtain": "curtain", "wall": "cutoff-wall"}


def run(ledger: Ledger) -> dict[str, Any]:
    _coefficients(ledger)
    core = fit.fit_core()
    model = fit.section(core)
    limits = fit.fit_limits(model)
    conclusions, solved = [], {}
    for variant in STUDY["seepage"]:
        solved[variant] = seepage, slides = fit.solve(model.variant(variant), CASES, limits)
        conclusions += _seepage(ledger, variant, seepage) + _slopes(ledger, variant, slides)
    _first_guess(ledger)
    free = fit.solve(model.variant(fit.LIMIT_VARIANT), CASES, None)[1]
    return {
        "core": core,
        "limits": limits,
        "wall": fit.section(0.25).variant("wall").run().seepage["normal"].discharge,
        "conclusions": conclusions,
        "free": {
            load: (STUDY["loads"][load], [free[load, face].factor_of_safety for face in FACES])
            for load in STUDY["loads"]
        },
        "example": _example(),
        "level": _without_kv(model, limits),
        "hypotheses": _hypotheses(model),
        "figure": lambda: _figure(ledger, core, *solved[fit.LIMIT_VARIANT]),
    }


def _coefficients(ledger: Ledger) -> None:
    ledger.group = "risk"
    risk = design.risk_class(storage=90e6, height=59.5, evacuees=1001, damage="very-high")
    ledger.reproduced("risk score", "34", risk.score)
    ledger.reproduced("risk class", "4", risk.risk_class)
    ledger.group = "coefficients"
    for load, given in STUDY["loads"].items():
        if "pga" not in given:
            continue
        depth = given["depth"]
        found = design.depth_coefficients(pga=given["pga"], depth_ratio=depth)
        kh = 0.5 * given["pga"] * (2.5 - 1.85 * depth if depth <= 0.4 else 2 - 0.6 * depth)
        for name, right in (("kh", kh), ("kv", 2 / 3 * kh)):
            ledger.erratum(
                f"{name}, {load}",
                given[name],
                getattr(found, name),
                "A peak acceleration in g is divided by 0.98.",
                expected=right,
                mistaken=right / 0.98,
            )


def _conclusion(kind: str, name: str, limit: float, theirs: float, ours: float) -> dict[str, Any]:
    reached = (theirs >= limit) == (ours >= limit)
    values = {"limit": limit, "published": theirs, "computed": ours}
    return {"kind": kind, "name": name, "reached": reached, **values}


def _seepage(ledger: Ledger, variant: str, found: phreatic.SeepageResult) -> list[dict[str, Any]]:
    given = STUDY["seepage"][variant]
    ledger.group = "piping"
    piping = design.piping_factor(
        specific_gravity=2.477, void_ratio=0.681, gradient=given["gradient"]
    )
    if variant == "existing":
        ledger.reproduced("critical gradient", "0.8786", piping.critical_gradient)
    name = f"{variant}: piping factor"
    ledger.reproduced(f"{name} from the printed gradient", given["piping"], piping.factor_of_safety)

    ledger.group = "seepage"
    assert found.piping and found.leakage
    leakage, factor = found.leakage * DAY, found.piping.factor_of_safety
    fitted = variant == fit.CORE_VARIANT
    ledger.reconstructed(
        f"{variant}: discharge", given["discharge"], found.discharge, fitted=fitted
    )
    ledger.reconstructed(f"{variant}: leakage", given["leakage"], leakage, fitted=fitted)
    where = f"Ours is the mean over {found.piping.depth:g} m at x = {found.piping.point[0]:.0f}."
    ledger.reconstructed(
        f"{variant}: exit gradient", given["gradient"], found.piping.gradient, where
    )
    ledger.reconstructed(name, float(given["piping"]), factor)
    return [
        _conclusion("leakage", f"{variant}: leakage", LEAKAGE_LIMIT, given["leakage"], leakage),
        _conclusion("piping", name, PIPING_LIMIT, float(given["piping"]), factor),
    ]


def _first_guess(ledger: Ledger) -> None:
    """With the core not yet fitted, the section is the one that xslope 1.1.1 has solved."""
    ledger.group = "seepage"
    for variant, peer in PEER_DISCHARGES.items():
        found = fit.section(0.25).variant(variant).run().seepage["normal"]
        ledger.reconstructed(
            f"{variant}: discharge with core sides of 1:0.25",
            STUDY["seepage"][variant]["discharge"],
            found.discharge,
            "The expected value is xslope's.",
            expected=printed(peer, 0.03 * float(peer)),
        )


def _without_kv(model: phreatic.Model, limits: fit.Limits) -> dict[str, float]:
    cases = [(load, face) for load, face in CASES if "MDE" in load and face == "upstream"]
    slides = fit.solve(model.variant(fit.LIMIT_VARIANT), cases, limits, kv=0)[1]
    return {load: result.factor_of_safety for (load, _), result in slides.items()}


def _slopes(ledger: Ledger, variant: str, slides: dict) -> list[dict[str, Any]]:
    conclusions = []
    for (load, face), result in slides.items():
        fitted = load in fit.LIMITS and variant == fit.LIMIT_VARIANT
        shared = STUDY["loads"][load].get("depth") in FITTED_DEPTHS
        ledger.group = "fitted" if fitted else "fitted depths" if shared else "other depths"
        remark = "" if fitted else f"Calibrated, at {'a fitted' if shared else 'another'} depth."
        name, theirs = f"{variant}: {load}, {face}", fit.published(variant, load, face)
        ours = result.factor_of_safety
        ledger.reconstructed(name, theirs, ours, remark, fitted=fitted)
        if not fitted:
            required = STUDY["loads"][load]["required"]
            conclusions.append(_conclusion("slope", name, required, theirs, ours))
    return conclusions


def _example() -> list[dict[str, Any]]:
    """The shipped example against the printed factors. Nothing in it is fitted."""
    results, found = phreatic.example("jragung").run("steady"), []
    for (variant, own), (load, face) in product(EXAMPLE_VARIANTS.items(), CASES):
        given, theirs = STUDY["loads"][load], fit.published(variant, load, face)
        case = f"{load.split()[0]}-{100 * given['depth']:g}" if "depth" in given else load
        result = results.variants[own].stability[f"steady-{face}-{case}"]
        ours, aim = result.factor_of_safety, within(theirs, REBUILT)
        deep = result.deep.factor_of_safety if result.deep else math.nan
        one = _conclusion("slope", f"{variant}: {load}, {face}", given["required"], theirs, ours)
        one |= {"met": aim.met_by(ours), "lower": ours < theirs}
        found.append(one | {"deep": deep, "deep_met": aim.met_by(deep), "static": load == "static"})
    return found


def _hypotheses(model: phreatic.Model) -> list[tuple[Any, ...]]:
    """For each change: the untreated discharge and head under the shell, and the curtain's."""
    changes = read_toml(fit.FOLDER / "hypotheses.toml")

    def changed(hypothesis: str, variant: str) -> phreatic.Model:
        values = {path: None if v is False else v for path, v in changes[hypothesis].items()}
        one = model.variant(variant).with_values(values)
        if variant == "existing":
            return one
        depth = one.value("embankment.foundation.0.thickness")
        return one.with_values({"embankment.curtain.depth": depth})

    discharge, head = "seepage.normal.discharge", "seepage.normal.probes.shell.head"
    vary = {"hypothesis": list(changes), "variant": ["existing", "curtain"]}
    study = phreatic.Study(model=changed, vary=vary, outputs=(discharge, head))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*Piping is not judged")  # nor is it read here
        table = study.run(workers=0, progress=False).set_index(list(vary))
    return [
        (name, *table.loc[(name, "existing"), [discharge, head]], table[discharge][name, "curtain"])
        for name in changes
    ]


def _figure(ledger: Ledger, core: float, seepage: phreatic.SeepageResult, slides: dict) -> Figure:
    figure, (drawing, factors) = figures.panels(1.9, 1)
    foot = 3 + core * (fit.CREST - fit.BASE)
    left, right = seepage.field.nodes[:, 0].min(), seepage.field.nodes[:, 0].max()
    outlines = (
        [(-153.75, 60), (-5, 119.5), (5, 119.5), (138.875, 60)],
        [(-foot, 60), (-3, 119.5), (3, 119.5), (foot, 60)],
        [(left, 20), (left, 60), (right, 60), (right, 20)],
        [(-2, 20), (-2, 60), (2, 60), (2, 20)],
    )
    loads = [load for load in STUDY["loads"] if not load.startswith("MDE")]
    surfaces = {load: [slides[load, face] for face in FACES] for load in loads}
    figures.section(drawing, outlines, surfaces, [(left, 115), *seepage.phreatic_line])
    drawing.set_title("Rebuilt section with the curtain", fontsize=10, pad=38)
    groups = {
        "fitted": "fitted",
        "fitted depths": "at a fitted depth",
        "other depths": "at another depth",
    }
    series = {
        label: [r for r in ledger.rows if r.group == group] for group, label in groups.items()
    }
    figures.parity(factors, series, REBUILT)
    return figure
