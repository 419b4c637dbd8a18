"""Suctions from 0 to 300 MPa: one logarithmic axis in every figure, with the saturated tests before its break."""

import numpy as np
import pytest
from figure_parts import words
from pytest import approx

import viz
from viz.figures import theme
from viz.figures.registry import FIGURES
from viz.figures.subject import Subject
from viz.style.wording import filled
from viz.typeset.layout import typeset
from viz.typeset.presets import page_for
from viz.typeset.sheet import Dots
from viz.typeset.space.views import View

SUCTIONS = [0, 50, 250, 750, 20_000, 300_000]
WITH_SUCTION_AXIS = [
    *("surface", "kf-surface", "contours", "sections", "suction", "phi-b", "chi", "suction-stress", "residuals"),
    *("wetting", "safety", "predictions", "prediction-surfaces"),
]


def cohesion(suction):
    """Vilar's hyperbola, for c' 5, phi' 34 and an ultimate cohesion of 265."""
    return 5 + suction / (1 / np.tan(np.radians(34)) + suction / 260)


def soil(suctions=SUCTIONS):
    suction, stress = (grid.ravel() for grid in np.meshgrid(np.array(suctions, float), [100.0, 200, 300]))
    root = np.tan(np.radians(45 + 17))
    return viz.Tests(suction=suction, sigma3=stress, sigma1=stress * root**2 + 2 * cohesion(suction) * root)


@pytest.fixture(scope="module")
def subject():
    fit = viz.fit(soil(), "vilar")
    return Subject(fit.model, fit.tests, fit, retention=viz.VanGenuchten(alpha=0.005, n=1.4, theta_s=0.4, theta_r=0))


def suction_axis(figure):
    [axis] = [axis for axis in figure.layout.meta["axes"].values() if axis["name"] == "suction"]
    return axis


def drawn(figure, layer, mode):
    traces = [trace for trace in figure.data if trace.meta["layer"] == layer and trace.mode == mode]
    points = np.vstack([np.array([trace.x, trace.y], float).T for trace in traces])
    return points[np.isfinite(points).all(axis=1)]


@pytest.mark.parametrize("name", WITH_SUCTION_AXIS)
def test_every_figure_picks_the_same_axis_and_can_be_overruled(subject, name):
    axis = suction_axis(FIGURES[name].draw(subject))
    assert (axis["log"], axis["linear_below"], axis["range"][0]) == (True, 10, approx(0.3))
    assert 10 ** axis["range"][1] == approx(300_000, rel=0.17)
    assert not suction_axis(FIGURES[name].draw(subject, log=False))["log"]


def test_an_overlay_is_logarithmic_if_its_soils_together_span_decades():
    low, high = viz.fit(soil([0, 50, 100, 200])), viz.fit(soil([0, 20_000, 300_000]))
    assert [suction_axis(viz.suction_envelope(each))["log"] for each in (low, high, [low, high])] == [0, 0, 1]


def test_a_short_axis_is_linear(subject):
    assert not suction_axis(viz.suction_envelope(subject, max_suction=1000))["log"]
    assert not suction_axis(viz.safety_curve(subject, state=(200, 1000, 400)))["log"]


def test_saturated_tests_stand_at_the_start_and_the_curve_is_smooth(subject, caplog):
    figure = viz.suction_envelope(subject)
    start, end = suction_axis(figure)["range"]
    points = drawn(figure, "points", "markers")
    assert np.unique(points[:, 0]) == approx([10**start, *SUCTIONS[1:]])
    assert points[points[:, 0] < 10, 1] == approx([5] * 3, abs=0.01)
    curve = drawn(figure, "envelopes", "lines")
    assert np.diff(np.log10(curve[:, 0])).max() < 0.01 * (end - start)
    [line] = [trace for trace in figure.data if trace.meta["layer"] == "envelopes"]
    assert curve[:, 1] == approx(cohesion(np.array(line.customdata[:-1])), abs=0.01)  # Hover has the true suction.
    assert caplog.messages == []


@pytest.mark.parametrize("name", ["circles", "kf", "surface"])
def test_high_levels_are_named_in_mpa(subject, name):
    names = words(FIGURES[name].draw(subject))
    assert all(level in names for level in ("750 kPa", "20 MPa", "300 MPa")) and "300000" not in names


def test_a_reworded_level_keeps_its_unit():
    assert filled("s = {1} {unit}", "<i>ψ</i> = 300 MPa", "kPa", False) == "s = 300 MPa"


def test_scattered_suctions_are_spread_over_the_colour_scale():
    suctions = np.array([0, *np.geomspace(23, 3e5, 9)])
    assert len(set(theme.SuctionColours(suctions).of(suctions))) == 10
    [bar] = [
        trace.marker.colorbar for trace in viz.kf_lines(soil(suctions)).data if trace.meta["layer"] == "colour bar"
    ]
    assert bar.ticktext == ("0", "10", "1000", "100000")
    assert bar.tickvals == approx((np.array([0.3, 1, 3, 5]) - 0.3) / (np.log10(3e5) - 0.3))


@pytest.mark.parametrize("settings", [{"step": 50_000}, {"low": -100}])
def test_a_style_that_needs_a_linear_axis_gets_one(subject, settings):
    assert not suction_axis(viz.suction_envelope(subject, axes={"suction": settings}))["log"]


def test_the_chart_can_be_made_linear_afterwards(subject):
    figure = viz.suction_envelope(subject).update_xaxes(type="linear")
    sheet = typeset(figure, page_for(None, None, None, None), View())
    dots = [
        part for item in sheet.items if isinstance(item, Dots) and item.name == "Test points" for part in item.parts
    ]
    places = np.unique(np.vstack(dots)[:, 0].round(6))
    assert (places - places[0]) / np.ptp(places) == approx(np.array(SUCTIONS) / 300_000, abs=1e-6)


@pytest.mark.parametrize("draw", [viz.mohr_circles, viz.kf_lines])
def test_plotlys_view_names_every_line_in_order_and_apart(draw):
    figure = draw(viz.Vilar(5, 34, 265), suctions=SUCTIONS)
    names = ["0 kPa", "50 kPa", "250 kPa", "750 kPa", "20 MPa", "300 MPa"]
    notes = {note.text.replace("\u00a0", " "): note for note in figure.layout.annotations}
    low, high = figure.layout.yaxis.range
    assert all(low <= notes[name].y <= high for name in names)  # Plotly draws no other.
    for pixels in (300, 600):
        heights = [notes[name].y / (high - low) * pixels + notes[name].yshift for name in names]
        assert np.diff(heights).min() >= 14


def test_one_soils_extrapolation_does_not_flatten_an_overlay():
    plane = viz.fit(soil([0, 50, 100]))  # At 300 MPa it would reach 150 MPa.
    low, high = viz.suction_envelope([plane, viz.fit(soil(), "vilar")]).layout.yaxis.range
    assert low <= 5 and 265 < high < 700
