"""A project's analyses, each with the geometry and settings that belong to it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from phreatic.errors import InputError
from phreatic.exchange.geostudio import formats
from phreatic.exchange.geostudio.container import Container, open_container
from phreatic.exchange.geostudio.findings import Findings
from phreatic.exchange.geostudio.nodes import Node, Point, letters, parse
from phreatic.exchange.names import distinct
from phreatic.units import System

MOST_ANALYSES = 500

_SYSTEMS: dict[str, System] = {"Metric": "si", "Imperial": "us"}
_WATER: dict[System, float] = {"si": 9.807, "us": 62.43019}
_KINDS = {"slope stability": "SLOPE/W", "water transfer": "SEEP/W"}


@dataclass(frozen=True, eq=False)
class Project:
    """An open project, in the layout of format 11."""

    files: Container
    root: Node
    title: str
    units: System
    format: int
    second: float
    """The seconds in the file's unit of time."""
    keys: dict[str, str]
    """Each analysis's name in the model, by its ID. The copies of a project share them."""

    @cached_property
    def analyses(self) -> list["Analysis"]:
        nodes = self.root.each("Analyses/Analysis")
        if len(nodes) > MOST_ANALYSES:
            raise InputError(f"has more analyses than the limit, {MOST_ANALYSES}")
        analyses: list[Analysis] = []
        for node in nodes:
            name = node.text("Name") or f"Analysis {node.text('ID')}"
            name = distinct(name, {one.name for one in analyses})
            key = self.keys.setdefault(node.text("ID"), name.replace(".", "_"))
            key = distinct(key, {one.key for one in analyses})
            analyses.append(Analysis(self, node, name, key))
        return analyses

    def find(self, path: str, identity: str) -> Node:
        """The item of a library, such as a material or a function, that has this ID."""
        found = self.root.where(path, "ID", identity)
        if not (identity and found):
            kind = path.rpartition("/")[2]
            raise InputError(f"it needs {kind} {identity}".strip() + ", which the file lacks")
        return found


