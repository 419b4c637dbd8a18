import itertools

import numpy as np
import pytest
from pytest import approx
from samples import CURVE, MODELS, example, residual_soil, synthetic, values
from scipy import stats
from trials import SCATTERED, noisy_tests, strength

import viz
from viz.soil.tests import group_levels


def random_model(name, rng):
    def spread(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    if name == "per-level":
        return viz.PerLevel(rng.uniform(0, 150, 6), rng.uniform(10, 48, 6), (0, 25, 50, 100, 200, 400))
    cohesion, phi = rng.uniform(0, 80), rng.uniform(10, 48)
    own = {
        "linear": lambda: [rng.uniform(0, phi)],
        "conservative": lambda: [rng.uniform(0, phi)],
        "bilinear": lambda: [rng.uniform(-1, 0.7 * phi), spread(5, 190)],
        "piecewise": lambda: [(phi, *rng.uniform(-1, phi, 4)), (25, 50, 100, 200)],
        "bishop": lambda: [tuple(rng.uniform(0.05, 1, 5)), (25, 50, 100, 200, 400)],
        "vanapalli": lambda: [spread(0.3, 5), CURVE],
        "suction-stress": lambda: [spread(0.003, 0.06), 1 + spread(0.15, 4)],
        "khalili": lambda: [spread(2, 350)],
        "vilar": lambda: [cohesion + spread(5, 1000)],
    }
    return viz.MODELS[name](cohesion, phi, *own[name]())


def fitted(tests, name, **options):
    return viz.fit(tests, name, retention=CURVE if name == "vanapalli" else None, **options)


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_parameters_come_back_from_exact_tests(name):
    rng = np.random.default_rng(1)
    for triaxial, regression in [(False, "pq"), (True, "pq"), (True, "deviator")] * 8:
        truth = random_model(name, rng)
        found = fitted(synthetic(truth, triaxial=triaxial), name, regression=regression).model
        assert found.values == approx(truth.values, rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("name", MODELS)
def test_any_parameter_can_be_held_and_the_rest_are_still_fitted(name):
    truth = MODELS[name]
    tests = synthetic(truth, (0, 50, 200, 400), triaxial=True)
    saturated = ("cohesion", "phi") if truth.has_one_phi else ("cohesion_1", "phi_1")
    for held in [*itertools.combinations(truth.values, 1), saturated]:
        if (name, held) == ("conservative", ("phi_b",)):  # Nothing would be left for it to be cautious in.
            with pytest.raises(viz.InputError, match="would be the mean fit"):
                fitted(tests, name, hold={"phi_b": truth.phi_b})
            continue
        fit = fitted(tests, name, hold={key: truth.values[key] for key in held})
        assert fit.model.values == approx(truth.values, rel=1e-5, abs=1e-5)
        assert {key for key, estimate in fit.parameters.items() if estimate.held} == set(held)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "triaxial", "regression"),
    [
        *((name, False, "pq") for name in MODELS if name != "conservative"),
        ("linear", True, "pq"),
        ("linear", True, "deviator"),
    ],
)
def test_intervals_cover_the_truth(name, triaxial, regression):
    truth, rng, runs = MODELS[name], np.random.default_rng(2), 400
    suctions = (0, 50, 200, 400) if name in ("piecewise", "bishop") else (0, 25, 50, 100, 200, 400)
    if name == "per-level":  # Each test twice: four to spare are too few to tell the laws of scatter apart.
        suctions = truth.suctions * 2
    wanted, found = np.r_[list(truth.values.values()), truth.shear_strength(100, 150)], []
    for _ in range(runs):
        tests = synthetic(truth, suctions, triaxial=triaxial, noise=rng.normal(0, 1.5, 3 * len(suctions)))
        fit = fitted(tests, name, regression=regression)
        band = (fit.model.shear_strength(100, 150), *fit.band(150, net_stress=100))
        found.append([*((e.value, e.low, e.high) for e in fit.parameters.values()), band])
    value, low, high = np.moveaxis(found, -1, 0)
    assert ((low <= wanted) & (wanted <= high)).mean(axis=0).min() >= 0.92
    # Nor are they wider than a 98% interval on the spread that the estimates really have.
    widest = 2 * stats.t.ppf(0.99, len(tests) - len(truth.values)) * value.std(axis=0)
    assert (np.median(high - low, axis=0) / widest).max() <= 1


def test_a_line_matches_the_textbook_regression():
    stress, shear = [50, 100, 200, 300, 400], [62, 85, 149, 198, 262]
    line, fit = stats.linregress(stress, shear), viz.fit(viz.Tests(net_stress=stress, shear_stress=shear))
    assert values(fit) == [approx(line.intercept), approx(np.degrees(np.arctan(line.slope))), None]
    assert fit.r_squared == approx(line.rvalue**2)


