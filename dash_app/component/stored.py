"""What a figure was drawn from, as JSON for the browser to hold, so that any worker can draw it again.

It comes back from a browser, so it is never a pickle: it can name only the types below, and models and figures that
this Python has defined already. A fit holds functions, so it is stored as its inputs and is fitted again.
"""

import dataclasses
import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from viz import Comparison, Fit, InputError, RetentionFit, Style, Tests, fit, fit_retention
from viz.figures.registry import FIGURES, FigureKind, Recipe
from viz.figures.subject import Subject
from viz.messages import Message
from viz.soil.ideal_paths import Drainage, IdealPath
from viz.soil.origin import Origin
from viz.soil.own_models import equation_kind
from viz.soil.parameters import Parametric
from viz.soil.paths import StressPath
from viz.soil.power import PowerEnvelope, with_power_envelope
from viz.soil.retention import RetentionData
from viz.soil.shear_box import ShearRecord
from viz.soil.strength import StrengthModel

_RECORDS = {
    kind.__name__: kind
    for kind in (Drainage, IdealPath, Origin, Recipe, RetentionData, ShearRecord, StressPath, Style, Subject)
}
# The net stresses and suctions, in kPa, at which a restored model must have the strengths that it had.
_CHECKED_AT = np.array([[10.0], [200.0]]), np.array([0.0, 30.0, 400.0])


def _label(kind: type) -> str:
    function = getattr(kind, "made_from", None)
    if code := getattr(function, "__code__", None):
        return f"{code.co_name}, line {code.co_firstlineno}"
    return f"{kind.__module__}.{kind.__qualname__}"


def _subclasses(kind: type[Parametric]) -> Iterator[type[Parametric]]:
    for each in kind.__subclasses__():
        yield each
        yield from _subclasses(each)


def _stored_kind(kind: type) -> dict[str, Any]:
    if issubclass(kind, PowerEnvelope):
        return {"power": _stored_kind(kind.__bases__[1])}
    made_from = getattr(kind, "made_from", None)
    return {"equation": made_from} if isinstance(made_from, str) else {"class": _label(kind)}


def _restored_kind(stored: Mapping[str, Any]) -> Any:
    if "power" in stored:
        return with_power_envelope(_restored_kind(stored["power"]))
    if "equation" in stored:
        return equation_kind(stored["equation"])
    kinds = [kind for kind in _subclasses(Parametric) if _label(kind) == stored["class"]]
    if not kinds:
        raise InputError(
            f"This process does not know the model ({stored['class']}). Define it, or fit it once, at the top level of "
            "the app's file, and reload the page."
        )
    return kinds[-1]  # A notebook's cell that is run again defines its class again.


def _strengths(model: Parametric) -> list[float]:
    if not isinstance(model, StrengthModel):
        return []
    stress, suction = _CHECKED_AT
    suction = np.array(model.kinks) if model.against else suction * model.knows_suction
    return list(np.ravel(model.shear_strength(stress, suction)).tolist())


def _check_strengths(model: Parametric, expected: list[float]) -> None:
    if not np.allclose(_strengths(model), expected, rtol=1e-5, atol=1e-5, equal_nan=True):
        raise InputError(
            model.term(),
            " does not give the same strengths when it is made again. Give each model of your own a function or class "
            "of its own, at the top level of the app's file, and reload the page.",
        )


def _fit_inputs(fitted: Fit) -> dict[str, Any]:
    source = fitted.derived_from or fitted
    inputs = {"tests": fitted.tests, "regression": fitted.regression, "retention": fitted.retention}
    inputs |= {"model": type(source.model), "hold": source.hold, "saturation": fitted.saturation}
    if fitted.bound:
        reach = fitted.reach
        inputs |= {"characteristic": True, "max_stress": reach.stress or None, "max_suction": reach.suction or None}
        inputs |= {"hold": fitted.model.typed} if fitted.is_typed else {}
    return inputs


def _fields(record: Any) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in dataclasses.fields(record)}


def _stored(value: Any) -> Any:
    """A number, text or None as it is, and anything else as a list that starts with the name of its type."""
    match value:
        case Message():
            return ["message", value.text, value.kind]
        case np.generic():
            return value.item()
        case None | str() | int() | float():
            return value
        case Tests():  # Its slips are a function, and only add to the words of a doubt.
            return ["tests", _stored(value._arguments | {"slips": None})]
        case Fit():
            return ["fit", _stored(_fit_inputs(value)), _strengths(value.model)]
        case RetentionFit(curve=curve):
            hold = {name: each for name, each in curve.values.items() if name not in value.solution.problem.free}
            return ["retention fit", _stored({"data": value.data, "curve": curve.name, "hold": hold})]
        case Comparison():
            return ["comparison", _stored(value.fits)]
        case Parametric():
            return ["model", _stored_kind(type(value)), _stored(_fields(value)), _strengths(value)]
        case type() if issubclass(value, Parametric):
            return ["kind", _stored_kind(value)]
        case FigureKind():
            return ["figure", value.name]
        case Mapping():
            return ["dict", [[_stored(key), _stored(each)] for key, each in value.items()]]
        case list() | tuple() | set() | frozenset() | range():
            return ["list" if isinstance(value, list) else "tuple", [_stored(each) for each in value]]
    if type(value) in _RECORDS.values():
        return ["record", type(value).__name__, _stored(_fields(value))]
    if hasattr(value, "__array__"):
        return ["array", np.asarray(value).tolist()]
    raise InputError(f"FigureAIO cannot keep a {type(value).__name__}. Give fits, models, tests and plain values.")


def _restored(stored: Any, known_tests: dict[str, Tests]) -> Any:
    """Equal tests become one object, as a figure tells by that whether two fits share their tests."""

    def restored(part: Any) -> Any:
        return _restored(part, known_tests)

    match stored:
        case ["message", text, kind]:
            return Message(text, kind=kind)
        case ["tests", arguments]:
            return known_tests.setdefault(json.dumps(arguments), Tests(**restored(arguments)))
        case ["fit", inputs, strengths]:
            fitted = fit(**restored(inputs))
            _check_strengths(fitted.model, strengths)
            return fitted
        case ["retention fit", inputs]:
            return fit_retention(**restored(inputs))
        case ["comparison", fits]:
            return Comparison(restored(fits), {})
        case ["model", kind, fields, strengths]:
            model_kind, given = _restored_kind(kind), restored(fields)
            model = model_kind.restored({field.name: given[field.name] for field in dataclasses.fields(model_kind)})
            _check_strengths(model, strengths)
            return model
        case ["kind", kind]:
            return _restored_kind(kind)
        case ["figure", name]:
            return FIGURES[name]
        case ["dict", items]:
            return {restored(key): restored(each) for key, each in items}
        case ["list", items]:
            return [restored(each) for each in items]
        case ["tuple", items]:
            return tuple(restored(each) for each in items)
        case ["record", name, fields]:
            return _RECORDS[name](**restored(fields))
        case ["array", items]:
            return np.array(items)
    return stored


def to_text(value: Any) -> str:
    """Text, since a browser would turn 1.0 into 1 and lose NaN."""
    return json.dumps(_stored(value), separators=(",", ":"))


def from_text(text: str) -> Any:
    return _restored(json.loads(text), {})
