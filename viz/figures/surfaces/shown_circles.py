"""Which Mohr circles stand under a surface. Each is whole, and they are few enough to tell apart."""

import numpy as np

from viz.figures import theme
from viz.figures.drawing import layers
from viz.figures.subject import Subject
from viz.geometry import STRESS, tangent_points
from viz.rounding import round_up
from viz.soil.arrays import Array
from viz.soil.tests import Tests, group_levels

# Among many tests, a circle that is shown ends within this many times the highest stress on any failure plane.
_LONGEST = 1.3
# The tests are placed at this φ′, so that the choice stays as it is while the model's φ′ moves.
_USUAL_PHI = 30.0
_MOST_LEVELS, _MOST_SCATTERED = 3, 4
# Circles shrink as water content rises, and stand clear of each other for longer.
_MOST_FALLING_LEVELS = 6
# With no tests, σ3 is these shares of the suction, so that the circles leave the wall high enough to see.
_SHARES_OF_SUCTION = 0.1, 0.35


def usual_sigma3(subject: Subject, reach: float) -> list[float]:
    return [round_up(share * min(reach, subject.usual_suction())) for share in _SHARES_OF_SUCTION]


def usual_circles(tests: Tests) -> Tests:
    """Of the failure circles that nobody chose, the wettest has both. The others have one, grown by suction alone."""
    return tests.subset((tests.suction == tests.suction.min()) | (tests.sigma3 == tests.sigma3.min()))


def _at_one_confinement(tests: Tests, fits: Array) -> Array:
    """A circle at each of a few levels, all from one confining stress, shows what suction adds. Others show nothing."""
    levels, level_of = group_levels(tests.suction)
    stresses, stress_of = group_levels(tests.sigma3)
    shown, longest = np.zeros(len(tests), bool), _LONGEST * tangent_points(tests, _USUAL_PHI)[:, STRESS].max()
    most_levels = _MOST_FALLING_LEVELS if tests.against else _MOST_LEVELS
    for stress in range(len(stresses)) if 1 < len(levels) <= most_levels else ():
        places = np.flatnonzero(fits & tests.used & (stress_of == stress))
        places = places[np.unique(level_of[places], return_index=True)[1]]
        if len(places) == len(levels) and (not shown.any() or tests.sigma1[places].max() <= longest):
            shown = np.isin(np.arange(len(tests)), places)
    return shown


def shown_circles(tests: Tests, *, every: bool, max_stress: float | None) -> Array:
    """Whether each test has its circle drawn."""
    if not tests.is_triaxial:
        return np.zeros(len(tests), bool)
    fits = tests.sigma1 <= (np.inf if max_stress is None else max_stress)
    # Circles that differ in both suction and confinement hide each other sooner.
    is_scattered = theme.SuctionColours(tests.suction).is_scale and len(group_levels(tests.sigma3)[0]) > 1
    are_many = len(tests) > _MOST_SCATTERED if is_scattered else layers.are_many(tests)
    return _at_one_confinement(tests, fits) if are_many and not every else fits
