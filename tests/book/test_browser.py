"""Opens every page of the built book from file://, as a reader would, at two widths."""

import re
import shutil
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import sync_playwright

from epibook import paths
from epibook.publishing import site
from epibook.publishing.project import Project

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
WIDTHS = {"desktop": 1280, "phone": 375}
CONTENTS = (paths.PROJECT / "_toc.yml").read_text("utf-8")
PAGES = [*re.findall(r"(?:root|file): (\S+)", CONTENTS), "search"]
RAW_MARKUP = re.compile(r"\\[a-zA-Z]{2,}|\\[(\[]|\$[^$\n]+\$|\{(?:glue|ref|cite)\b|\{\{|\*\*|`")

INSPECT = """async () => {
  await window.MathJax?.startup?.promise;
  const all = selector => [...document.querySelectorAll(selector)];
  const tooWide = e => e.scrollWidth > e.clientWidth + 1;
  const found = {
    "broken image": all("img").filter(i => !i.naturalWidth).map(i => i.src),
    "no alt text": all("img").filter(i => !i.alt.trim() || /\\.(png|svg)$/.test(i.alt)).map(i => i.src),
    "bad TeX": all("mjx-merror, mjx-mtext[style*=red]").map(e => e.textContent),
    "sideways scroll": all("html").filter(tooWide).map(e => e.scrollWidth),
    "cut off": all("article, .book-chart").filter(tooWide).map(e => e.tagName),
  };
  const prose = (document.querySelector("article") ?? document.body).cloneNode(true);
  prose.querySelectorAll("pre, code, script, style, mjx-container").forEach(e => e.remove());
  return {found, prose: prose.textContent, links: all("a[href]").map(a => a.href)};
}"""
MOVE = """control => {
  if (control.tagName == "SELECT") control.selectedIndex = (control.selectedIndex + 1) % control.length;
  else if (control.type == "range") control.value == control.max ? control.stepDown() : control.stepUp();
  else return control.click();
  for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, {bubbles: true}));
}"""
MARKS = (
    "() => [...document.querySelectorAll('.book-chart .role-mark')].map(g => g.innerHTML).join()"
)

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="no Chromium on PATH")


@pytest.fixture(scope="module")
def html():
    project = Project(paths.PROJECT)
    site.build(project, None, print)
    return project.output / "html"


@pytest.fixture(scope="module", params=WIDTHS)
def window(request):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        yield browser.new_context(
            viewport={"width": WIDTHS[request.param], "height": 800}, offline=True
        )
        browser.close()


@pytest.fixture
def tab(window):
    with window.new_page() as page:
        yield page


@cache
def ids_in(file):
    return set(re.findall(r'\bid="([^"]+)"', file.read_text("utf-8")))


def is_broken(link):
    address = urlsplit(link)
    if address.scheme != "file":
        return False
    file = Path(url2pathname(address.path))
    return not file.is_file() or bool(
        address.fragment and unquote(address.fragment) not in ids_in(file)
    )


def faults_of(tab, file):
    errors, requests = [], []
    tab.on("console", lambda message: message.type == "error" and errors.append(message.text))
    tab.on("pageerror", lambda error: errors.append(str(error)))
    tab.on("request", lambda request: requests.append(request.url))
    tab.goto(file.as_uri())
    if tab.locator(".book-chart").count():
        tab.wait_for_selector(".book-chart svg")
    seen = tab.evaluate(INSPECT)
    found = seen["found"] | {
        "console error": errors,
        "outside request": [url for url in requests if not url.startswith(("file:", "data:"))],
        "broken link": list(filter(is_broken, seen["links"])),
        "raw markup": RAW_MARKUP.findall(seen["prose"]),
    }
    return {kind: places for kind, places in found.items() if places}


@pytest.mark.parametrize("page", PAGES)
def test_the_page_is_whole(html, tab, page):
    assert faults_of(tab, html / f"{page}.html") == {}


def test_the_front_door_shows_the_three_headline_figures(html, tab):
    tab.goto((html / "index.html").as_uri())
    tab.wait_for_url("**/book/intro.html")
    images = " ".join(tab.eval_on_selector_all("article img", "all => all.map(i => i.src)"))
    assert re.findall("guadalajara|sirnet|colorado", images) == [
        "guadalajara",
        "sirnet",
        "colorado",
    ]


@pytest.mark.parametrize("part", ["guadalajara", "sirnet", "colorado"])
def test_each_control_changes_its_chart(html, tab, part):
    pages = sorted((html / "notebooks" / part).glob("*.html"))
    (page,) = [file for file in pages if 'class="book-chart"' in file.read_text("utf-8")]
    tab.goto(page.as_uri())
    tab.wait_for_selector(".book-chart svg")
    controls = tab.locator(".book-chart input, .book-chart select").all()
    assert controls
    for control in controls:
        before = tab.evaluate(MARKS)
        control.evaluate(MOVE)
        tab.wait_for_function(f"before => ({MARKS})() != before", arg=before, timeout=10_000)


def test_the_inspection_finds_each_kind_of_fault(tab, tmp_path):
    page = tmp_path / "bad.html"
    tab.route(
        "http://127.0.0.1/x.js", lambda route: route.fulfill(body="")
    )  # answered by this mock
    page.write_text(
        r'<article><p style="width: 2000px">$\beta$ <a href="#nowhere">x</a> <img src="no.png">'
        '<mjx-merror>x</mjx-merror><script src="http://127.0.0.1/x.js"></script></article>'
    )
    assert set(faults_of(tab, page)) == {
        *("broken image", "no alt text", "bad TeX", "sideways scroll", "cut off"),
        *("console error", "outside request", "broken link", "raw markup"),
    }
