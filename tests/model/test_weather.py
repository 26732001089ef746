"""Potential evaporation from a weather station.

FAO-56's examples are second-hand, from the tests of pyet and the manual of the R package sebkc.
"""

import openpyxl
import pytest

import phreatic
from phreatic import InputError
from phreatic.model.evaporation import Weather, penman_monteith, sunlight

BRUSSELS = {"latitude": 50.8, "elevation": 100, "wind_height": 10}
DAY = {"min_temperature": 12.3, "max_temperature": 21.5, "min_humidity": 63, "max_humidity": 84}


def test_examples_8_and_9_give_the_sun_at_20_degrees_south_in_september():
    assert sunlight(246, -20) == pytest.approx((32.2, 11.7), abs=0.05)


@pytest.mark.parametrize("sun", [{"sunshine": 9.25}, {"radiation": 22.07}])
def test_example_18_gives_a_july_day_in_brussels(sun):
    weather = Weather(**DAY, wind=2.78, **sun)
    assert penman_monteith(weather, 187, 50.8, 100, 10) == pytest.approx(3.88, abs=0.005)


def test_the_polar_night_evaporates_next_to_nothing():
    weather = Weather(min_temperature=-25, max_temperature=-20, sunshine=0)
    assert 0 <= penman_monteith(weather, 355, 80, 0) < 0.2


def millimetres(tmp_path, heading, row, **keys):
    path = tmp_path / "weather.csv"
    path.write_text(f"date,{heading}\n2023-07-06,{row}\n2023-07-07,{row}\n", encoding="utf-8")
    sky = {"type": "climate", "along": "ground", "evaporation": {"file": str(path), **keys}}
    model = phreatic.Model(
        seepage={"dry": {"initial": {"head": 0}, "times": [1], "boundaries": [sky]}}
    )
    return model.seepage["dry"].boundaries[0].evaporation.steps[0][1] * 86400e3


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Tmin (°C),Tmax (°C),RHmin (%),RHmax (%),Wind (km/h),Sunshine (h)",
         "12.3,21.5,63,84,10,9.25"),
        ("t_min_F,t_max_F,rh_min,rh_max,wind_mph,Solar radiation [W/m²]",
         "54.14,70.7,63,84,6.214,255.4"),
        ("Tn,Tx,dew point,wind speed,Rs (MJ/m²/d),Rain (mm)", "12.3,21.5,12.07,2.78,22.07,3"),
    ],
)  # fmt: skip
def test_a_stations_file_gives_example_18_in_any_units(tmp_path, heading, row):
    assert millimetres(tmp_path, heading, row, **BRUSSELS) == pytest.approx(3.88, abs=0.01)


def test_what_is_not_recorded_is_estimated_with_a_warning(tmp_path):
    # The sun gives 41.09 MJ/m² above the air on that day.
    row = f"12.3,21.5,12.3,2,{0.16 * 9.2**0.5 * 41.09}"
    site = {"latitude": 50.8, "elevation": 100}
    given = millimetres(tmp_path, "tmin,tmax,tdew,wind,rs", row, **site)
    with pytest.warns(UserWarning, match="no column gives humidity, wind, radiation"):
        assert millimetres(tmp_path, "tmin,tmax", "12.3,21.5", **site) == pytest.approx(given, 1e-3)


@pytest.mark.filterwarnings("ignore:.*no column gives")
@pytest.mark.parametrize(
    ("heading", "row", "message"),
    [
        ("tmin,tmax", "54,71", "row 2, column 'tmax': 71 °C is impossible"),
        ("tmin,tmax", "21,12", "row 2: the least temperature is above the greatest"),
        ("tmin,tmax", "12,", "row 2, column 'tmax': the cell is empty"),
        ("tmin,tmax,rh", "12,21,0.7", "column 'rh': 0.7 % is impossible"),
        ("tmin,tmax,wind (Bft)", "12,21,3", "give it in a unit such as m/s"),
        ("tmin,tmax,rs", "12,21,44", "more than the sun gives"),
        ("tmin,tmax\n,°F,°F", "32,50", "has a row of units"),
        ("tmean", "17", "has no columns for tmin and tmax"),
    ],
)
def test_impossible_weather(tmp_path, heading, row, message):
    with pytest.raises(InputError, match=message):
        millimetres(tmp_path, heading, row, **BRUSSELS)


def test_the_named_sheet_gives_the_units(tmp_path):
    book = openpyxl.Workbook()
    for sheet, unit, wind in (("other", "m/s", 2.78), ("ours", "km/h", 10)):
        page = book.create_sheet(sheet)
        page.append(["date", "tmin", "tmax", "rhmin", "rhmax", "sunshine", f"wind ({unit})"])
        for day in ("2023-07-06", "2023-07-07"):
            page.append([day, 12.3, 21.5, 63, 84, 9.25, wind])
    book.save(tmp_path / "stations.xlsx")
    link = {"file": str(tmp_path / "stations.xlsx"), "sheet": "ours", **BRUSSELS}
    assert millimetres(tmp_path, "", "", **link) == pytest.approx(3.88, abs=0.01)
