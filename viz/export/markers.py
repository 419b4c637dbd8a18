"""The shapes of markers, for the painters that draw their own."""

import math

import numpy as np

from viz.typeset.sheet import Array, Dots, turned


def _ring(corners: int, radius: float, inner: float | None = None) -> Array:
    """A regular polygon with a corner at the top, or a star whose notches reach in to `inner`."""
    radii = [radius] * corners if inner is None else [radius, inner] * corners
    angles = np.linspace(0, 2 * math.pi, len(radii), endpoint=False)
    return np.column_stack([np.sin(angles) * radii, np.cos(angles) * radii])


_TRIANGLE = np.array([[0, 0.56], [-0.56, -0.56], [0.56, -0.56]])
_ARM = np.array([[0.6, -0.2], [0.6, 0.2], [0.2, 0.2]])
_CROSS = np.concatenate([turned(_ARM, angle) for angle in (0, 90, 180, 270)])
# The outline of each symbol but the circle, at a size of 1, as large as matplotlib's.
OUTLINES = {
    "square": turned(_ring(4, math.sqrt(0.5)), 45),
    "diamond": _ring(4, 0.65),
    "triangle-up": _TRIANGLE,
    "triangle-left": turned(_TRIANGLE, 90),
    "triangle-down": turned(_TRIANGLE, 180),
    "triangle-right": turned(_TRIANGLE, 270),
    "cross": _CROSS,
    "x": turned(_CROSS, 45),
    "star": _ring(5, 0.7, 0.267),
    "pentagon": _ring(5, 0.5),
    "hexagon": _ring(6, 0.5),
}


def outlines_of(dots: Dots) -> list[Array]:
    """Each marker as a polygon. A circle's has so many sides that none shows."""
    outline = OUTLINES.get(dots.symbol, _ring(24, 0.5))
    return [centre + outline * dots.size for part in dots.parts for centre in part]
