"""The marks for c′, φ′ and φ^b."""

from dataclasses import dataclass

import numpy as np

from viz.geometry.surface import SHEAR, line_coefficients, points, section
from viz.soil.arrays import Array
from viz.soil.strength import StrengthModel

# An angle's arc: how many points it has, and its radius as a share of the level line.
_ARC_POINTS, _ARC_RADIUS = 13, 0.8


@dataclass(frozen=True)
class Mark:
    """Lines to draw, and the point that their label belongs to."""

    lines: tuple[Array, ...]
    anchor: Array


def cohesion_mark(model: StrengthModel, space: str = "mohr") -> Mark:
    """The intercept on the shear axis."""
    top = section(model, 0, 0, space)
    return Mark((np.array([[0, 0, 0], top]),), top)


def _angle(corner: Array, run: Array, rise: float, slope: float) -> Mark:
    """A level line along `run` from `corner`, and an arc up to `slope`. `rise` is the height that looks as long."""
    turn = np.linspace(0, np.arctan(slope), _ARC_POINTS)[:, None]
    arc = corner + _ARC_RADIUS * (np.cos(turn) * run + np.sin(turn) * points(0, 0, rise))
    return Mark((np.array([corner, corner + run]), arc), anchor=arc[_ARC_POINTS // 2])


def phi_mark(model: StrengthModel, stress: float, length: float, suction: float = 0.0, space: str = "mohr") -> Mark:
    """The angle of the failure line, with its corner at `stress`."""
    corner = section(model, stress, suction, space)
    _, slope = line_coefficients(model, suction, space)
    return _angle(corner, run=points(length, 0, 0), rise=length, slope=slope)


def phi_b_mark(
    model: StrengthModel, suction: float, length: float, stress_per_suction: float = 1.0, space: str = "mohr"
) -> Mark:
    """The tangent angle of the cohesion line at `suction`, on the wall at zero stress.

    Suction has its own scale: the arc is round when 1 kPa of it is drawn as long as `stress_per_suction` kPa of stress.
    """
    corner = section(model, 0, suction, space)
    step = 1e-6 * length
    slope = (section(model, 0, suction + step, space)[SHEAR] - corner[SHEAR]) / step
    mark = _angle(corner, points(0, length, 0), length * stress_per_suction, slope / stress_per_suction)
    if model.is_planar:
        return mark
    tangent = np.array([corner, corner + points(0, length, length * slope)])
    return Mark((*mark.lines, tangent), mark.anchor)
