"""What the report says."""

import datetime
import html
import multiprocessing
import os
import re
import sys
from dataclasses import replace

import pytest

import phreatic
from phreatic.forking import shared_out
from phreatic.output import headline as headlines
from phreatic.output.changes import changes
from phreatic.output.matrices import tables_of
from phreatic.output.methods import METHODS, disagreement_notes
from phreatic.output.notes import causes
from phreatic.output.report import report
from phreatic.results.concerns import Review
from phreatic.results.results import Solved
from phreatic.results.summary import summary
from tests.outputs.models import REMEDIES, block, cut


def words(results):
    page = report(results, []).partition("<body")[2].partition(">")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", page)).split())


def headline(model, *only):
    return " ".join(headlines.headline(Review(model.run(only))).split())


def test_the_first_screen_says_what_fails_and_which_remedy_works():
    first = words(cut(variants=REMEDIES).run()).partition("Contents")[0]
    assert "“as-dug” fails its one check. “grouted” passes all its checks." in first
    assert "1.000 where 1.5 is required (33 % short), a slide 10 m deep" in first
    assert "cohesion from 50 kPa to 80 kPa. It now passes slope with 1.600." in first
    assert "It still fails slope with 1.200 (20 % short)." in first


@pytest.mark.parametrize(
    ("required", "tally"),
    [((0.5, 0.6), "passes both of its"), ((2, 3), "fails both of its"), ((0.5, 2), "1 of its 2")],
)
def test_the_checks_are_counted_in_plain_words(required, tally):
    plane = cut().to_dict()["stability"]["plane"]
    pair = {name: plane | {"required_factor": f} for name, f in zip("ab", required, strict=True)}
    assert f"{tally} checks." in headline(cut(stability=pair))


def test_no_remedy_is_said_to_work_if_none_does():
    model = cut(variants=REMEDIES).with_values({"stability.plane.required_factor": 2})
    assert headline(model).endswith("No variant passes every check; “grouted” comes closest.")


def test_a_remedy_that_does_harm_is_said_to():
    variants = {"strong": REMEDIES["grouted"], "weak": {}}
    text = words(cut(variants=variants).run())
    assert "“strong” passes its one check. “weak” does not." in text
    assert "It newly fails slope with 1.000" in text


def test_a_run_with_a_gap_is_never_called_a_pass():
    model = cut().with_values({"stability.plane.required_factor": 0.9})
    astray = {"surface": {"center": [15, 60], "radius": 5}}
    model = model.with_values({"stability.astray": astray})
    assert headlines.verdict_of(Review(model.run())) == "incomplete"
    assert "passes" not in headline(model)
    assert "1 analysis has no answer." in headline(model)
    assert headline(model, "plane").endswith("Only 1 of the model's 2 analyses were run.")


def test_with_no_criteria_nothing_is_judged():
    text = words(block().run())
    assert "nothing is judged" in text
    assert "Discharge: 0.0002 m²/s" in text


def test_a_variant_that_stops_the_flow_is_said_to():
    lining = {"barriers": [{"line": [[3, 0], [3, 4]]}]}
    text = words(block().with_values({"variants": {"open": {}, "shut": lining}}).run())
    assert re.search(
        r"“shut” adds 1 to its barriers. Discharge falls (from 0.0002|by over 99)", text
    )


def test_load_cases_go_down_and_faces_and_variants_across():
    ridge = [[0, 0], [40, 0], [30, 10], [10, 10]]
    both = {
        "face": ["upstream", "downstream"],
        "earthquake": ["static", "quake"],
        "method": "bishop",
    }
    results = cut(
        zones=[{"material": "clay", "polygon": ridge}],
        stability={"slopes": both},
        earthquakes={"quake": {"kh": 0.1}},
        variants={"weak": {}, "strong": {"materials": {"clay": {"cohesion": 100}}}},
    ).run()
    (table,) = tables_of(Review(results), "stability", [])
    assert [cell.text for cell in table.header[0][1:]] == ["weak", "strong"]
    assert [cell.text for cell in table.header[1][1:]] == ["upstream", "downstream"] * 2
    assert [line[0].text for line in table.lines] == ["static", "quake"]
    for line, shaking in zip(table.lines, ("static", "quake"), strict=True):
        assert [cell.address for cell in line[1:]] == [
            (variant, "stability", f"slopes-{face}-{shaking}")
            for variant in ("weak", "strong")
            for face in ("upstream", "downstream")
        ]
        weak, _, strong, _ = (float(cell.text.split()[0]) for cell in line[1:])
        assert strong == pytest.approx(2 * weak, rel=2e-3)  # with no friction, F follows c


def test_a_value_off_a_curve_shows_its_bound_and_keeps_its_csv_columns():
    row = summary(cut().run())[0]
    assert replace(row, value=None, least=8.546).text == "over 8.546"
    assert list(cut().run().table().columns)[-2:] == ["mesh_error", "note"]


