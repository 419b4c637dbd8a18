"""The table for slope programs: its values, its bound, its bilinear envelope and its CSV."""

import csv
import io

import numpy as np
import pytest
from samples import MODELS, ONE_PHI, example, synthetic
from scipy import optimize, stats

import viz
from viz.reporting.spreadsheets.slope import to_slope_csv
from viz.study.results import Result


def column(table, name):
    return np.array([getattr(row, name) for row in table.rows], dtype=float)


def at(table, suction):
    return next(row for row in table.rows if row.suction == suction)


def read_csv(*results, typed=None):
    rows = list(csv.reader(io.StringIO(to_slope_csv(viz.Study(), results, typed).decode("utf-8-sig"))))
    assert len({len(row) for row in rows}) == 1
    assert "".join(rows[0]).isascii()
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def fitted(name, tests):
    return Result(name, tests, viz.fit(tests))


def test_the_worked_values():
    table = viz.slope_table(viz.fit(example("nonlinear"), "piecewise"))
    found = [at(table, suction).total_cohesion for suction in (0, 10, 50, 100, 200, 300, 400)]
    assert found == pytest.approx([2.792, 7.667, 27.167, 50.667, 92.167, 130.667, 148.167], abs=1e-3)
    assert [row.extrapolated for row in table.rows] == [row.suction < 10 for row in table.rows]
    table = viz.slope_table(viz.fit(example("suction-stress-shear"), "bishop"))
    assert [at(table, suction).chi for suction in (25, 50, 100)] == pytest.approx([0.911, 0.820, 0.501], abs=1e-3)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("top", [3, 450, 1e5])
def test_straight_lines_between_rows_give_the_model(name, top):
    model = MODELS[name]
    table, fine = viz.slope_table(model, max_suction=top), np.geomspace(1e-3, top, 3000)
    suctions, exact = column(table, "suction"), model.total_cohesion(fine)
    found = [np.interp(fine, suctions, column(table, "total_cohesion"))]
    if model.has_one_phi:
        found.append(12 + fine * np.interp(fine, suctions, column(table, "chi")) * np.tan(np.radians(28)))
        found.append(12 + fine * np.tan(np.radians(np.interp(fine, suctions, column(table, "phi_b_secant")))))
    assert (np.abs(found - exact) <= 1.02 * np.maximum(0.1, 0.005 * np.abs(exact))).all()
    assert {0, top, *(kink for kink in model.kinks if kink < top)} <= set(suctions)
    assert len(suctions) < 120


def test_the_bound_on_a_mean_is_students():
    strengths = np.array([41.0, 55, 48, 62, 50])
    tests = viz.Tests(sigma3=[50, 100, 150, 200, 250], deviator=2 * strengths, undrained=True)
    [row] = viz.slope_table(viz.fit(tests)).rows
    assert row.lower_bound == pytest.approx(strengths.mean() - stats.t.ppf(0.95, 4) * stats.sem(strengths), rel=1e-4)


def test_the_bound_is_that_of_ordinary_regression_where_scatter_is_equal():
    noise = np.random.default_rng(1).normal(0, 3, 72)
    tests = synthetic(viz.Linear(12, 28, 16), (0, 50, 200, 400) * 6, (20, 150, 600), noise=noise)
    design = np.column_stack([np.ones(72), tests.net_stress, tests.suction])
    best, [squares], *_ = np.linalg.lstsq(design, tests.shear_stress, rcond=None)
    covariance = squares / 69 * np.linalg.inv(design.T @ design)
    table = viz.slope_table(viz.fit(tests))
    assert len(table.rows) >= 2
    for row in table.rows:
        for stress, bound in ((0, row.lower_bound), (600, row.strength_bound)):
            point = np.array([1, stress, row.suction])
            expected = point @ best - stats.t.ppf(0.95, 69) * np.sqrt(point @ covariance @ point)
            assert bound == pytest.approx(expected, abs=0.005)


@pytest.mark.slow
def test_the_bound_is_under_the_truth_about_19_times_in_20():
    true, random, held = viz.Linear(25, 28, 16), np.random.default_rng(2), []
    for _ in range(150):
        table = viz.slope_table(viz.fit(synthetic(true, (0, 100, 200, 400), noise=random.normal(0, 5, 12))))
        held.append([at(table, suction).lower_bound <= true.total_cohesion(suction) for suction in (0, 200, 400)])
    assert 0.91 <= np.mean(held) <= 0.985