@dataclass(frozen=True, eq=False)
class Analysis:
    """One analysis. Reading a part that cannot be carried over raises `InputError`."""

    project: Project
    node: Node
    name: str
    key: str
    """Its name in the model, where a dot would split a path."""
    findings: Findings = field(default_factory=Findings)

    @property
    def kind(self) -> str:
        return _KINDS.get(self.node.text("Kind").lower(), self.node.text("Kind"))

    @property
    def is_transient(self) -> bool:
        return self.node.text("Method") == "Transient"

    @property
    def direction(self) -> str:
        """The way that a slope slides: "left" or "right"."""
        given = self.stability.text("SlipSurface/DirectionOfSlip") or "LeftToRight"
        if letters(given) not in ("lefttoright", "righttoleft"):
            raise InputError(f"its direction of slip is {given}")
        return letters(given).partition("to")[2]

    @property
    def start(self) -> float:
        """GeoStudio's clock runs on from a parent, where each analysis of a model starts at 0."""
        return self.project.second * self.node.number("TimeIncrements/Start", 0.0)

    @property
    def steps(self) -> list[tuple[float, bool]]:
        """The time of each step in seconds by GeoStudio's clock, and whether it is saved."""
        steps = self.node.each("TimeIncrements/TimeSteps/TimeStep")
        return [(self.project.second * s.number("ElapsedTime", 0.0), s.flag("Save")) for s in steps]

    @property
    def times(self) -> list[float]:
        """The saved times."""
        return [time for time, is_saved in self.steps if is_saved]

    @cached_property
    def context(self) -> Node:
        return self._item("Contexts/Context")

    @cached_property
    def water(self) -> Node:
        return self._item("WaterItems/WaterItem").child("Entry")

    @cached_property
    def stability(self) -> Node:
        return self._item("StabilityItems/StabilityItem").child("Entry")

    @cached_property
    def results(self) -> dict[str, str]:
        """The files that GeoStudio stored for it."""
        return self.project.files.results(self.node.text("Name") or self.name)

    @cached_property
    def as_solved(self) -> "Analysis | None":
        """The same analysis in the copy of the project that lies with its results."""
        project, identity = self.project, self.node.text("ID")
        copies = (name for path, name in self.results.items() if re.fullmatch(r"[^/]*\.xml", path))
        if not (name := next(copies, None)):
            return None
        copy = _read(project.files, name, project.title, project.keys)
        return next((one for one in copy.analyses if one.node.text("ID") == identity), None)

    @property
    def water_weight(self) -> float:
        weight = self.water.number("UnitWaterWeight", _WATER[self.project.units])
        if weight <= 0:
            raise InputError("its water has no weight")
        return round(weight, 5)

    @cached_property
    def geometry(self) -> Node:
        """GeometryId counts the geometries from 1, in the file's order."""
        geometries = dict(enumerate(self.project.root.each("Geometries/Geometry"), start=1))
        if (geometry := geometries.get(int(self.node.number("GeometryId", 1)))) is None:
            raise InputError("its geometry is not in the file")
        return geometry

    @cached_property
    def materials(self) -> dict[str, Node]:
        """The material of each region that has one, by the region's ID."""
        found = {}
        for use in self.context.each("GeometryUsesMaterials/*"):
            kind, _, region = use.text("ID").partition("-")
            if kind != "Regions":
                self.findings.omit(f"it has an interface material on {use.text('ID')}")
            elif use.text("Entry") not in ("", "0"):
                found[region] = self.project.find("Materials/Material", use.text("Entry"))
        return dict(sorted(found.items(), key=lambda item: (len(item[0]), item[0])))

    def polygon(self, region: str) -> list[Point]:
        node = self._part("Regions/Region", region)
        return [self.point(identity.strip()) for identity in node.text("PointIDs").split(",")]

    def line(self, identity: str) -> list[Point]:
        node = self._part("Lines/Line", identity)
        return [self.point(node.text("PointID1")), self.point(node.text("PointID2"))]

    def point(self, identity: str) -> Point:
        if identity not in self._points:
            raise InputError(f"its geometry lacks point {identity}")
        return self._points[identity]

    def data_point(self, number: str) -> Point:
        """Slope items index their analysis's own points. Older ones may have the geometry's."""
        if number in self._data_points:
            return self._data_points[number]
        if self.project.format < 11 and not self._data_points:
            return self.point(number)
        raise InputError(f"it lacks data point {number}".strip())

    def data_line(self, item: Node) -> np.ndarray:
        """(n, 2) the points that an item lists, from left to right."""
        points = [self.data_point(number.text()) for number in item.each("DataPoints/DataPoint")]
        if len(points) < 2:
            raise InputError(f"its {item.element.tag} has fewer than two points")
        return np.array(points if points[0][0] <= points[-1][0] else points[::-1])

    def source(self, info: Node) -> "Analysis":
        """The analysis whose results an InitialInputInfo or a ResultInputInfo names.

        Its path stays in the file after another option is chosen.
        """
        others, option = self.project.analyses, info.text("Option")
        if option == "Parent":
            found = [one for one in others if one.node.text("ID") == self.node.text("ParentID")]
        elif not re.search("Other|Analysis", option):
            raise InputError(f"its pore pressures are given by {option}, which is not known")
        else:
            named = re.fullmatch(r';;"(.*)";.*', info.child("Path").text("path"))
            found = [one for one in others if named and one.name == named[1]]
        if not found:
            raise InputError(f"its pore pressures ({option}) come from no analysis in this file")
        return found[0]

    @cached_property
    def _points(self) -> dict[str, Point]:
        # A deleted point keeps its ID and loses its coordinates.
        points = (node for node in self.geometry.each("Points/Point") if node.text("X"))
        return {node.text("ID"): (node.number("X"), node.number("Y")) for node in points}

    @cached_property
    def _data_points(self) -> dict[str, Point]:
        """A point that repeats a number goes by its place in the list."""
        points: dict[str, Point] = {}
        for place, node in enumerate(self.stability.each("DataPoints/DataPoint"), start=1):
            number = node.text("Number")
            points.setdefault(str(place) if number in points else number, node.point())
        return {number: point for number, point in points.items() if number}

    def _part(self, path: str, identity: str) -> Node:
        if not (node := self.geometry.where(path, "ID", identity)):
            raise InputError(f"its geometry lacks {path.rpartition('/')[2].lower()} {identity}")
        return node

    def _item(self, path: str) -> Node:
        return self.project.root.where(path, "AnalysisID", self.node.text("ID"))


def step_of(info: Node) -> str:
    """The step that an InitialInputInfo or a ResultInputInfo names, such as "(last)"."""
    return info.child("Path").text("path").rpartition(";")[2]


@contextmanager
def open_project(path: Path) -> Iterator[Project]:
    """Open a .gsz file, or the XML of one."""
    with open_container(path) as files:
        yield _read(files, files.model, path.stem, {})


def _read(files: Container, name: str, title: str, keys: dict[str, str]) -> Project:
    root = parse(files.read(name), name)
    if root.element.tag != "GSIData":
        raise InputError(f"is not a GeoStudio project: {name} holds no GSIData")
    version = formats.major_version(root)
    formats.upgrade(root, version)
    system = root.child("Coordinates/EngCoords").text("UnitSystem")
    if system not in _SYSTEMS:
        raise InputError(f"its unit system is {system or 'not stated'}, not Metric or Imperial")
    title = root.child("FileInfo").text("Title") or title
    second = formats.seconds_per_unit(root) if version < 9 else 1
    return Project(files, root, title, _SYSTEMS[system], version, second, keys)
