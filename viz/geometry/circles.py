"""Mohr circles and the points on them."""

import numpy as np
from numpy.typing import ArrayLike

from viz.geometry.surface import points
from viz.soil.arrays import Array, cos, sin
from viz.soil.paths import invariants
from viz.soil.tests import Tests


def mohr_circle(sigma3: float, sigma1: float, suction: float = 0.0, count: int = 61) -> Array:
    """The upper half of a circle, from sigma3 to sigma1. With an odd `count` the middle point is its top."""
    angle = np.linspace(np.pi, 0, count)
    radius = (sigma1 - sigma3) / 2
    return points(sigma3 + radius * (1 + np.cos(angle)), suction, radius * np.abs(np.sin(angle)))


def tangent_points(tests: Tests, phi: ArrayLike) -> Array:
    """Where an envelope at `phi` (one angle, or one for each test) touches each circle.

    For direct shear they are the tests themselves.
    """
    normal, shear = tests.failure_plane_stresses(phi)
    return points(normal, tests.suction, shear)


def stress_points(tests: Tests, axes: str = "lambe") -> Array:
    """p and q at failure. q is negative in extension."""
    radial = np.where(tests.extension, tests.sigma1, tests.sigma3)
    p, q = invariants(radial, np.where(tests.extension, -1, 1) * tests.deviator, axes)
    return points(p, tests.suction, q)


def failure_plane(sigma3: float, sigma1: float, phi: float, suction: float = 0.0, *, extension: bool = False) -> Array:
    """From the pole to the tangent point: a line parallel to the failure plane in an upright specimen.

    The pole is at the radial stress, so the line rises at 45° + φ′/2 in compression and 45° - φ′/2 in extension.
    """
    centre, radius = (sigma1 + sigma3) / 2, (sigma1 - sigma3) / 2
    return points([sigma1 if extension else sigma3, centre - radius * sin(phi)], suction, [0, radius * cos(phi)])
