"""What the user gave is never thrown away by a look at something else, and the page says so only when it is."""

import pytest
from made_up_lab import SUCTIONS, made_up_rows, table_text
from pytest import approx
from routed_page import Tab, upload

import viz
from dash_app.actions.sets import set_report_choice, tick_only
from dash_app.examples import example_study
from dash_app.panels import is_moved_by, is_moved_by_curve
from dash_app.session import Session
from viz.figures.registry import FIGURES
from viz.study.remembered import Files
from viz.sweeps import controls_offered

SILT = table_text(made_up_rows(4, 12, 28, SUCTIONS, (50, 150, 300)))
SAND = "normal stress (kPa),shear stress (kPa)\n50,36\n100,70\n200,141\n"
CURVE = {"alpha": 0.02, "n": 1.6, "theta_s": 0.4, "theta_r": 0.05}
ADD_CURVE = ("retention", "curve")


def typed(*actions):
    return Tab().act(("example", "", "none"), *actions)


def box(tab, name):
    [entry] = tab.having("id", name)
    return entry["value"]


def test_a_typed_value_waits_for_a_model_that_has_it():
    tab = typed(("parameter", "phi_b", "9"), ("model", "", "khalili"), ("parameter", "phi", "33"))
    for model in ("per-level", "equation", "piecewise", "linear"):
        tab.act(("model", "", model))
    assert (float(tab.boxes["phi_b"]), float(tab.boxes["phi"])) == (9, 33)


@pytest.mark.parametrize(
    "actions",
    [
        [("model", "", "vilar"), ("parameter", "ultimate_cohesion", "140")],
        [("model", "", "piecewise"), ("breaks", "knots", "30; 90"), ("parameter", "phi_b_2", "7")],
        [("equation", "", "c + sigma*tan(phi) + a*psi^m"), ("parameter", "a", "2"), ("parameter", "m", "0.6")],
        [("model", "", "khalili"), ("parameter", "air_entry", "33")],
    ],
    ids=["vilar", "knots", "equation", "air entry"],
)
@pytest.mark.parametrize("has_tests", [False, True])
def test_a_retention_curve_resets_nothing(actions, has_tests):
    tab = Tab().act(upload({"silt.csv": SILT}), *actions) if has_tests else typed(*actions)
    before = tab.boxes
    assert not tab.messages and len(before) > 2
    assert tab.act(ADD_CURVE).boxes == before
    assert tab.act(("retention", "remove")).boxes == before


def test_each_form_of_curve_keeps_its_values():
    tab = typed(ADD_CURVE, ("retention", "alpha", "0.07"), ("retention", "curve", "brooks-corey"))
    assert box(tab.act(("retention", "curve", "van-genuchten")), "retention-alpha") == "0.07"


def test_a_mistyped_equation_stays_in_its_box_and_says_that_it_is_not_in_use():
    tab = typed(("equation", "", "c + sigma*tan(phi) + a*psi"), ("equation", "", "c + sigma*tan(phi) + a*psi/("))
    tab.act(("parameter", "a", "0.3"))
    assert box(tab, "equation").endswith("psi/(") and "earlier equation is in use" in tab.messages
    assert not tab.act(("equation", "", "c + sigma*tan(phi) + a*psi/b")).messages and float(tab.boxes["a"]) == 0.3


def test_the_best_model_comes_back_with_the_fit():
    tab = Tab().act(upload({"silt.csv": SILT}), ("model", "", "all"))
    best = viz.compare(viz.read(SILT)).fits[0].model
    assert {name: float(text) for name, text in tab.boxes.items()} == approx(best.values, rel=1e-3)
    tab.act(("parameter", "phi", "20"), ("refit",))
    assert viz.Study.from_json(tab.download("study")).model == "all"


def test_a_figure_and_its_options_wait_for_a_set_that_they_suit():
    tab = Tab().act(upload({"sand.csv": SAND}), upload({"silt.csv": SILT}), ("figure", "", "chi"))
    before = tab.charts()
    assert tab.act(("set", "", "sand")).charts()[0]["layout"]["meta"]["figure"] == "circles"
    assert tab.act(("set", "", "silt")).charts() == before


def test_the_cuts_and_a_panels_ranges_come_back():
    tab = Tab().act(("sections", "", True), ("cut", "cut_stress", "37"))
    before = tab.charts()
    assert tab.act(("sections", "", False), ("sections", "", True)).charts() == before
    before = tab.act(("figure", "", "panels"), ("axis", "b.stress high", "77")).charts()
    assert tab.act(("panel", "1 figure", "kf"), ("panel", "1 figure", "circles")).charts() == before


