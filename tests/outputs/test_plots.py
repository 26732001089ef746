"""The options that plots share, and what the plots show."""

import io
import re
from itertools import combinations

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure

import phreatic
from phreatic.analysis.kinds.seepage import KIND as SEEPAGE
from phreatic.plots.colors import EARTHS
from tests.outputs.models import REMEDIES, block, cut


@pytest.fixture(scope="module")
def flow():
    return block().run().seepage["flow"]


@pytest.fixture(scope="module")
def plane():
    return cut().run().stability["plane"]


def texts(ax):
    return [text.get_text() for text in ax.texts]


def keys(ax):
    return [" ".join(text.get_text().split()) for text in ax.get_legend().texts]


def filled(ax):
    return next(one for one in ax.collections if isinstance(one, ContourSet) and one.filled)


def lightness(color):
    """CIE L*, which is what a print in grey keeps."""
    red, green, blue = (
        (part + 0.055) / 1.055 for part in to_rgb(color[:3] if len(color) == 4 else color)
    )
    return 116 * (0.2126 * red**2.4 + 0.7152 * green**2.4 + 0.0722 * blue**2.4) ** (1 / 3) - 16


def test_probes_take_arrays(flow):
    x, y = np.meshgrid([1, 4, 12], [1, 3])
    found = flow.probe(x, y)
    assert found.head[:, :2] == pytest.approx(15 - x[:, :2] / 2)
    assert found.pore_pressure[1, 1] == pytest.approx(9.807 * (13 - 3))
    assert found.gradient[0, 1] == pytest.approx([-0.5, 0], abs=1e-8)
    assert found.velocity[1, 0] == pytest.approx([5e-5, 0], abs=1e-12)
    assert np.isnan(found.head[:, 2]).all()
    assert flow.probe([], []).head.shape == (0,)


def test_an_array_of_probes_agrees_with_single_ones_above_the_water_too(dam):
    state = dam.run("full").seepage["full"]
    y = [1, 5, 9.5]
    singles = [state.probe(32, one).head for one in y]
    assert state.probe(32, y).head == pytest.approx(singles)
    assert singles[-1] == 9.5


@pytest.mark.parametrize("size", ["90 mm", ("9 cm", "75 mm")])
@pytest.mark.parametrize("kind", ["heads", "surface", "forces", "factors"])
def test_a_figure_has_its_size_and_all_of_it_is_on_the_page(flow, plane, kind, size):
    subject = {"heads": flow, "factors": cut(variants=REMEDIES).run()}.get(kind, plane)
    figure = subject.plot(kind, size=size, show="properties" if kind == "surface" else ())
    assert figure.get_figwidth() == pytest.approx(90 / 25.4)
    if isinstance(size, tuple):
        assert figure.get_figheight() == pytest.approx(75 / 25.4)
    figure.draw_without_rendering()
    drawn = figure.get_tightbbox()
    assert min(drawn.x0, drawn.y0) > -0.01
    assert drawn.x1 < figure.get_figwidth() + 0.01
    assert drawn.y1 < figure.get_figheight() + 0.01
    (ax,) = figure.axes
    parts = [ax.get_legend(), ax.xaxis.label, *ax.child_axes]
    for one, other in combinations([ax.bbox, *(part.get_tightbbox() for part in parts)], 2):
        assert not one.overlaps(other)


def test_plots_share_the_user_s_axes(dam):
    results, figure = dam.run(), Figure(layout="constrained")
    ax, other = figure.subplots(2)
    assert results.seepage["full"].plot(ax=ax, xlim=(10, 50), title="$k_x$") is figure
    results.stability["downstream"].plot(ax=ax, hide=["zones", "water"])
    assert (ax.get_xlim(), ax.get_title("left")) == ((10, 50), "$k_x$")
    assert {"phreatic line", "slip surface"} <= set(keys(ax))
    assert (figure.axes, other.has_data()) == ([ax, other], False)
    assert {"nodes", "slip surface"} <= set(phreatic.plot_data(ax).series)


def test_contours_take_levels_colours_and_labels(flow):
    (ax,) = flow.plot(levels=[11, 12, 13, 14], cmap="gray", show="labels", hide="sections").axes
    assert list(filled(ax).levels) == [11, 12, 13, 14]
    assert filled(ax).extend == "both"
    assert np.ptp(filled(ax).get_facecolor()[:, :3], axis=1).max() == 0
    places = {text.get_text(): text.get_position()[0] for text in ax.texts}
    assert places == pytest.approx({"11": 8, "12": 6, "13": 4, "14": 2})


def test_a_flux_is_written_on_its_section_and_vectors_follow_the_flow(flow):
    figure = flow.plot(show="vectors")
    assert texts(figure.axes[0]) == ["middle: 0.0002 m²/s"]
    vectors = phreatic.plot_data(figure).query("series == 'vectors'")
    assert len(vectors) > 100
    assert vectors.velocity_x.to_numpy() == pytest.approx(5e-5)
    arrows = figure.axes[0].collections[-1]
    assert (arrows.U > 0).all()
    assert pytest.approx(0, abs=1e-6) == arrows.V


