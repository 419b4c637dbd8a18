"""A user at the page, and the fixtures that the browser tests share."""

from pathlib import Path

import pytest
from explorer import explorer, launch, settle
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=30_000)
# Arial's digits are 1139/2048 of an em wide.
TEN_IN_ARIAL = 2 * 100 * 1139 / 2048
WIDTH_OF_TEN = """async () => {
  const pen = document.createElement("canvas").getContext("2d"), font = "100px 'Liberation Sans'";
  if (!(await document.fonts.load(font)).length) return null;
  pen.font = font;
  return pen.measureText("10").width;
}"""


@pytest.fixture(scope="session")
def url():
    with explorer() as address:
        yield address


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as running:
        yield running


@pytest.fixture(scope="session")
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

    def words(self, name="main"):
        return self.plot("[...plot.querySelectorAll('svg > g')].map(text => text.textContent).join(' ')", name)

    @property
    def key(self):
        return self.words()

    @property
    def eye(self):
        return self.plot("unsatviz.projection.basis(unsatviz.plots.viewer(plot).rest[0])[2]")

    def turn(self):
        self.drag((1100, 300), (1000, 330))
        settle(self.page)
        return self.eye

    def text(self, name):
        return self.page.locator(f"#main-plot .target[data-word='{name}']").first

    def centre(self, name):
        box = self.text(name).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def reword(self, name, text):
        self.text(name).click()
        self.type("#editor-text", text)

    def on_screen(self, stress, shear):
        """Where a point of the first panel, or of a scene's front plane, is on the screen."""
        return self.plot(
            f"""{{const {{corners: [start, end], values: [low, high]}} = unsatviz.plots.sheet(plot).pointing.planes[0];
            const shares = [{stress}, {shear}].map((value, k) => (value - low[k]) / (high[k] - low[k]));
            const at = shares.map((share, k) => start[k] + share * (end[k] - start[k]));
            const {{x, y}} = new DOMPoint(...at).matrixTransform(plot.querySelector("svg").getScreenCTM());
            return [x, y]}}"""
        )


@pytest.fixture
def user(browser, url, pictures):
    with User(browser, url, pictures) as visitor:
        settle(visitor.page)
        yield visitor
