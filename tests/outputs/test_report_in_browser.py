"""The reports in a real browser: on a laptop, on a phone and on paper."""

import re
from importlib.util import find_spec

import pytest

import phreatic
from tests.app.serving import browser_path, browsing
from tests.outputs.models import HOSTILE, REMEDIES, cut

if not (browser_path() and find_spec("playwright")):
    pytest.skip("needs playwright, and chromium or PHREATIC_BROWSER", allow_module_level=True)

pytestmark = pytest.mark.filterwarnings("ignore:.*normal force is tensile")

A4 = 688  # pixels between the margins
BEYOND = """limit => [...document.querySelectorAll('table, img, pre, p')]
    .filter(one => one.getBoundingClientRect().right > limit + 1)
    .map(one => one.outerHTML.slice(0, 200))"""


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    root = tmp_path_factory.mktemp("reports")
    model = cut(title=HOSTILE, project=HOSTILE, variants=REMEDIES | {HOSTILE: {}})
    model.run().save(root / "run")
    shaken = {f"kh{n}": {"kh": n / 20} for n in range(1, 6)}
    many = cut(earthquakes=shaken, variants={"a": {}, "b": {}})
    many.with_values({"stability.plane.earthquake": list(shaken)}).run().save(
        root / "many", figures=False
    )
    names = {f"plane-with-a-long-name-{n}": cut().to_dict()["stability"]["plane"] for n in range(9)}
    phreatic.Study(
        title=HOSTILE,
        model=cut(stability=names),
        vary={"materials.clay.cohesion": [40, 60]},
        outputs=[f"stability.{name}.factor_of_safety" for name in names],
    ).run(root / "study", workers=0)
    return root


@pytest.fixture(scope="module")
def browser():
    with browsing() as browser:
        yield browser


@pytest.fixture
def opened(browser, folders):
    """An error in the page, or a request for any other file, fails the test."""
    wrong, pages = [], []

    def open_(name, width, height=720, **keys):
        page = browser.new_page(viewport={"width": width, "height": height}, **keys)
        address = (folders / name / "report.html").as_uri()
        page.on("pageerror", wrong.append)
        page.on("request", lambda r: r.url.startswith((address, "data:")) or wrong.append(r.url))
        page.goto(address)
        pages.append(page)
        return page

    yield open_
    for page in pages:
        page.close()
    assert wrong == []


def test_the_first_screen_has_the_section_and_the_conclusion(opened):
    page = opened("run", 1280)
    assert page.title() == page.inner_text("h1") == HOSTILE
    assert page.locator("script").count() == 0
    assert "“grouted” passes" in page.inner_text(".conclusion")
    assert page.locator("#summary img").is_visible()
    box = page.locator("#summary").bounding_box()
    assert box["y"] + box["height"] <= 720


def test_a_study_opens_with_its_conclusion(opened):
    page = opened("study", 1280)
    assert page.title() == HOSTILE
    assert "runs from 0.8 to 1.2" in page.inner_text(".conclusion")


@pytest.mark.parametrize("name", ["run", "study"])
def test_every_link_leads_somewhere(opened, name):
    page = opened(name, 1280)
    targets = page.eval_on_selector_all("a", "links => links.map(a => a.getAttribute('href'))")
    ids = page.eval_on_selector_all("[id]", "parts => parts.map(one => '#' + one.id)")
    assert len(ids) == len(set(ids))
    assert targets
    assert set(targets) <= set(ids)


@pytest.mark.parametrize("name", ["run", "study"])
def test_a_phone_needs_no_sideways_scrolling_and_no_figure_is_squashed(opened, name):
    page = opened(name, 360)
    page.eval_on_selector_all("details", "parts => parts.forEach(one => one.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    ratios = "images => images.map(i => i.height / i.width * i.naturalWidth / i.naturalHeight)"
    found = page.eval_on_selector_all("img", ratios)
    assert found == pytest.approx([1] * len(found), abs=0.02)


@pytest.mark.parametrize("name", ["run", "study"])
def test_all_of_it_is_printed_on_a4_even_with_no_scripts(opened, name):
    page = opened(name, A4, java_script_enabled=False)
    page.emulate_media(media="print")
    assert page.evaluate(BEYOND, A4) == []
    hidden = "parts => parts.filter(one => !one.checkVisibility()).length"
    assert page.eval_on_selector_all("img, table, pre", hidden) == 0
    pdf = page.pdf(prefer_css_page_size=True)
    pictures = set(page.eval_on_selector_all("img", "images => images.map(one => one.src)"))
    assert pdf.count(b"/Subtype /Image") == len(pictures)
    width, height = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", pdf).groups()
    assert [float(width), float(height)] == pytest.approx([595, 842], abs=1)


def test_a_case_that_does_not_govern_is_printed_only_if_it_is_open(opened):
    """In the second variant the strongest earthquake governs."""
    page = opened("many", A4)
    page.locator("section:last-of-type summary", has_text="plane-kh2").click()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    printed = page.locator("section:last-of-type > details > summary:visible").all_inner_texts()
    assert [text.partition(":")[0] for text in printed] == ["plane-kh2", "plane-kh5"]
    assert page.locator(".on-paper").is_visible()
