"""Which way the textbook view looks: the direction and length of its suction axis.

A point is drawn at (stress + depth cos θ, shear + depth sin θ), where depth runs along the suction axis. The front
envelope always has its true shape. The suction wall shows an area in proportion to |cos θ|, and a piece of the surface
one in proportion to its *area factor*, rise + sin θ − tan φ′ cos θ, where rise is the gain in strength for each unit of
depth. At zero it is seen edge on, and under zero it is hidden behind a fold.

The product of the two areas is greatest at θ = 45° + φ′/2 from the right, and at 135° + φ′/2 from the left.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from viz.soil.arrays import Array, atan, cos, sin

# The suction axis's length at a depth scale of 1, as a share of the stress axis's.
DEPTH = 0.9
_LEAST_AREA_FACTOR = 0.25
# The surface's rise opens it from the right, so that side can give the wall a few more degrees.
_RIGHT_ANGLE, _LEFT_ANGLE, _LEFT_ANGLES = 38, 135, (121.0, 156.0)
_RIGHT_SCALE, _LEFT_SCALES = 0.72, (0.85, 1.7)
_LONGEST_SCALE = 2.2
# From the right, the most height for each unit of width. Labels on both sides make the whole figure wider than tall.
_TALLEST = 1.2
# From the left, a longer suction axis adds more width than height. It grows by this much for each unit of height.
_SCALE_PER_HEIGHT, _LOW_HEIGHT = 1.7, 0.58
_SAME_DEPTH, _LEAST_BEND = 1e-12, 0.03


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
    def is_bent(self) -> bool:
        """Whether its rise changes along the suction axis. From the right, its contours would cross its circles."""
        rises = self.rises[np.diff(self.depths) > _SAME_DEPTH]
        return bool(len(rises) and np.ptp(rises, axis=0).max() > _LEAST_BEND)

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

    def height_to_width(self, height: float) -> float:
        """Of the picture, for a shear axis that is `height` times as long as the stress axis."""
        depth = self.scale * DEPTH
        return float((height + depth * sin(self.angle)) / (1 + depth * abs(cos(self.angle))))


def _scale_to_unfold(shapes: Sequence[SurfaceShape], angle: float, least: float = _LEAST_AREA_FACTOR) -> float:
    """From the left, a longer suction axis flattens a falling surface, which would else fold."""
    rooms = [sin(angle) - shape.slopes.min() * cos(angle) - least for shape in shapes]
    return max(shape.steepest_fall / max(room, 1e-9) / DEPTH for shape, room in zip(shapes, rooms, strict=True))


def _from_the_left(shapes: Sequence[SurfaceShape], slope: float, height: float) -> Viewpoint:
    usual, steepest = min(_LEFT_ANGLE + slope / 2, _LEFT_ANGLES[1]), _LEFT_ANGLES[0]
    angles = np.arange(usual, steepest, -1).tolist()
    angle = next((each for each in angles if _scale_to_unfold(shapes, each) <= _LEFT_SCALES[1]), steepest)
    low_enough = _LEFT_SCALES[0] + _SCALE_PER_HEIGHT * (height - _LOW_HEIGHT)
    scale = float(np.clip(max(low_enough, _scale_to_unfold(shapes, angle)), *_LEFT_SCALES))
    # A tall figure is better than one that hides a part of its surface.
    return Viewpoint(angle, max(scale, min(_scale_to_unfold(shapes, angle, least=0.05), _LONGEST_SCALE)))


def choose_viewpoint(
    shapes: Sequence[SurfaceShape], height: float, has_many_tests: bool, side: str | None
) -> Viewpoint:
    """`height` is the shear axis's length over the stress axis's. The view changes smoothly on either side."""
    slope = max(float(atan(max(shape.slopes.max() for shape in shapes))), 0)
    right = Viewpoint(_RIGHT_ANGLE + slope / 2, _RIGHT_SCALE)
    if side is None:
        least = min(shape.area_factor(right.angle, right.scale).min(initial=1) for shape in shapes)
        is_open = least >= _LEAST_AREA_FACTOR and right.height_to_width(height) < _TALLEST
        side = "right" if is_open and len(shapes) == 1 and not (has_many_tests or shapes[0].is_bent) else "left"
    return right if side == "right" else _from_the_left(shapes, slope, height)
