"""A figure of one's own, in Python, the command, a study, a report, a sweep and the page."""

import base64
import json
import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from browsing import User
from explorer import explorer, settle
from figure_parts import layer, words
from outlet_readers import svg_words
from PIL import Image
from refusals import refused
from routed_page import RefusalError, Tab, upload
from samples import ROOT

import viz
from viz.figures import registry
from viz.study.script import script

BBM = ROOT / "gallery" / "32_barcelona_basic_model.py"
MINE = """
from dataclasses import dataclass

import viz

SLOPE = viz.Parameter("<i>M</i>", "", 1.2, low=0, high=3)
PHI = viz.Parameter("<i>φ</i><sub>r</sub>", "°", 18, low=0, high=60)


@viz.figure("line", "My line", "A caption of my own.", parameters={"M": SLOPE}, layers={"ray": "The ray"})
def line(canvas, M):
    panel = canvas.panel(viz.Axis("Mean stress", 0, 100), viz.Axis("Deviator", 0, 300))
    panel.lines("ray", [(0, 0), (100, 100 * M)])
    panel.markers("points", [(50, 1 / (M - 2))])


@viz.figure("beside", "Beside the model", parameters={"phi": PHI})
def beside(canvas, model, phi):
    panel = canvas.panel(viz.Axis("Case", 0, 2, ""), viz.Axis("Angle", 0, 60, "°"))
    panel.markers("points", [(0, model.phi), (1, phi)])


@viz.figure("count", "How many tests")
def count(canvas, tests):
    canvas.panel(viz.Axis("Case", 0, 2, ""), viz.Axis("Tests", 0, 60, "")).markers("points", [(1, len(tests))])


@dataclass(frozen=True)
class Doubled(viz.StrengthModel):
    name, title, equation = "doubled", "Doubled", "2 a psi"
    a: float = viz.parameter(viz.Parameter("a", "", 0.1))

    def added_strength(self, suction):
        return 2 * self.a * suction
"""
LOAD = ("--load", "mine.py")


@pytest.fixture
def mine(registries):
    Path("mine.py").write_text(MINE, "utf-8")
    return viz.load("mine.py")


@pytest.fixture
def bbm(registries):
    return viz.load(BBM).bbm


def heights(chart, name):
    """Of a layer's points, in a figure or its plain dict."""
    return [y for trace in chart["data"] if trace["meta"]["layer"] == name for y in trace["y"] if y is not None]


def written(path):
    return " ".join(svg_words(Path(path).read_bytes())).replace(" ", "")


def triaxial(**fields):
    return viz.Study(tuple(viz.lab.grid.sources.load("example:triaxial")), **fields)


def test_the_barcelona_model_has_the_reference_values(bbm):
    figure = bbm()
    p0 = {round(s): p for p, s, _ in layer(figure, "lc")}
    assert [p0[0], p0[100], p0[300]] == pytest.approx([200, 237.38, 258.87], abs=0.005)
    _, s, q = layer(figure, "yield", "mesh3d").T
    assert [q[s == level].max() for level in (0, 100, 300)] == pytest.approx([100, 148.69, 219.43], abs=0.005)


@pytest.mark.parametrize("seed", range(3))
def test_the_barcelona_surface_and_lines_keep_to_their_equations(bbm, seed):
    slope, k, r, p0_star = np.random.default_rng(seed).uniform([0.5, 0, 0.5, 110], [2, 1, 1, 400])
    figure = bbm(M=slope, k=k, r=r, p0_star=p0_star, unit="MPa")
    p, s, q = 1000 * layer(figure, "yield", "mesh3d").T
    p0 = 100 * (p0_star / 100) ** (0.18 / (0.2 * ((1 - r) * np.exp(-0.0125 * s) + r) - 0.02))
    assert q**2 == pytest.approx(slope**2 * (p + k * s) * (p0 - p), abs=1e-6)
    p, s, q = layer(figure, "csl").T
    assert q == pytest.approx(slope * (p + k * s), abs=1e-9)
    assert "= 0.1 MPa" in words(figure)
    assert figure.layout.scene.xaxis.title.text.endswith("(MPa)")


