"""Numbers that are unsafe are called so, first; sound ones are left in peace. The small files are synthetic."""

import csv
import io
import json

import numpy as np
import pytest
from pytest import approx
from samples import DATA, MODELS, example, real, residual_soil, synthetic

import viz
from dash_app.actions import apply_all
from dash_app.downloads import DOWNLOADS
from dash_app.session import Session
from dash_app.views.model import model_panel
from viz.study.inputs import study_of

FAR, SITE = DATA / "cases" / "far-from-laboratory.ags", DATA / "synthetic.ags"


def shear_box(cohesion, phi, **more):
    stress = np.array([50, 100, 200])
    return viz.Tests(net_stress=stress, shear_stress=cohesion + stress * np.tan(np.radians(phi)), **more)


@pytest.mark.parametrize(
    ("hole", "cause", "mended"),
    [
        ("SWAP", "TRIX_PWPI and TRIX_PWPF", "c′ 4.0 kPa, φ′ 34.9°"),
        ("FLAT", "TRIX_DEVF and TRIX_PWPI", "c′ 6.1 kPa, φ′ 30.0°"),
        ("DRAIN", "TRIX_PWPF holds σ1′", "c′ 10.1 kPa, φ′ 30.0°"),
    ],
)
def test_a_slip_that_explains_the_gap_is_named_and_not_mended(hole, cause, mended):
    fit = viz.fit(viz.read(FAR, set=hole))
    assert (cause in fit.doubts[0], mended in fit.doubts[0]) == (True, True), fit.doubts
    assert fit.warnings[: len(fit.doubts)] == fit.doubts
    assert fit.model.phi == approx({"SWAP": 25.5, "FLAT": 0, "DRAIN": 0}[hole], abs=0.05)


@pytest.mark.parametrize(
    ("tests", "doubt"),
    [
        (shear_box(10, 30, reported={"cohesion": 10, "phi": 33.1}), "far from the laboratory's own, c′ 10.0 kPa"),
        (shear_box(10, 30, reported={"cohesion": 25.1, "phi": 30}), "far from the laboratory"),
        (shear_box(10, 30, reported={"cohesion": 24.9, "phi": 32.9}), None),
        (viz.Tests(sigma3=50, deviator=111, undrained=True, reported={"cohesion": 50, "phi": 0}), "c_u 55.5 kPa"),
        (viz.Tests(sigma3=50, deviator=109, undrained=True, reported={"cohesion": 50, "phi": 0}), None),
        (shear_box(80, 2), "too near zero"),
        (shear_box(0, 70), "too steep"),
        (synthetic(viz.Linear(40, 30, -3)), "loses strength"),
        (viz.Tests(sigma3=[10, 20, 30, 40], deviator=[100, 220, 120, 150]), "worse than their mean"),
    ],
)
def test_what_is_doubted(tests, doubt):
    doubts = viz.fit(tests).doubts
    assert any(doubt in each for each in doubts) if doubt else doubts == (), doubts


def test_a_gap_that_a_held_value_makes_is_not_blamed_on_the_file():
    fit = viz.fit(shear_box(30, 30, reported={"cohesion": 30, "phi": 30}), hold={"cohesion": 0})
    assert "held or set" in fit.doubts[0]


def test_sound_real_sets_stay_quiet():
    fits = [viz.fit(tests) for tests in viz.read_sets(real("ags/strata.ags"))]
    assert (sum(fit.tests.kind == "triaxial" for fit in fits), [fit for fit in fits if fit.doubts]) == (15, [])
    assert not [warning for fit in fits for warning in fit.warnings if "No test has suction" in warning]
    doubted = [tests.name for tests in viz.read_sets(real("ags/portadown.ags")) if viz.fit(tests).doubts]
    assert doubted == ["CBH10 9.00 m triaxial"]
    assert viz.fit(residual_soil()).doubts == viz.fit(residual_soil("SC")).doubts == ()


def test_doubts_come_first_everywhere(run):
    status, out, errors = run("fit", FAR)
    assert (status, out.startswith("Doubts\nSWAP")) == (0, True)
    assert errors.index("Doubt: DRAIN") < errors.index("Warning:")
    for found in json.loads(run("fit", FAR, "--json")[1])["sets"]:
        assert found["doubts"] == found["warnings"][: len(found["doubts"])] != []
    report = viz.report([SITE, FAR], "r.html")[0].read_text("utf-8")
    summary = report[report.index("<h2>Summary") :]
    assert (report.index("<h2>Doubts") < report.index("<h2>Summary"), summary.index("SWAP") < summary.index("BH1")) == (
        True,
        True,
    )
    session = Session(study_of([FAR]))
    assert DOWNLOADS["results"][0](session).decode("utf-8-sig").startswith("Doubts")
    panel = str(model_panel(session))
    assert ("badge failed" in panel, "badge fitted" in panel) == (True, False)


