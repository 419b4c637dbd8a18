import json
from pathlib import Path

import pytest
from pdfs import pages
from pytest import approx
from samples import DATA

AGS = DATA / "synthetic.ags"
QUICK = ("--engine", "matplotlib")
TYPED = ("--param", "cohesion=25", "--param", "phi=20")


def strict_json(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))["sets"]


def test_fit_prints_results_and_keeps_notes_apart(run):
    status, out, errors = run("fit", "example:triaxial")
    assert (status, "13.61" in out, "20.15" in out, "13.42" in out) == (0, True, True, True)
    assert "'suction (kPa)' as the matric suction" in errors


def test_the_shape_of_the_json(run):
    [found] = strict_json(run("fit", "example:triaxial", "--json", "--regression", "deviator")[1])
    assert (found["name"], found["model"], found["n"], found["warnings"]) == ("triaxial", "linear", 4, [])
    assert found["parameters"]["phi"]["value"] == approx(20.137, abs=1e-3)
    assert found["parameters"]["phi"]["low"] < 20 < found["parameters"]["phi"]["high"]
    assert found["levels"][0].keys() >= {"suction", "cohesion", "phi", "kf_intercept", "kf_angle"}
    assert found["tests"][0].keys() >= {"name", "suction", "suction_stress", "chi", "phi_b_secant"}


def test_holding_phi_leaves_phi_b_to_be_fitted(run):
    [found] = strict_json(run("fit", "example:sand", "--json", "--param", "phi=19.4712")[1])
    assert found["parameters"]["phi_b"]["value"] == approx(19.471, abs=1e-3)


def test_a_set_that_cannot_be_fitted_does_not_stop_the_others(run):
    status, out, _ = run("fit", AGS, "--json")
    sets = strict_json(out)
    assert (status, ["error" in found for found in sets]) == (0, [False, False, True, True, False, False])
    assert sets[0]["parameters"]["phi_b"] == {"value": None, "low": None, "high": None, "held": False}
    assert sets[0]["reported"] == {"cohesion": 1, "phi": 29.5}


def test_every_model_is_ranked_or_explained(run):
    [found] = strict_json(run("fit", "example:nonlinear", "--model", "all", "--json")[1])
    scores = [row["aicc"] for row in found["comparison"]]
    assert (scores == sorted(scores), len(scores) + len(found["left_out"])) == (True, 10)


def test_retention_curves(run):
    [curve] = strict_json(run("swcc", "example:peak-swcc", "--curve", "fredlund-xing", "--json")[1])
    assert curve["parameters"]["a"]["value"] == approx(99.9, abs=0.05)
    [fit] = strict_json(
        run("fit", "example:peak", "--model", "vanapalli", "--swcc", "example:peak-swcc", *TYPED, "--json")[1]
    )
    assert (fit["parameters"]["kappa"]["value"], fit["peak_suction"]) == (approx(1, abs=0.005), approx(122, abs=1))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ((*TYPED, "--param", "phi_b=12"), "12.0°"),
        ((*TYPED, "--model", "vanapalli", "--swcc", "example:peak-swcc", "--figure", "suction"), "Peakat122kPa"),
        ((*TYPED, "--model", "piecewise", "--param", "knots=100", "--param", "phi_b=20,-3"), "−3.0°"),
        (("example:nonlinear", "--model", "all", "--figure", "suction"), "Khalili"),
        (("example:nonlinear", "--model", "all"), "Khalili"),
        (("example:nonlinear", "--model", "linear", "--model", "vilar"), "Vilar"),
        (("example:sand", "example:triaxial", "--overlay", "--figure", "chi"), "sand"),
        (("example:triaxial", "--display-unit", "psi", "--view", "camera"), "1.97psi"),
        (("example:undrained-logs", "--figure", "kf", "--axes", "cambridge"), "M=1.11"),
        (("example:peak-swcc", "--figure", "swcc"), "Airentry"),
    ],
)
def test_plot(run, arguments, text):
    assert run("plot", *arguments, "-o", "f.pdf", *QUICK)[:2] == (0, "f.pdf\n")
    assert text in pages(Path("f.pdf"))[0].text


def test_several_figures_and_sets_get_their_own_files(run):
    assert run("plot", AGS, "--set", "BH2", "--figure", "circles", "--figure", "kf", "-o", "out/f.svg", *QUICK)[0] == 0
    names = ["f-BH2-3.00-m-triaxial-circles.svg", "f-BH2-3.00-m-triaxial-kf.svg", "f-BH2-7.00-m-shear-box-circles.svg"]
    assert sorted(path.name for path in Path("out").iterdir()) == names


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("fit", "absent.csv"), "absent.csv cannot be opened"),
        (("fit", "example:nothing"), "no example 'nothing'"),
        (("fit", "example:sand", "--param", "phi=90"), "phi must be under 90"),
        (("fit", "example:sand", "--param", "phi"), "NAME=VALUE"),
        (("fit", "example:sand", "--param", "phi=1,5"), "phi must be one"),
        (("fit", "example:sand", "--column", "sigma3=absent"), "no column 'absent'"),
        (("fit", "example:sand", "--model", "plane"), "no model 'plane'"),
        (("fit", "example:peak"), "same normal stress"),
        (("plot", "-o", "f.pdf"), "--param cohesion="),
        (("plot", "example:sand", "-o", "f.docx"), "End it in .pdf"),
        (("plot", "example:sand", "-o", "f.pdf", "--a-bar"), "--a-bar does nothing"),
        (("report", "example:sand", "-o", "r.odt"), ".docx"),
    ],
)
def test_bad_input_exits_2_with_one_message(run, arguments, message):
    status, out, errors = run(*arguments)
    assert (status, out, errors.count("Error:"), message in errors) == (2, "", 1, True), errors


def test_examples_are_copied_and_never_overwritten(run):
    assert run("examples", "here")[0] == 0
    assert "Bharat" in Path("here/ABOUT.md").read_text("utf-8")
    Path("here/sand.csv").write_text("mine")
    assert (run("examples", "here")[0], Path("here/sand.csv").read_text()) == (2, "mine")
