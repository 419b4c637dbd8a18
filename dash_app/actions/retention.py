"""What the controls of the retention curve do. Its file comes in as any other does, in `data`."""

from typing import Any

from dash_app.actions.data import offer
from dash_app.actions.registry import action
from dash_app.examples import example_retention
from dash_app.session import Session
from dash_app.sliders import slider_value
from viz import CURVES, InputError, Reading
from viz.errors import choose
from viz.figures.options import parse_number
from viz.fitting.retention import as_curve
from viz.soil.retention import THETA_R, THETA_S
from viz.study.changing import with_curve_form, with_retention

# It ends the key of a control that stands a second time, for presenting.
PRESENTED = "presented"


def _with_value(session: Session, key: str, text: Any) -> Session:
    choice, name = session.choice, key.removesuffix(f" {PRESENTED}")
    held = {own: number for own, number in choice.retention_held.items() if own != name}
    curve = as_curve(choice.retention)
    held |= {name: parse_number(text, curve.term_of(name) if curve else name)} if str(text).strip() else {}
    if not choice.retention_data and held.get("theta_s", 0) > 10 and held.get("theta_r", 0) < 1:
        raise InputError(
            THETA_S.term("theta_s"), " is a fraction, as ", THETA_R.term("theta_r"), " is. Divide a percent by 100."
        )
    changed = choice.replace(retention_held=held, curve=curve and curve.name)
    _ = changed.retention
    return session.with_choice(changed)


@action("retention", message_at="retention", frees_view=True)
def change_retention(session: Session, key: str, value: Any) -> Session:
    """`key` is example, remove, curve, or the name of one of the curve's parameters."""
    choice, soil = session.choice, session.soil
    if key == "example":
        return offer(session, "retention", example_retention(), Reading(), is_new=True)
    if key == "remove":
        nothing = {"retention_data": (), "retention_reading": Reading(), "retention_held": {}, "curve": None}
        return session.with_choice(with_retention(choice.with_asleep(curves={}), soil, **nothing))
    if key == "curve":
        return session.with_choice(
            with_curve_form(choice, soil, choose(value or "van-genuchten", CURVES, "retention curve"))
        )
    return _with_value(session, key, value)


@action("slide-retention", message_at="retention", is_direct=True)
def slide_retention(session: Session, key: str, position: Any) -> Session:
    curve, name = as_curve(session.choice.retention), key.removesuffix(f" {PRESENTED}")
    if curve is None or name not in curve.specs:
        raise InputError("The retention curve no longer has that parameter.")
    return _with_value(session, name, slider_value(curve.specs[name], parse_number(position, "The slider")))
