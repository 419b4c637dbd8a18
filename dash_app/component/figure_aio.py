"""The All-in-One component: its parts, and the callbacks that every instance shares."""

import contextlib
import json
import uuid
from collections.abc import Mapping, Sequence
from typing import Any

from dash import ALL, MATCH, Dash, Input, Output, State, ctx, dcc, get_app, hooks, html, no_update
from dash.exceptions import AppNotFoundError
from plotly.graph_objects import Figure

from dash_app.component.sliding_figure import SlidingFigure, sliding_figure
from dash_app.component.stored import to_text
from dash_app.server.addresses import RelativeDash
from dash_app.views.widgets import rich, said
from viz import InputError, Study
from viz.errors import choose
from viz.figures.registry import FIGURES, usual_figure
from viz.figures.subject import subjects
from viz.reporting.markup import Markup
from viz.style.meta import meta_of
from viz.sweeps.sweep import ends_asked
from viz.typeset.reading.source import get

NOT_THE_FIT = "These values are no longer the fit."
_FONT = "Arial, 'Liberation Sans', sans-serif"
_ROWS = {"display": "grid", "gridTemplateColumns": "auto minmax(5em, 1fr) 5.5em auto", "gap": "4px 10px"}
_BOX = {"width": "100%", "height": "2em", "boxSizing": "border-box"}
_ERROR_COLOUR = "#b3261e"


def _id(subcomponent: str, aio_id: Any, **more: Any) -> dict[str, Any]:
    return {"component": "FigureAIO", "subcomponent": subcomponent, "aio_id": aio_id, **more}


def _drawn(subject: Any, figure: Any, options: Mapping[str, Any]) -> Any:
    """The Plotly figure that the arguments describe."""
    if isinstance(subject, Study):
        raise InputError("FigureAIO takes a fit, and not a whole study. Give it study.fit().")
    if isinstance(subject, Figure):
        if figure is not None or options:
            raise InputError("This figure is drawn already. Give its options to the function that drew it.")
        return subject
    data = () if subject is None else (subject,)
    if callable(figure):
        return figure(*data, **options)
    kind = None if figure is None else FIGURES[choose(figure, FIGURES, "figure")]
    if subject is None and (kind is None or kind.needs_subject):
        raise InputError("FigureAIO has nothing to draw. Give it a fit, a model, tests or a figure.")
    if kind is None:
        first = subjects(subject)[0]
        kind = usual_figure(first.tests, not first.is_saturated)
    return kind.draw(*data, **options)


def _is_same(first: Any, second: Any) -> bool:
    """To six digits, since a fit that is made again may differ in the last."""
    drawings = [json.loads(each.to_json(), parse_float=lambda text: f"{float(text):.6g}") for each in (first, second)]
    for drawing in drawings:
        meta_of(drawing).pop("notes", None)
    return bool(drawings[0] == drawings[1])


def _shown(sliding: SlidingFigure, values: Mapping[str, float], camera: Any = None) -> tuple[Any, ...]:
    """The graph's figure, the values for the user's callbacks, and the message."""
    spec = sliding.draw(values)
    lines = [NOT_THE_FIT] if sliding.is_of_fit and sliding.changes_to_model(values) else []
    message = [html.Div(said(line)) for line in [*lines, *meta_of(spec)["notes"]]]
    figure = Figure(spec)
    # Under a uirevision, dcc.Graph undoes the first turn of our 3D figures. So their camera is carried over instead.
    if "scene" not in spec["layout"]:
        figure.update_layout(uirevision="kept")
    elif camera:
        figure.update_layout(scene_camera=camera)
    return figure, sliding.model_values | dict(values), message


