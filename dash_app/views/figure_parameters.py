"""The sliders of a figure's own parameters."""

from dash import html

from dash_app import words
from dash_app.actions.figure_parameters import reset_figure, slide_figure_parameter, type_figure_parameter
from dash_app.panels import figure_values, panels_of
from dash_app.session import Session
from dash_app.sliders import figure_slider_range
from dash_app.views import widgets as w
from viz.reporting.markup import Markup
from viz.study.panels import Panel
from viz.user_code import LOAD


def _row(session: Session, letter: str, panel: Panel, name: str) -> w.Component:
    spec, key = panel.kind.parameters[name], f"{letter}-{name}"
    value = figure_values(session)[key]
    label = words.plain(Markup(spec.symbol)) + f" of panel {letter}" * bool(session.study.compose)
    slider = figure_slider_range(spec, value, session.reached.get(f"{panel.figure}.{name}", ()))
    return w.box(
        f"row-figure-{key}",
        html.Span(w.rich(Markup(spec.symbol)), className="symbol", title=name),
        w.slider(f"{label} slider", slide_figure_parameter, key, *slider),
        w.entry(label, type_figure_parameter, key, w.number_text(value), bare=True),
        html.Span(spec.unit, className="unit"),
        w.message(f"figure-parameter {key}", session.messages.get(f"figure-parameter {key}")),
        className="parameter",
    )


def figure_rows(session: Session) -> list[w.Component]:
    """For each panel that is a user's figure: its name, and a row for each parameter."""
    rows = []
    for letter, panel in panels_of(session).items():
        kind = panel.kind
        if not kind.is_defined:
            command = html.Code(f"unsatviz app {LOAD.as_flags()}")
            text = [f"To draw “{kind.name}”, save the study and start again with ", command, "."]
            rows.append(html.P(text, id=f"undefined-figure-{letter}", className="quiet"))
        elif not kind.is_built_in and (kind.parameters or panel.changes().keys() & {"parameters", "options"}):
            title = f"({letter}) " * bool(session.study.compose) + words.label(kind.title)
            is_changed = bool(panel.parameters or panel.options.get("hide"))
            reset = w.button(
                "Reset", reset_figure, letter, look="link", id=f"reset-figure-{letter}", hidden=not is_changed
            )
            rows.append(html.Div([html.H3(title), reset], className="heading figure-heading"))
            rows += [_row(session, letter, panel, name) for name in kind.parameters]
    return rows


def figure_panel(session: Session) -> w.Component:
    """It takes the model panel's place, and so its layout, while nothing on screen is drawn from a model."""
    heading = html.Div([html.H2("Figure")], className="heading")
    return html.Section([heading, w.box("parameters", *figure_rows(session))], id="model-panel")
