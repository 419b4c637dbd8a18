"""A typed equation reaches its optimum, its surface is looked at, and what is not determined is no result."""

import csv
import io
import math

import numpy as np
import pytest
from page_state import act
from samples import DATA, real
from typed_forms import FORMS, PLANE, reaches, trial

import viz
from dash_app.drawing.pictures import pictures
from dash_app.examples import first_study
from dash_app.session import Session
from dash_app.sliders import slider_range, where_defined
from dash_app.views.model import model_panel
from viz.cli import main
from viz.soil.soundness import Reach, fault_of
from viz.sweeps.controls import chosen
from viz.sweeps.show import show_of_figure

CASES = DATA / "cases"
NONLINEAR = viz.read("example:nonlinear")
SATURATED = viz.Tests(net_stress=[50, 100, 200, 400], shear_stress=[40, 67, 127, 240])


def run(*arguments):
    with pytest.raises(SystemExit, match="0"):
        main(list(arguments))


@pytest.mark.parametrize(
    ("name", "added", "right", "rmse"),
    [
        ("air-entry-power", "psi*tan(phi)*min(1, (psi/b)^m)", {"c": 9.75, "phi": 28.18, "b": 56.8, "m": -0.538}, 1.395),
        ("rise-and-fall", "a*psi*exp(-k*psi)", {"c": 9.87, "phi": 28.20, "a": 0.530, "k": 0.00200}, 1.597),
    ],
)
def test_the_search_passes_local_minima_and_repeats_itself(name, added, right, rmse):
    fit, again = (viz.fit(viz.read(CASES / f"{name}.csv"), equation=PLANE + added) for _ in range(2))
    assert fit.model.values == pytest.approx(right, rel=0.003) and fit.rmse == pytest.approx(rmse, abs=0.001)
    assert fit.model.values == again.model.values


@pytest.mark.parametrize("place", range(1, len(FORMS), 5))
def test_a_sample_of_published_forms_reach_their_optimum(place):
    text = list(FORMS)[place]
    tests, optimum = trial(text, is_triaxial=place % 2, seed=0)
    assert reaches(viz.fit(tests, equation=text, regression="deviator"), optimum)


def test_a_curve_that_holds_a_plane_fits_scattered_real_tests_no_worse_than_it():
    sets = viz.read_sets(real("residual-soil.csv"), columns={"deviator": "sigma_a_peak_kPa"}, by="soil_type")
    tests = max(sets, key=len)
    solutions = viz.fit(tests, equation="c + sigma/(a + b*sigma) + k*psi^m").solution, viz.fit(tests).solution
    curve, plane = (each.problem.squares(each.problem.point(each.model)) for each in solutions)
    assert curve <= plane


def test_an_angle_of_any_name_and_a_function_of_single_numbers():
    def logarithm(sigma, psi, c, f, a, b):
        return c + sigma * math.tan(math.radians(f)) + a * math.log(1 + psi / b)

    suction, stress = (grid.ravel() for grid in np.meshgrid([0, 50, 150, 400], [50, 200]))
    shear = 8 + stress * np.tan(np.radians(29)) + 40 * np.log(1 + suction / 60)
    tests, right = (
        viz.Tests(suction=suction, net_stress=stress, shear_stress=shear),
        {"c": 8, "f": 29, "a": 40, "b": 60},
    )
    typed = viz.fit(tests, equation="c + sigma*tan(f) + a*ln(1 + psi/b)").model
    assert typed.values == pytest.approx(right) and typed.specs["f"].unit == "°"
    assert viz.fit(tests, logarithm).model.values == pytest.approx(right)


def test_a_fit_at_the_edge_of_its_equation_has_a_result():
    fit = viz.fit(NONLINEAR, equation=PLANE + "a*psi*ln(1+psi/b)")
    assert fit.to_dict()["rmse"] < 8 and any(warning.startswith("b ") for warning in fit.warnings)


@pytest.mark.parametrize(
    ("added", "b", "kind", "suction"),
    [
        ("a*sqrt(b - psi)", 100, "undefined", 100),
        ("a*ln(psi/b)", 1, "infinite", 0),
        ("-a*ln(psi/b)", 1e4, "infinite", 0),
        ("a*psi^b", -0.2, "infinite", 0),
        ("a*psi*b", -0.1, "negative", 500),
    ],
)
def test_an_unsound_surface_is_found(added, b, kind, suction):
    fault = fault_of(viz.Equation(PLANE + added, c=5, phi=30, a=2, b=b), Reach())
    assert (fault.kind, fault.suction) == (kind, pytest.approx(suction, abs=2))


def test_a_pole_is_found_wherever_it_lies_and_a_steep_curve_is_none():
    for b in 10 ** np.random.default_rng(1).uniform(0, 2.69, 40):
        pole, steep = (viz.Equation(PLANE + "a*psi/(b + psi)", c=5, phi=30, a=20, b=each) for each in (-b, b / 1000))
        fault = fault_of(pole, Reach())
        assert fault.kind == "infinite" and fault.suction == pytest.approx(b, abs=0.1)
        assert fault_of(steep, Reach()) is None
    assert fault_of(viz.Equation("c + k*sigma^m + psi^m", c=0, k=2, m=0.1), Reach()) is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PLANE + "a*ln(psi)", "is infinite at"),
        (PLANE + "a*(1 - e^(-psi/b))", "exp(x)"),
        ("c + sigma*tan(phi*pi/180) + a*psi", "take degrees"),
        (PLANE + "s*tan(phi_b)", "Write psi"),
    ],
)
def test_a_fit_is_doubted_for_its_surface_or_a_slip(text, words):
    assert any(words in doubt for doubt in viz.fit(NONLINEAR, equation=text).doubts)


