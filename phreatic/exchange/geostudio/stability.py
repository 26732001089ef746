"""A SLOPE/W analysis as a `[stability]` table."""

from phreatic.errors import InputError
from phreatic.exchange.geostudio.loads import crack_keys
from phreatic.exchange.geostudio.materials import Keys
from phreatic.exchange.geostudio.project import Analysis
from phreatic.exchange.geostudio.search import slip_keys
from phreatic.exchange.geostudio.water import water_keys
from phreatic.section.section import Section

# By their letters and digits. The first Corps of Engineers method, with side forces parallel to
# the line from entry to exit, has no counterpart.
_METHODS = {
    "morgensternprice": "morgenstern-price",
    "gle": "morgenstern-price",
    "spencer": "spencer",
    "bishop": "bishop",
    "janbu": "janbu",
    "ordinary": "fellenius",
    "corpsofengineers2": "corps",
    "lowekarafiath": "lowe-karafiath",
}
_KNOWN = """InitialInputInfo ResultInputInfo DataPoints SlipSurface Convergence LambdaSettings
    IterationControls UnderRelaxationCriteria Control Seismic TensionCrack PiezometricSurfaces
    MaterialUses(Piezs|RuParams|BBarParams) Surcharges LineLoadPoints ReinforcementLines"""


def stability_keys(analysis: Analysis, section: Section, soils: dict[str, Keys]) -> Keys:
    """The table's keys. `soils`, by material ID, gain the keys for their own pore pressures."""
    entry, name = analysis.stability, analysis.node.text("Method")
    if not (method := _METHODS.get("".join(filter(str.isalnum, name.lower())))):
        raise InputError(f"its method is {name or 'not stated'}")
    entry.allow(_KNOWN, "it")
    entry.child("Control").allow("IsRapidDrawdown", "it", options=True)
    seismic = entry.child("Seismic")
    seismic.allow("Horizontal Vertical", "its seismic load")
    shaking = {"kh": seismic.number("Horizontal", 0.0), "kv": seismic.number("Vertical", 0.0)}
    slip = slip_keys(analysis, section)
    circular = "search" in slip and not entry.child("SlipSurface/Axis").text("ID")
    if method in ("bishop", "fellenius") and not circular:
        raise InputError(f"its {name} factor depends on a moment axis that is no circle's centre")
    return {
        "method": method,
        **water_keys(analysis, section, soils),
        **{key: value for key, value in shaking.items() if value},
        **crack_keys(analysis, section, slip),
        **slip,
    }
