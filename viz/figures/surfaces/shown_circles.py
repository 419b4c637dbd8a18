"""Which Mohr circles stand under a surface. Each is whole, and they are few enough to tell apart."""

import numpy as np

from viz.figures.drawing import layers
from viz.figures.subject import Subject
from viz.geometry import STRESS, tangent_points
from viz.rounding import round_up
from viz.soil.arrays import Array
from viz.soil.tests import Tests

# Among many tests, a circle that is shown ends within this many times the highest stress on any failure plane.
_LONGEST = 1.3
# The tests are placed at this φ′, so that the choice stays as it is while the model's φ′ moves.
_USUAL_PHI = 30.0
# With no tests, σ3 is these shares of the suction, so that the circles leave the wall high enough to see.
_SHARES_OF_SUCTION = 0.1, 0.35


def usual_sigma3(subject: Subject, reach: float) -> list[float]:
    return [round_up(share * min(reach, subject.usual_suction())) for share in _SHARES_OF_SUCTION]


def _few(tests: Tests, fits: Array) -> Array:
    """The largest that fits from the wettest, the middle and the driest of the tests."""
    fits = fits & tests.used & (tests.sigma1 <= _LONGEST * tangent_points(tests, _USUAL_PHI)[:, STRESS].max())
    shown, places = np.zeros(len(tests), bool), np.flatnonzero(fits)
    if not len(places):
        return shown
    suctions = tests.suction[places]
    for target in np.linspace(suctions.min(), suctions.max(), 3):
        gaps = np.abs(suctions - target)
        near = places[gaps <= gaps.min() + 0.1 * np.ptp(suctions)]
        shown[near[np.argmax(tests.sigma1[near])]] = True
    return shown


def shown_circles(tests: Tests, *, every: bool, max_stress: float | None) -> Array:
    """Whether each test has its circle drawn."""
    if not tests.is_triaxial:
        return np.zeros(len(tests), bool)
    fits = tests.sigma1 <= (np.inf if max_stress is None else max_stress)
    return _few(tests, fits) if layers.are_many(tests) and not every else fits
