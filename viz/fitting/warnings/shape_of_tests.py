"""What the tests show with no model in mind, so that no choice of model can hide it or supply it."""

import itertools
from collections.abc import Sequence

import numpy as np

from viz.fitting.regression import Regression
from viz.fitting.sample_effects import SampleEffects
from viz.fitting.solver import aicc
from viz.fitting.support import stress_levels
from viz.significance import chance_of_gain
from viz.soil.arrays import Array
from viz.soil.strength import REFERENCE_STRESS
from viz.soil.tests import Tests, group_levels, is_scattered

# A misfit under this share of the strength is within the scatter of good tests, however significant it is.
MATERIAL_SHARE = 0.01
# A trend or an outlier is told only where chance would give it less often than this.
SIGNIFICANCE = 0.025
# A doubt asks for more than a warning does.
_DOUBT_SIGNIFICANCE = 0.01
# The other tests judge one only if they have this many to spare.
_LEAST_FREEDOM = 3
# A test pulls if it moves the slope by this many of the standard errors that the others give it.
_PULL = 4.0


def _scaled(columns: Sequence[Array]) -> Array:
    return np.column_stack([column / (np.abs(column).max() or 1) for column in columns])


def _residuals(design: Array, observed: Array) -> tuple[Array, int]:
    """Of least squares, and their freedom."""
    coefficients, _, rank, _ = np.linalg.lstsq(design, observed, rcond=1e-9)
    return observed - design @ coefficients, len(observed) - int(rank)


def unexplained(tests: Tests, observed: Array, columns: Sequence[Array], extra: Array) -> tuple[float, float, int]:
    """The residual sums of squares of a regression without and with an `extra` column, and the freedom of the second.

    The freedom is -1 if that column adds nothing. A pool's specimens are made independent first.
    """
    design = _scaled([*columns, extra])
    effects = SampleEffects(tests.samples, design, observed)
    design, observed = effects.independent(design), effects.independent(observed)
    (without, earlier_freedom), (with_extra, freedom) = (_residuals(own, observed) for own in (design[:, :-1], design))
    before, after = float(np.sum(without**2)), float(np.sum(with_extra**2))
    return (before, before, -1) if freedom == earlier_freedom else (before, after, freedom)


def chance(before: float, after: float, freedom: int) -> float:
    """How often scatter alone would explain as much as one more column did: an F test."""
    return chance_of_gain(before, after, 1, freedom)


def _cohesion_columns(tests: Tests) -> list[list[Array]]:
    """Ways for the intercept to change with suction, the simplest first: a line, a curve, or freely at each level."""
    level, suction = np.ones(len(tests)), tests.suction
    levels, index = group_levels(suction)
    ways = [[level, suction]]
    if len(levels) > 2:
        ways.append([level, suction, np.sqrt(np.abs(suction))])
    if len(levels) > 3:
        is_free = not is_scattered(levels, np.bincount(index))
        ways.append(list(np.eye(len(levels))[index].T) if is_free else [*ways[-1], suction**2])
    return ways


def _best_of(ways: Sequence[list[Array]], observed: Array, extra: Sequence[Array] = ()) -> list[Array]:
    """The columns with the lowest AICc, beside the `extra` ones. With too few tests to rank any, the first."""

    def score(columns: list[Array]) -> float:
        residuals, freedom = _residuals(_scaled([*columns, *extra]), observed)
        # The variance is not counted as a parameter, so that a table of three by three can be ranked.
        criterion = aicc(observed, residuals, len(observed) - freedom - 1)
        return np.inf if criterion is None else criterion

    return min(ways, key=score)


def plane_columns(tests: Tests) -> list[Array]:
    stress = Regression(tests, "deviator").stress
    return [np.ones(len(tests)), tests.suction, stress, tests.extension * stress, tests.extension * 1.0]


def flexible_columns(tests: Tests) -> list[Array]:
    """Enough to follow a smooth surface through the tests: the fullest change with suction, and a bend with stress."""
    stress = Regression(tests, "deviator").stress
    columns = [*_cohesion_columns(tests)[-1], stress, tests.extension * stress, tests.extension * 1.0]
    return [*columns, np.sqrt(np.abs(stress))] if stress_levels(tests) > 2 else columns