def test_conservative_stays_under_every_level():
    fit = viz.fit(example("nonlinear"), "conservative")
    assert fit.model.phi_b == approx(np.degrees(np.arctan((148.167 - 2.792) / 400)), abs=1e-3)
    assert fit.model.total_cohesion(300) < 130.667


def test_conservative_bounds_a_curve_through_scattered_suctions():
    stress, suction = SCATTERED
    knots = np.quantile(group_levels(suction)[0], [1 / 3, 2 / 3], method="nearest")
    # Synthetic and exact: the slope falls from 0.5 to 0.3 to 0.1, so the driest test governs.
    added = 0.5 * suction - 0.2 * np.maximum(suction[:, None] - knots, 0).sum(axis=1)
    tests = viz.Tests(suction=suction, net_stress=stress, shear_stress=10 + stress * np.tan(np.radians(30)) + added)
    secant = np.degrees(np.arctan(added[suction.argmax()] / suction.max()))
    assert values(viz.fit(tests, "conservative")) == approx([10, 30, secant])
    assert values(viz.fit(tests, "conservative", hold={"cohesion": 10, "phi": 30})) == approx([10, 30, secant])


def test_conservative_keeps_an_upward_bend_that_is_real():
    stress, suction = SCATTERED
    knot = np.quantile(group_levels(suction)[0], 1 / 3, method="nearest")
    shear = strength(10, 30, 5, stress, suction) + 0.3 * np.maximum(suction - knot, 0)
    fit = viz.fit(viz.Tests(suction=suction, net_stress=stress, shear_stress=shear), "conservative")
    assert values(fit) == approx([10, 30, 5])


@pytest.mark.slow
def test_noise_among_scattered_suctions_does_not_govern_conservative():
    rng, mean = np.random.default_rng(0), strength(10, 32, 14, *SCATTERED, triaxial=True)
    fits = [viz.fit(noisy_tests(rng, *SCATTERED, mean, 0.12 * mean, True), "conservative") for _ in range(100)]
    assert np.mean([8 < fit.model.phi_b < 20 for fit in fits]) >= 0.9


@pytest.mark.parametrize("regression", ["pq", "deviator"])
@pytest.mark.parametrize("soil", ["MH", "SC"])
def test_conservative_on_the_residual_soils(soil, regression):
    tests = residual_soil(soil)
    bound, curve, plane = (viz.fit(tests, n, regression=regression) for n in ("conservative", "piecewise", "linear"))
    assert bound.model.phi_b > 10
    assert bound.parameters["phi_b"].low > 0
    states = (tests.sigma3, tests.suction)
    for other in (curve, plane):
        assert (bound.model.shear_strength(*states) < other.model.shear_strength(*states) + 0.2).all()


def test_piecewise_knots():
    assert viz.fit(example("nonlinear"), "piecewise", hold={"knots": [300]}).model.knots == (300,)
    scattered = synthetic(MODELS["vilar"], np.random.default_rng(0).uniform(5, 300, 30), (100, 200))
    assert len(viz.fit(scattered, "piecewise").model.knots) == 2


def test_a_left_out_test_changes_nothing():
    noise = np.r_[50, np.zeros(17)]
    fit = viz.fit(synthetic(MODELS["linear"], noise=noise).without(0))
    assert (values(fit), fit.n, fit.residuals[0]) == (approx([12, 28, 16]), 17, approx(50))


def test_undrained_tests_have_a_level_envelope_and_no_phi_b():
    fit = viz.fit(viz.Tests(sigma3=[50, 100, 200], deviator=[78, 80, 82], undrained=True))
    assert values(fit) == [approx(40), 0, None]
    assert fit.warnings == ()


@pytest.mark.parametrize(
    "curve", [CURVE, viz.BrooksCorey(20, 0.6, 0.42, 0.06), viz.FredlundXing(40, 1.8, 0.9, 900, 0.45)]
)
def test_retention_parameters_come_back(curve):
    suction = np.geomspace(0.5, 2e4, 25)
    fit = viz.fit_retention(viz.RetentionData(suction, curve.water_content(suction)), "best")
    assert (fit.curve.name, fit.curve.values) == (curve.name, approx(curve.values, rel=1e-4))


def test_the_comparison_finds_the_model_behind_the_data():
    noise = np.random.default_rng(3).normal(0, 0.5, 18)
    comparison = viz.compare(synthetic(MODELS["khalili"], noise=noise))
    assert comparison.fits[0].model.name == "khalili"
    assert sum(row["weight"] for row in comparison.ranking) == approx(1)
    assert "needs a retention curve" in comparison.left_out["vanapalli"]
    best = comparison.fits[0]
    assert best.aicc == approx(18 * np.log(best.rmse**2) + 2 * 4 + 2 * 4 * 5 / 13)


