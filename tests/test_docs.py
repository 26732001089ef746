"""The manual's snippets run, its links lead somewhere, and its reference is current."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
from PIL import Image

import phreatic
from docs import make_reference
from docs.figures import boundaries, embankment, searches, slice_forces, water
from docs.figures.catalogue import IMAGES, PICTURES, draw
from phreatic.cli import main
from tests.exchange.test_geostudio_commands import solved_column
from tests.models import box
from tests.promises import listed

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# A block that starts with a comment such as "# dam.toml, continued" goes into that file.
FILE_NAME = re.compile(r"# (\S+\.(?:toml|csv))(, continued)?\n")


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def own_files(page):
    """The reader's own files that a page speaks of."""
    if "(studies.md#a-first-study)" in page.read_text(encoding="utf-8"):
        Path("dam.toml").write_text(blocks(page.with_name("studies.md"))[0][1], encoding="utf-8")
    if page.name == "geostudio.md":
        solved_column().save(Path()).rename("dam.gsz")
    if page.name == "files.md":
        zones = [
            {"material": "shell", "polygon": [[0, 0], [60, 0], [33, 12], [27, 12]]},
            {"material": "core", "overlay": True, "polygon": box(28, 0, 32, 12)},
        ]
        model = phreatic.Model(materials={"shell": {}, "core": {}}, zones=zones)
        phreatic.export(model, "section.dxf")


def run_command(line):
    with pytest.raises(SystemExit) as exit_:
        main(shlex.split(line.partition(" > ")[0], comments=True)[1:])
    assert exit_.value.code == 0, line


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p)], ids=lambda page: page.name)
def test_the_snippets_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    own_files(page)
    names = {"__name__": "snippet"}
    for language, text in blocks(page):
        if file := FILE_NAME.match(text):
            with Path(file[1]).open("a" if file[2] else "w", encoding="utf-8") as stream:
                stream.write(text[file.end() :] + "\n")
        elif language == "toml":
            phreatic.Model(**tomllib.loads(text))
        elif language == "python":
            exec(compile(text, str(page), "exec"), names)
        elif language == "sh":
            for line in text.splitlines():
                if line.startswith("phreatic "):
                    run_command(line)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}


def test_the_contents_list_every_page():
    contents = (ROOT / "docs/index.md").read_text(encoding="utf-8")
    linked = re.findall(r"^\| \[.*?\]\((.*?)\)", contents, re.MULTILINE)
    assert {page.name for page in ROOT.glob("docs/*.md")} - set(linked) == {"index.md"}


def test_every_picture_is_small_and_has_a_script():
    assert {path.stem for path in IMAGES.iterdir()} == set(PICTURES)
    assert [path.name for path in IMAGES.iterdir() if path.stat().st_size > 100_000] == []


_SKETCHES = {module.__name__ for module in (boundaries, embankment, searches, slice_forces, water)}


@pytest.mark.slow
@pytest.mark.parametrize("name", [n for n, one in PICTURES.items() if one.__module__ in _SKETCHES])
def test_a_sketch_can_still_be_drawn(name):
    """These use the package's inner parts, which may change. The other pictures are its plots."""
    with Image.open(IMAGES / f"{name}.png") as kept:
        assert draw(name).size == pytest.approx(kept.size, rel=0.05)


def test_the_reference_is_current():
    assert make_reference.PAGE.read_text(encoding="utf-8") == make_reference.reference()


def is_shown(name, manual):
    """An argument must stand in a call of its function, or in that function's row of a table."""
    if " " in name:
        return re.search(rf"[ `]{name.split()[1]}\b", manual)
    *owners, last = name.split(".")
    if len(owners) < 2 or owners[-1] == "design" or owners[-1][0].isupper():
        return re.search(rf"(`|\.|^\[?|`\[|^### |phreatic ){last}\b", manual, re.MULTILINE)
    if "design" in owners and last == "units":  # said once for all
        return True
    return re.search(rf"\b{owners[-1]}(\([^`]*|`.* \| .*)\b{last}\b", manual)


def test_every_public_name_is_in_the_manual():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert [name for name in sorted(listed("public-names.txt")) if not is_shown(name, manual)] == []


def test_every_key_at_the_top_of_the_json_document_is_in_the_manual():
    page = (ROOT / "docs/results.md").read_text(encoding="utf-8").partition("## The JSON")[2]
    keys = phreatic.Results(title="", units="si").to_dict()
    assert [key for key in keys if not re.search(rf"`{key}[`.]", page)] == []
