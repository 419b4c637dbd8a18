"""Figures with sliders: their frames, and their files in a real browser with the network off."""

import base64
import gzip
import io
import itertools
import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence
from playwright.sync_api import expect
from pytest import approx
from refusals import refused
from samples import CURVE, MODELS, example, peak_fit

import viz
from viz.figures.registry import FIGURES
from viz.progress import listening
from viz.sweeps import controls_offered, sweep_of

SOIL = viz.Linear(10, 30, 15)
# For φ′ = φb = 30° and no cohesion, σ1 = 3 σ3 + 2 ψ, so this load fails at a suction of 30 kPa.
WETTED, LOAD = viz.Linear(0, 30, 30), (50, 210, 100)


def frames_of(sweep, **options):
    """For each frame, in the sliders' order, the elements of its first sheet."""
    page = viz.to_bytes(sweep, "html", **options).decode()
    data = json.loads(gzip.decompress(base64.b64decode(re.search(r'data-failed="[^"]*">([^<]*)<', page)[1])))
    return [[data["elements"][index] for index in frame[0]] for frame in data["frames"]]


def words(frame):
    return [
        "".join(re.findall(r">([^<]+)</text>", element)).replace(" ", "") for element in frame if "<text" in element
    ]


def test_each_frame_shows_the_strength_at_its_own_values():
    figure = viz.surface_sections(SOIL, cut_stress=100)
    frames = frames_of(viz.sweep(figure, phi_b=(0, 30, 3), suction=(0, 200, 2)))
    for frame, (phi_b, suction) in zip(frames, itertools.product((0, 15, 30), (0, 200)), strict=True):
        strength = 10 + 100 * math.tan(math.radians(30)) + suction * math.tan(math.radians(phi_b))
        assert f"τf={strength:.3g}kPaatthedot" in words(frame)


# On WETTED, τ_f = (σ + ψ) tan 30° and d = ψ sin 30°. At 90 kPa, LOAD gives F = tan 30° / tan asin(80 / 220).
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options", "first", "last"),
    [
        ("surface", {}, None, None),
        ("sections", {"cut_stress": 100}, "τf=75.1kPaatthedot", "τf=110kPaatthedot"),
        ("wetting", {"state": LOAD}, "F=1.00", "F=1.48"),
        ("safety", {"state": LOAD}, "F=1.00", "F=1.48"),
        ("circles", {}, "30kPa", "90kPa"),
        ("kf", {}, "30kPa:d=15kPa,α=26.6°", "90kPa:d=45kPa,α=26.6°"),
        ("kf-surface", {}, "30kPa", "90kPa"),
    ],
)
def test_the_figures_that_take_a_suction(name, options, first, last):
    frames = frames_of(viz.sweep(FIGURES[name].draw(WETTED, **options), suction=(30, 90, 3)))
    assert len({tuple(each for each in frame if "<text" not in each) for frame in frames}) == 3, "the drawing moves"
    if first:  # The cut through a surface has no words.
        assert [first in words(frame) for frame in frames] == [True, False, False]
        assert [last in words(frame) for frame in frames] == [False, False, True]


STILL = {
    "surface": lambda: viz.failure_surface(viz.fit(example("triaxial"))),
    "circles with no tests": lambda: viz.mohr_circles(SOIL),
    "sections": lambda: viz.surface_sections(SOIL),
    "panels": lambda: viz.compose(viz.failure_surface(SOIL), viz.suction_envelope(SOIL)),
}


@pytest.mark.slow
@pytest.mark.parametrize("figure", STILL.values(), ids=STILL)
def test_no_axis_or_key_moves_from_frame_to_frame(figure):
    frames = frames_of(viz.sweep(figure(), phi=(18, 40, 3), cohesion=(0, 40, 2)))
    shared = words([element for element in frames[0] if all(element in frame for frame in frames)])
    assert len({tuple(frame) for frame in frames}) == 6
    assert sum(word.endswith("(kPa)") for word in shared) >= 2
    assert sum(word.isdigit() for word in shared) >= 8
    starts = {
        re.search(r'x="[^"]*" y="[^"]*"', e)[0] for f in frames for e in f if "".join(words([e])).startswith("φb=")
    }
    assert len(starts) <= 2  # One for each panel's key.