@pytest.mark.parametrize(
    ("tests", "message"),
    [
        ({"suction": 50, "sigma3": 50, "sigma1": 200}, "One test cannot.*Add a test"),
        ({"suction": [0, 50, 100], "sigma3": 50, "sigma1": [150, 180, 210]}, "same confining stress.*hold={'phi': 30}"),
        ({"suction": 50, "sigma3": [50, 100, 200], "sigma1": [200, 330, 590]}, "same suction.*hold={'cohesion': 0}"),
        ({"suction": [0, 50, 100], "sigma3": [50, 100, 150], "sigma1": [150, 330, 500]}, "rise in step"),
        ({"sigma3": [50, 60], "sigma1": [400, 200]}, "90° or more"),
    ],
)
def test_tests_that_cannot_give_an_answer_say_what_to_do(tests, message):
    with pytest.raises(viz.InputError, match=message):
        viz.fit(viz.Tests(**tests))


def _drifting():
    return viz.Tests(suction=[0, 0, 100, 100], net_stress=[100, 200] * 2, shear_stress=[60, 110, 110, 185])


@pytest.mark.parametrize(
    ("tests", "warning"),
    [
        (synthetic(viz.Linear(10, 20, 30)), "is over φ′"),
        (synthetic(viz.Linear(10, 20, 30)), "outside 0 to 1"),
        (_drifting(), "φ′ changes between suction levels"),
        (_drifting().without(0), "no spare degrees of freedom"),
        (synthetic(MODELS["vilar"]), "is curved"),
        (synthetic(viz.Linear(0, 30, 15), noise=-5), "unbounded, it would be -5.00 kPa"),
        (synthetic(MODELS["linear"], noise=np.r_[0.3, -0.2, 0, 0.1, 40, np.zeros(13)]), "Test 5 is an outlier"),
        (example("sand"), "No test is saturated"),
    ],
)
def test_warnings(tests, warning):
    assert any(warning in found for found in viz.fit(tests).warnings)


def test_good_tests_earn_no_warning():
    assert viz.fit(synthetic(MODELS["linear"], noise=np.random.default_rng(4).normal(0, 1, 18))).warnings == ()


def test_a_parameter_that_the_tests_do_not_reach_is_called_so():
    fit = viz.fit(synthetic(viz.Khalili(10, 30, 5000)), "khalili")
    assert any(warning.startswith("air_entry") and "determine" in warning for warning in fit.warnings)


def test_extrapolation_is_announced(caplog):
    viz.fit(example("triaxial")).shear_strength(100, 500)
    assert "the tests reach only 60 kPa" in caplog.text


def test_a_power_envelope_fits_no_worse_than_the_straight_one_that_it_holds():
    sigma1 = [314.3, 628.6, 306.8, 791.2, 430.2, 772.5, 924.5]
    tests = viz.Tests(sigma3=[100, 200, 50, 200, 50, 100, 200], sigma1=sigma1, suction=[0, 0, 100, 100, 300, 300, 300])
    assert viz.fit(tests, envelope="power").rmse <= viz.fit(tests).rmse


def test_a_characteristic_envelope_says_what_a_held_value_takes_from_its_caution():
    tests = viz.Tests(net_stress=[50, 100, 150, 200, 300, 400], shear_stress=[44, 66, 103, 121, 189, 236])
    free = viz.fit(tests, characteristic=True)
    held = viz.fit(tests, characteristic=True, hold={"phi": free.model.phi})
    stresses = np.linspace(50, 400, 25)
    excess = (held.model.shear_strength(stresses) - free.mean.lower_bound(0, net_stress=stresses)).max()
    [warning] = [text for text in held.warnings if "held as exact" in text]
    assert excess > 0.1 and f"up to {excess:.3g} kPa over" in warning
    assert not any("held" in text for text in free.warnings)


def test_a_cautious_line_changes_no_tests_own_values():
    tests = viz.read("example:triaxial")
    mean, cautious = viz.fit(tests), viz.fit(tests, characteristic=True)
    assert cautious.model.phi < mean.model.phi
    assert (cautious.test_results, cautious.levels) == (mean.test_results, mean.levels)
    for draw in (viz.chi_curve, viz.phi_b_curve, viz.suction_stress_curve):
        assert draw(cautious).data == draw(mean).data and "Of the mean fit" in str(draw(cautious).layout)


def test_a_held_value_that_misfits_is_not_taken_for_two_sizes_of_pore():
    suction = np.geomspace(1, 1e4, 20)
    water = 0.05 + 0.35 * (1 + (0.02 * suction) ** 2.2) ** (1 / 2.2 - 1)
    fitted = viz.fit_retention(viz.RetentionData(suction, water), "van-genuchten", hold={"n": 1.3})
    assert fitted.rmse > 0.01 and not any("two steps" in warning for warning in fitted.warnings)