def test_warnings_that_differ_only_in_numbers_have_one_cause():
    results = cut().run()
    texts = [
        "Tension of up to 3.38 on 2 slices. Add a crack.",
        "Tension of up to 1e+03 on 11 slices.",
    ]
    cases = {
        name: results.stability["plane"].model_copy(update={"warnings": [text]})
        for name, text in zip("abc", [*texts, "The search touches its limit."], strict=True)
    }
    tension, limit = causes(replace(results, stability=Solved(cases)), ["stability"])
    assert [name for *_, name in tension.texts] == ["a", "b"]
    assert (limit.mark, limit.example[0][2]) == ("b", "c")


def test_methods_that_disagree_are_named_with_the_reason(dam):
    """Under deep water Fellenius's method is far too low. Bishop's and Spencer's agree."""
    drowned = {
        "water": {"line": [[0, 25], [54, 25]]},
        "surface": {"center": [48, 22], "radius": 21},
    }

    def notes(*methods):
        model = dam.with_values({"stability.downstream": drowned | {"method": list(methods)}})
        return list(disagreement_notes(Review(model.run("downstream")), "stability"))

    (note,) = notes("bishop", "fellenius")
    assert note.startswith("Fellenius and Bishop disagree in 1 case")
    assert "Fellenius leaves out the forces between slices" in note
    assert notes("bishop", "spencer") == []


def test_every_method_is_described():
    schema = phreatic.Model.model_json_schema()["$defs"]
    for table in ("Stability", "Displacement"):
        names = schema[table]["properties"]["method"]["anyOf"][0]["enum"]
        assert set(names) <= set(METHODS)


def test_a_variant_s_changes_are_told():
    load = {"from_x": 0, "to_x": 5, "pressure": 10}
    changed = cut().with_values({"loads": [load], "stability.plane.crack": {"depth": "200 cm"}})
    assert changes(cut(), changed) == [
        "adds 1 to its loads",
        "adds stability.plane.crack (depth 2 m)",
    ]
    assert changes(changed, cut())[1] == "leaves out stability.plane.crack"


def test_the_head_has_the_project_the_author_and_the_date():
    keys = {"project": "Ring road", "author": "Site office", "date": datetime.date(2026, 3, 1)}
    assert "Ring roadSite office2026-03-01" in words(cut(**keys).run())
    assert re.match(r".*Cut \d{4}-\d\d-\d\d", words(cut().run()))


def test_the_inputs_show_any_strength_model():
    rock = {"strength": "hoek-brown", "compressive_strength": "30 MPa", "gsi": 20, "mi": 8}
    results = cut(materials={"clay": {"unit_weight": 25} | rock}).run()
    assert "compressive strength (kPa)30000" in words(results)
    legend = results.stability["plane"].plot(show="properties").axes[0].get_legend()
    label = " ".join(legend.texts[0].get_text().split())
    assert label.startswith(
        "clay: hoek-brown, γ = 25 kN/m³, compressive strength = 30000 kPa, GSI = 20"
    )


def test_the_figures_are_the_same_on_any_number_of_cores(tmp_path):
    results = block(sections={}).with_values({"variants": {"a": {}, "b": {}}}).run()
    for workers in (1, 2):
        results.save(tmp_path / str(workers), workers=workers)
    one, two = (
        {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.png")}
        for folder in (tmp_path / "1", tmp_path / "2")
    )
    assert len(one) >= 8
    assert one == two


@pytest.mark.skipif(sys.platform != "linux", reason="only there is work shared by forking")
def test_what_a_dead_child_leaves_is_done_by_its_parent():
    parent = os.getpid()
    assert len({pid for _, pid in shared_out([os.getpid] * 4, 2)}) == 2
    dying = [lambda: parent if os.getpid() == parent else os._exit(1)] * 4
    assert dict(shared_out(dying, 2)) == dict.fromkeys(range(4), parent)
    assert not [
        child for child in multiprocessing.active_children() if "Fork" in type(child).__name__
    ]


def test_a_variant_that_leaves_out_a_failing_check_does_not_seem_to_cure_it():
    plane = cut().to_dict()["stability"]["plane"]
    both = {"lax": plane | {"required_factor": 0.9}}
    model = cut(stability=both, variants={"all": {"stability": {"strict": plane}}, "few": {}})
    assert headline(model).endswith("“few” does not check slope (strict), which “all” fails.")


def test_a_circle_that_is_the_lower_is_not_blamed_for_its_shape(dam):
    face = {"face": "downstream", "slices": 15}
    free = {"method": "spencer", "search": {"type": "noncircular"}}
    analyses = {"circle": face | {"method": "janbu"}, "free": face | free}
    wet = {"materials.fill.cohesion": 20, "materials.fill.ru": 0.4}
    results = dam.with_values({"stability": analyses} | wet).run(list(analyses))
    (note,) = disagreement_notes(Review(results), "stability")
    assert note.startswith("Janbu on circles and Spencer on a surface of any shape")
    assert "Without its correction it is usually low" in note
    assert "weak layer" not in note


def test_the_inputs_give_times_and_nested_values_with_their_units():
    model = block(initial={"head": 10}, times=["30 min", "2 d"])
    envelope = {"cohesion": 22, "friction_angle": 17}
    assert "times 30 min, 2 d" in words(model.with_values({"mesh.size": 4}).run())
    clay = cut().with_values({"materials.clay.undrained_envelope": envelope})
    assert "cohesion 22 kPa, friction angle 17°" in words(clay.run())