@pytest.mark.parametrize("ending", ["svg", "html", "csv"])
def test_a_typed_model_that_goes_negative_is_doubted_in_each_outlet(ending, tmp_path, capsys):
    path, values = tmp_path / f"out.{ending}", ["cohesion=10", "phi=30", "phi_b=-5"]
    run("plot" if ending == "svg" else "report", *(f"--param={each}" for each in values), "-o", str(path))
    # 10 − 500 tan 5°
    assert "negative, -33.7 kPa" in capsys.readouterr().err + path.read_text(encoding="utf-8").replace("−", "-")


def test_an_undefined_surface_has_no_rows_and_no_figure(tmp_path):
    model = viz.Equation(PLANE + "a*sqrt(b - psi)", c=5, phi=30, a=2, b=100)
    table = viz.slope_table(model)
    assert not table.rows and "undefined" in table.doubts[0]
    assert viz.slope_table(model, max_suction=36).rows[-1].total_cohesion == pytest.approx(21)
    with pytest.raises(viz.InputError, match="undefined"):
        viz.failure_surface(model)
    values = [f"--param={name}={value}" for name, value in model.values.items()]
    run("report", "--equation", model.text, *values, "-o", str(tmp_path / "slope.csv"))
    (row,) = csv.DictReader(io.StringIO((tmp_path / "slope.csv").read_text(encoding="utf-8-sig")))
    assert row["In doubt"] == "yes" and "undefined" in row["Doubts"]


def test_a_table_ends_with_the_tests_if_the_surface_is_undefined_past_them():
    table = viz.slope_table(viz.fit(NONLINEAR, equation=PLANE + "a*sqrt(b - psi)", hold={"b": 450}), max_suction=900)
    assert table.rows[-1].suction == 400 and any("undefined" in doubt for doubt in table.doubts)


@pytest.mark.parametrize("added", ["a*psi", "a*psi/(b + psi)", "a*psi*exp(-k*psi)", "a*(1 - exp(-psi/b))"])
def test_saturated_tests_give_nothing_about_suction(added):
    with pytest.raises(viz.InputError, match="no suction, cannot determine a"):
        viz.fit(SATURATED, equation=PLANE + added)


def test_a_held_value_or_a_shared_angle_needs_no_suction():
    for fit in (
        viz.fit(SATURATED, equation=PLANE + "a*psi", hold={"a": 0.2}),
        viz.fit(SATURATED, equation=PLANE + "psi*tan(phi)"),
    ):
        assert fit.model.phi == pytest.approx(viz.fit(SATURATED).model.phi)


def test_parameters_that_only_count_together_have_no_values():
    fit = viz.fit(NONLINEAR, equation=PLANE + "a*b*psi")
    values = {name: estimate["value"] for name, estimate in fit.to_dict()["parameters"].items()}
    plane = viz.fit(NONLINEAR).model
    assert values == pytest.approx({"c": plane.cohesion, "phi": plane.phi, "a": None, "b": None})
    assert "not determined" in viz.failure_surface(fit).to_json()


def test_undrained_tests_give_their_mean_or_a_refusal():
    tests = viz.read(CASES / "uu.csv", undrained=True)
    with pytest.raises(viz.InputError, match="changes with the stress"):
        viz.fit(tests, equation="k*sigma^m")
    assert viz.fit(tests, equation="c + sigma*tan(phi)").model.cohesion == pytest.approx(59.33, abs=0.01)


def test_a_negative_nearest_angle_has_a_note():
    falling, rising = (viz.slope_table(viz.Bilinear(5, 30, phi_b=angle, air_entry=100)) for angle in (-3, 3))
    assert "negative, -3.00°" in falling.notes[0] and not any("negative" in note for note in rising.notes)


def test_a_slider_suits_its_value_and_stays_where_the_equation_is_defined():
    model = viz.Equation(PLANE + "a*ln(1 + psi/b) + k*psi", c=5, phi=30, a=20, b=60, k=0.006)
    assert slider_range(model.specs["k"], 0.006, 0.006) == (0.006, 0, 0.015, 0.0001)
    assert slider_range(model.specs["k"], -0.5, -0.5) == (-0.5, -1.4, 0, 0.01)
    assert where_defined(slider_range(model.specs["b"], 60, 60), model, "b", Reach()) == (60, 1, 150, 1)


def test_a_sweep_keeps_clear_of_a_division_by_zero():
    figure = viz.failure_surface(viz.Equation(PLANE + "a*ln(1 + psi/b)", c=5, phi=30, a=20, b=60))
    show = show_of_figure(figure)
    assert 0 < chosen(show, {"b": None})[0].low < 60
    with pytest.raises(viz.InputError, match="undefined"):
        chosen(show, {"b": (0, 100)})


def test_the_page_doubts_a_value_that_is_typed_in():
    session = act(act(Session(first_study()), "example", "", "none"), "equation", "", PLANE + "a*ln(1 + psi/b)")
    session = act(session, "parameter", "b", "0")
    assert "undefined" in str(model_panel(session)) and "cannot be drawn" in pictures(session).message


def test_the_page_first_offers_an_equation_that_its_tests_determine():
    assert act(Session(first_study()), "model", "", "equation").fit.model.text == PLANE + "a*psi"
