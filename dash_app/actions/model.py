"""What the controls of the model panel do. Each changes the choice of the set on screen, and no other's."""

from typing import Any

from dash_app.actions.registry import action
from dash_app.panels import main_letters, options_in_hand, with_options
from dash_app.session import Session
from dash_app.sliders import slider_value
from viz import InputError, Linear, make_model
from viz.errors import choose
from viz.figures.options import parse_number
from viz.fitting.measured_saturation import CURVE, MEASURED
from viz.fitting.retention import as_curve
from viz.soil.models import PHI_B
from viz.soil.own_models import EQUATION, equation_kind
from viz.soil.power import POWER_SUFFIX
from viz.soil.tests import Tests, group_levels
from viz.study.changing import typed_values, with_breaks, with_model, with_saturation
from viz.study.choice import RANGE_ENDS, Choice
from viz.typed_numbers import typed_numbers

CURVED, STRAIGHT_SUFFIX = "curved", "+straight"
USUAL_EQUATION = "c + sigma*tan(phi) + a*psi/(b + psi)"


def _first_equation(tests: Tests | None) -> str:
    """One to edit, which the tests have enough suctions to determine."""
    if tests is None or (levels := len(group_levels(tests.suction)[0])) > 2:
        return USUAL_EQUATION
    return "c + sigma*tan(phi)" + " + a*psi" * (levels == 2)


def _with_model(session: Session, model: str, **more: Any) -> Session:
    return session.with_choice(with_model(session.choice, session.soil, model, **more)).replace(mistyped=None)


@action("model", message_at="model", frees_view=True)
def choose_model(session: Session, _: str, name: str) -> Session:
    """A name may say its envelope, as a comparison's do. Otherwise the envelope stays, if the model can have it."""
    if name == CURVED:
        return choose_envelope(session, "", True)
    if name == EQUATION:
        return _with_model(session, name, equation=session.choice.typed_equation or _first_equation(session.tests))
    if name.endswith(STRAIGHT_SUFFIX):
        return _with_model(session, name.removesuffix(STRAIGHT_SUFFIX), envelope="straight")
    return _with_model(session, name)


@action("envelope", message_at="model", frees_view=True)
def choose_envelope(session: Session, _: str, is_curved: bool) -> Session:
    return _with_model(session, session.choice.model, envelope="power" if is_curved else "straight")


@action("equation", message_at="model", frees_view=True)
def type_equation(session: Session, _: str, text: Any) -> Session:
    """An equation with a mistake stays in its box, to be corrected. The last one that was right stays in use."""
    text = str(text).strip()
    try:
        equation_kind(text)
    except InputError as error:
        return session.replace(mistyped=text if session.choice.model == EQUATION else None).failed("model", error)
    return _with_model(session, EQUATION, equation=text)


def _fitted_with(session: Session, choice: Choice) -> Session:
    """A choice that gives no fit is refused with the reason."""
    changed = session.with_choice(choice)
    if not changed.fit:
        raise InputError(changed.obstacle or "There are no tests to fit. Give a file of results.")
    return changed


@action("characteristic", message_at="model")
def choose_characteristic(session: Session, _: str, is_on: bool) -> Session:
    choice = session.choice.replace(characteristic=bool(is_on))
    return _fitted_with(session, choice) if is_on else session.with_choice(choice)


@action("characteristic-range", message_at="model", is_direct=True)
def type_range_end(session: Session, name: str, text: Any) -> Session:
    """An empty box ends the range where the tests do."""
    ends = {own: end for own, end in session.choice.characteristic_range.items() if own != name}
    if not str(text).strip():
        return session.with_choice(session.choice.replace(characteristic_range=ends))
    if (end := parse_number(text, "The end of the range")) <= 0:
        raise InputError("The end of the range must be over zero.")
    return _fitted_with(
        session, session.choice.replace(characteristic_range=ends | {choose(name, RANGE_ENDS, "end"): end})
    )


def _of_the_model_shown(session: Session) -> Choice:
    """Values are set by hand in one model, so the best one takes the place of the ranking until the fit is back."""
    choice, winner = session.choice, session.result.choice
    if not choice.is_best:
        return choice.replace(held=session.held_values)
    named = with_model(choice, session.soil, winner.model, envelope=winner.envelope).with_asleep(model=choice.key)
    return named if named.retention == winner.retention else named.replace(curve=winner.curve)


def _fitted_again(session: Session) -> Choice:
    choice = session.choice.replace(held=session.held_values, by_hand=None)
    if not (best := choice.asleep.model):
        return choice
    return with_model(choice, session.soil, best, envelope="power" if best.endswith(POWER_SUFFIX) else "straight")


