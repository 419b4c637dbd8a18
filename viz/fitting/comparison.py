"""Rank every model that the tests can support."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from viz.display import Displayed
from viz.errors import InputError
from viz.fitting.inference import with_inferred_suction
from viz.fitting.retention import RetentionFit
from viz.fitting.strength import Fit, fit
from viz.messages import Message
from viz.soil.models import MODELS
from viz.soil.retention import RetentionCurve
from viz.soil.tests import Tests


@dataclass(frozen=True)
class Comparison(Displayed):
    """Models fitted to the same tests, ranked.

    Attributes
    ----------
    fits : tuple of Fit
        In order of AICc, best first.
    left_out : dict
        Why each other model is not ranked.
    """

    fits: tuple[Fit, ...]
    left_out: dict[str, Message]

    @property
    def ranking(self) -> list[dict[str, Any]]:
        """Each model's AICc, its distance from the best, its Akaike weight, and what was held in it."""
        scores = np.array([found.aicc for found in self.fits], dtype=float)
        gaps = scores - scores[:1]
        weights = np.exp(-gaps / 2) / np.exp(-gaps / 2).sum()
        return [
            {
                "model": found.model.name,
                "fitted": len(found.solution.problem.free),
                "aicc": found.aicc,
                "delta": float(gap),
                "weight": float(weight),
                "rmse": found.rmse,
                "r_squared": found.r_squared,
                "held": [name for name, estimate in found.parameters.items() if estimate.held],
                "sources": dict(found.sources),
            }
            for found, gap, weight in zip(self.fits, gaps, weights, strict=True)
        ]


def compare(
    tests: Tests,
    *,
    hold: Mapping[str, Any] | None = None,
    regression: str = "pq",
    retention: RetentionFit | RetentionCurve | None = None,
) -> Comparison:
    """Fit every model, holding in each whichever parameters of `hold` it has, and rank them by AICc.

    Parameters
    ----------
    tests : Tests
        Triaxial or direct shear tests.
    hold : dict, optional
        Parameters to fix, in kPa and degrees.
    regression : {"pq", "deviator"}
        For triaxial tests: least squares of q on p, or of the deviator stress on σ3.
    retention : RetentionFit or RetentionCurve, optional
        For the models that stand on one.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> import viz
    >>> "needs a retention curve" in viz.compare(viz.read("example:nonlinear")).left_out["vanapalli"]
    True
    """
    hold = hold or {}
    for name in hold:
        if not any(kind.accepts(name) for kind in MODELS.values()):
            raise InputError(f"No model has a parameter {name!r}. Check its spelling.")
    tests = with_inferred_suction(tests, retention)
    fits, left_out = [], {}
    for name, kind in MODELS.items():
        if name != "linear" and not tests.has_suction:
            left_out[name] = Message("No test has suction, so every model gives the same envelope.")
            continue
        own = {key: value for key, value in hold.items() if kind.accepts(key)}
        try:
            found = fit(tests, name, hold=own, regression=regression, retention=retention)
        except InputError as error:
            left_out[name] = Message(error, kind="note")
            continue
        if found.aicc is None:
            free = len(found.solution.problem.free)
            left_out[name] = Message(
                f"AICc needs {free + 3} tests for {free} fitted parameters, and there are {found.n}."
            )
        else:
            fits.append(found)
    return Comparison(tuple(sorted(fits, key=lambda found: round(found.aicc or 0, 6))), left_out)
