"""The ways to estimate a model. A model's `estimator` names its own."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from viz.errors import InputError
from viz.fitting.determinacy import check_determined
from viz.fitting.intervals import Solution, influence_of
from viz.fitting.own_problem import OwnProblem
from viz.fitting.regression import Regression
from viz.fitting.scatter import Scatter
from viz.fitting.search import searched
from viz.fitting.solver import Problem
from viz.fitting.support import TOO_STEEP, check_slope, check_support
from viz.messages import Remedy
from viz.soil import terms
from viz.soil.arrays import Array, ratio, tan
from viz.soil.models import Piecewise
from viz.soil.parameters import series_place
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests, group_levels, is_scattered

StrengthSolution = Solution[StrengthModel]
Estimator = Callable[[Tests, str, StrengthModel, Sequence[str]], StrengthSolution]
_SATURATED = ("cohesion", "phi", "exponent")
_STEEPEST_PHI = 89


def _problem(tests: Tests, regression: str, start: StrengthModel, free: Sequence[str]) -> Problem[StrengthModel]:
    equation = Regression(tests, regression)
    return Problem(start, free, equation.predict, equation.observed, tests.samples)


def _searched(tests: Tests, regression: str, start: StrengthModel, free: Sequence[str]) -> StrengthSolution:
    equation = Regression(tests, regression)
    problem = OwnProblem(start, free, equation.predict, equation.observed, tests.samples)
    model, *equals = searched(problem, equation)
    check_determined(tests, problem, model, equals)
    return problem.solution(model)


def joint(tests: Tests, regression: str, start: StrengthModel, free: Sequence[str]) -> StrengthSolution:
    """Least squares on all tests together."""
    if regression == "pq" and {"cohesion", "phi"} <= set(free):
        check_slope(tests)
    if start.estimator == "search":
        return _searched(tests, regression, start, free)
    problem = _problem(tests, regression, start, free)
    model = problem.solve(tests.suction)
    if any(model.values[name] > _STEEPEST_PHI for name in free if series_place(name)[0] == "phi"):
        raise InputError(TOO_STEEP)
    return Solution.of(problem, model, Scatter.of_strength)


def _second_stage(
    tests: Tests, regression: str, model: StrengthModel, free: Sequence[str], *, first: Array, rows: Array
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
    free = [*base, *(name for name in free if name not in base)]
    if len(base) == len(free):
        return joint(tests, regression, start, free)
    saturated = tests.suction <= 0
    first, model = np.zeros((len(base), len(tests))), start
    if base:
        try:
            check_support(tests.subset(saturated), start, base)
        except InputError:
            raise InputError(
                start.term(),
                f" takes c′ and φ′ from saturated tests, and needs {len(base)} at different confining "
                "stresses. Add them, or hold c′ or φ′",
                Remedy(hold={"cohesion": 0, "phi": 30}),
                ".",
            ) from None
        stage = joint(tests.subset(saturated), regression, start, base)
        first[:, saturated], model = stage.influence, stage.model
    problem, model, influence = _second_stage(tests, regression, model, free, first=first, rows=~saturated)
    return Solution(problem, model, influence, problem.freedom, partial(Scatter.of_strength, problem, model))


def lower_bound(tests: Tests, regression: str, start: StrengthModel, free: Sequence[str]) -> StrengthSolution:
    """c′ and φ′ from a piecewise fit, which curvature does not bias; then the lowest secant φ^b at a tested suction.

    tan φ^b = min (c(ψ) − c′) / ψ, where c(ψ) is each level's mean, or for scattered suctions a curve through them.
    """
    if free and not ("phi_b" in free and tests.has_suction):
        raise InputError(
            start.term(),
            " is cautious only in ",
            terms.PHI_B,
            ", which it fits to tests with suction, so here it would be the mean fit. Fit the mean",
            Remedy(model="linear"),
            ", or a cautious c′ and φ′",
            Remedy(characteristic=True),
            ".",
        )
    if not free:
        return joint(tests, regression, start, free)
    levels, index = group_levels(tests.suction)
    counts = np.bincount(index)
    held = {name: start.values[name] for name in _SATURATED[:2] if name not in free}
    outline = Piecewise(**Piecewise.outline(levels, counts, held))
    loose = [name for name in outline.specs if name not in held]
    check_support(tests, outline, loose)
    stage = joint(tests, regression, outline, loose)
    if is_scattered(levels, counts):
        return _under_curve(tests, regression, start, free, _without_chance_bends(tests, regression, stage))
    model = start.with_values({name: stage.model.values[name] for name in _SATURATED[:2]})
    added = np.bincount(index, tests.total_cohesion(model.phi)) / counts - model.cohesion
    governing = np.argmin(np.where(levels > 0, ratio(added, levels), np.inf))
    first = stage.influence[: len(free) - 1]
    problem, model, influence = _second_stage(tests, regression, model, free, first=first, rows=index == governing)
    return Solution(problem, model, influence, stage.freedom, stage.scatter)


def _without_chance_bends(tests: Tests, regression: str, curve: StrengthSolution) -> StrengthSolution:
    """A piecewise fit, less the knots at which it steepens by no more than scatter explains.

    Real envelopes flatten as the soil dries. A chance dip at low suction would raise c′ and drag φ^b under zero.
    """
    model = curve.model
    assert isinstance(model, Piecewise)
    bends = np.diff(tan(model.phi_b))
    if not (bends > 0).any() or curve.freedom <= 0:
        return curve
    reach = curve.scatter().reach(np.diff(curve.influence[-len(model.phi_b) :], axis=0))
    by_chance = (bends > 0) & (bends < reach)
    if not by_chance.any():
        return curve
    knots = np.delete(model.knots, np.argmax(by_chance * bends))
    simpler = Piecewise(model.cohesion, model.phi, model.phi_b[:-1], tuple(knots))
    return _without_chance_bends(tests, regression, joint(tests, regression, simpler, curve.problem.free[:-1]))


def _under_curve(
    tests: Tests, regression: str, start: StrengthModel, free: Sequence[str], curve: StrengthSolution
) -> StrengthSolution:
    """The steepest plane that stays at or under a fitted curve. A level of one test would let its noise govern."""
    tested = np.unique(tests.suction[tests.suction > 0])
    governing = tested[np.argmin(curve.model.phi_b_secant(tested))]

    def plane(outline: StrengthModel) -> StrengthModel:
        phi_b = float(outline.phi_b_secant(governing))
        return start.with_values({"cohesion": outline.cohesion, "phi": outline.phi, "phi_b": phi_b}, check=False)

    problem = _problem(tests, regression, start, free)
    slopes = curve.problem.gradient(lambda outline: problem.point(plane(outline)), curve.problem.point(curve.model))
    return Solution(problem, plane(curve.model), slopes @ curve.influence, curve.freedom, curve.scatter)


def _on_deviator(
    estimator: Estimator, tests: Tests, start: StrengthModel, free: Sequence[str]
) -> StrengthSolution | None:
    try:
        return estimator(tests, "deviator", start, free)
    except InputError:
        return None


def _with_intervals(
    estimator: Estimator, tests: Tests, regression: str, start: StrengthModel, free: Sequence[str]
) -> StrengthSolution:
    """In `pq` the scatter is on both sides, which biases φ′ upward, so its intervals come from `deviator`."""
    solution = estimator(tests, regression, start, free)
    if not Regression(tests, regression).is_pq:
        return solution
    return dataclasses.replace(solution, unbiased=partial(_on_deviator, estimator, tests, solution.model, free))


ESTIMATORS: dict[str, Estimator] = {
    "joint": partial(_with_intervals, joint),
    "search": partial(_with_intervals, joint),
    "saturated first": partial(_with_intervals, saturated_first),
    "lower bound": partial(_with_intervals, lower_bound),
}
