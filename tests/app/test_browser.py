"""The app in a real browser, at the size of a laptop's screen."""

import json
import re
import tomllib
from importlib.util import find_spec

import pytest
import shapely
from PIL import Image, ImageDraw

import phreatic
from phreatic.cli import main
from tests.app.serving import browser_path, browsing, serving
from tests.app.test_solver import FALLING
from tests.models import DAM

if not (browser_path() and find_spec("playwright")):
    pytest.skip("needs playwright, and chromium or PHREATIC_BROWSER", allow_module_level=True)

from playwright.sync_api import expect

ZONES = [
    ("clay", [(-15, -8), (95, -8), (95, 0), (-15, 0)]),
    ("shell", [(0, 0), (34, 0), (38, 15), (35, 15)]),
    ("core", [(34, 0), (46, 0), (42, 15), (38, 15)]),
    ("shell", [(46, 0), (80, 0), (45, 15), (42, 15)]),
]
KEYS = ("unit weight", "cohesion", "friction angle", "conductivity")
MATERIALS = {
    "clay": ("19", "12", "27", "1e-6"),
    "shell": ("2,1 t/m3", "4", "36", "1e-3 cm/s"),
    "core": ("18.5", "15", "24", "1e-7"),
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("app")) as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    with browsing() as browser:
        yield browser


@pytest.fixture
def page(server, browser):
    """Any error in the page's scripts, and any request to another address, fails the test."""
    context, wrong = browser.new_context(viewport={"width": 1366, "height": 680}), []
    context.on("weberror", lambda error: wrong.append(error.error.stack))
    context.on(
        "request", lambda r: r.url.startswith((server.address, "data:")) or wrong.append(r.url)
    )
    context.set_default_timeout(180_000)  # a first solve waits for the solvers to be compiled
    page = context.new_page()
    page.goto(server.address)
    yield page
    context.close()
    assert wrong == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def start(page, choice):
    expect(page.locator("body[aria-busy=false], #start[open]").first).to_be_visible()
    if not page.locator("#start").is_visible():
        page.keyboard.press("Control+o")
    page.locator("#start").get_by_text(choice, exact=True).click()
    expect(page.locator("#start")).to_be_hidden()


def open_file(page, server, name, text):
    (path := server.session.folder.root / name).write_text(text, encoding="utf-8")
    page.reload()
    start(page, name)
    return path


