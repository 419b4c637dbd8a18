"""Least squares for a user's own equation, whose parameters come with no scale and no bounds."""

import numpy as np

from viz.errors import InputError
from viz.fitting.solver import M, Problem
from viz.soil.arrays import Array

_TRIALS, _ROUGH_STARTS, _POLISHED = 300, 10, 2
_FAR = 1e12


def _starts(problem: Problem[M]) -> Array:
    """The given values, and then seeded ones: angles from 5° to 45°, and other numbers over five decades."""
    rng, given = np.random.default_rng(0), problem.point(problem.start)
    is_angle = np.array([spec.scale == "tangent" for spec in problem.specs])
    shape = _TRIALS, len(given)
    trials = np.where(is_angle, rng.uniform(0.1, 1, shape), 10 ** rng.uniform(-2.3, 3, shape))
    return np.vstack([given, np.where(rng.random(shape) < 0.3, given, trials)])


def searched(problem: Problem[M]) -> M:
    """Positive values are tried first, since a negative one can hide a pole between the tests."""
    from scipy.optimize import least_squares

    if not problem.free:
        return problem.start

    def misfit(point: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.nan_to_num(problem.misfit(point), nan=_FAR).clip(-_FAR, _FAR)

    def cost(point: Array) -> float:
        return float(np.sum(misfit(point) ** 2))

    def improved(start: Array, low: Array, steps: int) -> Array:
        inside = np.clip(start, low + 1e-9, problem.high - 1e-9)
        with np.errstate(all="ignore"):
            found = least_squares(
                misfit, inside, bounds=(low, problem.high), x_scale="jac", max_nfev=steps, ftol=1e-12, xtol=1e-12
            )
        return np.where(found.x < low + 1e-7, low, found.x)

    given, *others = _starts(problem)
    positive = np.where(given < 0, problem.low, np.maximum(problem.low, 0))
    rough = [improved(start, positive, 12) for start in (given, *sorted(others, key=cost)[:_ROUGH_STARTS])]
    best = min((improved(start, positive, 200) for start in sorted(rough, key=cost)[:_POLISHED]), key=cost)
    if ((best < positive + 1e-4) & (problem.low < positive)).any():
        best = min(best, improved(best, problem.low, 200), key=cost)
    if cost(best) >= _FAR**2:
        raise InputError(
            "The equation gives no finite strength at some tests. Check its divisions, logarithms and powers."
        )
    return problem.model(best)
