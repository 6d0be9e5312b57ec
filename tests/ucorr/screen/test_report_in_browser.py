"""The page in headless Chromium, with clicks."""

import os
import shutil

import pytest

import ucorr
from tests.ucorr.samples import ODD_NAMES, passengers

QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
]


@pytest.fixture(scope="module")
def browser():
    absent = pytest.fail if os.environ.get("UCORR_REQUIRE_ORACLES") else pytest.skip
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        absent("playwright is not installed")
    chromium = shutil.which("chromium") or absent("there is no chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="module")
def made():
    names = dict(zip(["age", "care", "fare", "luck"], ODD_NAMES, strict=True))
    frame = passengers().rename(columns=names)
    return ucorr.report(frame.assign(**{"a long name " * 9: frame.id * 7 % 31}))


@pytest.fixture
def visit(browser, made, tmp_path):
    """Opens a page. It must raise no error, and ask for nothing but its own file."""
    problems, tabs = [], []

    def open_page(markup=made._html, **options):
        path = tmp_path / "page.html"
        path.write_text(markup, "utf-8")
        tabs.append(tab := browser.new_page(**options))
        tab.on("pageerror", problems.append)
        tab.on("console", lambda message: problems.append(message.text))
        tab.on(
            "request", lambda r: r.url.startswith(("data:", path.as_uri())) or problems.append(r)
        )
        tab.goto(path.as_uri())
        return tab

    yield open_page
    for tab in tabs:
        tab.close()
    assert not problems


def numbers(tab, place):
    cells = tab.locator(f"#pairs tbody td:nth-child({place})")
    return cells.evaluate_all("cells => cells.map(cell => Number(cell.dataset.v))")


def test_sorting_and_paging(visit, made):
    tab = visit()
    assert len(numbers(tab, 2)) == 25
    tab.click("#pairs .more")
    tab.click("#pairs th >> text=Strength")
    assert numbers(tab, 2) == pytest.approx(sorted(made.table.strength, reverse=True))
    tab.click("#pairs th >> text=Strength")
    assert numbers(tab, 2) == pytest.approx(sorted(made.table.strength))
    tab.click("#pairs th >> text=Correlation")
    known = sorted(made.table.spearman.dropna(), reverse=True)
    assert numbers(tab, 4)[: len(known)] == pytest.approx(known)


def test_searching(visit):
    tab = visit()
    tab.fill("#pairs input", "SURVIVED sex")
    assert tab.locator("#pairs tbody bdi").all_inner_texts() == ["sex", "survived"]
    tab.fill("#pairs input", "</script>")
    assert tab.inner_text("#pairs [role=status]") == "7 of 7 matching pairs"
    tab.fill("#columns input", "left out")
    assert tab.locator("#columns tbody td:first-child").all_inner_texts() == ["id", "name", "ship"]
    assert tab.evaluate("window.ran") is None


def test_a_cell_of_the_map_leads_to_its_pair(visit):
    tab = visit()
    tab.locator(".map tr", has=tab.locator("th[scope=row] >> text=sex")).locator(
        "button"
    ).first.click()
    assert tab.locator("#pairs tbody bdi").all_inner_texts() == ["sex", "survived"]
    tab.fill("#pairs input", "")
    assert len(numbers(tab, 2)) == 25


def test_a_phone_needs_no_sideways_scrolling(visit):
    tab = visit(viewport={"width": 360, "height": 740})
    assert tab.evaluate("document.documentElement.scrollWidth") == 360
    assert tab.evaluate("document.querySelector('#pairs table').offsetWidth") <= 360
    assert tab.evaluate("document.images.length && [...document.images].every(i => i.naturalWidth)")


def test_without_scripts_every_row_is_there(visit):
    tab = visit(java_script_enabled=False)
    assert tab.locator("#pairs tbody tr:visible").count() == 28


def test_it_works_in_a_notebooks_frame(visit, made):
    frame = visit(f"<meta charset=utf-8>{made._repr_html_()}").frame_locator("iframe")
    frame.locator("nav >> text=The pairs").click()
    frame.locator("#pairs input").fill("survived sex")
    assert frame.locator("#pairs tbody tr").count() == 1
