"""The equations, against values worked by hand and against what must hold for any parameters."""

import inspect
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from samples import CURVE, MODELS, ONE_PHI

import viz
from viz import geometry

TAN_30 = 3**-0.5
every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def test_the_samples_cover_every_model():
    assert MODELS.keys() == viz.MODELS.keys()


@pytest.mark.parametrize(
    ("model", "suction", "added"),
    [
        (viz.Linear(5, 30, 45), 100, 100),
        (viz.Bilinear(5, 30, 45, air_entry=40), 100, 40 * TAN_30 + 60),
        (viz.Piecewise(5, 30, (45, -45), (100,)), 130, 70),
        (viz.Bishop(5, 30, 0.5), 100, 50 * TAN_30),
        (viz.Bishop(5, 30, (1, 0.5), (50, 200)), 125, 75 * TAN_30),
        (viz.Bishop(5, 30, retention=viz.BrooksCorey(25, 0.5, 0.4, 0.1)), 100, 62.5 * TAN_30),
        (viz.Vanapalli(5, 30, 2, viz.BrooksCorey(25, 0.5, 0.4, 0.1)), 100, 100 * 0.625**2 * TAN_30),
        (viz.SuctionStress(5, 30, retention=viz.BrooksCorey(25, 0.5, 0.4, 0.1)), 100, 50 * TAN_30),
        (viz.SuctionStress(5, 30, alpha=0.01, n=2), 100, 100 / 2**0.5 * TAN_30),
        (viz.Khalili(5, 30, air_entry=10), 100, 100 * 10**-0.55 * TAN_30),
        (viz.Vilar(5, 45, ultimate_cohesion=105), 100, 50),
    ],
)
def test_the_strength_that_suction_adds(model, suction, added):
    assert model.shear_strength(0, suction) == approx(5 + added)
    assert model.suction_stress(suction) == approx(-added / math.tan(math.radians(model.phi)))
    assert model.effective_stress(50, suction) == approx(50 + added / math.tan(math.radians(model.phi)))
    assert model.phi_b_secant(suction) == approx(math.degrees(math.atan(added / suction)))


def test_sigma1_at_failure():
    assert viz.Linear(10, 30).sigma1_at_failure(100) == approx(334.64, abs=0.005)


def test_secant_and_tangent_differ_on_a_curve():
    model = viz.Vilar(0, 45, 100)
    assert (model.phi_b_secant(100), model.phi_b_tangent(100)) == approx((26.565, 14.036), abs=1e-3)


@every_model
def test_terzaghi_holds_without_suction(model):
    assert model.shear_strength(100, -40) == approx(12 + 60 * math.tan(math.radians(28)))
    assert model.shear_strength([[0], [100]], [0, 10, 20]).shape == (2, 3)


@pytest.mark.parametrize("model", ONE_PHI.values(), ids=ONE_PHI)
def test_one_phi_holds_at_every_suction_and_chi_starts_from_one(model):
    assert model.phi_at([0, 300]) == 28
    assert model.chi_at(0) == 1


@pytest.mark.parametrize(
    "model",
    [
        *ONE_PHI.values(),
        viz.SuctionStress(0, 30, alpha=50, n=99),
        viz.Vanapalli(0, 30, 0.1, viz.FredlundXing(0.01, 99, 99)),
        viz.Vanapalli(0, 30, 40, viz.BrooksCorey(1e-3, 99)),
    ],
)
def test_nothing_overflows(model):
    suction = np.r_[0, np.geomspace(1e-12, 1e6, 200)]
    for method in (model.total_cohesion, model.chi_at, model.suction_stress, model.phi_b_secant, model.phi_b_tangent):
        assert np.isfinite(method(suction)).all()


@given(st.floats(1e-3, 1), st.floats(2.1, 10))
def test_suction_stress_peaks_where_calculus_says(alpha, n):
    assert viz.SuctionStress(0, 30, alpha, n).peak_suction() == approx((n - 2) ** (-1 / n) / alpha, rel=1e-4)


@given(st.floats(1e-3, 1), st.floats(1.05, 2))
def test_a_clay_has_no_peak(alpha, n):
    assert viz.SuctionStress(0, 30, alpha, n).peak_suction() is None


def test_retention_curves():
    assert CURVE.water_content(50) == approx(0.05 + 0.35 * 2**-0.375)
    correction = 1 - math.log(1.1) / math.log(1001)
    assert viz.FredlundXing(100, 2, 1, 1000).saturation([100, 1e6]) == approx([correction / math.log(math.e + 1), 0])
    # Against log suction, van Genuchten's curve is steepest at (alpha ψ)^n = 1/m. Here that is ψ = 100 √2.
    drop, slope = 1 - 3**-0.5, 2 * 3**-1.5
    assert viz.VanGenuchten(0.01, 2).air_entry_value == approx(100 * 2**0.5 * math.exp(-drop / slope), rel=1e-4)


