"""The quick ways to pixels and PNG files, against matplotlib's and Pillow's own."""

import io

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from PIL import Image

import phreatic
from phreatic.plots.canvas import pixels, report_style
from phreatic.plots.lettering import Renderer
from phreatic.plots.png import in_full_color, with_palette
from phreatic.plots.ticks import use_moving_ticks
from tests.outputs.models import REMEDIES, block, cut


@pytest.fixture(scope="module")
def flow():
    return block().run().seepage["flow"]


@pytest.fixture(scope="module")
def drawing(flow):
    return pixels(flow.plot(), 100)


def opened(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))


def test_a_png_in_full_color_loses_nothing(drawing):
    png = in_full_color(drawing, 100)
    Image.open(io.BytesIO(png)).verify()
    assert Image.open(io.BytesIO(png)).info["dpi"] == pytest.approx((100, 100), abs=0.02)
    assert (opened(png) == drawing[..., :3]).all()


def test_a_palette_keeps_areas_exact_and_edges_close(drawing):
    errors = np.abs(opened(with_palette(drawing)).astype(int) - drawing[..., :3]).max(axis=2)
    colors, color, counts = np.unique(
        drawing.view(np.uint32)[..., 0], return_inverse=True, return_counts=True
    )
    is_area = counts[color] > 0.002 * color.size
    assert len(colors) > 256
    assert len(np.unique(color[is_area])) > 5
    assert not errors[is_area].any()
    assert errors[~is_area].mean() < 8


@pytest.mark.parametrize("shape", [(1, 1, 4), (9, 7, 4)])
def test_a_palette_needs_no_areas(shape):
    noise = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    assert np.abs(opened(with_palette(noise)).astype(int) - noise[..., :3]).max() < 16


def written(kind, text, angle=0):
    """How dark each pixel is, in each of red, green and blue."""
    renderer, font = kind(300, 300, 150), FontProperties(family=["sans-serif", "cmr10"], size=9)
    pen = renderer.new_gc()
    pen.set_foreground("#c62828")
    renderer.draw_text(pen, 40, 260, text, font, angle)
    image = np.asarray(renderer.buffer_rgba()) / 255
    extent = renderer.get_text_width_height_descent(text, font, False)
    return (1 - image[..., :3]) * image[..., 3:], extent


@pytest.mark.parametrize("angle", [0, 90, 30])
@pytest.mark.parametrize("text", ["jetty: F = 1.25", "Élévation (m³)", "  −20", "_"])
def test_text_stands_where_matplotlib_puts_it(text, angle):
    (ours, extent), (theirs, true) = (written(one, text, angle) for one in (Renderer, RendererAgg))
    assert extent == true
    assert ours.sum(axis=(0, 1)) == pytest.approx(theirs.sum(axis=(0, 1)), rel=0.05)
    places = np.indices(ours.shape[:2])
    for axis in places:
        middles = [np.average(axis, weights=ink[..., 1]) for ink in (ours, theirs)]
        assert middles[0] == pytest.approx(middles[1], abs=1.1)


@pytest.mark.parametrize("text", ["", " "])
def test_blank_text_draws_nothing(text):
    assert not written(Renderer, text)[0].any()


def test_text_follows_a_change_of_font():
    before = written(Renderer, "clay")[1]
    with mpl.rc_context({"font.sans-serif": ["DejaVu Sans Mono"]}):
        assert before != written(Renderer, "clay")[1] == written(RendererAgg, "clay")[1]


@pytest.mark.parametrize("kind", ["heads", "forces", "factors"])
def test_a_moving_tick_draws_the_same_picture(flow, kind):
    results = cut(variants=REMEDIES if kind == "factors" else {}).run()
    subject = {"heads": flow, "factors": results}.get(kind) or results.stability["plane"]
    with report_style():
        plain, quick = subject.plot(kind), subject.plot(kind)
        use_moving_ticks(quick)
        assert (pixels(quick, 80) == pixels(plain, 80)).all()
    assert "draw" in vars(quick.axes[0].yaxis)


def test_flow_lines_are_whole_though_most_triangles_are_left_out(flow):
    """Level flow through a block: each line runs from one end to the other, at one height."""
    table = phreatic.plot_data(flow.plot())
    lines = table[table.series == "flow line"].groupby("stream_function")
    assert len(lines) == 9
    for _, line in lines:
        assert np.abs(np.diff(line.x)).sum() == pytest.approx(10)
        assert np.ptp(line.y) < 1e-6