def test_no_bound_is_given_that_the_tests_do_not_support():
    by_hand = viz.fit(example("nonlinear"), hold={"cohesion": 5, "phi": 25, "phi_b": 20})
    exact = viz.fit(viz.Tests(suction=[0, 0, 50], net_stress=[50, 100, 50], shear_stress=[40, 70, 55]))
    for subject in (by_hand, exact, MODELS["linear"]):
        table = viz.slope_table(subject)
        assert np.isnan([column(table, "lower_bound"), column(table, "strength_bound")]).all()
        assert "no lower bound" in table.notes[-1]
    held = viz.slope_table(viz.fit(example("nonlinear"), hold={"cohesion": 5}))
    assert [row.lower_bound is None for row in held.rows] == [row.suction == 0 for row in held.rows]
    saturated = viz.Tests(net_stress=[50, 100, 200], shear_stress=[40, 71, 128])
    predicted = viz.slope_table(viz.fit(saturated, hold={"phi_b": 15}))
    assert all(row.extrapolated and row.lower_bound is None for row in predicted.rows[1:])


@pytest.mark.parametrize("name", ONE_PHI)
def test_no_bilinear_envelope_is_nearer(name):
    model, fine = MODELS[name], np.linspace(0, 400, 1601)
    found = viz.slope_table(model, max_suction=400).bilinear

    def errors(values, suction=fine):
        wet = np.minimum(suction, values[1])
        bilinear = 12 + wet * np.tan(np.radians(28)) + (suction - wet) * np.tan(np.radians(values[0]))
        return bilinear - model.total_cohesion(suction)

    own = found.phi_b, found.air_entry
    assert np.abs(errors(own)).max() == pytest.approx(abs(found.worst_error), abs=0.06)
    assert errors(own, found.worst_at) == pytest.approx(found.worst_error, abs=0.06)
    best = optimize.differential_evolution(lambda x: np.abs(errors(x)).max(), [(-40, 40), (0, 400)], seed=0, popsize=8)
    assert abs(found.worst_error) <= best.fun + 0.06


def test_a_plane_has_no_air_entry():
    found = viz.slope_table(MODELS["linear"]).bilinear
    assert (found.phi_b, found.air_entry, found.worst_error) == pytest.approx((16, 0, 0))


def test_per_level_gives_each_suctions_angle_and_no_chi():
    table = viz.slope_table(MODELS["per-level"])
    row = at(table, 200)
    assert (row.total_cohesion, row.phi) == pytest.approx((70, 33))
    assert (row.chi, row.phi_b_secant, table.bilinear) == (None, None, None)


def test_the_csv_keeps_unlike_sets_apart_and_carries_their_doubts():
    falling = synthetic(viz.Linear(90, 28, -5), noise=np.resize([1, -1], 18))
    undrained = viz.Tests(sigma3=[50, 100], deviator=[80, 100], undrained=True)
    saturated = viz.Tests(net_stress=[100, 200], shear_stress=[110, 210])
    bad = Result("D", error="D: It has no tests.")
    *first, second, third, fourth = read_csv(
        fitted("=1+1", falling), fitted("B", undrained), fitted("C", saturated), bad
    )
    assert all(row["Set"] == "'=1+1" and row["In doubt"] == "yes" and row["Doubts"] for row in first)
    assert (second["c_u (kPa)"], second["Total cohesion c (kPa)"], second["phi' (deg)"]) == ("45", "", "")
    assert (third["Total cohesion c (kPa)"], third["phi' (deg)"], third["chi"]) == ("10", "45", "")
    assert (fourth["Model"], fourth["Notes"]) == ("not fitted", "It has no tests.")
    with pytest.raises(viz.InputError, match="No set could be fitted"):
        read_csv(bad)


def test_the_csv_of_typed_parameters():
    row = next(row for row in read_csv(typed=viz.Linear(10, 45, 45)) if row["Suction (kPa)"] == "100")
    assert (row["Total cohesion c (kPa)"], row["chi"], row["Range"]) == ("110", "1", "no tests")


@pytest.mark.parametrize("value", [0, -5, float("nan"), "far"])
def test_a_bad_range_is_refused(value):
    with pytest.raises(viz.InputError, match="max_suction"):
        viz.slope_table(MODELS["linear"], max_suction=value)


def test_a_characteristic_table_stays_within_the_envelopes_range():
    cautious = viz.fit(viz.read("example:nonlinear"), characteristic=True, max_stress=200, max_suction=150)
    table = viz.slope_table(cautious)
    assert (table.net_stress, table.rows[-1].suction) == (200, 150)
    longer = viz.slope_table(cautious, max_suction=400).rows
    assert all(row.extrapolated for row in longer if row.suction > 150) and longer[-1].suction == 400
