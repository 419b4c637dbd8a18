"""How measurements scatter about a fit, and how far that moves whatever is computed from them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from viz.fitting.between_samples import BetweenSamples
from viz.soil.arrays import Array
from viz.soil.parameters import Parametric

if TYPE_CHECKING:
    from viz.fitting.solver import Problem

# A few tests cannot tell the laws apart, and too narrow is the worse error. At 1, coverage falls to 90% on nine tests.
_CAUTION = 3.0
# Strengths are recorded to about three figures, so tests that agree exactly still leave this share in doubt.
_RESOLUTION = 1e-3


@dataclass(frozen=True, eq=False)
class Scatter:
    """Rival laws of scatter. Each has a row of `variances`, one for each observation, and a relative likelihood.

    A pool also has the scatter `between` its samples.
    """

    variances: Array
    likelihoods: Array
    freedom: int
    between: BetweenSamples | None = None

    @classmethod
    def equal(cls, problem: "Problem", model: Parametric) -> "Scatter":
        """One variance for all: s² = Σ r² / (n − k)."""
        variance = np.sum(problem.misfit(problem.point(model)) ** 2) / problem.freedom
        return cls(np.full((1, len(problem.observed)), variance), np.ones(1), problem.freedom)

    @classmethod
    def of_strength(cls, problem: "Problem", model: Parametric) -> "Scatter":
        """Two laws, σ_i = s u_i: equal (u = 1), and in proportion to the fitted strength (u = the strength).

        For each, s² = Σ (r / u)² / (n − k) after a weighted refit, and the restricted likelihood is
        1 / (s^(n − k) Π u √det(Jᵀ U⁻² J)), where J is the Jacobian and U = diag(u).
        """
        point = problem.point(model)
        fitted, jacobian = problem.predict(model), problem.gradient(problem.predict, point)
        lengths = np.linalg.norm(jacobian, axis=0)
        acting = lengths > 1e-9 * lengths.max()
        jacobian = jacobian[:, acting] / lengths[acting]
        low, high = ((end - point)[acting] * lengths[acting] for end in (problem.low, problem.high))
        rank = np.linalg.matrix_rank(jacobian, tol=1e-7)

        variances, logs = [], []
        # A fit that passes near zero must not make one test look exact.
        for size in (np.full(len(fitted), problem.observed.mean()), np.maximum(fitted, problem.observed / 2)):
            design = jacobian / size[:, None]
            residuals = _refit(design, (problem.observed - fitted) / size, low, high)
            share = max(np.sqrt(np.sum(residuals**2) / problem.freedom), _RESOLUTION)
            volume = np.log(np.linalg.svd(design, compute_uv=False)[:rank]).sum()
            variances.append((share * size) ** 2)
            logs.append(-(len(size) - rank) * np.log(share) - np.log(size).sum() - volume)
        between = None
        if len(set(problem.samples)) > 1:
            samples = np.unique(problem.samples, return_inverse=True)[1]
            between = BetweenSamples.of(samples, jacobian, problem.observed - fitted)
        return cls(np.array(variances), np.exp(np.array(logs) - max(logs)), problem.freedom, between)

    def reach(self, influence: Array, confidence: float = 0.95) -> Array:
        """The half-width of quantities that move by `influence` (the last axis) for a unit of each observation.

        It is t √V. Each law gives V = Σ influence² σ², and these are averaged by likelihood, leaning to the widest.
        A pool takes the wider of that and what the scatter between its samples gives.
        """
        from scipy.special import stdtrit

        by_law = influence**2 @ self.variances.T
        is_narrower = by_law < by_law.max(axis=-1, keepdims=True)
        weights = self.likelihoods * np.where(is_narrower, 1, _CAUTION)
        probability = (1 + confidence) / 2
        width = stdtrit(self.freedom, probability) * np.sqrt((weights * by_law).sum(axis=-1) / weights.sum(axis=-1))
        return np.maximum(width, self.between.reach(influence, probability)) if self.between else width


def _refit(design: Array, observed: Array, low: Array, high: Array) -> Array:
    """The residuals of linear least squares within bounds. The misfit that a bound causes must count as scatter."""
    step = np.linalg.lstsq(design, observed, rcond=1e-7)[0]
    if (step < low).any() or (step > high).any():
        from scipy.optimize import lsq_linear

        step = lsq_linear(design, observed, bounds=(low, high), method="bvls").x
    return observed - design @ step
