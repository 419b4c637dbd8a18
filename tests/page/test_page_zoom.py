"""A zoom is a panel's axis ranges, so the figure at rest on the screen is the one that is exported."""

import re

import numpy as np
import pytest
from explorer import settle
from page_state import act
from pdfs import pages
from playwright.sync_api import expect
from pytest import approx

from dash_app.drawing.pictures import pictures
from dash_app.drawing.sheets import sheets
from dash_app.examples import example_study, first_study
from dash_app.panels import panels_of
from dash_app.session import Session

PANELS = "unsatviz.plots.sheet(plot).pointing.panels"


def ranges(user, index=0, name="main"):
    """Each axis's ends as they are drawn, in the unit that is shown."""
    axes = user.plot(PANELS, name)[index]["axes"]
    return {axis["name"]: 10 ** np.array(axis["ends"]) if axis["isLog"] else np.array(axis["ends"]) for axis in axes}


def lengths(user):
    return np.array([np.ptp(ends) for ends in ranges(user).values()])


def middle(user, index=0, name="main"):
    return user.plot(
        f"""{{const [start, end] = {PANELS}[{index}].corners;
        const at = new DOMPoint(...start.map((part, k) => (part + end[k]) / 2));
        const {{x, y}} = at.matrixTransform(plot.querySelector("svg").getScreenCTM());
        return [x, y]}}""",
        name,
    )


def in_scene(user, *values):
    """Where a point is on the screen, given as Plotly's ranges are."""
    return user.plot(
        f"""{{const viewer = unsatviz.plots.viewer(plot), values = {list(map(float, values))};
        const shares = {PANELS}[0].axes.map(({{ends: [start, end]}}, k) => (values[k] - start) / (end - start));
        const [across, down] = unsatviz.projection.projector(viewer.rest[0], viewer.data.scenes[0].box)(shares);
        const {{x, y}} = new DOMPoint(across, down).matrixTransform(viewer.svg.getScreenCTM());
        return [x, y]}}"""
    )


def strength(stress, suction):
    return 13.611 + 0.3669 * stress + 0.2386 * suction


def wheel(user, at, factor):
    """Returns the action that the page sent."""
    user.page.mouse.move(*at)
    with user.page.expect_request("**/act") as sent:
        user.page.mouse.wheel(0, -500 * np.log(factor))
    settle(user.page)
    return sent.value.post_data_json["actions"][-1]


def press(user, *keys):
    for key in keys:
        user.page.press("#main-plot", key)
    settle(user.page)


def is_zoomed(user):
    return user.page.locator("#zoom-out").is_visible()


def test_the_action_keeps_ranges_in_order_and_refuses_what_is_no_range():
    session = act(Session(first_study()), "zoom", "a", {"stress": [80.00001, 20], "shear": [10, 40]})
    assert panels_of(session)["a"].zoom == {"stress": [20, 80.01], "shear": [10, 40]}
    assert panels_of(act(session, "zoom", "a", {"shear": [5, 6]}))["a"].zoom == {"shear": [5, 6]}
    assert act(session, "zoom", "a", None).study == first_study()
    for bad in ([1, 1], [1], "wide", [0, "x"], [-1e308, 1e308]):
        refused = act(session, "zoom", "a", {"stress": bad})
        assert (refused.study, "options" in refused.messages) == (session.study, True)


def test_the_ranges_action_still_sets_the_axes():
    session = act(Session(first_study()), "ranges", "", {"stress": [80, 20]})
    assert session.study.style.axes == {"surface/stress": {"low": 20, "high": 80}}


@pytest.mark.slow
@pytest.mark.parametrize("example", ["triaxial", "peak", "nonlinear", "undrained-logs"])
def test_every_figure_tells_the_page_of_its_axes_and_starts_whole(example):
    start = Session(example_study(example))
    for figure in start.figures:
        session = act(start, "figure", "", figure)
        drawn = list(filter(None, sheets(session, pictures(session), {}).panels.values()))
        assert drawn, figure
        for sheet in drawn:
            assert {panel["isZoomed"] for panel in sheet["pointing"]["panels"]} == {False}, figure


