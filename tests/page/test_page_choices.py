"""The page shows what the user chose, in whatever order, and keeps it."""

import base64
import json

import numpy as np
import pytest
from browsing import User
from explorer import settle
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule
from page_state import act, dropped
from samples import DATA

import viz
from dash_app.app import respond
from dash_app.drawing.pictures import main_spec, pictures
from dash_app.examples import first_study
from dash_app.importing.outcome import outcome_of
from dash_app.session import Session
from dash_app.sliders import slider_range
from viz.style.wording import texts_of

PEAKS = {50: 131.0, 100: 222.0, 200: 455.0, 300: 610.0, 400: 868.0}
SOILS = "soil,suction,sigma3,sigma1\n" + "".join(
    f"{soil},{suction},{minor},{3 * minor + start + 9 * suction**0.5:.1f}\n"
    for soil, start in (("A", 30), ("B", 90))
    for suction in (0, 50, 200, 400)
    for minor in (50, 200)
)


def log(minor, peak):
    rows = (f"{strain},{minor},{peak * (1 - (strain / 8 - 1) ** 2)}\n" for strain in range(12))
    return "axial strain (%),effective sigma3 (kPa),deviator stress (kPa)\n" + "".join(rows)


def files(**texts):
    return [
        {"name": f"{name}.csv", "content": base64.b64encode(text.encode()).decode()} for name, text in texts.items()
    ]


def reopened(session):
    return act(Session(first_study()), "upload", value=files(study=session.shown_study.to_json().decode()))


def typed(*steps):
    session = act(Session(first_study()), "example", "", "none")
    for step in steps:
        session = act(session, *step)
        assert not session.messages
    return session


class Choices(RuleBasedStateMachine):
    """Five logs, and beside the page a plain record of what was chosen."""

    def __init__(self):
        super().__init__()
        self.session = dropped({f"t{minor}.csv": log(minor, peak) for minor, peak in PEAKS.items()})
        self.chosen, self.history = {"peaks": PEAKS, "dropped": set(), "out": set(), "hold": {}}, []

    @property
    def kept(self):
        return [minor for minor in PEAKS if minor not in self.chosen["dropped"]]

    @property
    def used(self):
        return [minor for minor in self.kept if minor not in self.chosen["out"]]

    def do(self, name, key, value, **chosen):
        request = {"state": self.session.to_state(), "actions": [{"do": name, "key": key, "value": value}]}
        answer = respond(json.loads(json.dumps(request)) | {"number": 1, "by_digest": True}, first_study())
        self.history += [(step["work"], self.chosen) for step in answer["steps"]]
        self.session, self.chosen = Session.from_state(answer["state"]), self.chosen | chosen

    @rule(minor=st.sampled_from(list(PEAKS)))
    def tick_test(self, minor):
        if minor in self.kept and (len(self.used) > 3 or minor not in self.used):
            self.do("use", str(self.kept.index(minor)), minor not in self.used, out=self.chosen["out"] ^ {minor})

    @rule(minor=st.sampled_from(list(PEAKS)))
    def tick_specimen(self, minor):
        if len(self.used) > 3 or minor not in self.used:
            chosen = {"dropped": self.chosen["dropped"] ^ {minor}, "out": self.chosen["out"] - {minor}}
            self.do("keep", f"data {list(PEAKS).index(minor)}", minor not in self.kept, **chosen)

    @rule(minor=st.sampled_from(list(PEAKS)), change=st.sampled_from([0.97, 1.04]))
    def correct_file(self, minor, change):
        peaks = self.chosen["peaks"] | {minor: PEAKS[minor] * change}
        self.do("upload", "data", files(**{f"t{minor}": log(minor, peaks[minor])}), peaks=peaks)

    @rule(value=st.sampled_from([None, 0, 8]))
    def hold_cohesion(self, value):
        hold = {} if value is None else {"cohesion": self.session.model.cohesion}
        self.do("hold", "cohesion", value is not None, hold=hold)
        if value is not None:
            self.do("parameter", "cohesion", str(value), hold={"cohesion": value})

    @rule()
    def save_and_reopen(self):
        self.session = reopened(self.session)

    @precondition(lambda self: self.history)
    @rule()
    def undo(self):
        work, self.chosen = self.history.pop()
        self.session = Session.from_state(self.session.to_state() | {key: work[key] for key in ("study", "draft")})

    @invariant()
    def the_fit_is_a_fresh_fit_of_the_choices(self):
        tests = viz.Tests(sigma3=self.used, deviator=[self.chosen["peaks"][minor] for minor in self.used])
        fresh = viz.fit(tests, hold=self.chosen["hold"]).model
        assert self.session.fit.model.values == pytest.approx(fresh.values, abs=1e-5)