def test_the_end_of_an_axis_does_not_change_a_characteristic_value():
    tab = Tab().act(upload({"silt.csv": SILT}), ("characteristic", "", True))
    before = tab.boxes
    assert tab.act(("option", "max_stress", "900")).boxes == before
    wider = viz.fit(viz.read(SILT), characteristic=True, max_stress=900).model
    tab.act(("characteristic-range", "max_stress", "900"))
    assert float(tab.boxes["phi"]) == approx(wider.phi, rel=1e-3) and tab.boxes != before


def test_a_pool_goes_on_without_a_missing_set_only_when_told():
    files = [
        upload({f"{name}.csv": SAND.replace("70", peak)}) for name, peak in zip("abc", ("70", "72", "74"), strict=True)
    ]
    tab = Tab().act(*files, ("ticks", "", list("abc")), ("pool",), ("remove-files", "2"))
    assert "waits" in tab.messages and not tab.boxes
    assert tab.act(("trim-pool",)).text("status") == "Fitted to 6 tests"


@pytest.mark.parametrize(("text", "strength"), [("88,9", 88.9), ("88.9", 88.9), ("1,000", 70)])
def test_a_cell_reads_a_number_as_a_box_does(text, strength):
    tab = Tab().act(
        upload({"sand.csv": SAND.replace("36", "36.5")}), ("cells", "", {"row": 1, "column": 1, "text": text})
    )
    assert viz.Study.from_json(tab.download("study")).tests.shear_stress[1] == strength
    assert ("1000 or 1.000" in tab.messages) == (text == "1,000")


STUDIES = {
    "piecewise": example_study("nonlinear").replace(retention_held=CURVE),
    "vanapalli": example_study("nonlinear").replace(retention_held=CURVE, model="vanapalli"),
    "pool": example_study("two-strata").replace(set="triaxial", pool=True),
}


@pytest.mark.slow
@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_a_slider_is_offered_where_it_moves_the_figure_and_nowhere_else(study):
    study = Session(study).shown_study
    values = study.fit().model.typed

    def drawn(session):
        return repr([panel.spec()["data"] for panel in session.drawing.panels])

    figures = [name for name, kind in FIGURES.items() if kind.suits(study.subject(study.tests))]
    assert "circles" in figures
    for figure in figures:
        session = Session(study.replace(figure=figure, by_hand=values))
        moving = set()
        for name, value in session.model.values.items():
            by_hand = session.model.with_values({name: 1.05 * value + 0.01}).typed
            moving |= {name} if drawn(session.changed(by_hand=by_hand)) != drawn(session) else set()
        assert {name for name in session.model.values if is_moved_by(session, name)} == moving, figure
        if not FIGURES[figure].of_retention:
            assert {each.name for each in controls_offered(session.study) if each.is_parameter} == moving, figure
        if study.retention_held:
            moves = drawn(session.changed(retention_held=CURVE | {"n": 1.8})) != drawn(session)
            assert is_moved_by_curve(session) == moves, figure


def test_present_has_the_sliders_that_move_the_figure(user):
    user.choose("#example", "none")
    user.click("#retention-title")
    user.click("#retention button:has-text('Type one')")
    user.choose("#figure", "predictions")
    user.click("#present")
    sliders = user.page.locator("input[type=range]:visible")
    names = [slider.get_attribute("id") for slider in sliders.all()]
    assert [name.split("-")[-2] for name in names[:2]] == ["cohesion", "phi"]
    assert "slide-retention-n-presented-input" in names and not any("phi_b" in name for name in names)
    before = user.plot("plot.innerHTML")
    user.page.focus("#slide-retention-n-presented-input")
    user.page.keyboard.press("PageDown")
    user.page.wait_for_function("html => document.getElementById('main-plot').innerHTML !== html", arg=before)
    user.shot("presented-curve")


def test_hold_keeps_the_characteristic_value_that_is_shown():
    tab = Tab().act(upload({"silt.csv": SILT}), ("characteristic", "", True))
    shown = tab.boxes["phi"]
    assert tab.act(("hold", "phi", True)).boxes["phi"] == shown
    before = tab.act(("hold", "phi", False), ("model", "", "vilar")).boxes
    assert tab.act(("hold", "phi", True)).boxes == before and "Untick the characteristic" in tab.messages


def test_the_sets_that_a_report_is_to_hold_stay_chosen_when_others_are_ticked():
    files = [Files((viz.Source(name, text),), viz.Reading()) for name, text in (("silt.csv", SILT), ("sand.csv", SAND))]
    session = Session(viz.Study().with_files(files))
    assert len(tick_only(session, "", ["sand"]).reported_study.chosen_sets) == 1
    assert len(tick_only(set_report_choice(session, "scope", "all"), "", ["sand"]).reported_study.chosen_sets) == 2


