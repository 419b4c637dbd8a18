"""The 95% intervals and bands, at the scatter of real soil. The tests are synthetic unless they say otherwise."""

import numpy as np
import pytest
from pytest import approx
from samples import MODELS, residual_soil, synthetic
from scipy import stats
from trials import GRID, SCATTERED, WIDE_GRID, noisy_tests, run_trials, strength

import viz
from viz.fitting.scatter import Scatter


def ends(fit, name):
    return fit.parameters[name].low, fit.parameters[name].high


@pytest.mark.slow
@pytest.mark.parametrize(
    ("states", "noise", "way", "options", "widest"),
    [
        (SCATTERED, "proportional", "pq", {}, 1.3),
        (SCATTERED, "equal", "deviator", {}, 1.3),
        (SCATTERED, "proportional", "pq", {"size": 9}, 1.7),
        (SCATTERED, "proportional", "direct shear", {"share": 0.03}, 1.3),
        (GRID, "equal", "pq", {}, 1.7),
        (GRID, "proportional", "deviator", {"cohesion": 0}, 1.7),
        (WIDE_GRID, "proportional", "direct shear", {}, 1.7),
    ],
)
def test_intervals_hold_at_real_scatter(states, noise, way, options, widest):
    held, width = run_trials(states, noise, way, trials=250, **options)
    assert held.min() >= 0.9
    assert width.max() < widest


@pytest.mark.slow
@pytest.mark.parametrize(("noise", "size", "widest"), [("proportional", None, 1.3), ("equal", 9, 1.7)])
def test_intervals_hold_at_the_stress_states_of_a_real_soil(noise, size, widest):
    soil = residual_soil()
    held, width = run_trials((soil.sigma3, soil.suction), noise, "pq", size=size, trials=250)
    assert held.min() >= 0.9
    assert width.max() < widest


def test_a_chi_that_rests_on_one_test_takes_its_scatter_from_the_others():
    rng, truth = np.random.default_rng(0), np.array([10, 32, 0.8, 0.5, 0.3])
    stress, suction = np.array([25, 50, 100, 150, 200, 300, 100, 100, 100]), np.r_[np.zeros(6), 50, 200, 400]
    mean = strength(10, 32, 0, stress + suction * np.r_[np.zeros(6), truth[2:]], 0)
    held = []
    for _ in range(200):
        fit = viz.fit(noisy_tests(rng, stress, suction, mean, 0.12 * mean, triaxial=False), "bishop")
        low, high = np.transpose([ends(fit, name) for name in fit.parameters])
        held.append((low <= truth) & (truth <= high))
    assert np.mean(held, axis=0).min() >= 0.9


@pytest.mark.parametrize("shear", [[62, 85, 149, 198, 262], [62, 85, 149]])
def test_intervals_match_a_calculation_by_hand(shear):
    shear = np.array(shear)
    stress, freedom = np.array([50, 100, 200, 300, 400])[: len(shear)], len(shear) - 2
    design = np.column_stack([np.ones(len(shear)), stress])
    inverse = np.linalg.inv(design.T @ design) @ design.T
    line = inverse @ shear
    variances, likelihoods = [], []
    for size in (np.ones(len(shear)), design @ line):
        weighted = np.polyval(np.polyfit(stress, shear, 1, w=1 / size), stress)
        square = np.sum(((shear - weighted) / size) ** 2) / freedom
        variances.append(square * np.diag(inverse @ np.diag(size**2) @ inverse.T))
        volume = np.linalg.det(design.T @ np.diag(size**-2.0) @ design)
        likelihoods.append((square**freedom * np.prod(size**2) * volume) ** -0.5)
    assert variances[0][1] == approx(stats.linregress(stress, shear).stderr ** 2)
    weights = np.array(likelihoods)[:, None] * np.where(variances == np.max(variances, axis=0), 3, 1)
    reach = stats.t.ppf(0.975, freedom) * np.sqrt(np.average(variances, axis=0, weights=weights))

    fit = viz.fit(viz.Tests(net_stress=stress, shear_stress=shear))
    assert ends(fit, "cohesion") == approx((max(line[0] - reach[0], 0), line[0] + reach[0]))
    assert np.tan(np.radians(ends(fit, "phi"))) == approx([max(line[1] - reach[1], 0), line[1] + reach[1]])
    assert fit.band(suction=0, net_stress=0) == approx((line[0] - reach[0], line[0] + reach[0]))


def test_pq_takes_the_intervals_of_deviator_and_stretches_them_to_its_own_values():
    # With this many tests the bias of pq is far over the width of the interval.
    stress, suction = (np.tile(values, 40) for values in SCATTERED)
    mean = strength(10, 32, 14, stress, suction, triaxial=True)
    tests = noisy_tests(np.random.default_rng(0), stress, suction, mean, 0.12 * mean, triaxial=True)
    pq, deviator = viz.fit(tests), viz.fit(tests, regression="deviator")
    low, high = ends(deviator, "phi")
    assert low < 32 < high < pq.model.phi
    assert ends(pq, "phi") == approx((low, pq.model.phi))
    low, line = deviator.band(0, net_stress=300)[0], pq.model.shear_strength(300, 0)
    assert pq.band(0, net_stress=300) == approx((low, line + (line - low)))


@pytest.mark.parametrize("regression", ["pq", "deviator"])
@pytest.mark.parametrize(
    ("deviator", "name"),
    [([350, 350, 350], "phi"), ([360, 340, 300], "phi"), ([60, 260, 660], "cohesion"), ([100, 200, 400], "cohesion")],
)
def test_a_value_on_its_bound_has_an_interval_of_some_width(deviator, name, regression):
    fit = viz.fit(viz.Tests(sigma3=[50, 100, 200], deviator=deviator), regression=regression)
    assert (fit.parameters[name].value, fit.parameters[name].low) == approx((0, 0), abs=1e-6)
    assert min(np.diff(ends(fit, each)) for each in ("cohesion", "phi")) > 0.1


def test_the_mean_of_undrained_tests_has_students_interval():
    fit = viz.fit(viz.Tests(sigma3=[50, 100, 200], deviator=[70, 80, 96], undrained=True))
    assert ends(fit, "cohesion") == approx(stats.t.interval(0.95, 2, 41, stats.sem([35, 40, 48])))


def test_a_retention_curve_has_the_intervals_of_equal_variance():
    from scipy.optimize import curve_fit

    def water(suction, theta_s):
        return theta_s * (1 + (0.02 * suction) ** 2) ** -0.5

    suction = np.geomspace(1, 1000, 12)
    measured = water(suction, 0.4) + np.random.default_rng(0).normal(0, 0.004, 12)
    (best,), ((variance,),) = curve_fit(water, suction, measured)
    fit = viz.fit_retention(viz.RetentionData(suction, measured), hold={"alpha": 0.02, "n": 2, "theta_r": 0})
    assert ends(fit, "theta_s") == approx(stats.t.interval(0.95, 11, best, variance**0.5))


@pytest.mark.parametrize("name", ["linear", "conservative", "bishop"])
def test_intervals_are_worked_out_once_and_only_when_asked_for(name, monkeypatch):
    calls, original = [], Scatter.of_strength
    monkeypatch.setattr(Scatter, "of_strength", lambda *given: calls.append(given) or original(*given))
    fit = viz.fit(synthetic(MODELS["linear"], triaxial=True), name)
    assert not calls
    assert fit.parameters and fit.band(100)
    assert len(calls) == 1
