"""What the explorer's server makes of each action, with no browser."""

from pathlib import Path

from pytest import approx

import viz
from dash_app import app
from dash_app.actions import apply_all
from dash_app.actions.data import NO_DATA
from dash_app.drawing.pictures import main_spec
from dash_app.examples import first_study
from dash_app.session import Session
from dash_app.wsgi import server

CLAY = "sigma3 (kPa)\tsigma1 (kPa)\n10\t60\n30\t100\n"
SILT = "sigma3\tsigma1\n1\t3\n2\t6\n"


def after(state, *actions):
    return app.respond({"number": 1, "state": state, "actions": actions}, first_study())


def test_the_page_cannot_name_a_file_on_the_server():
    state = Session(first_study()).to_state()
    Path("secret.csv").write_text("sigma3,sigma1\n10,60\n30,100\n")
    actions = [
        {"do": "cells", "value": {"text": str(Path("secret.csv").resolve())}},
        {"do": "example", "value": "../secret"},
    ]
    response = server.test_client().post("/download/study", json={"state": state, "actions": actions})
    assert viz.Study.from_json(response.data).data == first_study().data


def test_an_oversized_request_is_refused(monkeypatch):
    monkeypatch.setattr(app, "MAX_REQUEST_BYTES", 1000)
    assert app.create_app().server.test_client().post("/live", json={"state": "x" * 2000}).status_code == 413


def test_correcting_one_sheet_leaves_the_others_alone():
    session = Session(viz.Study((viz.Source("a.xlsx", CLAY, "Clay", True), viz.Source("a.xlsx", SILT, "Silt", True))))
    units = [{"do": "unit", "key": f"data {role}", "value": "bar"} for role in ("sigma3", "sigma1")]
    session = apply_all(session, [{"do": "set", "value": "Silt"}, *units])
    sets = session.study.sets
    assert (sets["Clay"].sigma1, sets["Silt"].sigma1) == (approx([60, 100]), approx([300, 600]))
    assert apply_all(session, [{"do": "choice", "key": "data sheet", "value": "Clay"}]).tests.sigma1 == approx(
        [60, 100]
    )


def test_a_correction_does_not_reach_a_file_with_other_columns():
    study = viz.Study((viz.Source("clay.txt", CLAY), viz.Source("silt.txt", SILT)), set="silt")
    units = [{"do": "unit", "key": f"data {role}", "value": "bar"} for role in ("sigma3", "sigma1")]
    sets = apply_all(
        Session(study), [{"do": "import", "key": "data"}, {"do": "in-view", "value": "silt.txt"}, *units]
    ).study.sets
    assert (sets["clay"].sigma1, sets["silt"].sigma1) == (approx([60, 100]), approx([300, 600]))


def test_a_retention_curve_does_not_outlive_its_soil():
    paste = {"do": "cells", "value": {"text": CLAY}}
    session = apply_all(Session(first_study()), [{"do": "retention", "key": "curve"}, paste])
    assert session.study.retention is not None
    assert apply_all(session, [paste]).study.retention is None


def test_the_figure_stays_when_the_set_changes():
    study = viz.Study((viz.Source("clay.txt", CLAY), viz.Source("silt.txt", SILT)), figure="kf")
    assert apply_all(Session(study), [{"do": "set", "value": "silt"}]).figure == "kf"


def test_the_view_keeps_its_side_through_a_slide_and_is_chosen_afresh_after_it():
    def side(session):
        return main_spec(session)["layout"]["meta"]["side"]

    gentle = Session.from_state(after(None)["state"])
    slid = apply_all(gentle, [{"do": "slide", "key": "phi", "value": phi} for phi in (24, 30, 46)])
    slid = Session.from_state(slid.to_state())
    typed = apply_all(slid, [{"do": "parameter", "key": "phi", "value": "46"}])
    assert [side(each) for each in (gentle, slid, typed)] == ["right", "right", "left"]
    assert apply_all(slid, [{"do": "refit"}]).study == gentle.study
    chosen = apply_all(slid, [{"do": "option", "key": "suction_runs", "value": "left"}, {"do": "refit"}])
    assert side(chosen) == "left"


def typed_soil(*actions):
    typed = [{"do": "parameter", "key": name, "value": value} for name, value in (("cohesion", "20"), ("phi", "25"))]
    return apply_all(Session(first_study()), [{"do": "example", "value": NO_DATA}, *typed, *actions])


def test_typed_values_wait_for_a_models_retention_curve():
    model = typed_soil({"do": "model", "value": "vanapalli"}, {"do": "retention", "key": "curve"}).model
    assert (model.name, model.cohesion, model.phi) == ("vanapalli", 20, 25)


def test_a_typed_phi_b_over_phi_is_warned_of():
    assert typed_soil().model.caveats == ()
    [caveat] = typed_soil({"do": "parameter", "key": "phi_b", "value": "40"}).model.caveats
    assert "40.0°, is over φ′, 25.0°" in caveat
