"""A fit with each test's own degree of saturation, in Python, the command, a study and the page."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from figure_parts import layer
from refusals import refused
from routed_page import Tab, upload
from samples import CURVE, example, residual_soil

import viz
from viz.study.script import script

# Synthetic shear box tests. S differs between tests at one suction, so no curve passes through them all.
SUCTION, STRESS = np.repeat([0.0, 100, 300], 3), np.tile([50.0, 100, 200], 3)
SATURATION = np.array([1, 1, 1, 0.6, 0.7, 0.85, 0.35, 0.5, 0.55])
TICK = "Each test's own degree of saturation"


def made(kappa=1.0, noise=0.0, saturation=SATURATION):
    shear = 6 + (STRESS + saturation**kappa * SUCTION) * np.tan(np.radians(32))
    shear += np.random.default_rng(1).normal(0, noise, 9)
    return viz.Tests(suction=SUCTION, net_stress=STRESS, shear_stress=shear, saturation=saturation, name="silt")


def table():
    tests = made()
    rows = zip(tests.suction, tests.net_stress, tests.shear_stress, tests.saturation, strict=True)
    header = "Suction (kPa),Net normal stress (kPa),Shear stress (kPa),Degree of saturation\n"
    return header + "".join(",".join(f"{value:.6f}" for value in row) + "\n" for row in rows)


@pytest.mark.parametrize(("soil", "cohesion", "phi"), [("SC", 8.82, 33.80), ("MH", 0, 31.93)])
def test_the_real_soils_give_their_reference_values(soil, cohesion, phi):
    model = viz.fit(residual_soil(soil), "bishop", saturation="measured").model
    assert (model.cohesion, model.phi) == pytest.approx((cohesion, phi), abs=0.005)


@pytest.mark.parametrize(
    ("model", "options", "kappa"),
    [
        ("bishop", {}, 1),
        ("bishop", {"retention": CURVE}, 1),
        ("bishop", {"envelope": "power"}, 1),
        ("suction-stress", {}, 1),
        ("vanapalli", {}, 1.7),
        ("linear", {"equation": "c + (sigma + S**k*psi)*tan(phi)"}, 1.7),
    ],
)
def test_each_model_with_s_in_it_recovers_the_soil(model, options, kappa):
    fit = viz.fit(made(kappa), model, saturation="measured", **options)
    assert (fit.model.cohesion, fit.model.phi) == pytest.approx((6, 32), abs=1e-3)
    assert fit.residuals == pytest.approx(0, abs=1e-3)
    if fit.model.is_straight:
        added = 300 * np.mean(SATURATION[6:] ** kappa) * np.tan(np.radians(32))
        assert fit.levels[2].model_cohesion == pytest.approx(6 + added, abs=0.01)
    assert ("the retention curve" if "retention" in options else "a curve through them") in " ".join(fit.warnings)


def test_a_curve_cannot_do_the_same():
    assert viz.fit(made(), "bishop").rmse > 5
    measured = viz.fit(made(), "bishop", saturation="measured")
    assert viz.fit(made(), measured.model).saturation == "curve"


def test_it_is_a_straight_line_in_bishops_stress_with_that_lines_statistics():
    tests = made(noise=3)
    fit, effective = viz.fit(tests, "bishop", saturation="measured"), STRESS + SATURATION * SUCTION
    line = np.polyfit(effective, tests.shear_stress, 1)
    assert fit.residuals == pytest.approx(tests.shear_stress - np.polyval(line, effective), abs=1e-5)
    assert fit.r_squared == pytest.approx(np.corrcoef(effective, tests.shear_stress)[0, 1] ** 2)
    saturated = viz.fit(viz.Tests(net_stress=effective, shear_stress=tests.shear_stress))
    for name in ("cohesion", "phi"):
        ours, theirs = fit.parameters[name], saturated.parameters[name]
        assert (ours.low, ours.high) == pytest.approx((theirs.low, theirs.high), abs=1e-3)
    predicted = layer(viz.predicted_plot(fit), "points")[:, 0]
    assert predicted == pytest.approx(np.polyval(line, effective), abs=1e-5)


def test_two_suctions_are_enough_and_the_assumed_shape_is_told():
    fit = viz.fit(made().subset(SUCTION < 200), "bishop", saturation="measured")
    assert fit.model.phi == pytest.approx(32)
    assert fit.model.chi_at(100) == pytest.approx(SATURATION[3:6].mean(), abs=1e-4)
    assert "n is taken as 1.5" in " ".join(fit.warnings)


def test_a_soil_that_stays_saturated():
    fit = viz.fit(made(saturation=np.ones(9)), "bishop", saturation="measured")
    assert (fit.model.phi, fit.model.chi_at(300)) == pytest.approx((32, 1))


def test_only_tests_with_suction_that_are_in_use_need_an_s():
    gaps = made().replace(saturation=np.where(np.isin(np.arange(9), [0, 4]), np.nan, SATURATION))
    with refused("no degree of saturation for Test 5"):
        viz.fit(gaps, "bishop", saturation="measured")
    fit = viz.fit(gaps.without(4), "bishop", saturation="measured")
    assert fit.model.phi == pytest.approx(32)
    assert len(layer(viz.predicted_plot(fit), "points")) == 9


def test_what_cannot_use_it_is_refused():
    with refused("linear has no degree of saturation in it"):
        viz.fit(made(), saturation="measured")
    with refused("take the place of the measured"):
        viz.fit(made(), "bishop", hold={"chi": 0.5}, saturation="measured")
    with refused("no measured degree of saturation"):
        viz.fit(example("nonlinear"), "bishop", saturation="measured")
    with refused("these tests have none"):
        viz.fit(made().subset(SUCTION == 0), "bishop", saturation="measured")


def test_rankings_pools_and_characteristic_envelopes_keep_it():
    best = viz.compare(made(noise=1), saturation="measured").fits[0]
    assert (best.model.name, best.saturation) == ("bishop", "measured")
    pool = viz.fit(viz.pool(made(), made().replace(name="more")), "bishop", saturation="measured")
    assert pool.of_sample(pool.tests.by_sample()[0]).rmse == pytest.approx(0, abs=1e-4)
    design = viz.fit(made(noise=1), "bishop", saturation="measured", characteristic=True)
    assert (design.saturation, design.rmse) == ("measured", pytest.approx(best.rmse))


def test_the_command_its_study_and_that_studys_script(run):
    Path("silt.csv").write_text(table())
    command = [sys.executable, "-m", "viz", "fit", "silt.csv", "--model", "bishop", "--saturation", "measured"]
    [result] = json.loads(subprocess.run([*command, "--json"], capture_output=True, check=True).stdout)["sets"]
    assert (result["saturation"], result["parameters"]["phi"]["value"]) == ("measured", pytest.approx(32))
    status, _, errors = run("fit", "silt.csv", "--saturation", "measured")
    assert status
    assert "--model bishop" in errors

    viz.Study((viz.Source("silt.csv", table()),), model="bishop", saturation="measured").save("silt.json")
    study = viz.Study.open("silt.json")
    assert study.fit().model.phi == pytest.approx(32)
    assert "saturation='measured'" in script(study)
    status, _, errors = run("fit", "silt.json", "--model", "linear")
    assert not status
    assert "measured degree of saturation is not used" in errors


def test_in_the_page_it_sleeps_under_a_model_with_no_s():
    tab = Tab().act(upload({"silt.csv": table()}))
    assert TICK not in tab.text("model-more")
    assert TICK in tab.act(("model", "", "bishop")).text("model-more")
    assert float(tab.boxes["phi"]) != 32
    assert float(tab.act(("saturation", "", True)).boxes["phi"]) == 32
    assert "phi_b" in tab.act(("model", "", "linear")).boxes
    assert not tab.messages
    assert float(tab.act(("model", "", "vanapalli")).boxes["kappa"]) == 1
    tab.act(("parameter", "phi", "30"))
    assert json.loads(tab.download("study"))["saturation"] == "measured"
    assert not tab.messages
