"""A new name reaches every use of the old one, and nothing else."""

import pytest

import phreatic
from phreatic.errors import InputError
from phreatic.examples import example_path, example_titles
from tests.models import DAM

VARIANTS = """
[variants.built]

[variants.weak] # the fill is doubtful
materials.fill.cohesion = 2
"materials.fill.friction_angle" = 20

[variants.wet.materials]
fill = { unit_weight = 21 }
"""


def test_a_material_is_renamed_in_its_zones_and_variants_and_not_in_comments(editing):
    text = DAM.replace("[materials.fill]", "[materials.fill] # fill") + VARIANTS
    after = editing(text).do("rename", path=["materials", "fill"], name="clay")["text"]
    expected = text.replace("fill", "clay").replace("# clay", "# fill")
    assert after == expected.replace("the clay", "the fill")


@pytest.mark.parametrize("name", example_titles())
def test_the_examples_stay_valid_with_new_names(editing, name):
    app = editing(example_path(name).read_text("utf-8"))
    for table in ("materials", "seepage", "stability", "variants"):
        for old in list(app.tables.get(table, ()))[:1]:
            app.do("rename", path=[table, old], name="új név")
            assert (next(iter(app.tables[table])), app.problems) == ("új név", [])
    app.do("save")
    assert phreatic.load(app.path).title == phreatic.example(name).title


def test_a_zone_keeps_the_name_that_it_shared_with_its_material(editing):
    text = DAM.replace('material = "fill"', 'material = "fill"\nname = "fill"')
    app = editing(text.replace("size = 1.5", 'refine = [{ zone = "fill", size = 1 }]'))
    app.do("rename", path=["materials", "fill"], name="clay")
    assert (app.tables["mesh"]["refine"][0]["zone"], app.problems) == ("fill", [])


@pytest.mark.parametrize(
    ("more", "name", "cause"),
    [
        ("[materials.sand]", "sand", "already"),
        ("[variants.a]\nmaterials.sand = {}\nzones.0.material = 'sand'", "sand", "already"),
        ("[variants.a]\nzones = { file = 'zones.csv' }", "clay", "zones.csv|material"),
    ],
)
def test_a_rename_that_would_change_the_model_is_refused(editing, tmp_path, more, name, cause):
    rows = "zone,material,x,y\nA,fill,0,0\n,,54,0\n,,34,10\n,,30,10\n"
    (tmp_path / "zones.csv").write_text(rows)
    app = editing(DAM + more)
    with pytest.raises(InputError, match=cause):
        app.do("rename", path=["materials", "fill"], name=name)
    assert app.do("look")["saved"]
