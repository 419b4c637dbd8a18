"""Plotly's own HTML file, opened from disk with the network off, on screens of several sizes."""

import io
from pathlib import Path

import browsing
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import viz

SCREENS = [(390, 844), (844, 390), (1280, 720)]
LONG_TITLE = "Wetting to failure of a compacted residual soil from the northern cutting"
WORDS = ".legend, .annotation-text-g, .gtitle, .xtitle, .ytitle, .xtick, .ytick"
BOXES = "parts => parts.map(part => part.getBoundingClientRect().toJSON()).filter(box => box.width)"
FIGURES = {
    "surface": viz.failure_surface,
    "perspective": lambda fit: viz.failure_surface(fit).update_scenes(camera_projection_type="perspective"),
    "wetting": lambda fit: viz.wetting_path(fit, title=LONG_TITLE),
    "circles": viz.mohr_circles,
    "envelopes": lambda fit: viz.suction_envelope([fit, viz.fit(fit.tests, "vilar")]),
    "own-size": lambda fit: viz.mohr_circles(fit).update_layout(width=900, height=600),
    "panels": lambda fit: viz.compose(viz.failure_surface(fit), viz.mohr_circles(fit)),
}


@pytest.fixture
def page(browser):
    with browser.new_context(offline=True, is_mobile=True, viewport={"width": 390, "height": 844}) as context:
        tab, faults = context.new_page(), []
        tab.on("pageerror", lambda error: faults.append(str(error)))
        tab.on("request", lambda sent: sent.url.startswith(("file:", "data:", "blob:")) or faults.append(sent.url))
        yield tab
    assert faults == []


def show(page, name):
    path = viz.save(
        FIGURES[name](viz.fit(viz.read("example:nonlinear"))), Path("figure.html").resolve(), engine="plotly"
    )
    page.goto(path.as_uri())
    page.wait_for_selector("[data-fitted]")


def ink(picture):
    return np.asarray(Image.open(io.BytesIO(picture)).convert("L")) < 200


@pytest.mark.parametrize("name", FIGURES)
def test_the_figure_fits_each_screen(page, name, pictures):
    show(page, name)
    for width, height in SCREENS:
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_selector(f"[data-fitted='{width}x{height}']")
        page.wait_for_timeout(200)
        inked = ink(page.screenshot(path=pictures and pictures / f"html-{name}-{width}.png"))
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        for box in page.eval_on_selector_all(WORDS, BOXES):
            assert min(box["left"], box["top"], width - box["right"], height - box["bottom"]) > -1.5
        assert max(inked.any(axis=0).mean(), inked.any(axis=1).mean()) > 0.6
        if page.locator(".gl-container canvas").count():
            # A scene's titles and ticks are pixels, so they are whole if the edges of its canvas are blank.
            alone = ink(page.locator(".gl-container canvas").first.screenshot(style=".infolayer { display: none }"))
            assert alone.any() and not (alone[[0, -1]].any() or alone[:, [0, -1]].any())


def test_the_legend_stays_over_the_axes_on_a_phone(page):
    show(page, "envelopes")
    legend, axes = page.locator(".legend").bounding_box(), page.locator(".nsewdrag").bounding_box()
    assert legend["y"] + legend["height"] <= axes["y"]


def test_a_reduced_figure_still_answers_the_pointer(page):
    show(page, "envelopes")
    point = page.locator(".scatterlayer .point").last.bounding_box()
    page.mouse.move(point["x"] + point["width"] / 2, point["y"] + point["height"] / 2)
    expect(page.locator(".hovertext")).to_be_visible()


def test_a_scene_turns_and_keeps_its_view_when_the_phone_does(page):
    show(page, "surface")
    eye = "Object.values(figure._fullLayout.scene._scene.getCamera().eye)"
    before = page.evaluate(eye)
    page.mouse.move(200, 420)
    page.mouse.down()
    page.mouse.move(250, 430, steps=5)
    page.wait_for_timeout(400)
    page.mouse.up()
    turned = page.evaluate(eye)
    page.set_viewport_size({"width": 844, "height": 390})
    page.wait_for_selector("[data-fitted='844x390']")
    assert page.evaluate(eye) == pytest.approx(turned, abs=0.05) and turned != pytest.approx(before, abs=0.05)


def test_the_file_brings_the_font_that_it_was_measured_in(page):
    show(page, "panels")
    assert page.evaluate("[...document.fonts].map(font => font.status)") == ["loaded"] * 4
    assert page.evaluate(browsing.WIDTH_OF_TEN) == pytest.approx(browsing.TEN_IN_ARIAL, abs=0.5)
