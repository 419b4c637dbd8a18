"""What the controls of the model panel do."""

import contextlib
from typing import Any

from dash_app.actions.data import restarted, still_applying, typed_by_user
from dash_app.actions.registry import action
from dash_app.session import Session
from dash_app.sliders import slider_value
from viz import InputError, Linear, make_model
from viz.figures.options import parse_number, parse_numbers
from viz.fitting.retention import as_curve
from viz.fitting.strength import UNDRAINED_STRENGTH
from viz.soil.models import PHI_B
from viz.soil.own_models import EQUATION
from viz.soil.power import POWER_SUFFIX

CURVED, STRAIGHT_SUFFIX = "curved", "+straight"
USUAL_EQUATION = "c + sigma*tan(phi) + a*psi/(b + psi)"


def _with_model(session: Session, **changes: Any) -> Session:
    study = session.study.replace(other_models=(), held={}, **changes)
    held = session.study.held_in_any_model | still_applying(session.study.held, study)
    held = {name: value for name, value in held.items() if study.kind().accepts(name) or name == UNDRAINED_STRENGTH}
    return session.replace(study=restarted(study.replace(held=held), session.model))


@action("model", message_at="model", frees_view=True)
def choose_model(session: Session, _: str, name: str) -> Session:
    """A name may say its envelope, as a comparison's do. Otherwise the envelope stays, if the model can have it."""
    study = session.study
    if name == CURVED:
        return choose_envelope(session, "", True)
    if name == EQUATION:
        return type_equation(session, "", study.equation or USUAL_EQUATION)
    if study.envelope == "power" and not name.endswith((POWER_SUFFIX, STRAIGHT_SUFFIX)):
        with contextlib.suppress(InputError):
            return _with_model(session, model=name, equation=None)
    return _with_model(session, model=name.removesuffix(STRAIGHT_SUFFIX), equation=None, envelope="straight")


@action("envelope", message_at="model", frees_view=True)
def choose_envelope(session: Session, _: str, is_curved: bool) -> Session:
    """Typed values all stay, since the model is the same."""
    study = session.study.replace(envelope="power" if is_curved else "straight", other_models=())
    held = {name: value for name, value in study.held.items() if name != "exponent"}
    if study.data or study.by_hand is None:
        return session.replace(study=study.replace(held=held, by_hand=None))
    typed = {name: value for name, value in study.by_hand.items() if name != "exponent"}
    typed |= {"exponent": study.kind().declared()["exponent"].typical} if is_curved else {}
    return session.replace(study=study.replace(held=held, by_hand=typed))


@action("equation", message_at="model", frees_view=True)
def type_equation(session: Session, _: str, text: Any) -> Session:
    changed = _with_model(session, model=EQUATION, equation=str(text).strip(), envelope="straight")
    if session.study.model != EQUATION or changed.study.data:
        return changed
    kind, before = changed.study.kind(), session.study.by_hand or {}
    return changed.changed(by_hand=(changed.study.by_hand or {}) | {k: v for k, v in before.items() if kind.accepts(k)})


@action("characteristic", message_at="model")
def choose_characteristic(session: Session, _: str, is_on: bool) -> Session:
    changed = session.changed(characteristic=bool(is_on))
    if is_on:
        changed.study.fit()
    return changed


@action("parameter", message_at="parameter {}", frees_view=True, is_direct=True)
def type_parameter(session: Session, name: str, text: Any) -> Session:
    """A held parameter takes the value, and the rest are refitted. Any other makes the whole model the user's."""
    study, model, value = session.study, session.model, parse_number(text, name)
    if model is None:
        raise InputError(session.obstacle)
    if session.fit and session.fit.mean and study.kind() is not Linear:
        raise InputError("A design line is straight. Choose the linear model, or untick the characteristic envelope.")
    changed = model.with_values({name: value})
    seen = [value, model.values.get(name, value), *session.reached.get(name, ())]
    session = session.replace(reached=session.reached | {name: [min(seen), max(seen)]})
    is_refitted = (name in session.held and not study.characteristic) or not session.subject
    if session.tests and study.by_hand is None and is_refitted and session.strength_kind.has_friction:
        return session.changed(held=study.held | {name: value})
    is_held = study.held_for(session.tests).get(name) is not None and session.strength_kind.has_friction
    return session.changed(by_hand=typed_by_user(changed, study), held=study.held | ({name: value} if is_held else {}))


def _with_side_held(session: Session) -> Session:
    """A view that followed the soil would flip from right to left in the middle of a slide."""
    if "suction_runs" in session.study.options or not session.side_shown:
        return session
    return session.replace(study=session.study.with_options({"suction_runs": session.side_shown}), holds_side=True)


@action("slide", message_at="parameter {}", is_direct=True)
def slide_parameter(session: Session, name: str, position: Any) -> Session:
    session = _with_side_held(session)
    spec, place = (session.model.specs if session.model else {}).get(name, PHI_B), parse_number(position, name)
    return type_parameter(session, name, slider_value(spec, place))


@action("breaks", message_at="parameter {}")
def type_breaks(session: Session, name: str, text: str) -> Session:
    """The suctions at which a table of parameters changes."""
    study, model = session.study, session.model
    if name not in ("knots", "suctions") or not study.kind().accepts(name):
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
    return session.changed(by_hand=typed_by_user(make_model(study.kind(), typed, as_curve(study.retention)), study))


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