def test_a_profile_has_any_quantity_along_a_line(flow):
    table = phreatic.plot_data(flow.plot("profile", along=[[2, 1], [8, 1]]))
    assert table["head"].to_numpy() == pytest.approx(14 - table.distance.to_numpy() / 2)
    (ax,) = flow.plot("profile", quantity="pore_pressure", along="middle").axes
    pressure, elevation = ax.lines[0].get_data()
    assert pressure == pytest.approx(9.807 * (12.5 - elevation))


def test_a_history_has_any_quantity_at_a_point():
    """The block settles within seconds, so later times have the steady flow."""
    result = block(initial={"head": 10}, times=[1000, 2000]).run().seepage["flow"]
    table = phreatic.plot_data(result.plot("history", quantity="pressure_head", at=[4, 1]))
    assert list(table.time) == [1000, 2000]
    assert list(table.pressure_head) == pytest.approx([12, 12], rel=1e-3)
    flows = phreatic.plot_data(result.plot("history", quantity="sections"))
    assert list(flows.sections.abs()) == pytest.approx([2e-4, 2e-4], rel=1e-3)


def test_a_slip_surface_s_numbers(plane):
    strength = phreatic.plot_data(plane.plot("profile", quantity="strength")).strength
    assert strength.to_numpy() == pytest.approx(50)
    slices = phreatic.plot_data(plane.plot("slices")).query("series == 'slices'")
    assert slices.weight.sum() == pytest.approx(20 * 10 * 10 / 2)
    forces = phreatic.plot_data(plane.plot_slice(3))
    assert [forces.horizontal.sum(), forces.vertical.sum()] == pytest.approx([0, 0], abs=1e-6)


def test_the_chart_of_factors_has_each_variant_and_its_limit():
    table = phreatic.plot_data(cut(variants=REMEDIES).run().plot("factors")).set_index("series")
    assert dict(table.value) == pytest.approx({"as-dug": 1, "grouted": 1.6, "drained": 1.2})
    assert set(table.limit) == {1.5}


def test_each_bench_has_its_own_minimum():
    ground = [[0, 0], [120, 0], [120, 2], [100, 2], [94, 8], [46, 8], [40, 14], [0, 14]]
    result = cut(
        zones=[{"material": "clay", "polygon": ground}],
        materials={"clay": {"unit_weight": 20, "cohesion": 10, "friction_angle": 25}},
        stability={"benches": {"method": "bishop"}},
    ).run()
    table = phreatic.plot_data(result.stability["benches"].plot("minima"))
    first, second = (rows for _, rows in list(table.groupby("series", sort=False))[:2])
    assert sorted([first.x.max(), second.x.max()]) == pytest.approx([46, 100], abs=1)
    assert first.factor_of_safety.max() == pytest.approx(second.factor_of_safety.max(), rel=0.01)


def test_ground_above_the_tailwater_is_keyed_as_a_seepage_face(dam):
    model = dam.with_values({"seepage.full": {"pool": 8, "tailwater": 2}})
    (ax,) = model.plot().axes
    lines = {}
    for line in (one for one in ax.lines if one.get_linewidth() == 2):
        lines.setdefault((line.get_color(), line._unscaled_dash_pattern[1] is None), []).append(
            line
        )
    assert {"reservoir", "tailwater", "seepage face"} <= set(keys(ax))
    reservoir = np.vstack([line.get_xydata() for line in lines["#1668b3", True]])
    tailwater = np.vstack([line.get_xydata() for line in lines["#1668b3", False]])
    assert reservoir.max(axis=0) == pytest.approx([24, 8], abs=0.01)
    assert tailwater.min(axis=0) == pytest.approx([50, 0], abs=0.01)


def test_piles_are_drawn_to_their_diameter():
    model = cut(piles=[{"line": [[15, 15], [15, 2]], "diameter": 0.8, "spacing": 3}])
    (ax,) = model.plot().axes
    assert "piles" in keys(ax)
    assert ax.patches[-1].get_path().get_extents().bounds == pytest.approx((14.6, 2, 0.8, 13))


def test_plots_follow_rcparams_and_change_none(plane):
    style = {
        "font.family": "serif",
        "font.size": 6,
        "axes.spines.top": True,
        "lines.linewidth": 3,
        "figure.figsize": (4, 3),
        "axes.prop_cycle": mpl.cycler(color=["purple"]),
    }
    with mpl.rc_context(style):
        before = dict(mpl.rcParams)
        figure = plane.plot("forces")
        assert dict(mpl.rcParams) == before
    (ax,), usual = figure.axes, plane.plot("forces").axes[0].lines[0]
    assert (ax.xaxis.label.get_fontfamily(), ax.xaxis.label.get_fontsize()) == (["serif"], 6)
    assert (figure.get_figwidth(), ax.lines[0].get_color()) == (4, "purple")
    assert ax.lines[0].get_linewidth() == 2 * usual.get_linewidth()