def test_python_gives_values_hides_layers_and_refuses_the_rest(mine):
    assert heights(mine.line(), "ray") == [0, 120]
    assert heights(mine.line(M=1.5, unit="MPa"), "ray") == [0, 0.15]
    assert heights(mine.line(hide="ray"), "ray") == []
    for keywords, cause in [
        ({"M": 3}, "M must be under 3"),
        ({"m": 1}, "no parameter 'm'. It has: M"),
        ({"M": "steep"}, "one finite number"),
        ({"hide": "rays"}, "no layer 'rays'.*ray"),
        ({"M": 2}, "failed at line 14 of mine.py. ZeroDivisionError"),
    ]:
        with refused(cause):
            mine.line(**keywords)
    with refused("no layer 'ray'"):
        viz.mohr_circles(viz.Linear(5, 30), hide="ray")
    with refused("takes no tests and no model"):
        mine.line(viz.Linear(5, 30))


def test_a_figure_gets_the_model_or_the_tests_that_it_asks_for(mine):
    assert heights(mine.beside(viz.Linear(5, 31), phi=12), "points") == [31, 12]
    assert heights(mine.count(viz.Tests(suction=[0], sigma3=[50], sigma1=[200])), "points") == [1]
    with refused("draws a strength model"):
        mine.beside()
    with refused("draws tests, and there are none"):
        viz.Study(figure="count").draw()


@pytest.mark.parametrize(
    ("name", "declared", "cause"),
    [
        ("surface", {}, "uses the name 'surface' already"),
        ("My Figure", {}, "cannot name a figure"),
        ("mine", {"layers": {"a b": "A"}}, "cannot name a layer"),
        ("mine", {"parameters": {"title": viz.Parameter("t", "", 1)}}, "not free as a keyword"),
        ("mine", {"parameters": {"a": 1}}, "Declare a with viz.Parameter"),
        ("mine", {"parameters": {"a": viz.Parameter("a", "", 5, high=2)}}, "a must be under 2"),
        ("mine", {"parameters": {"a": viz.Parameter("a", "", 1)}}, "does not match its figure"),
        ("mine", {"is_3d": True}, "is_3d=False"),
    ],
)
def test_a_wrong_declaration_is_explained(registries, name, declared, cause):
    with refused(cause):
        viz.figure(name, "Mine", **declared)(lambda canvas: canvas.panel(viz.Axis("x", 0, 1), viz.Axis("y", 0, 1)))()


def test_a_scene_of_unlike_axes_with_a_hole_can_be_saved_and_composed(registries):
    @viz.figure("voids", "Void ratio", is_3d=True)
    def voids(canvas):
        panel = canvas.scene(viz.Axis("p", 0, 400), viz.Axis("s", 0, 100), viz.Axis("e", 0, 1, ""))
        ratio = np.full((3, 3), 0.7)
        ratio[0, 0] = np.nan
        panel.mesh("surface", viz.points([0, 200, 400], [[0], [50], [100]], ratio))

    figure = voids()
    box = figure.layout.scene.aspectratio
    assert (len(figure.data[0].i), box.z / box.x) == (7, pytest.approx(0.6))
    viz.save(viz.compose(figure, voids()), "two.svg")
    assert written("two.svg").count("0.51.0") == 2


