"""The HTML export's viewer, opened from disk on a phone's screen with the network off."""

import re
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx
from samples import example

import viz
from viz.export.viewer import source

SOIL = viz.Linear(10, 32, 15)
VIEWER = "document.querySelector('.unsatviz').viewer"
# Where a point of the unit cube is on the screen.
ON_SCREEN = f"""point => {{
  const viewer = {VIEWER};
  viewer.data.scenes[0].probes.push({{points: [point]}});
  const [[x, y]] = viewer.probes().at(-1).points;
  viewer.data.scenes[0].probes.pop();
  const found = new DOMPoint(x, y).matrixTransform(viewer.svg.getScreenCTM());
  return [found.x, found.y];
}}"""


@pytest.fixture
def page(browser):
    with browser.new_context(offline=True, has_touch=True, viewport={"width": 390, "height": 700}) as context:
        tab, faults = context.new_page(), []
        tab.on("pageerror", lambda error: faults.append(str(error)))
        tab.on("dialog", lambda dialog: faults.append("a script ran"))
        tab.on("request", lambda sent: sent.url.startswith(("file:", "data:", "blob:")) or faults.append(sent.url))
        yield tab
    assert faults == []


def show(page, figure):
    page.goto(viz.save(figure, "figure.html").resolve().as_uri())
    page.wait_for_selector("[data-ready]")


def rest(page):
    page.wait_for_function(f"!{VIEWER}.glide && !{VIEWER}.held")


def place(page, figure, *point):
    ends = [figure.layout.scene[f"{axis}axis"].range[1] for axis in "xyz"]
    return page.evaluate(ON_SCREEN, np.divide(point, ends).tolist())


def test_the_file_is_small_and_its_script_holds_no_soil_mechanics():
    assert len(viz.to_bytes(viz.failure_surface(viz.fit(example("nonlinear"), "vilar")), "html")) < 300_000
    assert not re.search(r"cohesion|phi\b|Math\.tan\(", source("projection.js", "painter.js", "viewer.js"))


def test_hover_gives_the_strength_before_and_after_a_turn(page):
    figure = viz.failure_surface(SOIL, hide=["circles", "contours", "kf"])
    show(page, figure)
    strength = 10 + 120 * np.tan(np.radians(32)) + 100 * np.tan(np.radians(15))
    for _ in range(2):
        page.mouse.move(*place(page, figure, 120, 100, strength))
        shown = re.findall(r"= ([\d.]+)", page.inner_text(".unsatviz-tip"))
        assert list(map(float, shown)) == approx([strength, 100, 120], abs=3)
        page.mouse.down()
        page.mouse.move(330, 330, steps=3)
        page.mouse.up()
        rest(page)
    expect(page.locator(".turned")).to_be_visible()


def tip_at(page, figure, *point):
    page.mouse.move(*place(page, figure, *point))
    return page.inner_text(".unsatviz-tip") if page.is_visible(".unsatviz-tip") else ""


def test_hover_names_the_upper_of_two_soils(page):
    figure = viz.failure_surface({"Sand <i>": SOIL, "Clay": viz.Linear(60, 15, 15)})
    show(page, figure)
    suction_part = 100 * np.tan(np.radians(15))
    for name, cohesion, phi, stress in (("Sand <i>", 10, 32, 230), ("Clay", 60, 15, 60)):
        strength = cohesion + stress * np.tan(np.radians(phi)) + suction_part
        assert tip_at(page, figure, stress, 100, strength).splitlines()[0] == name


def test_hover_reads_the_nearest_of_two_faces_whatever_their_order(page):
    page.add_script_tag(content="const unsatviz = {};" + source("solid.js", "hover.js"))
    nearness = page.evaluate("""[[0, 1], [1, 0]].map(order => {
      const points = order.flatMap(near => [[0, 0, near], [9, 0, near], [0, 9, near]]);
      const {weights} = unsatviz.hover.find([{points, faces: [[0, 1, 2], [3, 4, 5]]}], [2, 2], 0);
      return points[weights[0][0]][2];
    })""")
    assert nearness == [1, 1]


def test_hover_reads_nothing_that_the_solid_hides(page):
    figure = viz.failure_surface(SOIL, hide=["circles", "points", "tangents"])
    show(page, figure)
    point = 120, 100, 10 + 120 * np.tan(np.radians(32)) + 100 * np.tan(np.radians(15))
    assert tip_at(page, figure, *point)
    # From behind the high end, and under the top's slope.
    page.evaluate(f"{VIEWER}.paint([{{...{VIEWER}.circling(1)[0], around: 0.3, up: 0.1}}])")
    assert not tip_at(page, figure, *point)