def test_a_chart_zooms_about_the_pointer_pans_and_outlasts_a_reload(user):
    page = user.page
    user.choose("#figure", "circles")
    whole, type_size = lengths(user), user.text("stress-axis").bounding_box()["height"]
    shares = [(at - low) / (high - low) for at, (low, high) in zip((52, 32), ranges(user).values(), strict=True)]
    wheel(user, user.on_screen(52, 32), 2)
    assert lengths(user) == approx(whole / 2, rel=0.01)
    assert [low + s * (high - low) for s, (low, high) in zip(shares, ranges(user).values(), strict=True)] == approx(
        [52, 32], abs=0.3
    )
    assert user.text("stress-axis").bounding_box()["height"] == approx(type_size, rel=0.05)
    start = ranges(user)["stress"][0]
    user.drag(user.on_screen(70, 22), user.on_screen(60, 22))
    settle(page)
    assert ranges(user)["stress"][0] == approx(start + 10, abs=0.3)
    press(user, "ArrowLeft", "ArrowLeft")
    panned = ranges(user)["stress"]
    assert (panned[0] < start + 9, lengths(user)) == (True, approx(whole / 2, rel=0.01))
    page.reload()
    settle(page)
    assert (ranges(user)["stress"], is_zoomed(user)) == (approx(panned), True)
    assert wheel(user, middle(user), 1 / 5)["value"] is None
    assert (lengths(user), is_zoomed(user)) == (approx(whole), False)


def test_each_way_back_gives_the_whole_figure(user):
    whole = lengths(user)
    for back in (
        lambda: user.page.click("#zoom-out"),
        lambda: user.page.mouse.dblclick(*middle(user)),
        lambda: user.page.press("#main-plot", "0"),
        lambda: user.page.click("#undo"),
    ):
        press(user, "+")
        assert (lengths(user)[0], is_zoomed(user)) == (approx(whole[0] / 1.25, rel=0.01), True)
        back()
        settle(user.page)
        assert (lengths(user), is_zoomed(user)) == (approx(whole), False)


def test_a_turned_surface_keeps_what_was_pointed_at_and_is_exported_as_it_is_seen(user):
    user.turn()
    user.click("#on-paper")
    whole, point = lengths(user), (55, 35, strength(55, 35))
    wheel(user, in_scene(user, *point), 4)
    user.shot("zoomed-and-turned")
    cut = ranges(user)
    assert all(low < at < high for at, (low, high) in zip(point, cut.values(), strict=True))
    assert (lengths(user) < 0.5 * whole).all()
    heights = strength(cut["stress"], cut["suction"])
    assert cut["shear"][0] < heights[0] < heights[1] < cut["shear"][1]
    box = user.plot("unsatviz.plots.viewer(plot).data.scenes[0].box")
    assert box[2] / box[0] == approx(lengths(user)[2] / lengths(user)[0], rel=0.01)
    on_screen = user.plot("[...plot.querySelectorAll('text')].map(text => text.textContent).join('')")
    user.click("#export-open")
    assert pages(user.download("figure"))[0].text == "".join(on_screen.split())


def test_tests_that_were_in_view_stay_and_those_cut_off_answer_no_pointer(user):
    wheel(user, user.on_screen(70, 62), 1.6)
    low, high = ranges(user)["suction"]
    assert low <= 0 < 60 <= high
    user.page.evaluate("unsatviz.act({do: 'zoom', key: 'a', value: {suction: [10, 50]}})")
    settle(user.page)
    found = user.plot(
        """{const tests = unsatviz.plots.viewer(plot).probes().filter(each => each.tests);
        const places = tests.flatMap(each => each.points.filter(Boolean));
        return places.map(at => Boolean(unsatviz.hover.find(tests, at, 3)))}"""
    )
    assert found and not any(found)


def test_a_view_along_the_suction_axis_keeps_every_suction(user):
    user.click("[data-do=look][data-key=tau-stress]")
    assert wheel(user, middle(user), 2)["value"].keys() == {"stress", "shear"}


