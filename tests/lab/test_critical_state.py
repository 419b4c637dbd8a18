"""The end of each test, alone and beside its peak, in every outlet."""

import json

import numpy as np
import openpyxl
import pytest
from figure_parts import words
from page_state import act
from plotly.io.json import to_json_plotly
from pytest import approx
from samples import DATA

import viz
from dash_app.examples import example_of, example_study
from dash_app.session import Session
from dash_app.views.import_panel import import_panel
from viz.study.script import script

PROGRAMME = "example:drained-programme"
M, Q_INTERCEPT = [1.250, 1.276, 1.298], [0, 83.0, 148.7]
X = np.linspace(0, 20, 101)
SOFTENING = 200 * (1 - np.exp(-2 * X)) + 60 * X * np.exp(-X / 1.5)


def unsettled(tests):
    return [note for note in tests.notes if "levelled off" in note]


def triaxial(deviator=SOFTENING, strain=X, **more):
    return viz.read(
        {"strain (%)": strain, "sigma3": [100] * len(strain), "deviator": deviator, **more}, failure="critical"
    )


def test_the_programme_gives_its_peak_and_critical_envelopes():
    peak, critical = viz.read_sets(PROGRAMME, failure="critical", strength="both")
    assert (peak.name.split()[-1], critical.name.split()[-1]) == ("peak", "critical")
    for tests, expected in ((peak, (1.53, 32.62, 21.48)), (critical, (3.22, 32.09, 13.77))):
        model = viz.fit(tests).model
        assert (model.cohesion, model.phi, model.phi_b) == approx(expected, abs=0.005)
    assert not unsettled(critical)
    assert not [warning for warning in viz.fit(critical).warnings if "passes" in warning]


def test_each_level_has_one_line_in_the_json_the_workbook_and_the_figure(run):
    code, out, err = run("fit", PROGRAMME, "--failure", "critical", "--strength", "both", "--json")
    assert (code, "read the same" in err) == (0, False)
    data = json.loads(out)
    critical = (data if isinstance(data, list) else data["sets"])[1]
    assert [level["M"] for level in critical["levels"]] == approx(M, abs=5e-4)
    assert [level["q_intercept"] for level in critical["levels"]] == approx(Q_INTERCEPT, abs=0.05)
    assert {"strain", "e50", "dilation", "void_ratio"} <= critical["tests"][0].keys()
    assert run("report", PROGRAMME, "--failure", "critical", "-o", "out.xlsx")[0] == 0
    book = openpyxl.load_workbook("out.xlsx")
    levels, tests = ({c[0]: c[1:] for c in zip(*book[n].values, strict=True)} for n in ("Levels", "Tests"))
    assert levels["Cambridge slope M"] == approx(M, abs=5e-4)
    assert tests["Dilation angle (°)"][6] == approx(12.6, abs=0.05)
    figure = viz.kf_lines(viz.read(PROGRAMME, failure="critical"), axes="cambridge", per_level=True)
    assert "100 kPa: <i>q</i><sub>0</sub> = 83 kPa, <i>M</i> = 1.28" in words(figure)


def test_tests_that_lack_them_have_no_such_columns(run):
    out = run("fit", "example:nonlinear")[1]
    assert not [word for word in ("Dilation", "E_50", "Void", "q_0") if word in out]


def test_peak_and_critical_share_a_figure_under_short_names():
    fits = [viz.fit(tests, "per-level") for tests in viz.read_sets(PROGRAMME, strength="both")]
    names = " ".join(trace.name or "" for trace in viz.kf_lines(fits, axes="cambridge").data)
    assert "Peak: " in names
    assert "Critical state: <i>M</i> = 1.25 to 1.30" in names


def test_unloading_at_the_end_is_not_the_critical_state():
    for strain in ([19.9, 19.7, 19.4], [20.01, 20.02, 20.03]):
        tests = triaxial(np.r_[SOFTENING, 120, 50, 0], np.r_[X, strain])
        assert tests.deviator == approx([200], abs=0.01)
        assert not unsettled(tests)


@pytest.mark.parametrize(
    ("reason", "log"),
    [
        ("its stress", {"deviator": 40 * np.sqrt(X)}),
        ("its volume", {"volume strain (%)": -0.2 * X}),
        ("its suction", {"suction": 200 - 4 * X}),
        ("only 4%", {"strain": X / 5}),
    ],
)
def test_a_test_that_has_not_levelled_off_is_doubted(reason, log):
    (note,) = unsettled(triaxial(**log))
    assert reason in note
    assert note.kind == "misreading"


def test_noise_on_a_level_curve_raises_no_doubt():
    for seed in range(20):
        assert not unsettled(triaxial(SOFTENING + np.random.default_rng(seed).normal(0, 2, len(X))))


def test_a_shear_box_has_a_critical_state_if_asked_and_else_a_residual():
    log = {"Horizontal displacement (mm)": X / 2, "Normal stress": [300] * len(X), "Shear stress": SOFTENING}
    assert [tests.strength for tests in viz.read_sets(log, strength="both")] == ["shear box", "shear box residual"]
    peak, critical = viz.read_sets(log, strength="both", failure="critical")
    assert (peak.strength, critical.strength) == ("shear box", "shear box critical")
    assert (peak.shear_stress[0], critical.shear_stress[0]) == approx((SOFTENING.max(), 200), abs=0.01)


def test_only_the_user_can_call_results_critical():
    assert viz.read("example:triaxial", strength="critical").is_critical
    assert not viz.read("example:triaxial", failure="critical").is_critical
    with pytest.raises(viz.InputError, match="holds no critical state"):
        viz.read_sets(DATA / "cases" / "feet.ags", strength="critical")


def test_the_page_offers_it_and_a_study_keeps_it(tmp_path):
    study = example_study("drained-programme")
    assert example_of(study) == "drained-programme"
    assert "'example:drained-programme'" in script(study)
    session = act(Session(study), "import", "data")
    assert "the critical state" in to_json_plotly(import_panel(session))
    session = act(act(session, "choice", "data failure", "critical"), "choice", "data strength", "both")
    session.study.save(tmp_path / "study.json")
    assert [tests.state for tests in viz.Study.open(tmp_path / "study.json").sets] == ["peak", "critical"]


def test_the_examples_are_copied_with_their_folder(run, tmp_path):
    assert run("examples", "copied")[0] == 0
    assert len(viz.read(tmp_path / "copied" / "drained-programme")) == 9
