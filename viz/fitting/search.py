"""The global least squares of a user's own equation, whose parameters come with no scale and no bounds.

Thousands of seeded starts, of both signs and all the scales of the tests, go downhill together. The best are polished.
"""

from collections.abc import Iterable

import numpy as np

from viz.errors import InputError
from viz.fitting import population
from viz.fitting.population import Misfits, squares_of
from viz.fitting.regression import Regression
from viz.fitting.scales import from_working
from viz.fitting.solver import Problem
from viz.soil.arrays import Array
from viz.soil.soundness import Reach, undefined_at
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests

_STARTS = 3000
# How many starts go on to each stage, and for how many rounds.
_STAGES = ((300, 8), (90, 20), (24, 120))
_MOST_TESTS, _MOST_POLISHED = 100, 3
# A surface with a pole or a gap between the tests is chosen only if the others' squares are this many times its own.
_UNSOUND = 4.0
# Fits whose squares differ by less than this share are equally good.
_EQUAL = 1e-8
_FAR, _LEAST_POSITIVE = 1e12, 1e-3
_NOT_FINITE = "The equation gives no finite strength at some tests. Check its divisions, logarithms and powers."


def _starts(problem: Problem[StrengthModel], regression: Regression) -> Array:
    """The given values, and then seeded ones: exponents, stresses, their inverses, and numbers of any size."""
    rng, given = np.random.default_rng(0), problem.point(problem.start)
    shape = _STARTS, len(given)
    stresses = np.abs(np.concatenate([regression.tests.suction, regression.stress, regression.observed, [10]]))
    least, most = np.log10(stresses[stresses > 1e-3].min() / 5), np.log10(stresses.max() * 3)
    stress = 10 ** rng.uniform(least, most, shape)
    sizes = [10 ** rng.uniform(-1, 0.6, shape), stress, 1 / stress, 10 ** rng.uniform(-2 * most, 1.5 * most, shape)]
    trials = np.choose(rng.choice(4, shape, p=[0.4, 0.3, 0.15, 0.15]), sizes)
    scales = np.array([spec.scale for spec in problem.specs])
    trials = np.where(scales == "tangent", rng.uniform(0.05, 1, shape), trials)
    trials = np.where(scales == "log", np.log(trials), trials)
    trials *= np.where((rng.random(shape) < 0.25) & (problem.low < 0), -1, 1)
    return np.vstack([given, np.where(rng.random(shape) < 0.1, given, trials)]).clip(problem.low, problem.high)


def _spread(regression: Regression) -> Regression:
    """On a spread of the tests, if they are many."""
    order = np.lexsort((regression.stress, regression.tests.suction))
    rows = order[np.linspace(0, len(order) - 1, min(len(order), _MOST_TESTS)).round().astype(int)]
    return Regression(regression.tests.subset(np.isin(np.arange(len(order)), rows)), regression.name)


def _failure_plane(tests: Tests) -> tuple[Array, Array]:
    """Each test's normal and shear stress, with a rough φ′ for triaxial tests."""
    if not tests.is_triaxial:
        return tests.failure_plane_stresses(0.0)
    plane = np.column_stack([tests.p, tests.suction, np.ones(len(tests))])
    sine = np.clip(np.linalg.lstsq(plane, tests.q)[0][0], 0.1, 0.8)
    return tests.failure_plane_stresses(np.degrees(np.arcsin(sine)))


def _misfits(problem: Problem[StrengthModel], regression: Regression) -> tuple[Misfits, Misfits]:
    """For many points at once: the misfits of the strength on the failure plane, and those of the regression.

    For a triaxial test the envelope is taken as its tangent at that plane, which is exact if it is straight.
    """
    tests, stress, observed = regression.tests, regression.stress, regression.observed
    normal, shear = _failure_plane(tests)
    apart, way = 1e-3 * np.abs(normal) + 1e-3, np.where(tests.extension, -1, 1)

    def strengths(points: Array, at: Array) -> Array:
        columns = map(from_working, problem.specs, points.T[..., None])
        models = problem.start.with_values(dict(zip(problem.free, columns, strict=True)), check=False)
        return np.broadcast_to(models.shear_strength(at, tests.suction), (len(points), len(tests)))

    def on_plane(points: Array) -> Array:
        return strengths(points, normal) - shear

    def of_circles(points: Array) -> Array:
        strength = strengths(points, normal)
        slope = (strengths(points, normal + apart) - strength) / apart
        tangent, secant = strength + slope * (stress - normal), np.sqrt(1 + slope**2)
        return (tangent / secant if regression.is_pq else 2 * tangent * (secant + way * slope)) - observed

    return on_plane, of_circles if tests.is_triaxial else on_plane