TestChoices = pytest.mark.slow(Choices.TestCase)
TestChoices.settings = settings(max_examples=12, stateful_step_count=14)


def test_a_value_that_nobody_typed_is_asked_for():
    session = dropped({f"force-{n}.csv": (DATA / "cases" / f"force-{n}.csv").read_text() for n in (60, 120, 240)})
    session = act(session, "keep", "data 2", False)
    for key, text in {"sigma3 0": "60", "sigma3 1": "120", "diameter all": "50", "height all": "100"}.items():
        session = act(session, "value", f"data {key}", text)
    assert session.draft is None and len(session.tests) == 2
    session = act(reopened(session), "keep", "data 2", True)
    assert [question.name for question in outcome_of(session, "data").questions] == ["sigma3"]
    assert act(session, "value", "data sigma3 2", "240").tests.sigma3 == pytest.approx([60, 120, 240])


def test_each_soil_keeps_its_model_through_a_regrouping_and_a_new_name():
    session = act(dropped({"soils.csv": SOILS}), "choice", "data by", "soil")
    session = act(act(act(session, "model", "", "khalili"), "set", "", "B"), "model", "", "vilar")

    def models(session):
        return {tests.name: session.study.fit(tests).model.name for tests in session.study.sets}

    again = act(act(session, "choice", "data by", ""), "choice", "data by", "soil")
    assert models(again) == {"A": "khalili", "B": "vilar"}
    renamed = act(session, "cells", "", {"row": 0, "column": 0, "text": "C\n" * 8})
    assert models(renamed) == {"C": "khalili", "B": "vilar"}


def test_the_air_entry_follows_a_typed_curve():
    steps = [("parameter", "cohesion", "10"), ("parameter", "phi", "30"), ("model", "", "khalili")]
    steps += [("retention", "curve", None), ("retention", "alpha", "0.05"), ("parameter", "phi", "30")]
    assert typed(*steps, ("retention", "n", "1.6")).model.air_entry == pytest.approx(8.759, abs=1e-3)


def test_typed_values_that_still_apply_are_kept():
    assert typed(("parameter", "phi_b", "11"), ("model", "", "bilinear")).model.phi_b == 11
    steps = [("retention", "curve", None), ("retention", "theta_s", "0.42"), ("retention", "curve", "brooks-corey")]
    assert typed(*steps).study.retention.theta_s == 0.42
    assert "percent" in act(typed(*steps), "retention", "theta_s", "42").messages["retention"]


def test_a_sliders_end_stays_where_it_has_been():
    session = typed(("parameter", "cohesion", "400"), ("slide", "cohesion", "60"))
    assert slider_range(session.model.specs["cohesion"], 60, 10, session.reached["cohesion"])[2] >= 400


def test_no_data_leaves_no_cut_behind():
    session = act(act(Session(first_study()), "figure", "", "wetting"), "cut", "cut_suction", "40")
    assert "cut_suction" not in act(session, "example", "", "none").study.options


@pytest.mark.parametrize(
    ("action", "key"), [("parameter", "cohesion"), ("axis", "stress high"), ("export", "width_mm")]
)
def test_every_box_reads_numbers_alike(action, key):
    assert "88.9" in act(typed(), action, key, "88,9").study.to_json().decode()
    assert "1000 or 1.000" in "".join(act(typed(), action, key, "1,000").messages.values())


