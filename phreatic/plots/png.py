"""Pixels as a PNG file.

Pillow tries several filters on each row. That takes most of its time, and for a drawing of flat
colours gives a larger file than no filter does.
"""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Pixels = NDArray[np.uint8]
"""Rows from the top, columns, and red, green, blue and alpha. The alpha is not written."""

_RGB, _INDEXED = 2, 3
_MOST_FILLS = 64
_SHORTEST_FILL = 12  # pixels in a row


def in_full_color(pixels: Pixels, dpi: int) -> bytes:
    per_meter = round(dpi / 0.0254)
    rows = Image.fromarray(pixels).tobytes("raw", "RGB")
    resolution = _chunk(b"pHYs", struct.pack(">IIB", per_meter, per_meter, 1))
    return _file(pixels, _RGB, resolution, np.frombuffer(rows, np.uint8), level=3)


def with_palette(pixels: Pixels) -> bytes:
    """In 256 colours, which takes a third of the room. Those that fill areas stay exact."""
    flat = np.ascontiguousarray(pixels).view(np.uint32).ravel()
    starts = np.append(0, np.flatnonzero(flat[1:] != flat[:-1]) + 1)
    colors, lengths = flat[starts], np.diff(starts, append=len(flat))  # of runs of one colour
    fills = _fills(colors, lengths)
    runs = Image.fromarray(colors.view(np.uint8).reshape(1, -1, 4)).convert("RGB")
    reduced = runs.quantize(256 - len(fills), Image.Quantize.FASTOCTREE)
    fill = np.searchsorted(fills, colors).clip(max=len(fills) - 1)
    entries = np.where(fills[fill] == colors, fill, np.asarray(reduced)[0] + np.intp(len(fills)))
    palette = fills.view(np.uint8).reshape(-1, 4)[:, :3].tobytes()
    palette += bytes(reduced.getpalette() or ())
    rows = np.repeat(entries.astype(np.uint8), lengths)
    return _file(pixels, _INDEXED, _chunk(b"PLTE", palette[:768]), rows, level=5)


def _fills(colors: NDArray[np.uint32], lengths: NDArray[np.intp]) -> NDArray[np.uint32]:
    """The colours that cover most, sorted. There is at least one."""
    is_long = lengths >= min(_SHORTEST_FILL, lengths.max())
    fills, fill = np.unique(colors[is_long], return_inverse=True)
    areas = np.bincount(fill, lengths[is_long])
    return np.sort(fills[np.argsort(-areas, kind="stable")[:_MOST_FILLS]])


def _file(pixels: Pixels, kind: int, extra: bytes, rows: NDArray[np.uint8], *, level: int) -> bytes:
    height, width = pixels.shape[:2]
    lines = np.pad(rows.reshape(height, -1), ((0, 0), (1, 0)))  # each starts with its filter
    return b"".join(
        [
            b"\x89PNG\r\n\x1a\n",
            _chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, kind, 0, 0, 0)),
            extra,
            _chunk(b"IDAT", zlib.compress(lines.data, level)),
            _chunk(b"IEND", b""),
        ]
    )


def _chunk(name: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
