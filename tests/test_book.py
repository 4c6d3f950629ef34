"""Two chapters of the book, built on a tiny grid and read in Chromium from a file address."""

import json
import os
import shutil

import ipywidgets
import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

from tools.book import grid, links, site
from twlib import display, twall
from twlib.resources import DATA, NOTEBOOKS

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
CHAPTERS = [NOTEBOOKS / "00-start-here.ipynb", NOTEBOOKS / "02-seepage.ipynb"]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("my book")
    cells = [nbformat.v4.new_markdown_cell("# Broken"), nbformat.v4.new_code_cell("raise KeyError(1)")]
    broken = nbformat.read(CHAPTERS[0], as_version=4)
    broken.cells = cells
    nbformat.write(broken, folder / "99.ipynb")
    return folder, site.build(folder, [*CHAPTERS, folder / "99.ipynb"], ["twlib.soil.seepage"], budget=1)


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM and not os.environ.get("TWLIB_REQUIRE_BROWSER"):
        pytest.skip("There is no Chromium on the PATH.")
    assert CHROMIUM, "The browser test is required, and there is no Chromium on the PATH."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu"])


@pytest.fixture
def read(built, browser):
    """Opens a page with no network. It must ask for nothing but the book's own files, and meet no error."""
    page, asked, errors = browser.new_page(offline=True), [], []
    page.on("request", lambda request: asked.append(request.url))
    page.on("requestfailed", lambda request: "ABORTED" in request.failure or errors.append(request.url))
    page.on("pageerror", lambda error: errors.append(str(error)))

    def opened(name):
        page.goto((built[0] / f"{name}.html").as_uri())
        return page

    yield opened
    assert [url for url in asked if not url.startswith((built[0].as_uri(), "data:"))] == []
    assert errors == []
    page.close()


def test_no_link_is_broken_and_the_one_fault_is_the_chapter_that_stops(built):
    assert built[1] == ["99.ipynb has no working controls, since it stopped with KeyError(1)."]
    assert (built[0] / "notebooks/99.html").is_file()


def test_the_link_check_finds_each_kind_of_fault(tmp_path):
    (tmp_path / "a.html").write_text('<p id="here"><a href="https://example.org">')
    (tmp_path / "b.html").write_text(
        '<a href="a.html#here"><a href="a.html#gone"><a href="c.html"><script src="//example.org/x.js"></script>'
    )
    assert links.faults(tmp_path) == [
        "b.html fetches //example.org/x.js.",
        "b.html links to a.html#gone, which is not in the book.",
        "b.html links to c.html, which is not in the book.",
    ]


def test_a_slider_changes_the_picture_and_the_number(read):
    page = read("notebooks/00-start-here")
    words, picture = page.locator(".twlib-words"), page.locator(".twlib-live img")
    seen = {picture.screenshot()}
    for label, width, level in [("Base width", 40.0, 0.0), ("COV level", 40.0, 1.0)]:
        page.get_by_role("slider", name=label).press("End")
        expected = twall.Analysis(twall.example().replace(base_width=width), "dewatered", level).system(
            seed=1
        )
        expect(words).to_contain_text(str(expected))
        picture.evaluate("image => image.decode()")
        seen.add(picture.screenshot())
    assert len(seen) == 3
    expect(page.locator(".twlib-control output")).to_have_text(["40.0", "1.0"])


def test_equations_are_drawn(read):
    page = read("notebooks/02-seepage")
    above, below = (page.locator("math[display=block] mfrac").first.locator("> *").nth(i) for i in (0, 1))
    assert above.bounding_box()["y"] + above.bounding_box()["height"] <= below.bounding_box()["y"]
    assert page.evaluate("document.fonts.load('1em \"Book Math\"').then(fonts => fonts.length)") == 1
    assert not [text for text in page.locator("article p").all_inner_texts() if "$" in text or "\\" in text]


def test_search_finds_a_chapter_and_a_docstring(read):
    page = read("search")
    page.locator(".bd-search-container input[name=q]").fill("seepage")
    page.keyboard.press("Enter")
    for address in ("notebooks/02-seepage.html", "reference/twlib.soil.seepage.html"):
        expect(page.locator(f'#search-results a[href*="{address}"]').first).to_be_visible()


def test_the_code_of_an_answer_is_hidden_and_its_solution_opens(read):
    page = read("notebooks/02-seepage")
    code = page.locator(".cell_input").all_text_contents()
    assert code
    assert not [each for each in code if "display.answer(" in each or "display.checker(" in each]
    answer = page.locator(".cell_output details").first
    expect(answer.locator("> *").nth(1)).to_be_hidden()
    answer.locator("summary").click()
    expect(answer.locator("> *").nth(1)).to_be_visible()


def test_a_checker_says_what_it_says_in_a_notebook(read, capsys):
    checker = read("notebooks/02-seepage").locator(".twlib-live:has(.twlib-checker)").first
    held = json.loads(checker.locator("script").text_content())
    for share in (1, 1 + 0.9 * held["rtol"], 1 + 2 * held["rtol"], 0.5, -1):
        display.checker(held["right"], held["rtol"])(share * held["right"])
        checker.get_by_label("Your number").fill(f"{share * held['right']:,}")
        checker.get_by_role("button").click()
        expect(checker.locator("output")).to_have_text(capsys.readouterr().out.strip())


def test_on_a_phone_the_page_fits_and_the_sidebar_opens(read):
    page = read("notebooks/00-start-here")
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.locator(".primary-toggle:visible").first.click()
    expect(page.locator('.bd-links a[href="02-seepage.html"]')).to_be_in_viewport()


def test_a_link_to_a_folder_leads_to_its_files(read):
    page = read("index")
    page.locator('article a[href="files/data-walls.html"]').first.click()
    page.get_by_role("link", name="flood.toml").click()
    expect(page.locator("article pre")).to_have_text((DATA / "walls/flood.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("budget", [1, 48, 200])
def test_the_grid_keeps_the_start_and_the_ends_within_its_budget(budget):
    controls = {"case": display.choice("Case", "abc", "b"), **display.wall_sliders(16.0)}
    width, level, case = axes = grid.plan(display.explore(lambda **_: None, **controls), budget)
    assert {15, 16, 40} <= set(width.stops) <= {15 + step / 2 for step in range(51)}
    assert {0, 1} <= set(level.stops)
    assert isinstance(case.control, ipywidgets.Dropdown)
    settings = grid.settings(axes)
    assert budget / 2 < len(settings) <= max(budget, 3 * 4)
    assert len({setting[:2] for setting in settings}) == len(width.stops) * len(level.stops)
    assert len({setting[::2] for setting in settings}) == len(width.stops) * 3


def test_a_folder_that_cannot_be_written_is_refused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(site.BookError, match="Cannot write the book to"):
        site.build(tmp_path / "file")
