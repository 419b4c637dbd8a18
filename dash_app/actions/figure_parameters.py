"""What the controls of a figure's own parameters do. A key is a panel's letter and then the parameter's name."""

from typing import Any

from dash_app.actions.registry import action
from dash_app.panels import panel_at, with_panel
from dash_app.session import Session
from dash_app.sliders import slider_value
from viz.figures.options import parse_number
from viz.soil.parameters import Parameter
from viz.study.drawing import can_draw


def _declared(session: Session, key: str) -> tuple[str, str, Parameter]:
    letter, _, name = key.partition("-")
    return letter, name, panel_at(session, letter)[1].kind.parameter(name)


@action("figure-parameter", message_at="figure-parameter {}", is_direct=True)
def type_figure_parameter(session: Session, key: str, text: Any) -> Session:
    """An empty box gives the declared value back."""
    letter, name, spec = _declared(session, key)
    letter, panel = panel_at(session, letter)
    values = {other: value for other, value in panel.parameters.items() if other != name}
    if str(text).strip():
        values[name] = spec.check(name, parse_number(text, spec.term(name)))
    seen = [values.get(name, spec.typical), panel.parameters.get(name, spec.typical)]
    reach_key = f"{panel.figure}.{name}"
    seen += session.reached.get(reach_key, ())
    changed = with_panel(session, letter, panel.replace(parameters=values))
    # A figure that has failed may need several values changed, so only one that stands is kept from failing.
    if changed.has_drawing and not can_draw(changed.drawing) and can_draw(session.drawing):
        changed.drawing.plain_spec()
    return changed.replace(reached=session.reached | {reach_key: [min(seen), max(seen)]})


@action("slide-figure", message_at="figure-parameter {}", is_direct=True)
def slide_figure_parameter(session: Session, key: str, position: Any) -> Session:
    spec = _declared(session, key)[2]
    return type_figure_parameter(session, key, slider_value(spec, parse_number(position, "The slider")))


@action("reset-figure", message_at="options")
def reset_figure(session: Session, letter: str, _: Any) -> Session:
    """It also clears a parameter or a layer that the figure's function no longer has."""
    letter, panel = panel_at(session, letter)
    panel = session.display.with_option(panel, "hide", None)
    return with_panel(session, letter, panel.replace(parameters={}))
