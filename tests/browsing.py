"""A user at the page, and the fixtures that the browser tests share."""

from pathlib import Path

import pytest
from explorer import explorer, launch, settle
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def url():
    with explorer() as address:
        yield address


@pytest.fixture(scope="module")
def playwright():
    with sync_playwright() as running:
        yield running


@pytest.fixture(scope="module")
def browser(playwright):
    with launch(playwright) as running:
        yield running


class User:
    def __init__(self, browser, url, pictures, size=(1280, 720)):
        """`browser` may be a context, whose tabs share their storage."""
        self.page = page = browser.new_page()
        page.set_viewport_size({"width": size[0], "height": size[1]})
        self.pictures, self.faults = pictures, []
        page.set_default_timeout(60_000)
        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("dialog", lambda dialog: self.faults.append("a script ran"))
        page.on(
            "request",
            lambda sent: sent.url.startswith((url, "blob:", "data:", "file:")) or self.faults.append(sent.url),
        )
        page.goto(url)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        toast = self.page.evaluate("document.getElementById('toast')?.textContent")
        self.page.close()
        assert (self.faults, toast or "") == ([], "")

    def shot(self, name):
        if self.pictures:
            self.page.wait_for_timeout(500)
            self.page.screenshot(path=self.pictures / f"page-{name}.png")

    def click(self, selector):
        self.page.click(selector)
        settle(self.page)

    def choose(self, selector, value):
        self.page.select_option(selector, value)
        settle(self.page)

    def type(self, selector, text):
        self.page.fill(selector, text)
        self.page.press(selector, "Enter")
        settle(self.page)

    def upload(self, kind, name, data):
        self.page.set_input_files(f"#upload-{kind} input", {"name": name, "mimeType": "text/plain", "buffer": data})
        settle(self.page)

    def download(self, kind):
        with self.page.expect_download() as event:
            self.page.click(f"#download-{kind}")
        event.value.save_as(event.value.suggested_filename)
        return Path(event.value.suggested_filename)

    def drag(self, start, end, *, release=True):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=4)
        if release:
            self.page.mouse.up()

    def plot(self, expression, name="main"):
        return self.page.evaluate(f"(plot => {expression})(document.getElementById('{name}-plot'))")

    @property
    def key(self):
        return self.plot("plot.layout.annotations.map(note => note.text).join(' ')")

    @property
    def eye(self):
        return self.page.evaluate("unsatviz.plots.camera().eye")

    def turn(self):
        self.drag((1100, 300), (1000, 330))
        # The camera glides to a stop.
        self.page.wait_for_timeout(1200)
        return self.eye


@pytest.fixture
def user(browser, url, pictures):
    with User(browser, url, pictures) as visitor:
        settle(visitor.page)
        yield visitor