@pytest.mark.parametrize("kind", ["heads", "gradient"])
def test_a_saved_figure_is_all_vectors_with_truetype_fonts(flow, kind):
    figure, pdf, svg = flow.plot(kind), io.BytesIO(), io.StringIO()
    figure.savefig(pdf, format="pdf")
    figure.savefig(svg, format="svg")
    assert not re.search(rb"/Subtype /(Image|Type3)", pdf.getvalue())
    assert b"/FontFile2" in pdf.getvalue()
    assert "<image" not in svg.getvalue()


def test_colours_read_in_grey(flow, plane):
    shades = [lightness(color) for color in filled(flow.plot().axes[0]).get_facecolor()]
    assert np.diff(shades).max() < -2
    assert np.diff(sorted(map(lightness, EARTHS[:8]))).min() > 3
    dashes = [str(line._unscaled_dash_pattern) for line in plane.plot("forces").axes[0].lines]
    assert len(set(dashes)) == len(dashes) == 4


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"show": "vector"}, "did you mean 'vectors'"),
        ({"show": "mesh", "hide": "mesh"}, "both show and hide"),
        ({"show": True}, "takes a layer's name"),
        ({"cmap": "virdis"}, "did you mean 'viridis'"),
        ({"size": 90}, "a bare number is in inches"),
        ({"size": (3, 1)}, "too low"),
        ({"size": 3, "ax": Figure().subplots()}, "size is for a new figure"),
        ({"ax": Figure().subplots(2)}, "ax gives 2 Axes"),
        ({"levels": [3, 2]}, "rising values"),
        ({"xlim": 5}, "two different numbers"),
        ({"quantity": "head"}, "takes no quantity"),
        ({"kind": "profile"}, "needs along"),
        ({"kind": "profile", "along": [[20, 0], [30, 0]]}, "misses the section"),
        ({"kind": "profile", "along": "middle", "quantity": "hed"}, "did you mean 'head'"),
        ({"kind": "water-content"}, "needs a retention curve"),
    ],
)
def test_a_bad_option_is_named(flow, options, words):
    with pytest.raises(phreatic.InputError, match=words):
        flow.plot(**options)


def test_where_a_force_acts_is_a_length(plane):
    def label(quantity):
        return plane.plot("profile", quantity=quantity).axes[0].get_ylabel()

    assert label("reinforcement_x").endswith("(m)")
    assert label("reinforcement_vertical").endswith("(kN/m)")


def test_still_water_at_a_contour_s_level_has_one_color():
    """A barrier parts the block, and the water on each side stands at that side's head."""
    model = block().with_values({"barriers": [{"line": [[3, 0], [3, 4]]}]})
    state = model.run().seepage["flow"]
    for levels in (None, [5, 10, 12, 15, 20]):
        bands = filled(state.plot(levels=levels).axes[0])
        assert sum(len(path.vertices) > 0 for path in bands.get_paths()) == 2
    assert filled(state.plot().axes[0]).levels[[0, -1]] == pytest.approx([10, 15])


def test_a_wide_number_at_the_right_end_is_on_the_page(plane):
    figure = plane.plot("forces", xlim=(-100000, 100000))
    figure.draw_without_rendering()
    last = figure.axes[0].get_xticklabels()[-1]
    assert last.get_text() == "100000"
    assert 0 < figure.bbox.x1 - last.get_window_extent().x1 < 0.1 * figure.dpi


def test_the_report_draws_every_time_on_one_colour_scale():
    """The block starts still at a head of 10, and its left end is then raised to 15."""
    rising = {"seepage.flow.boundaries.0.head": [[0, 10], [100, 15]]}
    model = block(initial={"head": 10}, times=[0, 20, 100]).with_values(rising)
    sketches = SEEPAGE.figures(model.run().seepage)
    scales = [filled(s.draw().axes[0]) for s in sketches if s.label.startswith("heads-")]
    assert [(one.levels[0], one.levels[-1], one.extend) for one in scales] == [
        (10, 15, "neither")
    ] * 3


def test_ten_shares_of_the_flow_have_nine_lines_and_none_in_dry_soil():
    flow = phreatic.example("tailings").run("starter").seepage["starter"]
    lines = phreatic.plot_data(flow.plot()).query("series == 'flow line'")
    assert lines.stream_function.nunique() == 9
    x, y = np.transpose(sorted(flow.phreatic_line))
    beyond_pond = lines[lines.x > x[0]]
    assert (beyond_pond.y - np.interp(beyond_pond.x, x, y)).max() < 0.5


def test_a_drawdown_shows_the_water_before_it():
    before = {"line": [[0, 12], [20, 12], [20.1, 5], [30, 5]], "ponds": "none"}
    changes = {
        "materials.clay.b_bar": 1,
        "stability.plane.water": {"line": [[0, 4], [30, 4]]},
        "stability.plane.drawdown": {"method": "effective-stress", "before": before},
    }
    figure = cut().with_values(changes).run().stability["plane"].plot()
    tops = phreatic.plot_data(figure).groupby("series").y.max()
    assert (tops["piezometric line before drawdown"], tops["piezometric line"]) == (12, 4)
