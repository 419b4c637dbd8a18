"""Fit a retention curve to measurements."""

import contextlib
import dataclasses
import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from viz.display import Displayed
from viz.errors import InputError, choose
from viz.fitting.intervals import Estimate, Solution
from viz.fitting.solver import Problem, aicc, goodness
from viz.fitting.warnings.parameters import parameter_warnings
from viz.messages import Blank, Message, Remedy, of_kind
from viz.soil.arrays import Array
from viz.soil.retention import CURVES, Durner, RetentionCurve, RetentionData

_POOR_FIT = 0.8
# "best" passes these over, so that a saved study keeps the curve that it had.
_ONLY_BY_NAME = ("kosugi", "durner")


@dataclass(frozen=True, eq=False, repr=False)
class RetentionFit(Displayed):
    """A fitted retention curve. Residuals are measured less predicted water content.

    Attributes
    ----------
    curve : RetentionCurve
        The result.
    data : RetentionData
        What it was fitted to.
    solution : Solution
        What the intervals and bands are worked out from.
    """

    curve: RetentionCurve
    data: RetentionData
    solution: Solution[RetentionCurve]

    def __repr__(self) -> str:
        return f"<RetentionFit of {self.curve!r} to {len(self.data.suction)} points>"

    @cached_property
    def parameters(self) -> dict[str, Estimate]:
        """Each parameter's `Estimate`, by its name."""
        return self.solution.estimates()

    @property
    def residuals(self) -> Array:
        return self.data.water - self.curve.water_content(self.data.suction)

    @property
    def rmse(self) -> float:
        """The root mean square of the residuals, as a fraction."""
        return goodness(self.data.water, self.residuals)[0]

    @property
    def r_squared(self) -> float | None:
        return goodness(self.data.water, self.residuals)[1]

    @property
    def aicc(self) -> float | None:
        return aicc(self.data.water, self.residuals, len(self.solution.problem.free))

    @cached_property
    def warnings(self) -> tuple[Message, ...]:
        """The doubts, and then the milder cautions. Each is a string."""
        return (
            *self.doubts,
            *of_kind("warning", [*parameter_warnings(self.solution, self.data.suction), *self._modes()]),
        )

    @property
    def doubts(self) -> tuple[Message, ...]:
        """What makes the curve unsafe to use. They come first among the `warnings`."""
        if self.r_squared is None or self.r_squared >= _POOR_FIT or not self.solution.problem.free:
            return ()
        doubt = Message(
            f"The curve explains little of these points: R² is {self.r_squared:.2f}. They may be of several soils or "
            "specimens, which can be split",
            Remedy(by=Blank("HEADER")),
            ", or of both drying and wetting, or a column may hold something else.",
            kind="doubt",
        )
        return (doubt,)

    def _modes(self) -> Iterator[Message]:
        is_rough = len(np.unique(self.data.suction)) >= 12 and self.rmse > 0.02 * np.ptp(self.data.water)
        if isinstance(self.curve, Durner) or not is_rough or self.doubts or not self.solution.problem.free:
            return
        with contextlib.suppress(InputError):
            # A held value may be what misfits, so one mode is judged at its best.
            one = fit_retention(self.data, self.curve.name)
            is_rough = one.rmse > 0.02 * np.ptp(self.data.water)
            if is_rough and (two := fit_retention(self.data, Durner.name)).rmse < 0.35 * one.rmse:
                yield Message(
                    f"The points fall in two steps, as with two sizes of pore. A curve with two modes has an RMSE of "
                    f"{two.rmse:.2g}, where this has {self.rmse:.2g}",
                    Remedy(curve=Durner.name),
                    ".",
                )

    @cached_property
    def other_branch(self) -> "RetentionFit | None":
        """The same kind of curve through the points that ran the other way, if there are enough. Nothing is held."""
        if self.data.other_branch is None:
            return None
        try:
            return fit_retention(self.data.other_branch, self.curve.name)
        except InputError:
            return None

    def band(self, suction: ArrayLike) -> tuple[Array, Array] | None:
        """The 95% confidence band on the water content."""
        return self.solution.band(lambda curve: curve.water_content(suction))

    def to_dict(self) -> dict[str, Any]:
        """One entry of `unsatviz swcc --json`."""
        return {
            "name": self.data.name,
            "model": self.curve.name,
            "branch": self.data.branch,
            "n": len(self.data.suction),
            "parameters": {name: dataclasses.asdict(estimate) for name, estimate in self.parameters.items()},
            "air_entry": {"value": self.curve.air_entry_value, "method": self.curve.air_entry_method},
            "rmse": self.rmse,
            "r_squared": self.r_squared,
            "aicc": self.aicc,
            "levels": [],
            "tests": [],
            "reported": {},
            "input": list(self.data.notes),
            "doubts": list(self.doubts),
            "warnings": list(self.warnings),
        }


