"""A figure while its slider is held, and the options that a figure says it can use."""

import io
import re
from pathlib import Path

import numpy as np
import pytest
from explorer import settle
from PIL import Image, ImageFilter

import viz
from dash_app.drawing.pictures import pictures
from dash_app.drawing.sheets import sheets
from dash_app.examples import first_study
from dash_app.session import Session
from viz.figures.registry import FIGURES
from viz.figures.subject import Subject
from viz.style.meta import meta_of

SLIDE = """value => new Promise(done => {
  const slider = document.querySelector("#slide-phi input");
  document.getElementById("main-plot").addEventListener("painted", done, {once: true});
  slider.value = value;
  slider.dispatchEvent(new Event("input", {bubbles: true}));
})"""
# The same frame as the typesetter paints it.
WHOLE_SHEETS = """() => {
  const screen = unsatviz.plots.screen;
  unsatviz.plots.screen = (...given) => ({...screen(...given), main: {...screen(...given).main, in_parts: false}});
}"""


def frames(study):
    """A figure in motion: whole, and in parts."""
    session = Session(study)
    drawn = pictures(session)
    plan = sheets(session, drawn, {}).panels["main"]["plan"]
    return [sheets(session, drawn, {"main": {"plan": plan, "in_parts": each}}).panels["main"] for each in (False, True)]


def texts(markup):
    return re.findall(r">([^<]+)</text>", markup)


@pytest.mark.parametrize(
    ("shown", "solids"),
    [
        ({"figure": "surface"}, 1),
        ({"figure": "circles"}, 0),
        ({"compose": ({"figure": "surface"}, {"figure": "kf"}, {"figure": "kf-surface"})}, 2),
    ],
    ids=["solid", "flat", "panels"],
)
def test_a_sheet_in_parts_has_the_words_of_a_whole_one(shown, solids):
    whole, parts = frames(first_study().replace(**shown))
    assert len(texts(whole["svg"])) > 20
    assert texts("".join(markup for markup, _ in parts["words"])) == texts(whole["svg"])
    assert len(parts["solids"]) == parts["svg"].count('data-trace="unpainted-solid"') == solids
    assert parts["size"] == pytest.approx(whole["size"], abs=1)


@pytest.mark.parametrize("name", ["surface", "kf-surface", "circles", "kf"])
@pytest.mark.parametrize("angles", [[15], [10, 20]], ids=["alone", "overlaid"])
def test_a_figure_offers_panels_where_they_change_it(name, angles):
    drawn, build = [viz.Linear(10, 25, phi_b) for phi_b in angles], FIGURES[name].build
    acts = repr(build(drawn, panels=True)) != repr(build(drawn, panels=False))
    assert ("panels" in meta_of(build(drawn)).get("offers", ())) == acts


@pytest.mark.parametrize("has_pore_pressure", [True, False])
def test_skemptons_a_is_offered_only_with_a_pore_pressure(has_pore_pressure):
    lines = ["specimen,axial strain (%),deviator stress (kPa),cell pressure (kPa),pore pressure (kPa)"]
    lines += [f"T{c},{e},{c * (1 - 0.5**e):.2f},{c},{e}" for c in (100, 200) for e in range(12)]
    Path("log.csv").write_text("\n".join(line if has_pore_pressure else line.rpartition(",")[0] for line in lines))
    spec = FIGURES["stress-strain"].build(Subject(viz.Linear(10, 25), viz.read("log.csv")))
    assert ("a_bar" in meta_of(spec).get("offers", ())) == has_pore_pressure


def picture(user):
    image = Image.open(io.BytesIO(user.page.locator("#main-plot").screenshot())).convert("RGB")
    return np.array(image.filter(ImageFilter.GaussianBlur(2)), int)


def test_the_viewer_paints_a_held_solid_as_the_typesetter_would(user):
    for phi in (24, 27, 27, 27):
        user.page.evaluate(SLIDE, phi)
    assert user.page.locator("#main-plot .sliding").count() == 1
    assert "27.0°" in user.words() and "24.0°" not in user.words()
    in_parts = picture(user)
    user.page.evaluate(WHOLE_SHEETS)
    user.page.evaluate(SLIDE, 27)
    assert user.page.locator("#main-plot .sliding").count() == 0
    assert (np.abs(picture(user) - in_parts).max(axis=2) > 24).mean() < 1e-4


def test_letting_go_brings_the_true_sheet(user):
    user.page.evaluate(SLIDE, 33)
    user.page.evaluate("unsatviz.release(0)")
    settle(user.page)
    assert user.page.locator("#main-plot .sliding").count() == 0
    assert "33.0°" in user.words() and user.page.locator("#main-plot .target").count() > 5


@pytest.mark.browser
def test_a_frame_is_kept_for_its_place_until_the_study_changes(user):
    page, asked = user.page, []
    page.on("request", lambda request: request.url.endswith("/frame") and asked.append(request))

    def key_at(phi):
        page.evaluate(SLIDE, phi)
        return page.inner_text("#main-plot").replace("\n", " ")

    assert ["24.0°" in key_at(24), "26.0°" in key_at(26), "24.0°" in key_at(24), len(asked)] == [True, True, True, 2]
    page.evaluate("unsatviz.release(0)")
    page.fill("#parameter-cohesion", "31")
    page.press("#parameter-cohesion", "Enter")
    settle(page)
    assert all(number in key_at(26) for number in ("26.0°", "31 kPa"))
