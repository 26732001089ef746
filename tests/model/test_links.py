"""Linked tables whose columns depend on where the link stands."""

from phreatic.model.links import with_links_read


def test_points_of_water_have_a_pressure_and_those_of_a_surface_do_not(tmp_path):
    path = tmp_path / "readings.csv"
    path.write_text("x,y,u (MPa)\n1,2,0.03\n4,5,0.06\n")
    link = {"points": {"file": str(path)}}
    given = {
        "water": link,
        "drawdown": {"before": link},
        "surface": link,
        "listed": {"water": [link]},
        "water.points": link["points"],
    }
    read = with_links_read({"stability": {"s": given}}, "si")["stability"]["s"]
    assert read["water"]["points"] == [[1, 2, 30], [4, 5, 60]]
    assert read["drawdown"]["before"] == read["water"]
    assert read["water.points"] == read["water"]["points"]
    assert read["surface"]["points"] == [[1, 2], [4, 5]]
    assert read["listed"]["water"] == [read["water"]]


def test_a_name_keeps_the_joiners_of_its_spelling(tmp_path):
    sandstone = "ماسه\u200cسنگ"
    path = tmp_path / "soils.csv"
    path.write_text(f"name,c\n{sandstone},\u200d5\nclay\u200c,7\n", encoding="utf-8")
    read = with_links_read({"materials": {"file": str(path)}}, "si")["materials"]
    assert read == {sandstone: {"cohesion": 5}, "clay": {"cohesion": 7}}