def as_curve(retention: RetentionFit | RetentionCurve | None) -> RetentionCurve | None:
    if retention is None or isinstance(retention, RetentionCurve):
        return retention
    if not isinstance(retention, RetentionFit):
        raise InputError("retention must be a curve, such as viz.VanGenuchten(...), or viz.fit_retention(...).")
    return retention.curve


def fit_retention(
    data: RetentionData, curve: str = "van-genuchten", *, hold: Mapping[str, float] | None = None
) -> RetentionFit:
    """Fit a retention curve. `best` is whichever of van Genuchten's, Fredlund–Xing and Brooks–Corey has the least AICc.

    For degrees of saturation that start from 0.98 or more, theta_s is held at 1.

    Parameters
    ----------
    data : RetentionData
        From `read_retention`.
    curve : str
        A name in `viz.CURVES`, or "best".
    hold : dict, optional
        Parameters to fix.

    Returns
    -------
    RetentionFit

    Examples
    --------
    >>> import viz
    >>> round(viz.fit_retention(viz.read_retention("example:peak-swcc"), "fredlund-xing").curve.a, 1)
    99.9
    """
    hold = {name: value for name, value in (hold or {}).items() if value is not None}
    if choose(curve, [*CURVES, "best"], "retention curve") == "best":
        return _best(data, hold)
    kind = CURVES[curve]
    kind.check_names(hold)
    if hold.get("theta_s", 0) > 10 * data.water.max() > 0:
        raise InputError(
            kind.term_of("theta_s"),
            f" is a fraction, and the data reach only {data.water.max():g}. Divide a percent by 100.",
        )
    if data.is_saturation and data.water.max() >= 0.98:
        hold = {"theta_s": 1.0} | hold
    free = [name for name in kind.fitted() if name not in hold]
    if (distinct := len(np.unique(data.suction))) < len(free):
        raise InputError(
            kind.term(),
            f" has {len(free)} parameters to fit and there are {distinct} suctions. Add points, or hold a parameter",
            Remedy(hold={"theta_s": float(f"{data.water.max():g}")}),
            ".",
        )
    wetter = data.suction < np.mean(np.unique(data.suction)[[(distinct - 1) // 2, distinct // 2]])
    if free and distinct > 1 and data.water[wetter].mean() <= data.water[~wetter].mean():
        raise InputError("The water content does not fall as suction rises. Check the columns and the suction's sign.")
    typical = {name: spec.typical for name, spec in kind.fitted().items()}
    ends = {"theta_s": max(data.water.max(), hold.get("theta_r", 0) + 0.01), "theta_r": 0.0}
    start = kind(**typical | {name: value for name, value in ends.items() if name in typical} | hold)
    problem = Problem(start, free, operator.methodcaller("water_content", data.suction), data.water)
    if data.water.max() <= 1:  # Only a gravimetric water content can be more, and then the data show it.
        problem.limit("theta_s", 1.0)
    found = problem.solve(data.suction).with_values({})
    if isinstance(found, Durner) and hold.keys() <= {"theta_s", "theta_r"}:
        found = found.in_order()
    found = found.as_gravimetric() if data.basis == "gravimetric" else found
    return RetentionFit(found, data, Solution.of(problem, found))


def _best(data: RetentionData, hold: Mapping[str, float]) -> RetentionFit:
    # A residual water content that only some curves' shapes have is meant for those.
    names = [name for name, kind in CURVES.items() if hold.keys() <= kind.fitted().keys() and name not in _ONLY_BY_NAME]
    names = names or [name for name, kind in CURVES.items() if all(map(kind.accepts, hold))] or list(CURVES)
    fits, errors = [], []
    for name in names:
        try:
            fits.append(fit_retention(data, name, hold=hold))
        except InputError as error:
            errors.append(error)
    if not fits:
        raise errors[0]
    return min(fits, key=lambda found: np.inf if found.aicc is None else found.aicc)
