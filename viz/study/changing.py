"""A change of model, retention curve or kind of strength. The user's values sleep, and wake if they apply."""

import contextlib
from collections.abc import Callable, Mapping
from typing import Any

from viz.errors import InputError
from viz.fitting.comparison import ranked_kinds
from viz.fitting.measured_saturation import CURVE, MEASURED, has_saturations, stands_in_for_saturation
from viz.fitting.outline import outline_model
from viz.fitting.retention import as_curve
from viz.lab.sets import BadSet
from viz.soil.models import make_model, typical_model
from viz.soil.own_models import EQUATION
from viz.soil.parameters import is_series
from viz.soil.power import POWER_SUFFIX
from viz.soil.retention import CURVES, RetentionCurve
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests
from viz.study.choice import BEST, UNDRAINED_NAMES, Choice

Values = dict[str, Any]
# The set that a choice is for. None stands for typed parameters, with no tests.
Soil = Tests | BadSet | None


def with_model(
    choice: Choice, soil: Soil, model: str, *, envelope: str | None = None, equation: str | None = None
) -> Choice:
    """With no `envelope`, a curved one stays if the model can have it, and else waits."""
    if model.endswith(POWER_SUFFIX):
        model, envelope = model.removesuffix(POWER_SUFFIX), "power"
    text, asleep = equation or choice.typed_equation, _put_to_sleep(choice, soil)
    changed = asleep.replace(model=model, equation=text if model == EQUATION else None)
    changed = changed.with_asleep(equation=None if model == EQUATION else text, model=None)
    if envelope:
        changed = changed.replace(envelope=envelope).with_asleep(envelope=None)
        changed.kind()
    return _woken(changed, soil, is_envelope_given=bool(envelope))


def with_retention(choice: Choice, soil: Soil, **retention: Any) -> Choice:
    """`retention` holds any of the choice's four fields for its curve."""
    changed = _put_to_sleep(choice, soil).replace(**retention)
    _ = changed.retention
    return _woken(changed, soil, earlier=_model_by_hand(choice))


def with_curve_form(choice: Choice, soil: Soil, name: str) -> Choice:
    """Each form of retention curve keeps its own values. The saturated and residual water contents are the soil's."""
    kind, curves, present = CURVES[name], dict(choice.asleep.curves), as_curve(choice.retention)
    if present and choice.retention_held:
        curves[present.name] = choice.retention_held
    typical = {} if choice.retention_data else {own: spec.typical for own, spec in kind.fitted().items()}
    values = curves.pop(name, typical)
    for end in ("theta_s", "theta_r"):
        if end in choice.retention_held and kind.accepts(end):
            values = values | {end: choice.retention_held[end]}
    return with_retention(choice.with_asleep(curves=curves), soil, curve=name, retention_held=values)


def with_saturation(choice: Choice, soil: Soil, source: str) -> Choice:
    """`source` is "measured" for each test's own S, or else "curve"."""
    return _woken(_put_to_sleep(choice, soil).replace(saturation=source).with_asleep(saturation=None), soil)


def with_breaks(choice: Choice, tests: Tests, name: str, breaks: list[float] | None) -> Choice:
    """With the suctions at which a table of parameters changes. None leaves them to the fit."""
    asleep = _put_to_sleep(choice.replace(by_hand=None), tests)
    given = {} if breaks is None else {name: breaks}
    values = {own: value for own, value in asleep.asleep.values.items() if own != name}
    woken = _woken(asleep.with_asleep(values=given | values), tests)
    return woken.replace(held=woken.held | given)


def for_other_tests(choice: Choice, before: Soil, after: Soil) -> Choice:
    """The choice of a set whose tests are now read as another kind of strength."""
    return _woken(_put_to_sleep(choice, before), after)


def with_typical_values(choice: Choice) -> Choice:
    """For a model with no tests: the values that are asleep, and typical ones for the rest."""
    return _woken(choice, None)


def given_to(shared: Choice, own: Choice, tests: Tests) -> Choice:
    """One set's choice, for another set. That set's own equation, and values that this one lacks, fall asleep."""
    asleep = _put_to_sleep(own, tests).with_asleep(equation=own.typed_equation, envelope=None, model=None).asleep
    values = {name: value for name, value in asleep.values.items() if not shared.kind().accepts(name)}
    given = shared.replace(by_hand=None, asleep=asleep).with_asleep(values=values, saturation=None)
    return _with_saturation_woken(given, tests)


