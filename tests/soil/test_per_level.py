"""The per-level model: against values worked by hand, and synthetic tests whose true values are known."""

import json
import math

import numpy as np
import pytest
from plotly.io.json import to_json_plotly
from pytest import approx
from samples import ROOT, synthetic, values
from scipy import stats

import viz
from dash_app.actions import apply_all
from dash_app.session import Session
from dash_app.views.model import model_panel
from viz import geometry
from viz.figures.registry import FIGURES
from viz.figures.subject import Subject
from viz.lab.grid.sources import load
from viz.reporting import tables
from viz.reporting.contents.document import Document, Paragraph
from viz.study.results import Result, results_of

STEEPENING = ROOT / "tests" / "data" / "cases" / "steepening.csv"
TRUTH = viz.PerLevel((5, 30, 45, 55), (26, 29, 32, 35), (0, 100, 200, 400))
TABLE = {"suctions": [0, 50, 100], "cohesion": [5, 30, 45], "phi": [26, 29, 32]}
SCHOOLS = ("phi-b", "chi", "suction-stress")


def tan(degrees):
    return math.tan(math.radians(degrees))


def steepening(**options):
    return viz.fit(viz.read(STEEPENING), "per-level", **options)


def on_page(study, *actions):
    session = apply_all(Session(study), [dict(zip(("do", "key", "value"), each, strict=True)) for each in actions])
    assert not session.messages
    return session


def panel_text(session):
    return json.dumps(json.loads(to_json_plotly(model_panel(session))), ensure_ascii=False)


def test_c_and_tan_phi_run_straight_between_levels_and_stay_level_past_them():
    model = viz.make_model("per-level", TABLE)
    assert (model.cohesion, model.phi, model.kinks) == (5, 26, (0, 50, 100))
    assert model.shear_strength(200, 50) == approx(30 + 200 * tan(29))
    assert model.shear_strength(200, 75) == approx(37.5 + 100 * (tan(29) + tan(32)))
    assert model.shear_strength(200, [100, 1e6]) == approx(45 + 200 * tan(32))
    assert model.sigma1_at_failure(100, 100) == approx(100 * tan(61) ** 2 + 90 * tan(61))


@pytest.mark.parametrize(("cohesions", "saturated"), [((30, 40), 20), ((10, 40), 0), ((30, 20), 30)])
def test_under_the_first_level_c_runs_back_within_bounds(cohesions, saturated):
    model = viz.PerLevel(cohesions, (30, 35), (50, 100))
    assert model.total_cohesion([0, 25]) == approx([saturated, (saturated + cohesions[0]) / 2])
    assert model.phi_at([0, 25]) == approx(30)
    assert f"c′, {saturated:.1f} kPa, is an extrapolation" in model.caveats[0]


def test_a_table_round_trips():
    model = viz.make_model("per-level", TABLE)
    assert model.typed == TABLE
    assert eval(repr(model), vars(viz)) == viz.make_model("per-level", model.typed) == model
    assert model != model.with_values({"phi_3": 33})
    held = steepening(hold=model.typed)
    assert (held.model, all(estimate.held for estimate in held.parameters.values())) == (model, True)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"suctions": None}, "suctions=.0, 50, 100"),
        ({"suctions": [0, 100, 50]}, "rising order"),
        ({"suctions": 50, "cohesion": 5, "phi": 30}, "two or more suctions"),
        ({"cohesion": 5}, "cohesion needs 3 values and has 1"),
        ({"phi": [26, 29]}, "phi needs 3 values and has 2"),
        ({"phi": [26, 29, 90]}, "phi_3 must be under 90"),
        ({"cohesion": [5, -1, 9]}, "cohesion_2 must be at least 0"),
        ({"phis": [1, 2, 3]}, "no parameter 'phis'"),
    ],
)
def test_a_bad_table_is_refused(changes, message):
    with pytest.raises(viz.InputError, match=message):
        viz.make_model("per-level", TABLE | changes)


def test_the_peak_depends_on_the_net_stress():
    model = viz.PerLevel((5, 40, 30), (30, 30, 45), (0, 100, 200))
    assert model.peak_suction() == approx(100)
    assert model.peak_suction(net_stress=100) is None