def test_the_command_as_a_process_draws_it_with_no_tests_and_runs_no_main_part():
    arguments = ["plot", "--load", BBM, "--figure", "bbm", "--param", "M=1.3", "--hide", "lc", "-o", "bbm.svg"]
    done = subprocess.run([sys.executable, "-m", "viz", *arguments], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr, [path.name for path in Path().iterdir()]) == (0, "", ["bbm.svg"])
    assert "M=1.3" in written("bbm.svg")
    assert "Loading" not in written("bbm.svg")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--figure line --param m=1", "no parameter 'm'. It has: M."),
        ("--figure line --param phi=30", "no parameter 'phi'"),
        ("--figure line --param M=9", "M must be under 3"),
        ("--figure line --param M=fit", "cannot be fitted"),
        ("--figure line --param M=1 --param line.M=1.5", "given twice"),
        ("--figure line --param M=2", "line 14 of mine.py. ZeroDivisionError"),
        ("--figure line --hide rays", "no layer 'rays'"),
        ("--figure lines", "--load FILE.py"),
        ("example:triaxial --figure circles --param line.M=1", "line, which is not drawn"),
        ("example:triaxial --figure beside --param phy=1", "Neither the model nor a figure"),
        ("--load absent.py", "no Python file absent.py"),
        ("--load broken.py", "line 2 of broken.py. SyntaxError"),
    ],
)
def test_the_command_explains_a_refusal(mine, run, arguments, cause):
    Path("broken.py").write_text("a = 1\nb = = 2\n")
    status, _, errors = run("plot", *LOAD, *arguments.split(), "-o", "out.svg")
    assert status == 2
    assert cause in errors


def test_a_name_that_the_model_has_too_is_the_models_unless_it_names_the_figure(mine, run):
    common = "plot", "example:triaxial", *LOAD, "--figure", "beside", "-o", "out.svg"
    _, _, errors = run(*common, "--param", "phi=25")
    assert "--param beside.phi=VALUE" in errors
    assert "=18.0°" in written("out.svg")
    _, _, errors = run(*common, "--param", "beside.phi=25")
    assert "Warning" not in errors
    assert "=25.0°" in written("out.svg")


def test_a_layer_and_a_value_reach_their_own_figure_among_others(mine, run):
    figures = "--figure", "line", "--figure", "circles", "--compose", "--hide", "ray", "--param", "M=1.5"
    status, _, errors = run("plot", "example:triaxial", *LOAD, *figures, "--param", "phi=21", "-o", "out.svg")
    assert (status, "changes nothing" in errors) == (0, False)
    assert "M=1.5" in written("out.svg")
    assert "21.0°" in written("out.svg")


def test_a_model_of_ones_own_reaches_the_command_and_the_script(mine, run, registries):
    text, saved = script(triaxial(model="doubled"), "out.svg"), triaxial(model="doubled").save("study.json")
    registries()
    assert "--load FILE.py" in run("fit", saved)[2]
    fit = json.loads(run("fit", saved, *LOAD, "--json")[1])["sets"][0]
    assert fit["parameters"]["a"]["value"] == pytest.approx(np.tan(np.radians(13.419)) / 2, rel=0.01)
    registries()
    exec(text, {})
    assert "Doubled" in written("out.svg")


def two_panels():
    panels = [{"figure": "line", "parameters": {"M": value}} for value in (0.5, 1.5)]
    return viz.Study(compose=panels, options={"hide": ["ray"]}, sliders={"M": [0.2, 1]})


def test_two_panels_keep_their_values_in_a_study_and_its_script(mine, registries):
    study = viz.Study.from_json(two_panels().with_options({"hide": None}).to_json())
    assert [heights(panel, "ray")[1] for panel in study.composed_spec()["layout"]["meta"]["panels"]] == [50, 150]
    Path("again.py").write_text(script(study, "out.svg"), "utf-8")
    registries()
    runpy.run_path("again.py")
    assert "M=0.5" in written("out.svg")
    assert "M=1.5" in written("out.svg")