def test_one_specimen_follows_its_laboratory_in_taking_no_cohesion():
    fit = viz.fit(viz.read(DATA / "cases" / "one-specimen.ags"))
    assert (fit.model.cohesion, fit.model.phi, fit.parameters["cohesion"].held) == (0, approx(30), True)
    assert "laboratory took c′ as 0" in fit.warnings[0]
    with pytest.raises(viz.InputError, match="One test cannot"):
        viz.fit(fit.tests.replace(reported={"cohesion": 5, "phi": 28}))


def test_undrained_strength_is_never_called_effective(run):
    out = run("fit", SITE, "--set", "undrained")[1]
    assert ("c_u" in out, "c′" in out, "φ′" in out, "cohesion" in out) == (True, False, False, False)
    session = Session(study_of([SITE]).replace(set="BH1 6.00 m undrained"))
    table = DOWNLOADS["results"][0](session).decode("utf-8-sig")
    [summary] = csv.DictReader(io.StringIO(table.split("\r\n\r\n")[0]))
    assert (summary["c_u (kPa)"], "′" in table, "′" in str(model_panel(session).children[3])) == ("45", False, False)
    report = viz.report(SITE, "r.html")[0].read_text("utf-8")
    headed = []
    for table in report.split("</table>"):
        head, *rows = table.split("<tr>")[1:] or [""]
        cells = [zip(head.split("<th"), row.split("<td"), strict=False) for row in rows if "m undrained" in row]
        headed += [header for row in cells for header, cell in row if "45.0" in cell]
    assert len(headed) == 2  # Ours, and the laboratory's.
    assert all(">c</i><sub>u" in header for header in headed)


@pytest.mark.parametrize("held", ["cohesion=0", "cohesion=5", "phi=30"])
def test_a_value_held_for_drained_sets_does_not_reach_an_undrained_one(run, held):
    _, out, errors = run("fit", SITE, "--param", held, "--json")
    sets = {found["name"]: found.get("parameters") for found in json.loads(out)["sets"]}
    assert sets["BH1 6.00 m undrained"]["cohesion"]["value"] == approx(45)
    assert sets["BH1 2.00 m triaxial"][held.partition("=")[0]]["held"]
    assert "does not apply to the undrained sets" in errors


def test_nor_does_it_on_the_page_or_in_a_loop():
    actions = [{"do": "hold", "key": "cohesion", "value": True}, {"do": "parameter", "key": "cohesion", "value": "3"}]
    session = apply_all(Session(study_of([SITE])), [*actions, {"do": "set", "value": "BH1 6.00 m undrained"}])
    assert session.fit.model.cohesion == viz.fit(session.tests, hold={"cohesion": 0}).model.cohesion == approx(45)
    session = apply_all(session, [actions[1], {"do": "set", "value": "BH1 2.00 m triaxial"}])
    assert session.fit.model.cohesion == 3


@pytest.mark.parametrize("arguments", [("--param", "c_u=40"), ("--param", "cohesion=40", "--set", "undrained")])
def test_undrained_strength_can_be_held_on_purpose(run, arguments):
    sets = json.loads(run("fit", SITE, *arguments, "--json")[1])["sets"]
    assert [found["parameters"]["cohesion"]["value"] for found in sets if found["undrained"]] == [40]


def test_scatter_that_grows_with_strength_makes_few_outliers():
    rng, exact = np.random.default_rng(5), synthetic(MODELS["linear"], stresses=(10, 30, 100, 900))
    noisy = (exact.replace(shear_stress=exact.measured * rng.normal(1, 0.1, len(exact))) for _ in range(100))
    assert sum(any("outlier" in warning for warning in viz.fit(tests).warnings) for tests in noisy) <= 8


def test_a_path_over_the_line_makes_no_claim_about_phi():
    strain, deviator, radial = np.arange(4.0), np.array([0, 100, 60, 50]), np.array([100, 60, 15, 12])
    path = viz.StressPath("Loose", strain, deviator, radial, np.zeros(4), failure=1)
    fit = viz.fit(viz.Tests(sigma3=60, deviator=100, paths=[path]), hold={"cohesion": 0})
    assert any("envelope is too low" in warning and "understated" not in warning for warning in fit.warnings)


