"""Each fault names the file, the key, the cause and the likely fix."""

import random

import pytest

import phreatic
from tests.models import DAM, box

SECOND = '[[zones]]\nmaterial = "fill"\npolygon = {}\n\n[mesh]'
SOLVED = DAM[DAM.index('method = "spencer"') :]
GRID = 'type = "grid", centers = [[30, 15], [60, 40]], radii = [5, 30]'
LEVEL = 'model = "table", water_content = [[0, 0.3], [10, 0.3]]'
TIGHT = 'model = "fredlund-xing", a = 2e6, n = 2, m = 1, saturated = 0.4, residual_suction = 1500'


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("cohesion", "cohesoin", "materials.fill.cohesoin: unknown key; did you mean 'cohesion'"),
        ("[mesh]", "[meshes]", "meshes: unknown key; did you mean 'mesh'"),
        ('material = "fill"', 'material = "fil"', "zones.0: there is no material 'fil'; did you"),
        ("cohesion = 8", 'cohesion = "8 m"', "cohesion: 'm' is not a unit of stress; use a unit"),
        ("= 28", "= 95", "friction_angle: 95 is impossible; it must be at least 0 and below 90"),
        ("= 1e-6", "= 0", "conductivity: 0 is impossible; it must be above 0"),
        ("= 1e-6", "= nan", "conductivity: nan is not a finite number"),
        ("= 19", "= true", "unit_weight: expected a number"),
        ("conductivity = 1e-6\n", "", "conductivity: is missing; seepage.full needs it"),
        ("cohesion = 8\n", "", "cohesion: is missing; stability.downstream needs it"),
        ("[34, 10], [30, 10]]\n", "[30, 10], [34, 10]]\n", "zones.0 (fill): the polygon crosses"),
        ("[54, 0], [34", "[54], [34", "zones.0.polygon.1: expected a pair"),
        (
            "[mesh]",
            SECOND.format(box(0, -5, 54, 1)),
            "zones.0 (fill) and zones.1 (fill): the zones overlap",
        ),
        ("[mesh]", SECOND.format(box(0, -5, 54, -0.2)), "zones.1 (fill): there is a gap"),
        ("[[0, 0], [30, 10]]", "[[0, 0], [30, 11]]", "boundaries.0.along: is off the section"),
        ("[[34, 10], [54, 0]]", "[[34, 10], [64, 0]]", "boundaries.1.along: is off the section"),
        ('"reservoir", level = 8', '"seepage-face"', "seepage.full: there is no head anywhere"),
        ("level = 8", "head = 8", "boundaries.0.head: does not apply to a reservoir boundary"),
        ("level = 8", "level = [[0, 8], [9, 2]]", "varies with time; add times and initial"),
        ("level = 8", "level = [8, 7, 6]", "level: needs one value for each point of along"),
        ('"reservoir"', '"resevoir"', "type: 'resevoir' is not known; did you mean 'reservoir'"),
        ("[32, 2]", "[32, 12]", "probes.P: is off the section by 2"),
        ('"spencer"', '"Spencer"', "method: 'Spencer' is not known; did you mean 'spencer'"),
        ('"spencer"', '["bishop", "bishop"]', "two load cases are both called 'downstream-bishop'"),
        ('seepage = "full"', 'seepage = "ful"', "no seepage analysis 'ful'; did you mean 'full'"),
        ('seepage = "full"', 'seepage = "full", time = 5', "water.time: 5 s is not among"),
        (", radius = 21", "", "surface.radius: is missing; a circle needs it"),
        ("radius = 21", "radius = 21, between = [20, 50]", "between: is off the circle"),
        ("surface =", "side_function = [[0, 0], [1, 0]]\nsurface =", "is zero everywhere"),
        (SOLVED, 'method = "bishop"\nsearch.type = "noncircular"', "bishop needs a circle's"),
        (SOLVED, f"search = {{ {GRID}, counts = [200, 200, 200] }}", "8,000,000 circles"),
        ("void_ratio = 0.7", f"retention = {{ {LEVEL} }}", "water_content: never falls"),
        ("void_ratio = 0.7", f"retention = {{ {TIGHT} }}", "retention.a: must be below"),
        ("surface =", "search = {}\nsurface =", "search and surface exclude each other"),
        ("surface =", 'earthquake = "OBE"\nsurface =', "there is no earthquake 'OBE'"),
        ("surface =", "end_of_construction = true\nsurface =", "no material has b_bar"),
        ("size = 1.5", "size = 0.001", "mesh.size: a mesh size of 0.001 needs about"),
        ("title", "format = 2\nnovelty = 1\ntitle", "format: 2 is newer than this version reads"),
        (
            "title",
            "variants.a.materials.fil.ru = 0.1\ntitle",
            "nothing uses it; did you mean 'fill'",
        ),
        ("title", "criteria.leakage = 1\ntitle", "dam.crest_length: is missing"),
        ("title", "variants.a.mesh.sise = 1\ntitle", "variants.a.mesh.sise: unknown key"),
        ("title", 'variants.a.zones.0.material = "x"\ntitle', "(in variant 'a')"),
        ("= 19", "= 19,5", "line 4, column 17): unit_weight = 19,5; write decimals with a point"),
        ("= 19", "= 19 kN/m3", "put a number and its unit in quotes"),
        ('"spencer"', "“spencer”", "use straight quotes"),
        ('"spencer"', "spencer", "put text in quotes"),
    ],
)
def test_a_fault_is_explained(old, new, words, tmp_path):
    path = tmp_path / "dam.toml"
    path.write_text(DAM.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(phreatic.InputError) as caught:
        phreatic.load(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert words in str(caught.value)


def test_all_faults_are_reported_together():
    with pytest.raises(phreatic.InputError) as caught:
        phreatic.Model(
            materials={"a": {"cohesion": -1}, "b": {"phi": 30}}, zones=[{"material": "a"}]
        )
    keys = [problem.key for problem in caught.value.problems]
    assert keys == [
        ("materials", "a", "cohesion"),
        ("materials", "b", "phi"),
        ("zones", 0, "polygon"),
    ]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"materials.fill.suction_friction_angle": 15}, "has no retention curve"),
        ({"materials.fill.unit_weight": 1.9}, "far lighter than water"),
        ({"stability.downstream.water": {"line": [[10, 3], [40, 3]]}}, "continued level"),
        ({"seepage.full.boundaries.1.along": [[30, 10], [54, 0]]}, "is a corner missing"),
    ],
)
def test_a_likely_slip_is_a_warning(dam, changes, words):
    assert dam.check() == []
    (warning,) = dam.with_values(changes).check()
    assert words in warning


def leaves(node, path=()):
    if path:
        yield ".".join(path)
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from leaves(child, (*path, str(key)))


@pytest.mark.parametrize("seed", range(4))
def test_a_damaged_model_is_valid_or_refused(dam, seed):
    rng = random.Random(seed)
    junk = [None, 0, -1, 1e300, 1e-300, 3.3, 500, "", "x", "3 m", True, [], {}, [[1, 2]], [1, 2]]
    model = phreatic.example("jragung") if seed % 2 else dam
    paths, refused = list(leaves(model.to_dict())), 0
    for _ in range(150):
        try:
            model.with_values({rng.choice(paths): rng.choice(junk)}).check()
        except phreatic.InputError:
            refused += 1
    assert 50 < refused < 150
