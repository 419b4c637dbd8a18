"""Strength predicted from c′, φ′ and a retention curve, with no test at any suction."""

import contextlib
from dataclasses import dataclass

import numpy as np

from viz.errors import InputError
from viz.fitting.regression import Regression
from viz.fitting.retention import RetentionFit, as_curve
from viz.fitting.strength import Fit, fit
from viz.messages import Message
from viz.soil.models import make_model
from viz.soil.retention import GIVE_A_CURVE, RetentionCurve
from viz.soil.strength import StrengthModel
from viz.soil.terms import SE
from viz.soil.tests import Tests

# Each model that needs no more than that: its source, and what it is meant for.
_METHODS = {
    "bishop": ("Öberg and Sällfors (1997)", "χ = S; sands and silts"),
    "suction-stress": ("Lu et al. (2010)", Message("χ = ", SE, "; to the residual suction")),
    "khalili": ("Khalili and Khabbaz (1998)", "from the air entry; to the residual suction"),
    "vanapalli": ("Vanapalli et al. (1996)", "κ = 1; soils with no plasticity"),
}


@dataclass(frozen=True)
class Prediction:
    """`rmse` is in kPa, on the measured quantity of the tests that have suction. It is None if there are none."""

    model: StrengthModel
    source: str
    scope: str
    rmse: float | None


def _saturated_strength(subject: Fit | StrengthModel) -> StrengthModel:
    """Tests with suction must not help a prediction that they judge, so the saturated ones are used if they can be."""
    if not isinstance(subject, Fit):
        return subject
    saturated = subject.used.suction <= 0
    if saturated.any() and not saturated.all():
        values = subject.model.values.items()
        held = {name: value for name, value in values if name in ("cohesion", "phi") and subject.parameters[name].held}
        with contextlib.suppress(InputError):
            return fit(subject.used.subset(saturated), hold=held, regression=subject.regression).model
    return subject.model


def predictions(
    subject: Fit | StrengthModel | Tests, retention: RetentionFit | RetentionCurve | None = None
) -> list[Prediction]:
    """Every prediction of unsaturated strength that c′, φ′ and a retention curve allow.

    They differ widely past the residual suction, where none is reliable. So take their spread, and never their mean.

    Parameters
    ----------
    subject : Fit, StrengthModel or Tests
        It gives c′ and φ′: from the saturated tests alone, if there are enough.
    retention : RetentionFit or RetentionCurve, optional
        By default, the fit's own.

    Returns
    -------
    list of Prediction
        Each has a `model`, its `source` and `scope`, and its `rmse` against any tests with suction.
    """
    subject = fit(subject, retention=retention) if isinstance(subject, Tests) else subject
    curve = as_curve(retention or (subject.retention if isinstance(subject, Fit) else subject.curve))
    if curve is None:
        raise InputError("Predictions need a retention curve. Add one", GIVE_A_CURVE, ".")
    soil = _saturated_strength(subject)
    soil.require_one_phi()
    judges = None
    if isinstance(subject, Fit) and subject.used.has_suction:
        judges = subject.used.subset(subject.used.suction > 0)
    found = []
    for name, (source, scope) in _METHODS.items():
        model = make_model(name, {"cohesion": soil.cohesion, "phi": soil.phi}, curve)
        errors = None if judges is None else Regression(judges, "deviator").predict(model) - judges.measured
        found.append(Prediction(model, source, scope, None if errors is None else float(np.mean(errors**2) ** 0.5)))
    return found