@pytest.mark.slow
def test_only_the_fitted_frame_passes_for_a_fit():
    frames = frames_of(viz.sweep(viz.fit(example("triaxial")), phi_b=(12, 15)))
    [fitted] = [words(frame) for frame in frames if "Notfittedtothesetests" not in words(frame)]
    assert "φb=13.4°" in fitted


def test_labels_never_lie_on_one_another_as_the_surface_turns(page_of):
    page = page_of(viz.sweep(viz.fit(example("nonlinear"), "bilinear"), turn=(0, 360, 12)))
    for step in range(12):
        page.fill("#turn", str(step))
        boxes = page.eval_on_selector_all(
            "svg > g, .words",
            "gs => gs.filter(g => /^\\d+ kPa$/.test(g.textContent))"
            ".map(g => g.getBoundingClientRect()).filter(box => box.width)",
        )
        assert len(boxes) >= 2
        for a, b in itertools.combinations(boxes, 2):
            apart = max(abs(a[side] - b[side]) / a[size] for side, size in (("x", "width"), ("y", "height")))
            assert apart > 0.55, step


def test_a_turning_solid_stays_clear_of_its_key(page_of):
    page = page_of(viz.sweep(viz.fit(example("nonlinear"), "bilinear"), turn=(0, 360, 12)))
    key = page.locator("svg > g", has_text="Bilinear").first.bounding_box()
    for step in range(1, 12):
        page.fill("#turn", str(step))
        faces = page.eval_on_selector_all(".mesh", "all => all.map(each => each.getBoundingClientRect())")
        assert any(face["width"] for face in faces), step
        for face in faces:
            gaps = [
                max(face[side] - key[side] - key[size], key[side] - face[side] - face[size])
                for side, size in (("x", "width"), ("y", "height"))
            ]
            assert not face["width"] or max(gaps) > 0, step


def test_wetting_keeps_one_load_while_the_soil_changes():
    frames = frames_of(viz.sweep(viz.wetting_path(SOIL), phi_b=(10, 25, 2), suction=(0, 200, 2)))
    loads = {word for frame in frames for word in words(frame) if "σ1−ua=" in word}
    failures = {word for frame in frames for word in words(frame) if word.startswith("Failsat")}
    assert (len(loads), len(failures)) == (1, 2)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, kind in FIGURES.items() if kind.needs_fit and not kind.of_every_set])
