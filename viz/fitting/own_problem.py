"""The slopes and intervals of a user's own equation."""

from collections.abc import Callable
from functools import partial

import numpy as np

from viz.fitting.intervals import Solution, influence_of
from viz.fitting.scatter import Scatter
from viz.fitting.solver import Problem
from viz.soil.arrays import Array
from viz.soil.strength import StrengthModel


class OwnProblem(Problem[StrengthModel]):
    """Its parameters may be of any size, and may lie at the edge of the values for which the equation is defined."""

    def gradient(self, function: Callable[[StrengthModel], Array], point: Array) -> Array:
        middle = function(self.model(point))

        def slope(step: Array) -> Array:
            over, under = (function(self.model(point + way * step)) - middle for way in (1, -1))
            one_sided = np.where(np.isfinite(over), over, np.where(np.isfinite(under), -under, 0))
            return np.where(np.isfinite(over - under), (over - under) / 2, one_sided) / step.sum()

        def column(unit: Array, value: float) -> Array:
            if 0 < abs(value) < 1:
                slopes = slope(unit * 1e-5 * abs(value))
                if np.abs(slopes * value).max() > 1e-3 * np.abs(middle).max():  # Or else it is lost in rounding.
                    return slopes
            return slope(unit * 1e-6 * max(abs(value), 1))

        with np.errstate(all="ignore"):
            columns = list(map(column, np.eye(len(point)), point))
        return np.stack(columns, axis=-1) if columns else np.zeros((*np.shape(middle), 0))

    def solution(self, model: StrengthModel) -> Solution[StrengthModel]:
        """Each parameter's slopes are scaled apart, or those of a very small one would hide all the others."""
        point = self.point(model)
        jacobian = self.gradient(self.predict, point)
        norms = np.linalg.norm(jacobian, axis=0)
        norms[norms * np.maximum(np.abs(point), 1) <= 1e-9 * np.abs(self.observed).max()] = np.inf
        influence = influence_of(jacobian / norms) / norms[:, None]
        return Solution(self, model, influence, self.freedom, partial(Scatter.of_strength, self, model))