def test_the_kf_line_has_each_suctions_own_slope():
    intercept, slope = geometry.line_coefficients(viz.PerLevel((0, 10), (30, 60), (0, 100)), [0, 100], "lambe")
    assert (intercept, slope) == (approx([0, 5]), approx([0.5, 3**0.5 / 2]))


def test_wetting_loses_friction_too():
    # With no cohesion this circle needs sin φ′ = 1/2, and tan φ′ is a hundredth of the suction.
    wetting = viz.Wetting(viz.PerLevel((0, 0), (0, 45), (0, 100)), 50, 150, 100)
    assert wetting.failure_suction == approx(100 * tan(30))
    assert wetting.factor_of_safety(100) == approx(3**0.5)


def test_the_steepening_soil_gives_its_true_values_and_ranks_first():
    fit = steepening()
    assert values(fit) == approx([5, 30, 45, 55, 26, 29, 32, 35], abs=0.01)
    assert fit.warnings == ()
    assert viz.compare(fit.tests).fits[0].model.name == "per-level"
    assert any("(--model per-level)" in warning.for_command for warning in viz.fit(fit.tests, "piecewise").warnings)


@pytest.mark.parametrize("regression", ["pq", "deviator"])
def test_each_level_is_its_own_textbook_regression(regression):
    noise = np.random.default_rng(0).normal(0, 3, 12)
    tests = synthetic(TRUTH, TRUTH.suctions, triaxial=True, noise=noise)
    model = viz.fit(tests, "per-level", regression=regression).model
    for suction, cohesion, phi in zip(model.suctions, model.cohesions, model.phis, strict=True):
        own = tests.subset(tests.suction == suction)
        if regression == "pq":
            line = stats.linregress(own.p, own.q)
            wanted = line.intercept / math.sqrt(1 - line.slope**2), math.degrees(math.asin(line.slope))
        else:
            line = stats.linregress(own.sigma3, own.sigma1)
            wanted = line.intercept / 2 / line.slope**0.5, 2 * math.degrees(math.atan(line.slope**0.5)) - 90
        assert (cohesion, phi) == approx(wanted, abs=1e-4)


def test_one_cohesion_holds_c_prime_and_one_phi_holds_every_angle():
    for hold, names in (({"cohesion": 0}, ["cohesion_1"]), ({"phi": 30}, ["phi_1", "phi_2", "phi_3", "phi_4"])):
        held = {name: estimate.value for name, estimate in steepening(hold=hold).parameters.items() if estimate.held}
        assert held == dict.fromkeys(names, *hold.values())


def test_scattered_suctions_need_their_levels_named():
    tests = synthetic(TRUTH, np.random.default_rng(0).uniform(5, 400, 20), (50, 300))
    with pytest.raises(viz.InputError, match=r"scattered.*hold={'suctions'"):
        viz.fit(tests, "per-level")
    fit = viz.fit(tests, "per-level", hold={"suctions": TRUTH.suctions})
    assert fit.model.values == approx(TRUTH.values)
    assert any("No test is saturated" in warning for warning in fit.warnings)


def test_a_level_with_one_stress_is_named_with_a_remedy():
    tests = viz.read(STEEPENING).without(4, 5)
    with pytest.raises(viz.InputError, match=r"level of 100 kPa has only one normal stress.*hold={'phi_2': 30}"):
        viz.fit(tests, "per-level")
    assert viz.fit(tests, "per-level", hold={"phi_2": 29}).model.cohesions[1] == approx(30, abs=0.01)


@pytest.mark.parametrize(
    ("tests", "hold", "message"),
    [
        (synthetic(TRUTH, (100,)), {}, "two or more suctions"),
        (synthetic(TRUTH, (100, 200)), {"cohesion": 0}, "cannot hold c′"),
        (synthetic(TRUTH, (0, 100)), {"suctions": (0, 100, 200)}, "No test bears on the suction level of 200"),
        (synthetic(TRUTH, (50, 150)), {"suctions": (0, 100, 200)}, "Name fewer levels"),
        (synthetic(TRUTH, (0, 100), triaxial=True).replace(undrained=True), {}, "Undrained"),
        (viz.Tests(suction=[0, 0, 50, 50], sigma3=[50, 99, 50, 60], deviator=[99, 190, 300, 200]), {}, "50 kPa: .*90°"),
    ],
)
def test_tests_that_cannot_give_the_table_are_refused(tests, hold, message):
    with pytest.raises(viz.InputError, match=message):
        viz.fit(tests, "per-level", hold=hold)