@given(
    st.sampled_from(list(MODELS.values())), st.floats(0, 500), st.floats(0.5, 70), st.floats(1, 2e3), st.floats(0, 1e3)
)
def test_a_failure_circle_touches_the_surface_and_tops_out_on_the_kf_line(model, cohesion, phi, sigma3, suction):
    suction = min(suction, 400)
    if model.has_one_phi:
        model = model.with_values({"cohesion": min(cohesion, 80) if model.name == "vilar" else cohesion, "phi": phi})
    else:
        model = model.with_values({"cohesion_2": cohesion, "phi_2": phi})
        phi = math.degrees(math.atan(np.interp(suction, (0, 50, 200, 400), np.tan(np.radians((28, phi, 33, 34))))))
    sigma1 = model.sigma1_at_failure(sigma3, suction)
    circle = geometry.mohr_circle(sigma3, sigma1, suction, count=4001)
    gap = model.shear_strength(circle[:, 0], suction) - circle[:, 2]
    assert -1e-9 * sigma1 <= gap.min() <= 1e-6 * sigma1
    [touch] = geometry.tangent_points(viz.Tests(suction=suction, sigma3=sigma3, sigma1=sigma1), phi)
    assert touch[2] == approx(model.shear_strength(touch[0], suction))
    assert geometry.kf_line(model, suction, circle[2000, 0])[-1] == approx(circle[2000])


def test_cambridge_slopes():
    model = viz.Linear(0, 30)
    assert geometry.line_coefficients(model, 0, "cambridge")[1] == approx(1.2)
    assert geometry.line_coefficients(model, 0, "cambridge", extension=True)[1] == approx(-6 / 7)


def test_kinks_are_mesh_lines():
    assert {50, 200} <= set(geometry.mesh_suctions(MODELS["piecewise"], 0, 333))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: viz.Linear(10, 90, 10), "phi must be under 90"),
        (lambda: viz.Linear(-1, 30), "cohesion must be at least 0"),
        (lambda: viz.Linear(1, float("nan")), "finite"),
        (lambda: viz.Linear(1, 30).shear_strength(0, 10), "phi_b is not determined"),
        (lambda: viz.Piecewise(1, 30, (10, 5)), "1 segments and 2 values"),
        (lambda: viz.Vanapalli(1, 30), "needs a retention curve"),
        (lambda: viz.make_model("linear", {"phi": 30}), "cohesion=10"),
        (lambda: viz.make_model("linear", {"phib": 30}), "no parameter 'phib'"),
        (lambda: viz.make_model("piecewise", {"cohesion": 1, "phi": 30, "phi_b_2": 5}), "without phi_b_1"),
        (lambda: viz.Tests(sigma3=100, sigma1=90), "sigma1 is under"),
    ],
)
def test_bad_values_are_refused(make, message):
    with pytest.raises(viz.InputError, match=message):
        make()


def test_a_series_can_be_typed_one_by_one():
    typed = {"cohesion": 1, "phi": 30, "phi_b_2": 5, "phi_b_1": 20, "knots": 100}
    assert viz.make_model("piecewise", typed) == viz.Piecewise(1, 30, (20, 5), (100,))


def test_wetting_fails_at_the_first_touch_on_the_way_down():
    # The circle needs c = 10 √3, which this envelope has only between suctions of 10 √3 and 200 - 10 √3.
    model = viz.Piecewise(0, 30, (45, -45), (100,))
    assert viz.Wetting(model, 50, 210, 150).failure_suction == approx(10 * 3**0.5)
    assert viz.Wetting(model, 50, 210, 190).failure_suction == 190
    assert viz.Wetting(model, 50, 210, 150).factor_of_safety(10 * 3**0.5) == approx(1)


def test_a_state_that_never_fails():
    wetting = viz.Wetting(viz.Linear(0, 30, 15), 100, 200, 80)
    assert wetting.failure_suction is None
    assert wetting.failure_pore_pressure == approx(50)


@given(st.floats(0, 300), st.floats(1, 300), st.floats(0, 200))
def test_the_factor_of_safety_is_the_least_on_any_plane(sigma3, deviator, suction):
    model, circle = MODELS["vilar"], geometry.mohr_circle(sigma3, sigma3 + deviator, count=20001)[1:-1]
    least = (model.shear_strength(circle[:, 0], suction) / circle[:, 2]).min()
    assert viz.Wetting(model, sigma3, sigma3 + deviator, 200).factor_of_safety(suction) == approx(least, rel=1e-5)


def test_a_changed_copy_of_tests_keeps_every_other_keyword():
    tests = viz.Tests(sigma3=[50, 100], sigma1=[150, 300], suction=20)
    assert list(tests._arguments) == list(inspect.signature(viz.Tests).parameters)
    longer = tests.replace(sigma3=[50, 100, 200], sigma1=[150, 300, 600])
    assert (longer.suction.tolist(), longer.names[-1]) == ([20, 20, 20], "Test 3")
