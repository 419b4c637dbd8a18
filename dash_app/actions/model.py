"""What the controls of the model panel do."""

from typing import Any

from dash_app.actions.data import restarted
from dash_app.actions.registry import action
from dash_app.session import Session
from viz import MODELS, InputError, make_model
from viz.figures.options import parse_number, parse_numbers
from viz.fitting.retention import as_curve
from viz.soil.models import PHI_B


@action("model", message_at="model", frees_view=True)
def choose_model(session: Session, _: str, name: str) -> Session:
    study = session.study.replace(model=name, held=session.study.held_in_any_model, other_models=())
    return session.replace(study=restarted(study, session.model))


@action("parameter", message_at="parameter {}", frees_view=True, is_direct=True)
def type_parameter(session: Session, name: str, text: Any) -> Session:
    """A held parameter takes the value, and the rest are refitted. Any other makes the whole model the user's."""
    study, model, value = session.study, session.model, parse_number(text, name)
    if model is None:
        raise InputError(session.obstacle)
    changed = model.with_values({name: value})
    is_refitted = name in session.held or not session.subject
    if session.tests and study.by_hand is None and is_refitted and session.strength_kind.has_friction:
        return session.changed(held=study.held | {name: value})
    is_held = study.held_for(session.tests).get(name) is not None and session.strength_kind.has_friction
    return session.changed(by_hand=changed.typed, held=study.held | ({name: value} if is_held else {}))


def _with_side_held(session: Session) -> Session:
    """A view that followed the soil would flip from right to left in the middle of a slide."""
    if "suction_runs" in session.study.options or not session.side_shown:
        return session
    return session.replace(study=session.study.with_options({"suction_runs": session.side_shown}), holds_side=True)


@action("slide", message_at="parameter {}", is_direct=True)
def slide_parameter(session: Session, name: str, position: Any) -> Session:
    session = _with_side_held(session)
    spec, place = (session.model.specs if session.model else {}).get(name, PHI_B), parse_number(position, name)
    return type_parameter(session, name, float(f"{spec.low + 10**place:.4g}") if spec.scale == "log" else place)


@action("breaks", message_at="parameter {}")
def type_breaks(session: Session, name: str, text: str) -> Session:
    """The suctions at which a table of parameters changes."""
    study, model = session.study, session.model
    if name not in ("knots", "suctions") or not MODELS[study.model].accepts(name):
        raise InputError("This model has no such suctions.")
    breaks = {name: parse_numbers(text, name)} if text.strip() else {}
    if session.tests:
        changed = study.replace(held=study.held_in_any_model | breaks, by_hand=None)
        changed.fit()
        return session.replace(study=changed)
    if model is None:
        raise InputError(session.obstacle)
    typed = model.typed | {name: breaks.get(name, [])}
    count = len(typed[name]) + (name == "knots")
    for table in model.declared():
        if isinstance(values := typed.get(table), list):
            typed[table] = (values + values[-1:] * count)[:count]
    return session.changed(by_hand=make_model(study.model, typed, as_curve(study.retention)).typed)


def _is_supplied(session: Session, name: str) -> bool:
    """Whether a retention curve or a laboratory fixes a value that the user does not."""
    return bool(session.fit and name in session.fit.sources)


@action("hold", message_at="parameter {}")
def hold_parameter(session: Session, name: str, is_held: bool) -> Session:
    held = {key: value for key, value in session.study.held.items() if key != name}
    if is_held and session.model:
        held[name] = session.model.values.get(name, PHI_B.typical)
    elif _is_supplied(session.changed(held=held, by_hand=None), name):
        held[name] = None
    return session.changed(held=held, by_hand=None)


@action("refit", message_at="model", frees_view=True)
def back_to_fit(session: Session, *_: Any) -> Session:
    return session.changed(by_hand=None)


@action("regression", message_at="model")
def choose_regression(session: Session, _: str, name: str) -> Session:
    return session.changed(regression=name)
