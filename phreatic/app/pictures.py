"""The picture that lies under a model's drawing. It is no part of the model file."""

import io
import json
import shutil
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from PIL import Image, ImageOps

from phreatic.app.folder import Folder
from phreatic.app.reading import Point
from phreatic.errors import InputError
from phreatic.files import replacing, write_text

MOST_PICTURE_BYTES = 20_000_000
_MOST_PIXELS = 40_000_000
_FORMATS = ("PNG", "JPEG", "WEBP", "GIF", "BMP", "TIFF")
_LEAST_PIXELS_APART = 5


class Underlay:
    """A picture and its place. `matrix` takes its pixels to x and y, in SVG's order of terms."""

    def __init__(self, folder: Folder, model: Path) -> None:
        self.image = folder.companion(model, ".png")
        self._place = folder.companion(model, ".json")

    def place(self) -> dict[str, Any] | None:
        with suppress(OSError, ValueError):
            return {**json.loads(self._place.read_bytes()), "stamp": self.image.stat().st_mtime}
        return None

    def lay(self, data: bytes, width: float) -> None:
        """Keep an upload's pixels alone, with its lower left corner at the origin."""
        picture = _decoded(data)
        with replacing(self.image) as draft:
            picture.save(draft, "PNG", compress_level=1)
        scale = width / picture.width
        matrix = [scale, 0, 0, -scale, 0, scale * picture.height]
        write_text(self._place, json.dumps({"size": picture.size, "matrix": matrix}))

    def scale(self, pixels: list[Point], known: list[Point], *, stretched: bool) -> None:
        """Put two pixels at two points, by turning the picture, or else by stretching it."""
        if (place := self.place()) is None:
            raise InputError("there is no picture to scale")
        # As complex numbers with y upward, in which a turn with a scale is one product.
        (p, q), (a, b) = [complex(x, -y) for x, y in pixels], [complex(*one) for one in known]
        across, span = q - p, b - a
        if stretched:
            if min(abs(across.real), abs(across.imag)) < _LEAST_PIXELS_APART or not (
                span.real and span.imag
            ):
                raise InputError("for two scales, the points must differ both in x and in y")
            x, y = complex(span.real / across.real), span.imag / across.imag * 1j
        elif abs(across) < _LEAST_PIXELS_APART or not span:
            raise InputError("choose two points that are far apart")
        else:
            x, y = span / across, span / across * 1j
        origin = a - p.real * x - p.imag * y
        matrix = [x.real, x.imag, -y.real, -y.imag, origin.real, origin.imag]
        write_text(self._place, json.dumps({"size": place["size"], "matrix": matrix}))

    def remove(self) -> None:
        self._place.unlink(missing_ok=True)
        self.image.unlink(missing_ok=True)

    def copy_to(self, other: "Underlay") -> None:
        if self.place():
            shutil.copyfile(self.image, other.image)
            shutil.copyfile(self._place, other._place)


def _decoded(data: bytes) -> Image.Image:
    try:
        with warnings.catch_warnings(action="ignore"):
            picture = Image.open(io.BytesIO(data), formats=_FORMATS)
        if picture.width * picture.height <= _MOST_PIXELS:
            return (ImageOps.exif_transpose(picture) or picture).convert("RGBA")
    except Image.DecompressionBombError:
        pass
    except (OSError, ValueError, SyntaxError):
        raise InputError(f"this is not a picture in any of {', '.join(_FORMATS)}") from None
    raise InputError(f"the picture has more pixels than the limit, {_MOST_PIXELS:,}")