def test_an_unlikely_angle_at_any_level_is_a_doubt():
    fit = viz.fit(synthetic(TRUTH.with_values({"phi_3": 2}), TRUTH.suctions), "per-level")
    assert "2.0° at a suction of 200 kPa" in fit.doubts[0]


def test_terms_that_need_one_phi_are_refused_or_left_out():
    for method in (TRUTH.suction_stress, TRUTH.chi_at, TRUTH.phi_b_secant, TRUTH.phi_b_tangent):
        with pytest.raises(viz.InputError, match="no meaning"):
            method(50)
    with pytest.raises(viz.InputError, match="no meaning"):
        TRUTH.effective_stress(100, 50)
    fit = steepening()
    found = fit.to_dict()
    assert found["suctions"] == [0, 100, 200, 400]
    assert found["tests"][-1]["total_cohesion"] == approx(55, abs=0.01)
    terms = ("suction_stress", "effective_stress", "chi", "phi_b_secant", "phi_b_tangent")
    assert {test[term] for test in found["tests"] for term in terms} == {None}
    assert not any("χ" in header for header in tables.tests_table(Result("", fit.tests, fit)).headers)


def test_tables_give_each_value_beside_its_suction():
    for table in (tables.parameter_table(steepening()), tables.typed_table(TRUTH)):
        assert [row[-1] for row in table.rows] == ["at 0 kPa", "at 100 kPa", "at 200 kPa", "at 400 kPa"] * 2


def test_the_report_gives_the_equation_and_says_what_is_left_out():
    study = viz.Study(data=tuple(load(STEEPENING)), model="per-level")
    document = Document(study, results_of(study), None)
    texts = [block.text for block in document.blocks if isinstance(block, Paragraph)]
    assert f"<i>τ</i><sub>f</sub> = {TRUTH.equation}" in texts
    assert any("have no meaning" in text for text in texts)
    assert not any("<i>τ</i><sub>s</sub>" in text for text in texts)
    assert not set(SCHOOLS) & {picture.name for picture in document.pictures}


@pytest.mark.parametrize("name", SCHOOLS)
def test_figures_that_need_one_phi_refuse_it_or_pass_over_it(name):
    fit, kind = steepening(), FIGURES[name]
    assert not kind.suits(Subject(fit.model))
    with pytest.raises(viz.InputError, match="no meaning"):
        kind.build(fit)
    assert "per-level model is not drawn" in kind.build(viz.compare(fit.tests))["layout"]["meta"]["notes"][0]


def test_each_test_is_moved_along_its_own_suctions_phi():
    figure = viz.suction_envelope(steepening(), net_stress=100)
    [points] = [trace for trace in figure.data if trace.meta["layer"] == "points"]
    wanted = [5 + 100 * tan(26), 30 + 100 * tan(29), 45 + 100 * tan(32), 55 + 100 * tan(35)]
    assert list(points.y) == approx(np.repeat(wanted, 3), abs=0.02)


@pytest.mark.parametrize("name", ["sections", "residuals", "safety"])
def test_the_other_charts_draw_it(name):
    assert FIGURES[name].build(viz.fit(synthetic(TRUTH, TRUTH.suctions, triaxial=True), "per-level"))["data"]


def test_the_page_starts_from_a_typical_table_that_can_be_edited():
    typed = viz.Study(by_hand={"cohesion": 8, "phi": 25, "phi_b": 15})
    session = on_page(
        typed, ("model", "", "per-level"), ("breaks", "suctions", "0, 50, 150, 300"), ("slide", "phi_4", 36)
    )
    assert session.model == viz.PerLevel((8, 28, 48, 48), (25, 27, 29, 36), (0, 50, 150, 300))
    assert "Total cohesion c₄ at 300 kPa slider" in panel_text(session)
    back = on_page(session.study, ("model", "", "linear")).model
    assert (back.cohesion, back.phi) == (8, 25)


def test_a_value_held_on_the_page_can_be_released_in_its_new_row():
    study = viz.Study(data=tuple(load(STEEPENING)), held={"cohesion": 0})
    session = on_page(study, ("model", "", "per-level"))
    assert session.held == {"cohesion_1"}
    assert on_page(session.study, ("hold", "cohesion_1", False)).model.cohesion == approx(5, abs=0.01)