def test_a_retention_curves_air_entry_is_held_until_it_is_released(run):
    tests, curve = synthetic(MODELS["bilinear"]), viz.BrooksCorey(30, 0.5)
    assert viz.fit(tests, "bilinear", retention=curve).parameters["air_entry"] == viz.Estimate(30, held=True)
    assert viz.fit(tests, "bilinear", retention=curve, hold={"air_entry": None}).model.air_entry == approx(70)
    typed = ("--param", "swcc.air_entry=30", "--param", "swcc.pore_size_index=0.5")
    assert "ψ_ae, from the retention curve" in run("fit", "example:nonlinear", *typed, "--model", "all")[1]
    [found] = json.loads(
        run("fit", "example:nonlinear", *typed, "--model", "bilinear", "--param", "air_entry=fit", "--json")[1]
    )["sets"]
    assert found["parameters"]["air_entry"]["value"] == approx(
        viz.fit(example("nonlinear"), "bilinear").model.air_entry
    )

    study = study_of(["example:nonlinear"]).replace(model="bilinear", retention_held=curve.typed)
    released = apply_all(Session(study), [{"do": "hold", "key": "air_entry", "value": False}])
    assert (Session(study).held, released.held) == ({"air_entry"}, set())
    assert not viz.Study.from_json(released.study.to_json()).fit().parameters["air_entry"].held


def test_suction_stress_takes_a_residual_water_content_with_fredlund_and_xing():
    plain, residual = (viz.FredlundXing(100, 2, 1, 1500, 0.5, theta_r) for theta_r in (None, 0.05))
    models = [viz.SuctionStress(0, 30, retention=curve) for curve in (plain, residual)]
    assert np.ravel([m.suction_strength([500, 1500]) for m in models]) == approx([83.1, 142.5, 60.2, 62.2], abs=0.06)
    assert [len(model.caveats) for model in models] == [1, 0]
    assert (residual.water_content(900), residual.air_entry_value) == (plain.water_content(900), plain.air_entry_value)
    points = viz.read_retention("example:peak-swcc")
    given, free = (viz.fit_retention(points, "fredlund-xing", hold=hold) for hold in ({"theta_r": 0.1}, {}))
    assert given.curve.values == approx(free.curve.values | {"theta_r": 0.1})


@pytest.mark.parametrize("data", ["triaxial", "none"])
def test_the_wetting_example_keeps_its_load_as_the_soil_changes(data):
    start = [{"do": "example", "value": data}, {"do": "figure", "value": "wetting"}]
    session, failures = apply_all(Session(study_of(["example:triaxial"])), start), []
    for phi in (18, 20, 22):
        session = apply_all(session, [{"do": "slide", "key": "phi", "value": phi}])
        failures.append(session.study.spec("wetting", session.tests)["layout"]["meta"]["wetting"][0])
    assert failures[0] > failures[1] + 5 > failures[2] + 10


def test_the_wetting_example_follows_the_tests_and_not_a_held_value():
    fits = [viz.fit(example("triaxial"), hold={"phi": phi}) for phi in (18, 25)]
    loads = {viz.wetting_path(fit).layout.annotations[0].text.partition("Example state")[2] for fit in fits}
    assert len(loads) == 1


@pytest.mark.parametrize(("phi_b", "is_warned"), [(15, False), (5, True), (25, True)])
def test_a_held_phi_b_that_the_tests_deny_is_warned_of(phi_b, is_warned):
    suction, stress = np.repeat([0, 50, 100, 200], 3), np.tile([50, 100, 200], 4)
    shear = viz.Linear(20, 30, 15).shear_strength(stress, suction) + np.random.default_rng(1).normal(0, 2, 12)
    fit = viz.fit(viz.Tests(suction=suction, net_stress=stress, shear_stress=shear), hold={"phi_b": phi_b})
    assert any("residuals run with suction" in warning for warning in fit.warnings) == is_warned


def test_an_undrained_shear_box_has_its_mean_strength_in_every_outlet(run, tmp_path):
    (tmp_path / "box.csv").write_text("normal stress (kPa),shear stress (kPa)\n50,40\n100,44\n200,60\n")
    code, printed, _ = run("fit", "box.csv", "--undrained")
    assert (code, "48.0" in printed) == (0, True)
    fit = viz.fit(viz.read("box.csv", undrained=True))
    assert [test["undrained_strength"] for test in fit.to_dict()["tests"]] == [40, 44, 60]
    assert any("from 40 to 60 kPa" in warning for warning in fit.warnings)
    assert [run("report", "box.csv", "--undrained", "-o", name)[0] for name in ("r.html", "r.xlsx")] == [0, 0]
