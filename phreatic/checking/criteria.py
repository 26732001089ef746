"""Whether the model gives its criteria something to judge."""

from collections.abc import Iterator

from phreatic.errors import Problem
from phreatic.model.cases import cases_of, condition_of, level_of
from phreatic.model.criteria import presets_of
from phreatic.model.guideline import LEAST_OBE
from phreatic.model.model import Model


def criteria_problems(model: Model) -> Iterator[Problem]:
    # An axisymmetric discharge is the whole leakage already.
    is_round = model.seepage and all(one.axisymmetric for one in model.seepage.values())
    if model.criteria.leakage and not (model.dam.crest_length or is_round):
        yield Problem(("dam", "crest_length"), "is missing; criteria.leakage needs it")


def criteria_warnings(model: Model) -> Iterator[Problem]:
    """What the model's criteria ask for, and the model leaves unjudged."""
    criteria = model.criteria
    analyses = model.seepage.values()
    has_sand = any(seepage.underseepage and seepage.underseepage.d70 for seepage in analyses)
    if criteria.backward_erosion and not has_sand:
        message = "judges nothing, as no seepage analysis has underseepage with a d70"
        yield Problem(("criteria", "backward_erosion"), message)
    if criteria.heave and not any(seepage.heave or seepage.relief_wells for seepage in analyses):
        yield Problem(("criteria", "heave"), "judges nothing, as no seepage analysis has heave")
    for key in () if analyses else criteria._given("piping", "leakage", "storage"):
        yield Problem(("criteria", key), "judges nothing, as there is no seepage analysis")
    if not (presets_of(criteria) or criteria.factors):
        return
    if "SNI 8064:2016" in presets_of(criteria) and model.seepage and not criteria.leakage:
        yield Problem(("criteria", "storage"), "is missing, so leakage is not judged")
    for case in cases_of(model):
        if case.shaking.required_factor is None:
            load = "with an earthquake" if case.shaking.kh else "with no earthquake"
            message = f"is not judged {load}: the criteria have no factor for that in "
            message += f"{condition_of(case.settings)}; add one to criteria.factors"
            yield Problem(("stability", case.analysis), message)
    if "Pd T-14-2004-A" in presets_of(criteria):
        for name, quake in model.earthquakes.items():
            if level_of(name, quake) == "OBE" and (quake.pga or LEAST_OBE) < LEAST_OBE:
                message = f"is below {LEAST_OBE:g} g, the least OBE of Pd T-14-2004-A"
                yield Problem(("earthquakes", name, "pga"), message)
