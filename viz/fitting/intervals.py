"""A solved problem, and the 95% intervals and bands that follow from it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, TypeVar

import numpy as np

from viz.fitting.scales import LOG_REACH, from_working
from viz.soil.arrays import Array
from viz.soil.parameters import Parameter, Parametric

if TYPE_CHECKING:
    from viz.fitting.solver import Problem

M = TypeVar("M", bound=Parametric)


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
    """A parameter's value and 95% interval. Any of them is None where it is not known."""

    value: float | None
    low: float | None = None
    high: float | None = None
    held: bool = False


@dataclass(frozen=True, eq=False)
class Solution(Generic[M]):
    """A solved problem. `influence` says how each observation moves each parameter, which gives the covariance."""

    problem: "Problem[M]"
    model: M
    influence: Array
    variance: float
    freedom: int

    @classmethod
    def of(cls, problem: "Problem[M]", model: M) -> "Solution[M]":
        point = problem.point(model)
        freedom = len(problem.observed) - len(point)
        variance = float(np.sum(problem.misfit(point) ** 2)) / freedom if freedom > 0 else np.nan
        return cls(problem, model, influence_of(problem.gradient(problem.predict, point)), variance, freedom)

    @property
    def _reach(self) -> float:
        """The 95% half-width for a unit of influence."""
        if self.freedom <= 0:
            return np.nan
        from scipy.special import stdtrit

        return float(stdtrit(self.freedom, 0.975) * np.sqrt(self.variance))

    def estimates(self) -> dict[str, Estimate]:
        found = {name: Estimate(value, held=True) for name, value in self.model.values.items()}
        problem = self.problem
        widths = self._reach * np.linalg.norm(self.influence, axis=1)
        for name, spec, at, width in zip(problem.free, problem.specs, problem.point(self.model), widths, strict=True):
            if not np.isfinite(width) or (spec.scale == "log" and width > LOG_REACH):
                found[name] = Estimate(found[name].value)
            else:
                low, high = (min(max(from_working(spec, at + s * width), spec.low), spec.high) for s in (-1, 1))
                found[name] = Estimate(found[name].value, low, high)
        return found

    def band(self, function: Callable[[M], Array]) -> tuple[Array, Array] | None:
        """The pointwise 95% confidence band of any function of the model, by the delta method."""
        if not self.problem.free or self.freedom <= 0 or not np.isfinite(self.influence).all():
            return None
        slopes = self.problem.gradient(function, self.problem.point(self.model))
        width = self._reach * np.linalg.norm(slopes @ self.influence, axis=-1)
        return function(self.model) - width, function(self.model) + width

    def cautions(self, suction: Array) -> list[str]:
        """What limits trust in the parameters themselves: no freedom, a bound that holds, a loose value."""
        problem, found = self.problem, []
        if self.freedom <= 0 and problem.free:
            found.append(
                "There are no spare degrees of freedom, so there are no intervals and the fit cannot be checked. "
                "Add a test, or hold a parameter."
            )
        estimates, sides = self.estimates(), problem.on_bound(problem.point(self.model))
        unbounded = problem.solve(suction, bounded=False).values if (sides < 0).any() else {}
        for name, spec, side in zip(problem.free, problem.specs, sides, strict=True):
            value, low, high = estimates[name].value or 0.0, estimates[name].low, estimates[name].high
            if side < 0 and spec.scale != "log":
                if unbounded[name] < spec.low - 1e-4:
                    free_value = f"{unbounded[name]:.2f} {spec.unit}".replace(" °", "°").strip()
                    found.append(f"{name} is on its bound of {spec.low:g}; unbounded, it would be {free_value}.")
            elif side:
                found.append(f"{name} ran to its bound, {spec.show(value)}: the data do not determine it. Hold it.")
            elif self.freedom > 0 and (low is None or high is None):
                found.append(f"{name} is not determined by the data. Hold it, or test a wider range of suction.")
            elif low is not None and high is not None and _is_loose(spec, low, high):
                found.append(f"{name} is weakly determined: from {spec.show(low)} to {spec.show(high)} (95%).")
        return found


def _is_loose(spec: Parameter, low: float, high: float) -> bool:
    if spec.scale == "log":
        return high - spec.low > 4 * (low - spec.low)
    return spec.scale == "tangent" and high - low > 30
