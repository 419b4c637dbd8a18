"""Which way the textbook view looks: the direction and length of its suction axis.

A point is drawn at (stress + depth cos θ, shear + depth sin θ), where depth runs along the suction axis. A piece of the
surface then shows an area in proportion to its *area factor*, rise + sin θ - slope × cos θ, where rise is the gain in
strength for each unit of depth. At zero it is seen edge on, and under zero it is hidden behind a fold.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from viz.geometry import SHEAR, STRESS, SUCTION
from viz.soil.arrays import Array, atan, cos, sin

# The suction axis's length at a depth scale of 1, as a share of the stress axis's.
DEPTH = 0.9
CLASSIC_SCALE = 0.7
# The classic view is kept up to this slope, in degrees, and this many tests, if no part has a lower area factor.
_GENTLE, _FEW_TESTS, _LEAST_AREA_FACTOR = 26.0, 8, 0.25
# Its suction axis rises between these angles, and this many degrees more steeply than the failure lines.
_CLASSIC_ANGLES, _STEEPER_THAN_SLOPE = (38, 70), 17
# From the left: the angles that are tried, the usual one first, and the least and greatest depth scale.
_LEFT_ANGLES = np.array([122.0, 118, 126, 130])
_LEFT_SCALES = 1.0, 1.7
# Tests that are this share of the stress axis apart are plainly two.
_APART = 0.035
_MOST_COMPARED = 300
_SAME_DEPTH = 1e-12


@dataclass(frozen=True, eq=False)
class SurfaceShape:
    """A surface's shape. `depths` are shares of the suction axis; `heights`, shares of the stress axis, are those of
    its near and far edge in stress, a row for each depth; `slopes` are those of its failure lines."""

    depths: Array
    heights: Array
    slopes: Array

    @property
    def rises(self) -> Array:
        """The gain in height for each unit of depth. Two suctions that differ by rounding alone share one depth."""
        gains, steps = np.diff(self.heights, axis=0), np.diff(self.depths)[:, None]
        return np.divide(gains, steps, out=np.zeros_like(gains), where=steps > _SAME_DEPTH)

    def area_factor(self, angle: float, scale: float) -> Array:
        return self.rises / (scale * DEPTH) + sin(angle) - self.slopes[1:, None] * cos(angle)

    @property
    def steepest_fall(self) -> float:
        return float(-self.rises.min(initial=0))


@dataclass(frozen=True)
class Viewpoint:
    angle: float
    scale: float

    @property
    def side(self) -> str:
        return "left" if self.angle > 90 else "right"


def _separation(tests: Array, angle: float) -> float:
    """The mean distance from each test to its nearest neighbour on the page. Past `_APART`, more is no better."""
    depths = tests[:, [SUCTION]] * _LEFT_SCALES[0] * DEPTH
    places = tests[:, [STRESS, SHEAR]] + depths * np.array([cos(angle), sin(angle)])
    distances = np.linalg.norm(places[:, None] - places, axis=-1) + np.eye(len(tests))
    return float(np.minimum(distances.min(axis=1), _APART).mean())


def _from_the_left(shapes: Sequence[SurfaceShape], tests: Array, height: float) -> Viewpoint:
    """The angle follows the tests alone, and the depth changes smoothly, so neither jumps as a parameter moves."""
    angle = float(_LEFT_ANGLES[0])
    if 1 < len(tests) <= _MOST_COMPARED:
        angle = float(_LEFT_ANGLES[np.argmax([round(_separation(tests, each), 3) for each in _LEFT_ANGLES])])
    needed = [0.6 * height / DEPTH]
    for shape in shapes:
        room = sin(angle) - shape.slopes.min() * cos(angle) - _LEAST_AREA_FACTOR
        needed.append(shape.steepest_fall / room / DEPTH)
    return Viewpoint(angle, float(np.clip(max(needed), *_LEFT_SCALES)))


def choose_viewpoint(shapes: Sequence[SurfaceShape], tests: Array, height: float, side: str | None = None) -> Viewpoint:
    """`tests` are points, and `height` the shear axis's length, in the shares that a `SurfaceShape` uses."""
    slope = float(atan(max(shape.slopes.max() for shape in shapes)))
    classic = Viewpoint(float(np.clip(slope + _STEEPER_THAN_SLOPE, *_CLASSIC_ANGLES)), CLASSIC_SCALE)
    if side is None:
        is_open = all(
            shape.area_factor(classic.angle, classic.scale).min(initial=1) >= _LEAST_AREA_FACTOR for shape in shapes
        )
        is_gentle = slope <= _GENTLE and len(tests) <= _FEW_TESTS and len(shapes) == 1
        side = "right" if is_open and is_gentle else "left"
    return classic if side == "right" else _from_the_left(shapes, tests, height)
