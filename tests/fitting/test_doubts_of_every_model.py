"""A doubt belongs to the tests and the fitted surface, whichever model or route gave that surface."""

import numpy as np
import pytest
from samples import CURVE, DATA, real, synthetic

import viz
from viz.lab.grid.sources import load
from viz.messages import Blank
from viz.study.results import results_of

CASES = DATA / "cases"
PLANE = "c + sigma*tan(phi) + a*psi"
EVERY_MODEL = {
    **{name: {"model": name} for name in viz.MODELS},
    "vanapalli": {"model": "vanapalli", "retention": CURVE},
    "typed plane": {"equation": PLANE},
    "typed, with a slope that changes": {"equation": "c + sigma*(m + k*psi) + a*psi"},
}
ROUTES = {
    "deviator": {"regression": "deviator"},
    "held phi": {"hold": {"phi": 30}},
    "held cohesion": {"hold": {"cohesion": 5}},
    "all typed": {"hold": {"cohesion": 35, "phi": 30, "phi_b": 14}},
    "characteristic": {"characteristic": True},
    "design line": {"characteristic": True, "hold": {"cohesion": 10, "phi": 25, "phi_b": 10}},
    "power, held straight": {"envelope": "power", "hold": {"exponent": 1}},
}
every_model = pytest.mark.parametrize("choice", EVERY_MODEL.values(), ids=EVERY_MODEL)
SUCTIONS, STRESSES = (0, 50, 150, 400), (25, 50, 100, 200, 400)
CURVED = viz.Equation("c + a*sigma^b + k*psi/(150 + psi)", c=5, a=2.5, b=0.75, k=90)
SOUND = viz.Vilar(10, 30, 100)


def scattered(soil, triaxial=False, stresses=STRESSES, scatter=1.0):
    noise = scatter * np.random.default_rng(1).standard_normal(len(SUCTIONS) * len(stresses))
    return synthetic(soil, SUCTIONS, stresses, triaxial=triaxial, noise=noise)


def doubts_with(words, fit):
    return [doubt for doubt in fit.doubts if words in doubt]


def remedied(tests, choice, remedy):
    options = dict(remedy.options)
    if name := options.pop("leave_out", None):
        tests = tests.without(name)
    kept = {key: value for key, value in choice.items() if key != "equation" or "model" not in options}
    return viz.fit(tests, **kept | options)


@pytest.mark.parametrize("choice", (EVERY_MODEL | ROUTES).values(), ids=EVERY_MODEL | ROUTES)
def test_curved_tests_under_a_straight_surface_are_doubted_and_the_remedy_works(choice):
    tests = scattered(CURVED)
    [doubt] = doubts_with("curve against stress", viz.fit(tests, **choice))
    if choice.get("characteristic") and "hold" in choice:
        choice = {"characteristic": True}
    assert not doubts_with("curve against stress", remedied(tests, choice, *doubt.remedies))


@pytest.mark.parametrize("model", ["linear", "vilar", "per-level"])
def test_curved_triaxial_tests_are_doubted_alone_and_in_a_pool(model):
    tests = scattered(CURVED, triaxial=True)
    pool = viz.pool(tests.replace(name="A"), scattered(CURVED, triaxial=True, scatter=2).replace(name="B"))
    assert doubts_with("curve against stress", viz.fit(tests, model))
    assert doubts_with("curve against stress", viz.fit(pool, model))


def test_every_ranked_model_has_the_doubt():
    fits = viz.compare(scattered(CURVED)).fits
    assert len(fits) > 4
    assert all(doubts_with("curve against stress", fit) for fit in fits)


def test_a_typed_curve_is_not_told_to_curve():
    assert not viz.fit(scattered(CURVED), equation="c + a*sigma^b + k*psi/(150 + psi)").doubts


@every_model
def test_sound_tests_have_no_doubt(choice):
    assert not viz.fit(scattered(SOUND), **choice).doubts


@every_model
def test_too_steep_a_surface_is_doubted(choice):
    assert doubts_with("too steep", viz.fit(scattered(viz.Linear(10, 70, 15)), **choice))


@every_model
def test_tests_that_weaken_with_suction_are_doubted(choice):
    tests = scattered(viz.Linear(120, 30, -12))
    if choice.get("model") == "vilar":
        with pytest.raises(viz.InputError, match="needs strength that grows with suction"):
            viz.fit(tests, **choice)
    else:
        assert doubts_with("Check the suctions", viz.fit(tests, **choice))


@every_model
def test_a_test_that_pulls_is_named_and_leaving_it_out_works(choice):
    sound = scattered(SOUND)
    tests = viz.Tests(
        suction=[*sound.suction, 0], net_stress=[*sound.net_stress, 900], shear_stress=[*sound.shear_stress, 900]
    )
    [doubt] = doubts_with("alone moves", viz.fit(tests, **choice))
    assert doubt.startswith("Test 21 alone")
    mended = remedied(tests, choice, *doubt.remedies)
    assert mended.n == 20
    assert not mended.doubts