def test_a_note_and_a_hidden_key_line_belong_to_one_panel():
    session = typed().changed(compose=({"figure": "circles"},) * 3)
    session = act(session, "add-note", "note", {"stress": 50, "shear": 50, "panel": "b"})
    line = next(name for name in texts_of(pictures(session).panels[2]) if name.startswith("c."))
    session = act(session, "text", line, "")

    def marks(session):
        panels = [texts_of(panel) for panel in main_spec(session)["layout"]["meta"]["panels"]]
        return [("note-1" in texts, line[2:] in texts) for texts in panels]

    assert marks(session) == [(False, True), (True, True), (False, False)]
    assert marks(act(session, "panel", "0 remove")) == [(True, True), (False, False)]


def test_a_pasted_table_may_join_several_files_or_replace_them():
    session = dropped({f"t{minor}.csv": log(minor, peak) for minor, peak in PEAKS.items()})
    asked = act(session, "cells", "", {"text": "sigma3\tsigma1\n50\t150\n100\t300\n"})
    assert asked.study == session.study
    assert [len(act(asked, "pasted", way).study.sets) for way in ("add", "replace")] == [2, 1]


def test_a_longer_axis_shows_what_is_untested_and_a_shorter_one_tells_of_hidden_tests(caplog):
    found = viz.fit(viz.read(SOILS))
    figure = viz.failure_surface(found, axes={"suction": {"high": 900}})
    assert max(np.max(trace.y) for trace in figure.data if trace.type == "mesh3d") == pytest.approx(900)
    viz.suction_envelope(found, axes={"suction": {"high": 300}})
    assert "leaves out" in caplog.text


def test_an_export_has_the_charts_beside_the_figure():
    session = act(Session(first_study()), "sections", "", True)
    assert [panel["layout"]["meta"]["figure"] for panel in main_spec(session)["layout"]["meta"]["panels"]] == [
        "surface",
        "sections",
    ]


def test_the_menu_leads_to_a_curve_an_equation_and_a_cautious_line(user):
    user.upload("data", "curved.csv", (DATA / "cases" / "curved-triaxial.csv").read_bytes())
    user.click("#envelope")
    assert float(user.page.input_value("#parameter-exponent")) == pytest.approx(0.8, abs=0.01)
    user.shot("curved")
    user.choose("#model", "equation")
    user.type("#equation", "c + k*sigma^m + psi*tan(phi_b)")
    assert float(user.page.input_value("#parameter-m")) == pytest.approx(0.8, abs=0.01)
    user.shot("equation")
    user.type("#equation", "c + sigma*")
    assert user.page.inner_text("#message-model")
    user.choose("#model", "linear")
    user.click("#method-title")
    user.click("#characteristic")
    assert "Characteristic" in user.key and "Mean" in user.key
    user.shot("characteristic")


def test_an_edit_that_was_never_answered_outlasts_a_reload(user):
    held = []
    user.page.route("**/act", lambda route: held.append(route))
    user.page.fill("#parameter-phi", "33")
    user.page.press("#parameter-phi", "Enter")
    user.page.wait_for_timeout(400)
    user.page.route("**/act", lambda route: route.continue_())
    user.page.reload()
    settle(user.page)
    assert len(held) == 1 and user.page.input_value("#parameter-phi") == "33"


def test_a_second_tab_leaves_the_first_ones_version_among_the_recent(browser, url):
    with browser.new_context() as context, User(context, url, None) as first:
        settle(first.page)
        first.type("#parameter-phi", "33")
        with User(context, url, None) as second:
            settle(second.page)
            second.click("#notice-action")
            second.type("#parameter-phi", "35")
            details = second.page.evaluate("unsatviz.memory.recent().then(all => all.map(r => r.work.about.detail))")
    assert len(details) == 2 and "35" in details[0] and "33" in details[1]
