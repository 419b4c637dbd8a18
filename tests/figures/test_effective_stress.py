"""The tests in net stress beside the same tests in Bishop's stress."""

import re
from pathlib import Path

import numpy as np
import pytest
from figure_parts import layer, words
from refusals import refused
from routed_page import Tab
from samples import CURVE, example, residual_soil, synthetic

import viz


def programme(failure="critical"):
    return viz.fit(viz.read("example:drained-programme", failure=failure), "bishop", saturation="measured")


def points(figure, number=""):
    traces = [t for t in figure.data if t.meta["layer"] == "points" and t.xaxis == f"x{number}"]
    found = np.vstack([np.array([t.x, t.y], float).T for t in traces])
    found = found[np.isfinite(found).all(axis=1)]
    return found[np.argsort(found[:, 1])]


def text(figure):
    return re.sub("</?[ib]>", "", words(figure))


def scatters(figure):
    """In Bishop's stress, and then in net stress."""
    return [float(value) for value in re.findall(r"RMS scatter ([\d.]+) kPa", text(figure))]


def test_the_programme_falls_on_the_lines_that_it_was_made_from():
    figure = viz.effective_stress_plot(programme(), axes="cambridge")
    for said in ("χ = S, each test's own", "c′ = 0 kPa", "M = 1.250", "Γ = 2.100 at p′ = 1 kPa", "λ = 0.080"):
        assert said in text(figure)
    p, q = points(figure, 2).T
    assert q == pytest.approx(1.25 * p, abs=0.2)
    p, volume = points(figure, 4).T
    assert volume == pytest.approx(2.1 - 0.08 * np.log(p), abs=2e-4)
    assert scatters(figure)[0] == 0 < 50 < scatters(figure)[1]


def test_gamma_and_lambda_are_in_the_json():
    expected = {"gamma": 2.1, "lambda": 0.08, "scatter": 0}
    assert programme().to_dict()["critical_state_line"] == pytest.approx(expected, abs=5e-4)
    assert programme("peak").to_dict()["critical_state_line"] is None


def test_gamma_is_the_same_in_any_unit_and_axes():
    figure = viz.effective_stress_plot(programme(), unit="MPa")
    assert "Γ = 2.100 at p′ = 1 kPa" in text(figure)
    p, volume = points(figure, 4).T
    assert volume == pytest.approx(2.1 - 0.08 * np.log(1000 * p), abs=2e-4)


def test_peaks_get_no_critical_state_line():
    figure = viz.effective_stress_plot(programme("peak"))
    assert "Not at critical state" in text(figure)
    assert "λ = " not in text(figure)
    assert len(points(figure, 4)) == 9
    both = viz.effective_stress_plot({"Peak": programme("peak"), "End": programme()})
    assert [trace.name[:3] for trace in both.data if "<i>λ</i> = 0.080" in trace.name] == ["End"]


def test_a_real_soil_is_far_from_its_line():
    tests = residual_soil("MH")
    figure = viz.effective_stress_plot(viz.fit(tests, "bishop", saturation="measured"))
    centre = tests.sigma3 + tests.deviator / 2 + tests.saturation * tests.suction
    expected = np.sqrt(np.mean((tests.deviator / 2 - centre * np.sin(np.radians(31.93))) ** 2))
    assert scatters(figure)[0] == pytest.approx(expected, abs=0.06)
    assert scatters(figure)[0] > 0.75 * scatters(figure)[1]
    assert np.ptp(layer(figure, "scatter")[[0, -1], 1]) == pytest.approx(2 * expected, abs=0.01)


def test_a_wrong_chi_shows():
    tests = synthetic(viz.Bishop(5, 30, 0.5), suctions=(0, 100, 200))
    right, wrong = (viz.effective_stress_plot(viz.Bishop(5, 30, chi), tests) for chi in (0.5, 1.0))
    assert "Shear stress" in right.layout.yaxis.title.text
    assert sorted(points(right, 2)[:, 0]) == pytest.approx(sorted(tests.net_stress + 0.5 * tests.suction))
    assert scatters(right)[0] == 0
    assert scatters(wrong)[0] == pytest.approx(np.sqrt(np.mean((tests.suction / 2) ** 2) / 3), abs=0.06)


@pytest.mark.parametrize("axes", ["lambe", "cambridge"])
def test_extension_tests_have_their_own_line(axes):
    effective = np.array([100.0, 200, 100, 200])
    suction = np.array([0.0, 50, 100, 150])
    tests = viz.Tests(suction=suction, sigma3=effective - suction / 2, deviator=2 * effective, extension=[0, 0, 1, 1])
    assert scatters(viz.effective_stress_plot(viz.Bishop(0, 30, 0.5), tests, axes=axes))[0] == 0


@pytest.mark.parametrize(
    ("model", "suctions", "options", "said"),
    [
        ("bishop", (0, 100, 200), {}, "No test of χ"),
        ("piecewise", (0, 100, 200, 400), {}, "No test of χ"),
        ("piecewise", (50, 100, 200), {}, "No test of χ"),
        ("linear", (0, 100), {}, "No test of χ"),
        ("suction-stress", (0, 100, 400), {}, "No test of χ"),
        ("linear", (0, 100), {"equation": "a + b*sigma + k*psi"}, "No test of χ"),
        ("bishop", (100,), {"retention": CURVE}, "No test of χ"),
        ("bishop", (0, 100, 200), {"hold": {"chi": (0.8, 0.5)}}, "No test of χ"),
        ("linear", (0, 100, 200), {}, "°, fitted to these tests"),
        ("vanapalli", (0, 100, 200), {"retention": CURVE}, "κ = 1.6, fitted to these tests"),
        ("bishop", (0, 100), {"hold": {"chi": 0.6}}, "χ = 0.6, held"),
        ("bishop", (0, 100), {"retention": CURVE}, "χ = S, from a curve"),
    ],
)
def test_the_key_says_how_much_of_chi_came_from_the_strengths(model, suctions, options, said):
    tests = synthetic(viz.Vanapalli(12, 28, 1.6, CURVE), suctions=suctions)
    figure = viz.effective_stress_plot(viz.fit(tests, model, **options))
    assert said in text(figure)
    assert (
        ("No test" in text(figure)) == ("No test" in said) == any("no test" in n for n in figure.layout.meta["notes"])
    )


def test_what_has_no_chi_is_refused():
    tests = example("nonlinear")
    with refused("has no χ"):
        viz.effective_stress_plot(viz.fit(tests, "per-level"))
    with refused("curved envelope"):
        viz.effective_stress_plot(viz.fit(tests, envelope="power", hold={"exponent": 0.9}))
    with refused("no χ to try"):
        viz.effective_stress_plot(viz.Tests(sigma3=[50, 100], deviator=[120, 230]))
    with refused("against tests"):
        viz.effective_stress_plot(viz.Linear(5, 30, 15))


def test_the_command_and_the_page_draw_it(run):
    flags = "--failure critical --model bishop --saturation measured --figure effective --axes cambridge --hide net"
    assert not run("plot", "example:drained-programme", *flags.split(), "-o", "line.svg")[0]
    drawn = Path("line.svg").read_text("utf-8")
    assert "1.250" in drawn
    assert "Net mean stress" not in drawn
    tab = Tab().act()
    assert "Effective stress" in tab.text("figure")
    assert tab.act(("figure", "", "effective")).charts()[0]["layout"]["meta"]["figure"] == "effective"
