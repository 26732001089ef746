import warnings

import pytest

from phreatic.study import report


@pytest.fixture(autouse=True)
def usual_warnings():
    """A vertical cut has tension at its top, and the small dam has no foundation."""
    warnings.filterwarnings("ignore", "at .* of the points.*(tensile|tension|touches the bottom)")


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing takes longer than solving the small models does."""
    monkeypatch.setattr(report, "_draw", lambda *_: [])