class FigureAIO(html.Div):
    """A figure and its sliders, as an All-in-One component for your own Dash app.

    The browser holds all that it is drawn from, so any number of users, workers and instances can share an app.

    Parameters
    ----------
    subject : Fit, StrengthModel, Tests or Figure, optional
        What a figure takes, or a figure that unsatviz drew. In a list or dict of several, the sliders move the first.
    figure : str or function, optional
        The figure to draw, such as "circles" or `viz.mohr_circles`, or one made with `viz.figure`. By default it is the
        surface, or for a saturated soil the circles.
    sliders : str, list or dict, optional
        The names of parameters, "suction" or "sheared". A dict gives each one's two ends, in kPa or degrees, and
        perhaps its number of values. By default, each parameter that moves the figure has a slider.
    aio_id : str, optional
        Its name in `ids`, which no other instance on the page may have. By default it is a random one.
    graph_props : dict, optional
        Properties for the `dcc.Graph`, such as `config` and `style`.
    **options
        The figure's own options, such as `unit`, `title` and `height`.

    Attributes
    ----------
    ids : class
        The ids of its parts, for your callbacks. The `data` of ``ids.values(aio_id)`` is a dict of the model's
        parameters and any other slider's value, in kPa and degrees. It is None while a value is impossible.

    Examples
    --------
    >>> import viz
    >>> layout = FigureAIO(viz.Linear(10, 25, 15), "circles", sliders={"phi_b": (0, 25)}, aio_id="clay")
    >>> layout[FigureAIO.ids.values("clay")].data
    {'cohesion': 10.0, 'phi': 25.0, 'phi_b': 15.0}
    """

    class ids:
        """Each takes the `aio_id`. A slider and its box also take the slider's name."""

        @staticmethod
        def graph(aio_id: Any) -> dict[str, Any]:
            return _id("graph", aio_id)

        @staticmethod
        def values(aio_id: Any) -> dict[str, Any]:
            return _id("values", aio_id)

        @staticmethod
        def message(aio_id: Any) -> dict[str, Any]:
            return _id("message", aio_id)

        @staticmethod
        def reset(aio_id: Any) -> dict[str, Any]:
            return _id("reset", aio_id)

        @staticmethod
        def slider(aio_id: Any, name: Any) -> dict[str, Any]:
            return _id("slider", aio_id, name=name)

        @staticmethod
        def box(aio_id: Any, name: Any) -> dict[str, Any]:
            return _id("box", aio_id, name=name)

    def __init__(
        self,
        subject: Any = None,
        figure: Any = None,
        *,
        sliders: str | Sequence[str] | Mapping[str, Any] | None = None,
        aio_id: str | None = None,
        graph_props: Mapping[str, Any] | None = None,
        **options: Any,
    ) -> None:
        aio_id = str(uuid.uuid4()) if aio_id is None else aio_id
        if taken := {"id", "figure"} & set(graph_props or ()):
            raise InputError(f"FigureAIO sets its graph's {min(taken)} itself. Leave that out of graph_props.")
        drawn = _drawn(subject, figure, options)
        if (recipe := getattr(drawn, "_drawn_from", None)) is None:
            raise InputError(
                "FigureAIO takes one figure, straight from a function such as viz.failure_surface. Show a composed "
                "figure, a study's, a copied or pickled one, or any other in a dcc.Graph."
            )
        stored = to_text([recipe, None if sliders is None else ends_asked([sliders])])
        sliding = sliding_figure(stored)
        if drawn is subject and not _is_same(drawn, sliding.figure):
            raise InputError(
                "This figure was edited with Plotly's methods, and a slider would undo that. Make the changes with its "
                "options or a style (viz.Style), or show it in a dcc.Graph."
            )
        starts = {name: control.start for name, control in sliding.controls.items()}
        first_figure, values, message = _shown(sliding, starts)
        rows = [part for name in sliding.controls for part in self._row(sliding, aio_id, name)]
        label = "Back to the fit" if sliding.is_of_fit else "Reset"
        reset = html.Button(label, id=self.ids.reset(aio_id), hidden=not rows, style={"whiteSpace": "nowrap"})
        super().__init__(
            [
                dcc.Graph(id=self.ids.graph(aio_id), figure=first_figure, **graph_props or {}),
                html.Div(rows, style=_ROWS | {"alignItems": "center", "margin": "8px 16px"}),
                html.Div(
                    [reset, html.Div(message, id=self.ids.message(aio_id), role="status")],
                    style={"display": "flex", "gap": "12px", "alignItems": "baseline", "margin": "8px 16px"},
                ),
                dcc.Store(id=self.ids.values(aio_id), data=values),
                dcc.Store(id=_id("stored", aio_id), data=stored),
            ],
            className="unsatviz-figure",
            style={"fontFamily": _FONT, "flex": "1 1 0", "minWidth": 0},
        )

    @classmethod
    def _row(cls, sliding: SlidingFigure, aio_id: str, name: str) -> list[Any]:
        """A slider counts its stops, which are round values and the start. Its box shows the value."""
        control = sliding.controls[name]
        slider = dcc.Slider(
            0,
            len(sliding.stops[name]) - 1,
            1,
            value=sliding.place_of(name, control.start),
            marks=None,
            allow_direct_input=False,
            id=cls.ids.slider(aio_id, name),
        )
        box_id = cls.ids.box(aio_id, name)
        box = dcc.Input(sliding.text_of(name, control.start), type="text", debounce=True, id=box_id, style=_BOX)
        # Dash writes an id that is a dict into the page in this form.
        written_id = json.dumps(box_id, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
        label = html.Label(rich(Markup(control.symbol)), title=control.label, htmlFor=written_id)
        return [label, slider, box, html.Span(sliding.unit_of(name))]


def _follow(
    places: list[int], texts: list[str], _clicks: int | None, stored: str, last: dict[str, Any]
) -> tuple[Any, ...]:
    """Sliders and boxes follow each other, and the figure follows the boxes. `last` is the figure on screen."""
    new_places, new_texts = [no_update] * len(places), [no_update] * len(texts)
    touched = [(each["subcomponent"], each.get("name")) for each in ctx.triggered_prop_ids.values()]
    try:
        sliding, texts = sliding_figure(stored), list(texts)
        for row, (name, control) in enumerate(sliding.controls.items()):
            if ("reset", None) in touched:
                texts[row] = new_texts[row] = sliding.text_of(name, control.start)
            elif ("slider", name) in touched:
                texts[row] = new_texts[row] = sliding.text_of(name, sliding.stops[name][places[row]])
        values = {name: sliding.value_of(name, text) for name, text in zip(sliding.controls, texts, strict=True)}
        for row, (name, value) in enumerate(values.items()):
            if ("slider", name) not in touched:
                new_places[row] = sliding.place_of(name, value)
        return new_places, new_texts, *_shown(sliding, values, get(last, "layout.scene.camera"))
    except InputError as error:
        message = html.Div(said(error.message), style={"color": _ERROR_COLOUR})
        return new_places, new_texts, _no_figure(last["layout"]), None, message


def _no_figure(last_layout: dict[str, Any]) -> dict[str, Any]:
    """An empty figure of the same size, which keeps the user's view for the next one."""
    kept: dict[str, Any] = {key: last_layout[key] for key in ("width", "height", "template") if key in last_layout}
    no_axes = {axis: {"visible": False} for axis in ("xaxis", "yaxis")}
    if camera := get(last_layout, "scene.camera"):
        kept["scene"] = no_axes | {"zaxis": {"visible": False}, "camera": camera}
    return {"data": [], "layout": kept | no_axes}


def _add_callback(app: Dash) -> None:
    if isinstance(app, RelativeDash):  # The explorer has no use for it.
        return
    ids = FigureAIO.ids
    app.callback(
        Output(ids.slider(MATCH, ALL), "value"),
        Output(ids.box(MATCH, ALL), "value"),
        Output(ids.graph(MATCH), "figure"),
        Output(ids.values(MATCH), "data"),
        Output(ids.message(MATCH), "children"),
        Input(ids.slider(MATCH, ALL), "value"),
        Input(ids.box(MATCH, ALL), "value"),
        Input(ids.reset(MATCH), "n_clicks"),
        State(_id("stored", MATCH), "data"),
        State(ids.graph(MATCH), "figure"),
        prevent_initial_call=True,
    )(_follow)


# `dash.callback` would reach only the first app to be served, and a notebook makes a new app each time its cell is run.
hooks.setup()(_add_callback)
with contextlib.suppress(AppNotFoundError):  # An app with pages is made before its pages import this.
    _add_callback(get_app())