def typed_values(model: StrengthModel, choice: Choice) -> Values:
    """A model's values, without those that follow from the choice's retention curve."""
    supplied = model.supplied(as_curve(choice.retention))
    return {name: value for name, value in model.typed.items() if name not in supplied or value != supplied[name]}


def _model_key(choice: Choice, soil: Soil) -> str:
    if soil is None:  # A typed table serves both envelopes.
        return choice.model
    key = choice.equation if choice.model == EQUATION and choice.equation else choice.key
    if isinstance(soil, Tests) and soil.against:
        return soil.strength_kind.name
    return f"{key}, undrained" if soil.undrained else key


def _curve_of(choice: Choice) -> RetentionCurve | None:
    with contextlib.suppress(InputError):
        return as_curve(choice.retention)
    return None


def _model_by_hand(choice: Choice) -> StrengthModel | None:
    with contextlib.suppress(InputError):
        return None if choice.by_hand is None else make_model(choice.kind(), choice.by_hand, _curve_of(choice))
    return None


def _singly(held: Mapping[str, Any]) -> Values:
    """A series as its items, so that Piecewise's φ^b does not take the place of Linear's."""
    values: Values = {}
    for name, value in held.items():
        if is_series(value) and name not in ("knots", "suctions"):
            values |= {f"{name}_{place}": item for place, item in enumerate(value, 1)}
        else:
            values[name] = value
    return values


def _put_to_sleep(choice: Choice, soil: Soil) -> Choice:
    values, by_hand, key = dict(choice.asleep.values), dict(choice.asleep.by_hand), _model_key(choice, soil)
    if soil is None:
        typed, tables = _typed_since_waking(choice)
        values |= typed
        by_hand |= {key: tables} if tables else {}
    else:
        values |= _singly(choice.held)
        earlier = by_hand.pop(key, {})
        by_hand |= {} if choice.by_hand is None else {key: earlier | choice.by_hand}
    return choice.replace(held={}, by_hand=None).with_asleep(values=values, by_hand=by_hand)


def _typed_since_waking(choice: Choice) -> tuple[Values, Values]:
    """With no tests: the single values that the user has changed, and the model's tables if one of those has changed.

    A value that is only typical is not kept, so that it gives way to a retention curve.
    """
    given, usual, model = choice.hold(None), _typical_values(choice), None
    with contextlib.suppress(InputError):
        model = make_model(choice.kind(), given, _curve_of(choice))
        given = typed_values(model, choice)
    changed = {name: value for name, value in given.items() if value != usual.get(name) or name in choice.held}
    typed = {name: value for name, value in changed.items() if not is_series(value)}
    tables = {name: value for name, value in given.items() if is_series(value)} if typed != changed else {}
    if model and not model.knows_suction:
        typed["phi_b"] = None
    if model and changed:  # A model with no c′ or φ′ among its parameters still tells the next one where to start.
        ends = {"cohesion": round(model.cohesion, 1), "phi": round(model.phi, 1)}
        known = {name for name, value in given.items() if not is_series(value)} | choice.asleep.values.keys()
        typed = {name: value for name, value in ends.items() if name not in known} | typed
    return typed, tables


def _taken(values: Mapping[str, Any], kind: type[StrengthModel], lay_out: Callable[[Values], Any]) -> Values:
    """Those of the values that the model has, and can be laid out with."""

    def works(trial: Values) -> bool:
        try:
            lay_out(trial)
        except InputError:
            return False
        return True

    own = {name: value for name, value in values.items() if kind.accepts(name)}
    # Other values are judged by the knots or levels. A model that waits for its curve can judge none.
    taken = {name: value for name, value in own.items() if name in ("knots", "suctions")}
    if not works(taken):
        taken = {}
    if works(own) or not works(taken):
        return own
    for name, value in own.items():
        if works(taken | {name: value}):
            taken[name] = value
    return taken


