"""A model is τ_f(σ, ψ), and all else follows from that: curved envelopes, subclasses, functions and typed equations."""

import json
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import CURVE, DATA
from trials import curvature_alarms

import viz
from viz import geometry
from viz.study.script import script

CASES = DATA / "cases"
HYPERBOLA = "c + sigma*tan(phi) + a*psi/(b + psi)"


def power(stress, suction, cohesion, phi, exponent, phi_b):
    friction = 100 * np.tan(np.radians(phi)) * (stress / 100) ** exponent
    return cohesion + friction + suction * np.tan(np.radians(phi_b))


@given(st.floats(1, 40), st.floats(15, 45), st.floats(0.5, 1), st.floats(5, 500), st.floats(0, 400))
def test_a_failure_circle_touches_a_power_envelope(cohesion, phi, exponent, minor, suction):
    model = viz.make_model("linear", {"cohesion": cohesion, "phi": phi, "phi_b": 12, "exponent": exponent})
    major = float(model.sigma1_at_failure(minor, suction))
    stress = np.linspace(0, major, 40_001)
    nearest = np.hypot(stress - (major + minor) / 2, power(stress, suction, cohesion, phi, exponent, 12)).min()
    assert nearest == pytest.approx((major - minor) / 2, rel=1e-4)


@pytest.mark.slow
def test_curved_tests_doubt_a_straight_fit_and_give_their_curve():
    tests = viz.read(CASES / "curved-triaxial.csv")
    assert any("envelope='power'" in doubt for doubt in viz.fit(tests).doubts)
    right = {"cohesion": 5, "phi": 38, "exponent": 0.8, "phi_b": 14}
    assert viz.fit(tests, envelope="power").model.values == pytest.approx(right, rel=0.01)
    assert viz.compare(tests, envelope="power").ranking[0]["envelope"] == "power"


def test_a_level_and_a_curved_model_give_their_cohesion_at_the_same_stress():
    held = {"cohesion": 0, "phi": 45, "exponent": 0.5}
    tests = viz.Tests(net_stress=[100, 400, 100], shear_stress=[100, 200, 120], suction=[0, 0, 50])
    chord, tangent = viz.fit(tests, "linear", envelope="power", hold=held).levels
    # τ = 10 √σ: its chord from 100 to 400 kPa meets the axis at 66.7 kPa, and its tangent at 100 kPa at 50.
    assert (chord.cohesion, chord.model_cohesion) == pytest.approx((200 / 3, 200 / 3), abs=0.01)
    assert (tangent.cohesion, tangent.model_cohesion) == pytest.approx((70, 70), abs=0.01)


@pytest.mark.slow
def test_straight_tests_are_seldom_called_curved():
    assert curvature_alarms(150) <= 0.04


def test_a_subclass_that_overrides_the_strength_is_drawn_by_it():
    @dataclass(frozen=True)
    class Capped(viz.Linear):
        def shear_strength(self, net_stress, suction=0.0):
            return np.minimum(super().shear_strength(net_stress, suction), 120)

    assert geometry.section(Capped(10, 30, 15), 300, 100)[2] == pytest.approx(120)
    assert viz.MODELS["linear"] is viz.Linear


def test_an_equation_and_a_function_give_the_values_that_made_the_tests():
    def hyperbola(sigma, psi, c=5, phi=25, a=50, b=100):
        return c + sigma * np.tan(np.radians(phi)) + a * psi / (b + psi)

    tests, right = viz.read(CASES / "hyperbolic-shear.csv"), {"c": 12, "phi": 29, "a": 90, "b": 150}
    assert viz.fit(tests, hyperbola).model.values == pytest.approx(right, rel=0.01)
    assert viz.fit(tests, equation=HYPERBOLA).model.values == pytest.approx(right, rel=0.01)


def test_an_equation_that_the_tests_do_not_determine_says_so():
    found = viz.fit(viz.read(CASES / "hyperbolic-shear.csv"), equation="c + sigma*tan(phi) + a*b*psi")
    assert any("determine" in warning for warning in found.warnings)


