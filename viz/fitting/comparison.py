"""Rank every model that the tests can support."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from viz.display import Displayed
from viz.errors import InputError, choose
from viz.fitting.inference import with_inferred_suction
from viz.fitting.measured_saturation import CURVE, SATURATIONS, check_saturations, takes_saturation
from viz.fitting.retention import RetentionFit
from viz.fitting.solver import goodness
from viz.fitting.strength import Fit, fit
from viz.messages import Message
from viz.soil.models import MODELS, model_class
from viz.soil.own_models import equation_kind
from viz.soil.power import ENVELOPES, POWER_SUFFIX, with_power_envelope
from viz.soil.retention import RetentionCurve
from viz.soil.strength import StrengthModel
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
        """Each model's AICc, its distance from the best, its Akaike weight, and what was held in it.

        All are at the model's own least-squares optimum. One that is the `same_as` a better one has no weight.
        """
        scores = np.array([found.aicc for found in self.fits], dtype=float)
        gaps, twins = scores - scores[:1], _same_surfaces(self.fits)
        likelihoods = np.exp(-gaps / 2) * [twin is None for twin in twins]
        rows = []
        for found, gap, likelihood, twin in zip(self.fits, gaps, likelihoods, twins, strict=True):
            problem = found.optimum.problem
            rmse, r_squared = goodness(problem.observed, problem.misfit(problem.point(found.optimum.model)))
            row = {"model": found.model.name, "envelope": found.model.envelope, "fitted": len(problem.free)}
            row |= {"aicc": found.aicc, "delta": float(gap), "weight": float(likelihood / likelihoods.sum())}
            row |= {"rmse": rmse, "r_squared": r_squared, "same_as": twin and twin.model.name}
            held = [name for name, estimate in found.parameters.items() if estimate.held]
            rows.append(row | {"held": held, "sources": dict(found.sources)})
        return rows


def _same_surfaces(fits: Sequence[Fit]) -> list[Fit | None]:
    """For each fit, any better one whose surface is the same over the tests."""
    surfaces = []
    for found in fits:
        tests = found.used
        suctions = np.linspace(tests.suction.min(), tests.suction.max(), 25)
        surfaces.append(found.optimum.model.shear_strength(np.linspace(0, tests.confining.max(), 3)[:, None], suctions))
    return [
        next((fits[i] for i in range(place) if np.abs(own - surfaces[i]).max() <= 1e-4 * np.abs(own).max()), None)
        for place, own in enumerate(surfaces)
    ]


def ranked_kinds(envelope: str, equation: str | None, more: Sequence[Any] = ()) -> dict[str, type[StrengthModel]]:
    kinds = dict(MODELS)
    if choose(envelope, ENVELOPES, "envelope") == "power":
        for name, kind in MODELS.items():
            with contextlib.suppress(InputError):
                kinds[name + POWER_SUFFIX] = with_power_envelope(kind)
    own = [*map(model_class, more), *([equation_kind(equation)] if equation else [])]
    return kinds | {kind.name: kind for kind in own}


def compare(
    tests: Tests,
    *,
    hold: Mapping[str, Any] | None = None,
    regression: str = "pq",
    retention: RetentionFit | RetentionCurve | None = None,
    envelope: str = "straight",
    equation: str | None = None,
    models: Sequence[Any] = (),
    saturation: str = "curve",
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
    envelope : {"straight", "power"}
        With "power", each model is ranked both straight and curved.
    equation, models : str, sequence
        A typed equation, and functions or classes of your own, to rank with the rest.
    saturation : {"curve", "measured"}
        With "measured", each model that has S in it takes each test's own.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> import viz
    >>> "needs a retention curve" in viz.compare(viz.read("example:nonlinear")).left_out["vanapalli"]
    True
    """
    hold, kinds = hold or {}, ranked_kinds(envelope, equation, models)
    for name in hold:
        if not any(kind.accepts(name) for kind in kinds.values()):
            raise InputError(f"No model has a parameter {name!r}. Check its spelling.")
    if tests.against:
        raise InputError("Tests in total stress have one model, a straight envelope at each level. Fit them with that.")
    tests = with_inferred_suction(tests, retention)
    if choose(saturation, SATURATIONS, "source of saturation") != CURVE and tests.used.any():
        check_saturations(tests.subset(tests.used))
    fits, left_out = [], {}
    for name, kind in kinds.items():
        if kind.name != "linear" and kind.estimator != "search" and not tests.has_suction:
            left_out[name] = Message("No test has suction, so every model gives the same envelope.")
            continue
        if kind.estimator == "lower bound":
            left_out[name] = Message("It is a bound, and not a best fit. Its best fit is the linear model.")
            continue
        own = {key: value for key, value in hold.items() if kind.accepts(key)}
        source = saturation if takes_saturation(kind, own) else CURVE
        try:
            found = fit(tests, kind, hold=own, regression=regression, retention=retention, saturation=source)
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
