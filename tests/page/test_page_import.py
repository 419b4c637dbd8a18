"""The import panel: its actions, and then a user at it in a real browser."""

import json
import re

import numpy as np
import pytest
from browsing import User
from explorer import settle
from page_state import CODE_NAMES, act, dropped, text_of
from playwright.sync_api import expect
from plotly.io.json import to_json_plotly
from pytest import approx

import viz
from dash_app.actions.data import columns_of
from dash_app.examples import first_study
from dash_app.importing.outcome import lacks_of, outcome_of
from dash_app.importing.sketch import HEIGHT, WIDTH, Sketch
from dash_app.session import Session
from dash_app.views.import_panel import import_panel
from viz.study.script import script

CURVE = "suction (kPa)\ttheta (%)\n1\t40\n10\t39\n50\t31\n200\t19\n1000\t11\n9000\t7\n"
RESULTS = "sigma3 (kPa),sigma1 (kPa)\n10,60\n30,100\n"
AMBIGUOUS = "cell pressure (kPa),sigma_a (kPa)\n10,50\n30,70\n"


def log(sigma3):
    """It peaks at 5% strain, on the envelope of c′ = 0 and φ′ = 30°."""
    rows = [f"{strain},{2 * sigma3 * strain / 5 * np.exp(1 - strain / 5):.4f}" for strain in np.arange(0, 12.5, 0.5)]
    return "\n".join(["Axial strain (%),Deviator stress (kPa)", *rows])


NAMED = {f"cell-{sigma3}kPa.csv": log(sigma3) for sigma3 in (60, 120, 240)}
UNNAMED = {"<b>a.csv": log(60), "b.csv": log(120), "c.csv": log(240)}


def test_a_guess_waits_to_be_accepted():
    session = dropped(NAMED)
    assert (session.importing, session.study) == ("data", first_study())
    said = list(text_of(json.loads(to_json_plotly(import_panel(session)))))
    assert "120?" in said
    assert not [text for text in said if CODE_NAMES.search(text)]
    session = act(act(session, "value", "data sigma3 0", "61"), "accept")
    assert (session.importing, session.draft, session.tests.sigma3) == (None, None, approx([61, 120, 240]))


def test_a_blind_guess_is_never_taken():
    session = act(dropped(UNNAMED), "accept")
    assert (session.study, session.draft.reading.values) == (first_study(), {})


@pytest.mark.parametrize("files", [NAMED, UNNAMED])
def test_a_dropped_specimen_needs_no_value_until_it_is_used(files):
    session = act(dropped(files), "keep", "data 1", False)
    session = act(act(session, "value", "data sigma3 0", "60"), "value", "data sigma3 2", "240")
    assert session.tests.sigma3 == approx([60, 240])
    session = act(session, "keep", "data 1", True)
    assert session.has_draft("data")
    assert act(session, "value", "data sigma3 1", "120").tests.sigma3 == approx([60, 120, 240])


def test_a_click_picks_failure_and_the_script_keeps_it():
    session = act(dropped(NAMED), "accept")
    series = outcome_of(session, "data").series
    session = act(session, "pick", value=list(Sketch(series).places(series[1])[16] / (WIDTH, HEIGHT)))
    assert session.study.reading.failure_at == {series[1].name: 8}
    session, made = act(session, "keep", "data 0", False), {}
    exec(script(session.study).rpartition("viz.save")[0], made)
    assert made["tests"].deviator == approx([240 * 1.6 * np.exp(-0.6), 480], abs=0.01)


def test_columns_with_no_header_are_named_one_by_one():
    session = dropped({"a.csv": log(60).partition("\n")[2]})
    session = act(act(session, "role", "data 0", "strain"), "role", "data 1", "deviator")
    assert act(session, "value", "data sigma3 0", "60").tests.sigma1 == approx([180])


def test_one_file_may_have_its_own_answers():
    session = act(act(act(dropped(NAMED), "accept"), "in-view", value="cell-120kPa.csv"), "apart", value=True)
    session = act(session, "choice", "data failure", "strain=2")
    assert [path.strain[path.failure] for path in session.tests.paths] == approx([5, 2, 5])
    assert act(session, "apart", value=False).study.reading.each == {}


