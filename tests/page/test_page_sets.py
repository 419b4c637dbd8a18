"""The explorer's table of sets, and what each set keeps."""

import base64
import json
from pathlib import Path

import docx
from playwright.sync_api import expect
from pytest import approx
from samples import SITE, SOILS, scattered_soil

import viz
from dash_app import app
from dash_app.actions import apply_all
from dash_app.actions.composing import PANELS
from dash_app.examples import first_study
from dash_app.session import Session
from viz.lab.grid.sources import load

SAND = "normal stress (psi),shear stress (psi)\n10,7\n20,14\n"
CURVE = "suction (kPa),theta (%)\n1,40\n10,39\n50,31\n200,19\n1000,11\n9000,7\n"
FIRST, SECOND, THIRD = (f"{place}.00 m triaxial" for place in ("BH1 2", "BH1 5", "BH2 3"))


def drop(**texts):
    files = [
        {"name": f"{name}.csv", "content": base64.b64encode(text.encode()).decode()} for name, text in texts.items()
    ]
    return {"do": "upload", "key": "data", "value": files}


def do(name, key="", value=None):
    return {"do": name, "key": key, "value": value}


def after(*actions, start=None):
    """Each action in a request of its own, as the page sends them."""
    session = start or Session(first_study())
    for action in actions:
        session = apply_all(Session.from_state(json.loads(json.dumps(session.to_state()))), [action])
    return session


SPLIT = drop(soils=SOILS), do("choice", "data by", "soil type")


def test_each_set_keeps_its_model_values_curve_and_left_out_tests():
    silt = do("model", value="bilinear"), do("hold", "phi", True), do("use", "1", False), drop(curve=CURVE)
    session = after(*SPLIT, *silt, do("set", value="Clay"))
    assert (session.model.name, session.held, session.study.retention, session.fit.n) == ("linear", set(), None, 6)
    session = after(do("parameter", "phi", "22"), do("set", value="Silt"), start=session)
    assert (session.model.name, session.held, session.fit.n) == ("bilinear", {"phi", "air_entry"}, 5)
    study = viz.Study.from_json(session.reported_study.to_json())
    assert [study.fit(tests).model.phi for tests in study.chosen_sets] == approx([30, 22], abs=0.01)
    assert [study.fit(tests).retention is None for tests in study.chosen_sets] == [False, True]


def test_showing_another_set_sets_nothing_aside():
    state = after(*SPLIT, do("parameter", "phi", "22")).to_state()
    request = {"number": 1, "state": state, "actions": [do("set", value="Clay")], "by_digest": True}
    assert [step["notice"] for step in app.respond(request, first_study())["steps"]] == [""]


def test_added_files_add_sets_and_are_read_on_their_own():
    session = after(*SPLIT, do("model", value="vilar"), drop(sand=SAND))
    assert (session.study.sets.keys(), session.set_name, session.model.name) == (
        ["Silt", "Clay", "sand"],
        "sand",
        "linear",
    )
    session = after(do("unit", "data net_stress", "kPa"), do("unit", "data shear_stress", "kPa"), start=session)
    sets = session.study.sets
    assert (sets["sand"].net_stress, sets["Silt"].sigma3[0]) == (approx([10, 20]), 50)
    assert session.study.fit(sets["Silt"]).model.name == "vilar"
    again = after(drop(sand=SAND + "30,21\n"), start=session)
    assert [len(tests) for tests in again.study.sets] == [6, 6, 3]
    assert after(do("remove-files", "0"), start=again).study.sets.keys() == ["sand"]


def test_a_file_that_cannot_be_read_leaves_the_earlier_sets_alone():
    session = after(*SPLIT, drop(odd="sigma3 (kPa),sigma_a (kPa)\n10,50\n30,90\n"))
    assert (session.importing, session.study.sets.keys()) == ("data", ["Silt", "Clay"])
    assert after(do("accept", "data"), start=session).study.sets.keys() == ["Silt", "Clay", "odd"]


def test_namesakes_in_two_files_keep_their_own_models_when_one_file_goes():
    session = after(*SPLIT, drop(more=SOILS), do("choice", "data by", "soil type"), do("model", value="vilar"))
    assert session.set_name == "Silt (2)"
    session = after(do("remove-files", "0"), start=session)
    assert [(t.name, session.study.fit(t).model.name) for t in session.study.sets] == [
        ("Silt", "vilar"),
        ("Clay", "linear"),
    ]


def test_a_pool_is_made_renamed_trimmed_and_removed():
    site = after(drop(site=SITE), do("use", "0", False))
    pooled = after(do("ticks", value=[FIRST, THIRD]), do("pool"), start=site)
    assert (pooled.set_name, pooled.fit.n, pooled.figure) == ("Pooled triaxial 203", 5, "kf")
    named = after(do("use", "0", True), do("use", "4", False), do("rename-pool", value="Till"), start=pooled)
    assert [named.study.sets[name].used.sum() for name in (FIRST, THIRD, "Till")] == [3, 3, 5]
    assert named.reported_study.chosen_sets.keys() == ["Till"]
    assert "no other set has" in after(do("rename-pool", value=SECOND), start=named).messages["data"]
    wider = after(do("tick", SECOND, True), do("pool"), start=named)
    assert wider.tests.sample_count == 3
    assert after(do("remove-pool"), start=named).study.pools == {}


def test_unlike_kinds_are_not_pooled_or_given_one_model():
    ticked = after(drop(site=SITE), do("ticks", value=[FIRST, SECOND, "BH1 9.00 m undrained"]))
    assert "never pooled" in after(do("pool"), start=ticked).messages["table"]
    assert "share no model" in after(do("share-model"), start=ticked).messages["table"]