def test_a_study_opens_without_its_figure_says_so_and_loses_nothing(mine, registries, run):
    style = viz.Style(
        notes=[{"text": "Here", "figure": "line", "at": {"mean-stress": 9, "deviator": 9}}],
        axes={"line/mean-stress": {"high": 80}},
    )
    alone = {"line": {"parameters": {"M": 0.7}, "options": {"hide": ["ray"]}}}
    lone = triaxial(figure="line", per_figure=alone, style=style, report_figures=("line",), sliders={"M": []})
    for study in (two_panels(), lone):
        saved = study.save("study.json").read_bytes()
        registries()
        opened = viz.Study.open("study.json")
        assert json.loads(opened.to_json()) == json.loads(saved)
        with refused("'line' is not defined here.*--load"):
            opened.draw()
        assert "--load FILE.py" in run("plot", "study.json", "-o", "out.svg")[2]
        tab = Tab().act(upload({"study.json": saved.decode()}))
        assert "not defined here" in tab.text("figure-note")
        assert "unsatviz app --load FILE.py" in tab.text("model-panel")
        from_page = tab.download("study")
        viz.load("mine.py")
        again = viz.Study.from_json(from_page)
        assert again.draw().to_json() == study.draw().to_json()
        assert (again.sliders, again.report_figures) == (study.sliders, study.report_figures)
    with refused("no figure 'lines'"):
        viz.Study(figure="lines")


def test_a_study_outlives_a_parameter_that_its_figure_has_lost(mine):
    saved = viz.Study(figure="line", per_figure={"line": {"parameters": {"gone": 1}}}).to_json()
    tab = Tab().act(upload({"study.json": saved.decode()}))
    assert "no parameter 'gone'" in tab.text("figure-note")
    assert heights(tab.act(("reset-figure", "a")).charts()[0], "ray") == [0, 120]


def test_a_report_holds_it_only_when_it_is_named(mine, run):
    run("report", "example:triaxial", *LOAD, "-o", "usual.html")
    assert not any(text in Path("usual.html").read_text("utf-8") for text in ("caption of my own", "How many tests"))
    named = "--figure", "line", "--figure", "count", "--param", "M=1.75"
    assert run("report", "example:triaxial", *LOAD, *named, "-o", "named.html")[0] == 0
    report = Path("named.html").read_text("utf-8")
    pictures = dict(re.findall(r'<img alt="([^"]*)" src="data:image/svg\+xml;base64,([^"]*)"', report))
    assert list(pictures) == ["triaxial. How many tests.", "A caption of my own."]
    assert b"= 1.75" in base64.b64decode(pictures["A caption of my own."])


def test_a_figure_in_the_built_in_form_stays_out_of_a_report_too(registries):
    @registry.figure("gain", "Added strength", "What my suction adds.", suits=registry.unsaturated)
    def gain(subject, *, hide=(), unit="kPa", title=None):
        canvas = viz.Canvas(unit, hide, title)
        canvas.panel(viz.Axis("x", 0, 1), viz.Axis("y", 0, 1)).lines("envelopes", [[(0, 0), (1, 1)]])
        return canvas.spec()

    for figures in ((), ("gain",)):
        viz.report(triaxial(figure="gain", report_figures=figures), "report.html")
        assert ("What my suction adds" in Path("report.html").read_text("utf-8")) == bool(figures)


def test_a_scene_keeps_its_axes_when_every_layer_is_hidden(bbm):
    viz.save(bbm(hide="yield,csl,lc"), "bare.svg")
    assert "Suction" in written("bare.svg")


def test_the_offer_of_the_explorer_keeps_the_loaded_file(mine, run):
    Path("odd.csv").write_text("a,b\n1,2\n3,4\n")
    assert "unsatviz app odd.csv --load mine.py" in run("fit", "odd.csv", *LOAD)[2]


def test_a_sweep_moves_the_figures_parameter_and_not_the_models(mine):
    def frames(sweep):
        stage = sweep._stage(sweep._show, sweep.controls, [2])
        return [[stage._drawn(panel, (end,)) for panel in sweep._show.panels] for end in stage.values[0]]

    figure = mine.beside(viz.Linear(5, 31))
    of_figure, of_model = viz.sweep(figure, {"beside.phi": (10, 20, 2)}), viz.sweep(figure, phi=(10, 20, 2))
    assert [heights(own, "points") for [own] in frames(of_figure)] == [[31, 10], [31, 20]]
    assert [heights(own, "points") for [own] in frames(of_model)] == [[10, 18], [20, 18]]
    pair = viz.sweep(viz.compose(mine.line(M=0.5), mine.line(M=1.5)), M=(0.25, 1, 2))
    assert [[heights(own, "ray")[1] for own in frame] for frame in frames(pair)] == [[25, 150], [100, 150]]
    with refused("M must be under 3"):
        viz.sweep(mine.line(), M=(1, 4))
    with refused("no control 'phi'. This one has: line.M"):
        viz.sweep(mine.line(), "phi")


