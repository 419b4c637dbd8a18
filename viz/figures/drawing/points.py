"""Coordinates to the arrays of points that a panel draws."""

import numpy as np
from numpy.typing import ArrayLike

from viz.soil.arrays import Array, floats


def points(*coordinates: ArrayLike) -> Array:
    """Points to draw, from their x, y and perhaps z.

    Parameters
    ----------
    *coordinates : array_like
        Arrays or numbers, which are broadcast against each other.

    Returns
    -------
    ndarray
        Its last axis holds each point's coordinates.

    Examples
    --------
    >>> points([0, 100], 50).tolist()
    [[0.0, 50.0], [100.0, 50.0]]
    """
    return np.stack(np.broadcast_arrays(*map(floats, coordinates)), axis=-1)