def _require_its_own_values(session: Session) -> None:
    if session.fit and session.fit.derived_from and session.result.choice.kind() is not Linear:
        raise InputError(
            "These values are the characteristic envelope's, and not this model's. Untick the characteristic "
            "envelope, type or hold the value, and tick it again."
        )


@action("parameter", message_at="parameter {}", frees_view=True, is_direct=True)
def type_parameter(session: Session, name: str, text: Any) -> Session:
    """A held parameter takes the value, and the rest are refitted. Any other makes the whole model the user's."""
    choice, model, value = session.choice, session.model, parse_number(text, session.result.choice.kind().term_of(name))
    if model is None:
        raise InputError(session.obstacle)
    _require_its_own_values(session)
    changed = model.with_values({name: value})
    seen = [value, model.values.get(name, value), *session.reached.get(name, ())]
    session = session.replace(reached=session.reached | {name: [min(seen), max(seen)]})
    can_hold = session.tests is not None and session.strength_kind.has_friction
    is_refitted = (name in session.held and not choice.characteristic) or not session.subject
    if can_hold and choice.by_hand is None and is_refitted:
        return session.with_choice(choice.replace(held=session.held_values | {name: value}))
    choice = _of_the_model_shown(session)
    if not session.study.data and name in model.field_names():  # It is the user's, even if it is the typical value.
        choice = choice.with_asleep(values=choice.asleep.values | {name: value})
    held = choice.held | ({name: value} if can_hold and choice.held.get(name) is not None else {})
    return session.with_choice(choice.replace(by_hand=typed_values(changed, choice), held=held))


def _with_side_held(session: Session) -> Session:
    """A view that followed the soil would flip from right to left in the middle of a slide."""
    every_panel = session if session.panel_in_hand is None else session.replace(panel_in_hand=None)
    if not session.side_shown or "suction_runs" in options_in_hand(every_panel):
        return session
    return with_options(session, {"suction_runs": session.side_shown}, main_letters(session)).replace(holds_side=True)


@action("slide", message_at="parameter {}", is_direct=True)
def slide_parameter(session: Session, name: str, position: Any) -> Session:
    session = _with_side_held(session)
    spec, place = (session.model.specs if session.model else {}).get(name, PHI_B), parse_number(position, "The slider")
    return type_parameter(session, name, slider_value(spec, place))


@action("breaks", message_at="parameter {}")
def type_breaks(session: Session, name: str, text: str) -> Session:
    """The suctions at which a table of parameters changes."""
    choice, model = session.choice, session.model
    if name not in ("knots", "suctions") or not session.result.choice.kind().accepts(name):
        raise InputError("This model has no such suctions.")
    breaks = typed_numbers(text, name) if text.strip() else None
    if session.tests:
        return _fitted_with(session, with_breaks(_fitted_again(session), session.tests, name, breaks))
    if model is None:
        raise InputError(session.obstacle)
    typed = model.typed | {name: breaks or []}
    count = len(typed[name]) + (name == "knots")
    for table in model.declared():
        if isinstance(values := typed.get(table), list):
            typed[table] = (values + values[-1:] * count)[:count]
    changed = make_model(choice.kind(), typed, as_curve(choice.retention))
    return session.with_choice(choice.replace(by_hand=typed_values(changed, choice)))


@action("hold", message_at="parameter {}")
def hold_parameter(session: Session, name: str, is_held: bool) -> Session:
    choice = _fitted_again(session)
    held = {key: value for key, value in choice.held.items() if key != name}
    if is_held and session.model:
        _require_its_own_values(session)
        held[name] = session.model.values.get(name, PHI_B.typical)
    elif (fit := session.with_choice(choice.replace(held=held)).fit) and name in fit.sources:
        held[name] = None  # Otherwise a retention curve or the laboratory would fix it.
    return session.with_choice(choice.replace(held=held))


@action("refit", message_at="model", frees_view=True)
def back_to_fit(session: Session, *_: Any) -> Session:
    return session.with_choice(_fitted_again(session))


@action("saturation", message_at="model")
def choose_saturation(session: Session, _: str, is_measured: bool) -> Session:
    choice = with_saturation(session.choice, session.soil, MEASURED if is_measured else CURVE)
    return _fitted_with(session, choice) if is_measured else session.with_choice(choice)


@action("regression", message_at="model")
def choose_regression(session: Session, _: str, name: str) -> Session:
    return session.with_choice(session.choice.replace(regression=name))