def test_any_figure_of_a_model_takes_a_slider(name):
    fit = viz.fit(example("triaxial")) if name.startswith("kf") else peak_fit()
    is_of_phi = name.startswith(("kf", "prediction"))
    control = {"n": (1, 2, 2)} if name == "swcc" else {"phi": (15, 25, 2)} if is_of_phi else {"kappa": (1, 3, 2)}
    drawn = viz.sweep(viz.results_plot(fit, y="residual"), **control) if name == "results" else None
    first, second = frames_of(drawn or viz.sweep(fit, figure=name, **control))
    assert first != second


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_every_models_usual_ends_are_values_that_it_can_take(model):
    curve = CURVE.values if model.name == "vanapalli" else {}
    study = viz.Study(model=model.name, held=model.typed, retention_held=curve)
    names = [control.name for control in controls_offered(study) if control.is_parameter]
    assert names == list(model.values)
    for three in itertools.combinations(names[:5], 3):
        controls = sweep_of(study.replace(sliders={name: [] for name in three})).controls
        assert all(control.low <= control.start <= control.high > control.low for control in controls)
        for ends in itertools.product(*(control.values(5) for control in controls)):
            model.with_values(dict(zip(three, ends, strict=True)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--slider", "kappa"], "no control 'kappa'. This one has: cohesion, phi, phi_b, suction, turn."),
        (["--slider", "turn", "--figure", "kf"], "Only a 3D figure can turn"),
        (["--slider", "suction", "--figure", "circles"], "Suction moves a cut or a wetting path"),
        ([f"--slider={name}" for name in ("phi", "phi_b", "cohesion", "turn")], "up to 3 controls, not 4"),
        (["--slider=phi=10,40,50", "--slider=phi_b=0,20,50"], "50 × 50 steps make 2,500 frames"),
        (["--slider", "phi=20"], "two different ends"),
        (["--slider", "phi=20,30,2.5"], "whole number of steps"),
        (["--slider", "phi=20,95"], "phi must be under 90"),
        (["--slider", "cohesion=a,b"], "takes numbers"),
        (["--slider", "suction=0,500", "--figure", "wetting"], "wetting starts at 60 kPa"),
        (["--slider", "phi", "--figure", "kf", "--figure", "circles"], "holds one figure"),
        (["--slider", "phi", "-o", "a.pdf"], "HTML or GIF"),
        (["--figure", "kf", "-o", "a.gif"], "Name a control"),
    ],
)
def test_a_sweep_that_cannot_be_made_is_refused(run, arguments, message):
    status, _, errors = run("plot", "example:triaxial", "-o", "a.html", *arguments)
    assert (status, message in errors, list(Path().iterdir())) == (2, True, []), errors


@pytest.mark.slow
def test_a_file_that_would_be_too_large_gets_fewer_steps_or_is_refused(monkeypatch):
    monkeypatch.setitem(viz.sweep.__globals__, "MOST_BYTES", 110_000)
    assert len(viz.to_bytes(viz.sweep(SOIL, "phi_b"), "html")) < 110_000
    with pytest.raises(viz.ExportError, match=r"These 30 frames come to .* Give about \d+ frames"):
        viz.to_bytes(viz.sweep(SOIL, phi_b=(0, 30, 30)), "html")


def test_a_figure_that_was_edited_with_plotly_only_turns(caplog):
    figure = viz.failure_surface(SOIL).update_layout(title_text="Mine")
    assert all("Mine" in words(frame) for frame in frames_of(viz.sweep(figure, turn=(0, 90, 2))))
    with pytest.raises(viz.InputError, match="This one has: turn"):
        viz.sweep(figure, "phi")
    assert "edited with Plotly's methods" in caplog.text


def test_a_study_keeps_its_sliders_and_tells_its_progress(run):
    study = viz.Study(held=SOIL.typed, figure="circles", sliders={"phi": [20, 40, 3]})
    assert run("plot", study.save("s.json"), "-o", "s.html")[0] == run("plot", "s.json", "-o", "s.svg")[0] == 0
    heard = []
    with listening(lambda *told: heard.append(told)):
        assert Path("s.html").read_bytes() == viz.to_bytes(viz.sweep(study), "html")
    assert heard[-1] == ("Typesetting frames", 3, 3)


@pytest.fixture
def page_of(browser):
    context, faults = browser.new_context(offline=True, viewport={"width": 390, "height": 760}), []

    def opened(sweep, **options):
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append("a script ran"))
        page.on("request", lambda sent: sent.url.startswith(("file:", "data:", "blob:")) or faults.append(sent.url))
        page.goto(viz.save(sweep, "lesson.html", **options).resolve().as_uri())
        page.wait_for_selector("body[data-ready]")
        return page

    yield opened
    context.close()
    assert faults == []


