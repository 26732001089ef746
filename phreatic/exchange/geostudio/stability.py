"""A SLOPE/W analysis as `[stability]` tables."""

from phreatic.exchange.geostudio import settings
from phreatic.exchange.geostudio.loads import crack_keys
from phreatic.exchange.geostudio.nodes import Keys, letters
from phreatic.exchange.geostudio.project import Analysis
from phreatic.exchange.geostudio.search import slip_keys
from phreatic.exchange.geostudio.side_functions import side_function_keys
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
_BY_MOMENTS = ("bishop", "fellenius")


def stability_tables(
    analysis: Analysis, section: Section, soils: dict[str, Keys]
) -> dict[str, Keys]:
    """One table, or one for each specified surface.

    `soils`, by material ID, gain the keys for their own pore pressures.
    """
    entry, findings, name = analysis.stability, analysis.findings, analysis.node.text("Method")
    if not (method := _METHODS.get(letters(name))):
        findings.omit(f"its method is {name or 'not stated'}", "it is Spencer's")
    keys: Keys = {"method": method or "spencer"}
    if method == "morgenstern-price":
        keys |= side_function_keys(analysis)
    with findings.needed():
        keys |= water_keys(analysis, section, soils)
    seismic = entry.child("Seismic")
    findings.check(seismic, settings.SEISMIC, "its seismic load")
    shaking = {"kh": seismic.number("Horizontal", 0.0), "kv": seismic.number("Vertical", 0.0)}
    keys |= {key: value for key, value in shaking.items() if value}

    slips = slip_keys(analysis, section, by_moments=method in _BY_MOMENTS)
    search = slips[0].get("search", {})
    with findings.or_else("it has no crack"):
        keys |= crack_keys(analysis, section, search)
    if method in _BY_MOMENTS:
        about_an_axis = f"its {name} factor depends on a moment axis that is no circle's centre"
        is_polyline = "points" in slips[0].get("surface", {})
        if is_polyline or search.get("type") in ("block", "noncircular"):
            findings.omit(about_an_axis, "the method is Spencer's")
            keys["method"] = "spencer"
        elif entry.child("SlipSurface/Axis").keys():
            findings.omit(about_an_axis, "moments are about each circle's centre")
    if len(slips) == 1:
        return {analysis.key: keys | slips[0]}
    findings.note(f"each of its {len(slips)} specified surfaces is an analysis of its own")
    return {f"{analysis.key}, surface {i}": keys | slip for i, slip in enumerate(slips, start=1)}