def test_the_panel_under_the_pointer_is_the_one_that_zooms(user):
    user.choose("#figure", "wetting")
    sent = wheel(user, middle(user, name="side"), 2)
    assert (sent["key"], sent["value"].keys()) == ("b", {"suction", "factor-of-safety"})
    user.click("#zoom-out")
    user.choose("#figure", "surface")
    user.choose("#figure", "panels")
    for index, letter, axes in ((1, "b", {"stress", "shear"}), (0, "a", {"stress", "suction", "shear"})):
        sent = wheel(user, middle(user, index), 4)
        assert (sent["key"], sent["value"].keys()) == (letter, axes)
        user.click("#zoom-out")


@pytest.mark.parametrize("figure", ["suction", "surface"])
def test_a_logarithmic_axis_in_another_unit_zooms_in_kpa_and_keeps_ticks(user, figure):
    user.choose("#figure", figure)
    for name, value in (("unit", "psf"), ("log", True)):
        user.page.evaluate("([key, value]) => unsatviz.act({do: 'option', key, value})", [name, value])
    settle(user.page)
    whole = np.log10(ranges(user)["suction"])
    point = 20.8854 * np.array([55, 30, strength(55, 30)])
    at = in_scene(user, point[0], np.log10(point[1]), point[2]) if figure == "surface" else middle(user)
    sent = wheel(user, at, 12)
    user.shot(f"zoomed-log-{figure}")
    cut = ranges(user)["suction"]
    assert cut == approx(np.array(sent["value"]["suction"]) * 20.8854, rel=0.01)
    assert np.ptp(np.log10(cut)) == approx(np.ptp(whole) / 12, rel=0.05)
    assert user.page.locator("#main-plot .target[data-word='suction-ticks']").count() >= 2


def test_depth_is_sent_from_shallow_to_deep_and_each_chart_keeps_its_range(user):
    user.choose("#example", "two-strata")
    user.page.evaluate("unsatviz.act({do: 'figure', value: 'depth'})")
    settle(user.page)
    deepest = ranges(user)["depth"][0]
    first = wheel(user, middle(user), 2)["value"]
    assert first["depth"] == approx([deepest / 4, 3 * deepest / 4], rel=0.03)
    user.shot("zoomed-depth")
    second = wheel(user, middle(user, 1), 1.5)["value"]
    assert (second.keys(), second["c"]) == ({"c", "phi", "depth"}, approx(first["c"], rel=0.01))


def test_a_dragged_legend_lands_under_the_pointer_and_leaves_the_panels_alone(user):
    user.choose("#model", "khalili")  # A plane needs no legend.
    user.choose("#figure", "panels")
    index = user.plot("unsatviz.plots.sheet(plot).pointing.handles.findIndex(each => each.name === 'panels/legend')")
    legend, corners = user.page.locator(f"#main-plot .target[data-handle='{index}']").first, [(0, 0), (100, 50)]
    frame = np.array([user.on_screen(*corner) for corner in corners])
    for way in ((60, 50), (-120, 20), (30, -200)):
        before = legend.bounding_box()
        start = np.array([before["x"] + 9, before["y"] + 6])
        user.drag(start, start + way)
        settle(user.page)
        assert [legend.bounding_box()[axis] - before[axis] for axis in "xy"] == approx(way, abs=2)
        assert np.array([user.on_screen(*corner) for corner in corners]) == approx(frame, abs=1)


def test_play_waits_for_a_value_that_was_just_typed(user):
    page = user.page
    user.choose("#figure", "wetting")
    before = float(re.search(r"suction of ([\d.]+)", user.key)[1])
    page.fill("#parameter-phi_b", "19")
    page.click("#play")
    expect(page.locator("#play")).to_have_text("Stop")
    expect(page.locator("#play")).to_have_text("Play")
    settle(page)
    failure = float(re.search(r"suction of ([\d.]+)", user.key)[1])
    assert failure < before - 3
    assert float(page.text_content("#reading-cut_suction").split()[0]) == approx(failure, abs=0.3)
