"""Cut triangles at planes."""

import numpy as np

from viz.typeset.items import Array
from viz.typeset.plane.clipping import SLACK, is_inside


def cut_triangles(triangles: Array, side: Array) -> tuple[Array, Array, Array]:
    """Cut where `side`, a value at each corner, passes zero.

    Returns the pieces, the triangle that each came from, and whether each is on the positive side.
    """
    above = side > 0
    crossed = (side > 1e-12).any(axis=1) & (side < -1e-12).any(axis=1)
    index, whole = np.flatnonzero(crossed), np.flatnonzero(~crossed)
    lone_above = above[index].sum(axis=1) == 1
    order = (np.argmax(above[index] == lone_above[:, None], axis=1)[:, None] + np.arange(3)) % 3
    lone, second, third = triangles[index[:, None], order].swapaxes(0, 1)
    values = side[index[:, None], order].T[..., None]
    near = lone + values[0] / (values[0] - values[1]) * (second - lone)
    far = lone + values[0] / (values[0] - values[2]) * (third - lone)
    pieces = [np.stack(corners, axis=1) for corners in ((lone, near, far), (near, second, third), (near, third, far))]
    positive = [side[whole].sum(axis=1) > 0, lone_above, ~lone_above, ~lone_above]
    return np.concatenate([triangles[whole], *pieces]), np.concatenate([whole, *[index] * 3]), np.concatenate(positive)


def clip_triangles(triangles: Array) -> tuple[Array, Array]:
    """The parts in the unit cube, and the triangle that each came from. Values past the third are carried along."""
    parents = np.arange(len(triangles))
    if is_inside(triangles[..., :3]).all():
        return triangles, parents
    for axis in range(3):
        for edge, sign in ((0, 1), (1, -1)):
            pieces, index, inside = cut_triangles(triangles, sign * (triangles[..., axis] - edge) + SLACK)
            triangles, parents = pieces[inside], parents[index][inside]
    return triangles, parents