def test_the_file_plays_by_keyboard_in_the_users_style_on_any_screen(page_of, pictures):
    title = "</script><img src=x onerror=alert(1)> {0}"
    figure = viz.failure_surface(SOIL, title=title, unit="MPa", text={"shear-axis": "Cisalhamento ({unit})"})
    page = page_of(viz.sweep(figure, phi_b=(0, 20, 5), cohesion=(10, 20, 2), turn=(0, 360, 4)), decimal_mark="comma")
    picture, readings = page.locator("#figure"), page.locator("output")
    expect(readings).to_have_text(["15,0°", "0,01 MPa", "0°"])
    page.focus(".views button:last-child")
    for key in ("Tab", "Tab", "ArrowLeft", "Tab", "Tab", "End"):
        page.keyboard.press(key)
    expect(readings).to_have_text(["10,0°", "0,02 MPa", "0°"])
    for text in ("10,0°", "0,02 MPa", "Cisalhamento (MPa)", "<img"):
        expect(picture).to_contain_text(text)
    assert (page.title(), page.get_attribute("#phi_b", "aria-valuetext")) == (title, "10,0°")
    for width, height in ((390, 760), (844, 390), (1920, 1080)):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(
            """[...document.querySelectorAll("svg, input, button, output")].map(part => part.getBoundingClientRect())
            .every(box => box.left >= 0 && box.top >= 0 && box.right <= innerWidth && box.bottom <= innerHeight)
            && Math.max(...["Width", "Height"].map(side => figure["offset" + side] / window["inner" + side])) > 0.9"""
        )
        if pictures:
            page.screenshot(path=pictures / f"sweep-{width}.png")
    page.click("#play")
    expect(readings.first).to_have_text("20,0°")
    page.click("#reset")
    expect(readings).to_have_text(["15,0°", "0,01 MPa", "0°"])
    expect(page.locator("#play")).to_have_text("Play")


def test_wetting_plays_to_failure_inside_a_course_page(page_of):
    page = page_of(viz.sweep(viz.wetting_path(WETTED, state=LOAD), suction=(0, 100, 8)))
    Path("course.html").write_text('<iframe sandbox="allow-scripts" src="lesson.html" width="380" height="620">')
    page.goto(Path("course.html").resolve().as_uri())
    lesson = page.frame_locator("iframe")
    expect(lesson.locator("output")).to_have_text("100 kPa")
    expect(lesson.locator("svg").last).to_contain_text("Factor of safety")
    expect(lesson.locator("#figure")).not_to_contain_text("Failure")
    lesson.locator("#play").click()
    expect(lesson.locator("#status")).to_have_text("Failure")
    expect(lesson.locator("output")).to_have_text("30 kPa")
    expect(lesson.locator("svg").first).to_contain_text(re.compile(r"Failure.*F\s*= 1\.00"))
    expect(lesson.locator("#play")).to_have_text("Play")


def test_a_gif_wets_to_failure_and_rests_there():
    sweep = viz.sweep(viz.wetting_path(WETTED, state=LOAD), suction=(0, 100, 4))
    with Image.open(io.BytesIO(viz.to_bytes(sweep, "gif", dpi=60))) as gif:
        frames = [(np.array(frame.convert("RGB")), frame.info["duration"]) for frame in ImageSequence.Iterator(gif)]
    assert [duration for _, duration in frames] == [800, 100, 100, 2500]
    assert [pixels[0, 20].tolist() for pixels, _ in frames[:3]] == [[255, 255, 255]] * 3
    assert frames[-1][0][0, 20] == approx([213, 94, 0], abs=12)


@pytest.mark.slow
def test_a_gif_turns(run):
    assert run("plot", "example:triaxial", "--slider", "turn=0,360,6", "--dpi", "50", "-o", "turn.gif")[0] == 0
    with Image.open("turn.gif") as gif:
        assert (gif.n_frames, gif.info["loop"]) == (6, 0)


def test_controls_may_be_named_in_any_usual_way():
    ways = [("phi", {"turn": (0, 90)}), (["phi"], {"turn": "0,90", "suction": False})]
    sweeps = [viz.sweep(SOIL, *way) for way in ways]
    sweeps += [viz.sweep(SOIL, phi=True, turn=(90, 0)), viz.sweep(SOIL, sliders={"phi": [], "turn": [0, 90]})]
    assert set(map(repr, sweeps)) == {"<Sweep of phi 22 to 38, turn 0 to 90>"}