def test_one_test_of_sixty_is_named():
    tests = viz.read(CASES / "one-test-pulls.csv")
    [doubt] = doubts_with("alone moves", viz.fit(tests))
    assert doubt.text.startswith("Test 21 alone moves φ′ from 35.6° to 40.1°")
    assert remedied(tests, {}, *doubt.remedies).model.phi == pytest.approx(35.63, abs=0.01)
    assert doubts_with("Test 21 alone", viz.fit(tests.without(0, 1)))
    assert not doubts_with("alone moves", viz.fit(tests, hold={"phi": 35}))


def test_no_remedy_leaves_out_a_namesake_too():
    tests = viz.read(CASES / "one-test-pulls.csv")
    [doubt] = doubts_with("alone moves", viz.fit(tests.replace(names=["K"] * 60)))
    assert doubt.startswith("K (row 22)")
    assert not doubt.remedies


@pytest.mark.parametrize("choice", [{}, {"model": "vilar"}, {"equation": PLANE}, {"characteristic": True}], ids=str)
def test_regressions_that_are_far_apart_are_doubted_and_both_remedies_work(choice):
    tests = viz.read(CASES / "narrow-confinement.csv")
    fit = viz.fit(tests, **choice)
    [doubt] = doubts_with("depends on the regression", fit)
    assert not any("regressions disagree" in warning for warning in fit.cautions)
    if "model" not in choice:
        assert "pq gives 39.1° and deviator gives 31.4°" in doubt
    assert [remedy.options for remedy in doubt.remedies] == [
        {"regression": "deviator"},
        {"hold": {"phi": Blank("DEGREES")}},
    ]
    assert not viz.fit(tests, **choice, regression="deviator").doubts
    assert not viz.fit(tests, **choice, hold={"phi": 27}).doubts


def test_a_saturated_sample_does_not_hide_an_unsaturated_one_in_its_pool():
    dry = viz.Tests(name="Dry", sigma3=[50, 100, 150], deviator=[151, 254, 359], saturation=0.55)
    wet = viz.Tests(name="Wet", sigma3=[50, 100, 150], deviator=[130, 235, 330], pore_pressure=300)
    pool = viz.pool(dry, wet)
    [doubt] = doubts_with("as if saturated", viz.fit(pool))
    assert "in Dry." in doubt
    assert not remedied(pool, {}, *doubt.remedies).doubts


def test_tests_that_are_split_by_water_content_keep_their_doubt(tmp_path):
    rows = [f"{water},{stress},{90 - 3 * water + 0.6 * stress}" for water in (8, 16) for stress in (50, 100, 200)]
    path = tmp_path / "box.csv"
    path.write_text("\n".join(["Water content (%),Normal stress (kPa),Shear stress (kPa)", *rows]))
    dry, wet = viz.read_sets(path, by="Water content (%)")
    assert doubts_with("water content of 8% and no suction", viz.fit(dry))
    assert doubts_with("water content of 16% and no suction", viz.fit(wet))
    assert not any(viz.fit(tests).doubts for tests in viz.read_sets(path, by="1", columns={"suction": "none"}))


def test_a_real_pool_whose_best_curve_is_straight_is_not_told_to_curve():
    pool = viz.pool(tests for tests in viz.read_sets(real("ags/strata.ags")) if tests.strength == "triaxial")
    assert viz.fit(pool, envelope="power").model.exponent == pytest.approx(1)
    assert not viz.fit(pool).doubts


def test_a_saved_study_keeps_its_doubts(tmp_path):
    study = viz.Study(data=tuple(load(CASES / "narrow-confinement.csv")), model="vilar")
    [result] = results_of(viz.Study.open(study.save(tmp_path / "study.json")))
    assert doubts_with("depends on the regression", result.fit)


@pytest.mark.parametrize("choice", [{}, {"envelope": "power"}, {"equation": "c + a*sigma^b"}], ids=str)
def test_the_laboratorys_straight_line_is_compared_alike_for_a_curved_fit(choice):
    tests = viz.Tests(net_stress=STRESSES, shear_stress=[33, 52, 84, 138, 229])
    slope, intercept = np.polyfit(tests.net_stress, tests.shear_stress, 1)
    for error, is_doubted in ((0, False), (6, True)):
        reported = {"cohesion": intercept, "phi": np.degrees(np.arctan(slope)) + error}
        assert bool(doubts_with("far from the lab", viz.fit(tests.replace(reported=reported), **choice))) == is_doubted


def test_tests_that_are_split_by_suction_do_not_pass_for_saturated():
    saturated, dry = viz.read_sets("example:triaxial", by="suction (kPa)")
    assert not viz.fit(saturated).doubts
    [doubt] = doubts_with("c′ is the total cohesion", viz.fit(dry))
    whole = remedied(viz.read("example:triaxial"), {}, *doubt.remedies)
    assert whole.model.cohesions[1] == pytest.approx(27.258, abs=1e-3)
    assert not whole.doubts