def _typical_values(choice: Choice) -> Values:
    """With no tests: the whole model, from the values that are asleep and typical ones for the rest."""
    kind, curve, tables = choice.kind(), _curve_of(choice), choice.asleep.by_hand.get(choice.model, {})
    values = {name: value for name, value in choice.asleep.values.items() if name not in tables}
    taken = _taken(values, kind, lambda trial: typical_model(kind, tables | trial, curve)) | tables
    with contextlib.suppress(InputError):
        return typed_values(typical_model(kind, taken, curve), choice)
    return {name: value for name, value in taken.items() if value is not None}


def _held_values(choice: Choice, soil: Tests | BadSet) -> Values:
    choice = choice.taken_by(soil)
    values, kind = choice.asleep.values, choice.kind()
    if soil.undrained:
        return {name: value for name, value in values.items() if name in UNDRAINED_NAMES}
    if choice.model == BEST:
        return {name: value for name, value in values.items() if _is_ranked(choice, name)}
    if isinstance(soil, BadSet):
        return {name: value for name, value in values.items() if kind.accepts(name)}
    used = soil.subset(soil.used) if soil.used.any() else soil
    if choice.saturation == MEASURED:  # These would take the place of the tests' own S.
        values = {name: value for name, value in values.items() if not stands_in_for_saturation(kind, name)}
    return _taken(values, kind, lambda trial: outline_model(used, kind, trial, _curve_of(choice)))


def _is_ranked(choice: Choice, parameter: str) -> bool:
    """Whether any of the models that a comparison ranks has the parameter."""
    return any(kind.accepts(parameter) for kind in ranked_kinds(choice.envelope, choice.typed_equation).values())


def _values_by_hand(choice: Choice, kept: Values, earlier: StrengthModel | None) -> Values:
    """A value that a retention curve gave stays as it was when the curve goes."""
    kind, curve = choice.kind(), _curve_of(choice)
    supplied = kind.supplied(curve)
    lost = {name: value for name, value in (earlier.typed if earlier else {}).items() if name not in supplied}
    values = {name: value for name, value in (lost | kept).items() if not (curve and name in kind.from_curve)}
    with contextlib.suppress(InputError):
        return typed_values(make_model(kind, values, curve), choice)
    return values


def _with_envelope_woken(choice: Choice, soil: Soil) -> Choice:
    if "power" not in (choice.envelope, choice.asleep.envelope):
        return choice
    curved = choice.replace(envelope="power").with_asleep(envelope=None)
    with contextlib.suppress(InputError):
        if choice.model != EQUATION and not (soil is not None and soil.undrained):
            curved.kind()
            return curved
    return choice.replace(envelope="straight").with_asleep(envelope="power")


def can_take_saturation(choice: Choice, soil: Soil) -> bool:
    """Whether the tests have their own S, and the model, or one that is ranked or overlaid, has S in it."""
    models = (choice.model, *choice.other_models)
    has_it = choice.is_best or any(choice.kind(model).accepts("retention") for model in models)
    return has_it and isinstance(soil, Tests) and has_saturations(soil)


def _with_saturation_woken(choice: Choice, soil: Soil) -> Choice:
    if MEASURED not in (choice.saturation, choice.asleep.saturation):
        return choice
    if can_take_saturation(choice, soil):
        return choice.replace(saturation=MEASURED).with_asleep(saturation=None)
    return choice.replace(saturation=CURVE).with_asleep(saturation=MEASURED)


def _woken(choice: Choice, soil: Soil, earlier: StrengthModel | None = None, is_envelope_given: bool = False) -> Choice:
    choice = _with_saturation_woken(choice if is_envelope_given else _with_envelope_woken(choice, soil), soil)
    if soil is None:
        return choice.replace(by_hand=_typical_values(choice))
    held, by_hand, key = _held_values(choice, soil), dict(choice.asleep.by_hand), _model_key(choice, soil)
    values = {name: value for name, value in choice.asleep.values.items() if name not in held}
    own = None
    if (kept := by_hand.pop(key, None)) is not None:
        own = _values_by_hand(choice.taken_by(soil), kept, earlier)
        if waiting := {name: value for name, value in kept.items() if name in choice.kind().from_curve - own.keys()}:
            by_hand[key] = waiting
    return choice.replace(held=held, by_hand=own).with_asleep(values=values, by_hand=by_hand)