def test_the_ticked_sets_can_take_one_model():
    session = after(drop(site=SITE), do("hold", "phi", True), do("ticks", value=[SECOND]), do("share-model"))
    assert [session.study.fit(tests).model.phi for tests in session.study.sets[:4]] == approx(
        [30, 30, 30, 38], abs=0.01
    )


def test_a_study_that_pools_opens_on_its_pool():
    session = Session(viz.Study((viz.Source("site.ags", SITE),), stratum="203", pool="Till"))
    assert (session.set_name, session.ticked) == ("Till", ["Till"])
    assert after(do("set", value=SECOND), start=session).study.pools == {"Till": [FIRST, THIRD]}


def test_from_a_site_to_one_stratum_in_word(user):
    page, rows = user.page, user.page.locator("#sets-grid .ag-row [col-id=name]")
    user.upload("data", "site.ags", SITE.replace("BH3", "<img src=x onerror=alert(1)>").encode())
    user.click("#open-sets")
    expect(rows).to_have_count(7)
    expect(page.locator("#sets-grid")).to_contain_text("<img src=x")
    page.click("#sets-grid .ag-header-cell[col-id=phi]")
    expect(page.locator("#sets-grid [row-index='1'] [col-id=phi]")).to_have_text("24.0")
    page.fill("#sets-grid [aria-label='Stratum Filter Input']", "stiff")
    expect(rows).to_have_count(2)
    user.click("#tick-shown")
    user.click("#overlay-sets")
    assert ("BH1 2.00" in user.key, "BH2 3.00" in user.key, "BH1 5.00" in user.key) == (True, True, False)
    user.click("#pool")
    expect(page.locator("#status")).to_have_text("Fitted to 6 tests")
    user.type("#rename-pool", "Till")
    user.shot("sets")
    user.click("#report-ticked")
    headings = [p.text for p in docx.Document(user.download("report-docx")).paragraphs if p.style.name[:7] == "Heading"]
    assert ("Till" in headings, any("BH1 5.00" in heading for heading in headings)) == (True, False)
    user.click(f"#sets-grid [row-id='{THIRD}'] [col-id=depth]")
    expect(page.locator("#set")).to_have_value(THIRD)
    user.click(f"#sets-grid [row-id='{THIRD}'] input[type=checkbox]")
    expect(page.locator("#tick-count")).to_have_text("2 of 8 ticked")


def test_the_page_offers_to_split_soils(user):
    user.upload("data", "soils.csv", SOILS.encode())
    user.click("#split button:has-text('Split into 2 soils')")
    expect(user.page.locator("#set option")).to_have_text(["Silt", "Clay"])


def test_a_whole_sample_leaves_a_pool_and_comes_back():
    pooled = after(drop(site=SITE), do("use", "0", False), do("ticks", value=[FIRST, SECOND, THIRD]), do("pool"))
    without = after(do("use-sample", FIRST, False), start=pooled)
    assert (pooled.fit.n, without.fit.n, without.study.sets[FIRST].used.sum()) == (8, 6, 2)
    assert after(do("use-sample", FIRST, True), start=without).fit.n == 8


def test_filters_take_words_in_any_order_and_ranges_and_their_ticks_add_up(user):
    page, rows = user.page, user.page.locator("#sets-grid .ag-row [col-id=name]")
    user.upload("data", "site.ags", SITE.encode())
    user.click("#open-sets")
    page.fill("#sets-grid [aria-label='Set Filter Input']", "triaxial bh1")
    expect(rows).to_have_text([FIRST, SECOND])
    depth = page.locator("#sets-grid [aria-label='Depth (m) Filter Input']")
    for typed, name in (("2,5-5", SECOND), ("2", FIRST), ("3-", SECOND), ("-4.5", FIRST)):
        depth.fill(typed)
        expect(rows).to_have_text([name])
    user.click("#tick-shown")
    depth.fill("5")
    expect(rows).to_have_text([SECOND])
    user.click("#tick-more")
    expect(page.locator("#tick-count")).to_have_text("2 of 7 ticked")
    user.click("#pool")
    expect(rows).to_have_count(8)
    expect(page.locator("#report-scope option:checked")).to_have_text("Ticked: Pooled triaxial")
    user.click("#samples-title")
    user.click(f"#samples [data-key='{SECOND}']")
    expect(page.locator("#data-count")).to_contain_text("3 left out")
    expect(page.locator("#status")).to_have_text("Fitted to 3 tests")
    user.shot("samples")


def test_each_sets_retention_file_is_named(run):
    session = after(*SPLIT, drop(wet=CURVE), do("set", value="Clay"), drop(dry=CURVE.replace("40\n", "41\n")))
    assert session.study.choosing(None).file_names == ["soils.csv", "wet.csv", "dry.csv"]
    session.shown_study.save("two.json")
    told = run("fit", "two.json", "--set", "Silt")[2]
    assert "wet: the retention curve" in told and "dry:" not in told


def test_an_overlay_that_would_be_printed_in_panels_can_be_a_panel():
    rows = [
        f"{tests.name},{suction},{sigma3},{sigma1}\n"
        for tests in map(scattered_soil, ("Silt", "Sand"))
        for suction, sigma3, sigma1 in zip(tests.suction, tests.sigma3, tests.sigma1, strict=True)
    ]
    Path("synthetic.csv").write_text("soil type,suction (kPa),sigma3 (kPa),sigma1 (kPa)\n" + "".join(rows), "utf-8")
    study = viz.Study(tuple(load("synthetic.csv")), viz.Reading(by="soil type"))
    session = after(
        do("ticks", value=["Silt", "Sand"]), do("overlay-sets"), do("figure", value=PANELS), start=Session(study)
    )
    assert (session.messages, len(session.study.compose)) == ({}, 2)
