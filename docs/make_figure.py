"""Draw the README's figure, and that of a deep slide: `python -m docs.make_figure`."""

from pathlib import Path

import numpy as np

import phreatic

if __name__ == "__main__":
    cases = {"steady-upstream-OBE-100": (-120, 95), "steady-downstream-OBE-100": (85, 100)}
    results = phreatic.example("jragung").variant("existing").run(cases)
    figure = results.seepage["normal"].plot("heads")
    ax = figure.axes[0]
    for name, place in cases.items():
        result = results.stability[name]
        ax.plot(*np.array(result.surface.points).T, color="#c62828", linewidth=2, zorder=6)
        ax.text(*place, f"F = {result.factor_of_safety:.2f}", color="#c62828", ha="center")
    title = "Jragung Dam, untreated: steady seepage, and the deep slides in an earthquake of 0.1 g"
    ax.set_title(title, loc="left", fontsize=10)
    figure.savefig(Path(__file__).with_name("jragung.png"), dpi=160)

    model = Path(__file__).parents[1] / "validation/cases/faults/sliver-hides-slide.toml"
    figure = phreatic.load(model).run().stability["ds"].plot()
    figure.axes[0].set_title("The minimum, F = 0.95, is the ringed sliver at the toe", loc="left")
    figure.savefig(Path(__file__).with_name("deep-slide.png"), dpi=110)