def test_an_equation_may_use_a_retention_curve():
    model = viz.Equation("c + (sigma + Se*psi)*tan(phi)", CURVE, c=10, phi=45)
    assert model.shear_strength(100, 50) == pytest.approx(110 + 50 * 2 ** (1 / 1.6 - 1))


@pytest.mark.parametrize(
    "text",
    ["__import__('os').getcwd()", "sigma.real*a", "[sigma][0]*a", "lambda: a", "a*sigma +", "a*" + "-" * 400 + "sigma"],
)
def test_an_equation_is_arithmetic_and_nothing_else(text):
    with pytest.raises(viz.InputError):
        viz.Equation(text, a=1)


PIECES = [
    *"+-*/^(),. 19",
    "**",
    "a",
    "sigma",
    "psi",
    "tan",
    "exp",
    "ln",
    "min",
    "1e999",
    "S",
    "'",
    "σ",
    "\0",
    "[",
    "if",
]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join), st.sampled_from(["{}", "a*sigma+{}", "a*psi*({})"]))
def test_any_text_is_a_model_or_a_clear_error(text, frame):
    try:
        strength = viz.Equation(frame.format(text), CURVE, a=1).shear_strength([0, 100], 50)
    except viz.InputError as error:
        assert error.message.text.endswith(".") or "^" in error.message.text
    else:
        assert strength.shape == (2,)


@pytest.mark.parametrize("choice", [{"equation": HYPERBOLA}, {"envelope": "power"}, {"characteristic": True}])
def test_a_study_and_its_script_keep_the_surface(choice):
    study = viz.Study(tuple(viz.lab.grid.sources.load(CASES / "curved-triaxial.csv")), **choice)
    assert viz.Study.from_json(study.to_json()) == study
    made = {}
    exec(script(study, "out.svg"), made)
    assert made["soil"].model.values == pytest.approx(study.fit().model.values)


def test_a_study_with_a_missing_model_names_it():
    stored = json.dumps(viz.Study().to_dict() | {"model": "mine"}).encode()
    with pytest.raises(viz.InputError, match="no model 'mine'") as refusal:
        viz.Study.from_json(stored)
    assert "damaged" not in str(refusal.value)


def test_two_modes_are_noticed_and_fitted():
    data = viz.read_retention(CASES / "two-modes.csv")
    assert any("durner" in warning for warning in viz.fit_retention(data).warnings)
    right = {"theta_s": 0.52, "theta_r": 0.05, "weight": 0.4, "alpha_1": 0.5, "n_1": 2.5, "alpha_2": 0.002, "n_2": 1.8}
    for hold in ({}, {"n_2": 1.8}):
        curve = viz.fit_retention(data, "durner", hold=hold).curve
        assert curve.values == pytest.approx(right, rel=0.02)
    assert curve.air_entry_value == pytest.approx(1.04, abs=0.03)


def test_the_four_predictions_follow_their_sources():
    found = {each.model.name: each.model for each in viz.predictions(viz.Linear(10, 45), CURVE)}
    effective = 2 ** (1 / 1.6 - 1)  # At a suction of 1/α.
    saturation, air_entry = (0.05 + 0.35 * effective) / 0.4, CURVE.air_entry_value
    chi = {
        "bishop": saturation,
        "suction-stress": effective,
        "vanapalli": saturation,
        "khalili": (50 / air_entry) ** -0.55,
    }
    assert {name: model.total_cohesion(50) for name, model in found.items()} == pytest.approx(
        {name: 10 + 50 * share for name, share in chi.items()}
    )


def test_a_measured_saturation_feeds_a_model_that_needs_one():
    suction, stress = (grid.ravel() for grid in np.meshgrid([10, 40, 100, 300], [50, 200]))
    saturation = (1 + (0.02 * suction) ** 2) ** -0.5
    shear = 10 + (stress + suction * saturation**1.5) * np.tan(np.radians(30))
    tests = viz.read({"suction": suction, "net normal stress": stress, "tau": shear, "Sr (-)": saturation})
    found = viz.fit(tests, "vanapalli")
    assert found.model.kappa == pytest.approx(1.5, rel=1e-3)
    assert any("tests' own values" in warning for warning in found.warnings)