def test_a_small_drag_leaves_the_front_its_shape(page):
    def front():
        origin, *ends = (page.evaluate(ON_SCREEN, point) for point in ([0, 0, 0], [1, 0, 0], [0, 0, 1]))
        return np.subtract(ends, origin)

    show(page, viz.failure_surface(SOIL))
    before = front()
    page.mouse.move(200, 350)
    page.mouse.down()
    page.mouse.move(215, 360, steps=2)
    page.mouse.up()
    rest(page)
    expect(page.locator(".turned")).to_be_visible()
    scale = front()[0, 0] / before[0, 0]
    assert 0.9 < scale <= 1 and front() == approx(scale * before, abs=0.1)


def test_a_drag_starts_from_the_sheet_with_no_jump(page):
    figure = viz.failure_surface(SOIL)
    show(page, figure)
    before = place(page, figure, 200, 200, 150)
    page.mouse.move(200, 350)
    page.mouse.down()
    page.mouse.move(205, 350)
    assert 0 < np.hypot(*np.subtract(place(page, figure, 200, 200, 150), before)) < 12


@pytest.mark.parametrize(
    ("view", "hidden", "across", "up"), [("tau-stress", 1, 0, 2), ("tau-suction", 0, 1, 2), ("plan", 2, 0, 1)]
)
def test_straight_along_an_axis_the_surface_is_a_flat_plot(page, view, hidden, across, up):
    show(page, viz.failure_surface(SOIL))
    page.click(f"[data-view={view}]")
    assert page.evaluate(f"Boolean({VIEWER}.glide)"), "the move is animated"
    rest(page)
    origin, *ends = (np.array(page.evaluate(ON_SCREEN, point)) for point in [[0, 0, 0], *np.eye(3).tolist()])
    steps = np.array(ends) - origin
    assert [*steps[hidden], steps[across, 1], steps[up, 0]] == approx([0] * 4, abs=0.01)
    assert steps[across, 0] > 80 and steps[up, 1] < -50
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.click("[data-view=textbook]")
    expect(page.locator(".turned")).to_have_count(0)


def test_it_turns_by_keyboard_and_by_touch_and_zooms(page):
    show(page, viz.failure_surface(SOIL))
    whole = page.get_attribute("svg", "viewBox")
    page.press("svg", "ArrowLeft")
    expect(page.locator(".turned")).to_be_visible()
    page.press("svg", "+")
    assert float(page.get_attribute("svg", "viewBox").split()[2]) == approx(float(whole.split()[2]) / 1.25, abs=0.1)
    rest(page)
    page.press("svg", "0")
    expect(page.locator(".turned")).to_have_count(0)
    touch = page.context.new_cdp_session(page)
    for kind, x in (("touchStart", 150), ("touchMove", 190), ("touchMove", 240)):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": 330}]})
    expect(page.locator(".turned")).to_be_visible()


def test_two_figures_on_one_page_turn_apart_and_a_name_stays_text(page):
    tests = viz.Tests(sigma3=[50, 100], deviator=[150, 260], names=["<img src=x onerror=alert(1)>", "B"])
    figures = [viz.failure_surface(SOIL), viz.failure_surface(SOIL, tests)]
    Path("both.html").write_text("".join(each._repr_mimebundle_()["text/html"] for each in figures), "utf-8-sig")
    page.goto(Path("both.html").resolve().as_uri())
    expect(page.locator("[data-ready]")).to_have_count(2)
    page.locator("[data-view=plan]").last.click()
    expect(page.locator(".unsatviz").last.locator(".turned")).to_be_visible()
    expect(page.locator(".turned")).to_have_count(1)
    texts = page.locator(".unsatviz").last.evaluate("each => each.viewer.probes().flatMap(probe => probe.texts || [])")
    assert any("&lt;img" in text for text in texts) and not any("<img" in text for text in texts)


def test_a_notebook_gets_the_sheet_and_a_still_picture_of_a_plotly_figure():
    from plotly.graph_objects import Figure

    figure = viz.failure_surface(SOIL).update_layout(title_text="Cutting")
    shown = figure._repr_mimebundle_()
    assert isinstance(figure, Figure) and ">Cutting</text>" in shown["text/html"]
    assert shown["image/png"].startswith("iVBOR")