def _normal_stress(tests: Tests, straight: Sequence[Array]) -> Array:
    """On the failure plane, from a straight fit's deviator. The measured one would put its scatter on both sides."""
    stress = Regression(tests, "deviator").stress
    if not tests.is_triaxial:
        return stress
    radius = (tests.measured - _residuals(_scaled(straight), tests.measured)[0]) / 2
    centre = stress + np.where(tests.extension, -radius, radius)
    sine = np.linalg.lstsq(np.column_stack([centre, np.ones(len(tests)), tests.suction]), radius, rcond=1e-9)[0][0]
    return centre - radius * np.clip(sine, 0, 1)


def bend_down_with_stress(tests: Tests) -> bool:
    """Whether the strength bends downwards against stress, be the scatter equal or in proportion to strength."""
    if stress_levels(tests) < 3:
        return False
    observed, stress = tests.measured, Regression(tests, "deviator").stress
    # One envelope gives another line of deviator against cell pressure in extension.
    slopes = [stress, tests.extension * stress, tests.extension * 1.0]
    ways = [[*way, *slopes] for way in _cohesion_columns(tests)]
    ways += [[*way, stress * tests.suction] for way in ways]
    normal = np.maximum(_normal_stress(tests, _best_of(ways, observed)), 1e-9)
    # This is how a power envelope departs from a straight one, as its exponent falls under 1.
    bend = -normal * np.log(normal / REFERENCE_STRESS)
    columns = _best_of(ways, observed, [bend])
    if np.linalg.lstsq(_scaled([*columns, bend]), observed, rcond=1e-9)[0][-1] <= 0:
        return False
    # Not the measured strength: over itself that is constant, which a pool would take for its samples' own errors.
    straight = np.maximum(observed - _residuals(_scaled(columns), observed)[0], observed.min())
    # Each sample of a pool may bend while the pool, as it is fitted, does not. So a pool must bend both ways.
    views = [tests.replace(samples=(), members=()), tests] if tests.samples else [tests]
    for view, size in itertools.product(views, (np.full(len(tests), observed.mean()), straight)):
        before, after, freedom = unexplained(view, observed / size, [each / size for each in columns], bend / size)
        if freedom < 2 or chance(before, after, freedom) > _DOUBT_SIGNIFICANCE:
            return False
    # The bend is sized against each test's own strength, since it matters most where that is least.
    return before - after > len(tests) * MATERIAL_SHARE**2


def weaken_with_suction(tests: Tests) -> bool:
    """Whether the wettest tests are the strongest, and a plane through all falls by more than scatter explains."""
    if not tests.has_suction:
        return False
    columns = [np.ones(len(tests)), Regression(tests, "deviator").stress]
    design = np.column_stack([*columns, tests.suction])
    _, with_stress, with_suction = np.linalg.lstsq(design, tests.measured, rcond=1e-9)[0]
    index = group_levels(tests.suction)[1]
    level_strengths = np.bincount(index, tests.measured - with_stress * columns[1]) / np.bincount(index)
    if with_suction >= 0 or np.argmax(level_strengths) > 0:
        return False
    before, after, freedom = unexplained(tests, tests.measured, columns, tests.suction)
    is_material = before - after > len(tests) * (MATERIAL_SHARE * tests.measured.mean()) ** 2
    return freedom > 0 and is_material and chance(before, after, freedom) < _DOUBT_SIGNIFICANCE


def pulling_test(tests: Tests, regression: str) -> int | None:
    """The place of the test that most moves the slope against stress, if by more than the others' scatter explains."""
    from scipy.special import stdtrit

    equation = Regression(tests, regression)
    ways = [[equation.stress, *way] for way in _cohesion_columns(tests)]
    design = _scaled(_best_of(ways, equation.observed))
    residuals, freedom = _residuals(design, equation.observed)
    if freedom - 1 < _LEAST_FREEDOM:
        return None
    inverse = np.linalg.pinv(design, rcond=1e-9)
    spare = 1 - np.einsum("ij,ji->i", design, inverse)
    # Each test's miss from the fit to the others. A test that alone fixes a parameter has none.
    miss = np.where(spare > 1e-6, residuals / np.maximum(spare, 1e-6), 0)
    shifts = np.abs(inverse[0] * miss)
    place = int(np.argmax(shifts))
    variance = max(np.sum(residuals**2) - residuals[place] * miss[place], 0) / (freedom - 1)
    slope_error = np.sqrt(variance * np.sum(inverse[0] ** 2))
    is_apart = abs(miss[place]) * np.sqrt(spare[place]) > np.sqrt(variance) * stdtrit(
        freedom - 1, 1 - _DOUBT_SIGNIFICANCE / 2 / len(tests)
    )
    return place if is_apart and shifts[place] > _PULL * slope_error else None