def test_past_failure_the_reading_is_that_of_the_figure(page_of):
    page = page_of(viz.sweep(viz.wetting_path(WETTED, state=LOAD), suction=(0, 100, 3), cohesion=(0, 1, 2)))
    page.press("#suction", "Home")
    expect(page.locator("output[for=suction]")).to_have_text("30 kPa")
    page.press("#suction", "ArrowRight")
    expect(page.locator("output[for=suction]")).to_have_text("50 kPa")


def test_a_sliders_rounded_end_is_still_the_moment_of_failure():
    soil = viz.Linear(10, 25, 15)
    failure = viz.Wetting(soil, 50, 222, 200).failure_suction
    for draw in (viz.wetting_path, viz.safety_curve):
        assert draw(soil, state=(50, 222, 200), cut_suction=failure * (1 + 1e-14)).layout.meta["has_failed"]
        assert not draw(soil, state=(50, 222, 200), cut_suction=failure + 0.01).layout.meta["has_failed"]


def test_wetting_states_its_soil():
    frame, _ = frames_of(viz.sweep(viz.wetting_path(SOIL, state=(50, 250, 200)), suction=(100, 200, 2)))
    assert "c′=10kPa,φ′=30.0°,φb=15.0°" in words(frame)


def test_the_suction_axis_holds_the_whole_slider():
    near, far = frames_of(viz.sweep(viz.failure_surface(SOIL), suction=(300, 400, 2)))
    assert near != far and "400kPa" in words(far)
    with pytest.raises(viz.InputError, match="past the end of its axis at 250"):
        viz.sweep(viz.failure_surface(SOIL, max_suction=250), suction=(0, 400))


@pytest.mark.parametrize(("options", "staying"), [({}, "0kPa"), ({"suctions": [40]}, "40kPa")])
def test_moving_circles_are_read_against_some_that_stay(options, staying):
    for frame, moving in zip(
        frames_of(viz.sweep(viz.mohr_circles(SOIL, **options), suction=(150, 200, 2))), (150, 200), strict=True
    ):
        assert {staying, f"{moving}kPa"} <= set(words(frame))


def test_likely_slips_are_told(caplog):
    viz.sweep(SOIL, figure="circles", suction=[0, 50, 100])
    viz.sweep(viz.wetting_path(SOIL, state=(50, 900, 100)), "suction")
    assert "takes 100 values from 0 to 50" in caplog.text and "failed before wetting" in caplog.text
    viz.to_bytes(viz.sweep(peak_fit(), figure="predictions", kappa=(1, 3, 2)), "html")
    assert "The slider kappa changes nothing" in caplog.text
    with refused("--param phi_b"):
        viz.sweep(viz.Linear(10, 30), "phi_b")
    with pytest.raises(viz.InputError, match="option of a figure"):
        viz.sweep(SOIL, figure="wetting", state=LOAD)


def test_a_turn_costs_no_frames_and_a_turned_lesson_still_answers_its_sliders(page_of):
    sweep = viz.sweep(viz.failure_surface(SOIL, text={"play": "Tocar <b>", "turn": "Girar"}), "turn", phi_b=(0, 20, 3))
    assert len(frames_of(sweep)) == 3
    page = page_of(sweep)
    expect(page.locator("#play, label[for=turn]")).to_have_text(["Girar", "Tocar <b>"])
    page.fill("#turn", "20")
    before = page.inner_html(".turned")
    page.fill("#phi_b", "0")
    expect(page.locator(".turned")).to_be_visible()
    assert page.inner_html(".turned") != before
    expect(page.locator("#figure")).to_contain_text(re.compile(r"= 0\.0°"))
