"""The manual builds as a site, which works from a folder with no network."""

import re
import subprocess
import sys
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest
from browsing import User
from playwright.sync_api import expect
from samples import ROOT

import dash_app
import viz


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links, self.loads, self.words = set(), [], [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        self.ids.add(attributes.get("id"))
        if address := attributes.get("href") or attributes.get("src"):
            (self.links if tag == "a" else self.loads).append(urlsplit(address))

    def handle_data(self, data):
        self.words += data


def check_links(pages):
    for path, page in pages.items():
        assert [address.geturl() for address in page.loads if address.netloc] == [], path
        for address in page.links + page.loads:
            if not address.scheme:
                target = (path.parent / unquote(address.path)).resolve() if address.path else path
                assert target.is_file(), (path, address.geturl())
                assert not address.fragment or unquote(address.fragment) in pages[target].ids, (path, address.geturl())


def check_reference(site, pages):
    ids = {each for path in site.glob("reference/python/*.html") for each in pages[path].ids}
    public = {f"{package.__name__}.{name}" for package in (viz, dash_app) for name in package.__all__}
    assert public - ids == set()
    figures, models = (pages[site / f"reference/python/{name}.html"].words for name in ("figures", "models"))
    # A figure's options and a model's defaults are not in the source as a reader should see them.
    assert "End of the suction axis" in figures
    assert "Linear(cohesion, phi, phi_b=None)" in models
    assert "may hold <i>, <sub> and <sup>" in models


def check_gallery(site, pages):
    gallery = pages[site / "gallery/index.html"]
    for script in (ROOT / "gallery").glob("[0-9]*.py"):
        text = script.read_text("utf-8")
        assert text.splitlines()[-1] in gallery.words, script.name
        assert (f"{script.stem}.html" in [address.path for address in gallery.loads]) == ("viz.save(" in text)


def search_and_turn(site, browser, pictures):
    with User(browser, (site / "index.html").as_uri(), pictures) as reader:
        page = reader.page
        page.get_by_role("textbox", name="Search").press_sequentially("added_strength")
        page.locator(".md-search-result a[href*='own-model.html']").first.click()
        expect(page.locator("h1")).to_contain_text("Add a model")

        page.locator(".md-sidebar--primary").get_by_role("link", name="Gallery", exact=True).click()
        figure = page.frame_locator("iframe").first.locator(".unsatviz[data-ready] > svg")
        figure.scroll_into_view_if_needed()
        box, at_rest = figure.bounding_box(), figure.inner_html()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        reader.drag((x, y), (x - 80, y + 20))
        expect(figure).to_have_class(re.compile("is-turned"))
        assert figure.inner_html() != at_rest
        reader.shot("site-gallery")


@pytest.mark.slow
def test_the_site_builds_and_works_from_a_folder(tmp_path, browser, pictures):
    """One test, so that the site is built once however many workers there are."""
    site = tmp_path.resolve() / "site"
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "-f", ROOT / "docs/site/mkdocs.yml", "-d", site]
    built = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    assert built.returncode == 0, built.stderr
    pages = {path: Page(path) for path in site.rglob("*.html") if path.name != "404.html"}
    check_links(pages)
    check_reference(site, pages)
    check_gallery(site, pages)
    search_and_turn(site, browser, pictures)
