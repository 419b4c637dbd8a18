"""Where a Mohr circle touches an envelope of any shape. A straight envelope has exact formulas, and needs none of this.

`strength` gives τ_f at net stresses in kPa. They come with one more axis, the last, than the circles have.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from viz.soil.arrays import Array, floats

Strength = Callable[[Array], Array]
_ZOOMS, _STEPS = 9, np.linspace(0, 1, 9)
# From a circle's end to where it touches, in kPa: the first search spans all that a soil could need.
_REACHES = np.geomspace(1e-7, 1e7, 57)


def _least(function: Strength, grid: Array) -> tuple[Array, Array]:
    """The least value along the grid's last axis, and where it is, by ever finer grids round the best point."""
    for _ in range(_ZOOMS):
        with np.errstate(all="ignore"):
            values = np.nan_to_num(function(grid), nan=np.inf, posinf=np.inf)
        best = values.argmin(axis=-1)[..., None]
        low, at, high = (np.take_along_axis(grid, (best + step).clip(0, grid.shape[-1] - 1), -1) for step in (-1, 0, 1))
        grid = low + (high - low) * _STEPS
    return values.min(axis=-1)[()], at[..., 0][()]


def radius_from_end(strength: Strength, end: ArrayLike, way: ArrayLike = 1) -> Array:
    """The largest circle that starts at `end` and grows to the right, or with a `way` of -1 to the left.

    Its radius is the least, over the distance d from that end, of (d² + τ_f²) / 2d.
    """
    start, sign = floats(end)[..., None], floats(way)[..., None]

    def radius(reach: Array) -> Array:
        return (reach**2 + np.maximum(strength(start + sign * reach), 0) ** 2) / (2 * reach)

    return _least(radius, np.broadcast_to(_REACHES, (*np.shape(end), len(_REACHES))))[0]


def radius_about(strength: Strength, centre: ArrayLike) -> tuple[Array, Array]:
    """The largest circle about a centre, and the stress at which it touches: the envelope's nearest point."""
    middle = floats(centre)[..., None]

    def distance(stress: Array) -> Array:
        return np.hypot(stress - middle, np.maximum(strength(stress), 0))

    return _least(distance, middle + np.abs(strength(middle)) * np.linspace(-1, 1, 33))
