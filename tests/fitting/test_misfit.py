"""A surface that misses its tests says so, whatever its model and whatever is held. The tests are synthetic."""

import numpy as np
import pytest
from pytest import approx
from samples import residual_soil

import viz

STRESS, SUCTION = (grid.ravel() for grid in np.meshgrid([50.0, 100, 200], [0, 25, 50, 100, 200, 400]))
HYPERBOLA = "c + sigma*tan(phi) + a*psi/(b + psi)"


def box_tests(added):
    noise = np.random.default_rng(0).normal(0, 1, len(STRESS))
    return viz.Tests(net_stress=STRESS, suction=SUCTION, shear_stress=5 + 0.65 * STRESS + added + noise)


PEAKED, PLANE = box_tests(0.6 * SUCTION * np.exp(-SUCTION / 90)), box_tests(0.25 * SUCTION)


def says_so(messages):
    return any("misses the tests" in message for message in messages)


@pytest.mark.parametrize(
    ("tests", "model", "hold"),
    [(PEAKED, "vilar", {}), (PEAKED, HYPERBOLA, {}), (PLANE, "linear", {"cohesion": 40})],
)
def test_a_misfit_is_told(tests, model, hold):
    assert says_so(viz.fit(tests, model, hold=hold).warnings)


def test_typed_values_over_every_test_are_doubted():
    assert says_so(viz.fit(PLANE, hold={"cohesion": 30, "phi": 35, "phi_b": 14}).doubts)


@pytest.mark.parametrize(("tests", "model"), [(PLANE, "linear"), (PEAKED, "c + sigma*tan(phi) + a*psi*exp(-psi/b)")])
def test_the_true_model_is_not_said_to_misfit(tests, model):
    assert not says_so(viz.fit(tests, model).warnings)


@pytest.mark.parametrize("equation", [HYPERBOLA, "c + sigma*tan(phi) + psi/(a + b*psi)"])
def test_the_best_hyperbola_with_no_pole_may_be_a_step(equation):
    step = np.column_stack([np.ones(len(STRESS)), STRESS, SUCTION > 0])
    least = np.linalg.lstsq(step, PEAKED.shear_stress)[1][0]
    assert viz.fit(PEAKED, equation).rmse == approx(np.sqrt(least / len(STRESS)), rel=1e-3)


def test_a_characteristic_table_that_is_run_past_the_mean_is_doubted():
    fit = viz.fit(box_tests(60 * SUCTION / (100 + SUCTION)), "vilar", characteristic=True)
    assert [any("over the mean" in d for d in viz.slope_table(fit, max_suction=top).doubts) for top in (400, 1500)] == [
        False,
        True,
    ]


def test_the_command_names_a_studys_held_value_that_a_new_model_cannot_take(run):
    data = viz.Source(
        "plane.csv",
        "normal stress (kPa),suction (kPa),shear stress (kPa)\n50,0,40\n100,0,70\n50,100,60\n50,300,75\n100,300,104\n",
    )
    viz.Study((data,), model="equation", equation=HYPERBOLA, held={"b": 300}).save("study.json")
    assert "the study holds b," in run("fit", "study.json", "--model", "vilar")[2]


def test_a_characteristic_envelope_on_a_mean_that_misfits_is_doubted():
    tests = box_tests(90 * SUCTION / (150 + SUCTION))
    assert [len(viz.fit(tests, characteristic=cautious).doubts) for cautious in (False, True)] == [0, 1]


def test_a_pool_names_a_sample_that_loses_strength_with_suction():
    pool = viz.pool([PLANE.replace(name="A"), box_tests(-0.05 * SUCTION).replace(name="B"), PEAKED.replace(name="C")])
    assert any("the tests of B lose strength" in doubt for doubt in viz.fit(pool).doubts)


def test_a_typed_plane_gets_the_warnings_of_the_built_in_one():
    def openings(tests, model):
        return {warning[:24] for warning in viz.fit(tests, model).warnings}

    dry = box_tests(90 * SUCTION / (150 + SUCTION)).subset(SUCTION >= 50)
    for tests in (dry, residual_soil()):
        assert openings(tests, "c + sigma*tan(phi) + psi*tan(phi_b)") == openings(tests, "linear") != set()


@pytest.mark.parametrize(("phi", "is_doubted"), [(0, False), (0.52, True), (30, False), (75, True)])
def test_a_typed_angle_that_no_soil_has_is_doubted(phi, is_doubted):
    assert bool(viz.slope_table(viz.Linear(5, phi, 0)).doubts) == is_doubted


def test_a_surface_that_turns_negative_where_it_is_asked_for_is_doubted_in_the_command(run):
    flags = ("--equation", "c + sigma*tan(phi) + a*psi + b*psi^2", "--max-suction", "3000")
    assert "Doubt: The strength is negative" in run("report", "example:nonlinear", *flags, "-o", "r.xlsx")[2]


@pytest.mark.parametrize("suctions", [(0,), (0, 100, 200)])
def test_a_wrong_typed_angle_is_told_on_a_small_set(suctions):
    tests = PLANE.subset(np.isin(SUCTION, suctions))
    typed = {"cohesion": 5} | ({"phi_b": 14} if len(suctions) > 1 else {})
    assert [says_so(viz.fit(tests, hold=typed | {"phi": phi}).warnings) for phi in (33, 39)] == [False, True]


def test_a_typed_design_line_shares_the_doubt_on_its_mean():
    tests = box_tests(90 * SUCTION / (150 + SUCTION))
    typed = viz.fit(tests, hold={"cohesion": 12, "phi": 32, "phi_b": 5}, characteristic=True)
    assert any("The mean misfits" in doubt for doubt in typed.doubts)


@pytest.mark.parametrize("flags", [("sections", "--cut-suction", "3000"), ("wetting", "--state", "50,200,3000")])
def test_a_cut_or_a_state_where_the_strength_is_negative_is_doubted(run, flags):
    quadratic = ("--equation", "c + sigma*tan(phi) + a*psi + b*psi^2")
    told = run("plot", "example:nonlinear", *quadratic, "--figure", *flags, "-o", "f.svg")[2]
    assert ("Doubt: The strength is negative" in told, "3000 kPa is an extrapolation" in told) == (True, True)


def test_typed_values_that_give_suction_too_much_say_so_in_any_form():
    models = [viz.Equation("c + sigma*tan(phi) + a*psi", c=5, phi=30, a=a) for a in (0.5, 2)]
    assert [bool(viz.slope_table(model).doubts) for model in models] == [False, True]


def test_a_misfit_in_cohesion_is_told_though_friction_dwarfs_it():
    added = 35 * -np.expm1(-SUCTION / 60)
    noise = np.random.default_rng(1).normal(0, 1, len(STRESS))
    stress = np.where(STRESS == 200, 1200, STRESS)
    tests = viz.Tests(net_stress=stress, suction=SUCTION, shear_stress=8 + 0.62 * stress + added + noise)
    assert says_so(viz.fit(tests, "c + sigma*tan(phi) + a*psi + b*psi^2").warnings)


def test_an_equation_whose_angle_changes_with_suction_is_not_called_curved():
    notes = viz.slope_table(viz.Equation("c + sigma*tan(phi + k*psi)", c=5, phi=30, k=0.01)).notes
    assert [any(words in note for note in notes) for words in ("changes with suction", "curved")] == [True, False]
