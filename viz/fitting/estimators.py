"""The three ways to estimate a model. A model's `estimator` names its own."""

from collections.abc import Callable, Sequence

import numpy as np

from viz.errors import InputError
from viz.fitting.intervals import Solution, influence_of
from viz.fitting.regression import Regression
from viz.fitting.solver import Problem
from viz.fitting.support import TOO_STEEP, check_slope, check_support
from viz.soil.arrays import Array, ratio
from viz.soil.models import Piecewise
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests, group_levels

StrengthSolution = Solution[StrengthModel]
_SATURATED = ("cohesion", "phi")


def _problem(tests: Tests, regression: str, start: StrengthModel, free: Sequence[str]) -> Problem[StrengthModel]:
    equation = Regression(tests, regression)
    return Problem(start, free, equation.predict, equation.observed)


def joint(tests: Tests, regression: str, start: StrengthModel, free: Sequence[str]) -> StrengthSolution:
    """Least squares on all tests together."""
    if regression == "pq" and set(_SATURATED) <= set(free):
        check_slope(tests)
    problem = _problem(tests, regression, start, free)
    model = problem.solve(tests.suction)
    if "phi" in free and model.phi > 89:
        raise InputError(TOO_STEEP)
    return Solution.of(problem, model)


def _second_stage(
    tests: Tests, regression: str, model: StrengthModel, free: Sequence[str], first: Array, rows: Array
) -> tuple[Problem[StrengthModel], StrengthModel, Array]:
    """With c′ and φ′ settled, fit the rest to `rows`. `first` is the influence on c′ and φ′, which carries through."""
    rest = [name for name in free if name not in _SATURATED]
    if rest:
        model = _problem(tests.subset(rows), regression, model, rest).solve(tests.suction)
    problem = _problem(tests, regression, model, free)
    jacobian = problem.gradient(problem.predict, problem.point(model))[rows]
    own = influence_of(jacobian[:, len(first) :])
    second = -own @ jacobian[:, : len(first)] @ first
    second[:, rows] += own
    return problem, model, np.vstack([first, second])


def saturated_first(tests: Tests, regression: str, start: StrengthModel, free: Sequence[str]) -> StrengthSolution:
    """c′ and φ′ from the saturated tests alone, then the rest from the others."""
    base = [name for name in free if name in _SATURATED]
    if len(base) == len(free):
        return joint(tests, regression, start, free)
    saturated = tests.suction <= 0
    first, model = np.zeros((len(base), len(tests))), start
    if base:
        try:
            check_support(tests.subset(saturated), start, base)
        except InputError:
            raise InputError(
                f"{start.name} takes c′ and φ′ from saturated tests, and needs {len(base)} at different confining "
                "stresses. Add them, or hold c′ or φ′ (--param cohesion=0 --param phi=30)."
            ) from None
        stage = joint(tests.subset(saturated), regression, start, base)
        first[:, saturated], model = stage.influence, stage.model
    problem, model, influence = _second_stage(tests, regression, model, free, first, ~saturated)
    scatter = Solution.of(problem, problem.solve(tests.suction))
    return Solution(problem, model, influence, scatter.variance, scatter.freedom)


def lower_bound(tests: Tests, regression: str, start: StrengthModel, free: Sequence[str]) -> StrengthSolution:
    """c′ and φ′ from a piecewise fit, which curvature does not bias; then the level with the lowest secant φ^b."""
    if "phi_b" not in free:
        return joint(tests, regression, start, free)
    levels, index = group_levels(tests.suction)
    held = {name: start.values[name] for name in _SATURATED if name not in free}
    outline = Piecewise(**Piecewise.outline(levels, np.bincount(index), held))
    loose = [name for name in outline.specs if name not in held]
    check_support(tests, outline, loose)
    stage = joint(tests, regression, outline, loose)
    model = start.with_values({name: stage.model.values[name] for name in _SATURATED})
    added = np.bincount(index, tests.total_cohesion(model.phi)) / np.bincount(index) - model.cohesion
    governing = np.argmin(np.where(levels > 0, ratio(added, levels), np.inf))
    first = stage.influence[: len(free) - 1]
    problem, model, influence = _second_stage(tests, regression, model, free, first, index == governing)
    return Solution(problem, model, influence, stage.variance, stage.freedom)


ESTIMATORS: dict[str, Callable[[Tests, str, StrengthModel, Sequence[str]], StrengthSolution]] = {
    "joint": joint,
    "saturated first": saturated_first,
    "lower bound": lower_bound,
}
