"""Worked examples and public measurements. Every expected value was computed apart from this code."""

import csv

import pytest
from pytest import approx
from samples import example, peak_fit, real, residual_soil, values

import viz


def column(fit, key):
    return [test[key] for test in fit.test_results if test["suction"] > 0]


def test_triaxial_levels():
    wet, dry = viz.fit(example("triaxial")).levels
    assert (wet.phi, wet.cohesion, wet.kf_angle, wet.kf_intercept) == approx((19.471, 14.142, 18.435, 13.333), abs=6e-4)
    assert (dry.phi, dry.cohesion) == approx((20.784, 27.258), abs=6e-4)


@pytest.mark.parametrize(
    ("regression", "expected"), [("pq", (13.611, 20.148, 13.419)), ("deviator", (13.619, 20.137, 13.422))]
)
def test_triaxial(regression, expected):
    assert values(viz.fit(example("triaxial"), regression=regression)) == approx(expected, abs=6e-4)


def test_sand_needs_no_saturated_test():
    fit = viz.fit(example("sand"))
    assert values(fit) == approx((0, 19.471, 19.471), abs=6e-4)
    assert [level.cohesion for level in fit.levels] == approx((14.142, 42.426), abs=6e-4)


def test_nonlinear_levels():
    levels = viz.fit(example("nonlinear")).levels
    assert [level.phi for level in levels] == approx((25.41, 25.64, 25.41, 25.17, 25.41, 25.17), abs=6e-3)
    assert [level.cohesion for level in levels] == approx((7.5, 26, 50.5, 93, 130.5, 149), abs=1e-4)


def test_nonlinear_piecewise():
    model = viz.fit(example("nonlinear"), "piecewise").model
    assert (model.cohesion, model.phi) == approx((2.792, 25.369), abs=6e-4)
    assert model.phi_b == approx((25.99, 25.17, 22.54, 21.06, 9.93), abs=6e-3)
    cohesions = model.total_cohesion([10, 50, 100, 200, 300, 400])
    assert cohesions == approx((7.667, 27.167, 50.667, 92.167, 130.667, 148.167), abs=6e-4)


def test_nonlinear_as_a_plane():
    fit = viz.fit(example("nonlinear"))
    assert values(fit) == approx((10.594, 25.369, 20.339), abs=6e-4)
    assert any("curved" in warning for warning in fit.warnings)


def test_suction_stress_in_direct_shear():
    fit = viz.fit(example("suction-stress-shear"), "bishop")
    assert values(fit, "cohesion", "phi") == approx((30.667, 41.276), abs=6e-4)
    assert column(fit, "suction_stress") == approx((-22.78, -41.01, -50.13, -55.82, -59.24, -61.52, -55.82), abs=6e-3)
    chi = (0.911, 0.820, 0.501, 0.279, 0.148, 0.123, 0.074)
    assert column(fit, "chi") == approx(chi, abs=6e-4)
    assert fit.model.chi == approx(chi, abs=6e-4)


def test_suction_stress_in_triaxial_tests():
    fit = viz.fit(example("suction-stress-triaxial"), "bishop", hold={"cohesion": 0})
    assert fit.model.phi == approx(34.417, abs=6e-4)
    stresses = (-7.69, -15.38, -19.23, -23.08, -26.92, -32.69, -38.46, -46.15)
    assert column(fit, "suction_stress") == approx(stresses, abs=6e-3)
    assert column(fit, "phi_b_secant") == approx((27.79, 22.86, 14.76, 8.98, 5.27, 3.21, 3.02, 2.41), abs=6e-3)


def test_peak():
    fit = peak_fit()
    assert values(fit.retention, "a", "n", "m") == approx((99.9, 2.00, 1.99), rel=3e-3)
    assert fit.retention.curve.residual_suction == approx(1400, rel=0.05)
    assert fit.retention.rmse == approx(0.00025, abs=6e-6)
    assert any("residual_suction is weakly" in warning for warning in fit.retention.warnings)
    assert fit.model.kappa == approx(1, abs=6e-3)
    assert fit.model.peak_suction() == approx(122, abs=1)
    assert fit.model.shear_strength(100, fit.model.peak_suction()) == approx(82.64, abs=6e-3)


@pytest.mark.parametrize(
    ("soil", "n", "pq", "deviator", "r_squared"),
    [
        ("MH", 32, (3.361, 34.950, 14.599), (10.991, 32.525, 13.139), 0.779),
        ("SC", 8, (11.658, 33.982, 17.122), (12.227, 33.782, 17.027), 0.979),
    ],
)
def test_residual_soil(soil, n, pq, deviator, r_squared):
    first, second = (viz.fit(residual_soil(soil), regression=name) for name in ("pq", "deviator"))
    assert (first.n, second.r_squared) == (n, approx(r_squared, abs=6e-4))
    assert values(first) + values(second) == approx(pq + deviator, abs=6e-4)
    assert any("regressions disagree" in warning for warning in first.warnings) == (soil == "MH")


@pytest.mark.parametrize(
    ("soil", "theta_s", "expected"),
    [("silt-loam", 0.396, (0.004233, 2.058, 0.1312)), ("sandstone", 0.25, (0.007969, 10.42, 0.1546))],
)
def test_retention(soil, theta_s, expected):
    curve = viz.fit_retention(viz.read_retention(real(f"retention/{soil}.csv")), hold={"theta_s": theta_s}).curve
    assert (curve.alpha * 0.0980665, curve.n, curve.theta_r) == approx(expected, rel=6e-4)


def test_every_ags_set_matches_an_independent_regression():
    with real("ags/expected.csv").open() as file:
        rows = list(csv.DictReader(file))
    files = {name: viz.read_sets(real(f"ags/{name}")) for name in {row["file"] for row in rows}}
    assert len(rows) == 41
    for row in rows:
        kind = row["test"].replace("shearbox", "shear box")
        fit = viz.fit(files[row["file"]][f"{row['location']} {row['depth_m']} m {kind}"])
        cohesion, phi = float(row["unbounded_fit_cohesion"]), float(row["unbounded_fit_phi"])
        assert fit.n == int(row["n"])
        assert fit.tests.reported == {"cohesion": float(row["lab_cohesion"]), "phi": float(row["lab_phi"])}
        if cohesion >= 0:
            assert values(fit, "cohesion", "phi") == approx((cohesion, phi), abs=6e-3), row
        else:
            assert fit.model.cohesion == 0
            assert any(f"unbounded, it would be {cohesion:.2f} kPa" in warning for warning in fit.warnings), row