def test_a_bad_value_loses_nothing():
    session = act(dropped(NAMED), "accept")
    for action, key, text in (("value", "data sigma3 0", "6O"), ("failure", "data 0", "-1"), ("keep", "data 9", "")):
        after = act(session, action, key, text)
        assert (after.study, after.draft, bool(after.messages["data"])) == (session.study, None, True)


def test_a_round_box_takes_a_diameter_in_place_of_a_width():
    rows = [f"{mm / 2},100,{200 * np.sin(mm / 8):.2f}" for mm in range(20)]
    session = dropped(
        {"box.csv": "\n".join(["Horizontal displacement (mm),Normal stress (kPa),Shear force (N)", *rows])}
    )
    session = act(act(session, "other-value", "diameter"), "value", "data diameter 0", "50")
    assert session.tests.shear_stress == approx([200e3 / (np.pi * 25**2)], rel=0.01)
    assert list(lacks_of(session, "data")) == ["diameter"]
    assert "shear-displacement" in session.figures


def test_retention_data_are_known_wherever_they_are_put():
    pasted = act(Session(first_study()), "cells", "", {"text": CURVE})
    assert (pasted.study.data, pasted.figure, pasted.draft) == (first_study().data, "swcc", None)
    both = dropped({"curve.txt": CURVE, "tests.csv": RESULTS}).study
    assert ([s.name for s in both.data], [s.name for s in both.retention_data]) == (["tests.csv"], ["curve.txt"])
    waiting = dropped({"curve.txt": CURVE, "tests.csv": AMBIGUOUS})
    assert waiting.study == first_study()
    settled = act(waiting, "role", "data 1", "deviator")
    assert (settled.draft, isinstance(settled.study.retention, viz.RetentionFit)) == (None, True)


def test_strengths_with_a_water_content_are_no_retention_data():
    study = dropped({"a.csv": "suction,w (%),sigma3,sigma1\n0,30,10,60\n0,30,30,100\n50,20,10,90\n"}).study
    assert (study.data[0].name, study.retention_data) == ("a.csv", ())


def test_the_panel_by_keyboard_on_a_phone(browser, url, pictures):
    with User(browser, url, pictures, (390, 800)) as user:
        page = user.page
        settle(page)
        files = [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in UNNAMED.items()]
        page.set_input_files("#upload-data input", files)
        expect(page.locator("#import-specimens")).to_contain_text("<b>a")
        expect(page.locator(".cells .header")).to_contain_text("Axial strain (%)")
        expect(page.locator("#import-accept")).to_have_count(0)
        page.keyboard.press("Escape")
        user.click("#data-draft button:has-text('Answer')")
        for index, sigma3 in enumerate(("60", "120", "240")):
            user.type(f"#value-data-sigma3-{index}", sigma3)
        controls = page.locator("#import-dialog").aria_snapshot()
        assert not re.findall(r"- (?:button|textbox|combobox|checkbox)(?! \").*", controls)
        assert page.evaluate("(box => box.scrollWidth <= box.clientWidth)(document.getElementById('import-body'))")
        page.locator("#import-plot").click(position={"x": 300, "y": 60})
        expect(page.locator("#failure-data-2")).not_to_have_value("")
        user.shot("import-phone")
        user.type("#failure-data-2", "")
        page.press("#import-done", "Enter")
        expect(page.locator("#import-dialog")).to_be_hidden()
        expect(page.locator("#parameter-phi")).to_have_value("30")


def test_while_a_question_is_open_the_other_columns_show_their_units():
    session = dropped({"lab.csv": "suction (psi),sigma3 (kPa),q (kPa),remark\n0,50,100,a\n5,100,190,b\n"})
    found = [(column.role, column.unit, column.is_in_doubt) for column in columns_of(session, "data")]
    assert found == [("suction", "psi", False), ("sigma3", "kPa", False), (None, None, True), (None, None, False)]