def test_the_command_writes_a_sweep(mine, run):
    status, _, errors = run("plot", *LOAD, "--figure", "line", "--slider", "M=0.5,1.5,3", "-o", "out.gif")
    assert (status, "changes nothing" in errors) == (0, False)
    with Image.open("out.gif") as played:
        assert played.n_frames >= 3


def test_the_page_gives_each_panel_its_sliders_and_keeps_the_figure_from_a_bad_value(mine):
    tab = Tab().act(("figure", "", "line"))
    assert (tab.boxes, len(tab.having("className", "slider"))) == ({}, 1)
    for text, cause in (("9", "must be under 3"), ("2", "ZeroDivisionError"), ("steep", "number")):
        assert cause in tab.act(("figure-parameter", "a-M", text)).messages
        assert heights(tab.charts()[0], "ray") == [0, 120]
    tab.act(("figure", "", "panels"), ("panel", "1 figure", "line"), ("slide-figure", "b-M", "0.5"))
    assert [heights(chart, "ray")[1] for chart in tab.charts()] == [120, 50]
    tab.act(("panel", "1 figure", "beside"), ("figure-parameter", "b-phi", "9"), ("layer", "ray", False))
    line, beside = tab.act(("parameter", "phi", "33")).charts()
    assert (heights(line, "ray"), heights(beside, "points")) == ([], [33, 9])
    assert b"mine.beside(soil, phi=9.0)" in tab.download("script")
    with pytest.raises(RefusalError, match="not defined here"):
        Tab().act(upload({"s.json": viz.Study(figure="gone", user_figures=("gone",)).to_json().decode()})).download(
            "figure"
        )


def test_its_sliders_and_layers_work_in_a_browser(browser, pictures):
    with (
        explorer("--load", str(BBM), "--figure", "bbm", "--param", "k=0.4") as url,
        User(browser, url, pictures) as user,
    ):
        page = user.page
        settle(page)
        assert page.locator("#model-panel input[type=range]").count() == 8
        assert page.input_value("#figure-parameter-a-k") == "0.4"
        user.shot("own-figure")
        box = page.locator("#slide-figure-a-M-input").bounding_box()
        middle = box["y"] + box["height"] / 2
        user.drag((box["x"] + 0.39 * box["width"], middle), (box["x"] + 0.7 * box["width"], middle), release=False)
        page.wait_for_function("Number(document.getElementById('figure-parameter-a-M').value) > 1.6")
        user.shot("own-figure-sliding")
        page.mouse.up()
        settle(page)
        value = page.input_value("#figure-parameter-a-M")
        assert f"M={value}" in page.text_content("#main-plot").replace(" ", "").replace("\xa0", "")
        user.click("#layers summary")
        user.click("#layer-lc")
        assert "Loading" not in page.text_content("#main-plot")
        user.shot("own-figure-layers")
        user.click("#layers summary")
        user.click('[data-do="look"][data-key="left"]')
        user.turn()
        user.shot("own-figure-turned")
        user.click('[data-do="exporting"][data-key="open"]')
        user.choose("#export-format", "sliders")
        user.click('[id="sweep-bbm.M"]')
        user.shot("own-figure-export")
        page.keyboard.press("Escape")
        settle(page)
        saved = viz.Study.open(user.download("study"))
        assert "bbm.M" in saved.sliders
        assert saved.per_figure["bbm"] == {
            "options": {"hide": ["lc"], "suction_runs": "left"},
            "parameters": {"k": 0.4, "M": float(value)},
        }
