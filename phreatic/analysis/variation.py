"""A property that varies in space, as numbers at points or on a raster."""

import math
import zlib
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

import lem
from phreatic.errors import AnalysisError
from phreatic.model.variation import Variation, evaluate
from phreatic.section.layers import layer_top
from phreatic.section.section import Floats, Section

_WAVES = 512
_STEPS_PER_LENGTH = 10
_STEPS_ACROSS = 200
_MOST_NODES = 4_000_000


@dataclass(frozen=True)
class Property:
    """One property of one material. Equal ones are interchangeable, so it can key a cache."""

    material: str
    key: str
    value: float
    variation: Variation
    gradient: float = 0.0
    """The rise for each unit of depth below `datum`, as a material gives it."""
    datum: float | str | None = None

    def __call__(self, points: Floats) -> Floats:
        """The property at (k, 2) points over the material's own value."""
        values = self.mean(points[:, 0], points[:, 1], self.value)
        self.check(values, *points.T)
        if self.variation.cov and len(points):
            xs, ys = self.axes((*points.min(axis=0), *points.max(axis=0)))
            values = values * _interpolate(xs, ys, self.scatter(xs, ys), *points.T)
        return values / self.value

    def mean(self, x: Floats, y: Floats, value: float | Floats) -> Floats:
        given = self.variation
        if given.formula:
            value = evaluate(given.formula, x=x, y=y, value=value)
        elif given.grid and given.x and given.y:
            grid = np.array(given.grid)
            xs, ys = np.linspace(*given.x, grid.shape[1]), np.linspace(*given.y, len(grid))
            value = _interpolate(xs, ys, grid, x, y)
        return np.broadcast_to(value, x.shape)

    def scatter(self, xs: Floats, ys: Floats) -> Floats:
        """Lognormal factors with a mean of 1, in a row for each of `ys`."""
        # The names keep two fields independent although their seeds are the same.
        seed = [self.variation.seed, zlib.crc32(f"{self.material}.{self.key}".encode())]
        across, up = self._lengths
        deviation = math.sqrt(math.log1p((self.variation.cov or 0) ** 2))
        return np.exp(deviation * normal_field(xs / across, ys / up, seed) - deviation**2 / 2)

    def axes(self, bounds: tuple[float, ...]) -> tuple[Floats, Floats]:
        """Raster lines that cover the bounds, and resolve both the mean and the scatter."""
        spans = np.subtract(bounds[2:], bounds[:2])
        steps = np.full(2, math.inf)
        if self.variation.cov:
            steps = np.array(self._lengths) / _STEPS_PER_LENGTH
        if self.variation.formula or self.variation.grid or self.gradient:
            steps = np.minimum(steps, np.where(spans > 0, spans / _STEPS_ACROSS, 1))
        counts = np.maximum(np.ceil(spans / steps), 1) + 1
        if counts.prod() > _MOST_NODES:
            raise AnalysisError(
                f"{self._path}.correlation_length is so short that the field needs "
                f"{counts.prod():,.0f} values; the limit is {_MOST_NODES:,}"
            )
        xs, ys = (
            np.linspace(low, low + (span or 1), int(count))
            for low, span, count in zip(bounds[:2], spans, counts, strict=True)
        )
        return xs, ys

    def check(self, values: Floats, x: Floats, y: Floats) -> None:
        least = np.finfo(float).tiny if self.key == "conductivity" else 0
        possible = (values >= least) & (values < (90 if self.key == "friction_angle" else math.inf))
        if not possible.all():
            at = possible.argmin()
            place = f"({x[at]:.8g}, {y[at]:.8g})"
            raise AnalysisError(f"{self._path} gives the impossible {values[at]:g} at {place}")

    @property
    def _lengths(self) -> Floats:
        return np.broadcast_to(self.variation.correlation_length or 1.0, 2)

    @property
    def _path(self) -> str:
        return f"materials.{self.material}.variation.{self.key}"


@lru_cache(maxsize=16)
def raster_of(varying: Property, section: Section) -> lem.Raster:
    """A cohesion or a friction angle over all the zones of its material."""
    from scipy.ndimage import maximum_filter1d

    zones = zip(section.shapes, section.materials, strict=True)
    area = shapely.union_all([shape for shape, name in zones if name == varying.material])
    xs, ys = varying.axes(area.bounds)
    x, y = np.meshgrid(xs, ys)
    top = _datum_levels(varying, section, x, y)
    # Beside a vertical face, a node in the air must continue the soil next to it.
    top = np.where(y > top + (ys[1] - ys[0]), maximum_filter1d(top, 3), top)
    values = varying.mean(x, y, varying.value + varying.gradient * np.maximum(top - y, 0))
    if varying.variation.formula or varying.variation.grid:
        # A formula need only make sense within its own zones.
        inside = shapely.contains_xy(area, x, y)
        varying.check(values[inside], x[inside], y[inside])
        values = np.nan_to_num(values, posinf=0).clip(0)
    factors = varying.scatter(xs, ys) if varying.variation.cov else 1.0
    if varying.key == "friction_angle":
        values = np.degrees(np.arctan(np.tan(np.radians(values.clip(0, 89.999))) * factors))
    else:
        values = values * factors
    return lem.Raster((xs[0], xs[-1]), (ys[0], ys[-1]), values)


def _datum_levels(varying: Property, section: Section, x: Floats, y: Floats) -> Floats:
    if isinstance(varying.datum, float):
        return np.full_like(x, varying.datum)
    if varying.datum != "top":
        return section.ground_level(x)
    # The raster's nodes just outside a zone shape it too, so each goes with the nearest.
    zones = [zone for zone, name in enumerate(section.materials) if name == varying.material]
    levels = [np.interp(x, *layer_top(section, zone).T) for zone in zones]
    if len(zones) == 1:
        return levels[0]
    distances = [shapely.distance(section.shapes[zone], shapely.points(x, y)) for zone in zones]
    return np.take_along_axis(np.array(levels), np.argmin(distances, axis=0)[None], axis=0)[0]


def normal_field(xs: Floats, ys: Floats, seed: list[int]) -> Floats:
    """A standard normal field with the correlation exp(−distance), in a row for each of `ys`.

    It is a sum of waves drawn from that correlation's spectrum, a bivariate Cauchy distribution.
    So a seed gives the same soil at a place, whatever the geometry or the mesh.
    """
    across, up, divisor, real, imaginary = np.random.default_rng(seed).normal(size=(5, _WAVES))
    by_column = np.exp(1j * np.outer(across / abs(divisor), xs))
    by_row = np.exp(1j * np.outer(ys, up / abs(divisor))) * (real + 1j * imaginary)
    return (by_row @ by_column).real / math.sqrt(_WAVES)


def _interpolate(xs: Floats, ys: Floats, values: Floats, x: Floats, y: Floats) -> Floats:
    from scipy.interpolate import RegularGridInterpolator

    return RegularGridInterpolator((ys, xs), values)((y.clip(*ys[[0, -1]]), x.clip(*xs[[0, -1]])))