def type_in(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")


def settled(page):
    """The model's tables, once every edit is back from the server."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")
    return tomllib.loads(page.get_by_label("TOML").input_value())


def factor(page):
    settled(page)
    return float(page.locator("[data-fresh=true]").get_by_label("factor of safety").inner_text())


def drag(page, locator, across, down):
    box = locator.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + across, y + down, steps=4)
    page.mouse.up()


def test_a_dam_is_traced_solved_and_saved_and_the_command_agrees(page, server, tmp_path, capsys):
    def pixel(x, y):
        return 200 + 8 * x, 170 - 8 * y

    def click(x, y):
        """On the picture, wherever that now lies on the screen."""
        box, (across, down) = page.locator("image.picture").bounding_box(), pixel(x, y)
        page.mouse.click(
            box["x"] + box["width"] * across / 1040, box["y"] + box["height"] * down / 280
        )

    figure = Image.new("RGB", (1040, 280), "white")
    for _, corners in ZONES:
        ImageDraw.Draw(figure).polygon([pixel(*corner) for corner in corners], outline="black")
    figure.save(tmp_path / "figure.png")

    start(page, "Trace a picture")
    with page.expect_file_chooser() as chooser:
        press(page, "Choose a picture…")
    chooser.value.set_files(tmp_path / "figure.png")
    expect(page.get_by_text("Click a point that you know")).to_be_visible()
    for x, y in (-15, -8), (95, 0):
        click(x, y)
        type_in(page, "Coordinates", f"{x}, {y}")
        expect(page.get_by_text("Type its x, y")).to_be_hidden()
    for count, (material, corners) in enumerate(ZONES, start=1):
        page.locator("#options").get_by_label("Material").fill(material)
        for corner in (*corners, corners[0]):
            click(*corner)
        expect(page.locator("[data-part=zone]")).to_have_count(count)
    for material, values in MATERIALS.items():
        for key, value in zip(KEYS, values, strict=True):
            type_in(page, f"materials {material} {key}", value)
    press(page, "Set a pool")
    click(-5, 12)
    press(page, "Find the factor of safety")
    shown = factor(page)
    page.keyboard.press("Control+s")
    expect(page.locator(".file")).to_have_text("section.tomlsaved")

    path = server.session.folder.root / "section.toml"
    saved = tomllib.loads(path.read_text("utf-8"))
    for zone, (material, corners) in zip(saved["zones"], ZONES, strict=True):
        assert zone["material"] == material and "overlay" not in zone
        assert shapely.Polygon(zone["polygon"]).hausdorff_distance(shapely.Polygon(corners)) < 0.5
    assert saved["seepage"]["steady"]["pool"] == pytest.approx(12, abs=0.5)
    assert saved["materials"]["shell"]["unit_weight"] == "2,1 t/m3"
    with pytest.raises(SystemExit):
        main(["run", str(path), "--json"])
    result = json.loads(capsys.readouterr().out)["stability"]["downstream"]
    assert result["factor_of_safety"] == pytest.approx(shown, abs=5e-4)


@pytest.mark.slow
def test_the_factor_follows_the_pool_and_a_cohesion(page):
    start(page, "Embankment template")
    first = factor(page)
    drag(page, page.locator(".handle.pool .grip"), 0, 30)
    assert settled(page)["seepage"]["full"]["pool"] < 10
    assert (lowered := factor(page)) > first
    press(page, "Materials")
    drag(page, page.get_by_label("slide materials foundation cohesion"), -60, 0)
    assert settled(page)["materials"]["foundation"]["cohesion"] == 0
    assert factor(page) < lowered
    press(page, "Undo")
    press(page, "Undo")
    assert factor(page) == first


def test_an_old_answer_looks_old_and_errors_show_where_they_are(page, server):
    open_file(page, server, "errors.toml", DAM)
    factor(page)
    type_in(page, "materials fill friction angle", "95")
    expect(page.locator(".field:has([aria-invalid=true])")).to_contain_text("below 90")
    expect(page.locator(".headline")).to_contain_text("out of date")
    page.get_by_label("TOML").fill(DAM.replace("[32, 2]", "[32, 12]"))
    expect(page.get_by_label("materials fill friction angle", exact=True)).to_have_value("28")
    expect(page.locator("g.problems text")).to_have_text("1")
    page.get_by_label("TOML").fill(DAM.replace("= 19", "= 19,5"))
    expect(page.locator("#colours .wrong")).to_contain_text("19,5")


def test_hovering_gives_the_head_and_a_slice_its_forces(page, server, dam):
    open_file(page, server, "hover.toml", DAM)
    factor(page)
    results = dam.run()
    page.get_by_label("seepage full probes P at").locator(".grip").hover()
    expect(page.locator("#readout")).to_contain_text("head")
    head = float(re.search(r"head ([\d.]+)", page.locator("#readout").inner_text())[1])
    assert head == pytest.approx(results.seepage["full"].probes["P"].head, abs=0.03)
    page.locator(".slice").nth(20).click()
    weight = page.get_by_role("row", name="weight").locator("td").first.inner_text()
    assert float(weight) == pytest.approx(results.stability["downstream"].slices.weight[21], 1e-3)


def test_the_time_is_scrubbed(page, server):
    open_file(page, server, "falling.toml", FALLING)
    history = phreatic.Model(**tomllib.loads(FALLING)).run().stability["downstream"].history
    assert factor(page) == pytest.approx(min(one.factor_of_safety for one in history), abs=5e-4)
    page.get_by_label("Time", exact=True).press("End")
    assert factor(page) == pytest.approx(history[-1].factor_of_safety, abs=5e-4)
    expect(page.locator(".headline")).to_contain_text("at 60 d")


def test_the_keyboard_alone_draws_and_moves_a_zone(page):
    start(page, "Blank sheet")
    expect(page.locator("#canvas")).to_be_focused()
    page.keyboard.type("0, 0\n40, 0\n20, 1000 cm\n\n")
    expect(page.locator("[data-part=zone]")).to_have_count(1)
    page.keyboard.press("Escape")
    expect(page.locator(".handle")).to_have_count(3)
    for key in ("Tab", "Tab", "Tab", "ArrowUp"):
        page.keyboard.press(key)
    heel, toe, (x, y) = settled(page)["zones"][0]["polygon"]
    assert (heel, toe, x) == ([0, 0], [40, 0], 20) and 10 < y <= 11
    page.keyboard.press("Control+z")
    assert settled(page)["zones"][0]["polygon"][2] == [20, 10]


def test_edits_from_outside_and_a_closed_tab_lose_nothing(page, server):
    path = open_file(page, server, "shared.toml", DAM)
    path.write_text(DAM.replace("= 28", "= 31"))
    expect(page.get_by_label("materials fill friction angle", exact=True)).to_have_value("31")
    page.get_by_label("TOML").press("Control+End")
    page.keyboard.type("# typed last")
    page.reload()
    expect(page.get_by_label("TOML")).to_have_value(re.compile("# typed last$"))
    path.write_text(DAM)
    press(page, "Load the file")
    expect(page.get_by_label("TOML")).to_have_value(DAM)


@pytest.mark.slow
def test_variants_are_switched_and_reported_and_their_names_stay_text(page, server):
    name = "<img src=x onerror=document.title=1>"
    variants = f'[variants.built]\n[variants."{name}"]\nmaterials.fill.cohesion = 2\n'
    open_file(page, server, "names.toml", DAM.replace("Small dam", name) + variants)
    built = factor(page)
    page.get_by_role("combobox", name="Variant").select_option(name)
    weaker = factor(page)
    assert weaker < built
    with page.context.expect_page(timeout=180_000) as opened:
        press(page, "Report")
    for shown in (page.locator("#results"), opened.value.locator("body")):
        expect(shown).to_contain_text(f"{weaker:.3f}")
        expect(shown).to_contain_text(name)
        expect(shown.locator("img[src=x]")).to_have_count(0)


def test_what_is_typed_while_the_server_is_out_of_reach_is_saved_later(page, server):
    path = open_file(page, server, "tunnel.toml", DAM)
    page.route("**/api/act", lambda route: route.abort())
    page.get_by_label("TOML").fill(DAM + "# mine\n")
    expect(page.get_by_role("alert")).to_be_visible()
    page.unroute("**/api/act")
    page.once("dialog", lambda dialog: dialog.accept("clay"))
    page.keyboard.press("Control+s")
    settled(page)
    assert path.read_text() == DAM + "# mine\n"
    press(page, "Rename materials fill")
    expect(page.get_by_label("TOML")).to_have_value(DAM.replace("fill", "clay") + "# mine\n")
