"""A solved problem, and the 95% intervals and bands that follow from it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Generic, TypeVar

import numpy as np

from viz.errors import InputError
from viz.fitting.scales import LOG_REACH, from_working
from viz.fitting.scatter import Scatter
from viz.soil.arrays import Array
from viz.soil.parameters import Parametric

if TYPE_CHECKING:
    from viz.fitting.solver import Problem

M = TypeVar("M", bound=Parametric)
# In half-widths of the linearised interval.
_PROFILE_STEPS = (0.6, 1, 1.15, 1.3, 1.5, 1.75, 2, 2.4, 3, 4, 6, 10)


def influence_of(jacobian: Array) -> Array:
    """d parameters / d observations for least squares. Rows are NaN for parameters that the data do not fix."""
    if not jacobian.shape[1]:
        return jacobian.T
    norms = np.linalg.norm(jacobian, axis=0)
    norms = np.where(norms > 1e-9 * norms.max(), norms, np.inf)
    scaled = jacobian / norms
    inverse = np.linalg.pinv(scaled, rcond=1e-7)
    loose = np.abs(np.diag(inverse @ scaled) - 1) > 1e-3
    return np.where(loose[:, None], np.nan, inverse / norms[:, None])


@dataclass(frozen=True)
class Estimate:
    """A parameter's value and 95% interval. Any of them is None where it is not known. `float` gives the value.

    Attributes
    ----------
    value, low, high : float or None
        In the parameter's unit.
    held : bool
        Whether it was fixed, and not fitted.
    """

    value: float | None
    low: float | None = None
    high: float | None = None
    held: bool = False

    def __float__(self) -> float:
        if self.value is None:
            raise InputError("The tests do not determine this parameter, so it has no value. Hold it, or add tests.")
        return float(self.value)

    def __format__(self, spec: str) -> str:
        """With a format such as .1f, its value."""
        return format(float(self), spec) if spec else str(self)


@dataclass(frozen=True, eq=False)
class Solution(Generic[M]):
    """A solved problem. `influence` says how each observation moves each parameter.

    Intervals are worked out only when they are asked for, so `scatter` and `unbiased` are functions. A biased fit
    gives `unbiased`, another fit to the same tests, and takes that one's intervals, stretched to hold its own values.
    """

    problem: "Problem[M]"
    model: M
    influence: Array
    freedom: int
    scatter: Callable[[], Scatter]
    unbiased: "Callable[[], Solution[M] | None] | None" = None

    @classmethod
    def of(
        cls, problem: "Problem[M]", model: M, scatter: Callable[["Problem[M]", M], Scatter] = Scatter.equal
    ) -> "Solution[M]":
        """The solution for a model found by least squares."""
        influence = influence_of(problem.gradient(problem.predict, problem.point(model)))
        return cls(problem, model, influence, problem.freedom, partial(scatter, problem, model))

    @cached_property
    def _basis(self) -> "tuple[Solution[M], Scatter] | None":
        """The fit that the intervals are centred on, and its scatter. None where there are no intervals."""
        if not self.problem.free or self.freedom <= 0:
            return None
        centre = self.unbiased() if self.unbiased else self
        return (centre, centre.scatter()) if centre else None

    @property
    def undetermined(self) -> list[str]:
        """The parameters of a user's own equation whose values are only where the search happened to stop."""
        if getattr(self.model, "estimator", "") != "search":
            return []
        return [name for name, row in zip(self.problem.free, self.influence, strict=False) if np.isnan(row).any()]

    def estimates(self) -> dict[str, Estimate]:
        problem, values = self.problem, self.model.values
        found = {name: Estimate(value, held=name not in problem.free) for name, value in values.items()}
        found |= {name: Estimate(None) for name in self.undetermined}
        if self._basis is None:
            return found
        centre, scatter = self._basis
        widths = scatter.reach(centre.influence)
        point = problem.point(centre.model)
        lows, highs = point - widths, point + widths
        for reached in centre._profile_points(widths):
            lows, highs = np.minimum(lows, reached), np.maximum(highs, reached)
        for name, spec, width, lowest, highest in zip(problem.free, problem.specs, widths, lows, highs, strict=True):
            if name in self.undetermined or not np.isfinite(width) or (spec.scale == "log" and width > LOG_REACH):
                continue
            low, high = (
                max(from_working(spec, lowest), spec.low),
                min(from_working(spec, highest), spec.high, problem.ceilings.get(name, np.inf)),
            )
            found[name] = Estimate(values[name], min(low, values[name]), max(high, values[name]))
        return found

    def _profile_points(self, widths: Array) -> Iterator[Array]:
        """Points past the linearised intervals that fit as well as those intervals' ends were meant to.

        A parameter that bends the curve can have a long, flat valley to one side, which linearising does not see. So
        it is walked outwards, with the others refitted, until the sum of squares has risen by as much as it would
        have at the end of a linear problem's interval.
        """
        problem, start = self.problem, self.problem.point(self.model)
        if getattr(self.model, "estimator", "joint") != "joint" or not np.isfinite(widths).all():
            return
        least = problem.squares(start)
        for index in (
            index for index, spec in enumerate(problem.specs) if spec.search and 0 < widths[index] < LOG_REACH
        ):
            allowed = least + widths[index] ** 2 / np.sum(self.influence[index] ** 2)
            for way in (-1, 1):
                point = start
                for reach in _PROFILE_STEPS:
                    point = problem.best_with(index, start[index] + way * reach * widths[index], point)
                    if not problem.squares(point) <= allowed:
                        break
                    yield point

    def band(
        self, function: Callable[[M], Array], confidence: float = 0.95, *, centred: bool = True
    ) -> tuple[Array, Array] | None:
        """The pointwise confidence band of any function of the model, by the delta method.

        If it is `centred`, it has the model's own line in its middle, and still holds the unbiased fit's whole band.
        """
        if self._basis is None:
            return None
        centre, scatter = self._basis
        if not np.isfinite(centre.influence).all():
            return None
        slopes = centre.problem.gradient(function, centre.problem.point(centre.model))
        width = scatter.reach(slopes @ centre.influence, confidence)
        if not np.isfinite(width).all():
            return None
        middle, own = function(centre.model), function(self.model)
        if centred:
            width = width + np.abs(middle - own)
            return own - width, own + width
        return np.minimum(middle - width, own), np.maximum(middle + width, own)

    @property
    def least_squares(self) -> "Solution[M]":
        """The fit of the measured quantity, where this is of another."""
        return self._basis[0] if self._basis else self

    def rests_on_one_sample(self, name: str) -> bool:
        if self._basis is None:
            return False
        centre, scatter = self._basis
        influence = centre.influence[self.problem.free.index(name)]
        return bool(np.isfinite(influence).all() and np.isnan(scatter.reach(influence)))
