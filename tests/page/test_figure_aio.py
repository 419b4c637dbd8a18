"""FigureAIO with no browser: what it takes, and its callback, asked over HTTP."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest
from dash import Dash, html
from plotly.io.json import to_json_plotly

import viz
from dash_app import FigureAIO, create_app
from dash_app.component.figure_aio import NOT_THE_FIT
from dash_app.component.sliding_figure import sliding_figure
from dash_app.component.stored import from_text, to_text
from viz.figures.registry import FIGURES

ids = FigureAIO.ids


def fitted(name="triaxial", *model, **options):
    return viz.fit(viz.read(f"example:{name}"), *model, **options)


def request_for(component, **typed):
    """What the browser sends when these are typed in the boxes of the component "a"."""
    parts = [part for part in component._traverse() if isinstance(getattr(part, "id", None), dict)]

    def of(subcomponent, prop):
        own = [part for part in parts if part.id["subcomponent"] == subcomponent]
        return [{"id": part.id, "property": prop, "value": getattr(part, prop, None)} for part in own]

    sliders, boxes = of("slider", "value"), of("box", "value")
    for box in boxes:
        box["value"] = typed.get(box["id"]["name"], box["value"])
    changed = [json.dumps(ids.box("a", name), sort_keys=True, separators=(",", ":")) + ".value" for name in typed]
    return json.loads(
        to_json_plotly(
            {
                "outputs": [sliders, boxes, *of("graph", "figure"), *of("values", "data"), *of("message", "children")],
                "inputs": [sliders, boxes, *of("reset", "n_clicks")],
                "state": [*of("stored", "data"), *of("graph", "figure")],
                "changedPropIds": changed,
            }
        )
    )


def typing(component, **typed):
    """The figure, the values and the message, from an app that has never seen the component."""
    sliding_figure.cache_clear()
    app = Dash(__name__)
    app.layout = html.Div()
    request = request_for(component, **typed) | {"output": next(iter(app.callback_map))}
    answer = app.server.test_client().post("/_dash-update-component", json=request).json["response"]
    parts = {json.loads(key)["subcomponent"]: value for key, value in answer.items()}
    message = json.dumps(parts["message"]["children"], ensure_ascii=False)
    return parts["graph"]["figure"], parts["values"]["data"], message


def key_of(figure):
    return " ".join(note["text"] for note in figure["layout"]["annotations"])


def hyperbola(sigma, psi, c=10, phi=25, a=100):
    return c + sigma * np.tan(np.radians(phi)) + a * psi / (200 + psi)


def curve():
    return viz.fit_retention(viz.read_retention("example:peak-swcc"), "fredlund-xing")


SUBJECTS = {
    "held": lambda: fitted(hold={"phi": 21}, regression="deviator"),
    "left out": lambda: viz.fit(viz.read("example:nonlinear").without(2)),
    "piecewise": lambda: fitted("nonlinear", "piecewise"),
    "power": lambda: fitted("nonlinear", envelope="power", hold={"cohesion": 0}),
    "equation": lambda: fitted("nonlinear", equation="c + sigma*tan(phi) + a*psi/(b + psi)"),
    "function": lambda: fitted("nonlinear", hyperbola),
    "on a curve": lambda: fitted("peak", "vanapalli", retention=curve(), hold={"cohesion": 25, "phi": 20}),
    "characteristic": lambda: fitted("nonlinear", characteristic=True, max_suction=300),
    "design line": lambda: fitted("nonlinear", characteristic=True, hold={"cohesion": 0, "phi": 22, "phi_b": 15}),
    "comparison": lambda: viz.compare(viz.read("example:nonlinear")),
    "overlay": lambda: {"A": fitted(), "B": viz.Linear(10, 25, 15)},
    "logs": lambda: viz.fit(viz.read_sets("example:drained-programme")[0]),
    "pool": lambda: viz.fit(viz.pool(list(viz.read_sets("example:two-strata"))[:3])),
    "wetness": lambda: fitted("by-water-content"),
    "tests": lambda: viz.read("example:triaxial"),
}


@pytest.mark.parametrize("name", SUBJECTS)
def test_each_kind_of_subject_is_drawn_again_as_it_was_and_moves(name):
    subject = SUBJECTS[name]()
    kind = FIGURES["circles" if name in ("pool", "wetness", "held") else "suction"]
    figure = kind.draw(subject)
    component = FigureAIO(figure, aio_id="a")
    first = component[ids.graph("a")].figure
    assert [trace.name for trace in first.data] == [trace.name for trace in figure.data]
    assert key_of(first) == key_of(figure)
    slider = request_for(component)["inputs"][1][0]["id"]["name"]
    value = round(component[ids.values("a")].data[slider] + 1)
    moved, values, message = typing(component, **{slider: str(value)})
    assert values[slider] == value
    assert moved["data"] != json.loads(first.to_json())["data"]
    assert (NOT_THE_FIT in message) == (name != "design line")


def test_every_figure_that_suits_the_tests_can_be_shown():
    fit = viz.fit(viz.read_sets("example:drained-programme")[0])
    subject = viz.figures.subject.subjects(fit)[0]
    kinds = [kind for kind in FIGURES.values() if kind.is_built_in and kind.suits(subject)]
    assert len(kinds) > 10
    for kind in kinds:
        assert FigureAIO(kind.draw(fit), aio_id="a")[ids.graph("a")].figure.data, kind.name


def test_it_starts_at_the_fit_and_a_move_says_that_it_has_left_it():
    component = FigureAIO(fitted(), aio_id="a")
    expected = {"cohesion": 13.611, "phi": 20.148, "phi_b": 13.419}
    assert component[ids.values("a")].data == pytest.approx(expected, abs=1e-3)
    figure, values, message = typing(component, phi_b="17,5")
    assert values == pytest.approx(expected | {"phi_b": 17.5}, abs=1e-3)
    assert "17.5°" in key_of(figure)
    assert "Not fitted to these tests" in key_of(figure)
    assert NOT_THE_FIT in message
    figure, _, message = typing(component, phi_b="13.42")
    assert "Not fitted" not in key_of(figure)
    assert message == "[]"


@pytest.mark.parametrize(("text", "reason"), [("-5", "must be at least 0"), ("ten", "takes numbers"), ("", "takes")])
def test_an_impossible_value_leaves_a_reason_and_no_figure(text, reason):
    figure, values, message = typing(FigureAIO(fitted(), "circles", aio_id="a"), cohesion=text)
    assert (figure["data"], values) == ([], None)
    assert reason in message


def test_a_box_is_in_the_figures_unit_and_the_values_are_in_kpa():
    component = FigureAIO(viz.Linear(10, 25, 15), viz.mohr_circles, unit="MPa", aio_id="a")
    assert component[ids.box("a", "cohesion")].value == "0.01"
    _, values, message = typing(component, cohesion="0.025")
    assert (values["cohesion"], message) == (pytest.approx(25), "[]")


def test_a_cut_moves_and_the_fit_stays_a_fit():
    figure, values, message = typing(FigureAIO(fitted(), "sections", sliders="suction", aio_id="a"), suction="45")
    assert values["suction"] == 45
    assert "45 kPa" in json.dumps(figure)
    assert NOT_THE_FIT not in message


def test_a_retention_curve_has_its_own_sliders():
    _, values, message = typing(FigureAIO(curve(), viz.retention_curve, aio_id="a"), n="3")
    assert (values["n"], values["a"]) == (3, pytest.approx(99.9, abs=0.05))
    assert NOT_THE_FIT in message


def test_a_users_own_figure_has_sliders_for_its_parameters(registries):
    @viz.figure("line", "A line", parameters={"M": viz.Parameter("<i>M</i>", "", 1.2, low=0, high=3)})
    def line(canvas, M):
        panel = canvas.panel(viz.Axis("p", 0, 100), viz.Axis("q", 0, 300))
        panel.lines("envelopes", [(0, 0), (100, 100 * M)])

    component = FigureAIO(figure=line, M=1.5, aio_id="a")
    assert component[ids.values("a")].data == {"line.M": 1.5}
    assert list(typing(component, **{"line.M": "2"})[0]["data"][0]["y"])[:2] == [0, 200]
    assert "must be under 3" in typing(component, **{"line.M": "4"})[2]


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: FigureAIO(), "nothing to draw"),
        (lambda: FigureAIO(fitted(), "pie"), "no figure 'pie'"),
        (lambda: FigureAIO(fitted(), sliders=["kappa"]), "no control 'kappa'"),
        (lambda: FigureAIO(fitted(), sliders="turn"), "by dragging"),
        (lambda: FigureAIO(fitted(), sliders={"phi": (10, 95)}), "cannot take"),
        (lambda: FigureAIO(fitted(), graph_props={"id": "mine"}), "id itself"),
        (lambda: FigureAIO(viz.kf_lines(fitted()), unit="MPa"), "drawn already"),
        (lambda: FigureAIO(viz.kf_lines(fitted()).update_layout(title="Mine")), "edited with Plotly"),
        (lambda: FigureAIO(viz.compose([viz.kf_lines(fitted())] * 2)), "one figure"),
        (lambda: FigureAIO(viz.Study()), "study.fit"),
    ],
)
def test_what_it_cannot_do_is_refused(make, reason):
    with pytest.raises(viz.InputError, match=reason):
        make()


def test_one_model_function_is_never_taken_for_another():
    def with_slope(slope):
        return lambda sigma, psi, c=10, phi=25: c + sigma * np.tan(np.radians(phi)) + slope * psi

    stored = to_text(fitted("triaxial", with_slope(0.2)))
    later = fitted("triaxial", with_slope(0.3))
    with pytest.raises(viz.InputError, match="same strengths"):
        from_text(stored)
    assert from_text(to_text(later)).model == later.model


@pytest.mark.slow
def test_another_process_answers_even_if_its_app_was_made_before_the_import():
    code = """if True:
        import json, sys, dash
        app = dash.Dash("worker")
        app.layout = dash.html.Div()
        import dash_app
        request = json.load(sys.stdin) | {"output": next(iter(app.callback_map))}
        print(app.server.test_client().post("/_dash-update-component", json=request).text)
    """
    request = request_for(FigureAIO(fitted(), "suction", aio_id="a"), phi_b="10")
    done = subprocess.run([sys.executable, "-c", code], input=json.dumps(request), capture_output=True, text=True)
    answer = {json.loads(key)["subcomponent"]: value for key, value in json.loads(done.stdout)["response"].items()}
    lines = [trace for trace in answer["graph"]["figure"]["data"] if trace["mode"] == "lines"]
    slopes = [(line["y"][1] - line["y"][0]) / (line["x"][1] - line["x"][0] or math.nan) for line in lines]
    assert pytest.approx(math.tan(math.radians(10)), abs=1e-3) in slopes


def test_the_explorer_has_none_of_its_callbacks():
    assert "FigureAIO" not in create_app().server.test_client().get("/_dash-dependencies").text