def retention_file(alpha):
    rows = (f"{s},{0.05 + 0.35 * (1 + (alpha * s) ** 1.6) ** -0.375:.5f}\n" for s in (1, 5, 20, 50, 100, 400, 1500))
    return upload({"curve.csv": "suction (kPa),volumetric water content\n" + "".join(rows)})


def test_a_corrected_retention_file_reaches_every_set_that_stands_on_it():
    tab = Tab().act(upload({"silt.csv": SILT}), upload({"loam.csv": SILT}), retention_file(0.02))
    tab.act(("ticks", "", ["silt"]), ("share-model",), retention_file(0.04))
    assert "serves silt" in tab.messages
    study = viz.Study.from_json(tab.download("study"))
    assert [study.retention_for(tests).curve.alpha for tests in study.sets] == approx([0.04, 0.04], rel=1e-2)


def test_a_pool_of_sets_with_different_models_keeps_the_regression_that_they_share():
    tab = Tab().act(upload({"silt.csv": SILT}), ("regression", "", "deviator"), ("model", "", "vilar"))
    tab.act(upload({"loam.csv": SILT}), ("regression", "", "deviator"), ("ticks", "", ["silt", "loam"]), ("pool",))
    study = viz.Study.from_json(tab.download("study"))
    assert (study.fit().model.name, study.fit().regression, study.fit().n) == (
        "linear",
        "deviator",
        2 * len(viz.read(SILT)),
    )


@pytest.mark.parametrize(("scope", "reported"), [("ticked", ["silt"]), ("all", ["silt", "sand"]), ("shown", ["sand"])])
def test_a_saved_study_opens_with_its_ticks_and_the_sets_of_its_report(scope, reported):
    tab = Tab().act(upload({"silt.csv": SILT}), upload({"sand.csv": SAND}), ("ticks", "", ["silt"]))
    opened = Session(viz.Study.from_json(tab.act(("report", "scope", scope)).download("study")))
    assert (opened.ticked, list(opened.reported_study.chosen_sets.keys())) == (["silt"], reported)


def test_a_retention_file_that_another_set_has_by_name_alone_is_told_apart():
    tab = Tab().act(upload({"silt.csv": SILT}), retention_file(0.02), upload({"loam.csv": SILT}), retention_file(0.04))
    study = viz.Study.from_json(tab.download("study"))
    assert [study.retention_for(tests).curve.alpha for tests in study.sets] == approx([0.02, 0.04], rel=1e-2)
    assert "still used by silt" in tab.messages


@pytest.mark.parametrize("difference", [retention_file(0.02), ("model", "", "bilinear"), ("hold", "phi", True)])
def test_a_pool_keeps_a_held_value_that_its_sets_share_whatever_else_differs(difference):
    hold = ("hold", "cohesion", True), ("parameter", "cohesion", "5")
    tab = Tab().act(upload({"silt.csv": SILT}), *hold, upload({"loam.csv": SILT}), *hold, difference)
    study = viz.Study.from_json(tab.act(("ticks", "", ["silt", "loam"]), ("pool",)).download("study"))
    assert study.fit().hold == {"cohesion": 5}


def test_giving_a_model_names_each_choice_that_it_replaces():
    tab = Tab().act(upload({"silt.csv": SILT}), ("characteristic", "", True), ("regression", "", "deviator"))
    tab.act(upload({"loam.csv": SILT}), ("model", "", "vilar"), ("ticks", "", ["silt"]), ("share-model",))
    assert tab.notices == ["Set aside: their characteristic envelope and their regression."]


def test_a_retention_file_that_waits_for_an_answer_goes_to_the_set_that_it_was_given_to():
    rows = "".join(f"{s},{0.05 + 0.35 * (1 + (0.02 * s) ** 1.6) ** -0.375:.5f}\n" for s in (1, 5, 20, 50, 100, 400))
    tab = Tab().act(upload({"silt.csv": SILT}), upload({"loam.csv": SILT}))
    tab.act(upload({"curve.csv": "suction,volumetric water content\n" + rows}, "retention"), ("set", "", "silt"))
    study = viz.Study.from_json(tab.act(("unit", "retention suction", "kPa")).download("study"))
    assert [study.retention_for(tests) is not None for tests in study.sets] == [False, True]


@pytest.mark.slow
def test_a_report_names_the_set_that_has_another_regression():
    tab = Tab().act(upload({"silt.csv": SILT, "clay.csv": SILT}), upload({"A & B.csv": SILT}))
    method = tab.act(("regression", "", "deviator")).download("report-html").decode().rpartition("Method")[2]
    assert "The tests of A &amp; B are fitted by least squares of the deviator stress" in method
    assert "The other triaxial tests are fitted by least squares of <i>q</i>" in method