def _survivors(points: Array, squares: Array, count: int) -> Array:
    """The best, and the best of each pattern of signs, so that one wide hollow does not crowd out the others."""
    order = np.argsort(squares, kind="stable")
    order = order[np.isfinite(squares[order])]
    patterns = (points[order] < 0) @ 2.0 ** np.arange(points.shape[1])
    places = np.zeros(len(order))
    for pattern in np.unique(patterns):
        places[patterns == pattern] = np.arange(np.sum(patterns == pattern))
    leaders = np.argsort(places, kind="stable")[: count // 2]
    return points[order[np.union1d(np.arange(min(count // 2, len(order))), leaders)]]


def _hollows(problem: Problem[StrengthModel], regression: Regression, *, keep_positive: bool = False) -> Array:
    """Where the best of the starts settle. It can `keep_positive` the parameters that the strength is not linear in."""
    spread = _spread(regression)
    on_plane, misfits = _misfits(problem, spread)
    starts, low, high = _starts(problem, regression), problem.low, problem.high
    linear = population.linear_columns(on_plane, starts[:60])
    if keep_positive:
        low = np.where(np.isin(np.arange(len(low)), linear), low, np.maximum(low, _LEAST_POSITIVE))
        starts = starts.clip(low, high)
    solved = population.with_linear_solved(on_plane, starts, linear, low, high)

    def settled(measure: Misfits) -> Array:
        points = solved
        for count, rounds in _STAGES:
            points = _survivors(points, squares_of(measure(points)), count)
            points = population.descended(measure, np.vstack([starts[:1], points]), low, high, rounds)
        return points

    points = settled(misfits)
    if misfits is on_plane:
        return points
    # A tangent misleads where the envelope steepens or has a pole, and then the failure planes give more hollows.
    best = points[squares_of(misfits(points)).argmin()]
    exact = squares_of(spread.predict(problem.model(best)) - spread.observed)
    is_misled = not exact <= 1.05 * squares_of(misfits(best[None]))[0]
    return np.vstack([points, settled(on_plane)]) if is_misled else points


def _polished(problem: Problem[StrengthModel], start: Array) -> Array:
    from scipy.optimize import least_squares

    def misfit(point: Array) -> Array:
        return np.nan_to_num(problem.misfit(point), nan=_FAR).clip(-_FAR, _FAR)

    # Each parameter is in units of its own size, or the differences would step right over a very small one.
    sizes, low, high = np.where(np.abs(start) > 1e-12, np.abs(start), 1), problem.low, problem.high
    moved = least_squares(
        lambda shares: misfit(shares * sizes),
        start / sizes,
        bounds=(low / sizes, high / sizes),
        x_scale="jac",
        max_nfev=40,
        ftol=1e-10,
        xtol=1e-12,
    )
    point = np.where(moved.x * sizes < low + 1e-7, low, moved.x * sizes)
    return min(start, point, key=lambda each: float(squares_of(problem.misfit(each))))


def _ranked(problem: Problem[StrengthModel], points: Iterable[Array], reach: Reach) -> list[tuple[float, list[Array]]]:
    """The score of each hollow and the points in it, best first. In a hollow, the plainest values come first."""
    given, exact = problem.point(problem.start), 1e-14 * float(np.sum(problem.observed**2))
    hollows: list[tuple[float, list[Array]]] = []

    def score_of(point: Array) -> float:
        is_unsound = undefined_at(problem.model(point), reach) is not None
        return (exact + float(squares_of(problem.misfit(point)))) * _UNSOUND**is_unsound

    for score, point in sorted(((score_of(point), point) for point in points), key=lambda scored: scored[0]):
        if not hollows or score > hollows[-1][0] * (1 + _EQUAL):
            hollows.append((score, []))
        hollows[-1][1].append(point)
    for _, equals in hollows:
        equals.sort(key=lambda point: (np.sum(point * given < 0), np.abs(point - given).sum()))
    return hollows


def _with_unfelt_reset(problem: Problem[StrengthModel], point: Array) -> Array:
    """A parameter that the tests do not feel would otherwise keep the value that chance gave it."""
    for is_reset in np.eye(len(point), dtype=bool):
        reset = np.where(is_reset, problem.point(problem.start), point)
        if np.array_equal(problem.misfit(reset), problem.misfit(point)):
            point = reset
    return point


def searched(problem: Problem[StrengthModel], regression: Regression) -> list[StrengthModel]:
    """The best model, and then any that fit just as well. `problem` is that of this `regression`."""
    reach = Reach.of(regression.tests)
    with np.errstate(all="ignore"):
        points = list(_hollows(problem, regression)) if problem.free else [np.zeros(0)]
        closest = min(points, key=lambda point: float(squares_of(problem.misfit(point))))
        # The way down to a pole passes a sign's change, and the best surface with no pole may lie just before it.
        if problem.free and undefined_at(problem.model(closest), reach) is not None:
            points += list(_hollows(problem, regression, keep_positive=True))
        hollows = _ranked(problem, points, reach)
        least, equals = hollows[0]
        if not np.isfinite(least):
            raise InputError(_NOT_FINITE)
        if not problem.free:
            return [problem.start]
        close = [points[0] for score, points in hollows[:_MOST_POLISHED] if score < 1.2 * least]
        polished = [_polished(problem, point) for point in close]
        equals = _ranked(problem, [*polished, *equals], reach)[0][1]
        return [problem.model(point) for point in (_with_unfelt_reset(problem, equals[0]), *equals[1:])]
